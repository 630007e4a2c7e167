//! The shipped fund and its pipelines.

use crate::support::{Project, assert_close};

#[test]
fn the_mean_market_gain_is_within_three_standard_errors_of_zero() {
    let project = Project::shipped("valuation");
    let output = project.run("out", &["stages.valuation.cash_flows=false"]);
    assert!(!project.path("out/cash_flows").exists());

    // Worked out again from the scenarios, with an antithetic pair as one draw.
    let gains = output.table("valuation_by_scenario").numbers("market_gain");
    let draws: Vec<f64> = gains[1..].chunks(2).map(|pair| 0.5 * (pair[0] + pair[1])).collect();
    assert_eq!(draws.len(), 500);
    let mean = draws.iter().sum::<f64>() / 500.0;
    let error = (draws.iter().map(|draw| (draw - mean) * (draw - mean)).sum::<f64>() / (499.0 * 500.0)).sqrt();
    assert_close("mean market gain", mean, 0.0, 3.0 * error);

    let figure = |column| output.figure("valuation", column);
    assert_close("reported mean", figure("market_gain"), mean, 1e-9 * error);
    assert_close("reported standard error", figure("market_gain_standard_error"), error, 1e-9 * error);
    assert!(figure("max_leak") < 1e-10 * figure("market_value"));
    assert!(figure("adjusted_standard_error") < figure("standard_error"));
    assert!(figure("options_time_value") > 0.0);
}

#[test]
fn liabilities_are_valued_without_assets() {
    let project = Project::shipped("liabilities");
    let output = project.run("out", &[]);
    let scenarios = output.table("valuation_by_scenario");
    assert_eq!(scenarios.only().number("weight"), 1.0);
    assert_eq!(output.figure("valuation", "best_estimate"), scenarios.only().number("best_estimate"));
    assert_eq!(output.table("accounts").len(), 3 * 50);
}
