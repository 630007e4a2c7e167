//! Bounded non-linear least squares, by the method of Levenberg and Marquardt.

use super::matrix::{self, Matrix, dot};

/// The range of a parameter. Equal bounds hold it fixed.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Debug)]
pub struct Fit {
    pub parameters: Vec<f64>,
    /// The sum of the squared residuals.
    pub cost: f64,
}

/// A step that gains less than this share of the cost ends the search.
const LEAST_GAIN: f64 = 1e-9;

/// The local minimum that `start` leads to, or the best point after `most_steps`.
pub fn minimise(residuals: impl Fn(&[f64]) -> Vec<f64>, start: &[f64], bounds: &[Bounds], most_steps: usize) -> Fit {
    let inside = |point: Vec<f64>| point.iter().zip(bounds).map(|(x, of)| x.clamp(of.low, of.high)).collect::<Vec<_>>();
    let mut parameters = inside(start.to_vec());
    let (mut errors, mut damping) = (residuals(&parameters), 1e-3);
    'search: for _ in 0..most_steps {
        let (cost, slopes) = (dot(&errors, &errors), slopes(&residuals, &parameters, &errors, bounds));
        let descent: Vec<f64> = slopes.iter().map(|slope| -dot(slope, &errors)).collect();
        let curvature = matrix::from_fn(slopes.len(), |i, j| dot(&slopes[i], &slopes[j]));
        while damping < 1e9 {
            let damped =
                matrix::from_fn(slopes.len(), |i, j| curvature[i][j] * if i == j { 1.0 + damping } else { 1.0 });
            let step = matrix::solve(&damped, &descent);
            let trial = inside(parameters.iter().zip(step).map(|(x, step)| x + step).collect());
            let trial_errors = residuals(&trial);
            let gain = cost - dot(&trial_errors, &trial_errors);
            if gain > 0.0 {
                (parameters, errors, damping) = (trial, trial_errors, (0.2 * damping).max(1e-12));
                if gain < LEAST_GAIN * cost {
                    break;
                }
                continue 'search;
            }
            damping *= 4.0;
        }
        break;
    }
    Fit { cost: dot(&errors, &errors), parameters }
}

/// The residuals' derivatives by parameter. They are 0 for a parameter that a bound holds back.
fn slopes(residuals: impl Fn(&[f64]) -> Vec<f64>, point: &[f64], errors: &[f64], bounds: &[Bounds]) -> Matrix {
    let slope = |(i, Bounds { low, high }): (usize, &Bounds)| {
        if low == high {
            return vec![0.0; errors.len()];
        }
        let size = 1e-7 * point[i].abs().max(1e-2);
        let step = if point[i] + size > *high { -size } else { size };
        let mut moved = point.to_vec();
        moved[i] += step;
        let slope: Vec<f64> = residuals(&moved).iter().zip(errors).map(|(new, old)| (new - old) / step).collect();
        let held = if dot(&slope, errors) > 0.0 { point[i] <= *low } else { point[i] >= *high };
        if held { vec![0.0; errors.len()] } else { slope }
    };
    bounds.iter().enumerate().map(slope).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::assert_close;

    #[test]
    fn follows_rosenbrocks_valley_to_its_end_or_to_a_bound() {
        let valley = |x: &[f64]| vec![10.0 * (x[1] - x[0] * x[0]), 1.0 - x[0]];
        for (high, expected) in [(5.0, 1.0), (0.5, 0.5)] {
            let bounds = [Bounds { low: -5.0, high }, Bounds { low: -5.0, high: 5.0 }];
            let fit = minimise(valley, &[-1.2, 1.0], &bounds, 200);
            assert_close(fit.parameters[0], expected, 1e-7);
            assert_close(fit.parameters[1], expected * expected, 1e-6);
        }
    }
}
