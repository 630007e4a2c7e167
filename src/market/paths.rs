//! What a projection reads about the market.

use super::Curve;
use crate::math::Lanes;

/// The market at one year end, in sixteen scenarios.
#[derive(Clone, Debug)]
pub struct MarketYear {
    /// D(t): today's value of 1 paid at this date, in this scenario.
    pub deflator: Lanes,
    /// `prices[k]` is the price of 1 paid k years later; `prices[0]` is 1.
    pub prices: Vec<Lanes>,
    /// Total-return indices, 1 at the valuation date, in the order of the market's names.
    pub indices: Vec<Lanes>,
}

impl MarketYear {
    /// The annually compounded zero rate: `P(t,k)^(-1/k) - 1`.
    pub fn zero_rate(&self, maturity: usize) -> Lanes {
        self.prices[maturity].pow(-1.0 / maturity as f64) - 1.0
    }
}

/// Sixteen scenarios, from year 0 to the horizon.
#[derive(Clone, Debug)]
pub struct Paths {
    pub years: Vec<MarketYear>,
}

/// The size of a set of paths.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    pub horizon: usize,
    /// The longest zero-coupon maturity.
    pub maturities: usize,
}

impl Paths {
    /// Scenario 0 in every lane: prices are the curve's forward prices, and indices earn its forward rates.
    pub fn certainty_equivalent(curve: &Curve, extent: Extent, indices: usize) -> Self {
        let prices = curve.prices(extent.horizon + extent.maturities);
        let year = |t: usize| MarketYear {
            deflator: prices[t].into(),
            prices: (0..=extent.maturities).map(|k| (prices[t + k] / prices[t]).into()).collect(),
            indices: vec![(1.0 / prices[t]).into(); indices],
        };
        Self { years: (0..=extent.horizon).map(year).collect() }
    }
}
