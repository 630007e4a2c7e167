//! The published case of two unit-linked cohorts, in which B's mortality goes from 1% to 10%.

use super::identities::assert_consistent;
use super::step;
use crate::support::{Project, assert_close};

#[track_caller]
fn assert_pair(what: &str, computed: Vec<f64>, expected: [f64; 2], tolerance: f64) {
    assert_eq!(computed.len(), 2, "{what}");
    computed
        .into_iter()
        .zip(expected)
        .for_each(|(computed, expected)| assert_close(what, computed, expected, tolerance));
}

#[test]
fn it_meets_its_expected_allocations() {
    let project = Project::case("two_cohorts");
    let output = project.run("out", &[]);
    assert_consistent("two cohorts", &output);
    let allocations = output.table("ifrs17_allocations");
    for expected in &project.csv("expected_ifrs17_allocations.csv") {
        let computed = allocations.with("key", expected.text("key")).with("cohort", expected.text("cohort"));
        assert_close(expected.key(), computed.only().number("csm"), expected.number("csm"), 1e-9);
    }
    assert_pair("opening CSM", step(&output, "opening").numbers("csm"), [48.05, 57.66], 0.005);
    assert_pair("interest", step(&output, "interest").numbers("csm"), [0.96, 1.15], 0.005);
    // The groups are not mutualised, so each is worth the same alone as at the margin.
    let weights = |key| allocations.with("key", key).numbers("weight");
    assert_pair("marginal value", weights("marginal_vif"), weights("vif").try_into().unwrap(), 1e-9);
}

#[test]
fn at_a_nil_rate_the_keys_misplace_the_published_amounts() {
    let project = Project::case("two_cohorts");
    project.write("curve.csv", "maturity,rate\n1,0\n30,0\n");
    let output = project.run("out", &[]);
    let (allocations, own) = (output.table("ifrs17_allocations"), step(&output, "opening").numbers("csm")[0]);
    for (key, published) in [("opening_csm", -2.62), ("vif", 0.74), ("duration_reserve", 0.84), ("by_cause", 0.0)] {
        assert_close(key, allocations.with("key", key).numbers("csm")[0] - own, published, 0.005);
    }
    assert_pair("weights", allocations.with("key", "duration_reserve").numbers("weight"), [3_861.0, 4_032.0], 0.5);
}

/// B's units end the year a fifth above what was expected, and A's as expected.
fn with_a_rally_for_b() -> (Project, f64) {
    let project = Project::case("two_cohorts");
    let expected = project.run("base", &[]).table("ifrs17_balances");
    let [a, b] = [0, 1].map(|row| expected[row].number("underlying_items"));
    let header = "policy_id,cohort,count,sex,age,seniority,euro_reserve,unit_reserve,unit_fee,term";
    project
        .write("real.csv", format!("{header}\nA,A,0.99,M,41,1,0,{a},0.01,4\nB,B,0.99,M,41,1,0,{},0.01,4\n", 1.2 * b));
    (project, 0.2 * b)
}

#[test]
fn by_cause_leaves_a_group_the_return_of_its_own_units() {
    let (project, gain) = with_a_rally_for_b();
    let base = project.output("base");
    let earned = format!("stages.ifrs17.actuals.return={}", base.figure("ifrs17", "actual_return") + gain);
    let output = project.run("out", &["stages.ifrs17.closing.inputs.policies=real.csv", &earned]);
    assert_consistent("rally", &output);
    let [before, after] = [&base, &output].map(|output| output.table("ifrs17_allocations"));
    let fees_to_come = before.with("key", "vif").numbers("weight")[1];
    let csm = before.with("key", "by_cause").numbers("csm");
    assert_pair("CSM", after.with("key", "by_cause").numbers("csm"), [csm[0], csm[1] + 0.2 * fees_to_come], 1e-9);
}

#[test]
fn real_reserves_that_nothing_explains_get_a_warning() {
    let (project, gain) = with_a_rally_for_b();
    let finished = project.try_run("out", &["stages.ifrs17.closing.inputs.policies=real.csv"]);
    finished.succeeds().logs(&[&format!("closing reserves are {gain:.2} above"), "return or withdrawn"]);
}
