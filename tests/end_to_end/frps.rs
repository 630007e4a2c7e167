//! The FRPS stress tests.

use crate::support::{Project, assert_close, assert_tables_close, rounding};

const STRESSES: [&str; 4] = ["central", "rates_down", "returns_down", "mortality_down"];

/// Returns the number of stresses that fail.
fn meets_its_expected_table(case: &str) -> usize {
    let project = Project::case(case);
    let (output, expected) = (project.run("out", &[]), project.csv("expected_frps_years.csv"));
    let tolerance = rounding(expected.numbers("required_margin").into_iter().fold(f64::INFINITY, f64::min));
    assert_tables_close(case, &output.table("frps_years"), &expected, tolerance);

    // The summary is worked out again from the expected margins, which are far above the guarantee fund.
    let fails = |stress: &&str| {
        let (summary, years) = (output.table("frps").with("stress", stress), expected.with("stress", stress));
        let shortfalls = years
            .iter()
            .map(|row| (row.number("year"), row.number("required_margin") - row.number("available_margin")));
        let breaches: Vec<_> = shortfalls.filter(|(_, shortfall)| *shortfall > 0.0).collect();
        let add_ons = breaches.iter().map(|(year, shortfall)| shortfall / year);
        assert_eq!(summary.only().optional("first_breach_year"), breaches.first().map(|breach| breach.0), "{stress}");
        for (column, add_on) in
            [("add_on_at_first_breach", add_ons.clone().next().unwrap_or(0.0)), ("add_on", add_ons.fold(0.0, f64::max))]
        {
            assert_close(format!("{stress}, {column}"), summary.only().number(column), add_on, tolerance(column));
        }
        !breaches.is_empty()
    };
    STRESSES.into_iter().filter(fails).count()
}

#[test]
fn a_fund_with_premiums() {
    assert!(meets_its_expected_table("frps") > 0, "the add-ons must be put to use");
}

#[test]
fn a_fund_in_run_off() {
    meets_its_expected_table("frps_run_off");
}

#[test]
fn market_values_the_horizon_and_the_investment_rules_change_nothing() {
    let project = Project::case("frps");
    let before = project.run("before", &[]).table("frps_years");
    project.edit("holdings.csv", "247196250.0,0.04", "100000000,0.01");
    let settings = [
        "horizon=3",
        "management.results=distributed",
        "management.investment={strategy: buy_and_hold, bond_maturity: 2, sell_bonds: pro_rata}",
    ];
    assert_eq!(project.run("after", &settings).table("frps_years"), before);
}

#[test]
fn unit_linked_funds_earn_the_risky_return_and_need_one_percent() {
    let project = Project::empty();
    project.write("policies.csv", "policy_id,sex,age,seniority,euro_reserve,unit_reserve\nA,F,40,0,0,100000000\n");
    let immortal: String = (0..=110).map(|age| format!("{age},0\n")).collect();
    project.write("mortality.csv", format!("age,qx\n{immortal}")).write(
        "pipeline.yaml",
        "valuation_date: 2025-12-31
horizon: 10
inputs: {policies: policies.csv, mortality: mortality.csv}
balance_sheet: {cash: 3000000, capitalisation_reserve: 500000}
stages: {frps: {reinvestment_rate: 0, government_rate: 0.015}}",
    );
    let output = project.run("out", &[]);
    for (stress, growth) in [("central", 1.04), ("returns_down", 1.028)] {
        for year in &output.table("frps_years").with("stress", stress) {
            let required = 1e6 * libm::pow(growth, year.number("year"));
            assert_close(year.key(), year.number("required_margin"), required, 1e-3);
            assert_close(year.key(), year.number("available_margin"), 3e6, 1e-3);
        }
        // The ratio is above 1, but the fund is 700,000 short of the least guarantee fund from the start.
        let summary = output.table("frps").with("stress", stress);
        assert!(summary.only().number("lowest_solvency_ratio") > 2.0);
        assert_close("add-on", summary.only().number("add_on"), 700_000.0, 1e-3);
    }
}

#[test]
fn the_shipped_fund_passes_and_every_stress_costs_it_something() {
    let project = Project::shipped("frps");
    let output = project.run("out", &[]);
    assert_eq!(output.table("frps").numbers("add_on"), [0.0; 4]);
    let last = output.table("frps_years").with("year", 10).numbers("available_margin");
    assert!(last[1..].iter().all(|stressed| *stressed < last[0]), "{last:?}");
}

