//! The pipeline file, the order of stages, and the manifest that proves a run.

mod changes;
mod curve;
pub mod diff;
mod document;
mod files;
mod generations;
mod ifrs17;
pub mod job;
mod load;
pub mod manifest;
mod market;
pub mod replay;
mod run;
mod sensitivities;
pub mod settings;
pub mod shards;
mod yaml;

#[cfg(test)]
pub use files::FILE_KEYS;
pub use run::{Outcome, Pipeline, RunOptions};
