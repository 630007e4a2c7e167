"""How far the figures of two binaries are from each other."""

import csv
import math
from pathlib import Path

from measure import BenchmarkError

Table = list[dict[str, str]]

VALUATION_TABLES = ("valuation", "valuation_by_cohort", "valuation_by_scenario")
SOLVENCY_TABLES = ("solvency_risks",)

# The other stresses of the standard formula are computed otherwise than in 0.1.0, on purpose.
COMPARED_RISKS = {"interest_up", "interest_down", "equity_type_1", "equity_type_2", "property", "spread", "expense"}

LABELS = {"valuation_date", "scenario_count", "scenario", "cohort", "risk", "part_of"}
NOT_IN_EUROS = {"weight", "duration", "max_imbalance"}


def read_table(output: Path, name: str) -> Table:
    with (output / f"{name}.csv").open(newline="", encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if "risk" not in row or row["risk"] in COMPARED_RISKS]


def greatest_difference(name: str, ours: Table, baseline: Table, market_value: float) -> float:
    """Over the baseline's columns, as a share of the market value.

    A figure that is not in euros is measured against itself, or against 1 if it is smaller.
    """
    if not baseline or len(ours) != len(baseline):
        raise BenchmarkError(f"{name} has {len(ours)} rows, and {len(baseline)} in the baseline")
    greatest = 0.0
    for number, (row, expected_row) in enumerate(zip(ours, baseline, strict=True), start=1):
        for column, expected in expected_row.items():
            found = row.get(column)
            if found == expected:
                continue
            if column in LABELS or not found or not expected or not math.isfinite(float(found) - float(expected)):
                raise BenchmarkError(f"{name}, row {number}: {column} is {found!r}, and {expected!r} in the baseline")
            whole = max(1.0, abs(float(expected))) if column in NOT_IN_EUROS else market_value
            greatest = max(greatest, abs(float(found) - float(expected)) / whole)
    return greatest
