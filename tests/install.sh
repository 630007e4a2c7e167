#!/usr/bin/env bash
# Installs the last commit from git, from the crate's archive and from a wheel. Each binary must then run
# `init` and every shipped pipeline outside the checkout. Run it through `make test-install`.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD
CARGO_TARGET_DIR=$(cd "$CARGO_TARGET_DIR" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

try() (
    cd "$scratch/$1"
    bin/almanach init project >/dev/null
    # movements.yaml reads it.
    bin/almanach --quiet run project/pipelines/valuation.yaml --out project/out/valuation >/dev/null
    for pipeline in "$checkout"/pipelines/*.yaml; do
        name=$(basename "$pipeline" .yaml)
        bin/almanach --quiet run "project/pipelines/$name.yaml" --out "out/$name" >/dev/null
        bin/almanach verify "out/$name" >/dev/null
    done
    echo "$1: $(bin/almanach --version) ran $(find out -name manifest.json | wc -l) pipelines"
)

cargo install --quiet --locked --git "file://$checkout" --rev "$(git rev-parse HEAD)" --root "$scratch/git"
try git

cargo package --quiet --locked --no-verify
tar -xzf "$(ls -t "$CARGO_TARGET_DIR"/package/almanach-*.crate | head -n 1)" -C "$scratch"
cargo install --quiet --locked --path "$scratch"/almanach-* --root "$scratch/archive"
try archive

make --no-print-directory wheel DIST="$scratch/dist"
"${PYTHON:-python3}" -m venv "$scratch/wheel"
"$scratch/wheel/bin/pip" install --quiet --disable-pip-version-check --no-index "$scratch"/dist/almanach_alm-*.whl
try wheel
