//! From the `scenarios` section and its files to a scenario set.

mod calibration;
mod data;
mod model;
mod set;
mod settings;

pub use calibration::{Calibration, Parameter};
pub use data::MarketData;
pub use set::Set;
pub use settings::{OnTestFailure, ScenarioSettings};
