//! Inputs of a closing that are refused.

use crate::support::Project;

const BALANCES: &str = "closing_date,cohort,best_estimate,csm,loss_component,mutualisation
2018-12-31,A,-48,48,0,0
2018-12-31,B,-58,58,0,0
";
const POLICIES: &str = "policy_id,cohort,sex,age,seniority,euro_reserve,unit_top_up\n";

#[test]
fn opening_balances_must_be_those_of_this_date_and_these_cohorts() {
    let (project, setting) = (Project::case("two_cohorts"), ["stages.ifrs17.opening_balances=balances.csv"]);
    project.write("balances.csv", BALANCES).check(&setting).succeeds();
    for (from, to, words) in [
        ("2018-12-31,B", "2017-12-31,B", &["balances.csv", "closing_date", "another closing's balances"][..]),
        (",B,", ",C,", &["opening_balances", "no group \"C\"", "\"B\" has no balance"]),
        (",B,", ",A,", &["balances.csv", "cohort"]),
        ("58,0,0", "58,3,0", &["loss_component", "beside a CSM"]),
        ("58,0,0", "58,0,7", &["mutualisation adds up to 7.00"]),
        (",58,", ",-58,", &["balances.csv", "csm"]),
    ] {
        project.write("balances.csv", BALANCES.replace(from, to)).check(&setting).fails(2, words);
    }
    project.write("balances.csv", BALANCES);
    project.check(&[setting[0], "stages.ifrs17.annual_cohorts=false"]).fails(2, &["\"all\" has no balance"]);
}

#[test]
fn a_closing_does_not_open_on_its_own_balances() {
    let project = Project::case("two_cohorts");
    project.run("out", &[]);
    project.check(&["stages.ifrs17.opening_balances=out/ifrs17_balances"]).fails(2, &["2019-12-31", "2018-12-31"]);
}

#[test]
fn a_year_that_a_spreadsheet_formatted_names_its_cohort_once() {
    let (project, stage) = (Project::case("two_cohorts"), ["stages.ifrs17={opening_balances: balances.csv}"]);
    project.edit("policies.csv", "A,A,", "A,2018,");
    project.write("balances.csv", BALANCES.replace(",A,", ",2018.0,")).check(&stage).succeeds();
    project.write("balances.csv", BALANCES.replace(",A,", ",2018.0,").replace(",B,", ",2018,"));
    project.check(&stage).fails(2, &["row 3", "spelt another way"]);
}

#[test]
fn actuals_must_reconcile() {
    let project = Project::case("two_cohorts");
    let base = project.run("base", &[]);
    let (earned, withdrawn) = (base.figure("ifrs17", "actual_return"), base.figure("ifrs17", "withdrawn"));
    let actuals =
        |gap: f64| format!("stages.ifrs17.actuals={{return: {}, withdrawn: {}}}", earned + 5.0, withdrawn + gap);
    project.run("agreed", &[&actuals(5.0)]);
    project.try_run("out", &[&actuals(25.0)]).fails(2, &["stages.ifrs17.actuals", "do not reconcile, by 20.00"]);
    assert!(!project.path("out").exists());
}

#[test]
fn other_faults_name_their_setting() {
    let project = Project::case("two_cohorts");
    project.write("reserve.csv", format!("{POLICIES}N,C,M,40,0,10,100\n"));
    project.write("old.csv", format!("{POLICIES}N,A,M,40,0,0,100\n"));
    project.write("actuals.csv", "cohort,benefits,withdrawn\nA,10,1\n");
    for (setting, words) in [
        ("new_business=reserve.csv", &["new_business", "has a reserve"][..]),
        ("new_business=old.csv", &["new_business", "exists already"]),
        ("closing.inputs.policies=reserve.csv", &["closing.inputs", "neither in the fund nor in new_business"]),
        ("closing.balance_sheet.cash=5", &["actuals", "return or what was withdrawn"]),
        ("closing.assumptions.lapse_facter=2", &["closing.assumptions", "lapse_facter"]),
        ("actuals.benefits.C=5", &["actuals.benefits", "no group \"C\""]),
        ("actuals={benefits: {A: 5}, annuities: {A: 6}}", &["annuities exceed its benefits"]),
        ("actuals={file: actuals.csv, benefits: {A: 5}}", &["actuals.benefits", "in the file too"]),
        ("actuals={file: actuals.csv, withdrawn: 5}", &["actuals.withdrawn", "in the file too"]),
        ("periods=6", &["periods", "the horizon is 5"]),
        ("key=reserve", &["key", "opening_csm"]),
        ("risk_adjustment.confidence=75", &["confidence", "0.75"]),
    ] {
        project.check(&[&format!("stages.ifrs17.{setting}")]).fails(2, words);
    }
    let both = ["stages.ifrs17.annual_cohorts=false", "stages.ifrs17.actuals.benefits={all: 9, A: 5}"];
    project.check(&both).fails(2, &["for the whole fund or by cohort"]);
}
