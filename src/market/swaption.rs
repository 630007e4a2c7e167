//! European payer swaptions under a Gaussian rate model.
//!
//! A payer swaption is a put, struck at 1, on a bond that pays the strike as its coupon. Under the
//! forward measure of the expiry T, each flow is worth `F·exp(-e·z - |e|²/2)`, where F is its forward
//! value, z holds one standard normal variable per factor, and e is the flow's exposure to them.
//!
//! Prices are tested against QuantLib's.

use std::f64::consts::TAU;

use super::Curve;
use super::rates::{RateModel, decayed_time};
use crate::math::{matrix, normal, share};

/// A swaption on a swap with yearly fixed payments, per unit of notional.
#[derive(Clone, Debug)]
pub struct Swaption {
    pub expiry: f64,
    pub strike: f64,
    /// Today's value of 1 paid at each payment date.
    pub annuity: f64,
    /// P(0,T).
    discount: f64,
    /// F for the flows 1, 2... years after the expiry.
    flows: Vec<f64>,
}

/// The integral over the second factor is a trapezoid rule, which on a normal density is exact to
/// `exp(-2π²/STEP²)`.
const STEP: f64 = 0.8;
const NODES: i32 = 8;

impl Swaption {
    /// At the money if there is no strike.
    pub fn new(curve: &Curve, expiry: f64, tenor: usize, strike: Option<f64>) -> Self {
        let discount = curve.price(expiry);
        let prices: Vec<f64> = (1..=tenor).map(|k| curve.price(expiry + k as f64)).collect();
        let annuity: f64 = prices.iter().sum();
        let strike = strike.unwrap_or((discount - prices[tenor - 1]) / annuity);
        let flow = |(k, price): (usize, &f64)| (strike + f64::from(k + 1 == tenor)) * price / discount;
        Self { expiry, strike, annuity, discount, flows: prices.iter().enumerate().map(flow).collect() }
    }

    pub fn tenor(&self) -> usize {
        self.flows.len()
    }

    /// The price at the money per unit of normal volatility: Bachelier's `A·√(T/2π)`.
    pub fn vega(&self) -> f64 {
        self.annuity * (self.expiry / TAU).sqrt()
    }

    /// Each flow's exposure e, and the bond's own, `Σ F·e`.
    fn exposures(&self, model: &LoadedModel) -> (Vec<[f64; 2]>, [f64; 2]) {
        let lower = matrix::cholesky(&model.rates.covariances(self.expiry));
        let exposure = |loadings: &[f64; 2]| match lower.as_slice() {
            [first, second] => [first[0] * loadings[0] + second[0] * loadings[1], second[1] * loadings[1]],
            _ => [lower[0][0] * loadings[0], 0.0],
        };
        let exposures: Vec<_> = model.loadings[..self.tenor()].iter().map(exposure).collect();
        let of_bond = [0, 1].map(|i| exposures.iter().zip(&self.flows).map(|(e, flow)| e[i] * flow).sum());
        (exposures, of_bond)
    }

    /// The price at the money after Schrager and Pelsser (2006), who take the swap rate to be normal.
    pub fn approximate_price(&self, model: &LoadedModel) -> f64 {
        let LoadedModel { rates, loadings } = model;
        let of_bond: [f64; 2] = [0, 1].map(|i| self.flows.iter().zip(loadings).map(|(flow, b)| flow * b[i]).sum());
        let speed = |i: usize| rates.factors[i].mean_reversion;
        let variance =
            rates.over_pairs(|i, j| of_bond[i] * of_bond[j] * decayed_time(speed(i) + speed(j), self.expiry));
        self.discount * (variance.max(0.0) / TAU).sqrt()
    }

    /// The exact price. z is turned so that its first variable carries the bond's whole exposure.
    /// Jamshidian's formula integrates that one, and what depends on the other is then smooth.
    pub fn price(&self, model: &LoadedModel) -> f64 {
        let (exposures, [x, y]) = self.exposures(model);
        let size = (x * x + y * y).sqrt();
        if size < 1e-14 {
            return self.discount * (1.0 - self.flows.iter().sum::<f64>()).max(0.0);
        }
        let along: Vec<f64> = exposures.iter().map(|e| (e[0] * x + e[1] * y) / size).collect();
        if model.rates.factors.len() == 1 {
            return self.discount * put(&self.flows, &along);
        }
        let across: Vec<f64> = exposures.iter().map(|e| (e[1] * x - e[0] * y) / size).collect();
        let node = |z: f64| {
            let flows = self.flows.iter().zip(&across).map(|(flow, e)| flow * libm::exp(-e * z - 0.5 * e * e));
            STEP * normal::density(z) * put(&flows.collect::<Vec<_>>(), &along)
        };
        self.discount * (-NODES..=NODES).map(|place| node(STEP * f64::from(place))).sum::<f64>()
    }
}

