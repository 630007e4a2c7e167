"""Time whole runs of the almanach binary, and compare them with the project's targets.

To add a case, write a function that prepares a project and returns the arguments of `almanach run`,
and list it in CASES.
"""

import argparse
import csv
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

VALUATION = ["pipelines/valuation.yaml", "--set", "scenarios.count=1000", "--set", "horizon=50"]
UNMERGED_ROWS = 20_000


class BenchmarkError(Exception):
    """A case could not be measured."""


@dataclass(frozen=True)
class Measure:
    """What one process cost, from its start to its exit."""

    wall_seconds: float
    cpu_seconds: float
    peak_gigabytes: float
    log: str


@dataclass(frozen=True)
class Target:
    """A bound on a figure: an upper one, unless `at_least` is set."""

    name: str
    figure: Callable[[Measure], float]
    bound: float
    at_least: bool = False

    def is_met(self, measure: Measure) -> bool:
        figure = self.figure(measure)
        return figure >= self.bound if self.at_least else figure < self.bound


@dataclass(frozen=True)
class Case:
    about: str
    # Given the binary and a new folder, writes a project there and returns the arguments of `run`.
    prepare: Callable[[Path, Path], list[str]]
    targets: tuple[Target, ...]


def execute(binary: Path, arguments: list[str], folder: Path) -> Measure:
    started = time.perf_counter()
    with subprocess.Popen(
        [binary, *arguments], cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
    ) as process:
        assert process.stdout is not None
        log = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    wall_seconds = time.perf_counter() - started
    if process.returncode != 0:
        raise BenchmarkError(f"almanach {' '.join(arguments)} ended with code {process.returncode}:\n{log}")
    # macOS counts in bytes, and Linux in kibibytes.
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Measure(wall_seconds, usage.ru_utime + usage.ru_stime, peak_bytes / 1e9, log)


def million_policies(binary: Path, project: Path) -> list[str]:
    execute(binary, ["init", ".", "--policies", "1000000", "--bonds", "2000"], project)
    return VALUATION


def unmerged_policies(binary: Path, project: Path) -> list[str]:
    """The demo's policies with a different euro fee on each row, so that no two share a cell."""
    execute(binary, ["init", ".", "--policies", str(UNMERGED_ROWS)], project)
    path = project / "data" / "policies.csv"
    with path.open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for number, row in enumerate(rows):
        row["euro_fee"] = f"{0.005 + number * 1e-7:.7f}"
        # The euro fee tells rows apart only where they hold euros.
        if float(row["euro_reserve"]) == 0:
            row["euro_reserve"] = "1"
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, fieldnames=list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return VALUATION


def unmerged_speed(measure: Measure) -> float:
    """Millions of row-scenario-years per CPU second, once the log shows that nothing merged."""
    found = re.search(r"(\d+) rows in (\d+) cells, (\d+) scenarios, (\d+) years", measure.log)
    if found is None:
        raise BenchmarkError(f"the log gives no count of cells:\n{measure.log}")
    rows, cells, scenarios, years = map(int, found.groups())
    if cells != rows:
        raise BenchmarkError(f"{rows} rows merged into {cells} cells, so the speed would be overstated")
    return rows * scenarios * years / measure.cpu_seconds / 1e6


CASES = {
    "million": Case(
        "1,000,000 policies, 2,000 bonds, 1,000 scenarios, 50 years",
        million_policies,
        (
            Target("wall time, s", lambda measure: measure.wall_seconds, 10),
            Target("peak memory, GB", lambda measure: measure.peak_gigabytes, 2),
        ),
    ),
    "unmerged": Case(
        f"{UNMERGED_ROWS:,} rows that cannot merge, 1,000 scenarios, 50 years",
        unmerged_policies,
        (Target("million row-scenario-years per CPU s", unmerged_speed, 100, at_least=True),),
    ),
}


def measure_case(case: Case, binary: Path, repeats: int) -> Measure:
    """The best wall time and CPU time over the runs, and the worst peak memory."""
    with tempfile.TemporaryDirectory(prefix="almanach-bench-") as scratch:
        project = Path(scratch)
        arguments = ["run", *case.prepare(binary, project), "--out", "out"]
        runs = []
        for _ in range(repeats):
            runs.append(execute(binary, arguments, project))
            shutil.rmtree(project / "out")
    return Measure(
        min(run.wall_seconds for run in runs),
        min(run.cpu_seconds for run in runs),
        max(run.peak_gigabytes for run in runs),
        runs[0].log,
    )


def print_table(rows: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    print()
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def report(measures: dict[str, Measure]) -> None:
    costs = [["case", "wall, s", "CPU, s", "peak, GB"]]
    targets = [["case", "figure", "measured", "target", "verdict"]]
    for name, measure in measures.items():
        figures = (measure.wall_seconds, measure.cpu_seconds, measure.peak_gigabytes)
        costs.append([name, *(f"{figure:.2f}" for figure in figures)])
        for target in CASES[name].targets:
            bound = f"{'at least' if target.at_least else 'under'} {target.bound:g}"
            verdict = "met" if target.is_met(measure) else "MISSED"
            targets.append([name, target.name, f"{target.figure(measure):.2f}", bound, verdict])
    print_table(costs)
    print_table(targets)


def main() -> None:
    default_binary = Path(os.environ.get("CARGO_TARGET_DIR", "target"), "release", "almanach")
    parser = argparse.ArgumentParser(description="Time whole runs of almanach, and compare them with its targets.")
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of {', '.join(CASES)} (default: all)")
    parser.add_argument("--binary", type=Path, default=default_binary, help="default: %(default)s")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each case (default: %(default)s)")
    options = parser.parse_args()
    if unknown := [name for name in options.cases if name not in CASES]:
        parser.error(f"no case is named {unknown[0]}; choose from {', '.join(CASES)}")
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    if not options.binary.is_file():
        parser.error(f"{options.binary} does not exist; run `make build` first")

    print(f"Best of {options.repeats}, on {os.cpu_count()} cores")
    measures = {}
    try:
        for name in options.cases or CASES:
            print(f"{name}: {CASES[name].about}", flush=True)
            measures[name] = measure_case(CASES[name], options.binary.resolve(), options.repeats)
        report(measures)
    except BenchmarkError as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
