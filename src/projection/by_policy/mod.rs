//! Each contract's part of the best estimate, without projecting it. docs/policies.md gives the method.
//!
//! The projection leaves a [`FundPath`] for each batch of scenarios. `means` replays each cell along those paths, and
//! keeps a few means for each pot and year. `prices` turns them into what a euro of the pot costs, which each contract
//! weights by its own survival.

mod means;
mod path;
mod price;
mod prices;
mod shares;

use means::{BATCHES, CellMeans};
pub use path::{FundPath, PathYear};
use prices::CellPrices;
pub use prices::PolicyValue;
pub use shares::unshared_parts;

use super::Projection;
use super::basis::Basis;
use super::bundle::Place;
use super::merge::{BundleRows, Lives, deposits};
use crate::math::dispatch::vectorised;
use crate::math::prefetch;
use crate::support::error::Result;
use crate::support::journal::Task;
use crate::support::parallel::map_in_order;

/// This many cells are replayed along some paths before the next are read, so that paths stay in the processor's cache.
const CELLS_TOGETHER: usize = 32;

/// How many rows ahead a contract is fetched.
const ROWS_AHEAD: usize = 8;

impl Projection<'_> {
    /// The value of each contract, in the order of the book. `task` advances by the rows done.
    pub fn value_each(&self, paths: &[FundPath], task: &Task) -> Result<Vec<PolicyValue>> {
        let mut values = self.own_values(paths, task)?;
        if paths.iter().any(FundPath::has_unshared) {
            let [expenses, profit_sharing] = path::mean_unshared(paths);
            for (value, part) in values.iter_mut().zip(unshared_parts(self)) {
                value.euro += part * (expenses + profit_sharing);
                value.discretionary += part * profit_sharing;
            }
        }
        Ok(values)
    }

    /// The same, without the own payments of a fund that has no euro money. Only those depend on the cohorts.
    pub fn own_values(&self, paths: &[FundPath], task: &Task) -> Result<Vec<PolicyValue>> {
        let bundles = self.merged.bundles();
        let by_bundle = map_in_order(&bundles, |(rows, basis)| self.value_bundle(rows, basis, paths, task))?;
        let mut values = vec![PolicyValue::default(); self.position.book.contracts.len()];
        for ((rows, _), of_bundle) in bundles.iter().zip(by_bundle) {
            for (row, value) in rows.cells.iter().flatten().zip(of_bundle) {
                values[*row as usize] = value;
            }
        }
        Ok(values)
    }

    /// In the order of its cells and their rows.
    fn value_bundle(
        &self,
        rows: &BundleRows,
        basis: &Basis,
        paths: &[FundPath],
        task: &Task,
    ) -> Result<Vec<PolicyValue>> {
        let (contracts, assumptions) = (&self.position.book.contracts, &self.position.assumptions);
        let (mut lives, mut values) = (Lives::default(), Vec::new());
        for cells in rows.cells.chunks(CELLS_TOGETHER) {
            let mut means: Vec<CellMeans> =
                cells.iter().map(|rows| self.empty_means(rows, basis, &mut lives)).collect::<Result<_>>()?;
            for paths in paths.chunks(BATCHES) {
                for cell in &mut means {
                    cell.add(paths, basis, assumptions.expenses);
                }
            }
            for (rows, means) in cells.iter().zip(&means) {
                let prices = CellPrices::new(means, basis, self.position);
                vectorised(
                    #[inline(always)]
                    || -> Result<()> {
                        for contract in rows.iter().map(|row| &contracts[*row as usize]) {
                            values.push(prices.value(contract, lives.of(contract, basis)?)?);
                        }
                        Ok(())
                    },
                )?;
                task.advance(rows.len());
            }
        }
        Ok(values)
    }

    /// The pots of a cell, each with room for the years of its contracts.
    fn empty_means<'a>(&'a self, rows: &[Place], basis: &Basis, lives: &mut Lives<'a>) -> Result<CellMeans> {
        let contracts = &self.position.book.contracts;
        let mut cell = CellMeans::new(&contracts[rows[0] as usize], basis);
        for (place, row) in rows.iter().enumerate() {
            if let Some(later) = rows.get(place + ROWS_AHEAD) {
                prefetch::at(contracts, *later as usize);
            }
            let contract = &contracts[*row as usize];
            cell.make_room(deposits(contract, basis)?.map(|deposit| deposit.pot), lives.of(contract, basis)?);
        }
        Ok(cell)
    }
}
