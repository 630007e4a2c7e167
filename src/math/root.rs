//! Root finding on a bracket.

/// A root of `function` between `low` and `high`, or `None` if it has the same sign at both.
///
/// False position with the Illinois correction, and a bisection every fourth step so that the
/// bracket always shrinks. It stops at the limit of double precision.
pub fn find(mut function: impl FnMut(f64) -> f64, low: f64, high: f64) -> Option<f64> {
    let (mut a, mut b) = (low, high);
    let (mut at_a, mut at_b) = (function(a), function(b));
    if at_a == 0.0 {
        return Some(a);
    }
    if at_a.is_nan() || at_b.is_nan() || (at_b != 0.0 && (at_a > 0.0) == (at_b > 0.0)) {
        return None;
    }
    for step in 1..=400 {
        if at_b == 0.0 || (b - a).abs() <= 2.0 * f64::EPSILON * b.abs().max(1e-3) {
            break;
        }
        let secant = b - at_b * (b - a) / (at_b - at_a);
        let inside = secant > a.min(b) && secant < a.max(b);
        let next = if inside && step % 4 != 0 { secant } else { 0.5 * (a + b) };
        let at_next = function(next);
        if (at_next > 0.0) == (at_b > 0.0) {
            at_a *= 0.5;
        } else {
            (a, at_a) = (b, at_b);
        }
        (b, at_b) = (next, at_next);
    }
    Some(b)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::assert_close;

    #[test]
    fn finds_roots_of_smooth_and_steep_functions() {
        assert_close(find(|x| x * x - 2.0, 0.0, 2.0).unwrap(), std::f64::consts::SQRT_2, 1e-15);
        assert_close(find(|x| libm::pow(x, 150.0) - 1.0, 0.01, 10.0).unwrap(), 1.0, 1e-15);
        assert_eq!(find(|x| x * x + 1.0, -1.0, 1.0), None);
    }
}
