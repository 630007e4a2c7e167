//! The correction of the bow wave: `release = W + ratio × (CSM − W)`.

use serde_json::json;

use super::identities::assert_consistent;
use super::{ROUNDING, csm_before_release, edit_pipeline, fault, one_contract, step};
use crate::support::{Output, Project, Row, assert_close};

/// Checks a closing whose correction should be `wave` against the same closing without one.
#[track_caller]
fn assert_releases(what: &str, output: &Output, without: &Output, wave: f64) {
    assert_consistent(what, output);
    let csm = csm_before_release(without);
    let ratio = without.figure("ifrs17", "csm_release") / csm;
    assert_close(format!("{what}: W"), output.figure("ifrs17", "bow_wave"), wave, ROUNDING);
    assert_close(what, output.figure("ifrs17", "csm_release"), wave + ratio * (csm - wave), ROUNDING);
    assert_close(what, output.figure("ifrs17", "best_estimate"), without.figure("ifrs17", "best_estimate"), ROUNDING);
    let items = output.table("ifrs17_income_items").with("line", "revenue");
    assert_close(format!("{what}: item"), items.with("item", "bow_wave").sum("amount"), wave, ROUNDING);
    let earlier = (1.0 - ratio) * wave;
    assert_close(what, output.figure("ifrs17", "revenue"), without.figure("ifrs17", "revenue") + earlier, ROUNDING);
}

#[test]
fn risk_premiums_release_the_fees_that_they_would_bring() {
    let project = one_contract();
    let without = project.run("without", &[]);
    // 4% more on 99,000 of units, which then pay 1% for nine years.
    let over = 0.04 * 99_000.0 * (1.0 - libm::pow(0.99, 9.0));
    for (number, (setting, wave)) in [
        ("{}", 0.0),
        ("{risk_premiums: {equity: 0.04}}", over),
        ("{risk_premiums: {equity: 0.04}, damping: 0.5}", over / 2.0),
        ("{risk_premiums: {equity: -0.04}}", 0.0),
    ]
    .into_iter()
    .enumerate()
    {
        let output = project.run(&format!("out{number}"), &[&format!("stages.ifrs17.bow_wave={setting}")]);
        assert_releases(setting, &output, &without, wave);
    }
}

#[test]
fn the_correction_stops_at_the_csm() {
    // Costs take all but 61.79 of the margin.
    let (project, costs) = (one_contract(), "assumptions.expenses.per_policy=950");
    let output = project.run("out", &[costs, "stages.ifrs17.bow_wave={risk_premiums: {equity: 0.04}}"]);
    let without = project.run("without", &[costs]);
    assert_releases("thin margin", &output, &without, csm_before_release(&without));
}

#[test]
fn the_time_value_of_the_year_is_released_and_shared_by_csm() {
    let project = fault("own_funds", "c120000");
    let header = "policy_id,cohort,sex,age,euro_reserve,euro_fee,term";
    project.write("policies.csv", format!("{header}\nA,A,M,40,30000,0.012,10\nB,B,M,40,70000,0.008,6\n"));
    project.write("holdings.csv", "holding_id,class,book_value,market_value\nH,equity,20000,20000\n");
    edit_pipeline(&project, |pipeline| {
        pipeline["management"] = json!({});
        pipeline["inputs"]["holdings"] = "holdings.csv".into();
        pipeline["balance_sheet"]["cash"] = 85_000.into();
        pipeline["scenarios"] = json!({
            "count": 100,
            "rates": {"hull_white": {"mean_reversion": 0.05, "volatility": 0.007}},
            "indices": {"equity": {"volatility": 0.2}},
        });
    });
    let (without, output) = (project.run("without", &[]), project.run("out", &["stages.ifrs17.bow_wave={}"]));
    let wave = -step(&without, "time_value").sum("best_estimate");
    assert!(wave > 10.0, "{wave}");
    for cohort in ["A", "B"] {
        let [release, left] = ["release", "closing"].map(|name| step(&without, name).with("cohort", cohort).sum("csm"));
        let csm = left - release;
        let own = wave * csm / csm_before_release(&without);
        let item = output.table("ifrs17_income_items").with("cohort", cohort).with("item", "bow_wave");
        assert_close(cohort, item.sum("amount"), own, ROUNDING);
        let released = step(&output, "release").with("cohort", cohort).sum("csm");
        assert_close(cohort, released, -own + release / csm * (csm - own), ROUNDING);
    }
}

#[test]
#[ignore = "slow: the whole demo on 1,000 scenarios"]
fn without_risk_premiums_the_demo_releases_about_what_the_insurer_withdraws() {
    let project = Project::shipped("ifrs17");
    edit_pipeline(&project, |pipeline| {
        pipeline["stages"]["ifrs17"]["bow_wave"] = json!({});
        pipeline["stages"]["ifrs17"]["compare_keys"] = false.into();
        // The figure was worked out under this key, which nets the onerous cohorts' losses against the CSM.
        pipeline["stages"]["ifrs17"]["key"] = "opening_csm".into();
    });
    assert_close("release", project.run("out", &[]).figure("ifrs17", "csm_release"), 1_850_000.0, 50_000.0);
}

#[test]
fn over_forty_years_the_csm_of_the_demo_falls_as_the_fund_does() {
    let mut project = Project::empty();
    project.almanach(&["init", "fund", "--policies", "100", "--bonds", "20"]).succeeds();
    project.pipeline = "fund/pipelines/ifrs17.yaml".into();
    edit_pipeline(&project, |pipeline| pipeline["stages"] = json!({"ifrs17": {"periods": 40}}));
    let without = project.run("without", &["scenarios.count=32"]).table("ifrs17");
    let years = project.run("with", &["scenarios.count=32", "stages.ifrs17.bow_wave={}"]).table("ifrs17");
    // Without the correction, the CSM becomes an ever larger part of a shrinking fund.
    let share = |year: &Row| year.number("csm") / year.number("underlying_items");
    assert!(share(&without[19]) > 1.3 * share(&without[0]), "this fund has no bow wave to correct");
    for year in &years {
        assert!(share(year) < 1.1 * share(&years[0]), "{}: the CSM is {} of the fund", year.key(), share(year));
    }
    for pair in [0, 9, 19, 29, 39].windows(2) {
        for column in ["underlying_items", "csm"] {
            let (earlier, later) = (years[pair[0]].number(column), years[pair[1]].number(column));
            assert!(0.0 < later && later < earlier, "{column} goes from {earlier} to {later} in the years {pair:?}");
        }
    }
}
