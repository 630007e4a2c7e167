//! The settings of a pipeline. Their doc comments become the JSON Schema and the reference page.

use std::sync::LazyLock;

use chrono::{Datelike, NaiveDate};
use schemars::JsonSchema;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use super::curve::CurveSource;
use super::generations::GenerationsSettings;
use super::ifrs17::Ifrs17Settings;
use super::market::ScenarioSettings;
use super::sensitivities::Sensitivities;
use crate::contracts::Assumptions;
use crate::input::{MortalitySource, Source};
use crate::projection::management::Management;
use crate::projection::position::BalanceSheet;
use crate::projection::values::Controls;
use crate::stages::abacus::AbacusSettings;
use crate::stages::allocation::AllocationSettings;
use crate::stages::frps::FrpsSettings;
use crate::stages::solvency::SolvencySettings;
use crate::stages::valuation::ValuationSettings;
use crate::support::setting;

/// An Almanach pipeline.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Settings {
    /// Version of the pipeline format.
    #[serde(default = "current_version", deserialize_with = "known_version")]
    pub version: u64,
    /// Date of the opening position.
    #[serde(deserialize_with = "plausible_date")]
    pub valuation_date: NaiveDate,
    /// Years projected, at most 150. What is left then is paid out.
    #[serde(default = "default_horizon", deserialize_with = "setting::years")]
    pub horizon: usize,
    /// The data files.
    #[serde(default)]
    pub inputs: Inputs,
    /// The balance sheet beside contracts, bonds and holdings.
    #[serde(default)]
    pub balance_sheet: BalanceSheet,
    /// How policyholders, costs and tax behave.
    #[serde(default)]
    pub assumptions: Assumptions,
    /// What the insurer decides each year.
    #[serde(default)]
    pub management: Management,
    /// Scenarios to generate or import; scenario 0 alone if absent.
    pub scenarios: Option<ScenarioSettings>,
    /// How much rounding the controls allow.
    #[serde(default)]
    pub controls: Controls,
    /// What to compute. Stages run in the order of this page.
    #[serde(default)]
    pub stages: Stages,
}

fn current_version() -> u64 {
    1
}

fn default_horizon() -> usize {
    50
}

fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u64, D::Error> {
    match u64::deserialize(deserializer)? {
        version if version == current_version() => Ok(version),
        version => Err(D::Error::custom(format!("this release reads version {}, not {version}", current_version()))),
    }
}

fn plausible_date<'de, D: Deserializer<'de>>(deserializer: D) -> Result<NaiveDate, D::Error> {
    let date = String::deserialize(deserializer)?.parse::<NaiveDate>().ok();
    date.filter(|date| (1900..=2200).contains(&date.year()))
        .ok_or_else(|| D::Error::custom("expected a date between 1900 and 2200, written as 2025-12-31"))
}

/// Each input is a path, or a map with `file` and options for reading it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Inputs {
    /// Savings contracts.
    pub policies: Option<Source>,
    /// Article 83 pensions.
    pub pensions: Option<Source>,
    /// The euro fund's bonds.
    pub bonds: Option<Source>,
    /// Its equity and property.
    pub holdings: Option<Source>,
    /// Lapse tables; no tabled lapses if absent.
    pub lapses: Option<Source>,
    /// The opening zero-coupon curve. An imported scenario set brings its own.
    pub curve: Option<CurveSource>,
    /// Life tables for savings: one file, or `{male, female}`.
    pub mortality: Option<MortalitySource>,
    /// Life tables for pensions: one file, or `{male, female}`.
    pub annuity_mortality: Option<MortalitySource>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Stages {
    /// The best estimate, with every cash flow.
    pub valuation: Option<ValuationSettings>,
    /// An IFRS 17 closing, by cohort.
    pub ifrs17: Option<Ifrs17Settings>,
    /// The regulatory stress tests of a pension fund.
    pub frps: Option<FrpsSettings>,
    /// Those tests over a grid. It needs `frps`.
    pub abacus: Option<AbacusSettings>,
    /// The risky share that yields most and passes those tests. It needs `frps`.
    pub allocation: Option<AllocationSettings>,
    /// The Solvency II standard formula.
    pub solvency: Option<SolvencySettings>,
    /// What each named change does to the best estimate and to net asset value.
    pub sensitivities: Option<Sensitivities>,
    /// The schedule of a fund of multi-premium contracts, and the rates that it can serve.
    pub generations: Option<GenerationsSettings>,
}

impl Settings {
    /// As a pipeline file holds them. There a stage with nothing after it runs, so those that do not are left out.
    pub fn to_pipeline(&self) -> serde_json::Result<serde_json::Value> {
        let mut pipeline = serde_json::to_value(self)?;
        if let Some(stages) = pipeline["stages"].as_object_mut() {
            stages.retain(|_, stage| !stage.is_null());
        }
        Ok(pipeline)
    }

    pub fn control_variate(&self) -> bool {
        self.scenarios.as_ref().is_none_or(|scenarios| scenarios.control_variate)
    }

    /// Whether anything reads the opening curve. The FRPS tests prescribe their own.
    pub fn needs_market(&self) -> bool {
        let Stages { valuation, allocation, generations, .. } = &self.stages;
        let serves_rates = generations.is_some() && self.has_assets();
        self.scenarios.is_some()
            || serves_rates
            || valuation.is_some()
            || allocation.is_some()
            || self.stages.compare_valuations()
    }
}

impl Stages {
    /// Whether a stage compares best estimates, which real-world scenarios do not give.
    pub fn compare_valuations(&self) -> bool {
        self.ifrs17.is_some() || self.solvency.is_some() || self.sensitivities.is_some()
    }
}

/// The keys that an input takes.
pub fn reading_options() -> &'static [String] {
    static OPTIONS: LazyLock<Vec<String>> = LazyLock::new(|| {
        fn properties(schema: &serde_json::Value) -> Option<Vec<String>> {
            match schema.pointer("/properties/file") {
                Some(_) => Some(schema["properties"].as_object()?.keys().cloned().collect()),
                None if schema.is_array() => schema.as_array()?.iter().find_map(properties),
                None => schema.as_object()?.values().find_map(properties),
            }
        }
        properties(schemars::schema_for!(Source).as_value()).unwrap_or_default()
    });
    &OPTIONS
}
