//! What happens to one group does not leak into another.

use super::identities::assert_consistent;
use super::{HALF_A_CENT, ROUNDING, next_closing, step};
use crate::support::{Output, Project, assert_close};

const PIPELINE: &str = "
valuation_date: 2025-12-31
horizon: 10
inputs: {policies: policies.csv, curve: curve.csv, mortality: mortality.csv}
stages: {ifrs17: {}}
";
const HEADER: &str = "policy_id,cohort,sex,age,euro_reserve,euro_fee,unit_reserve,unit_fee,term\n";

/// Rates are at 2%, and nobody dies.
fn fund(policies: &str) -> Project {
    let project = Project::case("two_cohorts");
    project.write("pipeline.yaml", PIPELINE);
    project.write("curve.csv", "maturity,rate\n1,0.02\n60,0.02\n");
    project.write("mortality.csv", (0..=110).fold("age,qx\n".to_owned(), |text, age| text + &format!("{age},0\n")));
    project.write("policies.csv", format!("{HEADER}{policies}"));
    project
}

#[test]
fn a_fall_in_units_is_a_market_move_although_the_euro_fund_gains_more() {
    let (units, fallen) = ("U,U,M,40,0,0,100000,0.01,10\n", "U,U,M,41,0,0,90980,0.01,9\n");
    let closing = "stages.ifrs17.closing.inputs.policies=closing.csv";
    let project = fund(units);
    project.write("closing.csv", format!("{HEADER}{fallen}"));
    // A return of 2,000 was expected, and the units are 10,000 short.
    let alone = project.run("out", &[closing, "stages.ifrs17.actuals.return=-8000"]);

    let project = fund(&format!("E,E,M,40,100000,0.006,0,0,10\n{units}"));
    project.write("closing.csv", format!("{HEADER}E,E,M,41,101400,0.006,0,0,9\n{fallen}"));
    for (file, value) in [("holdings.csv", 20_000), ("risen.csv", 32_000)] {
        project.write(file, format!("holding_id,class,book_value,market_value\nh,equity,20000,{value}\n"));
    }
    let assets =
        ["inputs.holdings=holdings.csv", "balance_sheet.cash=80000", "stages.ifrs17.closing.inputs.holdings=risen.csv"];
    let csm = |output: &Output, name| step(output, name).with("cohort", "U").sum("csm");
    // A withdrawal above the expected one could hide lost policies, so only `credited` can then tell.
    for (out, actuals) in
        [("by_assets", "{withdrawn: 1000}"), ("by_credited", "{withdrawn: 5000, credited: {U: -9020}}")]
    {
        let actuals = format!("stages.ifrs17.actuals={actuals}");
        let joint = project.run(out, &[&[closing, &actuals], assets.as_slice()].concat());
        assert_consistent(out, &joint);
        assert_close(out, csm(&joint, "experience"), 0.0, HALF_A_CENT);
        assert_close(out, csm(&joint, "closing"), csm(&alone, "closing"), HALF_A_CENT);
    }
}

#[test]
fn profitable_sales_do_not_reverse_the_loss_of_an_open_group() {
    let project = fund("L,L,M,40,0,0,100000,0,10\n");
    project.write(
        "new.csv",
        "policy_id,cohort,sex,age,euro_reserve,unit_top_up,unit_fee,term\nx,N,M,40,0,100000,0.01,9\n",
    );
    let open = ["stages.ifrs17.annual_cohorts=false", "assumptions.expenses.per_policy=100"];
    project.run("first", &open);
    let sales = format!("stages.ifrs17.new_business={}", project.path("new.csv").display());
    let (without, with) =
        (next_closing(&project, "first", "without", &[]), next_closing(&project, "first", "with", &[&sales]));
    assert_consistent("sales", &with);
    let loss = without.figure("ifrs17", "loss_component");
    assert!(loss > 0.0 && step(&with, "new_business").with("cohort", "N").sum("csm") > loss);
    assert_close("loss", with.figure("ifrs17", "loss_component"), loss, ROUNDING);
}

#[test]
fn a_group_that_ends_gives_its_oci_reserve_back() {
    let project = fund("E,E,M,40,100000,0.006,0,0,2\nF,F,M,40,100000,0.006,0,0,10\n");
    let shown = "stages.ifrs17.actuals.return_in_profit_or_loss=1000";
    let first = project.run("first", &["balance_sheet.cash=210000", shown]);
    let second = next_closing(&project, "first", "second", &[shown]);
    let reserve = |output: &Output| output.table("ifrs17_balances").with("cohort", "E").sum("oci_reserve");
    assert!(reserve(&first) < -1_000.0);
    assert_close("of the group", reserve(&second), 0.0, ROUNDING);
    assert_close(
        "of the fund",
        second.figure("ifrs17", "oci"),
        1_000.0 - second.figure("ifrs17", "actual_return"),
        ROUNDING,
    );
}

#[test]
fn a_premium_that_reaches_no_reserve_is_warned_of() {
    let project = fund("U,U,M,40,0,0,100000,0.01,10\n");
    let run = project.try_run("out", &["stages.ifrs17.actuals.premiums={U: 90}"]);
    run.succeeds().logs(&["premiums are 90.00 from the expected ones"]);
}
