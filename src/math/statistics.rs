//! Monte Carlo estimates, added up in a fixed order.

use super::matrix::dot;

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The unbiased estimate, from at least two values.
pub fn variance(values: &[f64]) -> f64 {
    let mean = mean(values);
    values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>() / (values.len() - 1) as f64
}

/// The value that `level` of the others lie under, linear between two neighbours, as SQL's `quantile_cont`.
pub fn quantile(values: &mut [f64], level: f64) -> f64 {
    let place = level * (values.len() - 1) as f64;
    let (_, below, above) = values.select_nth_unstable_by(place as usize, f64::total_cmp);
    let next = above.iter().copied().min_by(f64::total_cmp).unwrap_or(*below);
    *below + place.fract() * (next - *below)
}

/// A mean over scenarios. A single draw has no standard error.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub mean: f64,
    pub standard_error: Option<f64>,
}

/// How scenarios group into independent draws: an antithetic pair is one draw.
#[derive(Clone, Copy, Debug, Default)]
pub struct Draws {
    pub antithetic: bool,
}

impl Draws {
    pub fn size(self) -> usize {
        if self.antithetic { 2 } else { 1 }
    }

    /// Each draw's total deviation from the mean.
    fn deviations(self, values: &[f64]) -> Vec<f64> {
        let mean = mean(values);
        values.chunks(self.size()).map(|draw| draw.iter().map(|value| value - mean).sum()).collect()
    }

    pub fn estimate(self, values: &[f64]) -> Estimate {
        let deviations = self.deviations(values);
        let draws = deviations.len() as f64;
        let squares = dot(&deviations, &deviations);
        let standard_error = (draws > 1.0).then(|| (squares * draws / (draws - 1.0)).sqrt() / values.len() as f64);
        Estimate { mean: mean(values), standard_error }
    }

    /// `values` less their regression on a `control` whose true mean is 0.
    ///
    /// Values come back unchanged with under three draws, which any line fits, or when the control
    /// varies by no more than the rounding of the values, which a slope would only amplify.
    pub fn controlled(self, values: &[f64], control: &[f64]) -> Vec<f64> {
        let Some(of_control) = self.usable_deviations(control, mean(values)) else { return values.to_vec() };
        let slope = dot(&self.deviations(values), &of_control) / dot(&of_control, &of_control);
        values.iter().zip(control).map(|(value, control)| value - slope * control).collect()
    }

    /// The weight of each scenario in the mean of any [`Self::controlled`] values of about this `size`.
    pub fn controlled_weights(self, control: &[f64], size: f64) -> Vec<f64> {
        let plain = 1.0 / control.len() as f64;
        let Some(of_draws) = self.usable_deviations(control, size) else { return vec![plain; control.len()] };
        let of_scenarios: Vec<f64> = (0..control.len()).map(|place| of_draws[place / self.size()]).collect();
        let (factor, centre) = (mean(control) / dot(&of_draws, &of_draws), mean(&of_scenarios));
        of_scenarios.iter().map(|deviation| plain - factor * (deviation - centre)).collect()
    }

    fn usable_deviations(self, control: &[f64], size: f64) -> Option<Vec<f64>> {
        let deviations = self.deviations(control);
        let varies = deviations.iter().any(|deviation| deviation.abs() > 1e-11 * size.abs());
        (deviations.len() >= 3 && varies).then_some(deviations)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::assert_close;

    #[test]
    fn an_antithetic_pair_counts_as_one_draw() {
        // The pairs average 2, 4 and 9: their variance is 13.
        let estimate = Draws { antithetic: true }.estimate(&[1.0, 3.0, 8.0, 0.0, 9.0, 9.0]);
        assert_close(estimate.mean, 5.0, 1e-15);
        assert_close(estimate.standard_error.unwrap(), (13.0_f64 / 3.0).sqrt(), 1e-15);
    }

    #[test]
    fn the_weights_of_a_control_give_the_controlled_mean() {
        let (values, control) = ([1.0, 3.0, 8.0, 0.0, 9.0, 7.0, 4.0], [0.5, -1.0, 2.0, 0.0, 3.0, 1.0, -0.5]);
        for draws in [true, false].map(|antithetic| Draws { antithetic }) {
            let weighted = dot(&draws.controlled_weights(&control, 1.0), &values);
            assert_close(weighted, mean(&draws.controlled(&values, &control)), 1e-14);
        }
    }

    #[test]
    fn quantiles_interpolate() {
        for (level, expected) in [(0.0, 1.0), (0.25, 1.75), (0.5, 3.0), (1.0, 8.0)] {
            assert_close(quantile(&mut [8.0, 1.0, 4.0, 2.0], level), expected, 1e-15);
        }
    }

    #[test]
    fn a_perfect_control_leaves_the_true_mean() {
        let control = [1.0, -2.0, 4.0, 0.5];
        let values = control.map(|control| 10.0 + 3.0 * control);
        for value in (Draws { antithetic: false }).controlled(&values, &control) {
            assert_close(value, 10.0, 1e-14);
        }
    }
}
