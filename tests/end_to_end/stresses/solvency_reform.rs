//! The rules of 2027, against EIOPA's worked example.

use super::by_hand::{Fund, Scenarios};
use crate::support::{Project, Table, assert_close, assert_tables_close, checkout};

const REFORM: &str = "stages.solvency.rules=2027";
const LIQUID: &str = "inputs.curve={file: liquid.csv, columns: {rate: zero_rate_before_10bp_cra}, ignore: true, \
                      extrapolation: {ultimate_forward_rate: 0.033, credit_risk_adjustment: 0.001}}";
const ADJUSTED: &str = "inputs.curve.extrapolation.volatility_adjustment=0.0034";

fn example(name: &str) -> Table {
    Table::from_csv(&checkout(&format!("tests/cases/curve_2027/{name}.csv")))
}

fn fund() -> Project {
    let project = Fund::new(Scenarios::Generated).project;
    project.write("liquid.csv", example("input").to_csv()).write("whole.csv", example("computed").to_csv());
    project
}

#[track_caller]
fn assert_curves(curves: &Table, names: [&str; 3], tolerance: f64) {
    assert_eq!(curves.len(), 150);
    for (row, expected) in curves.iter().zip(&example("computed")) {
        for (column, name) in ["rate", "rate_up", "rate_down"].into_iter().zip(names) {
            assert_close(format_args!("{}, {name}", row.key()), row.number(column), expected.number(name), tolerance);
        }
    }
}

#[test]
fn liquid_rates_give_the_curves_of_the_example_to_their_rounding() {
    let project = fund();
    let (basic, adjusted) =
        (project.run("basic", &[REFORM, LIQUID]), project.run("adjusted", &[REFORM, LIQUID, ADJUSTED]));
    let curves = basic.table("solvency_curves");
    assert_curves(&curves, ["basic", "up", "down"], 0.5e-8 + 1e-14);
    assert_curves(&adjusted.table("solvency_curves"), ["with_va", "up_with_va", "down_with_va"], 0.5e-8 + 1e-14);
    for published in example("workbook_values").iter().filter(|row| row.text("item") != "llfr") {
        let column = if published.text("curve") == "up" { "rate_up" } else { "rate" };
        let rate = curves.with("maturity", published.text("item")).sum(column);
        assert_close(published.key(), rate, published.number("value"), 0.5e-5);
    }
    let discounts = |output: &crate::support::Output| output.table("solvency_run_off").numbers("capital_discount");
    assert_eq!(discounts(&adjusted), discounts(&basic));
}

#[test]
fn a_finished_curve_is_shocked_exactly_up_to_twenty_years_and_warned_of() {
    let project = fund();
    let curve = "inputs.curve={file: whole.csv, columns: {rate: basic}, ignore: true}";
    project
        .try_run("out", &[REFORM, curve])
        .succeeds()
        .logs(&["start from liquid rates", "inputs.curve.extrapolation"]);
    let curves = project.output("out").table("solvency_curves");
    assert_curves(&curves, ["basic", "up", "down"], 1e-4);
    assert_close("at 17 years", curves[16].number("rate_up"), example("computed")[16].number("up"), 2e-8);
}

#[test]
fn shocked_curves_may_be_given() {
    let project = fund();
    let side = |name: &str| format!("{name}: {{file: whole.csv, columns: {{rate: {name}}}, ignore: true}}");
    let given = format!("stages.solvency.curves={{{}, {}}}", side("up"), side("down"));
    let curve = "inputs.curve={file: whole.csv, columns: {rate: basic}, ignore: true}";
    assert!(!project.try_run("out", &[REFORM, curve, &given]).succeeds().stderr.contains("liquid rates"));
    assert_curves(&project.output("out").table("solvency_curves"), ["basic", "up", "down"], 1e-14);
    project.almanach(&["rerun", "out", "--out", "again"]).succeeds();
}