/// `E[max(0, 1 - Σ F·exp(-e·z - e²/2))]` for one standard normal z.
fn put(flows: &[f64], exposures: &[f64]) -> f64 {
    // Newton's method finds the z at which the bond is worth 1. The price is flat in z there, so an
    // error in z counts only by its square.
    let mut z = 0.0;
    for _ in 0..50 {
        let (mut value, mut slope) = (0.0, 0.0);
        for (flow, e) in flows.iter().zip(exposures) {
            let worth = flow * libm::exp(-e * z - 0.5 * e * e);
            (value, slope) = (value + worth, slope + e * worth);
        }
        let step = share(value - 1.0, slope).clamp(-3.0, 3.0);
        z += step;
        if step.abs() < 1e-4 || z.abs() > 10.0 {
            break;
        }
    }
    normal::cumulative(-z) - flows.iter().zip(exposures).map(|(flow, e)| flow * normal::cumulative(-z - e)).sum::<f64>()
}

/// A model with the loadings B(1), B(2)... of its factors, which all swaptions share.
pub struct LoadedModel<'a> {
    rates: &'a RateModel,
    loadings: Vec<[f64; 2]>,
}

impl<'a> LoadedModel<'a> {
    pub fn new(rates: &'a RateModel, longest_tenor: usize) -> Self {
        let loading = |i: usize, k: usize| rates.factors.get(i).map_or(0.0, |factor| factor.loading(k as f64));
        Self { rates, loadings: (1..=longest_tenor).map(|k| [loading(0, k), loading(1, k)]).collect() }
    }
}

/// A put, struck at 1, on any flows 1, 2... years after the expiry.
#[cfg(test)]
pub fn bond_put(curve: &Curve, rates: &RateModel, expiry: f64, amounts: &[f64]) -> f64 {
    let mut option = Swaption::new(curve, expiry, amounts.len(), None);
    let forward = |(k, amount): (usize, &f64)| amount * curve.price(expiry + (k + 1) as f64) / option.discount;
    option.flows = amounts.iter().enumerate().map(forward).collect();
    option.price(&LoadedModel::new(rates, amounts.len()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::assert_close;

    #[test]
    fn the_approximation_is_within_one_percent_of_the_exact_price() {
        let models: [&[f64]; 3] = [&[0.05, 0.007], &[0.5, 0.01, 0.05, 0.008, -0.7], &[0.3, 0.012, 0.08, 0.01, -0.95]];
        for (rates, level) in models.into_iter().flat_map(|model| [-0.005, 0.03].map(|x| (RateModel::new(model), x))) {
            for (expiry, tenor) in [(0.25, 1), (1.0, 30), (5.0, 10), (10.0, 20), (30.0, 5)] {
                let swaption = Swaption::new(&Curve::flat(level), expiry, tenor, None);
                let model = LoadedModel::new(&rates, tenor);
                assert_close(swaption.approximate_price(&model) / swaption.price(&model), 1.0, 0.01);
            }
        }
    }

    #[test]
    fn two_factors_of_one_speed_price_as_their_sum() {
        let swaption = Swaption::new(&Curve::flat(0.02), 10.0, 20, Some(0.025));
        let price = |parameters: &[f64]| swaption.price(&LoadedModel::new(&RateModel::new(parameters), 20));
        // 3² + 8² - 2·0.5·3·8 = 7².
        for speed in [0.0, 1e-12, 0.1] {
            assert_close(price(&[speed, 0.003, speed, 0.008, -0.5]), price(&[speed, 0.007]), 1e-10);
        }
        assert_close(price(&[0.5, 0.0, 0.1, 0.007, -0.5]), price(&[0.1, 0.007]), 1e-10);
    }

    #[test]
    fn without_volatility_a_swaption_is_worth_its_swap_or_nothing() {
        for volatility in [0.0, 1e-9] {
            let rates = RateModel::new(&[0.1, volatility]);
            for (strike, gain) in [(0.01, 0.02), (0.05, 0.0)] {
                let swaption = Swaption::new(&Curve::flat(0.03), 5.0, 10, Some(strike));
                assert_close(swaption.price(&LoadedModel::new(&rates, 10)), gain * swaption.annuity, 1e-14);
            }
        }
    }
}
