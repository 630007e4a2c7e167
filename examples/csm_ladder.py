"""Close an IFRS 17 year over a ladder of rate shifts, and plot each cohort's CSM under each allocation key.

    python examples/csm_ladder.py my-fund --out out/ladder

PROJECT is a checkout, or a folder that `almanach init` wrote. It needs almanach-alm and matplotlib.
"""

import argparse
import sys
from pathlib import Path

import polars as pl
from matplotlib.figure import Figure

import almanach

MARKERS = "osD^v"


def margins(project: Path, out: Path, shift: int, scenarios: int) -> pl.DataFrame:
    """Each cohort's margin before release under each key, if the year closes on a curve `shift` basis points higher.

    The opening position stays, so the shift is a market move of the year. The pipeline has no closing file of bonds,
    so they are priced on the shifted curve. Its actuals give what the insurer withdrew, so the year's return follows.
    """
    curve = pl.read_csv(project / "data/closing/curve.csv").with_columns(pl.col("rate") + shift / 10_000)
    output = almanach.run(
        project / "pipelines/ifrs17.yaml",
        out / f"shift_{shift}",
        set={"scenarios.count": scenarios, "stages.ifrs17.compare_keys": True},
        inputs={"stages.ifrs17.closing.inputs.curve": curve},
        overwrite=True,
    )
    allocations = output.table("ifrs17_allocations").filter(period=1)
    margin = pl.col("csm") - pl.col("loss_component")
    return allocations.select(pl.lit(shift).alias("shift"), "key", "cohort", "csm", "loss_component", margin=margin)


def plot(ladder: pl.DataFrame, cohorts: list[str]) -> Figure:
    """A panel for each cohort, with a line for each key."""
    figure = Figure(figsize=(1.5 + 3.5 * len(cohorts), 4.5), layout="constrained")
    figure.suptitle("CSM before release, by allocation key. Below zero, it is a loss component")
    panels = figure.subplots(1, len(cohorts), sharey=True, squeeze=False)[0]
    for panel, cohort in zip(panels, cohorts, strict=True):
        lines = ladder.filter(cohort=cohort).group_by("key", maintain_order=True)
        for marker, ((key,), line) in zip(MARKERS, lines, strict=True):
            panel.plot(line["shift"], line["margin"] / 1000, marker=marker, fillstyle="none", label=key)
        panel.axhline(0, color="grey", linewidth=0.8)
        panel.set_title(f"Cohort {cohort}", parse_math=False)
        panel.set_xticks(ladder["shift"].unique())
    panels[0].set_ylabel("Thousands of euros")
    figure.supxlabel("Shift of the closing curve, in basis points", fontsize="medium")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    return figure


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("project", type=Path, metavar="PROJECT")
    parser.add_argument("--out", type=Path, required=True, help="the folder of the runs, the table and the plot")
    parser.add_argument("--shifts", type=int, nargs="+", default=[-100, -50, 0, 50, 100], help="in basis points")
    parser.add_argument("--scenarios", type=int, default=1000)
    arguments = parser.parse_args()
    out: Path = arguments.out
    try:
        ladder = pl.concat(margins(arguments.project, out, bp, arguments.scenarios) for bp in sorted(arguments.shifts))
    except almanach.AlmanachError as error:
        print(error, file=sys.stderr)
        return error.exit_code
    ladder.write_csv(out / "csm_ladder.csv")
    # The oldest cohort, one in the middle and the newest.
    names = ladder["cohort"].unique().sort().to_list()
    plot(ladder, [names[0], names[len(names) // 2], names[-1]]).savefig(out / "csm_ladder.png", dpi=130)
    print(f"Wrote {out / 'csm_ladder.csv'} and {out / 'csm_ladder.png'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
