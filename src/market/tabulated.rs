//! A scenario set that was imported as a table.

use super::paths::Extent;
use super::{Curve, MarketYear, Paths};
use crate::math::Lanes;

/// A complete set: every scenario has every year from 0.
#[derive(Debug, PartialEq)]
pub struct Tabulated {
    pub count: usize,
    pub last_year: usize,
    /// The maturities given, rising.
    pub maturities: Vec<usize>,
    pub index_count: usize,
    /// By scenario, then year: the deflator, the prices, then the indices.
    pub values: Vec<f64>,
    /// The curve at year 0.
    pub curve: Curve,
    pub antithetic: bool,
    pub real_world: bool,
}

impl Tabulated {
    /// The sixteen scenarios from number `first`, refitted to `curve` by the ratio of its prices to
    /// those of the set's own curve. Lanes past the last scenario repeat it.
    pub fn paths(&self, first: usize, curve: &Curve, extent: Extent) -> Paths {
        let last = extent.horizon + extent.maturities;
        let ratios: Vec<f64> =
            curve.prices(last).iter().zip(self.curve.prices(last)).map(|(new, old)| new / old).collect();
        let width = 1 + self.maturities.len() + self.index_count;
        let value = |t: usize, column: usize| {
            Lanes::from_fn(|lane| {
                let scenario = (first - 1 + lane).min(self.count - 1);
                self.values[(scenario * (self.last_year + 1) + t) * width + column]
            })
        };
        let year = |t: usize| {
            let given: Vec<_> = self.maturities.iter().enumerate().map(|(i, k)| (*k, value(t, 1 + i))).collect();
            let prices = interpolate(&given, extent.maturities).into_iter().enumerate();
            let indices = (width - self.index_count..width).map(|column| value(t, column) / value(0, column));
            MarketYear {
                deflator: value(t, 0) * ratios[t],
                prices: prices.map(|(k, price)| price * (ratios[t + k] / ratios[t])).collect(),
                indices: indices.map(|index| index / ratios[t]).collect(),
            }
        };
        Paths { years: (0..=extent.horizon).map(year).collect() }
    }
}

/// The prices for 0 to `last` years: log-linear between those given, then at the last forward rate.
fn interpolate(given: &[(usize, Lanes)], last: usize) -> Vec<Lanes> {
    let mut prices = vec![Lanes::ONE];
    for (place, &(maturity, price)) in given.iter().enumerate() {
        let from = prices.len() - 1;
        if from >= last {
            break;
        }
        let ratio = price / prices[from];
        let step = if maturity == from + 1 { ratio } else { ratio.pow(1.0 / (maturity - from) as f64) };
        let until = if place + 1 == given.len() { last.max(maturity) } else { maturity };
        for k in from + 1..=until {
            prices.push(if k == maturity { price } else { prices[k - 1] * step });
        }
    }
    prices.truncate(last + 1);
    prices
}
