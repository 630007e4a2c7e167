//! Curves, rate models and scenario sets.

pub mod bootstrap;
pub mod calibration;
pub mod correlation;
pub mod curve;
pub mod generator;
pub mod history;
pub mod liquid;
pub mod paths;
#[cfg(test)]
mod quantlib_tests;
pub mod rates;
pub mod set;
pub mod smith_wilson;
pub mod swaption;
pub mod tabulated;

pub use curve::Curve;
pub use paths::{MarketYear, Paths};
pub use set::{Batch, Market, Scenarios};
