# Every target uses the release profile, so that Polars is compiled once.
# `make run` and `make test` need only a Rust toolchain; `make lint` and `make bench` need Python 3.11 too.

CARGO ?= cargo
PYTHON ?= python3
CARGO_TARGET_DIR ?= target
export CARGO_TARGET_DIR

RELEASE := --release --locked
ALMANACH := $(CARGO_TARGET_DIR)/release/almanach

RUFF_VERSION := 0.17.8
MYPY_VERSION := 2.5.0
# The versions are in the name, so changing one installs it, whatever the dates in a cache.
TOOLS := $(CARGO_TARGET_DIR)/lint/ruff-$(RUFF_VERSION)-mypy-$(MYPY_VERSION)

.PHONY: build run test lint lint-rust lint-python bench docs

build:
	$(CARGO) build $(RELEASE)

run: build
	"$(ALMANACH)" run pipelines/valuation.yaml --out out/valuation --overwrite

test:
	$(CARGO) test $(RELEASE)

lint: lint-python lint-rust

lint-rust:
	$(CARGO) fmt --check
	$(CARGO) clippy $(RELEASE) --all-targets -- --deny warnings

lint-python:
	@"$(TOOLS)/bin/mypy" --version >/dev/null 2>&1 || { \
		$(PYTHON) -m venv --clear "$(TOOLS)" && \
		"$(TOOLS)/bin/pip" install --quiet --disable-pip-version-check ruff==$(RUFF_VERSION) mypy==$(MYPY_VERSION); }
	"$(TOOLS)/bin/ruff" check --no-cache
	"$(TOOLS)/bin/ruff" format --no-cache --check
	"$(TOOLS)/bin/mypy" --strict --cache-dir "$(TOOLS)/cache"

# `make bench CASES=million` runs one case.
bench: build
	$(PYTHON) benches/run.py --binary "$(ALMANACH)" $(CASES)

# Rewrites the schema, docs/settings.md, docs/tables.md and the column lists of docs/inputs.md from the code.
docs:
	ALMANACH_UPDATE_DOCS=1 $(CARGO) test $(RELEASE) --lib -- reference:: the_manual_lists_every_column
