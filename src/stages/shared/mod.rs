//! The interface of a stage, and what several stages use.

pub mod blocks;
pub mod columns;
mod context;
pub mod gaps;
pub mod risks;
mod stage;
pub mod valuer;
pub mod written;

pub use context::Context;
pub use stage::{Asked, Needs, Setup, Stage, Work, settings_of};
