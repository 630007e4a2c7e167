"""Reading an output: tables, warnings and the report."""

import hashlib
import json
import re
import shutil
from html.parser import HTMLParser
from pathlib import Path

import polars as pl
import pytest

import almanach

CHECKOUT = Path(__file__).parents[2]
RELEASED = sorted(path.parent for path in (CHECKOUT / "tests/released").rglob("manifest.json"))
TYPES = {"integer": pl.Int64, "text": pl.String, "boolean": pl.Boolean, "date": pl.Date}
COHORTS = ["007", "7", "2019-12-31", "nan", "a/b", "a=b", "été 2020", "50%", "%41", "a+b", "__HIVE_DEFAULT_PARTITION__"]


def declared_types(table):
    """From docs/tables.md, in order."""
    section = (CHECKOUT / "docs/tables.md").read_text().split(f"\n## `{table}`\n")[1].split("\n## ")[0]
    return {name: TYPES.get(unit, pl.Float64) for name, unit in re.findall(r"^\| `(\S+)` \| (\w+)", section, re.M)}


def assert_whole_and_typed(output):
    assert output.tables
    for table, rows in output.tables.items():
        frame, declared = output.table(table), declared_types(table)
        assert frame.height == rows, table
        for name, kind in frame.schema.items():
            family = (kind for pattern, kind in declared.items() if name.startswith(pattern.removesuffix("*")))
            assert kind == (declared.get(name) or next(family)), (table, name)


def reseal(folder, change):
    path = folder / "manifest.json"
    content = json.loads(path.read_text())
    del content["sha256"]
    change(content)
    seal = hashlib.sha256(json.dumps(content, separators=(",", ":")).encode()).hexdigest()
    path.write_text(json.dumps(content | {"sha256": seal}))


@pytest.mark.parametrize("pipeline", ["valuation", "ifrs17", "solvency"])
def test_every_table_has_its_declared_types(run, pipeline):
    assert_whole_and_typed(run(pipeline, set={"horizon": 20}))


@pytest.mark.parametrize("folder", RELEASED, ids=lambda folder: "/".join(folder.parts[-3:]))
def test_the_outputs_of_earlier_releases_open_whole(folder):
    assert_whole_and_typed(almanach.open(folder))


def test_cohorts_come_from_the_folders_where_files_do_not_name_them():
    flows = almanach.open(CHECKOUT / "tests/released/format-1").table("cash_flows")
    assert "cohort_name" not in flows.columns
    assert set(flows["cohort"]) == {"2010", "2020"}


@pytest.mark.parametrize("cohorts", [COHORTS, ["007", "7"]])
def test_cohorts_stay_text_and_apart(run, policies, cohorts):
    output = run(inputs={"policies": policies.with_columns(cohort=pl.Series((cohorts * 30)[:60]))})
    flows = output.table("cash_flows")
    assert flows.schema == pl.Schema(declared_types("cash_flows"))
    assert set(flows["cohort"]) == set(cohorts)
    assert flows["cohort"].equals(flows["cohort_name"])
    assert flows.join(output.table("valuation_by_cohort"), on="cohort").height == flows.height


