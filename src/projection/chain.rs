//! The steps that lead from one position to another. Each replaces one part and leaves the rest, so that valuing the
//! positions in turn says what each part is worth. The IFRS 17 closing and the stage `movements` share them.

use std::sync::Arc;

use super::Position;
use super::position::BalanceSheet;
use crate::assets::{Bond, Holding};
use crate::contracts::{Assumptions, Book, Decrements};
use crate::market::Curve;

impl Position {
    /// Other contracts. A table of `theirs` enters with them where this position has none that covers them.
    pub fn with_book(&self, book: Arc<Book>, theirs: &Decrements) -> Self {
        let (mut tables, year) = (Decrements::clone(&self.decrements), self.valuation_year());
        for contract in book.contracts.iter() {
            if tables.death_rates(contract, year).is_err() {
                match contract.mortality_table.as_deref() {
                    Some(name) => tables.named_mortality.extend(entry(&theirs.named_mortality, name)),
                    None if contract.pension.is_some() => tables.annuity_mortality = theirs.annuity_mortality.clone(),
                    None => tables.mortality = theirs.mortality.clone(),
                }
            }
            if tables.spouse_death_rates(contract, year).is_err() {
                tables.annuity_mortality = theirs.annuity_mortality.clone();
            }
            if let Some(name) = contract.lapse_table.as_deref()
                && !tables.lapses.get(name).is_some_and(|table| table.covers(contract.seniority, contract.age))
            {
                tables.lapses.extend(entry(&theirs.lapses, name));
            }
        }
        let decrements = if tables == *self.decrements { self.decrements.clone() } else { Arc::new(tables) };
        Self { book, decrements, ..self.clone() }.with_whole_market()
    }

    /// Other bonds, whose prices are on `their_curve`. They keep their expected flows, on this position's curve.
    pub fn with_bonds(&self, mut bonds: Vec<Bond>, their_curve: &Curve) -> Self {
        for bond in &mut bonds {
            bond.reprice(&their_curve.prices(bond.maturity), &self.market.curve.prices(bond.maturity));
        }
        let mut position = self.clone();
        position.assets.bonds = bonds;
        position.with_whole_market()
    }

    pub fn with_holdings(&self, holdings: Vec<Holding>) -> Self {
        let mut position = self.clone();
        position.assets.holdings = holdings;
        position.with_whole_market()
    }

    /// Its cash becomes that of the assets.
    pub fn with_balance_sheet(&self, balance_sheet: BalanceSheet) -> Self {
        let mut position = Self { balance_sheet, ..self.clone() };
        position.assets.cash = position.balance_sheet.cash;
        position
    }

    /// Indexed bonds follow the new inflation, if there is one, and keep their prices.
    pub fn with_assumptions(&self, assumptions: Assumptions, decrements: Arc<Decrements>) -> Self {
        let mut position = Self { assumptions, decrements, ..self.clone() };
        for bond in &mut position.assets.bonds {
            bond.set_inflation(position.assumptions.break_even_inflation);
        }
        position.with_whole_market()
    }
}

fn entry<T: Clone>(tables: &std::collections::BTreeMap<String, T>, name: &str) -> Option<(String, T)> {
    tables.get(name).map(|table| (name.to_owned(), table.clone()))
}
