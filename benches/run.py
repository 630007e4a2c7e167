"""Time whole runs of the almanach binary, and compare them with its targets and with an earlier release."""

import argparse
import os
import sys
import tempfile
from pathlib import Path

from bench import SLOW_CPU_SECONDS, Bench, NoBaselineError, print_costs_header
from cases import CASES, MILLION, OPTIONAL_CASES
from figures import Figure
from measure import BenchmarkError

ALL_CASES = CASES | OPTIONAL_CASES
# The books of 10,000 contracts then have 100.
FEWEST_POLICIES = 10_000


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    names = f"any of {', '.join(ALL_CASES)} (default: all but {', '.join(OPTIONAL_CASES)})"
    parser.add_argument("cases", nargs="*", metavar="CASE", help=names)
    parser.add_argument("--binary", type=Path, required=True)
    parser.add_argument("--baseline", type=Path, help="the binary of an earlier release, to compare with")
    parser.add_argument("--repeats", type=int, default=3, help="of each run (default: %(default)s)")
    parser.add_argument(
        "--policies", type=int, default=MILLION, help="in the largest books; all others scale (default: %(default)s)"
    )
    options = parser.parse_args()
    if unknown := [name for name in options.cases if name not in ALL_CASES]:
        parser.error(f"no case is named {unknown[0]}; choose from {', '.join(ALL_CASES)}")
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    if options.policies < FEWEST_POLICIES:
        parser.error(f"--policies must be at least {FEWEST_POLICIES}")
    if "agreement" in options.cases and options.baseline is None:
        parser.error("the case agreement needs --baseline")
    for binary in (options.binary, options.baseline):
        if binary is not None and not (binary.is_file() and os.access(binary, os.X_OK)):
            parser.error(f"{binary} is not a program")
    return options


def report(bench: Bench, figures: list[Figure]) -> bool:
    """Prints every figure that can be measured, and says whether no run failed."""
    lines, errors = [], []
    for figure in figures:
        try:
            value = figure.value(bench)
        except NoBaselineError:
            continue
        except BenchmarkError as error:
            lines.append(f"{figure.name:<78}{'FAILED':>10}")
            errors.append(f"error: {figure.name}: {error}")
        else:
            lines.append(f"{figure.name:<78}{value:>10{figure.style}}  {figure.verdict(value)}".rstrip())
    print("", *lines, sep="\n", flush=True)
    for message in errors:
        print(message, file=sys.stderr)
    return not errors


def main() -> None:
    options = parse_arguments()
    baseline = options.baseline.resolve() if options.baseline else None
    scale = options.policies / MILLION
    print(f"Whole processes on {os.cpu_count()} cores: the median of {options.repeats}. Ratios are of CPU time.")
    if baseline:
        print(f"A run that takes the baseline over {SLOW_CPU_SECONDS} CPU s is made once with it.")
    if scale != 1:
        print(f"Every book has {scale:g} times the size in its name, and the targets are for the full size.")
    print()
    print_costs_header(baseline is not None)
    figures = [figure for name in options.cases or CASES for figure in ALL_CASES[name]]
    with tempfile.TemporaryDirectory(prefix="almanach-bench-") as scratch:
        bench = Bench(options.binary.resolve(), baseline, Path(scratch), options.repeats, scale)
        if not report(bench, figures):
            sys.exit(1)


if __name__ == "__main__":
    main()
