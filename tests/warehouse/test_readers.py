"""Other tools on our tables, and the recipes of the docs."""

import contextlib
import csv
import json
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyspark.sql import SparkSession

CHECKOUT = Path(__file__).parents[2]
SPARK_TYPES = {"DOUBLE": "double", "BIGINT": "bigint", "VARCHAR": "string", "BOOLEAN": "boolean", "DATE": "date"}
AWKWARD_COHORTS = ["007", "7", "2019", "2019-12-31", "1e3", "nan", "a/b", "../x", "2019=b", "=1+1", "été 2020", "50%"]


@pytest.fixture(scope="module")
def spark():
    builder = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false")
    with builder.config("spark.sql.shuffle.partitions", "2").getOrCreate() as session:
        yield session


@pytest.fixture(scope="module")
def closings(project):
    common = ["scenarios.count=24", "horizon=12", "management.results=retained"]
    project.run("valuation", "out/2024", *common, "assumptions.lapse_factor=1.5", "scenarios.maturities=40")
    project.run("valuation", "out/2025", *common)
    return project.root / "out"


@pytest.fixture(
    scope="module", params=[AWKWARD_COHORTS, ["007", "7", "2019"], ["2019-12-31"]], ids=["mixed", "numbers", "date"]
)
def named_cohorts(request, project, tmp_path_factory):
    """An output, and the names of its cohorts."""
    folder = tmp_path_factory.mktemp("cohorts")
    policies = project.policies(folder, request.param)
    return project.run("liabilities", folder / "out/2025", f"inputs.policies={policies}"), request.param


def blocks(page, language, section=None):
    text = (CHECKOUT / page).read_text()
    if section:
        text = text.split(f"\n## {section}\n")[1].split("\n## ")[0]
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def rows_written(run, table):
    return json.loads((run / "manifest.json").read_text())["tables"][table]


def in_duckdb(*folders):
    files = [f"{folder}/**/*.parquet" for folder in folders]
    return duckdb.sql(f"FROM read_parquet({files}, union_by_name = true)")


def figures(path, key, figure):
    with path.open() as file:
        return {row[key]: float(row[figure]) for row in csv.DictReader(file)}


def benefits_by_year(run):
    """What the accounts charge each year, and the final payments, which they leave out."""
    accounts = in_duckdb(run / "accounts").filter("account = 'total'")
    charged = accounts.select("year, -deaths_charge - surrenders_charge - maturities_charge - annuities_charge")
    benefits = dict(charged.fetchall())
    horizon = max(benefits)
    (final,) = in_duckdb(run / "cash_flows").filter(f"year = {horizon}").sum("weight * final_payments").fetchall()[0]
    benefits[horizon] += final
    return benefits


def test_both_read_every_table_of_every_shipped_pipeline_alike(project, spark):
    seen, types = set(), {}
    earlier = project.run("valuation", "earlier", "scenarios.count=8")
    for pipeline in sorted((project.root / "pipelines").glob("*.yaml")):
        settings = ["scenarios.count=8"] if re.search(r"^scenarios:", pipeline.read_text(), re.MULTILINE) else []
        if pipeline.stem == "movements":
            settings.append(f"stages.movements.since={earlier}")
        out = project.run(pipeline.stem, f"shipped/{pipeline.stem}", *settings)
        for table, rows in json.loads((out / "manifest.json").read_text())["tables"].items():
            by_duckdb = in_duckdb(out / table)
            found = {
                name: SPARK_TYPES[str(kind)] for name, kind in zip(by_duckdb.columns, by_duckdb.types, strict=True)
            }
            assert len(by_duckdb) == rows, table
            assert all(types.setdefault(name, kind) == kind for name, kind in found.items()), table
            if table not in seen:
                seen.add(table)
                by_spark = spark.read.parquet(str(out / table))
                assert dict(by_spark.dtypes) == found | ({"scenario_block": "int"} if table == "cash_flows" else {})
                assert by_spark.count() == rows, table
    documented = set(re.findall(r"^## `(\w+)`$", (CHECKOUT / "docs/tables.md").read_text(), re.MULTILINE))
    assert seen == documented


