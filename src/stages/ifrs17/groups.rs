//! The groups of contracts, and their figures that need no scenario.

use std::sync::Arc;

use super::sharing::shares;
use crate::contracts::Book;
use crate::contracts::shock::Segment;
use crate::projection::Position;
use crate::support::text::{near_miss, quoted};

/// The one group of a fund that takes the exemption from annual cohorts.
const WHOLE_FUND: &str = "all";

/// Every position of a closing lists the same cohorts, whether or not it has contracts in them.
#[derive(Clone, Debug)]
pub struct Groups {
    pub names: Vec<Arc<str>>,
    annual: bool,
}

impl Groups {
    pub fn new(cohorts: &[Arc<str>], annual: bool) -> Self {
        Self { names: if annual { cohorts.to_vec() } else { vec![WHOLE_FUND.into()] }, annual }
    }

    pub fn count(&self) -> usize {
        self.names.len()
    }

    pub fn place(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| **known == *name)
    }

    /// Why `name` has no place.
    pub fn unknown(&self, name: &str) -> String {
        format!("the fund has no group {}{}", quoted(name), near_miss(name, self.names.iter().map(|name| &**name)))
    }

    pub fn is_whole_fund(&self, name: &str) -> bool {
        !self.annual && name == WHOLE_FUND
    }

    /// Adds up a figure of each cohort by group.
    pub fn gather(&self, by_cohort: impl IntoIterator<Item = f64>) -> Vec<f64> {
        if self.annual { by_cohort.into_iter().collect() } else { vec![by_cohort.into_iter().sum()] }
    }

    pub fn segments(&self, book: &Book, group: usize) -> Vec<Segment> {
        book.segments().into_iter().filter(|(cohort, _)| !self.annual || *cohort == self.names[group]).collect()
    }

    pub fn reserves(&self, book: &Book) -> Vec<f64> {
        self.gather(book.by_cohort(|contract| contract.euro.reserve + contract.unit.reserve))
    }

    /// Reserves, a year's premiums and top-ups.
    pub fn money(&self, book: &Book) -> Vec<f64> {
        self.gather(book.by_cohort(|contract| contract.euro.total() + contract.unit.total()))
    }

    /// Each group has its own units, and the euro fund's underlying items by its euro reserve.
    pub fn underlying_items(&self, position: &Position) -> Vec<f64> {
        let book = &position.book;
        let (euros, units) =
            (self.gather(book.by_cohort(|row| row.euro.reserve)), book.by_cohort(|row| row.unit.reserve));
        let (shares, of_euro_fund) = (shares(&[&euros, &self.money(book)]), euro_underlying_items(position));
        self.gather(units).iter().zip(shares).map(|(units, share)| units + share * of_euro_fund).collect()
    }
}

/// The share `(euro reserves + PPB + PRE)/book value` of the assets, at market value, so that shareholders'
/// capital never becomes CSM. A fund with no assets is taken to hold cash.
pub fn euro_underlying_items(position: &Position) -> f64 {
    let (sheet, book_value) = (&position.balance_sheet, position.assets.book_values().total());
    let standing = if book_value > 0.0 { position.assets.market_values().total() / book_value } else { 1.0 };
    (position.euro_reserve() + sheet.total_ppb() + sheet.pre) * standing
}
