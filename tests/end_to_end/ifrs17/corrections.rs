//! The right figures of the closings in `tests/faults/ifrs17`.

use serde_json::{Value, json};

use super::identities::assert_consistent;
use super::{
    COLUMNS, HALF_A_CENT, KEYS, ROUNDING, assert_same_closing, csm_before_release, edit_pipeline, fault, next_closing,
    one_contract, step,
};
use crate::support::{Output, Project, assert_close};

#[track_caller]
fn close(project: &Project, settings: &[&str]) -> Output {
    let out = (1..).map(|number| format!("out{number}")).find(|out| !project.path(out).exists()).unwrap();
    let output = project.run(&out, settings);
    assert_consistent(&project.pipeline, &output);
    output
}

#[test]
fn a_return_given_alone_is_earned_by_the_units() {
    let project = fault("missing_rows", "return_alone");
    let output = close(&project, &[]);
    assert_close("CSM", csm_before_release(&output), 7_832.14, HALF_A_CENT);
    assert_eq!(output.figure("ifrs17", "loss_component"), 0.0);
    assert_close("reserve", output.figure("ifrs17_reserves", "closing_reserve"), 79_000.0, ROUNDING);
}

#[test]
fn a_euro_fund_shares_an_extra_return_between_its_best_estimate_and_its_csm() {
    // The fund holds only cash at first, and then equities too.
    let project = fault("own_funds", "c100000");
    project.write("holdings.csv", "holding_id,class,book_value,market_value\nH,equity,20000,20000\n");
    edit_pipeline(&project, |pipeline| pipeline["management"] = json!({}));
    for assets in [&[][..], &["inputs.holdings=holdings.csv", "balance_sheet.cash=80000"]] {
        let expected = close(&project, assets);
        let earned = expected.figure("ifrs17", "actual_return") + 192.0;
        let output = close(&project, &[assets, &[&format!("stages.ifrs17.actuals.return={earned}")]].concat());
        assert_close("return", output.figure("ifrs17", "actual_return"), earned, ROUNDING);
        let to_policyholders = output.figure("ifrs17", "best_estimate") - expected.figure("ifrs17", "best_estimate");
        let to_insurer = csm_before_release(&output) - csm_before_release(&expected);
        assert_close("both parts", to_policyholders + to_insurer, 192.0, ROUNDING);
        assert!(to_policyholders > 2.0 * to_insurer && to_insurer > 0.0, "{to_policyholders} and {to_insurer}");
    }
}

#[test]
fn surrenders_above_the_expected_leave_the_reserves() {
    let project = one_contract();
    let output = close(&project, &["stages.ifrs17.actuals.benefits.A=9900"]);
    assert_close("reserve", output.figure("ifrs17_reserves", "closing_reserve"), 89_100.0, ROUNDING);
    // This year's fee, and nine tenths of the later ones.
    assert_close("CSM", csm_before_release(&output), 1_000.0 + 0.9 * 8_561.79, HALF_A_CENT);
}

#[test]
fn no_key_nets_a_loss_against_a_group_of_units_at_first_recognition() {
    let project = fault("netting", "pipeline");
    for key in KEYS {
        let opening = step(&close(&project, &[&format!("stages.ifrs17.key={key}")]), "opening");
        for (cohort, csm, loss) in [("A", 9_561.79, 0.0), ("B", 0.0, 4_000.0)] {
            assert_close(key, opening.with("cohort", cohort).sum("csm"), csm, HALF_A_CENT);
            assert_close(key, opening.with("cohort", cohort).sum("loss_component"), loss, HALF_A_CENT);
        }
    }
}

#[test]
fn the_default_key_shows_the_loss_of_the_group_that_caused_it() {
    for (folder, profit) in [("pooling", -2_590.88), ("acquisition", -43.82)] {
        let project = fault(folder, "by_cause");
        project.edit("by_cause.yaml", "    key: by_cause\n", "");
        assert_close(folder, close(&project, &[]).figure("ifrs17", "profit"), profit, HALF_A_CENT);
    }
}

#[test]
fn onerous_sales_of_units_lose_what_they_would_alone() {
    let (together, alone) = (fault("reversal", "by_cause"), fault("reversal_alone", "pipeline"));
    let outputs = [close(&together, &[]), close(&alone, &["stages.ifrs17.periods=3"])];
    for output in &outputs {
        // The loss at recognition, with its interest for the year.
        let losses = output.table("ifrs17_income_items").with("period", 1).with("item", "losses_and_reversals");
        assert_close("loss", losses.with("cohort", "B").sum("amount"), -1_014.89, HALF_A_CENT);
    }
    for period in 1..=3 {
        let of_b = |output: &Output, table: &str| output.table(table).with("cohort", "B").with("period", period);
        let [losses, losses_alone] =
            outputs.each_ref().map(|output| of_b(output, "ifrs17_income_items").with("item", "losses_and_reversals"));
        assert_close("losses", losses.sum("amount"), losses_alone.sum("amount"), ROUNDING);
        assert!(losses.sum("amount") < ROUNDING, "a loss reverses in period {period}");
        let [closing, closing_alone] =
            outputs.each_ref().map(|output| of_b(output, "ifrs17_movements").with("step", "closing"));
        for column in COLUMNS {
            assert_close(column, closing.sum(column), closing_alone.sum(column), ROUNDING);
        }
    }
}

