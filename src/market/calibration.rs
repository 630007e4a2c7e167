//! Fits a rate model to at-the-money swaptions.
//!
//! Several starts are each refined on the approximate prices, which are quick. The best is then
//! refined on those prices less their bias, and last on the exact ones.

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
    let approximate = |parameters: &[f64]| -> Vec<f64> {
        let rates = RateModel::new(parameters);
        let model = load(&rates, targets);
        targets.iter().map(|target| error(target, target.swaption.approximate_price(&model))).collect()
    };
    let exact = |parameters: &[f64]| -> Vec<f64> {
        let prices = prices(&RateModel::new(parameters), targets);
        targets.iter().zip(prices).map(|(target, price)| error(target, price)).collect()
    };
    let fits: Vec<_> = starts(given.len()).par_iter().map(|start| minimise(approximate, start, &bounds, 150)).collect();
    let mut fitted = fits.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost)).expect("there are starts").parameters;
    // With two close speeds, even the approximation's small bias moves the minimum far along a flat valley.
    for _ in 0..2 {
        let biases: Vec<f64> =
            approximate(&fitted).iter().zip(exact(&fitted)).map(|(near, exact)| near - exact).collect();
        let corrected =
            |parameters: &[f64]| approximate(parameters).iter().zip(&biases).map(|(e, bias)| e - bias).collect();
        fitted = minimise(corrected, &fitted, &bounds, 500).parameters;
    }
    fitted = minimise(exact, &fitted, &bounds, 25).parameters;
    // The two factors are interchangeable. x is the faster, so that `rates_x` means the same from one fit to the next.
    if let [a, sigma, b, eta, rho] = fitted[..]
        && given[..4].iter().all(Option::is_none)
        && a < b
    {
        fitted = vec![b, eta, a, sigma, rho];
    }
    fitted
}

fn load<'a>(rates: &'a RateModel, targets: &[Target]) -> LoadedModel<'a> {
    LoadedModel::new(rates, targets.iter().map(|target| target.quote.tenor).max().unwrap_or(0))
}

/// The model's exact prices.
pub fn prices(rates: &RateModel, targets: &[Target]) -> Vec<f64> {
    let model = load(rates, targets);
    targets.par_iter().map(|target| target.swaption.price(&model)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::assert_close;
    use crate::math::random::Stream;

    fn quote(expiry: f64, tenor: usize, volatility: f64, lognormal: bool) -> Quote {
        Quote { expiry, tenor, volatility, lognormal, forward: None }
    }

    /// The quotes that a model implies.
    fn surface(parameters: &[f64], lognormal: bool) -> Vec<Target> {
        let (curve, rates) =
            (Curve::from_rates([(1.0, 0.025), (10.0, 0.035), (30.0, 0.04)]), RateModel::new(parameters));
        let target = |expiry, tenor| {
            let blank = Target::new(quote(expiry, tenor, 0.0, lognormal), &curve).unwrap();
            let volatility = blank.implied_volatility(blank.swaption.price(&LoadedModel::new(&rates, tenor))).unwrap();
            Target::new(quote(expiry, tenor, volatility, lognormal), &curve).unwrap()
        };
        [0.5, 2.0, 5.0, 10.0, 20.0].into_iter().flat_map(|t| [1, 5, 10, 20].map(|n| target(t, n))).collect()
    }

    /// Every price must come back to 0.01 bp of normal volatility.
    fn recover(parameters: &[f64], given: &[Option<f64>], lognormal: bool, weighting: Weighting) -> Vec<f64> {
        let targets = surface(parameters, lognormal);
        let fitted = calibrate(given, &targets, weighting);
        for (target, price) in targets.iter().zip(prices(&RateModel::new(&fitted), &targets)) {
            let error = (price - target.price) / target.swaption.vega();
            assert!(error.abs() < 1e-6, "{parameters:?} gave {fitted:?}, off by {error:e} at {:?}", target.quote);
        }
        fitted
    }

    #[test]
    fn quotes_have_the_prices_of_bachelier_and_black() {
        // 1 year into 1 at 4%: the annuity is 1/1.04², and 2·N(0.1) - 1 is 0.0796556745540580.
        let (curve, annuity) = (Curve::flat(0.04), 1.0 / (1.04 * 1.04));
        let price = |volatility, lognormal| Target::new(quote(1.0, 1, volatility, lognormal), &curve).unwrap().price;
        assert_close(price(0.01, false), annuity * 0.01 * 0.398_942_280_401_432_7, 1e-16);
        assert_close(price(0.2, true), annuity * 0.04 * 0.079_655_674_554_058, 1e-15);
        assert!(Target::new(quote(1.0, 1, 0.2, true), &Curve::flat(-0.001)).is_none());
    }

    #[test]
    fn recovers_known_parameters_from_either_convention() {
        let models: [&[f64]; 3] = [&[0.05, 0.01], &[0.0, 0.006], &[0.5, 0.01, 0.05, 0.008, -0.7]];
        for parameters in models {
            for (lognormal, weighting) in [(false, Weighting::Vega), (true, Weighting::Vega), (false, Weighting::None)]
            {
                let fitted = recover(parameters, &vec![None; parameters.len()], lognormal, weighting);
                for (fitted, known) in fitted.iter().zip(parameters) {
                    assert_close(*fitted, *known, 1e-5);
                }
            }
        }
    }

    #[test]
    fn recovers_the_prices_of_random_two_factor_models() {
        for seed in 0..16 {
            let mut random = Stream::new(seed, 0);
            let ranges = [(0.1, 2.0), (0.002, 0.02), (0.0, 0.1), (0.002, 0.012), (-0.99, 0.9)];
            recover(&ranges.map(|(low, high)| random.between(low, high)), &[None; 5], false, Weighting::Vega);
        }
    }

    #[test]
    fn given_parameters_stay() {
        let parameters = [0.03, 0.008, 0.7, 0.01, -0.6];
        let fitted = recover(&parameters, &[Some(0.03), None, None, None, Some(-0.6)], false, Weighting::Vega);
        assert_eq!((fitted[0], fitted[4]), (0.03, -0.6));
    }
}
