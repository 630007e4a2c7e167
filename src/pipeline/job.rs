//! All that a pipeline reads, loaded and checked before any stage starts; then the stages, in order.

use super::load::Loader;
use super::settings::Settings;
use crate::input::{Files, Summary};
use crate::output::Output;
use crate::projection::Position;
use crate::stages::blocks::Shard;
use crate::stages::scenarios::Calibration;
use crate::stages::{Context, scenarios, valuation};
use crate::support::error::{Result, refuse};
use crate::support::journal::Journal;

/// How much of a pipeline a run does.
pub enum Share {
    Whole,
}

impl Share {
    pub fn shard(&self) -> Option<Shard> {
        None
    }
}

pub struct Job {
    pub position: Position,
    calibration: Calibration,
    pub summaries: Vec<Summary>,
}

impl Job {
    pub fn load(settings: &Settings, files: &Files, journal: &Journal) -> Result<Self> {
        let stages = &settings.stages;
        if stages.valuation.is_none() && settings.scenarios.is_none() {
            refuse!("stages: there is nothing to run; add a stage, such as `stages: {{valuation: {{}}}}`");
        }
        let mut loader = Loader { files, journal, summaries: Vec::new() };
        let (position, calibration) = loader.position(settings)?;
        if stages.valuation.is_some() && position.book.contracts.is_empty() {
            refuse!("inputs.policies: there is no contract to value");
        }
        position.check(journal)?;
        Ok(Self { position, calibration, summaries: loader.summaries })
    }

    pub fn run(&self, settings: &Settings, _share: Share, output: &Output, journal: &Journal) -> Result<()> {
        let control_variate = settings.scenarios.as_ref().is_none_or(|scenarios| scenarios.control_variate);
        let context = Context { output, journal, controls: settings.controls, control_variate };
        let sums = scenarios::write(&self.position.market, Shard::WHOLE, context)?;
        let on_failure = settings.scenarios.as_ref().map(|scenarios| scenarios.on_test_failure).unwrap_or_default();
        scenarios::write_summary(&self.position.market, &self.calibration, &sums, on_failure, context)?;
        if let Some(valuation) = settings.stages.valuation {
            let blocks = valuation::project(&self.position, valuation, Shard::WHOLE, context)?;
            valuation::write_summary(&self.position, &blocks, context)?;
        }
        Ok(())
    }
}
