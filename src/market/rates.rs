//! Gaussian short-rate models, fitted to the curve.
//!
//! `r(t) = φ(t) + Σ xᵢ(t)` with `dxᵢ = -aᵢ·xᵢ·dt + σᵢ·dWᵢ`. Hull-White has one factor and G2++
//! two. φ never needs computing: prices are the curve's forward prices times a function of the factors.

use crate::math::matrix::{self, Matrix};
use crate::math::quadrature::integrate;

/// One mean-reverting factor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Factor {
    pub mean_reversion: f64,
    pub volatility: f64,
}

/// `(1 - e^(-speed·time))/speed`, which stays accurate as the speed nears 0.
pub fn decayed_time(speed: f64, time: f64) -> f64 {
    if speed * time < 1e-300 { time } else { -libm::expm1(-speed * time) / speed }
}

impl Factor {
    /// B(τ): the fall in the log price of a bond with τ years left, per unit of this factor.
    pub fn loading(self, years: f64) -> f64 {
        decayed_time(self.mean_reversion, years)
    }

    /// What is left of this factor after some years.
    pub fn decay(self, years: f64) -> f64 {
        libm::exp(-self.mean_reversion * years)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct RateModel {
    pub factors: Vec<Factor>,
    /// Between the Brownian motions of two factors.
    pub rho: f64,
}

impl RateModel {
    /// From `[mean_reversion, volatility]` for Hull-White, or `[a, sigma, b, eta, rho]` for G2++.
    pub fn new(parameters: &[f64]) -> Self {
        let (pairs, rest) = parameters.as_chunks();
        let factors = pairs.iter().map(|&[mean_reversion, volatility]| Factor { mean_reversion, volatility }).collect();
        Self { factors, rho: rest.first().copied().unwrap_or(0.0) }
    }

    pub fn correlation(&self, i: usize, j: usize) -> f64 {
        if i == j { 1.0 } else { self.rho }
    }

    /// `Σᵢ Σⱼ ρᵢⱼ·σᵢ·σⱼ·term(i, j)`.
    pub fn over_pairs(&self, term: impl Fn(usize, usize) -> f64) -> f64 {
        let mut sum = 0.0;
        for (i, first) in self.factors.iter().enumerate() {
            for (j, second) in self.factors.iter().enumerate() {
                sum += self.correlation(i, j) * first.volatility * second.volatility * term(i, j);
            }
        }
        sum
    }

    /// The covariances of the factors after some years.
    pub fn covariances(&self, years: f64) -> Matrix {
        matrix::from_fn(self.factors.len(), |i, j| {
            let (first, second) = (self.factors[i], self.factors[j]);
            let time = decayed_time(first.mean_reversion + second.mean_reversion, years);
            self.correlation(i, j) * first.volatility * second.volatility * time
        })
    }

    /// V(t), the variance of the integral of the short rate over t years, for t = 0 to `last`.
    ///
    /// Its closed form cancels badly for a small mean reversion, so it is integrated year by year.
    pub fn integral_variances(&self, last: usize) -> Vec<f64> {
        let rate = |s: f64| self.over_pairs(|i, j| self.factors[i].loading(s) * self.factors[j].loading(s));
        let mut variances = vec![0.0];
        for year in 0..last {
            variances.push(variances[year] + integrate(rate, year as f64, year as f64 + 1.0));
        }
        variances
    }
}
