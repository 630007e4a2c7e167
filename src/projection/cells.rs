//! Contracts as the yearly step sees them.
//!
//! A *cell* holds the contracts of one cohort that share their crediting terms and lapse rates, and
//! so react alike to any scenario. Its money is in *pots*: one for opening reserves and one for each
//! pattern of premiums, on the euro side and for each unit-linked fund. Inside a pot, contracts
//! differ only by amounts and by mortality, which do not depend on the scenario. A pot's weighted
//! death rates are therefore exact, and the pot is projected as if it were a single policy.
//!
//! What depends on the scenario through lapses alone, such as premiums, policy counts and guaranteed
//! benefits, is worked out here as if no policy lapsed. The yearly step scales it by the share that has not.
//!
//! Cells are kept in *bundles*, each small enough for the processor's own cache. The yearly step
//! makes a few short passes over a bundle, each of which reads one list from start to end.

use crate::contracts::lapse::Corridor;

/// The most cells in a bundle.
pub const BUNDLE_SIZE: usize = 512;

/// How the lapses of a bundle's cells depart from their tables.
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

/// One year of a cell's policies. Counts and amounts are those of a scenario in which none has lapsed.
#[derive(Clone, Copy, Debug, Default)]
pub struct CellYear {
    /// The tabled rate, before the dynamic part and any stress.
    pub total_lapse: f64,
    /// `1 - p`, where p is the rate of partial surrenders.
    pub not_withdrawn: f64,
    /// The policies that the euro account pays for.
    pub euro_policies: f64,
    pub unit_policies: f64,
    /// The shadow reserve, which earns only the guarantee: what it would pay if all left during the year.
    pub guaranteed_if_all_leave: f64,
    /// The part of that which is not paid on death.
    pub guaranteed_to_survivors: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct EuroPot {
    /// Its cell's place in the bundle.
    pub cell: usize,
    pub profit_share: f64,
    pub bonus_rate: f64,
    pub target_rate: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub struct UnitPot {
    pub cell: usize,
    pub fee: f64,
    pub index: usize,
}

/// One year of a euro pot's terms.
#[derive(Clone, Copy, Debug)]
pub struct TermsYear {
    /// g, net of the fee.
    pub guarantee: f64,
    pub fee: f64,
}

/// One year of a pot, as shares of its base.
#[derive(Clone, Copy, Debug, Default)]
pub struct PotYear {
    pub commission: f64,
    /// The shares of [`crate::contracts::life::LifeYear`], weighted over the pot.
    pub paid_on_death: f64,
    pub kept: f64,
}

/// A pot's premiums and top-ups of one year, in a scenario in which no policy has lapsed.
#[derive(Clone, Copy, Debug)]
pub struct Premium {
    pub pot: usize,
    pub cell: usize,
    /// Before the loading.
    pub amount: f64,
    pub loading: f64,
    pub commission: f64,
}

/// The share of a pot that is paid at a year end.
#[derive(Clone, Copy, Debug)]
pub struct Payout {
    pub pot: usize,
    pub share: f64,
    /// If not, it is a maturity.
    pub is_annuity: bool,
}

/// The share of a pension pot's base that deaths release to the fund. It is negative if annuitants outlive their table.
#[derive(Clone, Copy, Debug)]
pub struct Release {
    pub pot: usize,
    pub share: f64,
}

/// The policies whose costs each account pays.
#[derive(Clone, Copy, Debug, Default)]
pub struct PolicyCounts {
    pub euro: f64,
    pub unit: f64,
}

/// One year of the euro pots, or of the unit-linked ones. Only the pots concerned have a premium or a payout.
#[derive(Debug, Default)]
pub struct AccountYear {
    pub pots: Vec<PotYear>,
    pub premiums: Vec<Premium>,
    pub payouts: Vec<Payout>,
}

/// One year of the cells that still have a contract, which come first in their bundle.
#[derive(Debug, Default)]
pub struct BundleYear {
    pub cells: Vec<CellYear>,
    pub euro: AccountYear,
    /// By euro pot.
    pub terms: Vec<TermsYear>,
    pub releases: Vec<Release>,
    pub unit: AccountYear,
    /// What the shadow reserve of a cell pays at the year end, per unit that stays. At the horizon, that is all of it.
    pub guaranteed_due: Vec<(usize, f64)>,
}

/// Some cells of one cohort.
#[derive(Debug, Default)]
pub struct Bundle {
    /// Its place among the book's cohorts.
    pub cohort: usize,
    pub lapses: Lapses,
    /// The first contract of each cell, as an index into the book.
    pub rows: Vec<usize>,
    pub last_credited_rates: Vec<f64>,
    /// By cell: its policies at the end of the last year projected, if none has lapsed.
    pub final_policies: Vec<PolicyCounts>,
    pub euro_pots: Vec<EuroPot>,
    pub euro_reserves: Vec<f64>,
    pub unit_pots: Vec<UnitPot>,
    pub unit_reserves: Vec<f64>,
    /// From year 1, until its last contract has gone.
    pub years: Vec<BundleYear>,
}
