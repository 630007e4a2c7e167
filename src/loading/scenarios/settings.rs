//! The `scenarios` section of a pipeline.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::input::Source;
use crate::input::VariableFiles;
use crate::market::calibration::Weighting;
use crate::market::history::Compounding;
use crate::support::setting;

/// Give `rates` to generate a set, or `file` or `files` to import one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct ScenarioSettings {
    /// A set in the layout of the `scenarios` table.
    pub file: Option<Source>,
    /// A set with one file per variable, as French tools exchange them.
    pub files: Option<VariableFiles>,
    /// How many scenarios to generate, at most 100,000. Required with `rates`. Of an imported set, the first ones are kept.
    #[serde(deserialize_with = "setting::scenario_count")]
    pub count: Option<usize>,
    /// With the model, it decides every scenario. Scenario k is the same whatever the count.
    pub seed: u64,
    /// Whether scenarios 1 and 2, 3 and 4... mirror each other. If absent: true when generated, false when imported.
    pub antithetic: Option<bool>,
    /// The model of rates: one of `hull_white`, `g2` and `bootstrap`.
    pub rates: Option<Rates>,
    /// At-the-money volatilities. The parameters that `rates` leaves out are fitted to them.
    pub swaptions: Option<Source>,
    /// What each swaption's price error is divided by: its `vega`, or `none`.
    pub swaption_weighting: Weighting,
    /// Past zero rates, for the bootstrap and for the risk premiums of indices.
    pub rate_history: Option<Source>,
    /// How the rates of `rate_history` are compounded: `annual` or `continuous`.
    pub rate_history_compounding: Compounding,
    /// Total-return indices, by the name that holdings and policies use.
    pub indices: BTreeMap<String, IndexSettings>,
    /// `[driver, driver, correlation]` between Brownian motions: `rates` (or G2++'s `rates_x` and `rates_y`) and the indices. Other pairs are 0.
    pub correlations: Vec<(String, String, f64)>,
    /// The longest zero-coupon maturity written. It is raised to the longest that the fund needs.
    #[serde(deserialize_with = "setting::years")]
    pub maturities: usize,
    /// Whether an imported set is refitted to `inputs.curve`, by the ratio of the two curves' prices.
    pub refit: bool,
    /// Marks an imported set as real-world, which gives projections but no best estimate.
    pub real_world: bool,
    /// Whether stages that compare valuations use the adjusted best estimate.
    pub control_variate: bool,
    /// What a failed scenario test does: `warn`, or `stop` with exit code 3.
    pub on_test_failure: OnTestFailure,
}

impl Default for ScenarioSettings {
    fn default() -> Self {
        Self {
            file: None,
            files: None,
            count: None,
            seed: 1,
            antithetic: None,
            rates: None,
            swaptions: None,
            swaption_weighting: Weighting::Vega,
            rate_history: None,
            rate_history_compounding: Compounding::Annual,
            indices: BTreeMap::new(),
            correlations: Vec::new(),
            maturities: 30,
            refit: false,
            real_world: false,
            control_variate: true,
            on_test_failure: OnTestFailure::Warn,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Rates {
    /// One factor: `dx = -mean_reversion·x·dt + volatility·dW`.
    HullWhite(HullWhite),
    /// G2++, with two factors: `dx = -a·x·dt + sigma·dWx` and `dy = -b·y·dt + eta·dWy`.
    G2(G2),
    /// Real-world: past months of `rate_history` and of each index's `history`, drawn at random.
    Bootstrap(BootstrapSettings),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct HullWhite {
    /// Per year; fitted if absent.
    #[serde(deserialize_with = "setting::speed")]
    pub mean_reversion: Option<f64>,
    /// Of the short rate, in absolute terms; fitted if absent.
    #[serde(deserialize_with = "setting::share")]
    pub volatility: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct G2 {
    /// Mean reversion of x, per year; fitted if absent.
    #[serde(deserialize_with = "setting::speed")]
    pub a: Option<f64>,
    /// Mean reversion of y, per year; fitted if absent.
    #[serde(deserialize_with = "setting::speed")]
    pub b: Option<f64>,
    /// Volatility of x; fitted if absent.
    #[serde(deserialize_with = "setting::share")]
    pub sigma: Option<f64>,
    /// Volatility of y; fitted if absent.
    #[serde(deserialize_with = "setting::share")]
    pub eta: Option<f64>,
    /// Correlation of Wx and Wy; fitted if absent.
    #[serde(deserialize_with = "setting::signed_share")]
    pub rho: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct BootstrapSettings {
    /// How many principal components of the rates' changes are kept.
    #[serde(deserialize_with = "component_count")]
    pub components: usize,
}

impl Default for BootstrapSettings {
    fn default() -> Self {
        Self { components: 3 }
    }
}

fn component_count<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<usize, D::Error> {
    setting::within(deserializer, 1.0, 100.0, " components")
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct IndexSettings {
    /// Yearly volatility of the log return; estimated from `history` if absent.
    #[serde(deserialize_with = "setting::share")]
    pub volatility: Option<f64>,
    /// Drift above the short rate; if absent, estimated from `history`, or 0 without one. Any premium makes the set real-world.
    #[serde(deserialize_with = "setting::rate")]
    pub risk_premium: Option<f64>,
    /// Its past levels.
    pub history: Option<Source>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum OnTestFailure {
    #[default]
    Warn,
    Stop,
}
