//! Merges contracts into cells and pots, exactly.
//!
//! `groups` sorts rows by their `keys`; `cell` weights their `deposits` by their `survival`; `shadow`, `purses` and `layout` make a
//! bundle of some cells; and `links` joins the bundles.

mod cell;
mod deposits;
mod groups;
mod keys;
mod layout;
mod links;
mod purses;
mod shadow;
mod survival;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use deposits::{Deposit, deposits};
pub use groups::{BundleRows, Merging};
pub use keys::PotKey;
use keys::TableEnds;
pub use links::LinkedBook;
pub use survival::{Lives, Survival};

use super::Position;
use super::basis::Basis;
use super::bundle::Bundle;
use crate::contracts::shock::Shock;
use crate::contracts::{Book, Decrements};
use crate::support::error::Result;
use crate::support::parallel::map_in_order;

/// A position's contracts, merged. It keeps what they were merged from, so that another position can tell which of its
/// bundles are the same. Whether a bundle is reused never changes a bit of a result.
pub struct MergedBook {
    book: Arc<Book>,
    tables: Arc<Decrements>,
    merging: Merging,
    /// The bundles that the book has unless a shock spares some of their contracts, which splits them in two.
    groups: Arc<[Arc<BundleRows>]>,
    /// By bundle, like the next two.
    rows: Vec<Arc<BundleRows>>,
    bases: Vec<Basis>,
    /// What multiplies its policies and amounts.
    pub volumes: Vec<f64>,
    pub linked: Arc<LinkedBook>,
}

impl MergedBook {
    /// The first `years` years of a position's contracts. It takes from `earlier` the bundles that have not changed.
    pub fn new(position: &Position, merging: Merging, years: usize, earlier: &[Arc<Self>]) -> Result<Self> {
        let (book, tables) = (&position.book, &position.decrements);
        let ends: TableEnds = tables.lapses.iter().map(|(name, table)| (name.as_str(), table.last_steps())).collect();
        let grouped_alike = |other: &&Arc<Self>| {
            Arc::ptr_eq(&other.book, book) && Arc::ptr_eq(&other.tables, tables) && other.merging == merging
        };
        let groups = match earlier.iter().find(grouped_alike) {
            Some(other) => other.groups.clone(),
            None => groups::bundles(book, &ends, merging).into_iter().map(Arc::new).collect(),
        };
        let (mut rows, mut bases, mut volumes) = (Vec::new(), Vec::new(), Vec::new());
        for group in groups.iter() {
            let (shock, basis) = (position.shocks.of(&group.segment), Basis::of(position, &group.segment, years));
            let spared = position.shocks.spared.as_ref().filter(|_| shock != Shock::default());
            for (part, is_spared) in spared.map_or_else(|| vec![(group.clone(), false)], |of| group.split(&of.rows)) {
                rows.push(part);
                bases.push(if is_spared { basis.without_shock() } else { basis.clone() });
                volumes.push(if is_spared { 1.0 } else { shock.volume });
            }
        }

        let bundles = map_in_order(&Vec::from_iter(rows.iter().zip(&bases)), |&(rows, basis)| {
            let bundle = match earlier.iter().find_map(|other| other.find(book, rows, basis)) {
                Some(bundle) => bundle,
                None => Arc::new(layout::bundle(&book.contracts, rows, basis, &ends)?),
            };
            Ok((bundle, book.cohort_index(&rows.segment.0).unwrap_or_default()))
        })?;
        let linked = match earlier.iter().find(|other| other.consists_of(&bundles)) {
            Some(other) => other.linked.clone(),
            None => Arc::new(LinkedBook::new(&bundles)),
        };
        Ok(Self { book: book.clone(), tables: tables.clone(), merging, groups, rows, bases, volumes, linked })
    }

    /// Its bundle of the same contracts on the same basis.
    fn find(&self, book: &Book, rows: &BundleRows, basis: &Basis) -> Option<Arc<Bundle>> {
        let first = self.rows.partition_point(|own| own.segment < rows.segment);
        let mut of_segment = (first..self.rows.len()).take_while(|place| self.rows[*place].segment == rows.segment);
        let place = of_segment.find(|place| {
            let own = &*self.rows[*place];
            self.bases[*place] == *basis && (std::ptr::eq(own, rows) || own.equals(&self.book, rows, book))
        })?;
        Some(self.linked.bundles[place].bundle.clone())
    }

    fn consists_of(&self, bundles: &[(Arc<Bundle>, usize)]) -> bool {
        let own = self.linked.bundles.iter().map(|own| (Arc::as_ptr(&own.bundle), own.cohort));
        own.eq(bundles.iter().map(|(bundle, cohort)| (Arc::as_ptr(bundle), *cohort)))
    }

    /// The rows of each bundle, with their basis.
    pub fn bundles(&self) -> Vec<(&BundleRows, &Basis)> {
        self.rows.iter().map(|rows| &**rows).zip(&self.bases).collect()
    }

    pub fn cell_count(&self) -> usize {
        self.rows.iter().map(|rows| rows.cells.len()).sum()
    }
}
