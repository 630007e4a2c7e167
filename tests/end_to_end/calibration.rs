//! Scenario sets that come from market data: swaptions, index histories and the bootstrap.

use std::fs;

use crate::support::{Output, Project, Table, assert_close, public_data};

fn parameter(output: &Output, model: &str, name: &str) -> f64 {
    output.table("scenario_parameters").with("model", model).with("parameter", name).only().number("parameter_value")
}

/// The root mean square error, in basis points of normal volatility.
fn fit_error(output: &Output) -> f64 {
    let quotes = output.table("calibration");
    let errors = quotes.iter().map(|row| row.number("model_volatility") - row.number("market_volatility"));
    1e4 * (errors.map(|error| error * error).sum::<f64>() / quotes.len() as f64).sqrt()
}

fn mean_and_variance(values: &[f64]) -> (f64, f64) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (mean, values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>() / (values.len() - 1) as f64)
}

fn log_returns(levels: &[f64]) -> Vec<f64> {
    levels.windows(2).map(|pair| libm::log(pair[1] / pair[0])).collect()
}

/// A pipeline of 40 scenarios, with these other keys under `scenarios`.
fn with_scenarios(keys: &str) -> Project {
    let project = Project::empty();
    let start = "valuation_date: 2025-12-31\nhorizon: 10\ninputs: {curve: curve.csv}";
    project.write("pipeline.yaml", format!("{start}\nscenarios: {{count: 40, on_test_failure: stop, {keys}}}\n"));
    project
}

#[test]
fn the_shipped_surface_is_fitted_to_within_its_noise() {
    let project = Project::shipped("calibration");
    let output = project.run("out", &["scenarios.count=40", "scenarios.on_test_failure=stop"]);
    assert_eq!(output.table("calibration").len(), 48);
    // The quotes are a model's, plus a noise that is uniform within 1.5 bp.
    assert!(fit_error(&output) < 1.0);
    assert_close("b", parameter(&output, "g2", "b"), 0.035, 0.003);
    assert_close("rho", parameter(&output, "g2", "rho"), -0.65, 0.1);
}

#[test]
fn lognormal_quotes_on_negative_forwards_are_skipped() {
    let project = with_scenarios("rates: {hull_white: {}}, swaptions: quotes.csv");
    project.write("curve.csv", "maturity,rate\n3,-0.005\n10,0.01\n30,0.02\n");
    project.write("quotes.csv", "expiry,tenor,lognormal_volatility\n1Y,1Y,0.9\n5Y,5Y,0.4\n10Y,10Y,0.24\n");
    project.try_run("out", &[]).succeeds().logs(&["lognormal", "skipped"]);
    // Two parameters fit the two quotes that are left.
    let quotes = project.output("out").table("calibration");
    assert_eq!(quotes.numbers("market_volatility"), [0.4, 0.24]);
    quotes
        .iter()
        .for_each(|row| assert_close("fit", row.number("model_volatility"), row.number("market_volatility"), 1e-7));

    project.edit("pipeline.yaml", "hull_white", "g2").check(&[]).fails(2, &["2 usable quotes", "5 parameters"]);
    project.edit("pipeline.yaml", ", swaptions: quotes.csv", "").check(&[]).fails(2, &["give a, sigma", "swaptions"]);
}

/// QuantLib 1.44's best errors come from `tests/quantlib/make_values.py --fit`, which builds the same curve.
#[test]
#[ignore = "needs ALMANACH_PUBLIC_DATA"]
fn a_real_surface_is_fitted_no_worse_than_by_quantlib() {
    let surface = public_data("market/swaption_eur_atm_normal_20191031.csv");
    let first = Table::from_csv(&surface).with("expiry", "1M");
    let tenor = |place: usize| first[place].text("tenor").trim_end_matches('Y').parse::<f64>().unwrap();
    let (mut curve, mut annuity) = ("maturity,price\n".to_owned(), 0.0);
    for year in (1..=30).map(f64::from) {
        let next = (1..first.len()).find(|place| tenor(*place) >= year).unwrap();
        let [from, to] = [next - 1, next].map(|place| first[place].number("forward"));
        let par_rate = from + (to - from) * (year - tenor(next - 1)) / (tenor(next) - tenor(next - 1));
        let price = (1.0 - par_rate * annuity) / (1.0 + par_rate);
        annuity += price;
        curve += &format!("{year},{price}\n");
    }
    for (model, quantlib) in [("hull_white", 10.78585), ("g2", 2.79359)] {
        let project = with_scenarios(&format!("rates: {{{model}: {{}}}}, swaptions: quotes.csv"));
        project.write("curve.csv", &curve).write("quotes.csv", fs::read(&surface).unwrap());
        let output = project.run("out", &[]);
        assert_eq!(output.table("calibration").len(), 238);
        assert!(fit_error(&output) <= quantlib, "{model}: {} bp", fit_error(&output));
    }
}

