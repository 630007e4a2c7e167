//! Deferred tax, surplus funds, tiers and the MCR, on whole funds.

use super::by_hand::{Fund, Scenarios};
use super::solvency::base;
use crate::support::{Project, Row, assert_close};

/// 1,000 at 0% in euros, paid after ten years on a flat curve of 2%. The fund has 1,300 of cash.
fn solvency(settings: &[&str]) -> Row {
    let project = Project::with_no_deaths_on_a_flat_curve();
    project.write("policies.csv", "policy_id,sex,age,euro_reserve,term\nP,M,40,1000,10\n");
    let pipeline = "valuation_date: 2025-12-31
horizon: 10
inputs: {policies: policies.csv, mortality: mortality.csv, curve: curve.csv}
balance_sheet: {cash: 1300}
assumptions: {tax_rate: 0.25, dynamic_lapse: none}
management: {crediting: fixed}
stages: {solvency: {}}
";
    project.write("pipeline.yaml", pipeline).run("out", settings).table("solvency").only().clone()
}

fn excess(row: &Row) -> f64 {
    row.number("net_asset_value") - row.number("risk_margin")
}

#[test]
fn tax_is_deferred_on_what_the_books_do_not_show_yet() {
    let row = solvency(&["balance_sheet={cash: 1300, capitalisation_reserve: 40, tax_losses: 100}"]);
    let deferred = 0.25 * (excess(&row) - 260.0 - 40.0 - 100.0);
    assert!(deferred > 0.0);
    assert_close("liability", row.number("deferred_tax"), deferred, 1e-9);
    assert_close("absorption", row.number("tax_absorption"), -deferred, 1e-9);
}

#[test]
fn a_deferred_tax_asset_counts_in_tier_3_only_as_far_as_it_is_justified() {
    for (justified, asset) in [(0.0, Some(0.0)), (3.0, Some(3.0)), (500.0, None)] {
        let row =
            solvency(&["balance_sheet.tax_losses=200", &format!("stages.solvency.justified_tax_recovery={justified}")]);
        let deferred = 0.25 * (excess(&row) - 300.0 - 200.0);
        let (asset, loss) = (asset.unwrap_or(-deferred), row.number("basic_scr") + row.number("operational_risk"));
        assert_close("asset", row.number("deferred_tax"), -asset, 1e-9);
        assert_close(
            "absorption",
            row.number("tax_absorption"),
            -(0.25 * loss).min((deferred + justified).max(0.0)),
            1e-9,
        );
        assert_close(
            "own funds",
            row.number("eligible_own_funds"),
            excess(&row) + asset.min(0.15 * row.number("scr")),
            1e-9,
        );
    }
}

#[test]
fn each_tax_setting_replaces_only_its_own_figure() {
    let figures = |settings: &[&str]| {
        let row = solvency(settings);
        (row.number("deferred_tax"), row.number("tax_absorption"))
    };
    let (liability, absorption) = figures(&[]);
    assert_eq!(figures(&["stages.solvency.deferred_tax_liability=70"]), (70.0, absorption));
    assert_eq!(figures(&["stages.solvency.deferred_tax_absorption=1"]), (liability, -1.0));
}

#[test]
fn debts_and_dividends_leave_tier_1_and_debts_come_back_within_their_limits() {
    let before = solvency(&[]).number("eligible_own_funds");
    let row = solvency(&[
        "stages.solvency.own_funds={restricted_tier_1: 100, tier_2: 200, tier_3: 10, foreseeable_dividends: 5}",
    ]);
    let unrestricted = before - 315.0;
    assert_close("tier 1", row.number("unrestricted_tier_1"), unrestricted, 1e-9);
    assert_close("eligible", row.number("eligible_own_funds"), 1.25 * unrestricted + 0.5 * row.number("scr"), 1e-9);
    assert_close("MCR", row.number("mcr"), 4e6, 0.0);
    assert_close("cover", row.number("mcr_ratio"), (unrestricted + 300.0) / 4e6, 1e-15);
}

#[test]
fn the_ppb_counts_as_own_funds_but_for_the_vintage_that_must_go() {
    let sheet = "balance_sheet.ppb=[60, 0, 0, 0, 0, 0, 40, 25]";
    let without = solvency(&[sheet]);
    assert_eq!(without.number("surplus_funds"), 0.0);
    for (choice, surplus) in [("true", 100.0 * libm::pow(1.02, -10.0)), ("0.7", 70.0)] {
        let row = solvency(&[sheet, &format!("stages.solvency.surplus_funds={choice}")]);
        assert_close("surplus", row.number("surplus_funds"), surplus, 1e-9);
        assert_close(
            "tier 1",
            row.number("unrestricted_tier_1"),
            without.number("unrestricted_tier_1") + surplus,
            1e-9,
        );
        assert_close("MCR", row.number("linear_mcr"), without.number("linear_mcr") + 0.052 * surplus, 1e-9);
    }
}

#[test]
fn the_linear_mcr_follows_from_a_valuation_by_policy() {
    let project = Fund::new(Scenarios::Imported).project;
    let row = project.run("out", &["stages.solvency={}"]).table("solvency").only().clone();
    let mut by_hand = base(Scenarios::Imported);
    by_hand.set("stages.valuation.by_policy=true").worth();
    let policies = by_hand.project.output("by_hand").table("valuation_by_policy");
    let at_risk = |policy: &Row| {
        let reserve = policy.number("opening_euro_reserve") + policy.number("opening_unit_reserve");
        let paid = if policy.text("contract_kind") == "annuity" { 0.0 } else { reserve };
        (paid - policy.number("best_estimate")).max(0.0)
    };
    let (at_risk, units) = (policies.iter().map(at_risk).sum::<f64>(), policies.sum("unit_best_estimate"));
    assert!(at_risk > 1000.0);
    let linear = 0.037 * (policies.sum("guaranteed") - units) - 0.052 * policies.sum("discretionary");
    assert_close("capital at risk", row.number("capital_at_risk"), at_risk, 1e-6);
    assert_close("linear MCR", row.number("linear_mcr"), linear + 0.007 * units + 0.0007 * at_risk, 1e-6);
}
