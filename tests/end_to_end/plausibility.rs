//! Inputs that are each sound, but unlikely together.

use crate::support::Project;

fn project(policies: &str, settings: &str) -> Project {
    let project = Project::empty();
    project.write("policies.csv", format!("age,euro_reserve,cohort,lapse_table\n{policies}"));
    project.write("curve.csv", "maturity,rate\n1,0.02\n").write("mortality.csv", "age,qx\n60,0.5\n61,1\n");
    let inputs = "inputs: {policies: policies.csv, curve: curve.csv, mortality: mortality.csv}";
    project.write(
        "pipeline.yaml",
        format!("valuation_date: 2025-12-31\n{inputs}\nstages: {{valuation: {{}}}}\n{settings}"),
    );
    project
}

#[test]
fn assets_far_from_the_reserves_are_a_warning() {
    let project = project("60,1000,a,none", "");
    project.check(&["balance_sheet.cash=499"]).succeeds().logs(&["under half the euro reserves"]);
    project.check(&["balance_sheet.cash=2001"]).succeeds().logs(&["over twice the euro reserves"]);
    for cash in ["balance_sheet.cash=0", "balance_sheet.cash=1100"] {
        assert!(!project.check(&[cash]).succeeds().stderr.contains("the euro reserves"));
    }
}

#[test]
fn names_are_one_in_any_unicode_form_but_not_in_any_case() {
    let law = "{first_year_rate: 0.06, late_rate: 0.2}";
    let laws = format!("assumptions: {{lapse_laws: {{re\u{301}seau: {law}, spare: {law}}}}}");
    let project = project("60,1,Été,réseau\n60,1,ÉTÉ,re\u{301}seau", &laws);
    project.check(&[]).succeeds().logs(&["differ only by case", "uses the lapse table \"spare\""]);
}

#[test]
fn a_euro_reserve_that_is_not_read_beside_units_is_not_lost_in_silence() {
    let project = project("", "");
    project.write("policies.csv", "age,unit_reserve,MT_X1\n60,1000,9000\n");
    project.check(&[]).succeeds().prints(&["# - \"MT_X1\"  # unless it is euro_reserve", "euro_reserve: 0"]);
    project.check(&["balance_sheet.cash=10000"]).succeeds().logs(&["over twice the euro reserves, 0"]);
    assert!(!project.check(&["balance_sheet.cash=100"]).succeeds().stderr.contains("the euro reserves"));
}
