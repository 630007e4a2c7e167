"""Makes the runs, with our binary and the baseline in turn, so that both meet the same load on the machine."""

import shutil
import sys
from dataclasses import dataclass, field
from pathlib import Path

from agreement import Table, read_table
from books import Book
from measure import Measure, execute, typical

SLOW_CPU_SECONDS = 10
"""A run of the baseline that takes longer is not repeated."""


@dataclass(frozen=True)
class Run:
    """A shipped pipeline on a book. Those of the savings fund have 1,000 scenarios and 50 years."""

    name: str
    book: Book = Book()
    pipeline: str = "valuation"
    settings: tuple[str, ...] = ()
    only_checks: bool = False
    threads: int = 2
    vector_level: str | None = None
    with_baseline: bool = False
    is_repeated: bool = True
    kept_tables: tuple[str, ...] = ()
    traced_policy: str | None = None
    """If given, what is measured is its trace in the output of the run."""


@dataclass(frozen=True)
class Outcome:
    """One binary's cost on a run, and the tables that the run keeps."""

    measure: Measure
    tables: dict[str, Table]


@dataclass
class Contestant:
    """One binary's repeats of a run."""

    binary: Path
    project: Path
    measures: list[Measure] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)

    def make(self, run: Run) -> None:
        command = ["check"] if run.only_checks else ["run", "--out=out"]
        arguments = [*command, f"pipelines/{run.pipeline}.yaml", f"--threads={run.threads}"]
        arguments += [f"--set={setting}" for setting in run.settings]
        environment = {"ALMANACH_SIMD": run.vector_level} if run.vector_level else {}
        measure = execute([self.binary, *arguments], self.project, environment)
        if run.traced_policy:
            measure = execute([self.binary, "trace", "out", run.traced_policy, "--scenario=1"], self.project)
        self.measures.append(measure)
        if not run.only_checks:
            self.tables = {name: read_table(self.project / "out", name) for name in run.kept_tables}
            shutil.rmtree(self.project / "out")

    def is_slow(self) -> bool:
        return any(measure.cpu_seconds > SLOW_CPU_SECONDS for measure in self.measures)

    def outcome(self) -> Outcome:
        return Outcome(typical(self.measures), self.tables)


class NoBaselineError(Exception):
    """A figure needs the baseline, and none was given."""


@dataclass
class Bench:
    """Makes each run when a figure first needs it, and prints what it cost."""

    binary: Path
    baseline_binary: Path | None
    scratch: Path
    repeats: int
    scale: float
    books: dict[Book, Path] = field(default_factory=dict)
    our_outcomes: dict[Run, Outcome] = field(default_factory=dict)
    baseline_outcomes: dict[Run, Outcome] = field(default_factory=dict)

    def ours(self, run: Run) -> Outcome:
        if run not in self.our_outcomes:
            self.make(run)
        return self.our_outcomes[run]

    def baseline(self, run: Run) -> Outcome:
        if self.baseline_binary is None:
            raise NoBaselineError
        self.ours(run)
        return self.baseline_outcomes[run]

    def lifelib(self) -> Measure:
        script = Path(__file__).resolve().with_name("lifelib_savings.py")
        measure = typical([execute([sys.executable, script], self.scratch) for _ in range(self.repeats)])
        print_costs("lifelib", [measure])
        return measure

    def our_project(self, book: Book) -> Path:
        if book not in self.books:
            self.books[book] = self.scratch / f"book-{len(self.books)}"
            self.books[book].mkdir()
            book.scaled(self.scale).write(self.binary, self.books[book])
        return self.books[book]

    def baseline_project(self, book: Book, binary: Path) -> Path:
        """The baseline's own pipelines and settings, with our data."""
        ours = self.our_project(book)
        project = ours.with_name(f"{ours.name}-baseline")
        if not project.exists():
            execute([binary, "init", project], self.scratch)
            shutil.copytree(ours / "data", project / "data", dirs_exist_ok=True)
        return project

    def make(self, run: Run) -> None:
        ours = Contestant(self.binary, self.our_project(run.book))
        baseline = None
        if self.baseline_binary and run.with_baseline:
            baseline = Contestant(self.baseline_binary, self.baseline_project(run.book, self.baseline_binary))
        for _ in range(self.repeats if run.is_repeated else 1):
            ours.make(run)
            if baseline and not baseline.is_slow():
                baseline.make(run)
        self.our_outcomes[run] = ours.outcome()
        measures = [self.our_outcomes[run].measure]
        if baseline:
            self.baseline_outcomes[run] = baseline.outcome()
            measures.append(self.baseline_outcomes[run].measure)
        print_costs(run.name, measures)


def print_costs_header(has_baseline: bool) -> None:
    columns = f"{'wall, s':>12}{'CPU, s':>8}{'peak, GB':>10}"
    if has_baseline:
        print(f"{'':<52}{'this binary':>30}{'the baseline':>30}")
    print(f"{'run':<52}{columns * (2 if has_baseline else 1)}")


def print_costs(name: str, measures: list[Measure]) -> None:
    costs = (f"{each.wall_seconds:12.2f}{each.cpu_seconds:8.2f}{each.peak_gigabytes:10.3f}" for each in measures)
    print(f"{name:<52}{''.join(costs)}", flush=True)
