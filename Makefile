# Every target uses the release profile, so that Polars is compiled once.
# `make run` and `make test` need only a Rust toolchain; most other targets need Python 3.11 too.

CARGO ?= cargo
PYTHON ?= python3
CARGO_TARGET_DIR ?= target
export CARGO_TARGET_DIR

# Public files that are not shipped, such as the regulatory life tables. Without them, their tests show as ignored.
ifneq ($(wildcard ../shared/data),)
export ALMANACH_PUBLIC_DATA ?= $(abspath ../shared/data)
endif

RELEASE := --release --locked
ALMANACH := $(CARGO_TARGET_DIR)/release/almanach

DIST ?= dist
# The Python tools. The checksum is in the name, so a change of version installs them, whatever the dates in a cache.
TOOLS := $(CARGO_TARGET_DIR)/python/$(firstword $(shell cksum requirements.txt))

.PHONY: build run test test-python test-spark test-workbook test-install lint lint-rust lint-python tools bench docs wheel report-pictures

build:
	$(CARGO) build $(RELEASE)

run: build
	"$(ALMANACH)" run pipelines/valuation.yaml --out out/valuation --overwrite

test:
	$(CARGO) test $(RELEASE) $(if $(ALMANACH_PUBLIC_DATA),-- --include-ignored)

# The package `almanach` of the checkout, its manual and its example.
test-python: build tools
	ALMANACH="$(ALMANACH)" "$(TOOLS)/bin/python" -m pytest -p no:cacheprovider tests/python

# pandas, Polars, pyarrow, DuckDB and Spark on the outputs, and the Spark driver. It needs Java 17 or later.
test-spark: build tools
	ALMANACH="$(ALMANACH)" "$(TOOLS)/bin/python" -m pytest -p no:cacheprovider --verbose tests/warehouse

# LibreOffice redoes the workbook of a trace, as it is and with a rate changed. It needs `soffice` on the PATH.
test-workbook: build
	$(PYTHON) tests/spreadsheet/recalculate.py --binary "$(ALMANACH)"

test-install: tools
	PYTHON="$(PYTHON)" tests/install.sh

wheel: tools
	"$(TOOLS)/bin/maturin" build $(RELEASE) --out "$(DIST)"

lint: lint-python lint-rust

lint-rust:
	$(CARGO) fmt --check
	$(CARGO) clippy $(RELEASE) --all-targets -- --deny warnings

tools:
	@"$(TOOLS)/bin/python" -c "import pyspark" 2>/dev/null && test -e "$(TOOLS)/installed" || { \
		$(PYTHON) -m venv --clear "$(TOOLS)" && \
		"$(TOOLS)/bin/pip" install --quiet --disable-pip-version-check --requirement requirements.txt && \
		touch "$(TOOLS)/installed"; }

lint-python: tools
	"$(TOOLS)/bin/ruff" check --no-cache
	"$(TOOLS)/bin/ruff" format --no-cache --check
	"$(TOOLS)/bin/mypy" --strict --cache-dir "$(TOOLS)/cache"

# BASELINE is the binary of an earlier release, to compare with. `CASES=varied` runs one case, and `POLICIES=20000`
# scales every book down. Only the case `lifelib` needs Python packages.
WITH_LIFELIB := $(filter lifelib,$(CASES))
bench: build $(if $(WITH_LIFELIB),tools)
	$(if $(WITH_LIFELIB),"$(TOOLS)/bin/pip" install --quiet --disable-pip-version-check --requirement benches/requirements.txt)
	$(if $(WITH_LIFELIB),"$(TOOLS)/bin/python",$(PYTHON)) benches/run.py --binary "$(ALMANACH)" \
		$(if $(BASELINE),--baseline "$(BASELINE)") $(if $(POLICIES),--policies $(POLICIES)) $(CASES)

# Each section of each pipeline's report, as Chromium shows it. `PIPELINES=pipelines/frps.yaml` takes one.
PIPELINES ?= $(wildcard pipelines/*.yaml)
report-pictures: run
	$(PYTHON) tests/pictures/report.py --binary "$(ALMANACH)" --out out/pictures $(PIPELINES)

# Rewrites the schema, docs/settings.md, docs/tables.md and the column lists of docs/inputs.md from the code, and the
# digests by which the report knows the synthetic data.
docs:
	ALMANACH_UPDATE_DOCS=1 $(CARGO) test $(RELEASE) --lib -- reference:: the_manual_lists_every_column the_digests_are
