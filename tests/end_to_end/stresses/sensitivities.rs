//! The stage `sensitivities`.

use super::by_hand::{Fund, Scenarios};
use crate::support::{Output, Project, RandomFund, assert_close, assert_same_folders};

/// Runs sensitivities given as lines of YAML, beside a valuation.
fn run(project: &Project, lines: &[String]) -> Output {
    let stages = format!("stages:\n  valuation: {{}}\n  sensitivities:\n    {}\n", lines.join("\n    "));
    project.write("pipeline.yaml", project.read("pipeline.yaml") + &stages).run("out", &[])
}

#[test]
fn an_empty_sensitivity_equals_the_base_to_the_bit() {
    let stage = "stages.sensitivities={empty: {}, blank: null, zero: {curve_shift: 0, market_fall: {equity: 0}}, \
                 reread: {inputs.bonds: copy.csv}}";
    let random = (1..=4).map(|seed| RandomFund::with_pensions(seed).project());
    for project in random.chain([Project::case("pensions")]) {
        let output = project.write("copy.csv", project.read("bonds.csv")).run("out", &[stage]);
        let table = output.table("sensitivities");
        assert_eq!(table.len(), 5);
        for row in &table {
            assert_eq!(row.number("best_estimate"), output.figure("valuation", "adjusted_best_estimate"));
            assert_eq!(row.number("market_value"), output.figure("valuation", "market_value"));
            assert_eq!((row.number("net_asset_value_change"), row.number("standard_error")), (0.0, 0.0));
        }
    }
}

fn shift(fund: &mut Fund, shift: f64) {
    let rates: Vec<_> = fund.curve().into_iter().map(|(maturity, rate)| (maturity, rate + shift)).collect();
    fund.move_curve(&rates);
}

type ByHand = fn(&mut Fund);

const SENSITIVITIES: [(&str, ByHand); 12] = [
    ("{curve_shift: 0.0005}", |fund| shift(fund.fix_targets(), 0.0005)),
    ("{curve_shift: -0.01}", |fund| shift(fund.fix_targets(), -0.01)),
    ("{market_fall: {equity: 0.3}}", |fund| fund.fix_targets().fall(&["H1", "H2"], Some("equity"), 0.3)),
    ("{market_fall.property: -0.1}", |fund| fund.fix_targets().fall(&["H3"], Some("property"), -0.1)),
    ("{market_fall: {bonds: 0.05}}", |fund| fund.fix_targets().scale("bonds.csv", "market_value", |_| 0.95)),
    ("{assumptions.lapse_factor.lean: 1.5}", |fund| _ = fund.set("assumptions.lapse_factor={lean: 1.5}")),
    ("{assumptions: {expenses: {per_policy: 90}}}", |fund| _ = fund.set("assumptions.expenses.per_policy=90")),
    ("{management.crediting: fixed}", |fund| _ = fund.set("management.crediting=fixed")),
    ("{management.investment.bond_maturity: 45}", |fund| _ = fund.set("management.investment.bond_maturity=45")),
    ("{balance_sheet.cash: 50000, horizon: 20}", |fund| _ = fund.set("balance_sheet.cash=50000").set("horizon=20")),
    ("{management.investment.weights: {bonds: 0.5, equity: 0.4, property: 0.1, cash: 0}}", |fund| {
        fund.set("management.investment.weights={bonds: 0.5, equity: 0.4, property: 0.1, cash: 0}");
    }),
    ("{curve_shift: 0.01, market_fall: {equity: 0.2}, assumptions.dynamic_lapse: upper}", |fund| {
        shift(fund.fix_targets().set("assumptions.dynamic_lapse=upper"), 0.01);
        fund.fall(&["H1", "H2"], Some("equity"), 0.2);
    }),
];

#[test]
fn each_sensitivity_equals_a_run_with_its_inputs_changed_by_hand() {
    for scenarios in [Scenarios::Generated, Scenarios::Imported] {
        let project = Fund::new(scenarios).project;
        let lines: Vec<_> = SENSITIVITIES.iter().zip(1..).map(|((changes, _), n)| format!("s{n}: {changes}")).collect();
        let table = run(&project, &lines).table("sensitivities");
        assert_eq!(table.len(), 1 + SENSITIVITIES.len());
        for ((changes, by_hand), row) in SENSITIVITIES.iter().zip(&table[1..]) {
            let mut fund = Fund::new(scenarios);
            by_hand(&mut fund);
            fund.worth().assert_is(row);
            let change = row.number("market_value") - row.number("best_estimate") - table[0].number("net_asset_value");
            assert_close(changes, row.number("net_asset_value_change"), change, 1e-6);
            assert!(change.abs() > 1.0, "{changes} changes nothing");
        }
    }
}

