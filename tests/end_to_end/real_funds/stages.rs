//! A fund with every feature, through every stage.

use crate::support::{Project, RandomFund, assert_close};

const FIRST_CLOSING: &str = "stages={valuation: {}, ifrs17: {key: by_cause}}";

#[test]
fn a_position_that_is_aged_written_and_read_again_continues_the_projection() {
    for seed in 600..616 {
        println!("seed {seed}");
        let mut project = RandomFund::real(seed).project();
        let first = project.run("year_0", &[FIRST_CLOSING, "horizon=14", "scenarios=null"]);
        let (expected, size) = (first.table("fund_years"), first.figure("valuation", "market_value"));
        let costs = first.table("account_details").with("account", "total");
        // Twice, so that the rows which a reversion made are aged in turn.
        for elapsed in 1..=2 {
            project.pipeline = format!("year_{}/closing/pipeline.yaml", elapsed - 1);
            let later = project.run(&format!("year_{elapsed}"), &["stages.valuation={}"]);
            let (years, details) = (later.table("fund_years"), later.table("account_details").with("account", "total"));
            assert_eq!(years.len(), 14 - elapsed);
            for (place, year) in years.iter().enumerate() {
                for column in ["euro_reserve", "unit_reserve", "ppb", "book_value", "euro_market_value", "net_result"] {
                    assert_close(
                        format!("{column}, {place}"),
                        year.number(column),
                        expected[place + elapsed].number(column),
                        1e-9 * size,
                    );
                }
                for column in ["closing_policies", "running_expenses", "annuities", "social_levies", "fund_costs"] {
                    let (found, expected) = (details[place].number(column), costs[place + elapsed].number(column));
                    assert_close(format!("{column}, {place}"), found, expected, 1e-8 * expected.abs().max(1.0));
                }
            }
        }
    }
}

#[test]
fn reserves_roll_forward_with_levies_and_fund_costs() {
    for seed in 620..626 {
        let project = RandomFund::real(seed).project();
        let output = project.run("out", &[]);
        for row in &output.table("account_details") {
            let sum = |columns: &str| columns.split(' ').map(|column| row.number(column)).sum::<f64>();
            let closing = sum("opening_reserve premiums guaranteed_interest profit_sharing unit_growth")
                - sum(
                    "loadings deducted_fees fund_costs social_levies deaths surrenders maturities annuities mortality_result",
                );
            assert_close(
                row.key(),
                closing,
                row.number("closing_reserve"),
                1e-10 * output.figure("valuation", "market_value"),
            );
        }
    }
}

#[test]
fn the_shipped_fund_gains_nothing_on_average() {
    let project = Project::shipped("real_fund");
    project.almanach(&["check", &project.pipeline, "--strict"]).succeeds();
    let output = project.run("out", &["stages={valuation: {cash_flows: false}}", "scenarios.count=4000"]);
    let error = output.figure("valuation", "market_gain_standard_error");
    assert!(error < 0.005 * output.figure("valuation", "market_value"));
    assert_close("mean market gain", output.figure("valuation", "market_gain"), 0.0, 3.0 * error);
}

#[test]
fn a_year_as_expected_moves_no_margin() {
    for seed in 630..634 {
        let project = RandomFund::real(seed).project();
        let output = project.run("out", &[FIRST_CLOSING, "horizon=14", "scenarios=null"]);
        let size = output.figure("valuation", "market_value");
        // With one scenario, the opening value unwinds exactly into the year's flows and the closing value.
        let unexplained = output.table("ifrs17_movements").with("step", "time_value").sum("best_estimate");
        assert_close("time value", unexplained, 0.0, 1e-9 * size);
    }
}

#[test]
fn the_expense_stress_reaches_own_costs_and_costs_on_benefits_but_not_fund_costs() {
    let project = super::plain_fund();
    project.write(
        "policies.csv",
        "age,euro_reserve,unit_reserve,unit_fund_cost,cost_per_policy,term\n0,1000,500,0.02,10,1\n",
    );
    let output = project.run("out", &["stages={solvency: {}}", "assumptions.expenses.on_benefits=0.01"]);
    let loss = output.table("solvency_risks").with("risk", "expense").only().number("net");
    assert_close("a tenth of 10 and of 1% of 1,500", loss, 2.5 / 1.03, 1e-9);
}

#[test]
fn in_the_frps_tests_a_funds_bonds_earn_the_reinvestment_rate() {
    let project = super::plain_fund();
    project.write("holdings.csv", "class,index,book_value,market_value\nfund,half,1000,1200\n");
    let settings = [
        "inputs.holdings=holdings.csv",
        "funds={half: {mix: {equity: 0.5, bonds: 0.5}, duration: 5}}",
        "stages={frps: {reinvestment_rate: 0.02, government_rate: 0.015}}",
    ];
    let first = project.run("out", &settings).table("frps_years").with("year", 1);
    for (stress, income) in [("central", 20.0 + 10.0), ("rates_down", 20.0 + 6.0), ("returns_down", 14.0 + 10.0)] {
        assert_close(stress, first.with("stress", stress).only().number("financial_income"), income, 1e-9);
    }
}

#[test]
fn every_stage_takes_the_shipped_fund() {
    let stages = "stages={frps: {reinvestment_rate: 0.02, government_rate: 0.015}, abacus: {technical_rate: [0, 0.01], \
        risky_share: [0.1, 0.3]}, allocation: {frontier_points: 3}, solvency: {}, \
        ifrs17: {risk_adjustment: {}, bow_wave: {risk_premiums: {equity: 0.04, credit: 0.005}}}, \
        sensitivities: {inflation: {assumptions.break_even_inflation: 0.03}, longer: {funds.credit.duration: 9}}}";
    let project = Project::shipped("real_fund");
    let changes = project.run("out", &[stages, "scenarios.count=16", "horizon=15"]).table("sensitivities");
    assert!(changes.with("name", "inflation").only().number("market_value_change") > 0.0);
    assert!(changes.with("name", "longer").only().number("best_estimate_change") != 0.0);
    project.almanach(&["rerun", "out", "--out", "again"]).succeeds();
}
