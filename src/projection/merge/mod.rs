//! Merges contracts into cells and pots, exactly.

mod cell;
mod groups;
mod keys;
mod pots;

use std::cmp::Reverse;
use std::sync::Arc;

use cell::MergedCell;
use groups::CellRows;
pub use groups::Merging;

use super::Position;
use super::cells::{BUNDLE_SIZE, Bundle, BundleYear, LapseStress, Lapses};
use crate::contracts::Contract;
use crate::support::error::Result;
use crate::support::parallel::map_in_order;

/// The bundles of the contracts that are `wanted`, by cohort, with their first `years` years.
pub fn merge(
    position: &Position,
    merging: Merging,
    years: usize,
    wanted: impl Fn(&Contract) -> bool + Sync,
) -> Result<Vec<Arc<Bundle>>> {
    let cells = groups::cells(position, merging, wanted);
    let alike = cells.chunk_by(|a, b| a.cohort == b.cohort && lapses(position, a) == lapses(position, b));
    let bundles: Vec<&[CellRows]> = alike.flat_map(|alike| alike.chunks(BUNDLE_SIZE)).collect();
    map_in_order(&bundles, |cells| bundle(position, cells, years).map(Arc::new))
}

fn lapses(position: &Position, cell: &CellRows) -> Lapses {
    let first = &position.book.contracts[cell.rows[0]];
    let shock = position.shocks.on(first);
    let stress = LapseStress { factor: shock.lapse, greatest_fall: shock.greatest_lapse_fall };
    Lapses {
        corridor: position.assumptions.dynamic_lapse.corridor().filter(|_| first.has_dynamic_lapse()),
        stress: (stress.factor != 1.0).then_some(stress),
    }
}

/// From cells that share their cohort and their [`Lapses`].
fn bundle(position: &Position, cells: &[CellRows], years: usize) -> Result<Bundle> {
    let mut bundle = Bundle { cohort: cells[0].cohort, lapses: lapses(position, &cells[0]), ..Bundle::default() };
    let mut merged = map_in_order(cells, |cell| MergedCell::new(position, &cell.rows, years))?;
    // A year's lists then simply end before the cells that have no contract left.
    merged.sort_by_key(|cell| Reverse(cell.last_year));
    bundle.years.resize_with(merged[0].last_year, || BundleYear::with_room_for(&merged));
    for cell in &merged {
        cell.add_to(&mut bundle, position)?;
    }
    Ok(bundle)
}
