//! Merges contracts into cells and pots, exactly.

mod cell;
mod groups;
mod pots;

use cell::MergedCell;
use rayon::prelude::*;

use super::Position;
use super::cells::{BUNDLE_SIZE, Bundle, BundleYear, Lapses};
use crate::support::error::Result;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Merging {
    On,
    /// Every contract is a cell of its own.
    Off,
}

/// The bundles of all cohorts, in order, with their first `years` years.
pub fn merge(position: &Position, merging: Merging, years: usize) -> Result<Vec<Bundle>> {
    let groups = groups::cells(position, merging);
    let lapses = |rows: &[usize]| {
        let (first, shock) = (&position.book.contracts[rows[0]], position.shocks.on(&position.book.contracts[rows[0]]));
        Lapses {
            corridor: position.assumptions.dynamic_lapse.corridor().filter(|_| first.has_dynamic_lapse()),
            stress: (shock.lapse != 1.0).then_some((shock.lapse, shock.greatest_lapse_fall)),
        }
    };
    let alike = groups.chunk_by(|a, b| a.0 == b.0 && lapses(&a.1) == lapses(&b.1));
    let bundles: Vec<_> = alike.flat_map(|alike| alike.chunks(BUNDLE_SIZE)).collect();
    let bundle = |groups: &&[(usize, Vec<usize>)]| {
        let mut bundle = Bundle { cohort: groups[0].0, lapses: lapses(&groups[0].1), ..Bundle::default() };
        let cells = groups.par_iter().map(|(_, rows)| MergedCell::new(position, rows, years)).collect::<Vec<_>>();
        let cells = cells.into_iter().collect::<Result<Vec<_>>>()?;
        let last_year = cells.iter().map(|cell| cell.last_year).max().unwrap_or(0);
        bundle.years.resize_with(last_year, || BundleYear::with_room_for(&cells));
        cells.iter().try_for_each(|cell| cell.add_to(&mut bundle, position)).map(|()| bundle)
    };
    // The error is that of the first bundle that fails, whichever thread ends first.
    bundles.par_iter().map(bundle).collect::<Vec<_>>().into_iter().collect()
}
