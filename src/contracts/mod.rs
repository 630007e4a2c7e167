//! Savings contracts and pensions, and the assumptions on how they run off.

pub mod assumptions;
mod book;
pub mod contract;
pub mod generations;
pub mod lapse;
pub mod life;
pub mod mortality;
pub mod shock;
pub mod terms;

pub use assumptions::Assumptions;
pub use book::{Book, Totals};
pub use contract::{Account, Contract, GuaranteeBasis, Kind, Pension, Sex, Terms};

use std::collections::BTreeMap;

/// The tables that decide who leaves.
#[derive(Clone, Debug, Default)]
pub struct Decrements {
    pub mortality: mortality::Mortality,
    pub annuity_mortality: mortality::Mortality,
    pub lapses: BTreeMap<String, lapse::LapseTable>,
}

impl Decrements {
    /// The tabled death rates of a contract's holder, from the valuation date on.
    pub fn death_rates(&self, contract: &Contract, valuation_year: i32) -> Result<&[f64], mortality::Uncovered> {
        let mortality = if contract.pension.is_some() { &self.annuity_mortality } else { &self.mortality };
        mortality.of(contract.sex).rates(valuation_year - i32::from(contract.age), contract.age.into())
    }

    pub fn lapse_table(&self, contract: &Contract) -> Option<&lapse::LapseTable> {
        self.lapses.get(contract.lapse_table.as_deref()?)
    }
}