#[test]
fn bad_settings_are_refused() {
    let project = Project::case("frps");
    project.check(&["stages.frps.bond_maturity=16"]).fails(2, &["stages.frps.bond_maturity", "15"]);
    project.check(&["stages.frps.reinvestment_rate=3"]).fails(2, &["stages.frps.reinvestment_rate"]);
    project.edit("pipeline.yaml", "government_rate: 0.0085, ", "").check(&[]).fails(2, &["government_rate"]);
}

#[test]
fn settings_that_contradict_each_other_are_refused() {
    let project = Project::case("frps");
    project.check(&["stages.frps.dated_subordinated_debt=1"]).fails(2, &["dated_subordinated_debt", "cannot exceed"]);
    project.check(&["stages.frps.unit_linked_case=revisable_fees"]).fails(2, &["needs unit_expenses"]);
}

#[test]
fn the_annuity_mortality_factor_moves_neither_the_tests_nor_the_abacus() {
    let (project, grid) = (Project::case("frps"), "stages.abacus={risky_share: [0.1]}");
    assert!(!project.try_run("plain", &[grid]).succeeds().stderr.contains("annuity_mortality_factor"));
    let factor = "assumptions.annuity_mortality_factor=1.2";
    project.try_run("factor", &[grid, factor]).succeeds().logs(&["annuity_mortality_factor as 1"]);
    for table in ["frps", "frps_years", "abacus"] {
        assert_eq!(project.output("factor").table(table), project.output("plain").table(table), "{table}");
    }
}

/// A euro reserve of 100 million that never leaves, and 110 million of cash that earns nothing.
pub fn still_fund() -> Project {
    let project = Project::empty();
    project.write("policies.csv", "policy_id,sex,age,seniority,euro_reserve\nA,F,40,0,100000000\n");
    let immortal: String = (0..=110).map(|age| format!("{age},0\n")).collect();
    project.write("mortality.csv", format!("age,qx\n{immortal}")).write(
        "pipeline.yaml",
        "valuation_date: 2025-12-31
horizon: 10
inputs: {policies: policies.csv, mortality: mortality.csv}
balance_sheet: {cash: 110000000}
stages: {frps: {reinvestment_rate: 0, government_rate: 0}}",
    );
    project
}

#[test]
fn a_ppb_vintage_waits_for_its_fifteenth_year() {
    // The million is in its eighth year, so it is due in year 1 within 8 years, and in year 8 within 15.
    let (project, ppb) = (still_fund(), "balance_sheet.ppb=[0, 0, 0, 0, 0, 0, 0, 1000000]");
    for (limit, due) in [(8, 1.0), (15, 8.0)] {
        let rule = format!("management.crediting={{target: {{ppb_years: {limit}}}}}");
        let output = project.run(&format!("out{limit}"), &[ppb, &rule]);
        for year in &output.table("frps_years").with("stress", "central") {
            let rate = if year.number("year") == due { 0.01 } else { 0.0 };
            assert_close(year.key(), year.number("credited_rate"), rate, 1e-12);
        }
    }
}

#[test]
fn the_opening_margins_and_the_first_year_by_hand() {
    let settings = [
        "balance_sheet={cash: 110000000, capitalisation_reserve: 500000, ppb: [1000000]}",
        "stages.frps={reinvestment_rate: 0.02, government_rate: 0, subordinated_debt: 3000000, \
         dated_subordinated_debt: 2500000}",
    ];
    let project = still_fund();
    let output = project.run("out", &settings);
    // 9 million before debt, half a million of undated debt, and dated debt up to a quarter of 4 million.
    for stress in &output.table("frps") {
        assert_close("available", stress.number("opening_available_margin"), 10.5e6, 1e-6);
        assert_close("required", stress.number("opening_required_margin"), 4e6, 1e-6);
        assert_close("guarantee fund", stress.number("opening_guarantee_fund"), 3.7e6, 1e-6);
        assert_close("ratio", stress.number("opening_solvency_ratio"), 2.625, 1e-12);
    }
    let first = output.table("frps_years").with("stress", "central").with("year", 1);
    assert_close("income", first.only().number("financial_income"), 2.2e6, 1e-4);
}
