//! From the basic requirement to the SCR, the risk margin and the MCR. Pure arithmetic, in euros.

use super::risks::Loss;
use super::settings::SolvencySettings;
use crate::math::share;
use crate::stages::shared::risks::formula::{Minimum, Operational, StandardFormula};

/// Article 204. `provisions` are without unit-linked ones.
pub fn operational_risk(basic_scr: f64, provisions: f64, settings: &SolvencySettings, factors: Operational) -> f64 {
    let on_volumes = (factors.on_premiums * settings.earned_premiums).max(factors.on_provisions * provisions);
    on_volumes.min(factors.on_basic_scr * basic_scr) + factors.on_unit_expenses * settings.unit_expenses
}

/// The requirement and its parts. The absorptions are negative.
#[derive(Clone, Copy, Debug)]
pub struct Capital {
    pub operational_risk: f64,
    pub provisions_absorption: f64,
    pub tax_absorption: f64,
    /// What deferred taxes would absorb if all of it were justified.
    pub greatest_tax_absorption: f64,
    pub scr: f64,
}

impl Capital {
    /// Articles 206 and 207. `discretionary` and `tax_capacity` are the most that provisions and taxes can absorb.
    pub fn new(basic: Loss, operational_risk: f64, discretionary: f64, tax_capacity: f64, tax_rate: f64) -> Self {
        let provisions_absorption = -(basic.gross - basic.net).min(discretionary).max(0.0);
        let loss = basic.gross + provisions_absorption + operational_risk;
        let tax_absorption = -tax_capacity.min(tax_rate * loss);
        let (greatest_tax_absorption, scr) = (-tax_rate * loss, loss + tax_absorption);
        Self { operational_risk, provisions_absorption, tax_absorption, greatest_tax_absorption, scr }
    }
}

/// Year t of the risk margin, from 0.
#[derive(Clone, Copy, Debug)]
pub struct MarginYear {
    /// SCR(t).
    pub scr: f64,
    pub weight: f64,
    /// P(0,t+1).
    pub discount: f64,
}

/// Article 37. `scr` runs off with the value of the benefits to come. `benefits` holds today's value
/// of each year's, from year 1, and `prices` are those of the basic curve, from maturity 0.
pub fn run_off(scr: f64, benefits: &[f64], prices: &[f64], formula: &StandardFormula) -> Vec<MarginYear> {
    let to_come = |t: usize| benefits[t..].iter().sum::<f64>() / prices[t];
    let decay = formula.risk_margin_decay;
    let year = |t: usize| MarginYear {
        scr: scr * share(to_come(t), to_come(0)),
        weight: libm::pow(decay.factor, t as f64).max(decay.floor),
        discount: prices[t + 1],
    };
    (0..benefits.len()).map(year).collect()
}

pub fn risk_margin(years: &[MarginYear], formula: &StandardFormula) -> f64 {
    formula.cost_of_capital * years.iter().map(|year| year.weight * year.scr * year.discount).sum::<f64>()
}

/// What the linear MCR is a share of. Each is at least 0.
#[derive(Clone, Copy, Debug)]
pub struct Volumes {
    pub guaranteed: f64,
    pub discretionary: f64,
    pub unit_linked: f64,
    pub capital_at_risk: f64,
}

/// Articles 248 to 253.
#[derive(Clone, Copy, Debug)]
pub struct Mcr {
    pub volumes: Volumes,
    pub linear: f64,
    pub floor: f64,
    pub cap: f64,
    /// The linear one, between those two.
    pub combined: f64,
    pub mcr: f64,
}

impl Mcr {
    pub fn new(volumes: Volumes, scr: f64, factors: Minimum) -> Self {
        let linear = factors.guaranteed * volumes.guaranteed
            + factors.discretionary * volumes.discretionary
            + factors.unit_linked * volumes.unit_linked
            + factors.capital_at_risk * volumes.capital_at_risk;
        let (floor, cap) = (factors.least_share_of_scr * scr, factors.greatest_share_of_scr * scr);
        let combined = linear.max(floor).min(cap);
        Self { volumes, linear, floor, cap, combined, mcr: combined.max(factors.absolute_floor) }
    }
}
