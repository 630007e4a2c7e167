//! Contracts as the yearly step sees them.
//!
//! A *cell* holds the contracts of one cohort that share their crediting terms and lapse rates, and
//! so react alike to any scenario. Its money is in *pots*: one for opening reserves and one for each
//! pattern of premiums, on the euro side and for each unit-linked fund. Inside a pot, contracts
//! differ only by amounts and by mortality, which do not depend on the scenario. A pot's weighted
//! death rates are therefore exact, and the pot is projected as if it were a single policy.

use std::ops::Range;

/// What holds for a cell in every year.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub profit_share: f64,
    pub bonus_rate: f64,
    pub target_rate: Option<f64>,
    pub last_credited_rate: f64,
    pub dynamic_lapse: bool,
    pub lapse_stress: f64,
    pub greatest_lapse_fall: f64,
    /// How many of the euro pots, in order, are this cell's.
    pub euro_pots: u32,
    pub unit_pots: u32,
}

/// One year of a cell.
#[derive(Clone, Copy, Debug, Default)]
pub struct CellYear {
    /// The tabled rate, before the dynamic part and any stress.
    pub total_lapse: f64,
    pub partial_lapse: f64,
    /// g, net of the fee.
    pub guarantee: f64,
    pub fee: f64,
    /// The policies that the euro account pays for, had none lapsed.
    pub euro_policies: f64,
    pub unit_policies: f64,
    /// Whether what is paid at the year end is an annuity, and not a maturity.
    pub in_payment: bool,
}

/// One year of a pot. Amounts are those of a scenario in which no policy has lapsed.
#[derive(Clone, Copy, Debug, Default)]
pub struct PotYear {
    /// Premiums and top-ups, before their loading.
    pub premium: f64,
    pub loading: f64,
    pub premium_commission: f64,
    /// A share of the base.
    pub reserve_commission: f64,
    /// The shares of [`crate::contracts::life::LifeYear`], weighted over the pot.
    pub paid_on_death: f64,
    pub kept: f64,
    pub paid_out: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct UnitPot {
    pub reserve: f64,
    pub fee: f64,
    pub index: usize,
}

/// One year of every cell and pot, laid out to be read once from start to end.
#[derive(Clone, Debug, Default)]
pub struct CellsYear {
    pub cells: Vec<CellYear>,
    pub euro_pots: Vec<PotYear>,
    pub unit_pots: Vec<PotYear>,
}

#[derive(Debug, Default)]
pub struct Cells {
    /// Sorted by cohort.
    pub cells: Vec<Cell>,
    /// The first contract of each cell, as an index into the book.
    pub rows: Vec<usize>,
    /// The cells of each cohort.
    pub cohorts: Vec<Range<usize>>,
    /// The opening reserve of each euro pot.
    pub euro_pots: Vec<f64>,
    pub unit_pots: Vec<UnitPot>,
    /// From year 1.
    pub years: Vec<CellsYear>,
}
