"""examples/csm_ladder.py, as a user runs it."""

import os
import subprocess
import sys

import polars as pl
import pytest
from matplotlib.image import imread
from polars.testing import assert_frame_equal

import almanach


def test_the_ladder_shifts_the_closing_curve_and_plots_each_key(checkout, project, tmp_path):
    command = [sys.executable, checkout / "examples/csm_ladder.py", project, "--out", tmp_path / "ladder"]
    command += ["--shifts", "0", "-50", "50", "--scenarios", "16"]
    environment = os.environ | {"PYTHONPATH": str(checkout / "python"), "MPLCONFIGDIR": str(tmp_path)}
    subprocess.run(command, env=environment, check=True)
    ladder = pl.read_csv(tmp_path / "ladder/csm_ladder.csv", schema_overrides={"cohort": pl.String})

    # The same closings, with the shift given as a spread on the pipeline's own file.
    for shift in (-50, 0, 50):
        curve = "stages.ifrs17.closing.inputs.curve"
        settings = {"scenarios.count": 16, f"{curve}.spread": shift / 10_000, f"{curve}.spread_until": 150}
        expected = almanach.run(project / "pipelines/ifrs17.yaml", tmp_path / f"spread{shift}", set=settings)
        columns = ["key", "cohort", "csm", "loss_component"]
        found = ladder.filter(shift=shift)
        assert_frame_equal(found[columns], expected.table("ifrs17_allocations")[columns], abs_tol=0.01)
        # Every key shares the same total.
        totals = found.group_by("key").agg(pl.sum("margin"))["margin"].to_list()
        assert totals == pytest.approx([totals[0]] * 5)

    picture = imread(tmp_path / "ladder/csm_ladder.png")[..., :3]
    coloured = picture[picture.max(axis=2) - picture.min(axis=2) > 0.2]
    assert len(coloured) > 1000, "the lines are drawn"
