//! Which contracts behave alike in every scenario.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::keys::CellKey;
use crate::contracts::Contract;
use crate::projection::Position;

/// Rows are grouped this many at a time, in parallel.
const ROWS_AT_ONCE: usize = 1 << 15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Merging {
    On,
    /// Every contract is a cell of its own.
    Off,
}

/// The contracts of one cell.
pub struct CellRows {
    /// Its place among the book's cohorts.
    pub cohort: usize,
    /// Indices into the book, in its order.
    pub rows: Vec<usize>,
}

/// Rows by key, in the order in which each key first came.
#[derive(Default)]
struct Groups<'a> {
    places: FxHashMap<CellKey<'a>, usize>,
    rows: Vec<(CellKey<'a>, Vec<usize>)>,
}

impl<'a> Groups<'a> {
    fn of(&mut self, key: CellKey<'a>) -> &mut Vec<usize> {
        let place = *self.places.entry(key).or_insert(self.rows.len());
        if place == self.rows.len() {
            self.rows.push((key, Vec::new()));
        }
        &mut self.rows[place].1
    }
}

fn alike<'a>(position: &'a Position, wanted: impl Fn(&Contract) -> bool + Sync) -> Vec<Vec<usize>> {
    let last_steps: FxHashMap<&str, _> =
        position.decrements.lapses.iter().map(|(name, table)| (name.as_str(), table.last_steps())).collect();
    let reacts = position.assumptions.dynamic_lapse.corridor().is_some();
    let group = |(chunk, contracts): (usize, &'a [Contract])| {
        let mut groups = Groups::default();
        for (row, contract) in (chunk * ROWS_AT_ONCE..).zip(contracts) {
            if wanted(contract) {
                groups.of(CellKey::of(contract, &last_steps, reacts)).push(row);
            }
        }
        groups.rows
    };
    let chunks: Vec<_> = position.book.contracts.par_chunks(ROWS_AT_ONCE).enumerate().map(group).collect();
    let mut all = Groups::default();
    for (key, rows) in chunks.into_iter().flatten() {
        all.of(key).extend(rows);
    }
    all.rows.into_iter().map(|(_, rows)| rows).collect()
}

/// The cells, by cohort.
///
/// Within a cohort, they go by term and age, so that a bundle's contracts end at about the same time.
pub fn cells(position: &Position, merging: Merging, wanted: impl Fn(&Contract) -> bool + Sync) -> Vec<CellRows> {
    let book = &position.book;
    let cells = match merging {
        Merging::On => alike(position, wanted),
        Merging::Off => {
            (0..book.contracts.len()).filter(|row| wanted(&book.contracts[*row])).map(|row| vec![row]).collect()
        }
    };
    let in_cohort = |rows: Vec<usize>| CellRows {
        cohort: book.cohort_index(&book.contracts[rows[0]].cohort).unwrap_or_default(),
        rows,
    };
    let mut cells: Vec<_> = cells.into_iter().map(in_cohort).collect();
    cells.sort_by_cached_key(|CellRows { cohort, rows }| {
        let contract = &book.contracts[rows[0]];
        (
            *cohort,
            contract.kind(),
            contract.has_dynamic_lapse(),
            contract.terms.target_rate.is_some(),
            contract.term,
            contract.age,
        )
    });
    cells
}
