//! Generated and imported scenario sets, and the tests that come with them.

use crate::support::{Output, Project, Row, Table, assert_close, assert_same_folders, assert_tables_close};

const HULL_WHITE: &str = "{hull_white: {mean_reversion: 0.05, volatility: 0.01}}";
const G2: &str = "{g2: {a: 0.5, sigma: 0.01, b: 0.05, eta: 0.008, rho: -0.7}}";

/// 400 scenarios of 20 years.
fn generating(rates: &str) -> Project {
    let project = Project::empty();
    project.write("curve.csv", "maturity,rate\n1,0.02\n10,0.028\n40,0.032\n").write(
        "pipeline.yaml",
        format!(
            "valuation_date: 2025-12-31
horizon: 20
inputs: {{curve: curve.csv}}
scenarios:
  count: 400
  maturities: 10
  rates: {rates}
  indices: {{equity: {{volatility: 0.17}}, property: {{volatility: 0.08}}}}
  correlations: [[rates, equity, 0.3], [equity, property, 0.5]]
"
        ),
    );
    project
}

fn importing(scenarios: &Table) -> Project {
    let project = Project::empty();
    let pipeline = "valuation_date: 2025-12-31\nhorizon: 20\nscenarios: {file: set.csv, maturities: 10}\n";
    project.write("set.csv", scenarios.to_csv()).write("pipeline.yaml", pipeline);
    project
}

fn own_set() -> Table {
    generating(G2).run("out", &[]).table("scenarios")
}

/// Every test of these kinds has a verdict, and none of any kind has failed.
#[track_caller]
fn assert_passes(what: &str, output: &Output, kinds: &[&str]) {
    let tests = output.table("scenario_tests");
    let failed: Vec<&Row> = tests.iter().filter(|row| row.text("passed") == "false").collect();
    assert!(failed.is_empty(), "{what}: {failed:?}");
    for kind in kinds {
        assert!(tests.with("test", kind).iter().all(|row| row.text("passed") == "true"), "{what}: {kind}");
    }
}

const MARTINGALES: [&str; 4] = ["deflator", "index", "zero_coupon", "yearly_return"];
const ALL: [&str; 6] = ["deflator", "index", "zero_coupon", "yearly_return", "swaption", "correlation"];

#[test]
fn sound_sets_pass_over_many_seeds() {
    for rates in [HULL_WHITE, G2] {
        let project = generating(rates);
        for seed in 0..24 {
            let settings = [
                format!("scenarios.seed={seed}"),
                format!("scenarios.count={}", [40, 150, 1000][seed % 3]),
                format!("scenarios.antithetic={}", seed % 2 == 0),
            ];
            let output = project.run(&format!("out{seed}"), &settings.each_ref().map(String::as_str));
            assert_passes(&format!("{rates} {settings:?}"), &output, &ALL);
        }
    }
}

#[test]
fn the_tests_report_the_means_of_the_written_scenarios() {
    let project = generating(G2);
    let output = project.run("out", &[]);
    let (year, tests) = (output.table("scenarios").with("year", 10), output.table("scenario_tests").with("year", 10));
    for (name, expected) in
        [("zc_10", output.table("curve").with("maturity", 20).only().number("price")), ("equity", 1.0)]
    {
        let column = name.replace("equity", "index_equity");
        let mean = year.iter().map(|row| row.number("weight") * row.number("deflator") * row.number(&column)).sum();
        let test = tests.with("name", name);
        assert_close(name, test.only().number("observed"), mean, 1e-12);
        assert_close(name, test.only().number("expected"), expected, 1e-12);
    }
}

#[test]
fn too_few_scenarios_get_no_verdict() {
    let project = generating(G2);
    for count in [1, 3, 38] {
        let output = project.run(&format!("out{count}"), &[&format!("scenarios.count={count}")]);
        assert!(output.table("scenario_tests").iter().all(|row| row.text("passed").is_empty()));
    }
}

#[test]
fn our_own_set_comes_back_unchanged_and_passes() {
    let project = generating(G2);
    let generated = project.run("first", &[]).table("scenarios");
    let from_csv = importing(&generated);
    project.write("pipeline.yaml", from_csv.read("pipeline.yaml").replace("set.csv", "first/scenarios"));
    for (project, settings) in [(&from_csv, &[][..]), (&project, &["scenarios.antithetic=true"])] {
        let output = project.run("out", settings);
        assert_passes("imported", &output, &MARTINGALES);
        assert_tables_close("imported", &output.table("scenarios"), &generated, |_| 1e-11);
    }
}

#[test]
fn a_planted_drift_of_one_percent_fails() {
    let sound = own_set();
    for (column, drift, name) in
        [("index_equity", 0.01, "equity"), ("index_property", -0.01, "property"), ("deflator", 0.01, "deflator")]
    {
        let mut set = sound.clone();
        for row in set.0.iter_mut().filter(|row| row.number("scenario") > 0.0) {
            row.set(column, row.number(column) * libm::exp(drift * row.number("year")));
        }
        let project = importing(&set);
        project.try_run("out", &["scenarios.antithetic=true"]).succeeds().logs(&["scenario tests failed"]);
        project.output("out").table("scenario_tests").with("passed", false).with("name", name);
        let stop = ["scenarios.antithetic=true", "scenarios.on_test_failure=stop"];
        project.try_run("stopped", &stop).fails(3, &["scenario tests failed"]);
        assert!(!project.path("stopped").exists());
    }
}