def test_both_read_several_runs_as_one_table(closings, spark):
    runs = [closings / "2024", closings / "2025"]
    counts = [json.loads((run / "manifest.json").read_text())["tables"] for run in runs]
    for table in counts[0]:
        folders = [str(run / table) for run in runs]
        if table == "cash_flows":
            by_spark = spark.read.parquet(folders[0]).unionByName(spark.read.parquet(folders[1]))
        else:
            by_spark = spark.read.option("mergeSchema", table == "scenarios").parquet(*folders)
        assert len(in_duckdb(*folders)) == by_spark.count() == counts[0][table] + counts[1][table], table
        assert set(in_duckdb(*folders).columns) == set(by_spark.columns), table


def test_a_cohort_stays_text_in_a_partition(named_cohorts, spark):
    run, cohorts = named_cohorts
    flows = run / "cash_flows"
    assert {row[0] for row in in_duckdb(flows).select("cohort").fetchall()} == set(cohorts)
    assert {row[0] for row in spark.read.parquet(str(flows)).select("cohort").collect()} == set(cohorts)


def test_five_readers_join_the_flows_to_their_cohort_with_no_row_lost(named_cohorts, spark):
    run, cohorts = named_cohorts
    joins, names = {}, {}
    setup, *recipes = blocks("docs/warehouse.md", "python", "Polars, pandas and pyarrow")
    with contextlib.chdir(run.parents[1]):
        exec(setup, names)
        for reader, recipe in zip(["Polars", "pandas", "pyarrow"], recipes, strict=True):
            exec(recipe, names)
            joins[reader] = pa.table(names["joined"])
    flows, values = (in_duckdb(run / table).set_alias(table) for table in ("cash_flows", "valuation_by_cohort"))
    joined = flows.join(values, "cohort_name = valuation_by_cohort.cohort")
    joins["DuckDB"] = pa.table(joined.select("cohort_name, best_estimate"))
    flows, values = (spark.read.parquet(str(run / table)) for table in ("cash_flows", "valuation_by_cohort"))
    joins["Spark"] = (
        flows.join(values, flows.cohort_name == values.cohort).select("cohort_name", "best_estimate").toArrow()
    )

    # Each cohort has its own value, and as many rows as any other.
    values = dict(in_duckdb(run / "valuation_by_cohort").select("cohort, best_estimate").fetchall())
    assert len(set(values.values())) == len(cohorts)
    expected = {(cohort, values[cohort]): rows_written(run, "cash_flows") / len(cohorts) for cohort in cohorts}
    for reader, joined in joins.items():
        pairs = zip(joined["cohort_name"].to_pylist(), joined["best_estimate"].to_pylist(), strict=True)
        assert Counter(pairs) == expected, reader


def test_cohort_name_is_text_where_readers_take_the_partition_for_a_number(project, tmp_path):
    policies = project.policies(tmp_path, ["007", "2019"])
    flows = project.run("liabilities", tmp_path / "out", f"inputs.policies={policies}") / "cash_flows"
    for read in (pl.read_parquet, pd.read_parquet, pq.read_table):
        table = pa.table(read(flows))
        assert set(table["cohort"].to_pylist()) == {7, 2019}
        assert set(table["cohort_name"].to_pylist()) == {"007", "2019"}


