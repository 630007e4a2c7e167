//! Published examples, on the ledger alone. Their figures are rounded to the unit.

use super::analysis::{Cash, ExpectedYear, Measure, Steps};
use super::cash::ActualFlows;
use super::ledger::{Amounts, Balance, Closed, Entry, Group, Step, Units, close};
use super::sharing::{Claim, Key, Sharing, shares};
use crate::math::assert_close;

fn balance(best_estimate: f64, margin: f64) -> Balance {
    Balance { amounts: Amounts { best_estimate, ..Amounts::default() }.with_margin(margin), ..Balance::default() }
}

/// A group that releases nothing this year.
fn group(opening: Balance, entries: Vec<Entry>) -> Group {
    Group {
        opening,
        entries,
        closing_reserve: 1.0,
        stands_alone: false,
        units: Units { this_year: 0.0, later_years: vec![1.0] },
    }
}

fn change(step: Step, margin: f64) -> Entry {
    Entry::remeasure(step, margin, 0.0, 0.0)
}

fn by_opening_csm(groups: &[Group]) -> Vec<Closed> {
    let weights = groups.iter().map(|group| group.claim(0).start.max(0.0)).collect();
    close(groups, &Sharing { key: Key::OpeningCsm, weights }, 0.0)
}

#[track_caller]
fn assert_all_close(computed: impl IntoIterator<Item = f64>, expected: &[f64], tolerance: f64) {
    let computed: Vec<f64> = computed.into_iter().collect();
    assert_eq!(computed.len(), expected.len());
    computed.iter().zip(expected).for_each(|(computed, expected)| assert_close(*computed, *expected, tolerance));
}

fn closing_csm(closed: &[Closed]) -> Vec<f64> {
    closed.iter().map(|group| group.at(Step::Closing).csm).collect()
}

/// An older group and a new one up to the new-business step, from the former's CSM and their best estimates.
fn joined(csm: f64, alone: f64, [older, newer]: [f64; 2]) -> [Group; 2] {
    let measure = |best_estimate| Measure { best_estimate, ..Measure::default() };
    let handed = older - alone;
    [(balance(alone, csm), older, -handed), (Balance::default(), newer, handed)].map(|(opening, pooled, transfer)| {
        let (revalued, with_new_business) = (measure(opening.amounts.best_estimate), measure(pooled));
        let steps = Steps { opening, revalued, with_new_business, transfer, ..Steps::default() };
        group(opening, steps.entries()[..2].to_vec())
    })
}

/// 10,000 in a five-year zero-coupon bond at 5%, of whose return policyholders get 80%. A year later the
/// rate is 1%, and a new 15,000 joins.
#[test]
fn the_iasb_staff_example_of_two_cohorts() {
    let redeemed = 10_000.0 * libm::pow(1.05, 5.0);
    let paid = 10_000.0 + 0.8 * (redeemed - 10_000.0);
    let at = |rate: f64, years: f64| Measure {
        best_estimate: paid / libm::pow(1.0 + rate, years),
        underlying_items: redeemed / libm::pow(1.0 + rate, years),
        ..Measure::default()
    };
    let (start, expected, closing) = (at(0.05, 5.0), at(0.05, 4.0), at(0.01, 4.0));
    let opening = Balance {
        underlying_items: start.underlying_items,
        ..balance(start.best_estimate, start.underlying_items - start.best_estimate)
    };
    let steps = Steps {
        opening,
        revalued: start,
        with_new_business: start,
        year: ExpectedYear { rate: 0.05, ..ExpectedYear::default() },
        expected,
        before_markets: expected,
        real_contracts: expected,
        real_assets: expected,
        real_assumptions: expected,
        closing,
        ..Steps::default()
    };
    let first = &by_opening_csm(&[group(opening, steps.entries())])[0];
    let figures = |step| [first.at(step).best_estimate, first.at(step).csm];
    assert_all_close(figures(Step::Opening), &[9_567.0, 433.0], 0.5);
    assert_all_close(figures(Step::Closing), &[11_734.0, 531.0], 0.5);
    assert_all_close(figures(Step::TimeValue), &[0.0, 0.0], 1e-9);
    assert_close(10_000.0 + steps.actual_return(), 12_265.0, 0.5);
    assert_close(steps.withdrawn(), 0.0, 1e-9);

    let second = by_opening_csm(&joined(531.0, 11_734.0, [10_828.0, 15_761.0 - 15_000.0]));
    assert_all_close(second.iter().map(|group| group.mutualisation), &[906.0, -906.0], 1e-9);
    assert_all_close(closing_csm(&second), &[531.0, 145.0], 1e-9);
    assert_close(second[0].at(Step::Closing).best_estimate, 11_734.0, 1e-9);

    let groups = [(398.0, -128.0), (280.0, 0.0)]
        .map(|(csm, margin)| group(balance(0.0, csm), vec![change(Step::FinancialAssumptions, margin)]));
    assert_all_close(closing_csm(&by_opening_csm(&groups)), &[323.0, 227.0], 0.5);
}

#[test]
fn a_published_euro_fund_releases_its_csm() {
    let entries = [407.0, -58.0, 64.0, 35.0, -242.0, 296.0].map(|margin| change(Step::Experience, margin));
    let units = Units { this_year: 180_886.0, later_years: vec![1_776_983.0 - 180_886.0] };
    let closed = &by_opening_csm(&[Group { units, ..group(balance(0.0, 15_988.0), entries.into()) }])[0];
    let (released, closing) = (-closed.at(Step::Release).csm, closed.at(Step::Closing).csm);
    assert_all_close([released + closing, released, closing], &[16_490.0, 1_679.0, 14_811.0], 0.5);
}

