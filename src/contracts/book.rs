//! All the contracts of a fund, and their totals.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Account, Contract, Kind};
use crate::math::add_to;

/// Rows are added in runs of this length, so that threads cannot change the rounding.
const RUN: usize = 1 << 14;

/// The contracts of one kind in one cohort.
pub type Segment = (Arc<str>, Kind);

/// The money of some contracts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Totals {
    pub euro: Account,
    pub unit: Account,
}

impl Totals {
    fn add(&mut self, euro: Account, unit: Account) {
        self.euro += euro;
        self.unit += unit;
    }
}

/// A list of contracts that keeps its totals until it is changed, since a stage may ask for them hundreds of times.
#[derive(Clone, Debug, Default)]
pub struct Contracts {
    rows: Vec<Contract>,
    totals: OnceLock<BTreeMap<Segment, Totals>>,
}

impl From<Vec<Contract>> for Contracts {
    fn from(rows: Vec<Contract>) -> Self {
        Self { rows, totals: OnceLock::new() }
    }
}

impl Deref for Contracts {
    type Target = Vec<Contract>;

    fn deref(&self) -> &Vec<Contract> {
        &self.rows
    }
}

impl DerefMut for Contracts {
    fn deref_mut(&mut self) -> &mut Vec<Contract> {
        self.totals.take();
        &mut self.rows
    }
}

impl Contracts {
    /// The totals of each segment that has a contract.
    pub fn totals(&self) -> &BTreeMap<Segment, Totals> {
        if let Some(known) = self.totals.get() {
            return known;
        }
        // This is done outside `get_or_init`, where a thread that waits for others could take up work that asks again.
        let totals = self.totals_where(|_| true);
        self.totals.get_or_init(|| totals)
    }

    /// The same, of the rows that `counts` picks by their place.
    pub fn totals_where(&self, counts: impl Fn(usize) -> bool + Sync) -> BTreeMap<Segment, Totals> {
        let runs = self.rows.par_chunks(RUN).enumerate();
        let runs: Vec<_> = runs.map(|(place, run)| totals_of_run(run, |row| counts(place * RUN + row))).collect();
        let mut totals = BTreeMap::<Segment, Totals>::new();
        for ((cohort, kind), of_run) in runs.into_iter().flatten() {
            totals.entry((cohort.clone(), kind)).or_default().add(of_run.euro, of_run.unit);
        }
        totals
    }
}

fn totals_of_run(run: &[Contract], counts: impl Fn(usize) -> bool) -> FxHashMap<(&Arc<str>, Kind), Totals> {
    let mut totals = FxHashMap::<_, Totals>::default();
    for (_, contract) in run.iter().enumerate().filter(|(row, _)| counts(*row)) {
        totals.entry((&contract.cohort, contract.kind())).or_default().add(contract.euro, contract.unit);
    }
    totals
}

#[derive(Clone, Debug, Default)]
pub struct Book {
    pub contracts: Contracts,
    /// Sorted. Each contract is in one of them, and some may have no contract.
    pub cohorts: Vec<Arc<str>>,
}

impl Book {
    /// `emptied` are cohorts that may have no contract left.
    pub fn new(contracts: Vec<Contract>, emptied: impl Iterator<Item = Arc<str>>) -> Self {
        let contracts = Contracts::from(contracts);
        let found = contracts.totals().keys().map(|(cohort, _)| cohort.clone());
        let cohorts = Vec::from_iter(found.chain(emptied).collect::<BTreeSet<_>>());
        Self { contracts, cohorts }
    }

    /// Other contracts, in the same cohorts.
    pub fn with(&self, contracts: Vec<Contract>) -> Self {
        Self { contracts: contracts.into(), cohorts: self.cohorts.clone() }
    }

    pub fn cohort_index(&self, cohort: &str) -> Option<usize> {
        self.cohorts.binary_search_by(|known| (**known).cmp(cohort)).ok()
    }

    /// The segments that have a contract, in order.
    pub fn segments(&self) -> Vec<Segment> {
        self.contracts.totals().keys().cloned().collect()
    }

    /// One of the totals, in each of the cohorts.
    pub fn totals_by_cohort(&self, amount: impl Fn(&Totals) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.cohorts.len()];
        for ((cohort, _), totals) in self.contracts.totals() {
            sums[self.cohort_index(cohort).unwrap_or_default()] += amount(totals);
        }
        sums
    }

    /// Any amount, added up in each of the cohorts. It reads every contract.
    pub fn by_cohort(&self, amount: impl Fn(&Contract) -> f64 + Sync) -> Vec<f64> {
        let places: FxHashMap<&str, usize> = self.cohorts.iter().map(|cohort| &**cohort).zip(0..).collect();
        let of_run = |run: &[Contract]| {
            let mut sums = vec![0.0; self.cohorts.len()];
            for contract in run {
                sums[places.get(&*contract.cohort).copied().unwrap_or_default()] += amount(contract);
            }
            sums
        };
        let mut sums = vec![0.0; self.cohorts.len()];
        for of_run in self.contracts.par_chunks(RUN).map(of_run).collect::<Vec<_>>() {
            add_to(&mut sums, &of_run);
        }
        sums
    }

    /// Any amount, added up over all contracts.
    pub fn sum(&self, amount: impl Fn(&Contract) -> f64 + Sync) -> f64 {
        let runs: Vec<f64> = self.contracts.par_chunks(RUN).map(|run| run.iter().map(&amount).sum()).collect();
        runs.iter().sum::<f64>() + 0.0
    }
}
