"""Run a pipeline's scenarios as Spark tasks, one shard each, merge them, and check that Spark reads every row.

    spark-submit pipelines/spark_driver.py PIPELINE --out DIR --shards 16

The pipeline, its data and the parent of DIR must have the same path on the driver and on every executor.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from pyspark import TaskContext
from pyspark.errors import AnalysisException
from pyspark.sql import SparkSession

BAD_INPUT, FAILED_CONTROL = 2, 3
# These would end the same way on every attempt.
FINAL_EXIT_CODES = (BAD_INPUT, FAILED_CONTROL)


@dataclass(frozen=True)
class Attempt:
    """How one shard ended."""

    folder: str
    exit_code: int
    log: str


@dataclass(frozen=True)
class Job:
    binary: str
    pipeline: Path
    settings: list[str]
    shards: int
    work: Path

    def run_shard(self, number: int) -> Attempt:
        """Runs on an executor. It raises on a failure that is worth another attempt, which Spark then schedules."""
        task = TaskContext.get()
        assert task is not None
        # Each attempt has its own folder, so one that Spark has given up on cannot disturb the next.
        folder = self.work / f"shard-{number}-attempt-{task.taskAttemptId()}"
        command = [self.binary, "run", str(self.pipeline), "--shard", f"{number}/{self.shards}", "--out", str(folder)]
        command += ["--threads", str(task.cpus()), *(f"--set={setting}" for setting in self.settings)]
        ended = subprocess.run(command, cwd=self.pipeline.parent, capture_output=True, text=True, check=False)
        if ended.returncode not in (0, *FINAL_EXIT_CODES):
            raise RuntimeError(f"shard {number}/{self.shards} ended with code {ended.returncode}:\n{ended.stderr}")
        return Attempt(str(folder), ended.returncode, ended.stderr)


def misread_tables(spark: SparkSession, out: Path) -> list[str]:
    """Where Spark's count of rows is not the manifest's. Without a UTF-8 locale, it skips accented cohorts' folders."""
    faults = []
    for table, written in json.loads((out / "manifest.json").read_bytes())["tables"].items():
        # Spark takes a path for a pattern, on a file system that may be HDFS by default.
        path = "file://" + re.sub(r"[][{}*?\\]", r"\\\g<0>", str(out / table))
        try:
            found = spark.read.parquet(path).count()
        except AnalysisException as cause:
            faults.append(f"Spark cannot read {table}: {cause.getMessage()}")
            continue
        if found != written:
            faults.append(f"Spark reads {found} of the {written} rows of {table}")
    return faults


def check_rows(spark: SparkSession, out: Path) -> int:
    """Returns the exit code."""
    faults = misread_tables(spark, out)
    for fault in faults:
        print(f"error: {fault}", file=sys.stderr)
    if faults:
        print(
            f"{out} is whole, but queries from this Spark would lose rows. If names are not ASCII, "
            "set LC_ALL=C.UTF-8 for the driver and the executors.",
            file=sys.stderr,
        )
    return FAILED_CONTROL if faults else 0


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("pipeline", type=Path, help="the pipeline file")
    parser.add_argument("--out", type=Path, required=True, help="the output folder, new or empty")
    parser.add_argument("--shards", type=int, help="number of tasks [default: Spark's default parallelism]")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a setting; a path in it is relative to the pipeline",
    )
    parser.add_argument("--overwrite", action="store_true", help="replace an earlier output")
    parser.add_argument("--binary", default="almanach", help="the almanach binary, on every machine [default: on PATH]")
    arguments = parser.parse_args()
    if arguments.shards is not None and arguments.shards < 1:
        parser.error("--shards must be at least 1")
    if not arguments.pipeline.is_file():
        parser.error(f"cannot read {arguments.pipeline}")
    if shutil.which(arguments.binary) is None:
        parser.error(f"cannot run {arguments.binary}; install almanach-alm, or pass --binary")
    if not arguments.overwrite and arguments.out.is_dir() and any(arguments.out.iterdir()):
        parser.error(f"{arguments.out} is not empty; pass --overwrite to replace an earlier output")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    out: Path = arguments.out.absolute()
    binary = str(Path(arguments.binary).absolute()) if "/" in arguments.binary else arguments.binary
    out.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=f".{out.name}.shards-", dir=out.parent, ignore_cleanup_errors=True) as work:
        # Executors may run as another user, who can write here if it can write beside the output.
        shutil.copymode(out.parent, work)
        with SparkSession.builder.appName(f"almanach {arguments.pipeline.name}").getOrCreate() as spark:
            shards = arguments.shards or spark.sparkContext.defaultParallelism
            job = Job(binary, arguments.pipeline.absolute(), arguments.set, shards, Path(work))
            attempts = spark.sparkContext.parallelize(range(1, shards + 1), shards).map(job.run_shard).collect()
            for attempt in attempts:
                if attempt.exit_code != 0:
                    sys.stderr.write(attempt.log)
                    return attempt.exit_code
            merge = [binary, "merge", *(attempt.folder for attempt in attempts), "--out", str(out)]
            merged = subprocess.run(merge + ["--overwrite"] * arguments.overwrite, check=False)
            return merged.returncode or check_rows(spark, out)


if __name__ == "__main__":
    sys.exit(main())
