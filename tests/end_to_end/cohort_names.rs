//! A cohort's name stays text, in paths and in a spreadsheet.

use std::collections::BTreeSet;

use crate::support::{Project, Table, files_under};

const NAMES: [&str; 12] =
    ["../x", "a/b", "2019=b", "=1+1", "@SUM(A1)", "-2+3", "..", "a\\b", "a%2Fb", "007", "l'été, \"bis\"", "x"];

fn names(table: &Table) -> BTreeSet<String> {
    table.iter().map(|row| row.text("cohort")).collect()
}

fn valued() -> Project {
    let project = Project::case("fixed");
    let quoted = NAMES.map(|name| name.replace('"', "\"\""));
    let rows: String = quoted.iter().enumerate().map(|(row, name)| format!("P{row},\"{name}\",F,50,1000\n")).collect();
    project.write("policies.csv", format!("policy_id,cohort,sex,age,euro_reserve\n{rows}"));
    project.write("lapses.csv", "seniority,total_rate\n0,0.05\n");
    project.run("results/out", &[]);
    project
}

#[test]
fn each_name_is_one_partition_and_reads_back_unchanged() {
    let project = valued();
    assert!(files_under(&project.path("results")).iter().all(|name| name.starts_with("out/")));
    for path in files_under(&project.path("results/out/cash_flows")) {
        let [_, partition, _] = path.split('/').collect::<Vec<_>>()[..] else { panic!("{path} is at another depth") };
        let value = partition.strip_prefix("cohort=").unwrap();
        assert!(value.chars().all(|sign| sign.is_alphanumeric() || "%_-".contains(sign)), "{path}");
    }
    for table in ["cash_flows", "valuation_by_cohort"] {
        assert_eq!(names(&project.output("results/out").table(table)), NAMES.map(String::from).into(), "{table}");
    }
    let flows = project.output("results/out").table("cash_flows");
    assert!(flows.iter().all(|row| row.text("cohort_name") == row.text("cohort")));
    project.almanach(&["rerun", "results/out", "--out", "again"]).succeeds();
}

#[test]
fn no_name_is_a_formula_in_csv() {
    let project = valued();
    let written = names(&project.csv("results/out/valuation_by_cohort.csv"));
    assert_eq!(written.len(), NAMES.len());
    for name in ["'=1+1", "'@SUM(A1)", "'-2+3", "2019=b", "../x", "l'été, \"bis\""] {
        assert!(written.contains(name), "no {name} among {written:?}");
    }
}

#[test]
fn a_cohort_that_reads_as_empty_is_warned_of() {
    let project = Project::case("two_cohorts");
    project.edit("policies.csv", "A,A,", "A,NA,").check(&[]).succeeds().logs(&["NA or NULL in 1 row"]);
}

#[test]
fn an_accented_cohort_is_warned_of_where_cash_flows_are_written() {
    let project = Project::case("savings");
    assert!(!project.try_run("plain", &[]).succeeds().stderr.contains("Spark"));
    project.write("policies.csv", "cohort,sex,age,euro_reserve\nÉpargne,M,50,1000\nB,M,50,1000\n");
    project.try_run("out", &[]).succeeds().logs(&["1 cohort whose name is not ASCII", "Épargne", "LC_ALL"]);
    assert!(!project.try_run("none", &["stages.valuation.cash_flows=false"]).succeeds().stderr.contains("Spark"));
}
