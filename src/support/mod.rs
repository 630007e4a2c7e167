//! What every layer may use: errors, the run's journal, and checks on settings.

pub mod error;
pub mod journal;
pub mod named;
pub mod parallel;
pub mod setting;
pub mod text;
