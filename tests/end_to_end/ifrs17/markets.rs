//! Crashes and recoveries, on a euro fund whose capital is guaranteed.

use super::identities::assert_consistent;
use super::{ROUNDING, next_closing, step};
use crate::support::{Output, Project, assert_close};

const PIPELINE: &str = "
valuation_date: 2025-12-31
horizon: 10
inputs: {policies: policies.csv, holdings: holdings.csv, curve: curve.csv, mortality: mortality.csv}
balance_sheet: {cash: 700}
management: {investment: {strategy: buy_and_hold}}
stages: {ifrs17: {}}
";

fn fund() -> Project {
    let project = Project::case("two_cohorts");
    project.write("pipeline.yaml", PIPELINE);
    project.write("mortality.csv", (0..=110).fold("age,qx\n".to_owned(), |text, age| text + &format!("{age},0\n")));
    project.write(
        "policies.csv",
        "policy_id,cohort,sex,age,seniority,euro_reserve,euro_fee,profit_share\nA,A,M,40,0,400,0.006,0.9\nB,B,F,50,0,600,0.008,0.9\n",
    );
    write_equity(&project, "holdings.csv", 300.0);
    project
}

fn write_equity(project: &Project, name: &str, value: f64) {
    project.write(name, format!("holding_id,class,book_value,market_value\nE,equity,300,{value}\n"));
}

#[test]
fn a_crash_lowers_the_csm_a_deep_one_makes_a_loss_and_a_recovery_reverses_it() {
    let project = fund();
    let close_at = |value: f64| {
        write_equity(&project, "real.csv", value);
        let settings = ["stages.ifrs17.closing.inputs.holdings=real.csv", "stages.ifrs17.actuals.withdrawn=5"];
        let output = project.run(&value.to_string(), &settings);
        assert_consistent(&format!("equity at {value}"), &output);
        output
    };
    let (calm, crash, deep) = (close_at(306.0), close_at(240.0), close_at(30.0));
    assert!(0.0 < crash.figure("ifrs17", "csm") && crash.figure("ifrs17", "csm") < calm.figure("ifrs17", "csm"));
    assert!(step(&crash, "actual_return").sum("csm") < 0.0);
    assert_eq!(crash.figure("ifrs17", "loss_component"), 0.0);

    let loss = deep.figure("ifrs17", "loss_component");
    assert!(loss > 0.0 && deep.figure("ifrs17", "csm") == 0.0);
    assert!(deep.figure("ifrs17", "profit") < -loss);
    let losses = step(&deep, "actual_return").numbers("loss_component");
    assert_close("shared by reserves", losses[0] / losses[1], 400.0 / 600.0, 0.01);

    write_equity(&project, "recovered.csv", 500.0);
    let holdings = format!("stages.ifrs17.closing.inputs.holdings={}", project.path("recovered.csv").display());
    let recovery = next_closing(&project, "30", "recovery", &[&holdings, "stages.ifrs17.actuals.withdrawn=5"]);
    assert_consistent("recovery", &recovery);
    assert!(recovery.figure("ifrs17", "csm") > 0.0 && recovery.figure("ifrs17", "loss_component") == 0.0);
    let reversed = recovery.table("ifrs17_income_items").with("item", "losses_and_reversals").sum("amount");
    assert_close("reversal", reversed, loss, ROUNDING);
}

#[test]
fn an_initial_deficit_is_an_expense_of_the_first_period() {
    let project = fund();
    write_equity(&project, "holdings.csv", 30.0);
    let output = project.run("out", &["stages.ifrs17.periods=10"]);
    assert_consistent("deficit", &output);
    let (loss, years) = (step(&output, "opening").sum("loss_component"), output.table("ifrs17"));
    assert!(loss > 0.0 && years[0].number("profit") < -0.9 * loss);
    assert_close("profit", years.sum("profit"), years.sum("withdrawn"), ROUNDING);
}

#[test]
fn an_expense_overrun_goes_to_profit_and_a_premium_variance_to_the_csm() {
    let project = fund();
    let base = project.run("base", &[]);
    let output = project
        .run("out", &["stages.ifrs17.actuals={expenses: {A: 3}, acquisition_costs: {A: 1}, premiums: {B: 0.5}}"]);
    assert_consistent("variances", &output);
    assert_eq!(step(&output, "experience").numbers("csm"), [-1.0, 0.5]);
    let service = |output: &Output| output.figure("ifrs17", "profit") - output.figure("ifrs17", "csm_release");
    assert_close("running costs", service(&output) - service(&base), -2.0, 1e-9);
}
