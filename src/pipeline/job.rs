//! All that a pipeline reads, loaded and checked before any stage starts; then the stages, in order.

use super::ifrs17::write_next_closing;
use super::load::Loader;
use super::settings::Settings;
use super::shards::{Share, Summaries};
use crate::input::{Files, Summary};
use crate::output::Output;
use crate::projection::Position;
use crate::stages::blocks::Shard;
use crate::stages::generations::Generations;
use crate::stages::ifrs17::Closing;
use crate::stages::scenarios::Calibration;
use crate::stages::sensitivities::Sensitivity;
use crate::stages::{
    Context, abacus, allocation, frps, generations, ifrs17, scenarios, sensitivities, solvency, valuation,
};
use crate::support::error::{Result, refuse};
use crate::support::journal::Journal;

pub struct Job {
    pub position: Position,
    calibration: Calibration,
    closing: Option<Closing>,
    sensitivities: Option<Vec<Sensitivity>>,
    generations: Option<Generations>,
    pub summaries: Vec<Summary>,
}

impl Job {
    pub fn load(settings: &Settings, files: &Files, journal: &Journal) -> Result<Self> {
        let stages = &settings.stages;
        if stages.frps.is_none() && (stages.abacus.is_some() || stages.allocation.is_some()) {
            refuse!("stages: abacus and allocation run the FRPS tests; add `frps` with its two rates");
        }
        let values_contracts = stages.valuation.is_some() || stages.frps.is_some() || stages.compare_valuations();
        if !values_contracts && stages.generations.is_none() && settings.scenarios.is_none() {
            refuse!("stages: there is nothing to run; add a stage, such as `stages: {{valuation: {{}}}}`");
        }
        let mut loader = Loader { files, journal, summaries: Vec::new() };
        let (position, calibration) = loader.position(settings)?;
        if values_contracts && position.book.contracts.is_empty() {
            refuse!("inputs: there is no contract to value; give policies or pensions");
        }
        if stages.compare_valuations() && position.market.is_real_world() {
            refuse!("scenarios: they are real-world, and give no best estimate for ifrs17, sensitivities or solvency");
        }
        // A closing checks the position with its new business, which assumptions may name.
        let closing = match &stages.ifrs17 {
            Some(ifrs17) => Some(loader.closing(settings, ifrs17, &position)?),
            None => position.check(journal).map(|()| None)?,
        };
        stages.abacus.iter().try_for_each(|abacus| abacus.check(&position))?;
        stages.allocation.iter().try_for_each(|_| allocation::check(&position))?;
        let adjusted =
            settings.inputs.curve.as_ref().and_then(|curve| Some(curve.eiopa.as_ref()?.volatility_adjustment));
        stages.solvency.iter().try_for_each(|solvency| solvency.check(&position, adjusted, journal))?;
        let sensitivities =
            stages.sensitivities.as_ref().map(|stage| loader.sensitivities(settings, stage, &position)).transpose()?;
        let generations =
            stages.generations.as_ref().map(|stage| loader.generations(settings, stage, &position)).transpose()?;
        Ok(Self { position, calibration, closing, sensitivities, generations, summaries: loader.summaries })
    }

    /// Runs the stages in order. A shard stops once its blocks of scenarios are written.
    pub fn run(&self, settings: &Settings, share: &Share, output: &Output, journal: &Journal) -> Result<()> {
        let (position, stages) = (&self.position, &settings.stages);
        let context =
            Context { output, journal, controls: settings.controls, control_variate: settings.control_variate() };
        let blocks = match share {
            Share::Whole => self.write_blocks(settings, Shard::WHOLE, context)?,
            Share::Shard(shard) => return self.write_blocks(settings, *shard, context)?.write(output),
            Share::Merge(shards) => shards.join(output)?,
        };
        if settings.needs_market() {
            let on_failure = settings.scenarios.as_ref().map(|scenarios| scenarios.on_test_failure).unwrap_or_default();
            scenarios::write_summary(&position.market, &self.calibration, &blocks.scenarios, on_failure, context)?;
        }
        stages.valuation.iter().try_for_each(|_| valuation::write_summary(position, &blocks.valuation, context))?;
        if let Some((closing, stage)) = self.closing.as_ref().zip(stages.ifrs17.as_ref())
            && let Some(position) = ifrs17::run(closing, context)?.filter(|_| stage.write_closing)
        {
            write_next_closing(settings, stage, &position, output)?;
        }
        if let Some(tests) = &stages.frps {
            frps::run(position, tests, context)?;
            stages.abacus.iter().try_for_each(|grid| abacus::run(position, grid, tests, context))?;
            stages.allocation.iter().try_for_each(|search| allocation::run(position, search, tests, context))?;
        }
        stages.solvency.iter().try_for_each(|stage| solvency::run(position, stage, context))?;
        self.sensitivities.iter().try_for_each(|all| sensitivities::run(position, all, context))?;
        self.generations.iter().try_for_each(|fund| generations::run(fund, position, context))
    }

    /// Writes the tables that have a file for each block.
    fn write_blocks(&self, settings: &Settings, shard: Shard, context: Context) -> Result<Summaries> {
        let mut summaries = Summaries::default();
        if settings.needs_market() {
            summaries.scenarios = scenarios::write(&self.position.market, shard, context)?;
        }
        if let Some(stage) = settings.stages.valuation {
            summaries.valuation = valuation::project(&self.position, stage, shard, context)?;
        }
        Ok(summaries)
    }
}
