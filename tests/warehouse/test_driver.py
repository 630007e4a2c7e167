"""The Spark driver, on a local cluster of two executors."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import pyspark

SETTINGS = ["scenarios.count=500", "horizon=10"]


def submit(project, *arguments):
    home = Path(pyspark.__file__).parent
    # A local cluster's workers cannot tell the Scala version from a pip installation.
    scala = next((home / "jars").glob("spark-core_*")).name.split("_")[1].split("-")[0]
    command = [str(home / "bin" / "spark-submit"), "--master", "local-cluster[2,1,1024]"]
    command += ["--conf", "spark.ui.enabled=false", "--conf", "spark.scheduler.minRegisteredResourcesRatio=1"]
    command += ["pipelines/spark_driver.py", "pipelines/valuation.yaml", *arguments]
    environment = {"SPARK_HOME": str(home), "SPARK_SCALA_VERSION": scala, "PYSPARK_DRIVER_PYTHON": sys.executable}
    environment["SPARK_WORKER_DIR"] = str(project.root / "workers")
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
