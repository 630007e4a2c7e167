//! Contracts as the yearly step sees them. docs/merging.md works through an example.
//!
//! - A *set of terms* is credited one rate, whatever the cohort.
//! - A *cell* holds the contracts of one cohort that share a set of terms and their lapse rates. Its only state is U,
//!   the share of it that has not lapsed since year 1. That year's lapses are known today, so they are in its weights.
//! - A *lapse class* is a run of cells that have the same rates in a year.
//! - A *pot* is the money of a cell that has one [`Accumulator`], Z. It has no state: in a year it is worth `U·Z` times
//!   a weight, which holds its contracts' amounts and survival and is the same in every scenario.
//! - A *purse* is the total of the pots that grow at one rate: those of a set of terms, or of a unit-linked fund.
//!
//! Cells are kept in *bundles*, each small enough for the processor's own cache. The yearly step makes a few short passes
//! over a bundle, each of which reads its lists from start to end.

use std::ops::Range;

use crate::contracts::lapse::Corridor;
use crate::contracts::terms::TermSet;
use crate::math::{Exact, Lanes};

/// The most cells in a bundle.
pub const BUNDLE_SIZE: usize = 512;

/// A place in a list. It is half the size of `usize`, which matters in lists that every scenario reads.
pub type Place = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct UnitFund {
    /// Its place among the position's indices.
    pub index: usize,
    /// What the insurer takes of the base each year, its retrocession included.
    pub fee: Exact,
    /// What the funds' managers keep.
    pub fund_cost: Exact,
}

impl UnitFund {
    /// What 1 of its base becomes at the year end, given the growth of each index.
    #[inline(always)]
    pub fn growth(&self, index_growth: &[Lanes]) -> Lanes {
        index_growth[self.index] * (1.0 - self.fee.0 - self.fund_cost.0)
    }
}

/// What makes money grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Growth {
    /// The rate credited to a set of terms.
    Credited(Place),
    Units(UnitFund),
}

/// What a year end does to an accumulator that has a premium to come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Instalment {
    /// `1 - p`, where p is the past year's rate of partial surrenders.
    pub not_withdrawn: Exact,
    /// The next premium, over the first.
    pub premium: Exact,
}

/// Z: what a yearly premium of 1 has become. An opening reserve counts as a single premium.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Accumulator<Instalments = Box<[Instalment]>> {
    pub growth: Growth,
    /// One for each premium after the first.
    pub instalments: Instalments,
}

#[derive(Clone, Copy, Debug)]
pub struct Pot {
    pub cell: Place,
    pub accumulator: Place,
}

/// How a year's total surrenders depart from their tables.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lapses {
    /// Present where they react to the credited rate.
    pub corridor: Option<Corridor>,
    pub stress: Option<LapseStress>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LapseStress {
    /// Multiplies each rate.
    pub factor: f64,
    /// The most that a rate may fall by.
    pub greatest_fall: f64,
}

impl LapseStress {
    #[inline(always)]
    pub fn applied_to(self, rate: Lanes) -> Lanes {
        (rate * self.factor).max(rate - self.greatest_fall).min(1.0)
    }
}

#[derive(Clone, Debug)]
pub struct LapseClass {
    /// The tabled rate, before the dynamic part and any stress.
    pub total_lapse: f64,
    /// `1 - p`, where p is the rate of partial surrenders.
    pub not_withdrawn: f64,
    /// The euro purse whose credited rate it reacts to.
    pub purse: Option<Place>,
    pub cells: Range<Place>,
}

/// The policies whose costs each account pays.
#[derive(Clone, Copy, Debug, Default)]
pub struct PolicyCounts {
    pub euro: f64,
    pub unit: f64,
}

/// One year of a cell's policies, per unit of U.
#[derive(Clone, Copy, Debug, Default)]
pub struct CellYear {
    pub policies: PolicyCounts,
    /// The shadow reserve, which earns only the guarantee: what it would pay if all left during the year.
    pub guaranteed_if_all_leave: f64,
    /// The part of that which neither deaths nor the known lapses take.
    pub guaranteed_to_survivors: f64,
}

/// The policies of a cell that have their own `cost_per_policy`, in one year and per unit of U.
#[derive(Clone, Copy, Debug)]
pub struct OwnCosts {
    pub cell: Place,
    pub policies: PolicyCounts,
    /// Each of them times its cost, before inflation.
    pub costs: PolicyCounts,
}

/// A year's premiums and top-ups from one cell to one purse, per unit of U.
#[derive(Clone, Copy, Debug)]
pub struct Premium {
    pub purse: Place,
    pub cell: Place,
    /// Before the loading.
    pub amount: f64,
    pub loading: f64,
    pub commission: f64,
}

/// Consecutive pots of one purse and one lapse class.
#[derive(Clone, Debug)]
pub struct Run {
    pub class: Place,
    pub pots: Range<Place>,
}

/// A purse, and how many of the runs are its own.
#[derive(Clone, Copy, Debug)]
pub struct PurseRuns {
    pub purse: Place,
    pub runs: Place,
}

/// N weights for each pot of each run of each purse, in that order. A run whose weights are all 0 is left out.
#[derive(Debug, Default)]
pub struct PotWeights<const N: usize> {
    pub purses: Vec<PurseRuns>,
    pub runs: Vec<Run>,
    pub weights: Vec<[f64; N]>,
}

/// One year of the euro pots, or of the unit-linked ones.
#[derive(Debug, Default)]
pub struct AccountYear {
    pub premiums: Vec<Premium>,
    /// K, the part of the base that survives the year's deaths, and C, the commission on the base.
    /// Every purse that may have money is listed.
    pub survivors: PotWeights<2>,
    /// The part of K that is paid at the year end, as a maturity or an annuity.
    pub due: PotWeights<1>,
}

/// How a year's death benefits are found.
#[derive(Debug, Default)]
pub enum Deaths {
    /// No contract has a death rate.
    #[default]
    None,
    /// Savings: the base less the survivors.
    ByDifference,
    /// Pensions: what is paid, and what is released to the fund. That is negative if annuitants outlive their table.
    Listed(PotWeights<2>),
}

/// One year of the cells that still have a contract.
#[derive(Debug, Default)]
pub struct BundleYear {
    pub lapses: Lapses,
    pub classes: Vec<LapseClass>,
    /// For each cell of each class.
    pub cells: Vec<CellYear>,
    pub own_costs: Vec<OwnCosts>,
    pub euro: AccountYear,
    pub unit: AccountYear,
    pub deaths: Deaths,
    /// What the shadow reserve of a cell pays at the year end, per unit of its closing U. At the horizon, that is all of it.
    pub guaranteed_due: Vec<(Place, f64)>,
}

/// Some cells of one cohort and one kind of contract.
#[derive(Debug, Default)]
pub struct Bundle {
    /// By cell: its policies at the end of the last year projected, per unit of U.
    pub final_policies: Vec<PolicyCounts>,
    /// By euro purse.
    pub sets: Vec<TermSet>,
    pub euro_reserves: Vec<f64>,
    /// By unit-linked purse.
    pub funds: Vec<UnitFund>,
    pub unit_reserves: Vec<f64>,
    /// Their sets of terms are places in `sets`.
    pub accumulators: Vec<Accumulator>,
    /// By purse, then by cell.
    pub pots: Vec<Pot>,
    /// From year 1, until its last contract has gone.
    pub years: Vec<BundleYear>,
}

/// A range of places, as one that can index a list.
#[inline(always)]
pub fn span(places: &Range<Place>) -> Range<usize> {
    places.start as usize..places.end as usize
}
