"""Frames and paths in place of a pipeline's files."""

import json
import shutil
import tempfile

import numpy as np
import pandas as pd
import polars as pl
import pytest

import almanach
from almanach._changes import CURVE_READING


def assert_same_values(output, expected):
    assert output.figures == expected.figures
    assert output.table("valuation_by_policy").equals(expected.table("valuation_by_policy"))


@pytest.mark.parametrize(
    "convert",
    [
        pytest.param(lambda frame: frame, id="polars"),
        pytest.param(lambda frame: frame.lazy(), id="lazy"),
        pytest.param(lambda frame: frame.with_columns(pl.col(pl.String).cast(pl.Categorical)), id="polars categories"),
        pytest.param(lambda frame: frame.cast({"sex": pl.Enum(["M", "F"])}), id="polars enum"),
        pytest.param(lambda frame: frame.with_columns(pl.col("guarantee_years").fill_null(np.nan)), id="polars NaN"),
        pytest.param(lambda frame: frame.with_columns(term=None), id="polars nulls"),
        pytest.param(lambda frame: frame.to_pandas(), id="pandas, with NaN"),
        pytest.param(lambda frame: frame.to_pandas().convert_dtypes(), id="pandas NA"),
        pytest.param(lambda frame: frame.to_pandas(use_pyarrow_extension_array=True), id="pandas on arrow"),
        pytest.param(lambda frame: frame.to_pandas().astype(object), id="pandas objects"),
        pytest.param(lambda frame: frame.to_pandas().astype("category"), id="pandas categories"),
        pytest.param(lambda frame: frame.to_pandas().astype({"cohort": float}), id="cohorts as floats"),
        pytest.param(lambda frame: frame.to_pandas().astype({"euro_fee": "float32"}), id="float32"),
        pytest.param(lambda frame: frame.to_pandas().assign(term=None), id="pandas nulls"),
        pytest.param(lambda frame: frame.to_pandas().set_index("policy_id"), id="named index"),
        pytest.param(lambda frame: frame.to_pandas().set_index(["cohort", "policy_id"]), id="two levels"),
        pytest.param(lambda frame: frame.to_pandas().set_index("cohort", drop=False), id="index and column"),
        pytest.param(lambda frame: frame.to_pandas().set_axis([5, 3] * 30), id="row numbers"),
    ],
)
def test_a_frame_gives_the_figures_of_its_file(run, policies, convert):
    assert policies["guarantee_years"].has_nulls()
    assert_same_values(run(inputs={"policies": convert(policies)}, strict=True), run())


def test_a_missing_text_is_an_empty_cell_and_not_the_word_nan(run, policies):
    frame = policies.to_pandas().astype({"cohort": object})
    frame.loc[:2, "cohort"] = [np.nan, None, pd.NA]
    expected = policies.with_columns(pl.when(pl.int_range(pl.len()) > 2).then("cohort"))
    assert_same_values(run(inputs={"policies": frame}), run(inputs={"policies": expected}))


def test_dates_of_pandas_are_read(run, policies):
    births = pd.to_datetime([f"{2025 - age}-12-31" for age in policies["age"]])
    assert_same_values(run(inputs={"policies": policies.drop("age").to_pandas().assign(birth_date=births)}), run())


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda frame: frame.set_index("policy_id").rename_axis(None), "index has no name"),
        (lambda frame: frame.set_index("seniority").rename_axis("age"), 'two columns "age"'),
        (lambda frame: pd.concat([frame, frame["age"]], axis=1), 'two columns "age"'),
        (lambda frame: pd.concat({"all": frame}, axis=1), "several rows of column names"),
        (lambda frame: frame.assign(issue_date=pd.Period("2020-01")), '"issue_date" holds period'),
        (lambda frame: frame.assign(age=pd.cut(frame["age"], 3)), '"age" holds interval'),
        (lambda frame: frame.assign(seniority=pd.Timedelta(days=3)), '"seniority" holds Duration'),
        (lambda frame: frame.assign(cohort=["007", 7] * 30), '"cohort" holds mixed'),
        (lambda frame: frame.assign(euro_reserve=np.nan), "euro_reserve"),
    ],
)
def test_a_frame_with_no_sure_reading_is_refused(run, policies, spoil, message):
    with pytest.raises(almanach.InputError, match=message):
        run(inputs={"policies": spoil(policies.to_pandas())})


