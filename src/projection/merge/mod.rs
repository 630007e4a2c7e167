//! Merges contracts into cells and pots, exactly.

mod cell;
mod groups;
mod pots;

use std::cmp::Reverse;
use std::sync::Arc;

use cell::MergedCell;

use super::Position;
use super::cells::{BUNDLE_SIZE, Bundle, BundleYear, Lapses};
use crate::contracts::Contract;
use crate::support::error::Result;
use crate::support::parallel::map_in_order;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Merging {
    On,
    /// Every contract is a cell of its own.
    Off,
}

/// The bundles of the contracts that are `wanted`, by cohort, with their first `years` years.
pub fn merge(
    position: &Position,
    merging: Merging,
    years: usize,
    wanted: impl Fn(&Contract) -> bool + Sync,
) -> Result<Vec<Arc<Bundle>>> {
    let groups = groups::cells(position, merging, wanted);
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
        let mut cells = map_in_order(groups, |(_, rows)| MergedCell::new(position, rows, years))?;
        // A year's lists then simply end before the cells that have no contract left.
        cells.sort_by_key(|cell| Reverse(cell.last_year));
        bundle.years.resize_with(cells[0].last_year, || BundleYear::with_room_for(&cells));
        cells.iter().try_for_each(|cell| cell.add_to(&mut bundle, position)).map(|()| Arc::new(bundle))
    };
    map_in_order(&bundles, bundle)
}
