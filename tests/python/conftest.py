"""A small project, run by the real binary, which `make test-python` names in ALMANACH."""

import os
import subprocess
from pathlib import Path

import polars as pl
import pytest

import almanach

# Some tests change the current folder.
os.environ["ALMANACH"] = str(Path(os.environ["ALMANACH"]).absolute())


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).parents[2]


@pytest.fixture(scope="session")
def command():
    """Calls the binary without the package."""

    def call(*arguments):
        return subprocess.run(
            [os.environ["ALMANACH"], *arguments], check=True, stdout=subprocess.PIPE, text=True
        ).stdout

    return call


@pytest.fixture(scope="session")
def project(tmp_path_factory, command):
    root = tmp_path_factory.mktemp("project")
    command("init", root, "--policies", "60", "--bonds", "20")
    return root


@pytest.fixture
def run(project, tmp_path_factory):
    """A short run of a shipped pipeline, into a new folder."""

    def call(pipeline="valuation", out=None, set=None, **options):
        settings = {"horizon": 5, "scenarios.count": 16} | (set or {})
        out = out or tmp_path_factory.mktemp("out")
        return almanach.run(project / f"pipelines/{pipeline}.yaml", out, set=settings, **options)

    return call


@pytest.fixture
def policies(project):
    return pl.read_csv(project / "data/policies.csv", schema_overrides={"cohort": pl.String})
