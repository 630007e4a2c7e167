//! The `assumptions` section of a pipeline.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::lapse::{DynamicLapse, NamedCorridor, TwoPhaseLaw};
use crate::support::setting::{self, Numbers};

/// How policyholders, costs and tax behave.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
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
    /// Whether a loss lowers the tax of later years. If not, opening tax losses count in year 1 alone.
    pub carry_tax_losses: bool,
    /// Whether the yearly premiums of savings are projected. Top-ups and pension premiums always are.
    pub future_premiums: bool,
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
            carry_tax_losses: true,
            future_premiums: true,
        }
    }
}

/// `m(t) = (1 - smoothing)·(zero rate + spread) + smoothing·m(t-1)`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct CompetitorRate {
    /// Maturity of the zero rate that it follows, in years.
    #[serde(deserialize_with = "setting::years")]
    pub maturity: usize,
    /// Added to that zero rate.
    #[serde(deserialize_with = "setting::rate")]
    pub spread: f64,
    /// Weight of last year's competitor rate.
    #[serde(deserialize_with = "setting::share")]
    pub smoothing: f64,
    /// Its value at the valuation date; the zero rate plus the spread if absent.
    #[serde(deserialize_with = "setting::rate")]
    pub opening: Option<f64>,
}

impl Default for CompetitorRate {
    fn default() -> Self {
        Self { maturity: 10, spread: 0.0, smoothing: 0.0, opening: None }
    }
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize, JsonSchema)]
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
    /// Yearly share of the euro fund's opening market value.
    #[serde(deserialize_with = "setting::share")]
    pub on_assets: f64,
    /// Yearly growth of `per_policy`, from year 2.
    #[serde(deserialize_with = "setting::rate")]
    pub inflation: f64,
}

impl Expenses {
    /// What the costs per policy are multiplied by in year t, from 1.
    pub fn inflated(&self, t: usize) -> f64 {
        libm::pow(1.0 + self.inflation, (t - 1) as f64)
    }
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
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
