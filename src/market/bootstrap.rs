//! The historical bootstrap, after Annex II of the PRIIPs Delegated Regulation 2017/653.
//!
//! Rates are shifted to be positive. Their monthly log changes are centred and reduced to their first
//! principal components. Each simulated month then draws one past month, for rates and indices together.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::history::{IndexHistory, RateHistory};
use super::tabulated::Tabulated;
use crate::math::matrix::{self, Matrix, dot};
use crate::math::random::Stream;
use crate::math::statistics::mean;
use crate::support::error::{Result, refuse};

/// Log changes add up without bound, and prices at higher rates than this would round to 0.
pub const HIGHEST_RATE: f64 = 1.0;

pub struct Bootstrap<'a> {
    history: &'a RateHistory,
    /// The least whole percent that makes every past rate positive.
    pub shift: f64,
    /// The share of the changes' variance that the components keep.
    pub explained_variance: f64,
    /// By past month: the log changes of the shifted rates, then of the indices.
    pub changes: Matrix,
}

impl<'a> Bootstrap<'a> {
    /// Uses the months that every history covers.
    pub fn new(history: &'a RateHistory, indices: &[&IndexHistory], components: usize) -> Result<Self> {
        let width = history.maturities.len();
        if width < 3 {
            refuse!("the bootstrap needs a history of three maturities or more, and this one has {width}");
        }
        let lowest = history.rates.values().flatten().copied().fold(f64::INFINITY, f64::min);
        let shift = (0..).map(|percent| f64::from(percent) / 100.0).find(|shift| lowest + shift > 0.0).unwrap_or(0.0);
        let logarithms = |month| -> Option<Vec<f64>> {
            let rates = history.rates.get(&month)?.iter().map(|rate| Some(rate + shift));
            let levels = rates.chain(indices.iter().map(|index| index.0.get(&month).copied()));
            levels.map(|level| level.map(libm::log)).collect()
        };
        let change = |month: &i32| {
            Some(logarithms(month + 1)?.iter().zip(logarithms(*month)?).map(|(to, from)| to - from).collect())
        };
        let mut changes: Matrix = history.rates.keys().filter_map(change).collect();
        if changes.len() < 12 {
            refuse!(
                "the bootstrap needs 12 monthly changes that all histories share, and they share {}",
                changes.len()
            );
        }
        let explained_variance = keep_components(&mut changes, width, components);
        Ok(Self { history, shift, explained_variance, changes })
    }

    /// A set that starts from the last observation, and how many of its scenarios meet [`HIGHEST_RATE`].
    pub fn simulate(&self, count: usize, seed: u64, last_year: usize) -> (Tabulated, usize) {
        // Between the whole years around each maturity, a log-linear curve has no knot.
        let whole_years = self.history.maturities.iter().flat_map(|years| [years.floor(), years.ceil()]);
        let maturities: BTreeSet<usize> = whole_years.map(|years| years as usize).filter(|years| *years > 0).collect();
        let maturities = Vec::from_iter(maturities);
        let index_count = self.changes[0].len() - self.history.maturities.len();
        let length = (last_year + 1) * (1 + maturities.len() + index_count);
        let mut values = vec![0.0; count * length];
        let scenarios = values.par_chunks_mut(length).enumerate();
        let capped = scenarios
            .map(|(number, values)| self.scenario(Stream::new(seed, number as u64), &maturities, last_year, values))
            .filter(|capped| *capped)
            .count();
        let curve = self.history.curve(self.history.last_rates());
        (
            Tabulated { count, last_year, maturities, index_count, values, curve, antithetic: false, real_world: true },
            capped,
        )
    }

