//! Past rates and index levels, and the index model that they suggest.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Curve;
use super::generator::IndexModel;
use crate::math::statistics::{mean, variance};

/// `12·year + month - 1`.
pub type Month = i32;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Compounding {
    Annual,
    Continuous,
}

impl Compounding {
    pub fn to_continuous(self, rate: f64) -> f64 {
        match self {
            Self::Annual => libm::log1p(rate),
            Self::Continuous => rate,
        }
    }
}

/// Zero rates at evenly spaced month ends.
#[derive(Clone, Debug)]
pub struct RateHistory {
    /// In years, rising.
    pub maturities: Vec<f64>,
    pub compounding: Compounding,
    /// By maturity.
    pub rates: BTreeMap<Month, Vec<f64>>,
}

impl RateHistory {
    /// The curve through one rate for each maturity.
    pub fn curve(&self, rates: &[f64]) -> Curve {
        let price = |(years, rate): (&f64, &f64)| (*years, libm::exp(-years * self.compounding.to_continuous(*rate)));
        Curve::from_prices(self.maturities.iter().zip(rates).map(price))
    }

    pub fn last_rates(&self) -> &[f64] {
        self.rates.values().next_back().map_or(&[], Vec::as_slice)
    }

    /// The continuous rate of the shortest maturity.
    fn short_rate(&self, month: Month) -> Option<f64> {
        self.rates.get(&month).map(|rates| self.compounding.to_continuous(rates[0]))
    }
}

/// An index's levels at evenly spaced month ends.
#[derive(Clone, Debug)]
pub struct IndexHistory(pub BTreeMap<Month, f64>);

impl IndexHistory {
    /// With x the log returns over steps of Δ years, less the short rate at the start of each:
    /// `volatility² = var(x)/Δ` and `risk_premium = mean(x)/Δ + volatility²/2`.
    ///
    /// Only the steps that have a short rate count, and there must be two. Without rates, it is 0.
    pub fn estimate(&self, rates: Option<&RateHistory>) -> Option<IndexModel> {
        let steps = || self.0.iter().zip(self.0.iter().skip(1));
        let step = steps().next().map(|(from, to)| f64::from(to.0 - from.0) / 12.0)?;
        let excess_return = |((month, from), (_, to)): ((&Month, &f64), (&Month, &f64))| {
            Some(libm::log(to / from) - step * rates.map_or(Some(0.0), |rates| rates.short_rate(*month))?)
        };
        let returns: Vec<f64> = steps().filter_map(excess_return).collect();
        let variance = (returns.len() > 1).then(|| variance(&returns) / step)?;
        Some(IndexModel { volatility: variance.sqrt(), risk_premium: mean(&returns) / step + 0.5 * variance })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::assert_close;

    #[test]
    fn estimates_an_index_by_hand() {
        // Quarterly log returns of 6%, -4% and 4% at a 4% short rate: excesses of 5%, -5% and 3%.
        let index = IndexHistory([(0, 0.0), (3, 0.06), (6, 0.02), (9, 0.06)].map(|(m, x)| (m, libm::exp(x))).into());
        let rates = (0..12).map(|month| (month, vec![0.04])).collect();
        let rates = RateHistory { maturities: vec![0.25], compounding: Compounding::Continuous, rates };
        let model = index.estimate(Some(&rates)).unwrap();
        let variance = (0.04 * 0.04 + 0.06 * 0.06 + 0.02 * 0.02) / 2.0 * 4.0;
        assert_close(model.volatility, f64::sqrt(variance), 1e-14);
        assert_close(model.risk_premium, 0.04 + variance / 2.0, 1e-14);
    }
}
