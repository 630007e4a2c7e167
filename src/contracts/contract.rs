//! One row of the policies or pensions table.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::math::share;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sex {
    Male,
    Female,
}

/// Whether a guaranteed rate holds after the fee (net) or before it (gross).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum GuaranteeBasis {
    #[default]
    Net,
    Gross,
}

/// The kinds of contract that a stress tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Savings,
    DeferredPension,
    Annuity,
}

/// The money of one side of a contract, euro or unit-linked, for the whole row.
#[derive(Clone, Copy, Debug, Default)]
pub struct Account {
    pub reserve: f64,
    /// Paid at the start of each premium year, before its loading.
    pub premium: f64,
    /// Paid at the start of year 1 only, before its loading.
    pub top_up: f64,
}

impl Account {
    pub fn total(self) -> f64 {
        let Self { reserve, premium, top_up } = self;
        reserve + premium + top_up
    }
}

/// What decides the rate credited to a euro reserve.
#[derive(Clone, Copy, Debug, Default)]
pub struct Terms {
    pub fee: f64,
    pub guaranteed_rate: f64,
    pub guarantee_basis: GuaranteeBasis,
    pub guarantee_years: Option<u16>,
    pub profit_share: f64,
    /// The competitor rate if absent.
    pub target_rate: Option<f64>,
    pub bonus_rate: f64,
}

impl Terms {
    /// g: the guaranteed rate of a year, net of the fee.
    pub fn net_guarantee(&self, year: usize) -> f64 {
        let expired = self.guarantee_years.is_some_and(|years| year > years.into());
        let rate = if expired { 0.0 } else { self.guaranteed_rate };
        match self.guarantee_basis {
            GuaranteeBasis::Net => rate,
            GuaranteeBasis::Gross => (1.0 - self.fee) * (1.0 + rate) - 1.0,
        }
    }
}

/// What an Article 83 pension adds to a euro savings contract.
#[derive(Clone, Copy, Debug)]
pub struct Pension {
    pub retirement_age: u16,
    pub premium_growth: f64,
    pub premium_drop: f64,
    pub technical_rate: f64,
    /// The technical rate if absent.
    pub annuity_guaranteed_rate: Option<f64>,
    pub annuity_fee: f64,
    pub annuity_commission: f64,
    /// Whether a death before retirement pays the reserve. If not, the fund keeps it.
    pub death_benefit: bool,
}

impl Pension {
    /// g once the annuity is in payment.
    pub fn annuity_guarantee(&self) -> f64 {
        self.technical_rate.max(self.annuity_guaranteed_rate.unwrap_or(self.technical_rate))
    }
}

/// A policy, a member or a model point. Years count from the valuation date.
#[derive(Clone, Debug)]
pub struct Contract {
    pub id: Box<str>,
    pub cohort: Arc<str>,
    pub count: f64,
    pub sex: Sex,
    pub age: u16,
    pub seniority: u16,
    pub euro: Account,
    pub unit: Account,
    pub premium_years: Option<u16>,
    pub premium_loading: f64,
    pub terms: Terms,
    /// The opening competitor rate if absent.
    pub last_credited_rate: Option<f64>,
    pub term: Option<u16>,
    pub lapse_table: Option<Arc<str>>,
    pub unit_index: Arc<str>,
    pub unit_fee: f64,
    pub commission_on_premium: f64,
    pub commission_on_reserve: f64,
    /// The unit-linked account's share of the per-policy cost; its share of the money if absent.
    pub unit_cost_share: Option<f64>,
    pub pension: Option<Box<Pension>>,
}

impl Contract {
    pub fn kind(&self) -> Kind {
        match self.years_to_retirement() {
            None => Kind::Savings,
            Some(0) => Kind::Annuity,
            Some(_) => Kind::DeferredPension,
        }
    }

    /// The years left before a pension becomes an annuity; `None` for savings.
    pub fn years_to_retirement(&self) -> Option<u16> {
        self.pension.as_ref().map(|pension| pension.retirement_age.saturating_sub(self.age))
    }

    /// Only savings with euro money react to the credited rate.
    pub fn has_dynamic_lapse(&self) -> bool {
        self.pension.is_none() && self.euro.total() > 0.0
    }

    pub fn unit_cost_share(&self) -> f64 {
        self.unit_cost_share.unwrap_or_else(|| share(self.unit.total(), self.euro.total() + self.unit.total()))
    }

    /// The factor from one yearly premium to the next.
    pub fn premium_drift(&self) -> f64 {
        self.pension.as_ref().map_or(1.0, |pension| (1.0 + pension.premium_growth) * (1.0 - pension.premium_drop))
    }
}

/// All the contracts of a fund.
#[derive(Clone, Debug, Default)]
pub struct Book {
    pub contracts: Vec<Contract>,
    /// Sorted. Each contract is in one of them, and some may have no contract.
    pub cohorts: Vec<Arc<str>>,
}

impl Book {
    /// `emptied` are cohorts that may have no contract left.
    pub fn new(contracts: Vec<Contract>, emptied: impl Iterator<Item = Arc<str>>) -> Self {
        let of_run = |run: &[Contract]| -> Vec<Arc<str>> {
            let distinct: FxHashSet<&Arc<str>> = run.iter().map(|contract| &contract.cohort).collect();
            distinct.into_iter().cloned().collect()
        };
        let found: Vec<Arc<str>> = contracts.par_chunks(1 << 14).flat_map_iter(of_run).collect();
        let cohorts = Vec::from_iter(found.into_iter().chain(emptied).collect::<BTreeSet<_>>());
        Self { contracts, cohorts }
    }

    pub fn cohort_index(&self, cohort: &str) -> Option<usize> {
        self.cohorts.binary_search_by(|known| (**known).cmp(cohort)).ok()
    }

    /// An amount added up in each of the cohorts.
    pub fn by_cohort(&self, amount: impl Fn(&Contract) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.cohorts.len()];
        for contract in &self.contracts {
            sums[self.cohort_index(&contract.cohort).unwrap_or_default()] += amount(contract);
        }
        sums
    }

    /// Rows are added in runs of a fixed length, so that threads cannot change the rounding.
    pub fn sum(&self, amount: impl Fn(&Contract) -> f64 + Sync) -> f64 {
        let runs: Vec<f64> = self.contracts.par_chunks(1 << 14).map(|run| run.iter().map(&amount).sum()).collect();
        runs.iter().sum::<f64>() + 0.0
    }
}
