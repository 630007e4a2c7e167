//! Bonds and investment funds, against figures worked out by hand.

use super::plain_fund;
use crate::support::{Project, assert_close};

fn with_bonds(columns: &str, rows: &str) -> Project {
    let project = plain_fund();
    project.write("bonds.csv", format!("nominal,book_value,coupon_rate,{columns}\n{rows}\n"));
    project.edit("pipeline.yaml", "curve: curve.csv", "curve: curve.csv, bonds: bonds.csv");
    project
}

fn market_value(project: &Project) -> f64 {
    project.run("out", &[]).figure("valuation", "market_value")
}

#[test]
fn a_dated_bond_is_near_quantlibs_dirty_price() {
    let project = with_bonds("maturity_date,coupons_per_year", "100,100,0.03,2033-05-25,1");
    project.write("curve.csv", format!("maturity,rate\n1,{0}\n150,{0}\n", libm::exp(0.03) - 1.0));
    assert_close("dirty price", market_value(&project), 101.4856, 0.03);
}

#[test]
fn a_date_alone_still_gives_whole_years_and_no_accrued_interest() {
    assert_close("par", market_value(&with_bonds("maturity_date", "100,100,0.03,2033-05-25")), 100.0, 1e-10);
}

#[test]
fn accrued_interest_joins_the_cash_whether_prices_are_clean_or_dirty() {
    // Half a year has run of a yearly coupon of 4.
    for (column, value) in [("market_value", 97), ("dirty_market_value", 99)] {
        let project = with_bonds(&format!("maturity,{column}"), &format!("100,100,0.04,6.5,{value}"));
        assert_close(column, market_value(&project), 99.0, 1e-10);
        project.check(&["balance_sheet.book_own_funds=2"]).succeeds();
        let same =
            project.run("same", &["stages={sensitivities: {tax: {assumptions.tax_rate: 0.1}}}"]).table("sensitivities");
        assert_close("a sensitivity keeps it", same[1].number("market_value"), 99.0, 1e-10);
    }
    let given = with_bonds("maturity,dirty_market_value,Coupon couru", "100,100,0.04,6.5,99,3");
    assert_close("given", market_value(&given), 99.0, 1e-10);
    given.check(&["balance_sheet.book_own_funds=3"]).succeeds();
    with_bonds("maturity,accrued_interest", "1e5,1e5,0.04,6.5,2")
        .check(&[])
        .logs(&["bonds.csv, row 2", "under a twentieth"]);
    let implied = with_bonds("maturity,market_value,dirty_market_value", "100,100,0.04,6,97,99");
    assert_close("implied", market_value(&implied), 99.0, 1e-10);
    let both = with_bonds("maturity,market_value,dirty_market_value", "100,100,0.04,6.5,99,99");
    both.check(&[]).fails(2, &["is not market_value plus the accrued interest, 2.00"]);
}

#[test]
fn gains_on_floating_bonds_stay_out_of_the_capitalisation_reserve() {
    let sell_all = "management.investment.weights={cash: 1}";
    for (row, is_absorbed) in [("100,100,0.01,5,floating", false), ("100,100,0.04,5,fixed", true)] {
        let years = with_bonds("maturity,coupon_type", row).run("out", &[sell_all]).table("fund_years");
        // Either pays 4, and is then sold for one point a year over four years above par.
        let gain: f64 = (1..=4).map(|year| libm::pow(1.03, -f64::from(year))).sum();
        let absorbed = if is_absorbed { gain } else { 0.0 };
        assert_close("reserve", years[0].number("capitalisation_reserve"), absorbed, 1e-9);
        assert_close("income", years[0].number("financial_income"), 4.0 + gain - absorbed, 1e-9);
    }
}

#[test]
fn what_a_bond_cannot_be_is_refused_or_warned_of() {
    let indexed = with_bonds("maturity,coupon_type,index_ratio", "100,100,0.01,5,indexed,1.1");
    indexed.check(&[]).fails(2, &["row 2", "coupon_type", "set assumptions.break_even_inflation"]);
    indexed.check(&["assumptions.break_even_inflation=0.02"]).succeeds();
    with_bonds("maturity,index_ratio", "100,100,0.01,5,1.1")
        .check(&[])
        .fails(2, &["does not say that the bond is indexed"]);
    let floating = with_bonds("maturity,coupon_type", "100,100,0.035,5.5,floating");
    floating.check(&[]).succeeds().logs(&["has no accrued_interest", "it must be the margin alone"]);
}

