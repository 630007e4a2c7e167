//! The curve that liquid rates give from 30 January 2027: Article 46 of Delegated Regulation 2015/35, as 2026/269 amends it.
//!
//! L(t) is `-ln P(0,t)`, and `f(a,b)` the continuous forward rate `(L(b) - L(a))/(b - a)`.

use std::collections::BTreeMap;

use super::Curve;
use crate::math::root;
use crate::support::setting::MOST_YEARS;

/// How forward rates go from the market's to the ultimate one.
#[derive(Clone, Debug, PartialEq)]
pub struct Convergence {
    /// Compounded yearly.
    pub ultimate_forward_rate: f64,
    pub alpha: f64,
    pub first_smoothing_point: usize,
    /// The liquid maturity before that point.
    pub previous_maturity: f64,
    /// By maturity, from that point on. They add up to 1.
    pub weights: BTreeMap<usize, f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LiquidCurve {
    /// Basic rates, net of the credit risk adjustment. Its knots are the liquid maturities.
    pub rates: Curve,
    pub convergence: Convergence,
    pub volatility_adjustment: f64,
}

impl LiquidCurve {
    pub fn last_maturity(&self) -> f64 {
        self.rates.maturities().last().unwrap_or_default()
    }

    /// The LLFR: a mean of the forward rates around the first smoothing point, with its share of the adjustment.
    pub fn last_liquid_forward_rate(&self) -> f64 {
        let Convergence { first_smoothing_point, previous_maturity, weights, .. } = &self.convergence;
        let point = *first_smoothing_point as f64;
        let forward = |from: f64, to: f64| (self.rates.log_price(from) - self.rates.log_price(to)) / (to - from);
        let weighted = |(maturity, weight): (&usize, &f64)| match maturity == first_smoothing_point {
            true => weight * (forward(*previous_maturity, point) + libm::log1p(self.volatility_adjustment)),
            false => weight * forward(point, *maturity as f64),
        };
        weights.iter().map(weighted).sum()
    }

    /// The whole curve, with the volatility adjustment.
    pub fn curve(&self) -> Curve {
        let Convergence { ultimate_forward_rate, alpha, first_smoothing_point, .. } = self.convergence;
        let (point, ultimate) = (first_smoothing_point as f64, libm::log1p(ultimate_forward_rate));
        let liquid =
            |maturity: f64| self.rates.log_price(maturity) - maturity * libm::log1p(self.volatility_adjustment);
        let gap = self.last_liquid_forward_rate() - ultimate;
        let beyond = |years: f64| liquid(point) - years * ultimate + gap * libm::expm1(-alpha * years) / alpha;
        let known = self.rates.maturities().filter(|maturity| *maturity < point).chain([point]);
        let later = (first_smoothing_point + 1..=MOST_YEARS).map(|maturity| maturity as f64);
        Curve::from_logarithms(
            known.map(|maturity| (maturity, liquid(maturity))).chain(later.map(|at| (at, beyond(at - point)))),
        )
    }

    pub fn without_adjustment(&self) -> Self {
        Self { volatility_adjustment: 0.0, ..self.clone() }
    }
}

/// The curve that prices swaps with yearly coupons at par, with a constant forward rate between their maturities.
/// Each is (whole years, par rate), by rising maturity. An error is the maturity of a swap that no rate prices.
pub fn from_par_swaps(swaps: &[(f64, f64)]) -> Result<Curve, f64> {
    let mut knots: Vec<(f64, f64)> = Vec::new();
    for &(maturity, rate) in swaps {
        let value = |zero_rate: f64| {
            let curve = Curve::from_rates(knots.iter().copied().chain([(maturity, zero_rate)]));
            rate * curve.prices(maturity as usize)[1..].iter().sum::<f64>() + curve.price(maturity) - 1.0
        };
        knots.push((maturity, root::find(value, -0.2, 0.5).ok_or(maturity)?));
    }
    Ok(Curve::from_rates(knots))
}
