//! Which bundles a second position merges again.

use super::links::LinkedBundle;
use super::*;
use crate::contracts::assumptions::Factor;
use crate::market::Batch;
use crate::projection::Projection;
use crate::support::journal::Journal;
use crate::{Pipeline, RunOptions};

fn fund() -> Position {
    let settings = ["assumptions.competitor_rate.opening=0.02".to_owned()];
    let pipeline = Pipeline::load("tests/cases/savings/pipeline.yaml", &settings).unwrap();
    pipeline.check(&RunOptions::default(), &Journal::default()).unwrap().position
}

/// The cohorts that `changed` merges again after `base`. It also checks that reusing the others changes no bit.
fn merged_again(base: &Position, changed: &Position) -> Vec<usize> {
    let earlier = Projection::new(base, Merging::On).unwrap().merged;
    let reusing = Projection::reusing(changed, changed.horizon(), std::slice::from_ref(&earlier)).unwrap();
    let value = |of: &Projection| of.project(&changed.market.paths(Batch::CENTRAL), &mut |_, _| {}).best_estimate();
    assert_eq!(value(&reusing), value(&Projection::new(changed, Merging::On).unwrap()));
    let is_new = |new: &&LinkedBundle| !earlier.linked.bundles.iter().any(|old| Arc::ptr_eq(&old.bundle, &new.bundle));
    reusing.merged.linked.bundles.iter().filter(is_new).map(|linked| linked.cohort).collect()
}

#[test]
fn assets_markets_expenses_and_volumes_merge_nothing() {
    let base = fund();
    let mut changed = base.on_curve(base.market.curve.shifted(0.01)).with_volume(&base.book.segments()[..1], 0.6);
    changed.assumptions.expenses.per_policy += 5.0;
    assert_eq!(merged_again(&base, &changed), [0_usize; 0]);
}

#[test]
fn only_the_cohort_that_changed_is_merged_again() {
    let base = fund();
    assert!(base.book.cohorts.len() > 1);
    let shocked = base.with_shock(&base.book.segments()[..1], Shock { mortality: 1.2, ..Shock::default() });
    assert_eq!(merged_again(&base, &shocked), [0]);

    let mut lapsing = base.clone();
    let mut factors: std::collections::BTreeMap<String, f64> =
        base.book.cohorts.iter().map(|cohort| (cohort.to_string(), base.assumptions.lapse_factor.of(cohort))).collect();
    factors.insert(base.book.cohorts[1].to_string(), 3.0);
    lapsing.assumptions.lapse_factor = Factor::ByCohort(factors);
    assert_eq!(merged_again(&base, &lapsing), [1]);

    let mut richer = base.clone();
    Arc::make_mut(&mut richer.book).contracts[0].euro.reserve += 100.0;
    assert_eq!(merged_again(&base, &richer), [base.book.cohort_index(&base.book.contracts[0].cohort).unwrap()]);
    crate::math::assert_close(richer.euro_reserve() - base.euro_reserve(), 100.0, 1e-6);
}

#[test]
fn a_curve_that_moves_the_first_dynamic_lapses_merges_again() {
    let mut base = fund();
    base.assumptions.competitor_rate.opening = None;
    assert!(!merged_again(&base, &base.on_curve(base.market.curve.shifted(0.03))).is_empty());
}
