//! The pipeline file, the order of stages, and the manifest that proves a run.

mod across;
mod archive;
mod corrections;
pub mod diff;
mod document;
mod files;
pub mod job;
pub mod replay;
pub mod run;
pub mod settings;
pub mod shards;
pub mod stages;
mod target;
pub mod trace;
mod yaml;

pub use run::{Outcome, Pipeline, RunOptions};
