"""What one whole process costs."""

import os
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median


class BenchmarkError(Exception):
    """A case could not be measured."""


@dataclass(frozen=True)
class Measure:
    """From the start of a process to its exit."""

    wall_seconds: float
    cpu_seconds: float
    peak_gigabytes: float
    log: str


def execute(command: Sequence[str | Path], folder: Path, environment: Mapping[str, str] | None = None) -> Measure:
    started = time.perf_counter()
    with subprocess.Popen(
        command,
        cwd=folder,
        env={**os.environ, **(environment or {})},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    ) as process:
        assert process.stdout is not None
        log = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    wall_seconds = time.perf_counter() - started
    if process.returncode != 0:
        raise BenchmarkError(f"{' '.join(map(str, command))} ended with code {process.returncode}:\n{log}")
    # macOS counts in bytes, and Linux in kibibytes.
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Measure(wall_seconds, usage.ru_utime + usage.ru_stime, peak_bytes / 1e9, log)


def typical(measures: Sequence[Measure]) -> Measure:
    """The median times, the greatest peak memory, and the log of a median run.

    The least time would favour a binary that ran three times over one that ran once.
    """
    by_wall_time = sorted(measures, key=lambda measure: measure.wall_seconds)
    return Measure(
        median(measure.wall_seconds for measure in measures),
        median(measure.cpu_seconds for measure in measures),
        max(measure.peak_gigabytes for measure in measures),
        by_wall_time[len(measures) // 2].log,
    )
