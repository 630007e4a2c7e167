"""Time whole runs of the almanach binary, and compare them with its targets and with two baselines."""

import argparse
import csv
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from measure import BenchmarkError, Measure, best, execute


@dataclass(frozen=True)
class Run:
    """A shipped pipeline on a synthetic fund. The valuation has 1,000 scenarios and 50 years."""

    pipeline: str = "valuation"
    policies: int = 10_000
    bonds: int = 300
    can_merge: bool = True
    is_french: bool = False
    only_checks: bool = False
    settings: tuple[str, ...] = ()
    threads: int = 2
    environment: dict[str, str] = field(default_factory=dict)


RUNS = {
    "million": Run(policies=1_000_000, bonds=2_000),
    "load": Run(policies=1_000_000, bonds=2_000, only_checks=True),
    "load_french": Run(policies=1_000_000, bonds=2_000, only_checks=True, is_french=True),
    "tenth": Run(policies=100_000, bonds=2_000),
    "unmerged": Run(policies=20_000, can_merge=False),
    "one_thread": Run(policies=20_000, can_merge=False, threads=1),
    "plain": Run(
        policies=20_000,
        settings=("stages.valuation.merge=false",),
        threads=1,
        environment={"ALMANACH_SIMD": "baseline"},
    ),
    "demo": Run(),
    "many_scenarios": Run(settings=("scenarios.count=10000",)),
    "scenarios": Run("scenarios", settings=("scenarios.count=10000", "horizon=50")),
    **{stage: Run(stage) for stage in ("calibration", "abacus", "allocation", "ifrs17", "solvency")},
}


def give_each_row_its_own_fee(path: Path) -> None:
    with path.open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for number, row in enumerate(rows):
        row["euro_fee"] = f"{0.005 + number * 1e-7:.7f}"
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, fieldnames=list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def save_as_french_excel_does(path: Path) -> None:
    """Semicolons, decimal commas and Windows line ends. No text of the demo holds a point or a comma."""
    path.write_bytes(path.read_bytes().replace(b",", b";").replace(b".", b",").replace(b"\n", b"\r\n"))


@dataclass
class Bench:
    """Measures each run once, when a figure first needs it."""

    binary: Path
    repeats: int
    measures: dict[str, Measure] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Measure:
        if name not in self.measures:
            with tempfile.TemporaryDirectory(prefix="almanach-bench-") as scratch:
                measure = self.lifelib(Path(scratch)) if name == "lifelib" else self.almanach(RUNS[name], Path(scratch))
            print(f"{name:<16}{measure.wall_seconds:8.2f}{measure.cpu_seconds:8.2f}{measure.peak_gigabytes:10.3f}")
            self.measures[name] = measure
        return self.measures[name]

    def lifelib(self, folder: Path) -> Measure:
        script = Path(__file__).resolve().with_name("lifelib_savings.py")
        return best([execute([sys.executable, script], folder) for _ in range(self.repeats)])

    def almanach(self, run: Run, project: Path) -> Measure:
        execute([self.binary, "init", ".", f"--policies={run.policies}", f"--bonds={run.bonds}"], project)
        if not run.can_merge:
            give_each_row_its_own_fee(project / "data" / "policies.csv")
        if run.is_french:
            save_as_french_excel_does(project / "data" / "policies.csv")
        command = ["check"] if run.only_checks else ["run", "--out=out"]
        arguments = [*command, f"pipelines/{run.pipeline}.yaml", f"--threads={run.threads}"]
        arguments += [f"--set={setting}" for setting in run.settings]
        measures = []
        for _ in range(self.repeats):
            measures.append(execute([self.binary, *arguments], project, run.environment))
            shutil.rmtree(project / "out", ignore_errors=run.only_checks)
        if not run.can_merge and f"{run.policies} rows in {run.policies} cells" not in measures[0].log:
            raise BenchmarkError(f"some rows merged, so the speed would be overstated:\n{measures[0].log}")
        return best(measures)

    def speed(self, name: str) -> float:
        """Millions of row-scenario-steps per CPU second."""
        found = re.search(r"(\d+) rows[^,\n]*, (\d+) scenarios, (\d+) (?:years|steps)", self[name].log)
        if found is None:
            raise BenchmarkError(f"the log gives no size:\n{self[name].log}")
        rows, scenarios, steps = map(int, found.groups())
        return rows * scenarios * steps / self[name].cpu_seconds / 1e6

    def projection_seconds(self, name: str) -> float:
        found = re.search(r"projected in ([\d.]+) s", self[name].log)
        if found is None:
            raise BenchmarkError(f"the log gives no time:\n{self[name].log}")
        return float(found.group(1))

    def slowdown(self, slow: str, fast: str) -> float:
        return self[slow].wall_seconds / self[fast].wall_seconds


