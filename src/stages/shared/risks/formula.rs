//! The figures of the Solvency II standard formula. They are data, since the law changes them.

use std::sync::LazyLock;

use chrono::NaiveDate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::correlations::Correlations;
use super::market::{
    Concentration, DefaultRisk, Equity, Interest, MarketCorrelations, SpecialBonds, SpecialEquity, Spread,
};
use crate::support::setting;

pub static OF_2015: LazyLock<StandardFormula> =
    LazyLock::new(|| shipped(include_str!("../../../../config/standard_formula_2015.yaml")));
pub static OF_2027: LazyLock<StandardFormula> =
    LazyLock::new(|| shipped(include_str!("../../../../config/standard_formula_2027.yaml")));

fn shipped(text: &str) -> StandardFormula {
    serde_yaml::from_str(text).expect("the shipped file is valid")
}

/// The keys of `config/standard_formula_2015.yaml`, which gives each figure's article. Those that may be left out
/// then take its figures.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct StandardFormula {
    /// An earlier valuation date is a warning.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub in_force_from: Option<NaiveDate>,
    /// A later valuation date is a warning.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub in_force_until: Option<NaiveDate>,
    /// The stresses of the curve.
    pub interest: Interest,
    /// The falls of equity.
    pub equity: Equity,
    /// The fall of property.
    #[serde(deserialize_with = "setting::share")]
    pub property: f64,
    /// The falls of bonds.
    pub spread: Spread,
    /// Between market risks.
    pub market_correlations: MarketCorrelations,
    /// The life stresses.
    pub life: Life,
    /// Between the market, default and life modules.
    pub basic_correlations: Correlations,
    /// The factors of operational risk.
    pub operational: Operational,
    /// The yearly rate of the risk margin.
    #[serde(deserialize_with = "setting::share")]
    pub cost_of_capital: f64,
    /// The weight of year t in the risk margin is `max(factor^t, floor)`.
    #[serde(default = "risk_margin_decay")]
    pub risk_margin_decay: Decay,
    /// The falls of the special kinds of equity.
    #[serde(default = "special_equity")]
    pub special_equity: SpecialEquity,
    /// The falls of the special kinds of bond.
    #[serde(default = "special_bonds")]
    pub special_bonds: SpecialBonds,
    /// The losses on large names.
    #[serde(default = "concentration")]
    pub concentration: Concentration,
    /// The rise and fall of a foreign currency.
    #[serde(default = "currency", deserialize_with = "setting::share")]
    pub currency: f64,
    /// The losses on counterparties.
    #[serde(default = "default")]
    pub default: DefaultRisk,
    /// The years before the PPB that counts as surplus funds is taken to be paid.
    #[serde(default = "surplus_funds_years", deserialize_with = "setting::years")]
    pub surplus_funds_years: usize,
    /// The limits on own funds of lower quality.
    #[serde(default = "tiers")]
    pub tiers: Tiers,
    /// The factors of the minimum capital requirement.
    #[serde(default = "minimum")]
    pub minimum: Minimum,
}

/// Declares, for each key that a file may leave out, the function that gives its figure of 2015.
macro_rules! figures_of_2015 {
    ($($key:ident: $kind:ty,)*) => {$(
        fn $key() -> $kind {
            Clone::clone(&OF_2015.$key)
        }
    )*};
}

figures_of_2015! {
    risk_margin_decay: Decay,
    special_equity: SpecialEquity,
    special_bonds: SpecialBonds,
    concentration: Concentration,
    currency: f64,
    default: DefaultRisk,
    surplus_funds_years: usize,
    tiers: Tiers,
    minimum: Minimum,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Life {
    /// Relative rise of death rates.
    #[serde(deserialize_with = "setting::share")]
    pub mortality: f64,
    /// Relative fall of death rates.
    #[serde(deserialize_with = "setting::share")]
    pub longevity: f64,
    /// Relative rise of expenses.
    #[serde(deserialize_with = "setting::share")]
    pub expense: f64,
    /// Added to their inflation.
    #[serde(deserialize_with = "setting::share")]
    pub expense_inflation: f64,
    /// Relative rise and fall of lapse rates.
    #[serde(deserialize_with = "setting::share")]
    pub lapse: f64,
    /// The most that a lapse rate falls by.
    #[serde(deserialize_with = "setting::share")]
    pub greatest_lapse_fall: f64,
    /// Share of policies that leave at once.
    #[serde(deserialize_with = "setting::share")]
    pub lapse_mass: f64,
    /// Added to the death rates of year 1.
    #[serde(deserialize_with = "setting::share")]
    pub catastrophe: f64,
    /// Between life risks.
    pub correlations: Correlations,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Operational {
    /// The cap, as a share of the basic requirement.
    #[serde(deserialize_with = "setting::share")]
    pub on_basic_scr: f64,
    /// Share of earned premiums, without unit-linked ones.
    #[serde(deserialize_with = "setting::share")]
    pub on_premiums: f64,
    /// Share of the best estimate, without unit-linked reserves.
    #[serde(deserialize_with = "setting::share")]
    pub on_provisions: f64,
    /// Share of a year's unit-linked expenses.
    #[serde(deserialize_with = "setting::share")]
    pub on_unit_expenses: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Decay {
    /// What each year multiplies the weight by.
    #[serde(deserialize_with = "setting::share")]
    pub factor: f64,
    /// The least weight.
    #[serde(deserialize_with = "setting::share")]
    pub floor: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Tiers {
    /// The greatest share of tier 1 that may be restricted.
    #[serde(deserialize_with = "setting::proper_share")]
    pub restricted_share_of_tier_1: f64,
    /// The greatest share of the SCR that tiers 2 and 3 may cover together.
    #[serde(deserialize_with = "setting::share")]
    pub lower_tiers_share_of_scr: f64,
    /// The same for tier 3 alone.
    #[serde(deserialize_with = "setting::share")]
    pub tier_3_share_of_scr: f64,
    /// The greatest share of the MCR that tier 2 may cover.
    #[serde(deserialize_with = "setting::share")]
    pub tier_2_share_of_mcr: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Minimum {
    /// Share of the guaranteed benefits in euros.
    #[serde(deserialize_with = "setting::share")]
    pub guaranteed: f64,
    /// Share of the discretionary benefits; it is negative.
    #[serde(deserialize_with = "setting::signed_share")]
    pub discretionary: f64,
    /// Share of the unit-linked best estimate.
    #[serde(deserialize_with = "setting::share")]
    pub unit_linked: f64,
    /// Share of the capital at risk.
    #[serde(deserialize_with = "setting::share")]
    pub capital_at_risk: f64,
    /// The floor, as a share of the SCR.
    #[serde(deserialize_with = "setting::share")]
    pub least_share_of_scr: f64,
    /// The cap, as a share of the SCR.
    #[serde(deserialize_with = "setting::share")]
    pub greatest_share_of_scr: f64,
    /// The least MCR, in euros.
    #[serde(deserialize_with = "setting::amount")]
    pub absolute_floor: f64,
}