#[test]
fn a_published_euro_fund_takes_new_business() {
    let mut groups = joined(14_811.0, 167_777.0, [162_975.0, -148.0]);
    let closed = by_opening_csm(&groups);
    assert_all_close(closed.iter().map(|group| group.mutualisation), &[4_802.0, -4_802.0], 1e-9);
    assert_all_close(closing_csm(&closed), &[14_811.0, 4_950.0], 1e-9);

    for (group, margin) in groups.iter_mut().zip([522.0, -82.0]) {
        group.entries.push(change(Step::Experience, margin));
    }
    assert_all_close(closing_csm(&by_opening_csm(&groups)), &[15_141.0, 5_060.0], 0.5);
}

#[test]
fn the_proportional_and_marginal_methods() {
    let shared = |key, weights: [f64; 2]| {
        Sharing { key, weights: weights.into() }
            .margins(&[Claim { change: 5_000.0, reserve: 1.0, ..Claim::default() }; 2])
    };
    assert_all_close(shared(Key::Vif, [7_000.0, 10_000.0]), &[4_118.0, 5_882.0], 0.5);
    assert_all_close(shared(Key::MarginalVif, [20_000.0 - 7_500.0, 20_000.0 - 8_000.0]), &[5_102.0, 4_898.0], 0.5);
}

#[test]
fn iasb_illustrative_example_9() {
    let (mut opening, units) = (balance(0.0, 795.0), [100.0, 99.0, 98.0]);
    let years =
        [(1_500.0, 1_403.0, [300.0, 592.0]), (1_281.0, 1_214.0, [331.0, 328.0]), (1_677.0, 1_624.0, [381.0, 0.0])];
    for (year, (earned, flows, published)) in years.into_iter().enumerate() {
        let units = Units { this_year: units[year], later_years: units[year + 1..].into() };
        let entries = vec![Entry::remeasure(Step::ActualReturn, earned, flows, 0.0)];
        let closed = &by_opening_csm(&[Group { units, ..group(opening, entries) }])[0];
        opening.amounts = closed.at(Step::Closing);
        assert_all_close([-closed.at(Step::Release).csm, opening.amounts.csm], &published, 0.5);
    }
}

#[test]
fn losses_follow_reserves_and_are_reversed_first() {
    let margins = |key, starts: [f64; 3], change: f64, caused: f64| {
        let claim = |i: usize| Claim { start: starts[i], reserve: [2.0, 1.0, 1.0][i], ..Claim::default() };
        let weights = starts.map(|start| start.max(0.0)).into();
        Sharing { key, weights }.margins(&[claim(0), claim(1), Claim { change, caused, ..claim(2) }])
    };
    assert_all_close(margins(Key::OpeningCsm, [-10.0, 30.0, 10.0], 8.0, 0.0), &[-6.0, 33.0, 11.0], 1e-12);
    assert_all_close(margins(Key::OpeningCsm, [-10.0, 30.0, 10.0], 40.0, 0.0), &[10.0, 45.0, 15.0], 1e-12);
    assert_all_close(margins(Key::OpeningCsm, [0.0, 30.0, 10.0], -60.0, 0.0), &[-10.0, -5.0, -5.0], 1e-12);
    assert_all_close(margins(Key::ByCause, [0.0, 30.0, 10.0], -21.0, -25.0), &[0.0, 33.0, -14.0], 1e-12);
}

#[test]
fn a_loss_shows_at_its_step_and_runs_off_with_the_units() {
    let entries =
        vec![change(Step::Interest, 2.0), change(Step::ActualReturn, -32.0), change(Step::FinancialAssumptions, 4.0)];
    let units = Units { this_year: 1.0, later_years: vec![3.0] };
    let closed = &by_opening_csm(&[Group { units, ..group(balance(0.0, 10.0), entries) }])[0];
    let column = |figure: fn(Amounts) -> f64| closed.movements.iter().map(move |movement| figure(movement.1));
    assert_all_close(column(|of| of.csm), &[10.0, 2.0, -12.0, 0.0, 0.0, 0.0, 0.0], 1e-12);
    assert_all_close(column(|of| of.loss_component), &[0.0, 0.0, 20.0, -4.0, 0.0, -4.0, 12.0], 1e-12);
}

#[test]
fn shares_fall_back_on_the_next_weights() {
    assert_eq!(shares(&[&[0.0, -1.0], &[1.0, 3.0]]), [0.25, 0.75]);
    assert_eq!(shares(&[&[0.0, 0.0]]), [0.5, 0.5]);
}

#[test]
fn a_total_without_its_part_is_split_in_the_expected_proportions() {
    let expected = Cash { annuities: 30.0, investment_components: 70.0, ..Cash::default() };
    let split = |benefits, annuities| {
        let cash = ActualFlows { benefits, annuities, ..ActualFlows::default() }.over(expected, 1.0);
        (cash.annuities, cash.investment_components)
    };
    assert_eq!(split(Some(120.0), None), (36.0, 84.0));
    assert_eq!(split(Some(20.0), None), (6.0, 14.0));
    assert_eq!(split(None, Some(35.0)), (35.0, 70.0));
}