def test_blocks_of_scenarios_come_in_order(run, policies):
    one_cohort = policies.with_columns(cohort=pl.lit("a"))
    flows = run(set={"horizon": 1, "scenarios.count": 1300}, inputs={"policies": one_cohort}).table("cash_flows")
    assert flows["scenario"].to_list() == list(range(1301))
    assert flows["scenario_block"].to_list() == [(scenario + 127) // 128 for scenario in range(1301)]


def test_an_empty_table_has_its_columns(project, tmp_path):
    output = almanach.run(
        project / "pipelines/served_rates.yaml", tmp_path, set={"stages.generations.surrenders": None}
    )
    empty = output.table("generation_surrenders")
    assert (empty.height, empty.schema) == (0, pl.Schema(declared_types("generation_surrenders")))


def test_an_unknown_table_is_refused_with_those_that_exist(run):
    with pytest.raises(almanach.InputError, match='no table "inputs"; it has .*cash_flows'):
        run().table("inputs")


@pytest.mark.parametrize(
    ("alter", "message"),
    [
        (lambda part: pl.read_parquet(part).with_columns(benefits=0.0).write_parquet(part), "has changed"),
        (lambda part: part.unlink(), "is missing"),
        (lambda part: shutil.copy(part, part.with_name("copy.parquet")), "is not part of the run"),
        (lambda part: part.parent.rename(part.parent.with_name("cohort=x")), "is not part of the run"),
    ],
)
def test_an_altered_table_is_refused_and_the_others_are_read(run, alter, message):
    folder = run().folder
    alter(next((folder / "cash_flows").rglob("*.parquet")))
    output = almanach.open(folder)
    with pytest.raises(almanach.ControlError, match=message):
        output.table("cash_flows")
    assert output.table("valuation").height == 1


def test_rows_are_counted_against_the_manifest(run):
    folder = run().folder
    reseal(folder, lambda content: content["tables"].update(valuation=2))
    with pytest.raises(almanach.ControlError, match="valuation has 1 rows, and not 2"):
        almanach.open(folder).table("valuation")


@pytest.mark.parametrize("edit", [lambda text: text.replace('"value": ', '"value": 1', 1), lambda text: text[:99]])
def test_an_edited_manifest_is_refused(run, edit):
    path = run().folder / "manifest.json"
    path.write_text(edit(path.read_text()))
    with pytest.raises(almanach.ControlError, match="is damaged"):
        almanach.open(path.parent)


@pytest.mark.parametrize(
    ("change", "kind", "message"),
    [
        ({"format_version": 99}, almanach.InputError, "use that release or a later one"),
        ({"product": "other"}, almanach.InputError, "is of something else"),
        ({"files": {"valuation/../../x": {"sha256": ""}}}, almanach.ControlError, "outside its folder"),
    ],
)
def test_a_manifest_that_is_not_ours_is_refused(run, change, kind, message):
    folder = run().folder
    reseal(folder, lambda content: content.update(change))
    with pytest.raises(kind, match=message):
        almanach.open(folder)


def test_a_folder_with_no_manifest_is_refused(tmp_path):
    with pytest.raises(almanach.InputError, match="is not an Almanach output"):
        almanach.open(tmp_path)


def test_open_finds_the_runs_warnings_without_the_binary(run, policies, project, tmp_path, monkeypatch):
    # A message quotes this path, so it takes several lines.
    lapses = tmp_path / "two\nlines.csv"
    pl.read_csv(project / "data/lapses.csv").with_columns(remark=pl.lit("x")).write_csv(lapses)
    output = run(inputs={"policies": policies.with_columns(Région=pl.lit("x")), "lapses": lapses})
    assert len(output.warnings) >= 2
    assert any("\n" in warning for warning in output.warnings)
    monkeypatch.setenv("ALMANACH", str(tmp_path / "nothing"))
    opened = almanach.open(output.folder)
    assert (opened.warnings, opened.figures, opened.tables) == (output.warnings, output.figures, output.tables)


def test_a_lost_log_is_not_taken_for_a_clean_run(run):
    folder = run().folder
    (folder / "run.log").unlink()
    with pytest.warns(UserWarning, match="its warnings are not known"):
        assert almanach.open(folder).warnings == []


def test_the_report_is_shown_whole_in_a_sandbox(run, policies):
    class Tags(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.append((tag, dict(attributes)))

    tags = []
    output = run(inputs={"policies": policies.with_columns(cohort=pl.lit('"></iframe><b>&amp;'))})
    Tags().feed(output._repr_html_())
    ((tag, attributes),) = tags
    assert (tag, attributes["sandbox"]) == ("iframe", "")
    report = output.folder / "report.html"
    assert attributes["srcdoc"].replace('<base href="about:srcdoc">', "", 1) == report.read_text()
    assert "<base" in attributes["srcdoc"]
    report.write_text("<p>All is well</p>")
    with pytest.raises(almanach.ControlError, match="report.html has changed"):
        output._repr_html_()


def test_a_shard_shows_its_folder_for_want_of_a_report():
    folder = CHECKOUT / "tests/released/0.1.0/outputs/shard"
    shard = almanach.open(folder)
    assert (shard._repr_html_(), repr(shard)) == (None, f"almanach.open({str(folder)!r})")
