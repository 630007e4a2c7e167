//! Fits a rate model to at-the-money swaptions.
//!
//! Several starts are each refined on the approximate prices, which are quick. The best is then
//! refined on the exact ones.

use std::f64::consts::TAU;

use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Curve;
use super::rates::RateModel;
use super::swaption::{LoadedModel, Swaption};
use crate::math::least_squares::{Bounds, minimise};
use crate::math::normal;

/// One quoted volatility.
#[derive(Clone, Copy, Debug)]
pub struct Quote {
    pub expiry: f64,
    pub tenor: usize,
    pub volatility: f64,
    pub lognormal: bool,
    /// The forward swap rate that it was quoted on; the curve's if absent.
    pub forward: Option<f64>,
}

/// What each price error is divided by before it is squared.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Weighting {
    /// Its vega, so that short and long swaptions count alike.
    Vega,
    /// Nothing, so that long swaptions count most.
    None,
}

/// A quote with its swaption on the curve.
#[derive(Clone, Debug)]
pub struct Target {
    pub quote: Quote,
    pub swaption: Swaption,
    pub price: f64,
}

impl Target {
    /// `None` for a lognormal quote on a forward that is not positive, which has no price.
    pub fn new(quote: Quote, curve: &Curve) -> Option<Self> {
        let swaption = Swaption::new(curve, quote.expiry, quote.tenor, None);
        let forward = quote.forward.unwrap_or(swaption.strike);
        let price = match quote.lognormal {
            false => swaption.vega() * quote.volatility,
            true if forward <= 0.0 => return None,
            true => {
                swaption.annuity
                    * forward
                    * (2.0 * normal::cumulative(0.5 * quote.volatility * quote.expiry.sqrt()) - 1.0)
            }
        };
        Some(Self { quote, swaption, price })
    }

    /// The volatility of a price, in the quote's convention. No lognormal one gives a price above the forward's value.
    pub fn implied_volatility(&self, price: f64) -> Option<f64> {
        let Self { quote, swaption, .. } = self;
        if !quote.lognormal {
            return Some(price / swaption.annuity * (TAU / quote.expiry).sqrt());
        }
        let probability = 0.5 + 0.5 * price / (swaption.annuity * quote.forward.unwrap_or(swaption.strike));
        (probability < 1.0).then(|| 2.0 * normal::quantile(probability) / quote.expiry.sqrt())
    }
}

const SPEED: Bounds = Bounds { low: 0.0, high: 20.0 };
const VOLATILITY: Bounds = Bounds { low: 1e-8, high: 1.0 };
/// Short of ±1, so that the correlation matrix stays positive definite.
const RHO: Bounds = Bounds { low: -0.999_999, high: 0.999_999 };

/// The starts of the search, in the order of [`RateModel::new`].
fn starts(parameters: usize) -> Vec<Vec<f64>> {
    if parameters == 2 {
        return [0.01, 0.1, 1.0].map(|speed| vec![speed, 0.01]).to_vec();
    }
    let speeds = [(0.1, 0.01), (0.5, 0.05), (1.5, 0.1), (0.02, 0.3)];
    speeds.iter().flat_map(|(a, b)| [-0.9, -0.5, 0.3].map(|rho| vec![*a, 0.01, *b, 0.008, rho])).collect()
}

/// The parameters, in the order of [`RateModel::new`], that fit best. Those that are given stay.
pub fn calibrate(given: &[Option<f64>], targets: &[Target], weighting: Weighting) -> Vec<f64> {
    let hold = |(given, free): (&Option<f64>, Bounds)| given.map_or(free, |value| Bounds { low: value, high: value });
    let bounds: Vec<Bounds> = given.iter().zip([SPEED, VOLATILITY, SPEED, VOLATILITY, RHO]).map(hold).collect();
    let error = |target: &Target, price: f64| match weighting {
        Weighting::Vega => (price - target.price) / target.swaption.vega(),
        Weighting::None => price - target.price,
    };
    let approximate = |parameters: &[f64]| {
        let rates = RateModel::new(parameters);
        let model = load(&rates, targets);
        targets.iter().map(|target| error(target, target.swaption.approximate_price(&model))).collect()
    };
    let exact = |parameters: &[f64]| {
        let prices = prices(&RateModel::new(parameters), targets);
        targets.iter().zip(prices).map(|(target, price)| error(target, price)).collect()
    };
    let fits: Vec<_> = starts(given.len()).par_iter().map(|start| minimise(approximate, start, &bounds, 150)).collect();
    let best = fits.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost)).expect("there are starts");
    minimise(exact, &best.parameters, &bounds, 25).parameters
}

fn load<'a>(rates: &'a RateModel, targets: &[Target]) -> LoadedModel<'a> {
    LoadedModel::new(rates, targets.iter().map(|target| target.quote.tenor).max().unwrap_or(0))
}

/// The model's exact prices.
pub fn prices(rates: &RateModel, targets: &[Target]) -> Vec<f64> {
    let model = load(rates, targets);
    targets.par_iter().map(|target| target.swaption.price(&model)).collect()
}
