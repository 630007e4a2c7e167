//! Savings contracts and pensions, and the assumptions on how they run off.

pub mod annuity;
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
pub use contract::{Account, Contract, GuaranteeBasis, Kind, Pension, Reversion, Sex, Terms};

use std::collections::BTreeMap;

/// The tables that decide who leaves.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Decrements {
    pub mortality: mortality::Mortality,
    pub annuity_mortality: mortality::Mortality,
    /// The life tables that rows name in `mortality_table`.
    pub named_mortality: BTreeMap<String, mortality::Mortality>,
    pub lapses: BTreeMap<String, lapse::LapseTable>,
}

impl Decrements {
    /// The tabled death rates of a contract's holder, from the valuation date on.
    pub fn death_rates(&self, contract: &Contract, valuation_year: i32) -> Result<&[f64], mortality::Uncovered> {
        let mortality = match &contract.mortality_table {
            Some(name) => self.named_mortality.get(&**name).ok_or(mortality::Uncovered::Table)?,
            None if contract.pension.is_some() => &self.annuity_mortality,
            None => &self.mortality,
        };
        mortality.of(contract.sex).rates(valuation_year - i32::from(contract.age), contract.age.into())
    }

    /// The tabled death rates of a pension's spouse from the start of its annuity, and none if it has no reversion.
    pub fn spouse_death_rates(&self, contract: &Contract, valuation_year: i32) -> Result<&[f64], mortality::Uncovered> {
        let Some(spouse) = contract.pension.as_ref().and_then(|pension| pension.reversion) else { return Ok(&[]) };
        let age = spouse.spouse_age + contract.years_to_retirement().unwrap_or(0);
        self.annuity_mortality.of(spouse.spouse_sex).rates(valuation_year - i32::from(spouse.spouse_age), age.into())
    }

    pub fn lapse_table(&self, contract: &Contract) -> Option<&lapse::LapseTable> {
        self.lapses.get(contract.lapse_table.as_deref()?)
    }
}
