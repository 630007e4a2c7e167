//! The `assumptions` section of a pipeline.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::lapse::{DynamicLapse, NamedCorridor, TwoPhaseLaw};
use crate::math::Lanes;
use crate::support::setting::{self, Numbers};

/// How policyholders, costs and tax behave.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Assumptions {
    /// θ: when in the year exits and running costs are paid, from 0 (the start) to 1 (the end).
    #[serde(deserialize_with = "setting::share")]
    pub exit_timing: f64,
    /// Multiplies the death rates of savings: a number, or a map by cohort with `default`.
    #[serde(deserialize_with = "setting::multiplier")]
    pub mortality_factor: Factor,
    /// Multiplies the death rates of pensions, but not their reserving table: a number or a map.
    #[serde(deserialize_with = "setting::multiplier")]
    pub annuity_mortality_factor: Factor,
    /// Multiplies tabled lapse rates, total and partial: a number or a map.
    #[serde(deserialize_with = "setting::multiplier")]
    pub lapse_factor: Factor,
    /// Lapse tables given as a law in two phases, by the name that policies use in `lapse_table`.
    pub lapse_laws: BTreeMap<String, TwoPhaseLaw>,
    /// Lapses that react to the credited rate: `none`, `upper`, `lower`, `midpoint`, or a corridor of your own.
    pub dynamic_lapse: DynamicLapse,
    /// The rate that policyholders compare theirs with.
    pub competitor_rate: CompetitorRate,
    /// The insurer's own costs. Commissions are columns of the policies.
    pub expenses: Expenses,
    /// τ: corporate tax rate.
    #[serde(deserialize_with = "setting::proper_share")]
    pub tax_rate: f64,
    /// λ: the share of the interest credited to euro savings that goes to the state each year; 0.172 in 2026.
    #[serde(deserialize_with = "setting::proper_share")]
    pub social_levies: f64,
    /// π: the yearly growth of the index of indexed bonds, in every scenario. Those bonds require it.
    #[serde(deserialize_with = "inflation")]
    pub break_even_inflation: Option<f64>,
    /// Whether a loss lowers the tax of later years. If not, opening tax losses count in year 1 alone.
    pub carry_tax_losses: bool,
    /// Whether the yearly premiums of savings are projected. Top-ups and pension premiums always are.
    pub future_premiums: bool,
}

impl Assumptions {
    /// The factors that may differ by cohort.
    pub fn factors_mut(&mut self) -> [&mut Factor; 3] {
        [&mut self.mortality_factor, &mut self.annuity_mortality_factor, &mut self.lapse_factor]
    }
}

impl Default for Assumptions {
    fn default() -> Self {
        Self {
            exit_timing: 0.5,
            mortality_factor: Factor::Uniform(1.0),
            annuity_mortality_factor: Factor::Uniform(1.0),
            lapse_factor: Factor::Uniform(1.0),
            lapse_laws: BTreeMap::new(),
            dynamic_lapse: DynamicLapse::Named(NamedCorridor::None),
            competitor_rate: CompetitorRate::default(),
            expenses: Expenses::default(),
            tax_rate: 0.0,
            social_levies: 0.0,
            break_even_inflation: None,
            carry_tax_losses: true,
            future_premiums: true,
        }
    }
}

fn inflation<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<f64>, D::Error> {
    setting::within(deserializer, -0.05, 0.2, " (rates are decimals: write 2% as 0.02)")
}

/// `m(t) = (1 - smoothing)·quoted(t) + smoothing·m(t-1)`, where the quote follows a zero rate.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct CompetitorRate {
    /// Maturity of the zero rate that it follows, in years.
    #[serde(deserialize_with = "setting::years")]
    pub maturity: usize,
    /// s: weight of the one-year rate, beside that zero rate.
    #[serde(deserialize_with = "setting::share")]
    pub short_weight: f64,
    /// The least rate quoted; none if absent.
    #[serde(deserialize_with = "setting::rate")]
    pub floor: Option<f64>,
    /// Added to those rates.
    #[serde(deserialize_with = "setting::rate")]
    pub spread: f64,
    /// Weight of last year's competitor rate.
    #[serde(deserialize_with = "setting::share")]
    pub smoothing: f64,
    /// Its value at the valuation date; the quote on the opening curve if absent.
    #[serde(deserialize_with = "setting::rate")]
    pub opening: Option<f64>,
}

impl Default for CompetitorRate {
    fn default() -> Self {
        Self { maturity: 10, short_weight: 0.0, floor: None, spread: 0.0, smoothing: 0.0, opening: None }
    }
}

impl CompetitorRate {
    /// `max(floor, (1 - s)·zero rate + s·one-year rate + spread)`.
    pub fn quoted(&self, zero_rate: Lanes, one_year_rate: Lanes) -> Lanes {
        let rate = zero_rate * (1.0 - self.short_weight) + one_year_rate * self.short_weight + self.spread;
        self.floor.map_or(rate, |floor| rate.max(floor))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Expenses {
    /// Euros a year per policy in force at the start of the year.
    #[serde(deserialize_with = "setting::amount")]
    pub per_policy: f64,
    /// Yearly share of reserves, after the year's premiums.
    #[serde(deserialize_with = "setting::share")]
    pub on_reserve: f64,
    /// Share of premiums and top-ups.
    #[serde(deserialize_with = "setting::share")]
    pub on_premium: f64,
    /// Share of the deaths, surrenders, maturities and annuities of the year.
    #[serde(deserialize_with = "setting::share")]
    pub on_benefits: f64,
    /// Yearly share of the euro fund's opening market value.
    #[serde(deserialize_with = "setting::share")]
    pub on_assets: f64,
    /// Yearly growth of `per_policy` and of the column `cost_per_policy`, from year 2.
    #[serde(deserialize_with = "setting::rate")]
    pub inflation: f64,
}

impl Expenses {
    /// What the costs per policy are multiplied by in year t, from 1.
    pub fn inflated(&self, t: usize) -> f64 {
        libm::pow(1.0 + self.inflation, (t - 1) as f64)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum Factor {
    Uniform(f64),
    ByCohort(BTreeMap<String, f64>),
}

impl Factor {
    /// The key for the cohorts that a map does not name.
    pub const DEFAULT: &str = "default";

    pub fn of(&self, cohort: &str) -> f64 {
        match self {
            Self::Uniform(factor) => *factor,
            Self::ByCohort(factors) => factors.get(cohort).or(factors.get(Self::DEFAULT)).copied().unwrap_or(1.0),
        }
    }

    /// The cohorts that it names.
    pub fn cohorts(&self) -> Vec<&str> {
        match self {
            Self::Uniform(_) => Vec::new(),
            Self::ByCohort(factors) => factors.keys().map(String::as_str).filter(|key| *key != Self::DEFAULT).collect(),
        }
    }
}

impl Numbers for Factor {
    fn numbers(&self) -> Vec<f64> {
        match self {
            Self::Uniform(factor) => factor.numbers(),
            Self::ByCohort(factors) => factors.numbers(),
        }
    }
}

impl<'de> Deserialize<'de> for Factor {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            map @ Value::Object(_) => setting::form(map).map(Self::ByCohort),
            number => setting::form(number).map(Self::Uniform),
        }
    }
}
