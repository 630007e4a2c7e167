//! The identities of a closing, with the bow wave, OCI, groups, other expenses and a spread all at once.

use serde_json::json;

use super::chaining::assert_chain_equals_one_run;
use super::identities::assert_consistent;
use super::random_closings::add_surprises;
use super::{COLUMNS, ROUNDING, edit_pipeline, next_closing, random_closing, step};
use crate::support::{Project, assert_close, checkout, copy_folder};

/// Call it after `add_surprises`, which replaces the actuals.
pub fn add_every_setting(project: &Project) {
    edit_pipeline(project, |pipeline| {
        pipeline["inputs"]["curve"] = json!({"file": "curve.csv", "spread": 0.002, "spread_until": 5});
        let stage = &mut pipeline["stages"]["ifrs17"];
        stage["bow_wave"] = json!({"risk_premiums": {"equity": 0.04, "property": 0.02}, "damping": 0.8});
        stage["groups"] = json!({"savings": ["200?", "new business", "2026*"], "retirement": ["2019", "pensions"]});
        stage["attributable_share"] = 0.8.into();
        stage["actuals"]["return_in_profit_or_loss"] = 12_345.into();
    });
}

#[test]
fn a_closing_adds_up_and_reconciles_to_a_direct_valuation() {
    let (mut with_wave, mut with_loss, mut with_other_expenses) = (0, 0, 0);
    for seed in 0..6 {
        let project = random_closing(seed, 10);
        add_surprises(&project, seed);
        add_every_setting(&project);
        let output = project.run("out", &["stages.ifrs17.compare_keys=true"]);
        assert_consistent(&format!("seed {seed}"), &output);
        let figure = |column| output.figure("ifrs17", column);
        with_wave += usize::from(figure("bow_wave") > 0.0);
        with_loss += usize::from(figure("loss_component") > 0.0);
        with_other_expenses += usize::from(figure("other_expenses") > 0.0);
        assert_close(format!("seed {seed}: OCI"), figure("oci"), 12_345.0 - figure("actual_return"), ROUNDING);

        let direct = next_closing(&project, "out", "direct", &["stages.ifrs17=null", "stages.valuation={}"]);
        let valued = direct.figure("valuation", "adjusted_best_estimate");
        assert_close(format!("seed {seed}"), figure("best_estimate") + figure("excluded_expenses"), valued, ROUNDING);
    }
    assert!(with_wave > 0 && with_loss > 0 && with_other_expenses > 0, "{with_wave} {with_loss} {with_other_expenses}");
}

#[test]
fn chained_closings_equal_one_run() {
    for seed in 50..55_u64 {
        let project = random_closing(seed, 8);
        if seed < 52 {
            add_surprises(&project, seed);
        }
        add_every_setting(&project);
        assert_chain_equals_one_run(&format!("seed {seed}"), &project, 3);
    }
}

#[test]
fn lifetime_profit_is_what_was_withdrawn_less_the_other_expenses() {
    for seed in 60..66 {
        let horizon = [2, 4, 6][seed as usize % 3];
        let project = random_closing(seed, horizon);
        add_surprises(&project, seed);
        add_every_setting(&project);
        let output = project.run("out", &[&format!("stages.ifrs17.periods={horizon}")]);
        assert_consistent(&format!("seed {seed}"), &output);
        let years = output.table("ifrs17");
        let kept = years.sum("withdrawn") - years.sum("other_expenses");
        assert_close(format!("seed {seed}: profit"), years.sum("profit"), kept, ROUNDING);
        assert_close(format!("seed {seed}: OCI"), years.sum("oci"), 0.0, ROUNDING);
        for column in COLUMNS.into_iter().chain(["mutualisation", "underlying_items", "oci_reserve"]) {
            for left in output.table("ifrs17_balances").numbers(column) {
                assert_close(format!("seed {seed}: {column} at the end"), left, 0.0, ROUNDING);
            }
        }
    }
}

#[test]
fn the_balances_and_closings_of_the_first_release_open_the_next() {
    for folder in ["0.1.0/outputs/ifrs17", "format-1"] {
        let project = Project::empty();
        copy_folder(&checkout("tests/released").join(folder), &project.path("stored"));
        let stored = project.output("stored").table("ifrs17_balances");
        let as_csv = format!("stages.ifrs17.opening_balances={}", project.path("stored/ifrs17_balances.csv").display());
        let options = [
            "stages.ifrs17.key=by_cause",
            "stages.ifrs17.bow_wave={risk_premiums: {equity: 0.04}}",
            "stages.ifrs17.attributable_share=0.8",
            "stages.ifrs17.actuals.return_in_profit_or_loss=1000",
        ];
        for (out, settings) in [("as_written", &[][..]), ("from_csv", &[as_csv.as_str()]), ("with_options", &options)] {
            let output = next_closing(&project, "stored", out, settings);
            assert_consistent(&format!("{folder}, {out}"), &output);
            for column in COLUMNS {
                assert_eq!(step(&output, "opening").numbers(column), stored.numbers(column), "{folder}, {out}");
            }
            assert_close("OCI", output.figure("ifrs17", "oci_reserve"), output.figure("ifrs17", "oci"), ROUNDING);
        }
    }
}
