//! What is worked out once for a position, and then serves every scenario.

use std::sync::{Arc, Mutex, PoisonError};

use super::Position;
use super::merge::{LinkedBook, MergedBook, Merging};
use super::portfolio::OpeningAssets;
use crate::support::error::Result;

/// A position, prepared for projection. It is shared by all scenarios and threads.
pub struct Projection<'a> {
    pub position: &'a Position,
    pub merged: Arc<MergedBook>,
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
        Self::of_book(position, MergedBook::new(position, merging, position.horizon(), &[])?, position.horizon())
    }

    /// A projection that stops after `years`, without winding up if the horizon is later. Only the contracts that
    /// no `earlier` book holds on the same assumptions are merged.
    pub fn reusing(position: &'a Position, years: usize, earlier: &[Arc<MergedBook>]) -> Result<Self> {
        Self::of_book(position, MergedBook::new(position, Merging::On, years, earlier)?, years)
    }

    fn of_book(position: &'a Position, merged: MergedBook, years: usize) -> Result<Self> {
        Ok(Self {
            position,
            years,
            assets: OpeningAssets::new(position)?,
            excess_interest: 0.0,
            cohort_shares: opening_shares(position, &merged.linked),
            market_value: position.market_value(),
            book_own_funds: position.book_own_funds(),
            merged: Arc::new(merged),
        })
    }
}

/// Those of the balance sheet, or else equal among the cohorts that have contracts.
fn opening_shares(position: &Position, book: &LinkedBook) -> Vec<f64> {
    let given = |cohort: &Arc<str>| position.balance_sheet.cohort_shares.get(&**cohort).copied().unwrap_or(0.0);
    let mut weights: Vec<f64> = position.book.cohorts.iter().map(given).collect();
    if weights.iter().all(|weight| *weight == 0.0) {
        weights.fill(book.bundles.is_empty().into());
        for bundle in &book.bundles {
            weights[bundle.cohort] = 1.0;
        }
    }
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / total).collect()
}

/// Prepares one position after another, and remembers the last books that it merged.
#[derive(Default)]
pub struct Preparer {
    /// The latest first.
    recent: Mutex<Vec<Arc<MergedBook>>>,
}

impl Preparer {
    /// Stages go back and forth between a base and its stresses, and each book takes memory.
    const REMEMBERED: usize = 2;

    pub fn prepare<'a>(&self, position: &'a Position) -> Result<Projection<'a>> {
        let recent = || self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        let earlier = recent().clone();
        let projection = Projection::reusing(position, position.horizon(), &earlier)?;
        let mut recent = recent();
        recent.retain(|book| !Arc::ptr_eq(&book.linked, &projection.merged.linked));
        recent.insert(0, projection.merged.clone());
        recent.truncate(Self::REMEMBERED);
        Ok(projection)
    }
}