@pytest.mark.parametrize("as_path", [False, True])
def test_the_old_files_shaping_is_dropped(project, policies, run, tmp_path, as_path):
    text = (project / "pipelines/valuation.yaml").read_text().replace("../", f"{project}/")
    shaped = f"{{file: {project}/data/policies.csv, percent: [euro_fee], times: {{euro_reserve: 1000}}}}"
    pipeline = tmp_path / "shaped.yaml"
    pipeline.write_text(text.replace(f"{project}/data/policies.csv", shaped))
    assert "percent" in pipeline.read_text()
    inputs = {"policies": project / "data/policies.csv" if as_path else policies}
    output = almanach.run(pipeline, tmp_path / "out", set={"horizon": 5, "scenarios.count": 16}, inputs=inputs)
    assert_same_values(output, run())


def test_a_frame_may_be_shaped_or_stacked(run, policies):
    expected, renamed = run(), policies.rename({"euro_reserve": "MT"})
    columns = {"euro_reserve": "MT"}
    assert_same_values(run(inputs={"policies": {"file": renamed, "columns": columns}}), expected)
    assert_same_values(run(inputs={"policies": renamed}, set={"inputs.policies.columns": columns}), expected)
    assert_same_values(run(inputs={"policies": [policies[:9], policies[9:].to_pandas()]}), expected)


def test_a_setting_cannot_undo_a_frame(run, project, policies):
    section = {"inputs": project / "config/savings_inputs.yaml"}
    assert run(inputs={"policies": policies[:50]}, set=section).tables["valuation_by_policy"] == 50
    for key in ("inputs.policies", "inputs.policies.file"):
        with pytest.raises(almanach.InputError, match="both `set` and `inputs`"):
            run(inputs={"policies": policies}, set={key: project / "data/policies.csv"})


def test_a_curve_keeps_its_assumptions_and_drops_its_shaping(run, project):
    curve = {"file": project / "data/curve.csv", "times": {"rate": 2}, "percent": True, "spread": 0.002}
    inputs = {"curve": curve, "policies": project / "data/policies.csv", "lapses": project / "data/lapses.csv"}
    changes = {"inputs": inputs | {"mortality": project / "data/mortality_male.csv"}}
    flat = pl.DataFrame({"maturity": [1, 10, 30], "rate": 0.02})
    assert run(set=changes, inputs={"curve": flat}).table("curve")["rate"][0] == pytest.approx(0.022)
    assert run(set=changes, inputs={"curve": {"file": flat}}).table("curve")["rate"][0] == pytest.approx(0.02)


def test_every_setting_of_a_curve_is_either_cleared_or_an_assumption(project):
    def objects(node):
        if isinstance(node, dict):
            yield node
        for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
            yield from objects(child)

    schema = json.loads((project / "pipelines/pipeline.schema.json").read_text())
    keys = {key for node in objects(schema) if "smith_wilson" in node for key in node}
    assert keys - set(CURVE_READING) == {"file", "smith_wilson", "extrapolation", "spread", "spread_until"}


def test_a_nested_input_is_replaced_alone(run, project):
    women = project / "data/mortality_female.csv"
    expected = run(set={"inputs.mortality.male": women})
    assert expected.figures != run().figures
    assert_same_values(run(inputs={"mortality.male": pl.read_csv(women)}), expected)
    assert_same_values(run(inputs={"mortality": {"male": pd.read_csv(women), "female": women}}), expected)


def test_half_a_pair_cannot_replace_a_single_life_table(run, project):
    women = project / "data/mortality_female.csv"
    with pytest.raises(almanach.InputError, match="mortality"):
        run(set={"inputs.mortality": women}, inputs={"mortality.male": pl.read_csv(women)})


def test_an_unknown_input_is_refused(run, policies):
    with pytest.raises(almanach.InputError, match='did you mean "policies"'):
        run(inputs={"polices": policies})


def test_a_path_is_never_looked_for_beside_the_pipeline(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(almanach.InputError, match="cannot read"):
        run(inputs={"policies": "../data/policies.csv"})


def test_the_output_of_frames_is_repeatable_from_its_folder_alone(run, policies, command, tmp_path, monkeypatch):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    first, second = (run(inputs={"policies": policies[:50]}) for _ in range(2))
    assert list(scratch.iterdir()) == []
    assert (first.folder / "manifest.json").read_bytes() == (second.folder / "manifest.json").read_bytes()
    assert pl.read_parquet(first.folder / "inputs/policies/policies.parquet").equals(policies[:50])
    moved = shutil.move(first.folder, tmp_path / "moved")
    command("rerun", moved, "--out", tmp_path / "again")
    assert_same_values(almanach.open(tmp_path / "again"), second)
