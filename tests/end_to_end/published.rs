//! Published figures, and closed forms for the shipped study.

use crate::support::{Output, Project, assert_close};

/// Women of 40 on a flat curve, with a flat death rate. `policies` has neither a `sex` nor an `age` column.
fn textbook(policies: &str, rate: f64, death_rate: f64) -> Project {
    let project = Project::empty();
    let lines = policies.lines().enumerate().map(|(row, line)| match row {
        0 => format!("policy_id,sex,age,{line}\n"),
        _ => format!("P{row},F,40,{line}\n"),
    });
    project.write("policies.csv", lines.collect::<String>());
    let rows = |last: usize, value: f64| (1..=last).map(|key| format!("{key},{value}\n")).collect::<String>();
    project.write("curve.csv", format!("maturity,rate\n{}", rows(60, rate)));
    project.write("mortality.csv", format!("age,qx\n{}111,1\n", rows(110, death_rate)));
    project.write(
        "pipeline.yaml",
        "valuation_date: 2025-12-31\n\
         horizon: 25\n\
         inputs: {policies: policies.csv, curve: curve.csv, mortality: mortality.csv}\n\
         management: {crediting: fixed}\n\
         stages: {valuation: {}}\n",
    );
    project
}

fn flow(output: &Output, cohort: &str, year: usize, column: &str) -> f64 {
    output.table("cash_flows").with("cohort", cohort).with("year", year).only().number(column)
}

#[test]
fn a_high_guarantee_is_paid_before_the_target_of_others() {
    let project =
        textbook("cohort,euro_reserve,guaranteed_rate,target_rate\nold,15000,0.025,0.02\nnew,10000,0,0.02", 0.02, 0.0);
    let output = project.run("out", &["balance_sheet.cash=25000", "management.crediting.target.financial_share=1"]);
    assert_close("yield", output.table("fund_years")[0].number("book_yield"), 0.02, 1e-12);
    assert_close("old", flow(&output, "old", 1, "euro_reserve") - 15_000.0, 375.0, 1e-8);
    assert_close("new", flow(&output, "new", 1, "euro_reserve") - 10_000.0, 125.0, 1e-8);
}

#[test]
fn a_gross_guarantee_of_zero_gives_the_minimum_surrender_values() {
    let policies =
        "cohort,euro_reserve,euro_top_up,premium_loading,euro_fee,guarantee_basis\na,0,2000,0.05,0.006,gross";
    let project = textbook(policies, 0.02, 0.0);
    let output = project.run("out", &[]);
    assert_close("one year", flow(&output, "a", 1, "euro_reserve"), 1_888.60, 0.005);
    assert_close("eight years", flow(&output, "a", 8, "euro_reserve"), 1_810.69, 0.005);
}

#[test]
fn unit_linked_fees_are_worth_the_same_at_any_flat_rate() {
    for rate in [-0.005, 0.0, 0.02, 0.07] {
        let project = textbook("euro_reserve,unit_top_up,unit_fee,term\n0,1000,0.01,5", rate, 0.01);
        let best_estimate = project.run("out", &[]).figure("valuation", "best_estimate");
        assert_close(format!("at {rate}"), best_estimate, -48.0492, 5e-5);
    }
}

#[test]
fn the_two_phase_lapse_law_leaves_its_published_survivors() {
    let project = textbook("cohort,euro_reserve,lapse_table\na,1000,law", 0.02, 0.0);
    let output = project.run("out", &["assumptions.lapse_laws.law={first_year_rate: 0.06, late_rate: 0.2}"]);
    for (year, survival) in [(1, 0.94), (4, 0.766513), (8, 0.549665), (20, 0.037773)] {
        assert_close(format!("year {year}"), flow(&output, "a", year, "euro_reserve") / 1000.0, survival, 5e-7);
    }
}

#[test]
fn the_named_corridors_add_their_lapses_to_the_table() {
    let gaps = [-0.07, -0.04, -0.02, 0.005, 0.02, 0.05];
    let rows: String = gaps.iter().enumerate().map(|(row, gap)| format!("\nc{row},1000,{}", 0.07 + gap)).collect();
    let project = textbook(&format!("cohort,euro_reserve,last_credited_rate{rows}"), 0.02, 0.0);
    project.write("lapses.csv", "seniority,total_rate\n0,0.1\n");
    for (name, extras) in [
        ("upper", [0.4, 0.4, 0.2, 0.0, -0.04 / 3.0, -0.04]),
        ("lower", [0.2, 0.1, 0.0, 0.0, -0.06, -0.06]),
        ("midpoint", [0.3, 0.225, 0.075, 0.0, -0.025, -0.05]),
    ] {
        let corridor = format!("assumptions.dynamic_lapse={name}");
        let output =
            project.run(name, &[&corridor, "inputs.lapses=lapses.csv", "assumptions.competitor_rate.opening=0.07"]);
        for (row, extra) in extras.into_iter().enumerate() {
            let rate = flow(&output, &format!("c{row}"), 1, "surrenders") / 1000.0;
            assert_close(format!("{name} at a gap of {}", gaps[row]), rate, 0.1 + extra, 1e-12);
        }
    }
}

/// With no exits, the guaranteed part of the study is one payment of 100·1.01^40 in year 40.
#[test]
fn the_smoothing_study_discounts_its_guarantee_on_its_own_curve() {
    let project = Project::shipped("smoothed");
    let output = project.run("out", &["assumptions.lapse_factor=0", "scenarios.count=8"]);
    let price = project.csv("data/study/curve.csv").with("maturity", 40).only().number("price");
    let guaranteed = output.table("valuation_by_scenario")[0].number("guaranteed");
    assert_close("guaranteed in scenario 0", guaranteed, 100.0 * libm::pow(1.01, 40.0) * price, 1e-9);
}

/// The figures are known to one decimal, and a run adds its sampling error.
#[test]
fn the_smoothing_study_costs_about_101_9_over_three_years_and_100_5_over_six() {
    let project = Project::shipped("smoothed");
    project.almanach(&["check", "pipelines/smoothed.yaml", "--strict"]).succeeds();
    for (window, expected) in [(3, 101.9), (6, 100.5)] {
        let setting = format!("management.crediting.smoothed.window={window}");
        let settings = [setting.as_str(), "scenarios.count=4000", "stages.valuation.cash_flows=false"];
        let output = project.run(&format!("out{window}"), &settings);
        let error = output.figure("valuation", "adjusted_standard_error");
        assert!(error < 0.1, "a standard error of {error} is too wide to tell");
        let computed = output.figure("valuation", "adjusted_best_estimate");
        assert_close(format!("window of {window}"), computed, expected, 0.05 + 3.0 * error);
    }
}
