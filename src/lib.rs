//! Almanach values a French life insurance or pension fund, policy by policy, under economic scenarios.
//!
//! ```text
//! pipeline file ─▶ inputs ─▶ position ─▶ projection ─▶ stages ─▶ tables, report, manifest
//!                            contracts    cells × 16     valuation, IFRS 17,
//!                            assets       scenarios,     FRPS, Solvency II...
//!                            market       year by year
//! ```
//!
//! The library does what `almanach run` does: load a pipeline, run it, read the outcome.
//!
//! ```
//! use almanach::{Pipeline, RunOptions};
//!
//! # let scratch = tempfile::tempdir()?;
//! # let out = scratch.path().join("valuation");
//! let pipeline = Pipeline::load("pipelines/valuation.yaml", &["scenarios.count=16".into()])?;
//! let outcome = pipeline.run(&out, &RunOptions::default())?;
//! assert!(outcome.figure("valuation", "best_estimate") > outcome.figure("valuation", "guaranteed"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Imports run down this list only.
#[cfg(test)]
mod reference;

#[doc(hidden)]
pub mod cli;

mod demo;
mod pipeline;

mod report;

mod stages;

mod loading;

mod input;
mod output;

mod projection;

mod assets;
mod contracts;
mod market;

mod math;
mod support;
mod trace;

pub use pipeline::{Outcome, Pipeline, RunOptions};
pub use support::error::Error;
