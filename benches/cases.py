"""What is measured, and the targets. Ratios are of CPU time, and their targets are against release 0.1.0."""

from dataclasses import replace

import figures
from agreement import SOLVENCY_TABLES, VALUATION_TABLES
from bench import Run
from books import Book
from figures import Figure, cpu_seconds, faster, memory, slower, time_ratio, wall_seconds

MILLION = 1_000_000

PLAIN_BOOK = Book(MILLION, bonds=2_000)
VARIED_BOOK = replace(PLAIN_BOOK, flags=("--varied",))
BY_AGE_BOOK = replace(PLAIN_BOOK, flags=("--varied", "--lapses-by-age"))
FEE_BOOK = Book(20_000, has_a_fee_per_row=True)

NO_CASH_FLOWS = "stages.valuation.cash_flows=false"
TWO_SCENARIOS = "scenarios.count=2"
FEW_SCENARIOS = "scenarios.count=104"
FIRST_CLOSING = "stages.ifrs17={risk_adjustment: {confidence: 0.75}}"

VARIED = Run("varied million", VARIED_BOOK, with_baseline=True, kept_tables=VALUATION_TABLES)
BY_POLICY = Run("varied million, by policy", VARIED_BOOK, settings=("stages.valuation.by_policy=true",))
TRACE = Run("a trace in the varied million", VARIED_BOOK, settings=(NO_CASH_FLOWS,), traced_policy="P0000001")
WITH_LEVIES = Run(
    "varied million with levies and costs by row",
    replace(VARIED_BOOK, has_costs_by_row=True),
    settings=("assumptions.social_levies=0.172",),
)
BY_AGE = Run("million with lapses by age", BY_AGE_BOOK, with_baseline=True, kept_tables=VALUATION_TABLES)
SOLVENCY = Run("varied standard formula", VARIED_BOOK, "solvency", with_baseline=True, kept_tables=SOLVENCY_TABLES)
# It is run only for its figures.
BY_AGE_SOLVENCY = replace(
    SOLVENCY,
    name="standard formula by age, 104 scenarios",
    book=BY_AGE_BOOK,
    settings=(FEW_SCENARIOS,),
    is_repeated=False,
)
CLOSING = Run("varied first IFRS 17 closing", VARIED_BOOK, "ifrs17", (FIRST_CLOSING, FEW_SCENARIOS), with_baseline=True)
PLAIN = Run("demo's million", PLAIN_BOOK, with_baseline=True)
FEES = Run("20,000 rows with a fee each", FEE_BOOK, with_baseline=True)
FEES_ON_ONE_THREAD = Run("20,000 rows with a fee each, one thread", FEE_BOOK, threads=1)
UNTUNED = Run(
    "20,000 rows, no merging or wide vectors",
    Book(20_000),
    settings=("stages.valuation.merge=false",),
    threads=1,
    vector_level="baseline",
)
# It writes over 10 GB.
COHORTS = Run("2,000 cohorts with their cash flows", Book(cohorts=2_000), with_baseline=True, is_repeated=False)
LOAD = Run("checking the demo's million", PLAIN_BOOK, only_checks=True, with_baseline=True)
LOAD_VARIED = Run("checking a varied million", VARIED_BOOK, only_checks=True, with_baseline=True)
LOAD_FRENCH = Run("checking a million in a French CSV", replace(PLAIN_BOOK, is_french=True), only_checks=True)


def projection(run: Run, at_least: float | None = None) -> list[Figure]:
    many = replace(run, name=f"{run.name}, no cash flows", settings=(NO_CASH_FLOWS,))
    two = replace(run, name=f"{run.name}, two scenarios", settings=(NO_CASH_FLOWS, TWO_SCENARIOS))
    return figures.projection(f"{run.name}, the projection", many, two, at_least)


