"""Outputs of the real binary, which `make test-spark` names in ALMANACH."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

# Spark stays on this machine, and its workers use this Python. It needs the locale to read accented cohorts.
os.environ |= {"SPARK_LOCAL_IP": "127.0.0.1", "PYSPARK_PYTHON": sys.executable, "LC_ALL": "C.UTF-8"}


class Project:
    def __init__(self, root):
        self.root = root
        self.binary = str(Path(os.environ["ALMANACH"]).absolute())

    def almanach(self, *arguments):
        subprocess.run([self.binary, "--quiet", *arguments], cwd=self.root, check=True, stdout=subprocess.DEVNULL)

    def run(self, pipeline, out, *settings):
        self.almanach("run", f"pipelines/{pipeline}.yaml", "--out", out, *(f"--set={change}" for change in settings))
        return self.root / out

    def policies(self, folder, cohorts):
        """Writes a file with a policy in each cohort, each of another size."""
        rows = "".join(f"P{number},{cohort},M,50,{number}000,none\n" for number, cohort in enumerate(cohorts, 1))
        path = folder / "policies.csv"
        path.write_text("policy_id,cohort,sex,age,euro_reserve,lapse_table\n" + rows, encoding="utf-8")
        return path


@pytest.fixture(scope="session")
def project(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("project"))
    project.almanach("init", ".", "--policies", "60", "--bonds", "20")
    return project
