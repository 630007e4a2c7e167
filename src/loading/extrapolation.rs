//! `inputs.curve.extrapolation`: liquid rates, extended by the method of 2027.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::market::Curve;
use crate::market::liquid::{self, Convergence, LiquidCurve};
use crate::support::setting;

/// The settings of the extrapolation that applies from 30 January 2027.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Extrapolation {
    /// What the file holds.
    #[serde(default)]
    pub instruments: LiquidQuotes,
    /// The limit of forward rates, compounded yearly.
    #[serde(deserialize_with = "ultimate_rate")]
    pub ultimate_forward_rate: f64,
    /// Speed of convergence.
    #[serde(default = "usual_alpha", deserialize_with = "alpha")]
    pub alpha: f64,
    /// The maturity after which rates are extrapolated.
    #[serde(default = "usual_point", deserialize_with = "setting::years")]
    pub first_smoothing_point: usize,
    /// Taken off each rate of the file: 0.001 is 10 basis points.
    #[serde(default, deserialize_with = "adjustment")]
    pub credit_risk_adjustment: f64,
    /// Added to the forward rates up to the first smoothing point. The stage `solvency` takes it from here.
    #[serde(default, deserialize_with = "adjustment")]
    pub volatility_adjustment: f64,
    /// By maturity, from the first smoothing point on: its weight in the last liquid forward rate. They add up to 1.
    #[serde(default = "usual_weights", deserialize_with = "setting::share")]
    pub weights: BTreeMap<usize, f64>,
}

/// What liquid rates are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum LiquidQuotes {
    /// Zero-coupon rates or prices.
    #[default]
    ZeroRates,
    /// Par rates of swaps with yearly coupons.
    ParSwaps,
}

setting::ranges! {
    ultimate_rate: -0.05, 0.2, " (rates are decimals: write 3.3% as 0.033)";
    adjustment: -0.02, 0.02, " (write 10 basis points as 0.001)";
    alpha: 0.001, 5.0, "";
}

fn usual_alpha() -> f64 {
    0.11
}

fn usual_point() -> usize {
    20
}

/// Those of EIOPA's example for the euro, of May 2026.
fn usual_weights() -> BTreeMap<usize, f64> {
    BTreeMap::from([(20, 0.33), (25, 0.12), (30, 0.48), (40, 0.04), (50, 0.03)])
}

/// Why some weights cannot serve, if so.
pub fn fault_of_weights(weights: &BTreeMap<usize, f64>, first_smoothing_point: usize) -> Option<String> {
    let total = weights.values().sum::<f64>() + 0.0;
    if (total - 1.0).abs() > 1e-6 {
        return Some(format!("the weights add up to {total:.6}, not to 1"));
    }
    let early = weights.keys().find(|maturity| **maturity < first_smoothing_point)?;
    Some(format!("the weights start at {early} years, before the first smoothing point, {first_smoothing_point}"))
}

impl Extrapolation {
    /// `quotes` are (maturity, rate), by rising maturity. An error is the key at fault, and the cause.
    pub fn liquid(&self, mut quotes: Vec<(f64, f64)>) -> Result<LiquidCurve, (&'static str, String)> {
        let (point, last) = (self.first_smoothing_point, quotes.last().map_or(0.0, |(maturity, _)| *maturity));
        if last < point as f64 {
            let cause = format!("the liquid rates stop at {last} years, before the first smoothing point, {point}");
            return Err(("first_smoothing_point", cause));
        }
        let mut weights = self.weights.clone();
        weights.retain(|_, weight| *weight > 0.0);
        if let Some(cause) = fault_of_weights(&weights, point) {
            return Err(("weights", cause));
        }
        if let Some(late) = weights.keys().find(|maturity| **maturity as f64 > last) {
            let cause = format!(
                "{late} years has a weight, but the liquid rates stop at {last}; add the longer rates, or give weights \
                 that stop there, such as {{{point}: 1}}"
            );
            return Err(("weights", cause));
        }
        for (_, rate) in &mut quotes {
            *rate -= self.credit_risk_adjustment;
        }
        let rates = match self.instruments {
            LiquidQuotes::ZeroRates => Curve::from_rates(quotes),
            LiquidQuotes::ParSwaps => liquid::from_par_swaps(&quotes).map_err(|maturity| {
                ("instruments", format!("no zero rate prices the swap of {maturity} years at par; check the rates"))
            })?,
        };
        let convergence = Convergence {
            ultimate_forward_rate: self.ultimate_forward_rate,
            alpha: self.alpha,
            first_smoothing_point: point,
            previous_maturity: rates.maturities().filter(|maturity| *maturity < point as f64).fold(0.0, f64::max),
            weights,
        };
        Ok(LiquidCurve { rates, convergence, volatility_adjustment: self.volatility_adjustment })
    }
}
