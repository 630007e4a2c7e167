//! The `scenarios` section, and the scenario set that it describes.

use std::collections::BTreeMap;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::input::{ImportedSet, Source};
use crate::market::Scenarios;
use crate::market::correlation::correlation_matrix;
use crate::market::generator::{IndexModel, Model};
use crate::market::rates::RateModel;
use crate::support::error::{Result, refuse};
use crate::support::setting;

/// Give `rates` to generate a set, or `file` to import one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct ScenarioSettings {
    /// A set in the layout of the `scenarios` table.
    pub file: Option<Source>,
    /// How many scenarios to generate, at most 100,000. Required with `rates`.
    #[serde(deserialize_with = "setting::scenario_count")]
    pub count: Option<usize>,
    /// With the model, it decides every scenario. Scenario k is the same whatever the count.
    pub seed: u64,
    /// Whether scenarios 1 and 2, 3 and 4... mirror each other. If absent: true when generated, false when imported.
    pub antithetic: Option<bool>,
    /// The short-rate model.
    pub rates: Option<Rates>,
    /// Total-return indices, by the name that holdings and policies use.
    pub indices: BTreeMap<String, IndexSettings>,
    /// `[driver, driver, correlation]` between Brownian motions: `rates` and the indices. Other pairs are 0.
    pub correlations: Vec<(String, String, f64)>,
    /// The longest zero-coupon maturity written. It is raised to the longest that the fund needs.
    #[serde(deserialize_with = "setting::years")]
    pub maturities: usize,
    /// Marks an imported set as real-world, which gives projections but no best estimate.
    pub real_world: bool,
    /// Whether stages that compare valuations use the adjusted best estimate.
    pub control_variate: bool,
}

impl Default for ScenarioSettings {
    fn default() -> Self {
        Self {
            file: None,
            count: None,
            seed: 1,
            antithetic: None,
            rates: None,
            indices: BTreeMap::new(),
            correlations: Vec::new(),
            maturities: 30,
            real_world: false,
            control_variate: true,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Rates {
    /// One factor: `dx = -mean_reversion·x·dt + volatility·dW`.
    HullWhite {
        /// Per year.
        #[serde(deserialize_with = "setting::speed")]
        mean_reversion: f64,
        /// Of the short rate, in absolute terms.
        #[serde(deserialize_with = "setting::share")]
        volatility: f64,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct IndexSettings {
    /// Yearly volatility of the log return.
    #[serde(deserialize_with = "setting::share")]
    pub volatility: f64,
    /// Drift above the short rate. Any premium makes the set real-world.
    #[serde(default, deserialize_with = "setting::rate")]
    pub risk_premium: f64,
}

impl ScenarioSettings {
    /// The set and the names of its indices. `imported` is the content of `file`.
    pub fn build(&self, imported: Option<ImportedSet>) -> Result<(Scenarios, Vec<String>)> {
        let generates = self.rates.is_some() || !self.indices.is_empty() || !self.correlations.is_empty();
        if let Some(ImportedSet { mut set, index_names }) = imported {
            if generates || self.count.is_some_and(|count| count != set.count) {
                refuse!("scenarios: an imported set takes no count, rates, indices or correlations");
            }
            (set.antithetic, set.real_world) = (self.antithetic.unwrap_or(false), self.real_world);
            return Ok((Scenarios::Tabulated(Arc::new(set)), index_names));
        }
        let (Some(Rates::HullWhite { mean_reversion, volatility }), Some(count)) = (&self.rates, self.count) else {
            refuse!("scenarios: give count and rates to generate a set, or file to import one");
        };
        let rates = RateModel::hull_white(*mean_reversion, *volatility);
        let names: Vec<String> = self.indices.keys().cloned().collect();
        let correlations = correlation_matrix(&rates, &names, &self.correlations)
            .map_err(|error| error.within("scenarios.correlations"))?;
        let indices = self.indices.values();
        let model = Model {
            count,
            seed: self.seed,
            antithetic: self.antithetic.unwrap_or(true),
            indices: indices
                .map(|of| IndexModel { volatility: of.volatility, risk_premium: of.risk_premium })
                .collect(),
            rates,
            correlations,
        };
        Ok((Scenarios::Generated(model), names))
    }
}