const BALANCED: &str =
    "funds={balanced: {mix: {equity: 0.4, property: 0.1, bonds: 0.4, cash: 0.1}, duration: 4, rating: A}}";

/// 100 of the fund `balanced` in the holdings, and 1,000 in units.
fn with_a_fund() -> Project {
    let project = plain_fund();
    project.write("holdings.csv", "class,index,book_value,market_value\nfund,balanced,100,100\n");
    project.write("policies.csv", "age,euro_reserve,unit_reserve,unit_index\n0,100,1000,balanced\n");
    project.edit("pipeline.yaml", "curve: curve.csv", "curve: curve.csv, holdings: holdings.csv");
    project
}

#[test]
fn each_part_of_a_fund_takes_its_own_shock() {
    let stages = "stages={solvency: {}, sensitivities: {up: {curve_shift: 0.01}, fall: {market_fall: {equity: 0.2, bonds: 0.1}}}}";
    let project = with_a_fund();
    let output = project.run("out", &[BALANCED, stages]);
    let (risks, changes) = (output.table("solvency_risks"), output.table("sensitivities"));
    let rate_up = output.table("solvency_curves").with("maturity", 4).only().number("rate_up");
    let repriced = |rate: f64| 1.0 - libm::pow(1.03 / (1.0 + rate), 4.0);
    for (risk, fall) in [
        ("equity_type_1", 0.4 * 0.39),
        ("equity_type_2", 0.0),
        ("property", 0.1 * 0.25),
        ("spread", 0.4 * 0.014 * 4.0 / 1.03),
        ("interest_up", 0.4 * repriced(rate_up)),
    ] {
        assert_close(risk, risks.with("risk", risk).only().number("market_value"), 1100.0 * (1.0 - fall), 1e-7);
    }
    for (name, fall) in [("up", 0.4 * repriced(0.04)), ("fall", 0.4 * 0.2 + 0.4 * 0.1)] {
        assert_close(name, changes.with("name", name).only().number("market_value_change"), -1100.0 * fall, 1e-8);
    }
}

#[test]
fn a_fund_that_cannot_be_made_is_refused() {
    let project = with_a_fund();
    let refused = |settings: &[&str], words: &[&str]| {
        project.check(settings).fails(2, words);
    };
    refused(&["funds={balanced: {mix: {equity: 0.5, cash: 0.4}}}"], &["funds.balanced.mix", "add up to 0.900000"]);
    refused(&["funds={balanced: {mix: {bonds: 1}}}"], &["give their duration"]);
    refused(&[BALANCED, "funds.balanced.rating=good"], &["funds.balanced.rating", "not a rating"]);
    refused(&[BALANCED, "funds.equity={mix: {cash: 1}}"], &["funds.equity", "is the name of an index"]);
    refused(
        &[BALANCED, "funds.nested={mix: {balanced: 1}}"],
        &["funds.nested.mix", "neither bonds, cash nor an index"],
    );
    project.write("policies.csv", "age,euro_reserve\n0,100\n");
    refused(&["funds={balance: {mix: {cash: 1}}}"], &["funds has no such name; did you mean \"balance\""]);
}

#[test]
fn at_a_closing_accrued_interest_joins_a_real_cash_and_not_the_expected_one() {
    let project = with_bonds("maturity", "100,100,0.04,6.5");
    project.write("later.csv", "nominal,book_value,coupon_rate,maturity\n100,100,0.04,5.5\n");
    let cash = |out: &str, stage: &str| {
        project.run(out, &[&format!("stages={{ifrs17: {{{stage}}}}}")]);
        let pipeline: serde_json::Value =
            serde_yaml::from_str(&project.read(&format!("{out}/closing/pipeline.yaml"))).unwrap();
        pipeline["balance_sheet"]["cash"].as_f64().unwrap()
    };
    let real = "closing: {inputs: {bonds: later.csv}, balance_sheet: {cash: 5}}, actuals: {return: 3}";
    assert_close("real", cash("real", real), 7.0, 1e-12);
    let only_bonds = "closing: {inputs: {bonds: later.csv}}, actuals: {return: 3}";
    assert_close("expected", cash("bonds", only_bonds), cash("expected", ""), 1e-12);
}
