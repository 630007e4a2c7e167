#!/usr/bin/env bash
# Installs the last commit from git, from the crate's archive and from a wheel. Each binary must then run
# `init` and every shipped pipeline outside the checkout, and the wheel's Python package must run a frame.
# Run it through `make test-install`.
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
"$scratch/wheel/bin/pip" install --quiet --disable-pip-version-check --no-index --no-deps "$scratch"/dist/almanach_alm-*.whl
try wheel

# The binary needed nothing more. The package needs what the wheel declares.
"$scratch/wheel/bin/pip" install --quiet --disable-pip-version-check "$scratch"/dist/almanach_alm-*.whl
cd "$scratch/wheel"
env -u ALMANACH bin/python -I - <<'PYTHON'
import sys
from pathlib import Path

import almanach
import polars as pl

package = Path(almanach.__file__).parent
assert package.is_relative_to(sys.prefix) and (package / "py.typed").is_file(), package
policies = pl.read_csv("project/data/policies.csv").head(50)
settings = {"scenarios.count": 16}
output = almanach.run("project/pipelines/valuation.yaml", "out/python", set=settings, inputs={"policies": policies})
assert output.table("valuation_by_policy").height == 50
assert output.figures["valuation"]["best_estimate"] == almanach.open("out/python").table("valuation")["best_estimate"][0]
print("wheel: the package almanach ran a frame of 50 policies")
PYTHON
