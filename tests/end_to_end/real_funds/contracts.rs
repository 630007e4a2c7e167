//! Savings and pensions, against figures worked out by hand.

use super::plain_fund;
use crate::support::{Project, assert_close};

#[test]
fn levies_raise_the_value_of_a_policy_that_earns_less_than_the_curve() {
    let project = plain_fund();
    project
        .write("policies.csv", "age,euro_reserve,guaranteed_rate\n0,100,0.024\n")
        .write("lapses.csv", "seniority,total_rate\n0,0.07\n");
    for (levies, expected) in [("0", 92.2760), ("0.172", 92.6398)] {
        let settings = ["horizon=150", "inputs.lapses=lapses.csv", &format!("assumptions.social_levies={levies}")];
        let output = project.run(levies, &settings);
        // The figure is for no horizon. What is left after 150 years is paid at par, and not at that price.
        let growth = 1.0 + 0.024 * (1.0 - levies.parse::<f64>().unwrap());
        let expected = expected + (100.0 - expected) * libm::pow(0.93 * growth / 1.03, 150.0);
        assert_close(levies, output.figure("valuation", "best_estimate"), expected, 5e-5);
        assert_close("guaranteed", output.figure("valuation", "guaranteed"), expected, 5e-5);
    }
    let first = project.output("0.172").table("cash_flows").with("year", 1).only().clone();
    assert_close("levies", first.number("social_levies"), 0.172 * 93.0 * 0.024, 1e-12);
    assert_close(
        "benefits",
        first.number("benefits"),
        first.number("surrenders") + first.number("social_levies"),
        1e-12,
    );
}

#[test]
fn fund_costs_leave_the_units_and_only_the_retrocession_reaches_the_insurer() {
    let project = plain_fund();
    project.write(
        "policies.csv",
        "age,unit_reserve,unit_fee,Frais des supports UC,Rétrocessions\n0,1000,0.01,0.02,0.008\n",
    );
    let output = project.run("out", &["horizon=1"]);
    let flows = output.table("cash_flows");
    assert_close("fund costs", flows.only().number("fund_costs"), 12.0, 1e-12);
    assert_close("units", flows.only().number("unit_reserve"), 970.0 * 1.03, 1e-9);
    assert_close("best estimate", output.figure("valuation", "best_estimate"), 1000.0 - 18.0, 1e-9);
    assert_close("fees", output.table("account_details").with("account", "unit_linked").sum("fees"), 18.0, 1e-12);

    project.edit("policies.csv", "0.008", "0.021").check(&[]).fails(2, &["row 2", "is above unit_fund_cost"]);
}

#[test]
fn a_rows_own_cost_replaces_the_common_one_and_inflates() {
    let project = plain_fund();
    project.write("policies.csv", "count,age,euro_reserve,cost_per_policy\n2,0,100,\n3,0,100,10\n5,0,100,0\n");
    let flows = project.run("out", &["assumptions.expenses={per_policy: 30, inflation: 0.1}"]).table("cash_flows");
    assert_close("year 3", flows.with("year", 3).sum("expenses"), (2.0 * 30.0 + 3.0 * 10.0) * 1.21, 1e-10);
}

#[test]
fn a_named_life_table_serves_the_rows_that_name_it() {
    let project = plain_fund();
    let ages: String = (0..=110).map(|age| format!("{age},0.1\n")).collect();
    project.write("tenth.csv", format!("age,qx\n{ages}"));
    project.write("policies.csv", "age,euro_reserve,Table de mortalité\n40,100,\n40,700,frail\n");
    let named = "inputs.mortality_tables={frail: tenth.csv}";
    assert_close("deaths", project.run("out", &[named]).table("cash_flows").with("year", 2).sum("deaths"), 63.0, 1e-10);
    project.almanach(&["rerun", "out", "--out", "again"]).succeeds();
    project.check(&["inputs.mortality_tables={fraile: tenth.csv}"]).fails(2, &["row 3", "did you mean \"fraile\""]);
}