#[test]
fn the_standard_error_is_that_of_the_differences_between_scenarios() {
    let project = Fund::new(Scenarios::Generated).project;
    project.edit("pipeline.yaml", "count: 12", "count: 12, antithetic: true, control_variate: false");
    let output = run(&project, &["wild: {scenarios.indices.equity.volatility: 0.3}".into()]);
    let separate = project.run("separate", &["scenarios.indices.equity.volatility=0.3"]);
    let [before, after] = [&output, &separate].map(|run| run.table("valuation_by_scenario").numbers("best_estimate"));
    let pair = |first: usize| 0.5 * (after[first] - before[first] + after[first + 1] - before[first + 1]);
    let draws = [1, 3, 5, 7, 9, 11].map(pair);
    let mean = draws.iter().sum::<f64>() / 6.0;
    let error = (draws.iter().map(|draw| (draw - mean) * (draw - mean)).sum::<f64>() / 30.0).sqrt();
    let row = &output.table("sensitivities")[1];
    assert_close("change", row.number("best_estimate_change"), mean, 1e-6);
    assert_close("standard error", row.number("standard_error"), error, 1e-6);
}

#[test]
fn a_sensitivity_that_names_another_file_is_archived_and_reruns() {
    let fund = Fund::new(Scenarios::Generated);
    let project = &fund.project;
    let lapses = "table,seniority,total_rate,partial_rate\ndefault,0,0.2,0.1\n";
    project.write("other/lapses.csv", lapses);
    let lines = ["dotted: {inputs.lapses: other/lapses.csv}", "nested: {inputs: {lapses: {file: other/lapses.csv}}}"];
    let table = run(project, &lines.map(String::from)).table("sensitivities");

    let by_hand = Fund::new(Scenarios::Generated);
    by_hand.project.write("lapses.csv", lapses);
    let worth = by_hand.worth();
    table[1..3].iter().for_each(|row| worth.assert_is(row));

    std::fs::remove_dir_all(project.path("other")).unwrap();
    project.almanach(&["rerun", "out", "--out", "again"]).succeeds();
    assert_same_folders(&project.path("out"), &project.path("again"));
}

#[test]
fn a_wrong_sensitivity_is_named_with_its_cause() {
    let project = Fund::new(Scenarios::Generated).project;
    for (changes, words) in [
        ("{assumptions.lapse_factr: 1.1}", &["lapse_factr", "did you mean \"lapse_factor\""][..]),
        ("{weather: fine}", &["weather"]),
        ("{curve_shfit: 0.01}", &["did you mean \"curve_shift\""]),
        ("{curve_shift: 25}", &["curve_shift", "0.0025"]),
        ("{market_fall: {equities: 0.2}}", &["equities"]),
        ("{market_fall.equity: 20}", &["equity", "20"]),
        ("{assumptions.tax_rate: 25}", &["assumptions.tax_rate"]),
        ("{assumptions.lapse_factor.leen: 2}", &["\"leen\"", "\"lean\""]),
        ("{stages.valuation: {}}", &["not what is run"]),
        ("{inputs.bonds: missing.csv}", &["missing.csv"]),
        ("{inputs.policies: null, inputs.pensions: null}", &["no contract"]),
        ("{scenarios.indices.equity.risk_premium: 0.03}", &["real-world"]),
    ] {
        project.try_run("out", &[&format!("stages.sensitivities={{odd: {changes}}}")]).fails(2, words).logs(&["odd"]);
    }
    project.check(&["stages.sensitivities={base: {curve_shift: 0.01}}"]).fails(2, &["choose another"]);
    assert!(!project.path("out").exists());
}

#[test]
fn the_shipped_ladder_lowers_assets_and_liabilities_as_rates_rise() {
    let project = Project::shipped("sensitivities");
    let table = project.run("out", &["scenarios.count=8", "horizon=15"]).table("sensitivities");
    let ladder: Vec<_> = table.iter().filter(|row| row.text("name").starts_with("rates_")).collect();
    assert_eq!(ladder.len(), 8);
    for column in ["market_value", "best_estimate"] {
        assert!(ladder.is_sorted_by(|a, b| a.number(column) > b.number(column)), "{column}");
    }
}
