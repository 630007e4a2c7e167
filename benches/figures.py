"""The kinds of figure that are drawn from runs, each with its target."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

from agreement import greatest_difference
from bench import Bench, Outcome, Run
from measure import BenchmarkError


@dataclass(frozen=True)
class Figure:
    name: str
    value: Callable[[Bench], float]
    at_most: float | None = None
    at_least: float | None = None
    style: str = ",.2f"

    def verdict(self, value: float) -> str:
        if math.isnan(value):
            return "too short to measure"
        if self.at_most is not None:
            return f"at most {self.at_most:g}: {'met' if value <= self.at_most else 'MISSED'}"
        if self.at_least is not None:
            return f"at least {self.at_least:g}: {'met' if value >= self.at_least else 'MISSED'}"
        return ""


def ratio(above: float, below: float) -> float:
    return above / below if above > 0 and below > 0 else math.nan


def cpu(outcome: Outcome) -> float:
    return outcome.measure.cpu_seconds


def cpu_seconds(run: Run) -> Figure:
    return Figure(f"{run.name}, CPU s", lambda bench: cpu(bench.ours(run)))


def wall_seconds(run: Run, at_most: float) -> Figure:
    return Figure(f"{run.name}, wall s", lambda bench: bench.ours(run).measure.wall_seconds, at_most)


def memory(run: Run, at_most: float | None = None) -> Figure:
    return Figure(f"{run.name}, GB", lambda bench: bench.ours(run).measure.peak_gigabytes, at_most)


def faster(run: Run, at_least: float | None = None) -> Figure:
    name = f"{run.name}, times as fast as the baseline"
    return Figure(name, lambda bench: ratio(cpu(bench.baseline(run)), cpu(bench.ours(run))), at_least=at_least)


def slower(run: Run, at_most: float) -> Figure:
    name = f"{run.name}, times the baseline's time"
    return Figure(name, lambda bench: ratio(cpu(bench.ours(run)), cpu(bench.baseline(run))), at_most)


def time_ratio(name: str, slow: Run, fast: Run, at_most: float | None = None) -> Figure:
    return Figure(name, lambda bench: ratio(cpu(bench.ours(slow)), cpu(bench.ours(fast))), at_most)


def projection(name: str, many: Run, two: Run, at_least: float | None = None) -> list[Figure]:
    """The projection itself: the CPU time with many scenarios less that with two."""

    def seconds(outcome: Callable[[Run], Outcome]) -> float:
        difference = cpu(outcome(many)) - cpu(outcome(two))
        return difference if difference > 0 else math.nan

    return [
        Figure(f"{name}, CPU s", lambda bench: seconds(bench.ours)),
        Figure(
            f"{name}, times as fast as the baseline",
            lambda bench: ratio(seconds(bench.baseline), seconds(bench.ours)),
            at_least=at_least,
        ),
    ]


def from_log(pattern: str, log: str) -> list[float]:
    found = re.search(pattern, log)
    if found is None:
        raise BenchmarkError(f"nothing matches {pattern!r} in the log:\n{log}")
    return [float(group) for group in found.groups()]


def gain_from_threads(name: str, one_thread: Run, two_threads: Run, at_least: float) -> Figure:
    def seconds(outcome: Outcome) -> float:
        return from_log(r"projected in ([\d.]+) s", outcome.measure.log)[0]

    def value(bench: Bench) -> float:
        return ratio(seconds(bench.ours(one_thread)), seconds(bench.ours(two_threads)))

    return Figure(name, value, at_least=at_least)


def lifelib_speed() -> Figure:
    def value(bench: Bench) -> float:
        measure = bench.lifelib()
        steps = math.prod(from_log(r"(\d+) rows, (\d+) scenarios, (\d+) steps", measure.log))
        return steps / measure.cpu_seconds / 1e6

    return Figure("lifelib, million row-scenario-months per CPU s", value)


def speed(run: Run) -> Figure:
    """For the shipped valuation, of 1,000 scenarios and 50 years."""

    def value(bench: Bench) -> float:
        return run.book.scaled(bench.scale).policies * 1_000 * 50 / cpu(bench.ours(run)) / 1e6

    return Figure(f"{run.name}, million row-scenario-years per CPU s", value)


def agreement(name: str, valuation: Run, solvency: Run, at_most: float) -> Figure:
    def value(bench: Bench) -> float:
        market_value = float(bench.baseline(valuation).tables["valuation"][0]["market_value"])
        return max(
            greatest_difference(table, bench.ours(run).tables[table], bench.baseline(run).tables[table], market_value)
            for run in (valuation, solvency)
            for table in run.kept_tables
        )

    return Figure(f"{name}, greatest difference over market value", value, at_most, style=".1e")
