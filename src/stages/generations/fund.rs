//! A fund of generations, as the stage runs it.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::contracts::generations::{Generation, Tranche};

/// How the rates after the valuation date are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Mode {
    /// Each generation's share of the book yield, and at least its guarantee.
    #[default]
    Contractual,
    /// The same, with all shares multiplied so that nothing is left after the last maturity.
    Exhaust,
    /// One rate a year, floored at each guarantee, that keeps the reserve at the assets' market value.
    Match,
}

/// A fund of generations, loaded and checked. It has at least one tranche.
pub struct Generations {
    pub generations: Vec<Generation>,
    pub tranches: Vec<Tranche>,
    pub served_rates: BTreeMap<i32, f64>,
    /// `None` for a schedule with no assets.
    pub mode: Option<Mode>,
    pub long_term_reserve: f64,
    pub long_term_reserve_share: f64,
}

impl Generations {
    pub fn first_year(&self) -> i32 {
        self.tranches.iter().map(|tranche| tranche.subscribed).min().unwrap_or_default()
    }

    pub fn last_year(&self) -> i32 {
        self.tranches.iter().map(|tranche| tranche.paid).max().unwrap_or_default()
    }

    pub fn capital(&self) -> f64 {
        self.tranches.iter().map(|tranche| tranche.capital).sum()
    }
}
