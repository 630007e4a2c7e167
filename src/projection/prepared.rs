//! What is worked out once for a position, and then serves every scenario.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Position;
use super::cells::Bundle;
use super::merge::{Merging, merge};
use super::portfolio::OpeningAssets;
use crate::support::error::Result;

/// A position, prepared for projection. It is shared by all scenarios and threads.
pub struct Projection<'a> {
    pub position: &'a Position,
    pub(super) bundles: Vec<Arc<Bundle>>,
    pub(super) years: usize,
    pub(super) assets: OpeningAssets,
    /// What cash earns over the one-year rate. It is 0 but in a given year.
    pub(super) excess_interest: f64,
    /// The opening value of all assets, unit-linked ones included.
    pub market_value: f64,
    pub(super) book_own_funds: f64,
    /// How cohorts share the fund's own payments until one has a euro reserve.
    pub(super) cohort_shares: Vec<f64>,
}

impl<'a> Projection<'a> {
    pub fn new(position: &'a Position, merging: Merging) -> Result<Self> {
        Self::for_years(position, merging, position.horizon())
    }

    /// A projection that stops after `years`, without winding up if the horizon is later.
    pub fn for_years(position: &'a Position, merging: Merging, years: usize) -> Result<Self> {
        Self::of_bundles(position, merge(position, merging, years, |_| true)?, years)
    }

    /// The projection of a position that differs from this one, which has no shocks, only by its shocks
    /// and its balance sheet. The cohorts that have no shock are not merged again.
    pub fn shocked<'b>(&self, position: &'b Position) -> Result<Projection<'b>> {
        let shocked: BTreeSet<&str> = position.shocks.0.keys().map(|(cohort, _)| &**cohort).collect();
        let mut bundles = merge(position, Merging::On, self.years, |contract| shocked.contains(&*contract.cohort))?;
        bundles.extend(
            self.bundles.iter().filter(|bundle| !shocked.contains(&*position.book.cohorts[bundle.cohort])).cloned(),
        );
        bundles.sort_by_key(|bundle| bundle.cohort);
        Projection::of_bundles(position, bundles, self.years)
    }

    fn of_bundles(position: &'a Position, bundles: Vec<Arc<Bundle>>, years: usize) -> Result<Self> {
        Ok(Self {
            position,
            years,
            assets: OpeningAssets::new(position)?,
            excess_interest: 0.0,
            cohort_shares: opening_shares(position, &bundles),
            bundles,
            market_value: position.market_value(),
            book_own_funds: position.book_own_funds(),
        })
    }

    pub fn cell_count(&self) -> usize {
        self.bundles.iter().map(|bundle| bundle.rows.len()).sum()
    }
}

/// Those of the balance sheet, or else equal among the cohorts that have contracts.
fn opening_shares(position: &Position, bundles: &[Arc<Bundle>]) -> Vec<f64> {
    let given = |cohort: &Arc<str>| position.balance_sheet.cohort_shares.get(&**cohort).copied().unwrap_or(0.0);
    let mut weights: Vec<f64> = position.book.cohorts.iter().map(given).collect();
    if weights.iter().all(|weight| *weight == 0.0) {
        weights.fill(bundles.is_empty().into());
        for bundle in bundles {
            weights[bundle.cohort] = 1.0;
        }
    }
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / total).collect()
}
