//! The euro and unit-linked accounts: their best estimates, `account_details`, benefits and assets by class.

use crate::support::{Project, RandomFund, Row, assert_close};

fn funds(seeds: std::ops::Range<u64>) -> impl Iterator<Item = RandomFund> {
    seeds.flat_map(|seed| [RandomFund::savings(seed), RandomFund::with_pensions(seed)])
}

fn sum(row: &Row, columns: &str) -> f64 {
    columns.split(' ').map(|column| row.number(column)).sum()
}

#[test]
fn the_accounts_add_up_to_the_best_estimate_and_the_classes_to_the_assets() {
    for fund in funds(600..610) {
        let project = fund.project();
        let output = project.run("out", &[]);
        let tolerance = 1e-10 * output.figure("valuation", "market_value");
        for table in ["valuation", "valuation_by_scenario", "valuation_by_cohort"] {
            for row in &output.table(table) {
                let both = sum(row, "euro_best_estimate unit_best_estimate");
                assert_close(format!("{fund:?}, {}", row.key()), both, row.number("best_estimate"), tolerance);
            }
        }
        let unit = output.figure("valuation", "unit_best_estimate");
        assert_close("cohorts", output.table("valuation_by_cohort").sum("unit_best_estimate"), unit, tolerance);
        for row in &output.table("fund_years") {
            let classes = sum(row, "bonds_market_value equity_market_value property_market_value cash");
            assert_close(format!("{fund:?}, {}", row.key()), classes, row.number("euro_market_value"), tolerance);
        }
    }
}

/// Without euro money or asset expenses, the whole best estimate is the unit-linked one.
#[test]
fn the_unit_linked_account_is_worth_the_policies_without_their_euro_money() {
    let settings = ["assumptions.dynamic_lapse=none", "assumptions.expenses.per_policy=0"];
    for fund in funds(610..618) {
        let project = fund.project();
        let mixed = project.run("mixed", &settings);
        let mut policies = project.csv("policies.csv");
        for row in &mut policies.0 {
            for column in ["euro_reserve", "euro_premium", "euro_top_up"] {
                row.set(column, 0);
            }
        }
        policies.0.retain(|row| sum(row, "unit_reserve unit_premium unit_top_up") > 0.0);
        project.write("policies.csv", policies.to_csv());
        let no_euro_fund = [
            "inputs.pensions=null",
            "inputs.annuity_mortality=null",
            "assumptions.expenses.on_assets=0",
            "balance_sheet.ppb=[]",
            "management.crediting=fixed",
        ];
        let alone = project.run("alone", &[&settings[..], &no_euro_fund].concat());
        let tolerance = 1e-10 * mixed.figure("valuation", "market_value");
        let [mixed, alone] = [mixed, alone].map(|output| output.table("valuation_by_scenario"));
        assert_eq!(mixed.len(), alone.len());
        for (mixed, alone) in mixed.iter().zip(&alone) {
            let what = format!("{fund:?}, {}", mixed.key());
            assert_close(what, mixed.number("unit_best_estimate"), alone.number("best_estimate"), tolerance);
        }
    }
}

#[test]
fn the_details_roll_each_reserve_from_opening_to_closing() {
    let mut mortality_results = 0.0;
    for fund in funds(620..630) {
        let project = fund.project();
        let output = project.run("out", &[]);
        let tolerance = 1e-10 * output.figure("valuation", "market_value");
        let (details, years) = (output.table("account_details"), output.table("fund_years"));
        for row in &details {
            let added = sum(row, "opening_reserve premiums guaranteed_interest profit_sharing unit_growth");
            let taken = sum(row, "loadings deducted_fees deaths surrenders maturities annuities mortality_result");
            assert_close(format!("{fund:?}, {}", row.key()), added - taken, row.number("closing_reserve"), tolerance);
            mortality_results += row.number("mortality_result").abs();
        }
        for (account, column) in [("euro", "euro_reserve"), ("unit_linked", "unit_reserve")] {
            let last = details.with("account", account).0.pop().unwrap();
            let mean = years.with("year", last.text("year")).weighted_sum(column);
            assert_close(format!("{fund:?}, {column}"), last.number("closing_reserve"), mean, tolerance);
        }
    }
    assert!(mortality_results > 1.0, "no fund had a mortality result");
}

