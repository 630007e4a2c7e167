//! The correlations between the Brownian motions of rates and indices.

use super::rates::RateModel;
use crate::math::matrix::{self, Matrix};
use crate::support::error::{Result, refuse};
use crate::support::text::near_miss;

/// The Brownian motion of the short rate.
const RATES: &str = "rates";
/// The Brownian motions of the two factors of G2++.
const FACTORS: [&str; 2] = ["rates_x", "rates_y"];

/// The names of the Brownian motions: the rate factors, then the indices.
pub fn drivers<'a>(rates: &RateModel, indices: &'a [String]) -> Vec<&'a str> {
    let factors: &[&str] = if rates.factors.len() == 1 { &[RATES] } else { &FACTORS };
    factors.iter().copied().chain(indices.iter().map(String::as_str)).collect()
}

/// The correlation matrix of the [`drivers`]. A pair that is not listed is uncorrelated.
///
/// With two factors, a correlation with `rates` is one with the short rate's own Brownian motion,
/// `σ·Wx + η·Wy` scaled to unit variance. The same setting then means the same under both models.
pub fn correlation_matrix(rates: &RateModel, indices: &[String], pairs: &[(String, String, f64)]) -> Result<Matrix> {
    if let Some(name) = indices.iter().find(|name| *name == RATES || FACTORS.contains(&name.as_str())) {
        refuse!("an index cannot be named \"{name}\"");
    }
    let drivers = drivers(rates, indices);
    let factors = rates.factors.len();
    let exposures = |name: &str| match drivers.iter().position(|driver| *driver == name) {
        Some(driver) => Ok(vec![(driver, 1.0)]),
        None if name == RATES => Ok(correlations_with_short_rate(rates)),
        None => refuse!(
            "\"{name}\" is not one of the drivers ({}){}",
            drivers.join(", "),
            near_miss(name, drivers.iter().copied())
        ),
    };
    let mut given = Vec::new();
    let mut correlations =
        matrix::from_fn(
            drivers.len(),
            |i, j| if i.max(j) < factors { rates.correlation(i, j) } else { (i == j).into() },
        );
    for (first, second, value) in pairs {
        if !(-1.0..=1.0).contains(value) {
            refuse!("the correlation of {first} and {second} is {value}, not between -1 and 1");
        }
        for (i, of_first) in exposures(first)? {
            for (j, of_second) in exposures(second)? {
                if i == j || i.max(j) < factors {
                    refuse!("the correlation of {first} and {second} is not free to set");
                }
                if given.contains(&(i.min(j), i.max(j))) {
                    refuse!("the correlation of {first} and {second} is given twice");
                }
                given.push((i.min(j), i.max(j)));
                correlations[i][j] = value * of_first * of_second;
                correlations[j][i] = correlations[i][j];
            }
        }
    }
    let lower = matrix::cholesky(&correlations);
    if let Some(last) = (0..drivers.len()).find(|&driver| lower[driver][driver] == 0.0) {
        refuse!(
            "the correlations of {} do not form a positive definite matrix; bring those of {} closer to 0",
            drivers[..=last].join(", "),
            drivers[last]
        );
    }
    Ok(correlations)
}

fn correlations_with_short_rate(rates: &RateModel) -> Vec<(usize, f64)> {
    let volatility = rates.over_pairs(|_, _| 1.0).sqrt();
    let covariance =
        |i| rates.factors.iter().enumerate().map(|(j, other)| rates.correlation(i, j) * other.volatility).sum::<f64>();
    (0..rates.factors.len()).map(|i| (i, crate::math::share(covariance(i), volatility))).collect()
}
