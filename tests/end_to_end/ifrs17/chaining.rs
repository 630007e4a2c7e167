//! Closings that start from the one before.

use serde_json::json;

use super::identities::assert_consistent;
use super::{COLUMNS, ROUNDING, edit_pipeline, next_closing, random_closing, step};
use crate::support::{Output, Project, Table, assert_close};

/// Chains `periods` closings, and compares each with its period of a single run.
pub fn assert_chain_equals_one_run(what: &str, project: &Project, periods: usize) -> Output {
    let whole = project.run("whole", &[&format!("stages.ifrs17.periods={periods}")]);
    assert_consistent(what, &whole);
    let mut last = project.run("1", &[]);
    for period in 2..=periods {
        last = next_closing(project, &(period - 1).to_string(), &period.to_string(), &[]);
        for (table, columns) in [
            ("ifrs17_movements", &COLUMNS[..]),
            ("ifrs17_income", &["amount"]),
            ("ifrs17_reconciliations", &["amount"]),
        ] {
            let (chained, expected) = (last.table(table), whole.table(table).with("period", period));
            assert_eq!(chained.len(), expected.len(), "{what}: rows of {table}");
            for (chained, expected) in chained.iter().zip(&expected) {
                assert_eq!(chained.text("cohort"), expected.text("cohort"));
                for column in columns {
                    let label = format_args!("{what}: {table}, {}, {column}", expected.key());
                    assert_close(label, chained.number(column), expected.number(column), ROUNDING);
                }
            }
        }
    }
    last
}

#[test]
fn chained_closings_equal_one_run_without_scenarios() {
    for seed in 30..40 {
        let project = random_closing(seed, [3, 9, 25][seed as usize % 3]);
        edit_pipeline(&project, |pipeline| pipeline["scenarios"] = json!(null));
        assert_chain_equals_one_run(&format!("seed {seed}"), &project, 3);
    }
}

#[test]
fn chained_closings_equal_one_run_on_generated_scenarios() {
    for seed in 40..43 {
        assert_chain_equals_one_run(&format!("seed {seed}"), &random_closing(seed, 10), 3);
    }
}

#[test]
fn chained_closings_equal_one_run_on_imported_scenarios() {
    let project = Project::case("pensions");
    edit_pipeline(&project, |pipeline| pipeline["stages"] = json!({"ifrs17": {"risk_adjustment": {}}}));
    assert_chain_equals_one_run("imported", &project, 3);
}

#[test]
fn odd_cohort_names_and_a_cohort_that_runs_off_are_carried() {
    let project = random_closing(5, 8);
    let names = ["007", "=1+1", "é/à, \"x\"", "'quoted", "2019", "gone"];
    let policies = project.csv("policies.csv");
    let renamed = policies.iter().cloned().zip(names.iter().cycle()).map(|(mut row, name)| {
        row.set("cohort", name.replace("007", "digits"));
        row.set("term", if *name == "gone" { "1" } else { "" });
        row
    });
    // A table would turn it into a number.
    let text = String::from_utf8(renamed.collect::<Table>().to_csv()).unwrap();
    project.write("policies.csv", text.replace("digits", "007"));
    edit_pipeline(&project, |pipeline| {
        pipeline["scenarios"] = json!(null);
        pipeline["assumptions"]["lapse_factor"] = json!({"default": 1, "gone": 2, "007": 0.5});
    });
    let balances = assert_chain_equals_one_run("odd names", &project, 3).table("ifrs17_balances");
    names.iter().for_each(|name| assert_eq!(balances.with("cohort", name).len(), 1));
    let gone = balances.with("cohort", "gone");
    assert_eq!((gone.sum("csm"), gone.sum("loss_component")), (0.0, 0.0));
    assert!(gone.sum("mutualisation").abs() > 1.0);
    assert_close("all that is left", gone.sum("best_estimate"), gone.sum("mutualisation"), ROUNDING);
}

#[test]
fn a_real_closing_market_is_the_next_opening_one() {
    let imported = Project::case("savings");
    edit_pipeline(&imported, |pipeline| pipeline["stages"] = json!({"ifrs17": {}}));
    for (project, scenarios) in [(imported, json!({})), (random_closing(6, 10), json!({"seed": 77, "count": 6}))] {
        project.write("flat.csv", "maturity,rate\n1,0.011\n60,0.015\n");
        edit_pipeline(&project, |pipeline| {
            pipeline["stages"]["ifrs17"]["closing"] = json!({"inputs": {"curve": "flat.csv"}, "scenarios": scenarios});
        });
        assert!(step(&project.run("1", &[]), "financial_assumptions").sum("best_estimate").abs() > 100.0);
        let change = step(&next_closing(&project, "1", "2", &[]), "model_change");
        COLUMNS.iter().for_each(|column| assert_close(column, change.sum(column), 0.0, ROUNDING));
    }
}

#[test]
fn another_opening_assumption_is_a_model_change() {
    let project = Project::case("two_cohorts");
    project.run("1", &[]);
    let output = next_closing(&project, "1", "2", &["assumptions.expenses.per_policy=1"]);
    assert_consistent("model change", &output);
    let change = step(&output, "model_change");
    assert!(change.sum("best_estimate") > 5.0);
    assert_close("CSM", change.sum("csm"), -change.sum("best_estimate"), 1e-9);
}

#[test]
fn a_fund_may_run_off_before_its_horizon() {
    let project = Project::case("two_cohorts");
    let output = project.run("out", &["horizon=8", "stages.ifrs17.periods=6", "stages.ifrs17.risk_adjustment={}"]);
    assert_consistent("run off", &output);
    let years = output.table("ifrs17");
    assert_close("profit", years.sum("profit"), years.sum("withdrawn"), 1e-9);
    assert_eq!(years.with("period", 5).sum("csm"), 0.0);
}

#[test]
fn cohorts_keep_their_shares_of_the_ppb_once_no_euro_reserve_is_left() {
    let project = Project::case("two_cohorts");
    let rows = "A,A,M,40,1000,0,1\nB,B,M,40,3000,0,1\nC,C,M,40,0,500,5\n";
    project.write("policies.csv", format!("policy_id,cohort,sex,age,euro_reserve,unit_reserve,term\n{rows}"));
    let pipeline = "valuation_date: 2018-12-31\nhorizon: 5\nbalance_sheet: {cash: 4500, ppb: [200]}\n\
        inputs: {policies: policies.csv, curve: curve.csv, mortality: mortality.csv}\nstages: {ifrs17: {}}\n";
    project.write("pipeline.yaml", pipeline);
    assert_chain_equals_one_run("no euros left", &project, 3);
    for row in &step(&project.output("whole"), "time_value") {
        assert_close(row.key(), row.number("best_estimate"), 0.0, 1e-9);
    }
}