def ten_times_the_contracts(name: str, pipeline: str, book: Book, *settings: str) -> Figure:
    """From a `book` of 10,000 policies or pension members to one of 100,000."""
    larger = replace(book, pension_members=100_000) if book.pension_members else replace(book, policies=100_000)
    small = Run(f"{name}, 10,000", book, pipeline, settings)
    large = Run(f"{name}, 100,000", larger, pipeline, settings)
    return time_ratio(f"ten times the contracts, {name}", large, small, at_most=11)


def scaling() -> list[Figure]:
    """Few scenarios leave more of the time to the work on contracts."""
    savings, pensions = Book(flags=("--varied",)), Book(pension_members=10_000)
    fees = Book(has_a_fee_per_row=True)
    many_scenarios = Run("demo, 10,000 scenarios", settings=("scenarios.count=10000",))
    return [
        *(
            ten_times_the_contracts(stage, stage, savings, FEW_SCENARIOS)
            for stage in ("valuation", "sensitivities", "solvency", "ifrs17")
        ),
        ten_times_the_contracts("solvency with a fee each", "solvency", fees, TWO_SCENARIOS),
        *(ten_times_the_contracts(stage, stage, pensions) for stage in ("frps", "abacus", "allocation")),
        time_ratio("ten times the scenarios, valuation", many_scenarios, Run("demo"), at_most=11),
    ]


CASES = {
    "varied": [cpu_seconds(VARIED), faster(VARIED, 2.5), memory(VARIED), *projection(VARIED, at_least=8)],
    "by_policy": [
        time_ratio("varied million, by policy over without", BY_POLICY, VARIED, at_most=2),
        memory(BY_POLICY, 1),
        time_ratio("a trace over the run", TRACE, VARIED, at_most=1),
    ],
    "levies": [time_ratio("varied million, with levies and costs over without", WITH_LEVIES, VARIED, at_most=1.3)],
    "by_age": [cpu_seconds(BY_AGE), faster(BY_AGE, 5), memory(BY_AGE, 1), *projection(BY_AGE)],
    "solvency": [cpu_seconds(SOLVENCY), faster(SOLVENCY, 1), memory(SOLVENCY)],
    "ifrs17": [cpu_seconds(CLOSING), faster(CLOSING, 4), memory(CLOSING)],
    "agreement": [
        figures.agreement("varied book", VARIED, SOLVENCY, at_most=1e-11),
        figures.agreement("book with lapses by age", BY_AGE, BY_AGE_SOLVENCY, at_most=1e-11),
    ],
    "million": [cpu_seconds(PLAIN), slower(PLAIN, 1), wall_seconds(PLAIN, 4), memory(PLAIN, 1)],
    "unmerged": [
        cpu_seconds(FEES),
        slower(FEES, 1.5),
        figures.gain_from_threads("their projection, two threads over one", FEES_ON_ONE_THREAD, FEES, at_least=1.8),
    ],
    "loading": [
        cpu_seconds(LOAD),
        slower(LOAD, 1),
        cpu_seconds(LOAD_VARIED),
        slower(LOAD_VARIED, 1),
        time_ratio("a French CSV over a clean one", LOAD_FRENCH, LOAD, at_most=2),
        memory(LOAD_FRENCH, 1),
    ],
    "scaling": scaling(),
    "cohorts": [cpu_seconds(COHORTS), faster(COHORTS), memory(COHORTS, 0.5)],
    "stages": [
        wall_seconds(Run("10,000 G2++ scenarios", pipeline="scenarios", settings=("scenarios.count=10000",)), 3),
        wall_seconds(Run("calibration", pipeline="calibration"), 2),
        wall_seconds(Run("abacus", pipeline="abacus"), 1),
        wall_seconds(Run("allocation", pipeline="allocation"), 5),
        wall_seconds(Run("demo's IFRS 17 closing", pipeline="ifrs17"), 30),
        wall_seconds(Run("demo's standard formula", pipeline="solvency"), 15),
        wall_seconds(Run("demo's ORSA", pipeline="orsa", is_repeated=False), 60),
    ],
}

# These run only when they are named.
OPTIONAL_CASES = {
    "lifelib": [figures.lifelib_speed(), *map(figures.speed, (UNTUNED, FEES, VARIED))],
}
