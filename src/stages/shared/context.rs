//! What every stage runs with.

use crate::output::Output;
use crate::projection::Preparer;
use crate::projection::values::Controls;
use crate::support::journal::Journal;

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub output: &'a Output,
    pub journal: &'a Journal,
    pub preparer: &'a Preparer,
    pub controls: Controls,
    /// Whether stages that compare valuations use the adjusted best estimate.
    pub control_variate: bool,
    /// If set, best estimates are IFRS 17's: they hold this share of the expenses, and none on shareholders' assets.
    pub attributable_share: Option<f64>,
}
