//! Numerical tools. Each gives the same bits on every processor.

pub mod dispatch;
mod exact;
pub mod lanes;
pub mod least_squares;
pub mod matrix;
pub mod normal;
pub mod prefetch;
pub mod quadrature;
pub mod random;
pub mod root;
pub mod statistics;

pub use exact::Exact;
pub use lanes::{LANES, Lanes};

/// `part / whole`, where a share of nothing is 0.
pub fn share(part: f64, whole: f64) -> f64 {
    if whole == 0.0 { 0.0 } else { part / whole }
}

/// How far two totals that were rounded apart may differ: a euro, or a millionth of the fund.
pub fn rounding_allowance(fund: f64) -> f64 {
    (1e-6 * fund.abs()).max(1.0)
}

/// Adds each term to the sum in the same place.
pub fn add_to(sums: &mut [f64], terms: &[f64]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += term;
    }
}

/// Fails with both figures and their gap unless they agree to `tolerance`.
#[cfg(test)]
#[track_caller]
pub fn assert_close(computed: f64, expected: f64, tolerance: f64) {
    let error = (computed - expected).abs();
    assert!(error <= tolerance, "expected {expected}, computed {computed}: error {error:e} exceeds {tolerance:e}");
}