/// Pensions on Makeham's law of the standard ultimate survival model, at a technical rate and on a curve of 5%.
fn pensions(columns: &str, rows: &str) -> Project {
    let project = plain_fund();
    let force = |age: f64| 0.000_22 + 2.7e-6 * libm::pow(1.124, age) * 0.124 / libm::log(1.124);
    let ages: String = (20..=120)
        .map(|age| format!("{age},{}\n", if age == 120 { 1.0 } else { 1.0 - libm::exp(-force(age.into())) }))
        .collect();
    project.write("makeham.csv", format!("age,qx\n{ages}")).write("curve.csv", "maturity,rate\n1,0.05\n150,0.05\n");
    project.write("pensions.csv", format!("retirement_age,technical_rate,{columns}\n65,0.05,{rows}\n"));
    project.edit("pipeline.yaml", "policies: policies.csv", "pensions: pensions.csv, annuity_mortality: makeham.csv");
    project.edit("pipeline.yaml", "horizon: 10", "horizon: 100");
    project
}

#[test]
fn a_given_annuity_has_its_reserve_and_costs_just_that_on_its_own_basis() {
    for (cells, value) in [("0,1", 12.549_790), ("0.6,1", 13.669_810), ("0,Trimestriel", 12.924_790)] {
        let project = pensions("age,annuity,Taux de réversion,Fractionnement", &format!("65,1000,{cells}"));
        let output = project.run("out", &["stages.valuation.by_policy=true"]);
        assert_close("reserve", output.figure("valuation_by_policy", "opening_euro_reserve"), 1000.0 * value, 5e-4);
        assert_close("best estimate", output.figure("valuation", "best_estimate"), 1000.0 * value, 5e-4);
    }
}

#[test]
fn the_loading_is_released_and_never_paid() {
    let project = pensions("age,annuity,annuity_loading", "65,1000,0.03");
    let output = project.run("out", &[]);
    assert_close("reserve", output.table("account_details")[0].number("opening_reserve"), 12_549.790 * 1.03, 6e-4);
    assert_close("best estimate", output.figure("valuation", "best_estimate"), 12_549.790, 5e-4);
}

#[test]
fn a_lump_sum_is_a_maturity_that_takes_its_share_of_the_policies() {
    let project = pensions("age,reserve,lump_sum_share,count", "64,1000,0.4,10");
    let output = project.run("out", &["assumptions.annuity_mortality_factor=0"]);
    let first = output.table("account_details").with("account", "euro").with("year", 1).only().clone();
    for (column, expected) in
        [("maturities", 400.0), ("closing_reserve", 600.0), ("closing_policies", 6.0), ("annuities", 0.0)]
    {
        assert_close(column, first.number(column), expected, 1e-10);
    }
}

#[test]
fn the_last_age_of_the_table_is_accepted_only_with_instalments() {
    pensions("age,annuity", "120,1000").check(&[]).fails(2, &["is at the end of the mortality table"]);
    let project = pensions("age,annuity,paid_in_advance", "120,1000,oui");
    let output = project.run("out", &[]);
    assert_close("one payment in advance", output.figure("valuation", "best_estimate"), 1000.0, 1e-9);
}

#[test]
fn a_spouse_outside_the_table_is_refused() {
    let columns = "age,reserve,reversion_rate,spouse_age";
    pensions(columns, "70,1000,0.6,15").check(&[]).fails(2, &["row 2", "spouse_age", "age 15 is outside"]);
    pensions(columns, "30,1000,0.6,90").check(&[]).fails(2, &["at the member's retirement", "age 125 is outside"]);
    pensions(columns, "70,1000,0,15").check(&[]).succeeds();
}

#[test]
fn a_valuation_in_mid_year_is_said_in_the_log_and_the_report() {
    let project = plain_fund();
    for (date, is_said) in [("2025-06-30", true), ("2025-12-31", false)] {
        project.run(date, &[&format!("valuation_date={date}")]);
        for file in ["run.log", "report.html"] {
            assert_eq!(project.read(&format!("{date}/{file}")).contains("is not 31 December"), is_said, "{file}");
        }
    }
}
