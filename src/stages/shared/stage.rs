//! The interface of a stage: say what it needs, load and check, then run.
//!
//! Every stage is loaded before any runs, so `almanach check` finds all that a run would refuse at its start.

use std::any::Any;

use serde_json::Value;

use super::context::Context;
use crate::loading::{FundSettings, LoadedFund, Loader};
use crate::output::Shard;
use crate::projection::Position;
use crate::projection::values::Controls;
use crate::support::error::Result;

/// What a stage needs of the fund.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    pub contracts: bool,
    /// An opening curve, which is then written with the scenarios.
    pub market: bool,
    /// Risk-neutral scenarios, because it compares best estimates.
    pub best_estimates: bool,
    /// The rate that it prescribes in place of a curve.
    pub flat_rate: Option<f64>,
    /// Whether it checks the opening position itself, once it has added contracts that settings may name.
    pub checks_position: bool,
}

impl Needs {
    /// Those of a stage that projects the contracts on the scenarios.
    pub const PROJECTION: Self =
        Self { contracts: true, market: true, best_estimates: false, flat_rate: None, checks_position: false };
    /// Those of a stage that compares best estimates.
    pub const BEST_ESTIMATES: Self = Self { best_estimates: true, ..Self::PROJECTION };
}

/// The stages of a pipeline, by name.
pub type Asked<'a> = [(&'static str, &'a dyn Stage)];

/// The settings of another stage, if the pipeline asks for it.
pub fn settings_of<'a, T: Stage>(stages: &Asked<'a>) -> Option<&'a T> {
    stages.iter().find_map(|(_, stage)| (*stage as &dyn Any).downcast_ref())
}

/// What a stage is loaded from.
pub struct Setup<'a> {
    pub settings: &'a FundSettings,
    pub fund: &'a LoadedFund,
    pub controls: Controls,
    pub stages: &'a Asked<'a>,
}

/// A stage, as its settings.
pub trait Stage: Any + Sync {
    /// It is asked before any file is read, and may refuse the pipeline then.
    fn needs(&self, fund: &FundSettings, stages: &Asked) -> Result<Needs>;

    /// Reads its own files, and checks its settings against the fund.
    fn load(&self, setup: &Setup, loader: &mut Loader) -> Result<Box<dyn Work>>;
}

/// A stage that is loaded and checked. Unless it splits its scenarios among shards, `merge` runs it whole.
pub trait Work: Send + Sync {
    fn run(&self, position: &Position, context: Context) -> Result<()>;

    /// Writes a shard's blocks of scenarios, and returns a summary of each.
    fn run_shard(&self, _position: &Position, _shard: Shard, _context: Context) -> Result<Vec<Value>> {
        Ok(Vec::new())
    }

    /// Does the rest, given the summary of every block in order.
    fn merge(&self, position: &Position, _blocks: Vec<Value>, context: Context) -> Result<()> {
        self.run(position, context)
    }
}