    /// Fills one scenario's year ends. Its deflator discounts at the shortest rate, month by month.
    fn scenario(&self, mut stream: Stream, maturities: &[usize], last_year: usize, values: &mut [f64]) -> bool {
        let (history, width) = (self.history, self.history.maturities.len());
        let mut logarithms: Vec<f64> = history.last_rates().iter().map(|rate| libm::log(rate + self.shift)).collect();
        logarithms.resize(self.changes[0].len(), 0.0);
        let rate = |logarithm: &f64| (libm::exp(*logarithm) - self.shift).min(HIGHEST_RATE);
        let (mut interest, mut capped) = (0.0, false);
        for year in values.chunks_mut(values.len() / (last_year + 1)) {
            let rates: Vec<f64> = logarithms[..width].iter().map(rate).collect();
            capped |= rates.contains(&HIGHEST_RATE);
            let curve = history.curve(&rates);
            let prices = maturities.iter().map(|maturity| curve.price(*maturity as f64));
            let indices = logarithms[width..].iter().copied().map(libm::exp);
            let figures = std::iter::once(libm::exp(-interest)).chain(prices).chain(indices);
            for (cell, figure) in year.iter_mut().zip(figures) {
                *cell = figure;
            }
            for _ in 0..12 {
                interest += history.compounding.to_continuous(rate(&logarithms[0])) / 12.0;
                let drawn = &self.changes[stream.index(self.changes.len())];
                for (level, change) in logarithms.iter_mut().zip(drawn) {
                    *level += change;
                }
            }
        }
        capped
    }
}

/// Centres the first `width` columns and projects them on their first principal components. Returns
/// the share of their variance that is left.
fn keep_components(rows: &mut Matrix, width: usize, components: usize) -> f64 {
    for column in 0..width {
        let centre = mean(&rows.iter().map(|row| row[column]).collect::<Vec<_>>());
        for row in rows.iter_mut() {
            row[column] -= centre;
        }
    }
    let scatter = matrix::from_fn(width, |i, j| rows.iter().map(|row| row[i] * row[j]).sum());
    let all = matrix::eigenvectors(&scatter);
    let kept = &all[..components.min(width)];
    for row in rows {
        let scores: Vec<f64> = kept.iter().map(|(_, vector)| dot(vector, &row[..width])).collect();
        for (column, value) in row[..width].iter_mut().enumerate() {
            *value = kept.iter().zip(&scores).map(|((_, vector), score)| score * vector[column]).sum();
        }
    }
    let variance = |pairs: &[(f64, Vec<f64>)]| pairs.iter().map(|(eigenvalue, _)| eigenvalue).sum::<f64>();
    1.0 - crate::math::share(variance(&all[kept.len()..]), variance(&all))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::market::history::Compounding;
    use crate::math::assert_close;

    #[test]
    fn drops_the_smallest_component_and_the_mean() {
        let mut rows = vec![vec![4.0, 5.0], vec![-2.0, -1.0], vec![2.0, 1.0], vec![0.0, 3.0]];
        // Around (1, 2), two rows lie along (1, 1) with a variance of 36, and two across it with 4.
        assert_close(keep_components(&mut rows, 2, 1), 0.9, 1e-14);
        for (computed, expected) in rows.concat().into_iter().zip([3.0, 3.0, -3.0, -3.0, 0.0, 0.0, 0.0, 0.0]) {
            assert_close(computed, expected, 1e-14);
        }
    }

    #[test]
    fn rates_and_indices_draw_the_same_months_from_the_last_observation() {
        // The shifted rates and the index all double, then halve, so they must stay in proportion.
        let level = |month: i32| f64::from(1 + month % 2);
        let rates = (0..25).map(|month| (month, vec![1e-5 * level(month) - 0.01; 3])).collect();
        let history = RateHistory { maturities: vec![1.0, 5.0, 10.0], compounding: Compounding::Continuous, rates };
        let index = IndexHistory((0..25).map(|month| (month, level(month))).collect());
        let bootstrap = Bootstrap::new(&history, &[&index], 3).unwrap();
        assert_eq!(bootstrap.shift, 0.01);
        let (set, capped) = bootstrap.simulate(20, 1, 1);
        assert_eq!(capped, 0);
        assert!(set.values.chunks(5).any(|year| year[4] > 2.0));
        for year in set.values.chunks(5) {
            assert_close(-libm::log(year[2]) / 5.0 + 0.01, 1e-5 * year[4], 1e-12);
        }
    }
}
