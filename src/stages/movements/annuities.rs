//! This run's contracts, as they stand before the step that changes the life tables.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bonds::is_close;
use crate::contracts::annuity::Annuity;
use crate::contracts::{Book, Contract, Decrements, Kind};
use crate::projection::Position;

/// The book of `now`, where each annuity in payment is reserved with the tables of `reached`.
///
/// An annuity's reserve follows its table, so a new table would otherwise look like a change of contracts. A row whose
/// reserve has not changed keeps it: its file gives reserves, and it is the annuity that follows the table.
pub fn carried_back(reached: &Position, now: &Position) -> Arc<Book> {
    let is_annuity = |row: &&Contract| row.kind() == Kind::Annuity;
    if reached.decrements == now.decrements || !now.book.contracts.iter().any(|row| is_annuity(&row)) {
        return now.book.clone();
    }
    let year = now.valuation_year();
    let unit_value = |row: &Contract, tables: &Decrements| {
        let (own, spouse) = (tables.death_rates(row, year).ok()?, tables.spouse_death_rates(row, year).ok()?);
        Some(Annuity::new(row.pension.as_ref()?, own, spouse).opening_reserve()).filter(|value| *value > 0.0)
    };
    let earlier: FxHashMap<&str, f64> =
        reached.book.contracts.iter().filter(is_annuity).map(|row| (&*row.id, row.euro.reserve)).collect();
    let mut contracts = Vec::from_iter(now.book.contracts.iter().cloned());
    for row in contracts.iter_mut().filter(|row| row.kind() == Kind::Annuity) {
        let Some((old, new)) = unit_value(row, &reached.decrements).zip(unit_value(row, &now.decrements)) else {
            continue;
        };
        let (given, carried) = (row.euro.reserve, row.euro.reserve * (old / new));
        let unchanged = earlier.get(&*row.id).filter(|reserve| **reserve == given || is_close(**reserve, carried));
        row.euro.reserve = unchanged.copied().unwrap_or(carried);
    }
    Arc::new(now.book.with(contracts))
}
