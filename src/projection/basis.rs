//! All that decides a contract's years, beside the contract itself and the scenario.

use std::ops::Deref;
use std::sync::Arc;

use super::Position;
use super::bundle::{LapseStress, UnitFund};
use crate::contracts::lapse::{Corridor, LapseRates};
use crate::contracts::life::{Deaths, LifeYear, life_years};
use crate::contracts::shock::{Segment, Shock};
use crate::contracts::{Contract, Decrements, Kind};
use crate::math::Exact;
use crate::support::error::{Error, Result};
use crate::support::text::quoted;

/// Tables that are equal only if they are the very same, which is quick to tell.
#[derive(Clone)]
pub struct SameTables(Arc<Decrements>);

impl PartialEq for SameTables {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Deref for SameTables {
    type Target = Decrements;

    fn deref(&self) -> &Decrements {
        &self.0
    }
}

/// Lapses that react to the credited rate.
#[derive(Clone, Copy, PartialEq)]
pub struct Reaction {
    pub corridor: Corridor,
    /// m(0), which decides those of year 1.
    opening_competitor_rate: f64,
}

/// The assumptions of one segment. Merging reads nothing else of a position, so that equal contracts on an equal basis
/// need not be merged twice.
#[derive(Clone, PartialEq)]
pub struct Basis {
    pub tables: SameTables,
    valuation_year: i32,
    /// How many years are projected.
    pub years: usize,
    pub horizon: usize,
    pub exit_timing: f64,
    /// λ, which the shadow reserve bears too.
    pub social_levies: f64,
    future_premiums: bool,
    index_names: Vec<String>,
    mortality_factor: f64,
    lapse_factor: f64,
    pub reaction: Option<Reaction>,
    /// Without its volume, which scales a merged bundle as it stands.
    pub shock: Shock,
}

fn fault(contract: &Contract, cause: impl std::fmt::Display) -> Error {
    Error::Input(format!("contract {}: {cause}", quoted(&contract.id)))
}

impl Basis {
    pub fn of(position: &Position, segment: &Segment, years: usize) -> Self {
        let (assumptions, (cohort, kind)) = (&position.assumptions, segment);
        let is_savings = *kind == Kind::Savings;
        let mortality = if is_savings { &assumptions.mortality_factor } else { &assumptions.annuity_mortality_factor };
        let corridor = assumptions.dynamic_lapse.corridor().filter(|_| is_savings);
        Self {
            tables: SameTables(position.decrements.clone()),
            valuation_year: position.valuation_year(),
            years,
            horizon: position.horizon(),
            exit_timing: assumptions.exit_timing,
            social_levies: assumptions.social_levies,
            future_premiums: assumptions.future_premiums,
            index_names: position.index_names().map(str::to_owned).collect(),
            mortality_factor: mortality.of(cohort),
            lapse_factor: assumptions.lapse_factor.of(cohort),
            reaction: corridor
                .map(|corridor| Reaction { corridor, opening_competitor_rate: position.opening_competitor_rate() }),
            shock: Shock { volume: 1.0, ..position.shocks.of(segment) },
        }
    }

    pub fn without_shock(&self) -> Self {
        Self { shock: Shock::default(), ..self.clone() }
    }

    pub fn deaths(&self, contract: &Contract) -> Result<Deaths<'_>> {
        let (tables, year) = (&*self.tables, self.valuation_year);
        Ok(Deaths {
            holder: tables.death_rates(contract, year).map_err(|cause| fault(contract, cause))?,
            spouse: tables
                .spouse_death_rates(contract, year)
                .map_err(|cause| fault(contract, format!("its spouse: {cause}")))?,
            factor: self.mortality_factor,
            shock: &self.shock,
        })
    }

    pub fn life_years(&self, contract: &Contract) -> Result<Vec<LifeYear>> {
        Ok(life_years(contract, self.deaths(contract)?, self.years))
    }

    /// A contract's lapse rates once some years have elapsed. The total one is still without its dynamic part and its
    /// stress, which apply to their sum.
    pub fn lapse_rates(&self, contract: &Contract, elapsed: u16) -> LapseRates {
        let can_lapse = contract.years_to_retirement().is_none_or(|years| elapsed < years);
        let table = self.tables.lapse_table(contract).filter(|_| can_lapse);
        let tabled = table
            .and_then(|table| table.rates(contract.seniority + elapsed, contract.age + elapsed))
            .unwrap_or_default();
        LapseRates {
            total: tabled.total * self.lapse_factor,
            partial: self.shock.lapse_rate((tabled.partial * self.lapse_factor).min(1.0)),
        }
    }

    /// The dynamic part of a contract's lapse rate, where `gap` is its last credited rate less the competitor rate.
    pub fn dynamic_lapse(&self, contract: &Contract, gap: f64) -> f64 {
        match self.reaction {
            Some(reaction) if contract.has_dynamic_lapse() => reaction.corridor.extra_lapses(gap.into())[0],
            _ => 0.0,
        }
    }

    /// What the shock does to w, if anything.
    #[inline(always)]
    pub fn lapse_stress(&self) -> Option<LapseStress> {
        let Shock { lapse, greatest_lapse_fall, .. } = self.shock;
        (lapse != 1.0).then_some(LapseStress { factor: lapse, greatest_fall: greatest_lapse_fall })
    }

    /// w, from the sum of its tabled and dynamic parts.
    pub fn total_lapse(&self, rate: f64) -> f64 {
        self.shock.lapse_rate(rate.clamp(0.0, 1.0))
    }

    /// w in year 1, given its tabled part.
    pub fn first_lapse(&self, contract: &Contract, tabled: f64) -> f64 {
        let rates = contract.last_credited_rate.zip(self.reaction);
        let gap = rates.map_or(0.0, |(credited, reaction)| credited - reaction.opening_competitor_rate);
        self.total_lapse(tabled + self.dynamic_lapse(contract, gap))
    }

    /// How many yearly premiums a contract pays within the projection.
    pub fn premium_years(&self, contract: &Contract) -> usize {
        let left = match contract.years_to_retirement() {
            None if !self.future_premiums => Some(0),
            None => contract.premium_years,
            retirement => retirement,
        };
        left.map_or(self.years, usize::from).min(self.years)
    }

    /// What a contract's units follow and pay, if it has any.
    #[inline]
    pub fn unit_fund(&self, contract: &Contract) -> Result<Option<UnitFund>> {
        if contract.unit.total() <= 0.0 {
            return Ok(None);
        }
        let place = self.index_names.iter().position(|name| **name == *contract.unit_index);
        let missing = || fault(contract, format!("the scenarios have no index {}", quoted(&contract.unit_index)));
        Ok(Some(UnitFund {
            index: place.ok_or_else(missing)?,
            fee: Exact(contract.unit_fee + contract.unit_retrocession),
            fund_cost: Exact(contract.unit_fund_cost - contract.unit_retrocession),
        }))
    }
}