/// Each year 10% die and 20% of the others lapse, so 72% stay. The 40 mixed policies are three quarters in euros,
/// and the 10 others mature after a year.
#[test]
fn the_details_of_a_small_fund_match_a_hand_calculation() {
    let project = Project::empty();
    project.write(
        "policies.csv",
        "policy_id,sex,age,count,euro_reserve,unit_reserve,guaranteed_rate,bonus_rate,euro_fee,unit_fee,term\n\
         mixed,F,40,40,3000,1000,0.02,0.01,0.005,0.01,\n\
         short,F,40,10,1000,0,0,0,0,0,1\n",
    );
    let ages: String = (1..=110).map(|age| format!("{age},0.1\n")).collect();
    project.write("mortality.csv", format!("age,qx\n{ages}111,1\n"));
    let maturities: String = (1..=30).map(|maturity| format!("{maturity},0.03\n")).collect();
    project.write("curve.csv", format!("maturity,rate\n{maturities}"));
    project.write("lapses.csv", "seniority,total_rate\n0,0.2\n");
    project.write(
        "pipeline.yaml",
        "valuation_date: 2025-12-31\n\
         horizon: 2\n\
         inputs: {policies: policies.csv, curve: curve.csv, mortality: mortality.csv, lapses: lapses.csv}\n\
         assumptions: {exit_timing: 0.5, expenses: {per_policy: 2}}\n\
         balance_sheet: {cash: 5000}\n\
         management: {crediting: fixed}\n\
         stages: {valuation: {}}\n",
    );
    let output = project.run("out", &[]);
    let details = output.table("account_details");
    for (year, account, column, expected) in [
        (1, "euro", "opening_policies", 40.0),
        (1, "euro", "closing_policies", 21.6),
        (2, "euro", "opening_policies", 21.6),
        (2, "euro", "closing_policies", 15.552),
        (1, "unit_linked", "opening_policies", 10.0),
        (1, "unit_linked", "closing_policies", 7.2),
        (2, "unit_linked", "closing_policies", 5.184),
        (2, "total", "closing_policies", 20.736),
        // Of the mixed policies' 3,000, S is 2,160 and X is 840.
        (1, "euro", "guaranteed_interest", 0.02 * (2160.0 + 420.0)),
        (1, "euro", "profit_sharing", 0.01 * 2160.0),
        (1, "euro", "fees", 0.005 * (2160.0 + 420.0)),
        (1, "euro", "maturities", 720.0),
        (1, "euro", "running_expenses", 80.0),
        (1, "unit_linked", "fees", 10.0),
        (1, "unit_linked", "unit_growth", 0.03 * 990.0),
    ] {
        let computed = details.with("year", year).with("account", account).only().number(column);
        assert_close(format!("{column} of {account} in year {year}"), computed, expected, 1e-9);
    }
    assert_close("market return", output.table("fund_years")[0].number("market_return"), 0.03, 1e-12);
}

#[test]
fn each_class_has_its_own_weight_of_the_assets() {
    let project = Project::shipped("smoothed");
    let output = project
        .run("out", &["scenarios.count=8", "horizon=3", "management.results=retained", "assumptions.tax_rate=0"]);
    for row in &output.table("fund_years") {
        for (class, weight) in [("bonds", 0.7), ("equity", 0.1), ("property", 0.15)] {
            let share = row.number(&format!("{class}_market_value")) / row.number("euro_market_value");
            assert_close(format!("{class}, {}", row.key()), share, weight, 1e-12);
        }
    }
    let page = project.read("out/report.html");
    for title in ["Market return", "Assets of the euro fund", "Policies in force", "Guaranteed interest"] {
        assert!(page.contains(title), "the report lacks {title:?}");
    }
}

#[test]
fn the_benefits_of_the_pension_fund_are_the_sum_of_their_parts() {
    let project = Project::shipped("frps");
    let flows = project.run("out", &["stages={valuation: {}}"]).table("cash_flows");
    for row in &flows {
        let parts = sum(row, "deaths surrenders maturities annuities final_payments");
        assert_close(row.key(), row.number("benefits"), parts, 1e-12 * parts);
    }
    assert!(flows.sum("annuities") > 0.0 && flows.sum("final_payments") > 0.0);
}
