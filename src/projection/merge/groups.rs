//! Which contracts behave alike in every scenario.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Merging;
use crate::contracts::{Contract, GuaranteeBasis, Terms};
use crate::projection::Position;

/// Rows are grouped this many at a time, in parallel.
const ROWS_AT_ONCE: usize = 1 << 15;

/// What two contracts must share to be in one cell. Rates are compared by their bits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct CellKey<'a> {
    cohort: &'a str,
    /// Rows with no euro money have no use for their terms, so they stay apart from rows that do.
    has_euros: bool,
    terms: [u64; 4],
    guarantee: (GuaranteeBasis, Option<u16>),
    target_rate: Option<u64>,
    /// Present where lapses are dynamic, with the last credited rate.
    dynamic: Option<Option<u64>>,
    /// The table, and the seniority and age as far as it tells them apart.
    lapses: Option<(&'a str, u16, u16)>,
    /// The years to retirement, and the annuity's guarantee and fee.
    pension: Option<(Option<u16>, u64, u64)>,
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
    let key = |contract: &'a Contract| {
        let has_euros = contract.euro.total() > 0.0;
        let terms = if has_euros { contract.terms } else { Terms::default() };
        CellKey {
            cohort: &contract.cohort,
            has_euros,
            terms: [terms.fee, terms.guaranteed_rate, terms.profit_share, terms.bonus_rate].map(f64::to_bits),
            guarantee: (terms.guarantee_basis, terms.guarantee_years.filter(|_| terms.guaranteed_rate != 0.0)),
            target_rate: terms.target_rate.map(f64::to_bits),
            dynamic: (reacts && contract.has_dynamic_lapse()).then(|| contract.last_credited_rate.map(f64::to_bits)),
            lapses: contract.lapse_table.as_deref().and_then(|name| {
                let (seniority, age) = last_steps.get(name)?;
                Some((name, contract.seniority.min(*seniority), contract.age.min(*age)))
            }),
            pension: contract.pension.as_ref().map(|pension| {
                (contract.years_to_retirement(), pension.annuity_guarantee().to_bits(), pension.annuity_fee.to_bits())
            }),
        }
    };
    let group = |(chunk, contracts): (usize, &'a [Contract])| {
        let mut groups = Groups::default();
        (chunk * ROWS_AT_ONCE..)
            .zip(contracts)
            .filter(|(_, contract)| wanted(contract))
            .for_each(|(row, contract)| groups.of(key(contract)).push(row));
        groups.rows
    };
    let chunks: Vec<_> = position.book.contracts.par_chunks(ROWS_AT_ONCE).enumerate().map(group).collect();
    let mut all = Groups::default();
    chunks.into_iter().flatten().for_each(|(key, rows)| all.of(key).extend(rows));
    all.rows.into_iter().map(|(_, rows)| rows).collect()
}

/// The rows of each cell in the order of the book, with the cell's cohort, by cohort.
///
/// Within a cohort, they go by term and age, so that a bundle's contracts end at about the same time.
pub fn cells(
    position: &Position,
    merging: Merging,
    wanted: impl Fn(&Contract) -> bool + Sync,
) -> Vec<(usize, Vec<usize>)> {
    let book = &position.book;
    let cells = match merging {
        Merging::On => alike(position, wanted),
        Merging::Off => {
            (0..book.contracts.len()).filter(|row| wanted(&book.contracts[*row])).map(|row| vec![row]).collect()
        }
    };
    let in_cohort = |rows: Vec<usize>| (book.cohort_index(&book.contracts[rows[0]].cohort).unwrap_or_default(), rows);
    let mut cells: Vec<_> = cells.into_iter().map(in_cohort).collect();
    cells.sort_by_cached_key(|(cohort, rows)| {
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