#[test]
fn par_swaps_are_priced_at_par_by_their_curve() {
    let project = fund();
    let swaps = [(1, 0.02), (2, 0.022), (5, 0.025), (10, 0.028), (20, 0.03)];
    let rows: String = swaps.iter().map(|(years, rate)| format!("{years},{}\n", rate + 0.001)).collect();
    let method =
        "{instruments: par_swaps, ultimate_forward_rate: 0.033, credit_risk_adjustment: 0.001, weights: {20: 1}}";
    let curve = format!("inputs.curve={{file: swaps.csv, extrapolation: {method}}}");
    let output = project.write("swaps.csv", format!("maturity,rate\n{rows}")).run("out", &[&curve]);
    let prices = output.table("curve").numbers("price");
    for (years, rate) in swaps {
        assert_close(years, rate * prices[..years].iter().sum::<f64>() + prices[years - 1], 1.0, 1e-13);
    }
    assert_close("a constant forward rate", prices[11] / prices[10], prices[18] / prices[17], 1e-13);
}

#[test]
fn the_date_chooses_the_rules_unless_the_pipeline_does() {
    let project = fund();
    let run = |out: &str, settings: &[&str]| project.run(out, &[&[LIQUID], settings].concat()).table("solvency");
    let (early, late) = ("valuation_date=2026-12-31", "valuation_date=2027-01-30");
    let (old, new) = (run("old", &[early, "stages.solvency={}"]), run("new", &[late, "stages.solvency={}"]));
    assert_eq!((old.sum("rules"), new.sum("rules")), (2015.0, 2027.0));
    assert!(new.sum("risk_margin") < 0.8 * old.sum("risk_margin"));
    assert_tables_close("ahead of time", &run("ahead", &[early, REFORM]), &new, |_| 0.0);
    assert_tables_close("held back", &run("behind", &[late, "stages.solvency.rules=2015"]), &old, |_| 0.0);

    let first_file = checkout("tests/released/0.1.0/init/config/standard_formula_2015.yaml");
    let own = run("own", &[late, &format!("stages.solvency.parameters={}", first_file.display())]);
    for column in ["scr", "risk_margin", "linear_mcr", "eligible_own_funds"] {
        assert_eq!(own.sum(column), old.sum(column), "{column}");
    }
    project.check(&[LIQUID, REFORM, "stages.solvency.symmetric_adjustment=-0.13"]).succeeds();
    project.check(&[LIQUID, REFORM, "stages.solvency.symmetric_adjustment=0.14"]).fails(2, &["±0.13"]);
}

#[test]
fn faulty_extrapolations_are_refused() {
    let project = fund();
    for (setting, words) in [
        ("inputs.curve.extrapolation.weights={20: 0.5, 30: 0.4}", &["extrapolation.weights", "add up to 0.9"][..]),
        ("inputs.curve.extrapolation.weights={15: 0.5, 30: 0.5}", &["weights", "before the first smoothing point"]),
        ("inputs.curve.extrapolation.weights={20: 0.5, 60: 0.5}", &["60 years has a weight", "stop at 50"]),
        ("inputs.curve.extrapolation.first_smoothing_point=60", &["stop at 50 years, before the first smoothing"]),
        ("inputs.curve.extrapolation.ultimate_forward_rate=3.3", &["ultimate_forward_rate", "0.033"]),
        ("inputs.curve.smith_wilson.ultimate_forward_rate=0.033", &["extrapolation", "only one"]),
        ("stages.solvency.volatility_adjustment=0.002", &["volatility_adjustment", "inputs.curve.extrapolation"]),
    ] {
        project.check(&[LIQUID, REFORM, setting]).fails(2, words);
    }
}

#[test]
fn the_shipped_pipelines_compute_every_risk_with_no_warning() {
    for name in ["solvency", "solvency_2027"] {
        let project = Project::shipped(name);
        let mut command = project.run_command("out", &["scenarios.count=32"]);
        crate::support::Finished::of(command.arg("--strict")).succeeds();
        let risks = project.output("out").table("solvency_risks");
        for risk in ["default", "concentration", "currency"] {
            assert!(risks.with("risk", risk).sum("gross") > 0.0, "{name}: {risk}");
        }
    }
}
