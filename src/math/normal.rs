//! The standard normal law.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

pub fn density(x: f64) -> f64 {
    libm::exp(-0.5 * x * x) / TAU.sqrt()
}

pub fn cumulative(x: f64) -> f64 {
    0.5 * libm::erfc(-x * FRAC_1_SQRT_2)
}

/// The inverse of [`cumulative`], for a probability strictly between 0 and 1.
///
/// Formula 26.2.23 of Abramowitz and Stegun is within 4.5e-4. Halley's method triples the correct
/// digits at each step, so two steps reach rounding.
pub fn quantile(probability: f64) -> f64 {
    let tail = probability.min(1.0 - probability);
    let t = (-2.0 * libm::log(tail)).sqrt();
    let mut x = (2.515517 + t * (0.802853 + t * 0.010328)) / (1.0 + t * (1.432788 + t * (0.189269 + t * 0.001308))) - t;
    for _ in 0..2 {
        let newton = (cumulative(x) - tail) / density(x);
        x -= newton / (1.0 + 0.5 * x * newton);
    }
    if probability > 0.5 { -x } else { x }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::assert_close;

    #[test]
    fn quantiles_match_published_values() {
        assert_close(quantile(0.5), 0.0, 1e-15);
        assert_close(quantile(0.75), 0.674_489_750_196_081_7, 1e-14);
        assert_close(quantile(0.975), 1.959_963_984_540_054, 1e-14);
        assert_close(quantile(0.995), 2.575_829_303_548_901, 1e-14);
        assert_close(quantile(1e-10), -6.361_340_902_404_056, 1e-13);
    }
}
