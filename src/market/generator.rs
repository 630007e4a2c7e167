//! Exact yearly simulation of a Gaussian rate model and its indices.
//!
//! Each year draws the factors, their integrals and the indices' Brownian motions from their joint
//! normal law, so the step has no discretisation bias. With V from [`RateModel::integral_variances`]:
//!
//! - `D(t) = P(0,t)·exp(-V(t)/2 - ∫Σx)`
//! - `P(t,t+k) = P(0,t+k)/P(0,t)·exp((V(k) - V(t+k) + V(t))/2 - Σ B(k)·x(t))`
//! - `I(t) = exp((premium - σ²/2)·t + σ·W(t))/D(t)`
//!
//! It is tested against QuantLib's prices and by the martingale tests.

use super::paths::Extent;
use super::rates::RateModel;
use super::{Curve, MarketYear, Paths};
use crate::math::matrix::{self, Matrix};
use crate::math::quadrature::integrate;
use crate::math::random::Stream;
use crate::math::statistics::Draws;
use crate::math::{LANES, Lanes};

/// `dI/I = (r + risk_premium)·dt + volatility·dW`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct IndexModel {
    pub volatility: f64,
    pub risk_premium: f64,
}

/// Everything that defines a generated set but the curve.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    pub count: usize,
    pub seed: u64,
    pub antithetic: bool,
    pub rates: RateModel,
    pub indices: Vec<IndexModel>,
    /// Between the Brownian motions: the rate factors, then the indices.
    pub correlations: Matrix,
}

/// One of the normal variables drawn each year, as `∫ weight(s)·dW` over the time s left in the year.
#[derive(Clone, Copy)]
pub enum Shock {
    Factor(usize),
    FactorIntegral(usize),
    Index(usize),
}

impl Model {
    /// The covariance of two yearly shocks, per unit of their volatilities.
    pub fn covariance(&self, first: Shock, second: Shock) -> f64 {
        let factors = &self.rates.factors;
        let driver = |shock| match shock {
            Shock::Factor(i) | Shock::FactorIntegral(i) => i,
            Shock::Index(j) => factors.len() + j,
        };
        let weight = |shock, s| match shock {
            Shock::Factor(i) => factors[i].decay(s),
            Shock::FactorIntegral(i) => factors[i].loading(s),
            Shock::Index(_) => 1.0,
        };
        self.correlations[driver(first)][driver(second)] * integrate(|s| weight(first, s) * weight(second, s), 0.0, 1.0)
    }

    /// Each factor and its integral, then the indices.
    fn shocks(&self) -> Vec<Shock> {
        let rates = (0..self.rates.factors.len()).flat_map(|i| [Shock::Factor(i), Shock::FactorIntegral(i)]);
        rates.chain((0..self.indices.len()).map(Shock::Index)).collect()
    }
}

/// A model on a curve, with all that scenarios share computed once.
pub struct Generator {
    pub model: Model,
    extent: Extent,
    prices: Vec<f64>,
    variances: Vec<f64>,
    /// B(k) by factor, then by maturity.
    loadings: Matrix,
    cholesky: Matrix,
}

impl Generator {
    pub fn new(model: Model, curve: &Curve, extent: Extent) -> Self {
        let last = extent.horizon + extent.maturities;
        let shocks = model.shocks();
        let covariances = matrix::from_fn(shocks.len(), |i, j| model.covariance(shocks[i], shocks[j]));
        let loadings = model.rates.factors.iter();
        Self {
            extent,
            prices: curve.prices(last),
            variances: model.rates.integral_variances(last),
            loadings: loadings.map(|x| (0..=extent.maturities).map(|k| x.loading(k as f64)).collect()).collect(),
            cholesky: matrix::cholesky(&covariances),
            model,
        }
    }

    /// The sixteen scenarios from number `first`, counted from 1.
    pub fn paths(&self, first: usize) -> Paths {
        let Model { rates, indices, .. } = &self.model;
        let draws = Draws { antithetic: self.model.antithetic };
        let first_draw = (first - 1) / draws.size();
        let mut streams: Vec<Stream> =
            (0..LANES / draws.size()).map(|draw| Stream::new(self.model.seed, (first_draw + draw) as u64)).collect();
        let mut factors = vec![Lanes::ZERO; rates.factors.len()];
        let mut integral = Lanes::ZERO;
        let mut excess_returns = vec![Lanes::ZERO; indices.len()];
        let mut years = vec![self.year(0, &factors, integral, &excess_returns)];
        for t in 1..=self.extent.horizon {
            let shocks = self.draw(&mut streams, draws);
            let (of_rates, of_indices) = shocks.split_at(2 * factors.len());
            for ((x, factor), shock) in factors.iter_mut().zip(&rates.factors).zip(of_rates.chunks(2)) {
                integral += *x * factor.loading(1.0) + shock[1] * factor.volatility;
                *x = *x * factor.decay(1.0) + shock[0] * factor.volatility;
            }
            for ((excess, index), shock) in excess_returns.iter_mut().zip(indices).zip(of_indices) {
                *excess += *shock * index.volatility + (index.risk_premium - 0.5 * index.volatility * index.volatility);
            }
            years.push(self.year(t, &factors, integral, &excess_returns));
        }
        Paths { years }
    }

    /// One year's correlated shocks. The second scenario of an antithetic pair mirrors the first.
    fn draw(&self, streams: &mut [Stream], draws: Draws) -> Vec<Lanes> {
        let mut independent = vec![Lanes::ZERO; self.cholesky.len()];
        for normals in &mut independent {
            for (lanes, stream) in normals.0.chunks_mut(draws.size()).zip(&mut *streams) {
                lanes[0] = stream.normal();
                if draws.antithetic {
                    lanes[1] = -lanes[0];
                }
            }
        }
        self.cholesky.iter().map(|row| independent.iter().zip(row).map(|(z, weight)| *z * *weight).sum()).collect()
    }

    pub(super) fn year(&self, t: usize, factors: &[Lanes], integral: Lanes, excess_returns: &[Lanes]) -> MarketYear {
        let (prices, variances) = (&self.prices, &self.variances);
        let deflator = (-integral - 0.5 * variances[t]).exp() * prices[t];
        let price = |k: usize| {
            let convexity = 0.5 * (variances[k] - variances[t + k] + variances[t]);
            let exposure: Lanes = factors.iter().zip(&self.loadings).map(|(x, loading)| *x * loading[k]).sum();
            (convexity - exposure).exp() * (prices[t + k] / prices[t])
        };
        MarketYear {
            deflator,
            prices: (0..=self.extent.maturities).map(price).collect(),
            indices: excess_returns.iter().map(|excess| excess.exp() / deflator).collect(),
        }
    }
}
