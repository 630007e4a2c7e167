"""The synthetic funds that are measured.

Files are edited a line at a time, because a child process starts with its parent's peak memory.
"""

import csv
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import cycle, islice
from pathlib import Path

from measure import execute


@dataclass(frozen=True)
class Book:
    """What `almanach init` writes, and the changes made to it."""

    policies: int = 10_000
    bonds: int = 300
    flags: tuple[str, ...] = ()
    has_a_fee_per_row: bool = False
    has_costs_by_row: bool = False
    is_french: bool = False
    cohorts: int | None = None
    pension_members: int | None = None

    def scaled(self, scale: float) -> "Book":
        def count(full: int) -> int:
            return max(1, round(full * scale))

        return replace(
            self,
            policies=count(self.policies),
            cohorts=count(self.cohorts) if self.cohorts else None,
            pension_members=count(self.pension_members) if self.pension_members else None,
        )

    def write(self, binary: Path, project: Path) -> None:
        execute([binary, "init", ".", f"--policies={self.policies}", f"--bonds={self.bonds}", *self.flags], project)
        # Earlier releases lack this setting, so the runs that want it ask for it. They lack these kinds of asset too.
        replace_text(project / "pipelines" / "valuation.yaml", "{by_policy: true}", "{}")
        for holdings in project.glob("data/**/holdings.csv"):
            replace_text(holdings, ",long_term,", ",1,")
        replace_text(project / "data" / "bonds.csv", ",covered,", ",corporate,")
        policies = project / "data" / "policies.csv"
        if self.has_a_fee_per_row:
            set_column(policies, "euro_fee", lambda number: f"{0.005 + number * 1e-7:.7f}")
        if self.has_costs_by_row:
            set_column(policies, "cost_per_policy", lambda number: str(20 + number % 25))
            set_column(policies, "unit_fund_cost", lambda _: "0.016")
            set_column(policies, "unit_retrocession", lambda _: "0.007")
        if cohorts := self.cohorts:
            set_column(policies, "cohort", lambda number: f"c{number % cohorts}")
        if self.is_french:
            save_as_french_excel_does(policies)
        if self.pension_members:
            resize_pension_fund(project / "data" / "pensions" / "members.csv", self.pension_members)


def replace_text(path: Path, old: str, new: str) -> None:
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


def set_column(path: Path, column: str, value_of_row: Callable[[int], str]) -> None:
    edited = path.with_suffix(".new")
    with path.open(newline="", encoding="utf-8") as source, edited.open("w", newline="", encoding="utf-8") as target:
        rows = csv.DictReader(source)
        writer = csv.DictWriter(target, list(dict.fromkeys([*(rows.fieldnames or ()), column])), lineterminator="\n")
        writer.writeheader()
        for number, row in enumerate(rows):
            writer.writerow(row | {column: value_of_row(number)})
    edited.replace(path)


def save_as_french_excel_does(path: Path) -> None:
    """Semicolons, decimal commas and Windows line ends. No text of the demo holds a point or a comma."""
    edited = path.with_suffix(".new")
    with path.open("rb") as source, edited.open("wb") as target:
        for line in source:
            target.write(line.replace(b",", b";").replace(b".", b",").replace(b"\n", b"\r\n"))
    edited.replace(path)


def resize_pension_fund(path: Path, count: int) -> None:
    """Repeats the members under new names. Their amounts shrink, so that the assets still match the reserves."""
    with path.open(newline="", encoding="utf-8") as file:
        members = list(csv.DictReader(file))
    repeated = list(islice(cycle(members), count))
    factor = sum(float(row["reserve"]) for row in members) / sum(float(row["reserve"]) for row in repeated)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(members[0]), lineterminator="\n")
        writer.writeheader()
        for number, row in enumerate(repeated):
            amounts = {name: f"{float(row[name]) * factor:.2f}" for name in ("reserve", "annual_premium")}
            writer.writerow(row | amounts | {"member_id": f"M{number:07}"})