#[test]
fn a_gap_in_an_imported_set_is_named() {
    let set = generating(G2).run("out", &["scenarios.count=4"]).table("scenarios");
    let without =
        |is_lost: &dyn Fn(&Row) -> bool| importing(&set.iter().filter(|row| !is_lost(row)).cloned().collect());
    without(&|row| row.number("scenario") == 3.0 && row.number("year") == 7.0)
        .check(&[])
        .fails(2, &["set.csv", "scenario 3 lacks year 7"]);
    without(&|row| row.number("scenario") == 2.0).check(&[]).fails(2, &["set.csv", "scenario 2 is missing"]);
    without(&|row| row.number("year") > 15.0).check(&[]).fails(2, &["horizon", "end in year 15"]);
}

#[test]
fn zero_volatility_reproduces_scenario_zero() {
    for rates in
        ["{hull_white: {mean_reversion: 0, volatility: 0}}", "{g2: {a: 0.5, sigma: 0, b: 0.05, eta: 0, rho: -0.7}}"]
    {
        let project = generating(rates);
        let still =
            ["scenarios.indices.equity.volatility=0", "scenarios.indices.property.volatility=0", "scenarios.count=40"];
        let output = project.run("out", &still);
        let scenarios = output.table("scenarios");
        for (row, central) in scenarios.iter().zip(scenarios.with("scenario", 0).iter().cycle()) {
            for column in ["year", "deflator", "zc_1", "zc_10", "index_equity", "index_property"] {
                assert_close(format_args!("{} {column}", row.key()), row.number(column), central.number(column), 1e-14);
            }
        }
        assert_passes(rates, &output, &ALL[..5]);
    }
}

#[test]
fn negative_rates_work() {
    for rates in [HULL_WHITE, G2] {
        let project = generating(rates);
        project.write("curve.csv", "maturity,rate\n1,-0.007\n10,-0.004\n40,-0.001\n");
        let output = project.run("out", &[]);
        assert_passes(rates, &output, &ALL);
        let deflator = output.table("scenarios").with("year", 10).weighted_sum("deflator");
        assert_close(rates, deflator, libm::pow(0.996, -10.0), 0.005);
    }
}

#[test]
fn a_mean_reversion_near_zero_is_as_good_as_zero() {
    let [near, zero] = ["1e-12", "0"].map(|speed| {
        let project = generating(&HULL_WHITE.replace("0.05", speed));
        let output = project.run("out", &["scenarios.count=40"]);
        assert_passes(speed, &output, &ALL);
        output.table("scenarios")
    });
    assert_tables_close("scenarios", &near, &zero, |_| 1e-8);
}

#[test]
fn impossible_correlations_name_their_drivers() {
    let project = generating(HULL_WHITE);
    for pairs in ["[[equity, property, 1]]", "[[rates, equity, 0.9], [rates, property, 0.9], [equity, property, -0.5]]"]
    {
        let setting = format!("scenarios.correlations={pairs}");
        project.check(&[&setting]).fails(2, &["scenarios.correlations", "equity, property", "positive definite"]);
    }
    project.check(&["scenarios.correlations=[[rates, equty, 0.1]]"]).fails(2, &["equty", "equity"]);
    generating(&G2.replace("-0.7", "-1")).check(&[]).fails(2, &["g2.rho", "-1"]);
}

#[test]
fn threads_change_no_byte() {
    for name in ["scenarios", "calibration", "bootstrap"] {
        let project = Project::shipped(name);
        for threads in ["1", "3"] {
            let mut command = project.run_command(threads, &["scenarios.count=300"]);
            crate::support::Finished::of(command.args(["--threads", threads])).succeeds();
        }
        assert_same_folders(&project.path("1"), &project.path("3"));
    }
}

/// The parameters are those of a real-world set published at the end of 2017.
#[test]
fn real_world_indices_earn_their_premium_and_rates_keep_their_law() {
    let project = generating("{g2: {a: 0.225, b: 0.364, sigma: 0.003, eta: 0.0000127, rho: -0.398}}");
    project.edit("pipeline.yaml", "0.17", "0.187").edit("pipeline.yaml", "0.08", "0.1");
    let neutral = project.run("neutral", &[]).table("scenarios");
    let premiums = ["scenarios.indices.equity.risk_premium=0.0317", "scenarios.indices.property.risk_premium=0.0385"];
    let output = project.run("real", &premiums);
    assert_passes("real world", &output, &ALL);
    for (real, neutral) in
        output.table("scenarios").iter().zip(&neutral).filter(|(row, _)| row.number("scenario") > 0.0)
    {
        for (column, premium) in
            [("deflator", 0.0), ("zc_10", 0.0), ("index_equity", 0.0317), ("index_property", 0.0385)]
        {
            let gain = libm::log(real.number(column) / neutral.number(column));
            assert_close(column, gain, premium * real.number("year"), 1e-12);
        }
    }
}
