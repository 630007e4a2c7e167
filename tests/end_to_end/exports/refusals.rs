//! Shaping that cannot be done is refused, and the message names the place in the user's own file.

use super::fund::{BONDS, POLICIES, clean_fund, save};
use crate::support::{Project, assert_close};

/// `check` and `run` both refuse, and nothing is written.
#[track_caller]
fn assert_refused(project: &Project, setting: &str, words: &[&str]) {
    project.check(&[setting]).fails(2, words);
    project.try_run("out", &[setting]).fails(2, words);
    assert!(!project.path("out").exists());
}

const HEADER: &str = "policy_id,sex,age,euro_reserve\n";

#[test]
fn an_error_in_a_stack_names_its_own_file_and_row() {
    let project = clean_fund();
    for name in ["more.csv", "more.xlsx"] {
        save(&project, name, &format!("{HEADER}B1,F,50,1000\nB2,M,old,1000\n"));
        assert_refused(&project, &format!("inputs.policies=[policies.csv, {name}]"), &[name, "row 3", "age", "old"]);
    }
}

#[test]
fn a_policy_may_not_come_in_two_files_but_an_asset_may() {
    let project = clean_fund();
    project.write("more.csv", format!("{HEADER}B1,F,50,1000\nA2,M,55,1000\n"));
    assert_refused(&project, "inputs.policies=[policies.csv, more.csv]", &["more.csv", "row 3", "A2"]);

    project
        .write("lots.csv", "bond_id,nominal,coupon_rate,maturity,book_value,market_value\nL1,1000,0.025,4,990,975\n");
    let (one, two) = (project.run("one", &[]), project.run("two", &["inputs.bonds=[bonds.csv, lots.csv]"]));
    let gain = two.figure("valuation", "market_value") - one.figure("valuation", "market_value");
    assert_close("the second lot", gain, 975.0, 1e-6);
}

#[test]
fn an_error_after_where_names_the_row_and_column_of_the_file() {
    let project = clean_fund();
    project.write("all.csv", "policy_id,sex,age,Montant\nX1,F,50,void\nX2,F,50,1\nA1,F,50,250000\nA2,F,50,much\n");
    let setting = "inputs.policies={file: all.csv, where: {policy_id: 'A*'}, columns: {euro_reserve: Montant}}";
    assert_refused(&project, setting, &["all.csv", "row 5", "Montant", "much"]);
    assert!(!project.check(&[setting]).stderr.contains("void"));
}

const JOINED: &str = "inputs.bonds={file: lines.csv, join: {file: ledger.csv, key: bond_id}}";

fn fund_with_ledger(ledger: &str) -> Project {
    let project = clean_fund();
    project.write("lines.csv", "bond_id,nominal,coupon_rate,maturity\nL1,120000,0.025,4\nL2,90000,0.03,8\n");
    project.write("ledger.csv", ledger);
    project
}

#[test]
fn a_join_that_finds_no_row_is_refused() {
    let project = fund_with_ledger("bond_id,book_value\nL1,118000\n");
    assert_refused(&project, JOINED, &["lines.csv", "row 3", "L2", "ledger.csv"]);
}

#[test]
fn a_join_that_finds_two_rows_is_refused() {
    let project = fund_with_ledger("bond_id,book_value\nL2,45000\nL1,118000\nL2,46000\n");
    assert_refused(&project, JOINED, &["L2", "ledger.csv"]);
}

#[test]
fn an_error_in_a_joined_column_names_the_joined_file_and_its_row() {
    let project = fund_with_ledger("bond_id,book_value\nL8,1\nL9,1\nL2,91000\nL1,much\n");
    assert_refused(&project, JOINED, &["ledger.csv", "row 5", "book_value", "much"]);
}

#[test]
fn a_joined_file_must_exist_and_have_the_key() {
    let project = fund_with_ledger("Ligne,book_value\nL1,118000\nL2,91000\n");
    assert_refused(&project, JOINED, &["ledger.csv", "bond_id"]);
    assert_refused(&project, &JOINED.replace("ledger.csv", "absent.csv"), &["absent.csv"]);
}

#[test]
fn a_where_that_keeps_nothing_is_refused() {
    let project = clean_fund();
    for name in ["all.csv", "all.parquet", "all.xlsx"] {
        save(&project, name, POLICIES);
        let setting = format!("inputs.policies={{file: {name}, where: {{policy_id: 'Z*'}}}}");
        assert_refused(&project, &setting, &[name, "where"]);
    }
}

#[test]
fn a_setting_that_names_a_missing_column_is_refused() {
    let project = clean_fund();
    project.write("ledger.csv", "Introuvable,rating\nL1,AA\nL2,A\n");
    for name in ["all.csv", "all.parquet", "all.xlsx"] {
        save(&project, name, BONDS);
        for setting in [
            "join: {file: ledger.csv, key: Introuvable}",
            "where: {Introuvable: x}",
            "where: {Introuvable: {not: x}}",
            "columns: {rating: Introuvable}",
            "times: {nominal: Introuvable}",
        ] {
            assert_refused(&project, &format!("inputs.bonds={{file: {name}, {setting}}}"), &[name, "Introuvable"]);
        }
    }
}

#[test]
fn a_slip_under_ignore_is_refused() {
    let setting = "inputs.policies={file: policies.csv, ignore: [seniorty]}";
    assert_refused(&clean_fund(), setting, &["policies.csv", "seniorty", "seniority"]);
}

#[test]
fn a_setting_that_names_no_field_of_ours_is_refused() {
    let project = clean_fund();
    for setting in ["constants: {colour: red}", "values: {colour: {a: b}}", "times: {colour: 2}"] {
        assert_refused(&project, &format!("inputs.bonds={{file: bonds.csv, {setting}}}"), &["colour"]);
    }
}
