//! Which contracts behave alike in every scenario.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::keys::{CellKey, TableEnds};
use crate::contracts::shock::Segment;
use crate::contracts::{Book, Contract};
use crate::projection::bundle::{BUNDLE_SIZE, Place};

/// A bundle takes no new cell beyond this many rows, so that threads can share the merging of a large cohort.
const ROWS_IN_BUNDLE: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Merging {
    On,
    /// Every contract is a cell of its own.
    Off,
}

/// The contracts of one bundle.
pub struct BundleRows {
    pub segment: Segment,
    /// The rows of each cell, as places in the book and in its order.
    pub cells: Vec<Vec<Place>>,
}

impl BundleRows {
    /// Its rows that are not `spared`, then those that are, each with that mark. It is itself unless it has both.
    pub fn split(self: &Arc<Self>, spared: &[bool]) -> Vec<(Arc<Self>, bool)> {
        let is_spared = |row: &Place| spared[*row as usize];
        let first = is_spared(&self.cells[0][0]);
        if self.cells.iter().flatten().all(|row| is_spared(row) == first) {
            return vec![(self.clone(), first)];
        }
        let part = |mark: bool| {
            let of_cell = |rows: &Vec<Place>| Vec::from_iter(rows.iter().copied().filter(|row| is_spared(row) == mark));
            let cells = self.cells.iter().map(of_cell).filter(|rows| !rows.is_empty()).collect();
            (Arc::new(Self { segment: self.segment.clone(), cells }), mark)
        };
        vec![part(false), part(true)]
    }

    /// Whether its contracts in `book` are, cell by cell, those of `other` in `other_book`.
    pub fn equals(&self, book: &Book, other: &Self, other_book: &Book) -> bool {
        let are_equal =
            |(row, other): (&Place, &Place)| book.contracts[*row as usize] == other_book.contracts[*other as usize];
        self.cells.iter().map(Vec::len).eq(other.cells.iter().map(Vec::len))
            && self.cells.iter().flatten().zip(other.cells.iter().flatten()).all(are_equal)
    }
}

type Cell<'a> = (CellKey<'a>, Vec<Place>);

/// The cells of some consecutive rows, in any order.
fn cells_of<'a>(first_row: usize, contracts: &'a [Contract], ends: &TableEnds, merging: Merging) -> Vec<Cell<'a>> {
    let keyed = contracts.iter().map(|contract| CellKey::of(contract, ends)).zip(first_row as Place..);
    if merging == Merging::Off {
        return keyed.map(|(key, row)| (key, vec![row])).collect();
    }
    let mut cells: FxHashMap<CellKey, Vec<Place>> = FxHashMap::default();
    for (key, row) in keyed {
        cells.entry(key).or_default().push(row);
    }
    cells.into_iter().collect()
}

/// The cells in the order of their keys, which does not depend on how threads shared the rows.
fn cells<'a>(book: &'a Book, ends: &TableEnds, merging: Merging) -> Vec<Cell<'a>> {
    let share = book.contracts.len().div_ceil(rayon::current_num_threads()).max(1);
    let shares = book.contracts.par_chunks(share).enumerate();
    let mut cells: Vec<Cell> =
        shares.flat_map_iter(|(place, rows)| cells_of(place * share, rows, ends, merging)).collect();
    cells.par_sort_unstable_by(|(key, rows), (other, other_rows)| key.cmp(other).then(rows[0].cmp(&other_rows[0])));
    if merging == Merging::On {
        cells.dedup_by(|(key, rows), (earlier, earlier_rows)| {
            let is_same = key == earlier;
            if is_same {
                earlier_rows.append(rows);
            }
            is_same
        });
    }
    cells
}

/// The bundles of a book, by segment.
pub fn bundles(book: &Book, ends: &TableEnds, merging: Merging) -> Vec<BundleRows> {
    let (mut bundles, mut row_count) = (Vec::<BundleRows>::new(), 0);
    for (key, rows) in cells(book, ends, merging) {
        let has_room = bundles.last().is_some_and(|BundleRows { segment: (cohort, kind), cells }| {
            (&**cohort, *kind) == (key.cohort, key.kind) && cells.len() < BUNDLE_SIZE && row_count < ROWS_IN_BUNDLE
        });
        if !has_room {
            bundles.push(BundleRows { segment: (Arc::from(key.cohort), key.kind), cells: Vec::new() });
            row_count = 0;
        }
        row_count += rows.len();
        let last = bundles.len() - 1;
        bundles[last].cells.push(rows);
    }
    bundles
}
