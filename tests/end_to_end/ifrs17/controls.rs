//! What a closing warns of or refuses, so that a wrong file does not pass into the CSM unseen.

use super::{HALF_A_CENT, ROUNDING, fault, one_contract};
use crate::support::{Finished, assert_close};

const CREDITED: &str = "stages.ifrs17.actuals.credited={A: -1000}";

#[track_caller]
fn assert_silent_on(finished: &Finished, word: &str) {
    assert!(!finished.succeeds().stderr.contains(word), "{word:?} is in the log of {finished}");
}

#[test]
fn a_whole_closing_file_agrees_with_what_was_credited() {
    let project = fault("missing_rows", "whole");
    assert_silent_on(&project.try_run("out", &[CREDITED]), "withdrawn");
    let output = project.output("out");
    assert_close("CSM", output.figure("ifrs17", "csm"), 8_561.79, HALF_A_CENT);
    for (column, expected) in [
        ("opening_reserve", 100_000.0),
        ("premiums", 0.0),
        ("benefits", 0.0),
        ("closing_reserve", 99_000.0),
        ("credited", -1_000.0),
    ] {
        assert_close(column, output.figure("ifrs17_reserves", column), expected, ROUNDING);
    }
}

#[test]
fn a_missing_row_is_warned_of_with_both_withdrawals() {
    let project = fault("missing_rows", "short");
    // The row of 9,900 looks withdrawn, on top of the fees of 1,000.
    project.try_run("out", &[]).succeeds().logs(&["withdrawn", "10,900.00", "1,000.00"]);
    assert_close("credited", project.output("out").figure("ifrs17_reserves", "credited"), -10_900.0, ROUNDING);
}

#[test]
fn a_missing_row_is_refused_once_credited_is_given() {
    for pipeline in ["short", "short_withdrawn", "short_noreturn"] {
        let project = fault("missing_rows", pipeline);
        project.try_run("out", &[CREDITED]).fails(2, &["credited"]);
        assert!(!project.path("out").exists());
    }
}

#[test]
fn credited_may_be_a_euro_out_and_come_from_the_file_of_actuals() {
    let project = fault("missing_rows", "whole");
    for (credited, is_refused) in [(-1_000.9, false), (-999.1, false), (-1_001.1, true), (-998.9, true)] {
        project.write("actuals.csv", format!("cohort,credited\nA,{credited}\n"));
        let finished = project.try_run(&format!("out{credited}"), &["stages.ifrs17.actuals.file=actuals.csv"]);
        if is_refused {
            finished.fails(2, &["credited"]);
        } else {
            finished.succeeds();
        }
    }
}

#[test]
fn a_withdrawal_is_warned_of_from_a_thousandth_of_the_underlying_items() {
    let project = fault("missing_rows", "whole");
    // With the real reserves as expected, any return is withdrawn.
    assert_silent_on(&project.try_run("under", &["stages.ifrs17.actuals.return=95"]), "withdrawn");
    project.try_run("over", &["stages.ifrs17.actuals.return=105"]).succeeds().logs(&["withdrawn", "1,105.00"]);
}

#[test]
fn opening_balances_in_thousands_are_warned_of() {
    for pipeline in ["pipeline", "b"] {
        fault("balances", pipeline).try_run("out", &[]).succeeds().logs(&["model_change"]);
    }
    let project = fault("balances", "pipeline");
    project.edit("ob.csv", "90.44,9.56", "90438.21,9561.79");
    assert_silent_on(&project.try_run("out", &[]), "model_change");
}

#[test]
fn a_key_that_hides_a_loss_is_warned_of() {
    for folder in ["pooling", "acquisition"] {
        fault(folder, "opening_csm").try_run("out", &[]).succeeds().logs(&["hides a loss"]);
        assert_silent_on(&fault(folder, "by_cause").try_run("out", &[]), "hides a loss");
    }
    assert_silent_on(&fault("last_year", "opening_csm").try_run("out", &[]), "hides a loss");
}

#[test]
fn a_closing_without_a_risk_adjustment_is_warned_of() {
    let project = one_contract();
    project.try_run("without", &[]).succeeds().logs(&["no risk adjustment"]);
    assert_silent_on(&project.try_run("with", &["stages.ifrs17.risk_adjustment={}"]), "no risk adjustment");
}

#[test]
fn a_return_that_no_market_move_can_give_is_refused() {
    let project = one_contract();
    // The units are worth 99,000 once the fee is paid.
    project.run("ruinous", &["stages.ifrs17.actuals.return=-90000"]);
    let finished = project.try_run("out", &["stages.ifrs17.actuals.return=-100000"]);
    finished.fails(2, &["actuals", "return", "no market move"]);
    assert!(!project.path("out").exists());
}
