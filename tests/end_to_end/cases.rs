//! The reference cases, whose expected tables were computed apart from this program.

use crate::support::{Project, assert_tables_close, rounding};

fn meets_its_expected_tables(case: &str) {
    let project = Project::case(case);
    let output = project.run("out", &[]);
    let market_value = project.csv("expected_valuation_by_scenario.csv")[0].number("market_value");
    for table in ["fund_years", "valuation_by_scenario"] {
        let expected = project.csv(&format!("expected_{table}.csv"));
        assert_tables_close(format!("{case}, {table}"), &output.table(table), &expected, rounding(market_value));
    }
}

#[test]
fn savings() {
    meets_its_expected_tables("savings");
}

#[test]
fn fixed() {
    meets_its_expected_tables("fixed");
}

#[test]
fn smoothed() {
    meets_its_expected_tables("smoothed");
}

#[test]
fn buy_and_hold() {
    meets_its_expected_tables("buy_and_hold");
}

#[test]
fn unusual() {
    meets_its_expected_tables("unusual");
}

#[test]
fn pensions() {
    meets_its_expected_tables("pensions");
}

#[test]
fn real_fund() {
    meets_its_expected_tables("real_fund");
}
