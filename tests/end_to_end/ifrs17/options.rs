//! The OCI option, expenses that are not attributable, and the illiquidity premium.

use serde_json::json;

use super::chaining::assert_chain_equals_one_run;
use super::identities::{assert_consistent, line_total};
use super::{HALF_A_CENT, ROUNDING, assert_same_closing, edit_pipeline, fault, one_contract, random_closing, step};
use crate::support::assert_close;

const RETURN: &str = "stages.ifrs17.actuals.return=21031";
const IN_PROFIT_OR_LOSS: &str = "stages.ifrs17.actuals.return_in_profit_or_loss=15872";

#[test]
fn the_oci_option_splits_the_finance_result_and_leaves_profit_as_it_is() {
    let project = one_contract();
    let (without, output) = (project.run("without", &[RETURN]), project.run("with", &[RETURN, IN_PROFIT_OR_LOSS]));
    assert_consistent("OCI", &output);
    let income = output.table("ifrs17_income");
    for (line, expected) in [
        ("investment_return", 15_872.0),
        ("finance_result", -15_872.0),
        ("oci_investment_return", 5_159.0),
        ("oci_finance_result", -5_159.0),
    ] {
        assert_close(line, line_total(&income, line), expected, ROUNDING);
    }
    for (table, column) in [("ifrs17", "oci"), ("ifrs17", "oci_reserve"), ("ifrs17_balances", "oci_reserve")] {
        assert_close(column, output.figure(table, column), -5_159.0, ROUNDING);
    }
    for column in ["profit", "revenue", "csm", "best_estimate"] {
        assert_close(column, output.figure("ifrs17", column), without.figure("ifrs17", column), ROUNDING);
    }
}

#[test]
fn the_oci_reserve_runs_off_with_the_coverage_units() {
    let project = one_contract();
    let years = project.run("out", &[RETURN, IN_PROFIT_OR_LOSS, "stages.ifrs17.periods=10"]).table("ifrs17");
    for pair in years.windows(2) {
        let (before, year) = (&pair[0], &pair[1]);
        let ratio = year.number("csm_release") / (year.number("csm_release") + year.number("csm"));
        assert_close(year.key(), year.number("oci"), -ratio * before.number("oci_reserve"), ROUNDING);
        assert_close(
            year.key(),
            year.number("oci_reserve"),
            before.number("oci_reserve") + year.number("oci"),
            ROUNDING,
        );
    }
    assert_close("at the end", years[9].number("oci_reserve"), 0.0, ROUNDING);
}

#[test]
fn a_closing_without_the_options_has_none_of_their_lines() {
    let project = one_contract();
    let items = project.run("out", &["assumptions.expenses.per_policy=30"]).table("ifrs17_income_items");
    for row in &items {
        let line = row.text("line");
        assert!(["revenue", "service_expense", "investment_return", "finance_result"].contains(&&*line), "{line}");
        assert_ne!(row.text("item"), "bow_wave");
    }
}

#[test]
fn expenses_that_are_not_attributable_leave_the_best_estimate() {
    // 30 a year for ten years, of which a fifth is not attributable.
    let project = one_contract();
    let whole = ["assumptions.expenses.per_policy=30", "stages.ifrs17.periods=10"];
    let all = project.run("all", &whole);
    let most = project.run("most", &[whole[0], whole[1], "stages.ifrs17.attributable_share=0.8"]);
    assert_consistent("80%", &most);
    assert_close("CSM", step(&most, "opening").sum("csm") - step(&all, "opening").sum("csm"), 60.0, ROUNDING);

    let (years, years_with_all) = (most.table("ifrs17"), all.table("ifrs17"));
    for (year, with_all) in years.iter().zip(&years_with_all) {
        assert_close("other expenses", year.number("other_expenses"), 6.0, ROUNDING);
        assert_close("excluded", year.number("excluded_expenses"), 60.0 - 6.0 * year.number("period"), ROUNDING);
        assert_close("withdrawn", year.number("withdrawn"), with_all.number("withdrawn") + 6.0, ROUNDING);
    }
    assert_close("profit", years.sum("profit"), years.sum("withdrawn") - 60.0, ROUNDING);
    assert_close("the same profit", years.sum("profit"), years_with_all.sum("profit"), ROUNDING);
}

#[test]
fn commissions_are_attributable_whatever_the_share() {
    let project = fault("netting", "pipeline");
    let output = project.run("out", &["stages.ifrs17.attributable_share=0.5"]);
    assert_close("loss", step(&output, "opening").sum("loss_component"), 4_000.0, HALF_A_CENT);
    assert_close("other expenses", output.figure("ifrs17", "other_expenses"), 0.0, ROUNDING);
}

#[test]
fn a_spread_raises_the_first_zero_rates_and_leaves_the_later_forward_rates() {
    // The curve is flat at 2%, and the annuity is paid for 25 years.
    let project = fault("annuities", "expected");
    for (source, until) in [("spread: 0.005", 20), ("spread: 0.005, spread_until: 7", 7)] {
        let mut by_hand = "maturity,rate\n".to_owned();
        for maturity in 1..=100 {
            let (early, years) = (f64::from(maturity.min(until)), f64::from(maturity));
            let growth = libm::pow(1.025, early) * libm::pow(1.02, years - early);
            by_hand += &format!("{maturity},{}\n", libm::pow(growth, 1.0 / years) - 1.0);
        }
        project.write("by_hand.csv", by_hand);
        let expected = project.run(&format!("by_hand{until}"), &["inputs.curve=by_hand.csv"]);
        let output = project.run(&format!("out{until}"), &[&format!("inputs.curve={{file: curve.csv, {source}}}")]);
        assert_same_closing(source, &output, &expected);
    }
}

#[test]
fn a_spread_counts_once_in_chained_closings() {
    let project = random_closing(7, 8);
    let curve = json!({"file": "curve.csv", "spread": 0.004, "spread_until": 5});
    edit_pipeline(&project, |pipeline| pipeline["inputs"]["curve"] = curve);
    assert_chain_equals_one_run("spread", &project, 3);
}

#[test]
fn a_closing_curve_without_the_spread_of_the_opening_one_is_warned_of() {
    let project = fault("annuities", "expected");
    let check = |out: &str, closing_curve: &str| {
        let closing = format!("stages.ifrs17.closing.inputs.curve={closing_curve}");
        project.try_run(out, &["inputs.curve={file: curve.csv, spread: 0.005}", &closing]).succeeds().to_string()
    };
    assert!(check("forgotten", "curve.csv").contains("the opening curve has a spread"));
    assert!(!check("meant", "{file: curve.csv, spread: 0}").contains("the opening curve has a spread"));
}
