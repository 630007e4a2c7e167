"""DuckDB and Spark on our tables, and the recipes of the docs."""

import contextlib
import csv
import json
import re
from pathlib import Path

import duckdb
import pytest
from pyspark.sql import SparkSession

CHECKOUT = Path(__file__).parents[2]
SPARK_TYPES = {"DOUBLE": "double", "BIGINT": "bigint", "VARCHAR": "string", "BOOLEAN": "boolean", "DATE": "date"}
AWKWARD_COHORTS = ["007", "2019", "2019-12-31", "1e3", "nan", "a/b", "../x", "2019=b", "=1+1", "été 2020", "50%"]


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


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (CHECKOUT / page).read_text(), re.DOTALL)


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
    # movements.yaml reads it.
    project.run("valuation", "out/valuation", "scenarios.count=8")
    for pipeline in sorted((project.root / "pipelines").glob("*.yaml")):
        has_scenarios = re.search(r"^scenarios:", pipeline.read_text(), re.MULTILINE)
        out = project.run(pipeline.stem, f"shipped/{pipeline.stem}", *(["scenarios.count=8"] if has_scenarios else []))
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


@pytest.mark.parametrize("cohorts", [AWKWARD_COHORTS, ["007", "2019"], ["2019-12-31"]])
def test_a_cohort_stays_text_in_a_partition(project, spark, tmp_path, cohorts):
    rows = "".join(f"P{number},{cohort},M,50,1000,none\n" for number, cohort in enumerate(cohorts))
    (tmp_path / "policies.csv").write_text("policy_id,cohort,sex,age,euro_reserve,lapse_table\n" + rows)
    flows = project.run("liabilities", tmp_path / "out", f"inputs.policies={tmp_path}/policies.csv") / "cash_flows"
    assert {row[0] for row in in_duckdb(flows).select("cohort").fetchall()} == set(cohorts)
    assert {row[0] for row in spark.read.parquet(str(flows)).select("cohort").collect()} == set(cohorts)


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
    recipes = zip(blocks("docs/warehouse.md", "sql"), blocks("docs/warehouse.md", "python"), expected, strict=True)
    for query, code, figure in recipes:
        with contextlib.chdir(closings.parent):
            assert dict(duckdb.sql(query).fetchall()) == pytest.approx(figure, rel=1e-9)
        # Spark resolves paths from where its JVM started.
        exec(code.replace('"out/', f'"{closings}/'), names)
        assert dict(map(tuple, names["result"].collect())) == pytest.approx(figure, rel=1e-9)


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
