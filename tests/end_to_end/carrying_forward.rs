//! Whether a profit-sharing debit and tax losses are carried forward, on a fund that is worked out by hand.

use crate::support::{Output, Project, assert_close};

const NO_DEBIT: &str = "management.crediting.target.carry_debit=false";
const NO_LOSSES: &str = "assumptions.carry_tax_losses=false";

/// A reserve of 1,000 with no guarantee, fee or exit, backed by as much cash. Cash earns `first_rate`, then 5% a year.
/// Policyholders get the legal 85% of that at once, shareholders take or meet each result, and tax is 25%.
fn fund(first_rate: f64) -> Project {
    let project = Project::empty();
    let rate = |years: f64| libm::pow((1.0 + first_rate) * libm::pow(1.05, years - 1.0), 1.0 / years) - 1.0;
    let curve: String = (1..=30).map(|years| format!("{years},{}\n", rate(years.into()))).collect();
    let ages: String = (0..=110).map(|age| format!("{age},{}\n", u8::from(age == 110))).collect();
    project.write("curve.csv", format!("maturity,rate\n{curve}"));
    project.write("mortality.csv", format!("age,qx\n{ages}"));
    project.write("lapses.csv", "seniority,total_rate\n0,0\n");
    project.write("policies.csv", "policy_id,age,seniority,euro_reserve,target_rate\nP,40,1,1000,0\n");
    project.write(
        "pipeline.yaml",
        "valuation_date: 2025-12-31\nhorizon: 4\n\
         inputs: {policies: policies.csv, curve: curve.csv, mortality: mortality.csv, lapses: lapses.csv}\n\
         balance_sheet: {cash: 1000}\nassumptions: {tax_rate: 0.25}\n\
         management: {crediting: {target: {ppb_years: 0}}}\nstages: {valuation: {}}\n",
    );
    project
}

#[track_caller]
fn assert_year(output: &Output, year: usize, credited_rate: f64, net_result: f64) {
    let row = output.table("fund_years").with("year", year).only().clone();
    assert_close(format!("credited rate of year {year}"), row.number("credited_rate"), credited_rate, 1e-12);
    assert_close(format!("net result of year {year}"), row.number("net_result"), net_result, 1e-9);
}

/// Year 1 loses 20, which leaves a debit of 17 and tax losses of 20. Year 2 earns 50, of which 42.50 are shared.
struct Case {
    settings: &'static [&'static str],
    /// Those of year 2.
    credited_rate: f64,
    net_result: f64,
}

const CASES: [Case; 4] = [
    // 25.50 are credited, and 4.50 of the 24.50 that are left are taxed.
    Case { settings: &[], credited_rate: 0.0255, net_result: 24.5 - 1.125 },
    Case { settings: &[NO_LOSSES], credited_rate: 0.0255, net_result: 24.5 - 6.125 },
    // 42.50 are credited, and the losses cover the 7.50 that are left.
    Case { settings: &[NO_DEBIT], credited_rate: 0.0425, net_result: 7.5 },
    Case { settings: &[NO_DEBIT, NO_LOSSES], credited_rate: 0.0425, net_result: 7.5 - 1.875 },
];

#[test]
fn each_switch_forgets_the_loss_of_the_year_before() {
    for case in CASES {
        let project = fund(-0.02);
        let output = project.run("out", case.settings);
        assert_year(&output, 1, 0.0, -20.0);
        assert_year(&output, 2, case.credited_rate, case.net_result);
    }
}

#[test]
fn the_written_closing_goes_on_as_the_projection_does() {
    for case in CASES {
        let mut project = fund(-0.02);
        project.run("first", &[case.settings, &["stages={ifrs17: {risk_adjustment: {}}}"]].concat());
        project.pipeline = "first/closing/pipeline.yaml".into();
        let closing: serde_json::Value = serde_yaml::from_str(&project.read(&project.pipeline)).unwrap();
        assert_eq!(closing["management"]["crediting"]["target"]["carry_debit"], !case.settings.contains(&NO_DEBIT));
        assert_eq!(closing["assumptions"]["carry_tax_losses"], !case.settings.contains(&NO_LOSSES));
        assert_year(&project.run("second", &["stages={valuation: {}}"]), 1, case.credited_rate, case.net_result);
    }
}

#[test]
fn an_opening_debit_that_is_not_carried_counts_in_year_1_alone() {
    let (project, debit) = (fund(0.05), "balance_sheet.profit_sharing_debit=60");
    // The debit takes all the 42.50 of year 1, and 17.50 of it are left.
    assert_year(&project.run("carried", &[debit]), 2, 0.025, 0.75 * 25.0);
    let output = project.run("dropped", &[debit, NO_DEBIT]);
    assert_year(&output, 1, 0.0, 0.75 * 50.0);
    assert_year(&output, 2, 0.0425, 0.75 * 7.5);
}

#[test]
fn opening_tax_losses_that_are_not_carried_count_in_year_1_alone() {
    let (project, losses) = (fund(0.05), "balance_sheet.tax_losses=10");
    // Year 1 uses 7.50 of the losses. Year 2 leaves the insurer 0.75% of 1,042.50.
    let before_tax = 7.818_75;
    assert_year(&project.run("carried", &[losses]), 2, 0.0425, before_tax - 0.25 * (before_tax - 2.5));
    let output = project.run("dropped", &[losses, NO_LOSSES]);
    assert_year(&output, 1, 0.0425, 7.5);
    assert_year(&output, 2, 0.0425, 0.75 * before_tax);
}