#[test]
fn an_index_is_estimated_from_its_returns_over_the_short_rate() {
    let project = Project::shipped("calibration");
    project.edit("pipelines/calibration.yaml", "equity_history.csv, risk_premium: 0", "equity_history.csv");
    let output = project.run("out", &["scenarios.count=40"]);
    let returns = log_returns(&project.csv("data/market/equity_history.csv").numbers("level"));
    let rates = project.csv("data/market/rate_history.csv").numbers("1Y");
    let excesses: Vec<f64> = returns.iter().zip(rates).map(|(x, rate)| x - libm::log1p(rate) / 12.0).collect();
    let (mean, variance) = mean_and_variance(&excesses);
    assert_close("volatility", parameter(&output, "equity", "volatility"), (12.0 * variance).sqrt(), 1e-12);
    assert_close("premium", parameter(&output, "equity", "risk_premium"), 12.0 * mean + 6.0 * variance, 1e-12);
    assert_eq!(parameter(&output, "property", "risk_premium"), 0.0);
}

#[test]
fn a_month_missing_from_a_history_is_named() {
    let (project, name) = (Project::shipped("bootstrap"), "data/market/equity_history.csv");
    let history = project.csv(name).iter().filter(|row| row.text("date") != "2020-03-31").cloned().collect::<Table>();
    project.write(name, history.to_csv()).check(&[]).fails(2, &["equity_history.csv", "2020-04-30", "gap"]);
}

/// After 12 independent draws, a logarithm has moved by 12 times the mean and the variance of one.
#[track_caller]
fn assert_twelve_draws(what: &str, simulated: &[f64], monthly_mean: f64, monthly_variance: f64) {
    let ((mean, variance), count) = (mean_and_variance(simulated), simulated.len() as f64);
    assert_close(format_args!("mean of {what}"), mean, 12.0 * monthly_mean, 4.0 * (variance / count).sqrt());
    assert_close(
        format_args!("variance of {what}"),
        variance / (12.0 * monthly_variance),
        1.0,
        5.0 * (2.0 / count).sqrt(),
    );
}

fn first_year(output: &Output) -> Table {
    Table(output.table("scenarios").with("year", 1)[1..].to_vec())
}

#[test]
fn the_bootstrap_starts_from_the_last_month_and_keeps_the_moments_of_the_past() {
    let project = Project::shipped("bootstrap");
    let output = project.run("out", &["horizon=1", "scenarios.count=4000", "scenarios.maturities=10"]);
    assert_eq!([parameter(&output, "bootstrap", "shift"), parameter(&output, "bootstrap", "months")], [0.0, 240.0]);
    assert!(output.table("scenario_tests").iter().all(|row| row.text("passed").is_empty()));

    let rates = project.csv("data/market/rate_history.csv").numbers("10Y");
    assert_close("opening rate", output.table("curve").with("maturity", 10).only().number("rate"), rates[240], 1e-14);
    let year = first_year(&output);
    let change = |price: f64| libm::log((libm::pow(price, -0.1) - 1.0) / rates[240]);
    let changes: Vec<f64> = year.numbers("zc_10").into_iter().map(change).collect();
    assert_twelve_draws("the rate", &changes, 0.0, mean_and_variance(&log_returns(&rates)).1);

    let (mean, variance) =
        mean_and_variance(&log_returns(&project.csv("data/market/equity_history.csv").numbers("level")));
    let returns: Vec<f64> = year.numbers("index_equity").into_iter().map(libm::log).collect();
    assert_twelve_draws("equity", &returns, mean, variance);
}

#[test]
#[ignore = "needs ALMANACH_PUBLIC_DATA"]
fn real_histories_with_negative_rates_are_bootstrapped() {
    let folder = public_data("market");
    let (rates, index) = (folder.join("ecb_aaa_spot_month_end.csv"), folder.join("eurostoxx50_month_end.csv"));
    let project = Project::empty();
    project.write("rates.csv", fs::read(rates).unwrap()).write("index.csv", fs::read(index).unwrap()).write(
        "pipeline.yaml",
        "valuation_date: 2025-09-30
horizon: 1
scenarios:
  count: 4000
  maturities: 10
  rates: {bootstrap: {}}
  rate_history: rates.csv
  rate_history_compounding: continuous
  indices: {equity: {history: index.csv}}
",
    );
    let output = project.run("out", &[]);
    // The lowest rate is above -1%, and both files run from March 2007 to September 2025.
    assert_eq!([parameter(&output, "bootstrap", "shift"), parameter(&output, "bootstrap", "months")], [0.01, 222.0]);
    // NumPy's eigenvalues of the same changes.
    assert_close(
        "explained variance",
        parameter(&output, "bootstrap", "explained_variance"),
        0.978_750_483_577_266_9,
        1e-9,
    );
    assert_close(
        "opening price",
        output.table("curve").with("maturity", 10).only().number("price"),
        libm::exp(-0.2778674),
        1e-14,
    );
    let year = first_year(&output);
    assert!(year.numbers("zc_1").iter().all(|price| *price < libm::exp(0.01)));
    let (mean, variance) = mean_and_variance(&log_returns(&project.csv("index.csv").numbers("close")[..=222]));
    let returns: Vec<f64> = year.numbers("index_equity").into_iter().map(libm::log).collect();
    assert_twelve_draws("equity", &returns, mean, variance);
}
