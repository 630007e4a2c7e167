//! The funds of `tests/faults/solvency`, whose solvency is easily overstated.

use super::solvency::STAGE;
use crate::support::{Output, Project, RandomFund, assert_close, assert_tables_close, checkout, copy_folder, rounding};

fn fault(name: &str) -> Project {
    let project = Project::empty();
    copy_folder(&checkout("tests/faults/solvency").join(name), project.root());
    project
}

fn net(output: &Output, risk: &str) -> f64 {
    output.table("solvency_risks").with("risk", risk).only().number("net")
}

#[test]
fn a_policy_that_gains_from_a_mass_lapse_does_not_hide_one_that_loses() {
    for name in ["netting_one_cohort", "netting_two_cohorts"] {
        assert_close(name, net(&fault(name).run("out", &[]), "lapse_mass"), 71_860.68, 0.005);
    }
}

#[test]
fn a_stress_is_judged_on_the_scenarios_and_not_on_scenario_0() {
    let (project, by_hand) = (fault("selection1"), fault("selection_half_lapses1"));
    let (output, halved) = (project.run("out", &[]), by_hand.run("out", &[]));
    let rise = halved.figure("solvency", "best_estimate") - output.figure("solvency", "best_estimate");
    assert_close("by hand", net(&output, "lapse_down"), rise, 1e-6);
    assert_close("lapse_down", rise, 8_921.48, 0.005);
}

#[test]
fn units_on_an_unknown_index_are_equity_of_type_2() {
    let project = fault("unit_no_look_through");
    assert_close("unknown", net(&project.run("out", &[]), "equity"), 46_852.78, 0.005);
    assert_close("a holding of one euro", net(&fault("unit_type_2").run("out", &[]), "equity"), 46_852.78, 0.5);
    let class = |class: &str| project.run(class, &[&format!("stages.solvency.index_classes.opaque={class}")]);
    assert_close("type 1", net(&class("type_1"), "equity"), 37_290.99, 0.005);
    let as_property = class("property");
    assert_close("property", net(&as_property, "property"), 46_852.78 * 25.0 / 49.0, 0.005);
    assert_eq!(net(&as_property, "equity"), 0.0);
}

#[test]
fn the_indices_equity_and_property_are_what_they_say_in_every_stage() {
    for (index, risk, fall) in [("equity", "equity_type_1", 39.0), ("property", "property", 25.0)] {
        let project = fault("unit_no_look_through");
        let sensitivity = format!("stages.sensitivities={{fall: {{market_fall.{index}: 0.1}}}}");
        let output = project.edit("policies.csv", "opaque", index).run("out", &[&sensitivity]);
        assert_close(index, net(&output, risk), 46_852.78 * fall / 49.0, 0.005);
        assert_close(index, output.table("sensitivities").sum("market_value_change"), -100_000.0, 1e-6);
    }
}

#[test]
fn top_ups_are_outside_the_contract_boundary_like_yearly_premiums() {
    for name in ["top_up", "premium"] {
        assert_close(name, fault(name).run("out", &[]).figure("solvency", "best_estimate"), 904_382.08, 0.005);
    }
    let project = fault("top_up");
    let inside = project.run("out", &["stages.solvency.future_premiums=true"]);
    assert_close("inside", inside.figure("solvency", "best_estimate"), 808_764.15, 0.005);
}

#[test]
fn the_risk_margin_caps_operational_risk_on_the_life_risk_alone() {
    let project = fault("margin_cash");
    let output = project.run("out", &[]);
    let first_year = output.table("solvency_run_off")[0].number("unhedgeable_scr");
    assert_close("SCR(0)", first_year, 1.3 * net(&output, "life"), 1e-9);
    assert_close("risk margin", output.figure("solvency", "risk_margin"), 300.0, 5.0);
}

#[test]
fn deferred_tax_is_computed_and_a_missing_default_risk_is_warned_of() {
    let project = fault("tax");
    project.try_run("out", &[]).succeeds().logs(&["default risk counts as 0", "stages.solvency.counterparties"]);
    let figure = |column| project.output("out").figure("solvency", column);
    // Its book own funds are 0.
    let excess = figure("net_asset_value") - figure("risk_margin");
    assert_close("liability", figure("deferred_tax"), 0.2583 * excess, 1e-6);
    assert_close("own funds", figure("eligible_own_funds"), (1.0 - 0.2583) * excess, 1e-6);
    let loss = figure("basic_scr") + figure("operational_risk");
    assert_close("absorption", figure("tax_absorption"), -0.2583 * loss.min(excess), 1e-6);
    assert!(!project.check(&["stages.solvency.default_risk=0"]).succeeds().stderr.contains("counts as 0"));
}

#[test]
fn regrouping_policies_into_other_cohorts_changes_no_requirement() {
    for seed in 1..=8 {
        let project = RandomFund { seed, pensions: seed % 2 == 0, is_real: seed % 4 == 0 }.project();
        let factors = ["mortality", "annuity_mortality", "lapse"].map(|name| format!("assumptions.{name}_factor=1.1"));
        let mut settings = vec!["stages={}", STAGE, "balance_sheet.cohort_shares={}"];
        settings.extend(factors.iter().map(String::as_str));
        let before = project.run("before", &settings);
        let mut policies = project.csv("policies.csv");
        for (number, policy) in policies.0.iter_mut().enumerate() {
            policy.set("cohort", format!("other_{}", number % (1 + seed as usize % 3)));
        }
        let after = project.write("policies.csv", policies.to_csv()).run("after", &settings);
        let tolerance = rounding(before.figure("solvency", "market_value"));
        for table in ["solvency", "solvency_risks"] {
            assert_tables_close(format!("seed {seed}, {table}"), &after.table(table), &before.table(table), tolerance);
        }
    }
}

#[test]
fn the_noise_of_an_index_does_not_choose_the_policies() {
    let project = fault("unit_no_look_through");
    project.edit("policies.csv", ",10,0.01,", ",30,0.003,");
    let settings = ["horizon=30", "scenarios.indices.opaque.volatility=0.2", "stages.valuation={cash_flows: false}"];
    let mut costly_by_chance = 0;
    for seed in 1..=12 {
        let seed = format!("scenarios.seed={seed}");
        let output = project.run(&seed, &[&settings[..], &[&seed]].concat());
        costly_by_chance += usize::from(output.figure("valuation", "best_estimate") > 1e6);
        let margin = 1e6 - output.figure("solvency", "best_estimate");
        assert_close(&seed, net(&output, "lapse_mass"), 0.4 * margin, 1e-6);
        assert_close(&seed, output.figure("solvency", "capital_at_risk"), margin, 0.15 * margin);
    }
    assert!(costly_by_chance > 0);
}

#[test]
fn an_infrastructure_holding_says_nothing_of_its_index() {
    let project = fault("unit_type_2");
    project.edit("policies.csv", "opaque", "equity").edit("holdings.csv", "opaque,1,1,2", "equity,1,1,infrastructure");
    assert_close("type 1", net(&project.run("out", &[]), "equity_type_1"), 37_290.99, 0.005);
}
