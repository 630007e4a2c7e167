//! From the settings of one fund, and its files, to a [`Position`](crate::projection::Position).

pub mod changes;
mod curve;
pub mod earlier;
pub mod extrapolation;
mod fund_files;
pub mod later;
mod loader;
pub mod new_business;
mod opening;
pub mod parse;
mod plausibility;
pub mod scenarios;
mod settings;
pub mod shape;

pub use curve::CurveSource;
pub use fund_files::read_contracts;
pub use loader::{Loader, optional};
pub use opening::{CurveNeed, LoadedFund};
pub use settings::{FundSettings, Inputs, PIPELINE_VERSION};