#[test]
fn a_group_releases_its_margin_in_its_last_year_under_every_key() {
    let project = fault("last_year", "vif");
    for (key, expected) in [
        ("vif", 701.24),
        ("marginal_vif", 701.24),
        ("duration_reserve", 689.16),
        ("opening_csm", 1_065.44),
        ("by_cause", 1_065.44),
    ] {
        let output = close(&project, &[&format!("stages.ifrs17.key={key}")]);
        let last_year = output.table("ifrs17_movements").with("period", 2).with("cohort", "A");
        assert_close(key, -last_year.with("step", "release").sum("csm"), expected, HALF_A_CENT);
        assert_eq!(last_year.with("step", "closing").sum("csm"), 0.0);
    }
}

#[test]
fn the_competitor_rate_follows_the_real_closing_curve() {
    // The curve goes from 1% to 4%. Smoothing of a half leaves the rate halfway.
    for (smoothing, rate) in [("0", 0.04), ("0.5", 0.025)] {
        let [project, by_hand] = ["s", "right"].map(|name| fault("stale_rate", &format!("{name}{smoothing}")));
        let output = close(&project, &[]);
        let closing = output.figure("ifrs17", "best_estimate");
        assert_close(smoothing, closing, close(&by_hand, &[]).figure("ifrs17", "best_estimate"), ROUNDING);
        if smoothing == "0" {
            assert_close("best estimate", closing, 86_624.23, HALF_A_CENT);
        }
        assert_close("technical step", step(&output, "technical_assumptions").sum("best_estimate"), 0.0, ROUNDING);
        let next: Value = serde_yaml::from_str(&project.read("out1/closing/pipeline.yaml")).unwrap();
        assert_close("next rate", next["assumptions"]["competitor_rate"]["opening"].as_f64().unwrap(), rate, 1e-12);
    }
}

#[test]
fn benefits_given_alone_hold_their_expected_share_of_annuities() {
    let [more, more_right, less] = ["more", "more_right", "less"].map(|name| fault("annuities", name));
    let output = close(&more, &[]);
    assert_close("profit", output.figure("ifrs17", "profit"), 153.79, HALF_A_CENT);
    assert_same_closing("more", &output, &close(&more_right, &[]));
    assert_same_closing("less", &close(&less, &[]), &close(&less, &["stages.ifrs17.actuals.annuities.R=9352"]));
}

#[test]
fn expenses_given_alone_hold_their_expected_share_of_acquisition_costs() {
    // The sale is expected to cost 5,000 of commission and 1,000 of running costs.
    let project = fault("exemption", "annual_true");
    let doubled = ["assumptions.expenses.per_policy=1000", "stages.ifrs17.actuals.expenses.N=12000"];
    let split = [doubled[0], doubled[1], "stages.ifrs17.actuals.acquisition_costs.N=10000"];
    assert_same_closing("expenses", &close(&project, &doubled), &close(&project, &split));
}

#[test]
fn the_run_off_of_a_loss_stops_at_nil_revenue_and_leaves_profit_as_it_was() {
    let project = fault("negative_revenue", "pipeline");
    let years = close(&project, &[]).table("ifrs17");
    // Release 0.1.0 gave these profits, and revenue of −1,324.16 in the first year.
    let profits = [-17_945.24, -315.17, -286.91, -257.01, -225.39, -191.98, -156.71, -119.48, -80.23, -38.86];
    assert_eq!(years.len(), profits.len());
    for (year, profit) in years.iter().zip(profits) {
        assert_close(year.key(), year.number("revenue"), 0.0, ROUNDING);
        assert_close(year.key(), year.number("profit"), profit, HALF_A_CENT);
    }
}

#[test]
fn the_change_in_an_onerous_groups_risk_adjustment_is_a_loss() {
    let project = fault("negative_revenue", "pipeline");
    let output = close(&project, &["stages.ifrs17.closing.assumptions.expenses.per_policy=400"]);
    let change = step(&output, "technical_assumptions").sum("risk_adjustment");
    assert!(change > 10.0, "{change}");
    let lines = output.table("ifrs17_reconciliations").with("period", 1).with("component", "risk_adjustment");
    assert_close("losses", lines.with("line", "losses_and_reversals").sum("amount"), change, ROUNDING);
    assert_close("CSM", lines.with("line", "changes_that_adjust_csm").sum("amount"), 0.0, ROUNDING);
}

#[test]
fn a_fall_in_units_is_no_experience() {
    let project = fault("crash", "pipeline");
    let output = close(&project, &[]);
    for column in COLUMNS {
        assert_close(column, step(&output, "experience").sum(column), 0.0, ROUNDING);
    }
    // The fall of 39,600, less the nine years of fees that it would have paid.
    let fall = -39_600.0 * libm::pow(0.99, 9.0);
    assert_close("actual return", step(&output, "actual_return").sum("best_estimate"), fall, ROUNDING);
}

#[test]
fn the_cash_of_shareholders_leaves_the_csm_as_it_is() {
    let projects = ["c100000", "c120000", "c200000"].map(|name| fault("own_funds", name));
    let outputs = projects.each_ref().map(|project| close(project, &[]));
    for (project, output) in projects.iter().zip(&outputs) {
        for column in ["opening_csm", "csm"] {
            assert_close(column, output.figure("ifrs17", column), outputs[0].figure("ifrs17", column), ROUNDING);
        }
        let direct = next_closing(project, "out1", "direct", &["stages.ifrs17=null", "stages.valuation={}"]);
        let whole = output.figure("ifrs17", "best_estimate") + output.figure("ifrs17", "excluded_expenses");
        assert_close("reconciled", whole, direct.figure("valuation", "adjusted_best_estimate"), ROUNDING);
    }
    let excluded = outputs.each_ref().map(|output| output.figure("ifrs17", "excluded_expenses"));
    assert!(excluded[0] + 100.0 < excluded[1] && excluded[1] + 100.0 < excluded[2], "{excluded:?}");
}
