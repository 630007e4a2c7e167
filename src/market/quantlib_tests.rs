//! Prices against QuantLib 1.44's, from `tests/quantlib/values.csv`. The script beside it made them.

use serde::Deserialize;

use super::Curve;
use super::correlation::correlation_matrix;
use super::generator::{Generator, Model};
use super::paths::Extent;
use super::rates::RateModel;
use super::swaption::{LoadedModel, Swaption, bond_put};
use crate::math::{Lanes, assert_close};

#[derive(Debug, Deserialize)]
struct Value {
    short_rate: f64,
    long_rate: f64,
    a: f64,
    sigma: f64,
    b: Option<f64>,
    eta: Option<f64>,
    rho: Option<f64>,
    instrument: String,
    expiry: usize,
    tenor: usize,
    strike: Option<f64>,
    x: Option<f64>,
    y: Option<f64>,
    price: f64,
}

fn curve(short_rate: f64, long_rate: f64) -> Curve {
    let rate = |years: f64| long_rate + (short_rate - long_rate) * libm::exp(-years / 8.0);
    Curve::from_prices((1..=70).map(f64::from).map(|years| (years, libm::exp(-years * rate(years)))))
}

/// Checks the `count` prices of an instrument, each to an absolute tolerance.
fn check(instrument: &str, count: usize, tolerance: f64, price: impl Fn(&Value, &Curve, RateModel) -> f64) {
    let mut reader = csv::Reader::from_reader(include_str!("../../tests/quantlib/values.csv").as_bytes());
    let values = reader.deserialize::<Value>().map(Result::unwrap).filter(|value| value.instrument == instrument);
    let values: Vec<Value> = values.collect();
    assert_eq!(values.len(), count);
    for value in values {
        let parameters: Vec<f64> =
            [Some(value.a), Some(value.sigma), value.b, value.eta, value.rho].into_iter().flatten().collect();
        let computed = price(&value, &curve(value.short_rate, value.long_rate), RateModel::new(&parameters));
        let error = computed - value.price;
        assert!(error.abs() <= tolerance, "{value:?}: computed {computed}, error {error:e}");
    }
}

/// A put on a zero-coupon bond is `strike` puts, struck at 1, on `1/strike` of it.
fn zero_coupon_put(curve: &Curve, rates: &RateModel, expiry: usize, tenor: usize, strike: f64) -> f64 {
    let mut amounts = vec![0.0; tenor];
    amounts[tenor - 1] = 1.0 / strike;
    strike * bond_put(curve, rates, expiry as f64, &amounts)
}

#[test]
fn simulated_bond_prices_agree() {
    check("bond", 45, 1e-10, |value, curve, rates| {
        let correlations = correlation_matrix(&rates, &[], &[]).unwrap();
        let model = Model { count: 2, seed: 1, antithetic: true, rates, indices: Vec::new(), correlations };
        let generator = Generator::new(model, curve, Extent { horizon: value.expiry, maturities: value.tenor });
        let factors: Vec<Lanes> = [value.x, value.y].into_iter().flatten().map(Lanes::from).collect();
        generator.year(value.expiry, &factors, Lanes::ZERO, &[]).prices[value.tenor][0]
    });
}

#[test]
fn bond_options_agree() {
    check("bond_put", 90, 1e-12, |value, curve, rates| {
        zero_coupon_put(curve, &rates, value.expiry, value.tenor, value.strike.unwrap())
    });
}

/// QuantLib finds Jamshidian's critical rate to 1e-8, and a price moves by up to its duration times that.
#[test]
fn swaptions_agree() {
    check("swaption", 135, 1e-7, |value, curve, rates| {
        let swaption = Swaption::new(curve, value.expiry as f64, value.tenor, value.strike);
        swaption.price(&LoadedModel::new(&rates, value.tenor))
    });
}

#[test]
fn a_five_year_call_on_the_fifteen_year_bond_agrees() {
    let curve = curve(0.03, 0.03);
    let cases: [(&[f64], f64); 2] =
        [(&[0.05, 0.01], 0.039_998_556_0), (&[0.5, 0.01, 0.05, 0.008, -0.7], 0.029_332_570_1)];
    for (parameters, expected) in cases {
        let put = zero_coupon_put(&curve, &RateModel::new(parameters), 5, 10, 0.74);
        assert_close(put + curve.price(15.0) - 0.74 * curve.price(5.0), expected, 5e-11);
    }
}