def test_the_count_of_duckdb_fails_if_a_file_is_lost(closings, tmp_path):
    query = blocks("docs/warehouse.md", "sql")[0]
    run = shutil.copytree(closings / "2025", tmp_path / "out/2025")
    with contextlib.chdir(tmp_path):
        assert duckdb.sql(query).fetchall() == [(rows_written(run, "cash_flows"),)]
        next((run / "cash_flows").rglob("*.parquet")).unlink()
        with pytest.raises(duckdb.Error, match=r"read \d+ of \d+ rows"):
            duckdb.sql(query).fetchall()


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere Java reads file names whatever the locale")
def test_the_spark_recipe_fails_rather_than_drop_accented_cohorts(project, tmp_path):
    policies = project.policies(tmp_path, ["2019", "été 2020"])
    run = project.run("liabilities", tmp_path / "out/2025", f"inputs.policies={policies}")
    assert "not ASCII" in (run / "run.log").read_text()
    session = "from pyspark.sql import SparkSession\n"
    session += 'spark = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false").getOrCreate()\n'
    code = session + "".join(blocks("docs/warehouse.md", "python", "Spark")[:2])
    environment = os.environ | {"LC_ALL": "C"}
    ended = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True, text=True)
    written = rows_written(run, "cash_flows")
    assert ended.returncode == 1
    assert f"read {written // 2} of the {written} rows of cash_flows" in ended.stderr


def test_the_recipes_give_the_runs_own_figures(closings, spark):
    this, last = (
        figures(closings / run / "valuation_by_cohort.csv", "cohort", "best_estimate") for run in ("2025", "2024")
    )
    own_funds = in_duckdb(closings / "2025/fund_years").filter("scenario > 0").select("year, book_own_funds").fetchall()
    by_year = {year: sorted(value for at, value in own_funds if at == year) for year in range(1, 13)}
    expected = [
        this,
        benefits_by_year(closings / "2025"),
        # Of 24 values, the 5% quantile lies 0.15 of the way from the second to the third.
        {year: 0.85 * values[1] + 0.15 * values[2] for year, values in by_year.items()},
        {cohort: this[cohort] - last[cohort] for cohort in this},
        {"2024": sum(last.values()), "2025": sum(this.values())},
    ]
    names = {"spark": spark}
    reader, *codes = blocks("docs/warehouse.md", "python", "Spark")
    exec(reader, names)
    for query, code, figure in zip(blocks("docs/warehouse.md", "sql")[1:], codes, expected, strict=True):
        with contextlib.chdir(closings.parent):
            assert dict(duckdb.sql(query).fetchall()) == pytest.approx(figure, rel=1e-9)
        # Spark resolves paths from where its JVM started.
        exec(code.replace('"out/', f'"{closings}/'), names)
        assert dict(map(tuple, names["result"].collect())) == pytest.approx(figure, rel=1e-9)


def test_a_query_on_the_partition_reads_this_release_beside_the_first(closings, spark):
    runs = [closings / "2025", CHECKOUT / "tests/released/format-1"]
    this, first = (spark.read.parquet(str(run / "cash_flows")) for run in runs)
    by_spark = dict(map(tuple, this.unionByName(first, allowMissingColumns=True).groupBy("cohort").count().collect()))
    by_duckdb = dict(in_duckdb(*(run / "cash_flows" for run in runs)).aggregate("cohort, count(*)").fetchall())
    assert by_spark == by_duckdb
    assert sum(by_spark.values()) == sum(rows_written(run, "cash_flows") for run in runs)


def test_the_readmes_query_gives_all_the_benefits_of_savings_and_of_pensions(project, closings):
    (query,) = blocks("README.md", "sql")
    pensions = project.run("frps", "pensions", "stages={valuation: {}}")
    for run in (closings / "2025", pensions):
        benefits = dict(duckdb.sql(query.replace("out/valuation", str(run))).fetchall())
        assert benefits == pytest.approx(benefits_by_year(run), rel=1e-9)


def test_the_query_on_policies_gives_those_that_cost_most_over_their_reserve(closings):
    (query,) = blocks("docs/policies.md", "sql")
    rows = in_duckdb(closings / "2025/valuation_by_policy")
    rows = rows.select("policy_id, best_estimate, opening_euro_reserve, opening_unit_reserve").fetchall()
    expected = sorted(((name, value - euro - unit) for name, value, euro, unit in rows), key=lambda row: -row[1])
    assert duckdb.sql(query.replace("out/valuation", str(closings / "2025"))).fetchall() == expected[:20]
