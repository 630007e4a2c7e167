//! Gauss-Legendre integration.

use std::f64::consts::PI;
use std::sync::LazyLock;

const ORDER: usize = 32;

/// Nodes and weights on [-1, 1]: the roots of the Legendre polynomial, by Newton's method.
static RULE: LazyLock<[(f64, f64); ORDER]> = LazyLock::new(|| {
    let order = ORDER as f64;
    std::array::from_fn(|root| {
        let mut x = libm::cos(PI * (root as f64 + 0.75) / (order + 0.5));
        let mut slope = 0.0;
        for _ in 0..8 {
            let (mut previous, mut current) = (1.0, x);
            for degree in (2..=ORDER).map(|degree| degree as f64) {
                (previous, current) =
                    (current, ((2.0 * degree - 1.0) * x * current - (degree - 1.0) * previous) / degree);
            }
            slope = order * (x * current - previous) / (x * x - 1.0);
            x -= current / slope;
        }
        (x, 2.0 / ((1.0 - x * x) * slope * slope))
    })
});

/// The integral of a smooth function. It is exact to rounding for `exp(-k·s)` while `k` times the
/// length of the interval stays under 60.
pub fn integrate(mut function: impl FnMut(f64) -> f64, from: f64, to: f64) -> f64 {
    let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
    half * RULE.iter().map(|(node, weight)| weight * function(middle + half * node)).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::assert_close;

    #[test]
    fn integrates_a_fast_decay_to_rounding() {
        assert_close(integrate(|s| libm::exp(-60.0 * s), 0.0, 1.0) * 60.0, 1.0, 1e-13);
        assert_close(integrate(|s| s * s, 1.0, 4.0), 21.0, 1e-13);
    }
}
