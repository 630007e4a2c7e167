//! One module per stage: positions in, tables out.

pub mod abacus;
pub mod allocation;
pub mod blocks;
pub mod frps;
mod gaps;
pub mod generations;
pub mod ifrs17;
pub mod risks;
pub mod scenarios;
pub mod sensitivities;
pub mod solvency;
pub mod valuation;
mod valuer;

use crate::output::Output;
use crate::projection::values::Controls;
use crate::support::journal::Journal;

/// What every stage works with.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub output: &'a Output,
    pub journal: &'a Journal,
    pub controls: Controls,
    /// Whether stages that compare valuations use the adjusted best estimate.
    pub control_variate: bool,
}