@dataclass(frozen=True)
class Figure:
    name: str
    value: Callable[[Bench], float]
    at_most: float | None = None
    at_least: float | None = None

    def verdict(self, value: float) -> str:
        if self.at_most is not None:
            return f"at most {self.at_most:g}: {'met' if value <= self.at_most else 'MISSED'}"
        if self.at_least is not None:
            return f"at least {self.at_least:g}: {'met' if value >= self.at_least else 'MISSED'}"
        return ""


def seconds(name: str, run: str, at_most: float) -> Figure:
    return Figure(f"{name}, s", lambda bench: bench[run].wall_seconds, at_most)


CASES = {
    "million": [
        seconds("a million policies", "million", 4),
        Figure("a million policies, GB", lambda bench: bench["million"].peak_gigabytes, at_most=1),
    ],
    "loading": [
        Figure("checking a million clean rows, s", lambda bench: bench["load"].wall_seconds),
        Figure("the same as a French CSV, time ratio", lambda bench: bench.slowdown("load_french", "load"), 2),
        Figure("the same as a French CSV, GB", lambda bench: bench["load_french"].peak_gigabytes, at_most=1),
    ],
    "unmerged": [
        Figure("20,000 rows that cannot merge, M steps/CPU s", lambda bench: bench.speed("unmerged"), at_least=300),
        Figure(
            "their projection, two threads over one",
            lambda bench: bench.projection_seconds("one_thread") / bench.projection_seconds("unmerged"),
            at_least=1.8,
        ),
    ],
    "scaling": [
        Figure("ten times the policies, time ratio", lambda bench: bench.slowdown("million", "tenth"), 11),
        Figure("ten times the scenarios, time ratio", lambda bench: bench.slowdown("many_scenarios", "demo"), 11),
        Figure(
            "ten times the scenarios, memory ratio",
            lambda bench: bench["many_scenarios"].peak_gigabytes / bench["demo"].peak_gigabytes,
            at_most=1,
        ),
    ],
    "baselines": [
        Figure("lifelib (a simpler, monthly model), M steps/CPU s", lambda bench: bench.speed("lifelib")),
        Figure("plain (no merging, baseline vectors, one thread), M steps/CPU s", lambda bench: bench.speed("plain")),
        Figure("unmerged over lifelib", lambda bench: bench.speed("unmerged") / bench.speed("lifelib")),
        Figure("unmerged over plain", lambda bench: bench.speed("unmerged") / bench.speed("plain")),
        Figure("million over lifelib", lambda bench: bench.speed("million") / bench.speed("lifelib")),
        Figure("million over plain", lambda bench: bench.speed("million") / bench.speed("plain")),
    ],
    "stages": [
        seconds("10,000 G2++ scenarios", "scenarios", 3),
        seconds("calibration", "calibration", 2),
        seconds("abacus", "abacus", 1),
        seconds("allocation", "allocation", 5),
        seconds("IFRS 17 closing", "ifrs17", 30),
        seconds("standard formula", "solvency", 15),
    ],
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of {', '.join(CASES)} (default: all)")
    parser.add_argument("--binary", type=Path, required=True)
    parser.add_argument("--repeats", type=int, default=3, help="of each run (default: %(default)s)")
    options = parser.parse_args()
    if unknown := [name for name in options.cases if name not in CASES]:
        parser.error(f"no case is named {unknown[0]}; choose from {', '.join(CASES)}")
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")

    print(f"Whole processes, best of {options.repeats}, on {os.cpu_count()} cores\n")
    print(f"{'run':<16}{'wall, s':>8}{'CPU, s':>8}{'peak, GB':>10}")
    bench = Bench(options.binary.resolve(), options.repeats)
    try:
        results = [(figure, figure.value(bench)) for name in options.cases or CASES for figure in CASES[name]]
    except BenchmarkError as error:
        sys.exit(f"error: {error}")
    print("\nA step is one row in one scenario for one year, or for one month in lifelib.")
    for figure, value in results:
        print(f"{figure.name:<66}{value:10,.2f}  {figure.verdict(value)}".rstrip())


if __name__ == "__main__":
    main()
