//! What is left of a contract in each year, before lapses and interest. Contracts of one life share it.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::keys::LifeKey;
use crate::contracts::Contract;
use crate::contracts::life::LifeYear;
use crate::projection::basis::Basis;
use crate::support::error::Result;

/// Shares of the opening amount, by year from 1, until the contract's last. A list that would hold only 0 is empty.
#[derive(Default)]
pub struct Survival {
    /// Of the policies, at the start of each year, and then at the end of the last.
    pub policies: Vec<f64>,
    /// Of the money, at the start of the year.
    pub opening: Vec<f64>,
    /// What survives the year's deaths.
    pub kept: Vec<f64>,
    /// The part of that which is paid at the year end.
    pub due: Vec<f64>,
    pub paid_on_death: Vec<f64>,
    /// What is neither kept nor paid on death.
    pub released: Vec<f64>,
}

impl Survival {
    pub fn of(years: &[LifeYear]) -> Self {
        let mut life = Self::default();
        let (mut policies, mut money) = (1.0, 1.0);
        for year in years {
            let kept = money * year.kept;
            life.policies.push(policies);
            life.opening.push(money);
            life.kept.push(kept);
            life.due.push(kept * year.paid_out);
            life.paid_on_death.push(money * year.paid_on_death);
            life.released.push(money * (1.0 - year.paid_on_death - year.kept));
            policies *= year.policies_kept;
            money = kept * (1.0 - year.paid_out);
        }
        life.policies.push(policies);
        for shares in [&mut life.due, &mut life.paid_on_death, &mut life.released] {
            if shares.iter().all(|share| *share == 0.0) {
                shares.clear();
            }
        }
        life
    }
}

/// The lives met so far, all on one basis.
#[derive(Default)]
pub struct Lives<'a>(FxHashMap<LifeKey<'a>, Survival>);

impl<'a> Lives<'a> {
    #[inline(always)]
    pub fn of(&mut self, contract: &'a Contract, basis: &Basis) -> Result<&Survival> {
        Ok(match self.0.entry(LifeKey::of(contract)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(Survival::of(&basis.life_years(contract)?)),
        })
    }

    /// In no order.
    pub fn all(&self) -> impl Iterator<Item = &Survival> {
        self.0.values()
    }
}

/// A figure by year from 1, added up over contracts. It is 0 in the years that none reaches.
#[derive(Clone, Default)]
pub struct ByYear(Vec<f64>);

impl ByYear {
    /// Its figure once some years have elapsed.
    #[inline(always)]
    pub fn at(&self, elapsed: usize) -> f64 {
        self.0.get(elapsed).copied().unwrap_or(0.0)
    }

    /// Adds `amount` times each share, starting once `elapsed` years have passed.
    #[inline(always)]
    pub fn add_from(&mut self, elapsed: usize, amount: f64, shares: &[f64]) {
        if amount == 0.0 || shares.len() <= elapsed {
            return;
        }
        if self.0.len() < shares.len() {
            self.0.resize(shares.len(), 0.0);
        }
        for (sum, share) in self.0[elapsed..].iter_mut().zip(&shares[elapsed..]) {
            *sum += amount * share;
        }
    }

    /// Adds a figure that is set before a year's lapses. `not_lapsed` is the share that those of year 1 leave.
    #[inline(always)]
    pub fn add_before_lapses(&mut self, amount: f64, not_lapsed: f64, shares: &[f64]) {
        self.add_from(1, amount * not_lapsed, shares);
        self.add_from(0, amount, &shares[..shares.len().min(1)]);
    }

    /// Multiplies each year by its factor.
    pub fn scale(&mut self, factors: &[f64]) {
        for (sum, factor) in self.0.iter_mut().zip(factors) {
            *sum *= factor;
        }
    }
}
