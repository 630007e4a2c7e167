"""The Spark driver, on a local cluster of two executors."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import pyspark
import pytest

DRIVER = Path(__file__).parents[2] / "pipelines/spark_driver.py"
SETTINGS = ["scenarios.count=500", "horizon=10"]


def submit(project, *arguments, locale="C.UTF-8"):
    home = Path(pyspark.__file__).parent
    # A local cluster's workers cannot tell the Scala version from a pip installation.
    scala = next((home / "jars").glob("spark-core_*")).name.split("_")[1].split("-")[0]
    command = [str(home / "bin" / "spark-submit"), "--master", "local-cluster[2,1,1024]"]
    command += ["--conf", "spark.ui.enabled=false", "--conf", "spark.scheduler.minRegisteredResourcesRatio=1"]
    command += [str(DRIVER), "pipelines/valuation.yaml", *arguments]
    environment = {"SPARK_HOME": str(home), "SPARK_SCALA_VERSION": scala, "PYSPARK_DRIVER_PYTHON": sys.executable}
    environment |= {"SPARK_WORKER_DIR": str(project.root / "workers"), "LC_ALL": locale}
    return subprocess.run(command, cwd=project.root, env=os.environ | environment, capture_output=True, text=True)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != "run.log")
    return {path.relative_to(folder): path.read_bytes() for path in files}


def test_a_task_that_dies_is_retried_and_the_bytes_are_those_of_a_single_run(project, tmp_path):
    calls, died, flaky = tmp_path / "calls", tmp_path / "died", tmp_path / "flaky"
    flaky.write_text(f"""#!/bin/sh
echo "$SPARK_EXECUTOR_DIRS|$*" >> {shlex.quote(str(calls))}
case "$*" in *"--shard 2/4"*) mkdir {shlex.quote(str(died))} 2>/dev/null && kill -9 $$ ;; esac
exec {shlex.quote(project.binary)} "$@"
""")
    flaky.chmod(0o755)
    settings = [f"--set={setting}" for setting in SETTINGS]
    ended = submit(project, "--out", "spark/merged", "--shards", "4", "--binary", str(flaky), *settings)
    assert ended.returncode == 0, ended.stderr

    shards = [line for line in calls.read_text().splitlines() if "--shard" in line]
    assert len(shards) == 5
    assert sum("--shard 2/4" in line for line in shards) == 2
    assert len({line.split("|")[0] for line in shards}) == 2, "both executors take tasks"
    assert contents(project.root / "spark/merged") == contents(project.run("valuation", "single", *SETTINGS))
    assert [path.name for path in (project.root / "spark").iterdir()] == ["merged"]


def test_bad_input_ends_the_job_with_its_message_and_its_code(project):
    ended = submit(project, "--out", "refused", "--shards", "2", "--binary", project.binary, "--set=horizn=5")
    assert ended.returncode == 2
    assert 'did you mean "horizon"' in ended.stdout + ended.stderr
    assert not (project.root / "refused").exists()


def submit_accented_cohorts(project, out, locale):
    policies = project.policies(out.parent, ["2019", "été 2020"])
    settings = [f"--set={setting}" for setting in ("scenarios.count=16", "horizon=5", f"inputs.policies={policies}")]
    return submit(project, "--out", str(out), "--shards", "1", "--binary", project.binary, *settings, locale=locale)


def test_every_row_is_counted_in_a_folder_whose_name_looks_like_a_pattern(project, tmp_path):
    out = tmp_path / "été [1] {a,b}*%41"
    ended = submit_accented_cohorts(project, out, "C.UTF-8")
    assert ended.returncode == 0, ended.stdout + ended.stderr
    assert (out / "manifest.json").is_file()


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere Java reads file names whatever the locale")
def test_a_spark_that_drops_accented_cohorts_fails_the_job_and_keeps_the_output(project, tmp_path):
    ended = submit_accented_cohorts(project, tmp_path / "out", "C")
    assert ended.returncode == 3, ended.stdout + ended.stderr
    # Two cohorts, over 5 years of 17 scenarios.
    assert "Spark reads 85 of the 170 rows of cash_flows" in ended.stdout + ended.stderr
    project.almanach("verify", tmp_path / "out")
