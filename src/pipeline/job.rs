//! All that a pipeline reads, loaded and checked before any stage starts; then the stages, in order.

use super::settings::Settings;
use super::shards::{Share, Summaries};
use super::stages::SCENARIOS;
use crate::input::{Files, Summary};
use crate::loading::{CurveNeed, Loader};
use crate::output::Output;
use crate::projection::{Position, Preparer};
use crate::stages::shared::{Context, Needs, Setup, Work};
use crate::support::error::{Result, refuse};
use crate::support::journal::Journal;

pub struct Job {
    pub position: Position,
    /// By name, in the order in which they run.
    stages: Vec<(&'static str, Box<dyn Work>)>,
    pub summaries: Vec<Summary>,
}

impl Job {
    pub fn load(settings: &Settings, files: &Files, journal: &Journal) -> Result<Self> {
        let (fund, mut asked) = (&settings.fund, settings.stages.asked());
        if asked.is_empty() && fund.scenarios.is_none() {
            refuse!("stages" => "there is nothing to run; add a stage, such as `stages: {{valuation: {{}}}}`");
        }
        let needs: Vec<Needs> = asked.iter().map(|(_, stage)| stage.needs(fund, &asked)).collect::<Result<_>>()?;
        let curve_need = if fund.scenarios.is_some() || needs.iter().any(|needs| needs.market) {
            asked.insert(0, SCENARIOS);
            CurveNeed::Required
        } else {
            CurveNeed::FlatIfAbsent(needs.iter().find_map(|needs| needs.flat_rate).unwrap_or(0.0))
        };

        let mut loader = Loader::new(files, journal);
        let loaded = loader.fund(fund, curve_need)?;
        let position = &loaded.position;
        if let Some(notice) = fund.mid_year_notice() {
            journal.note(notice);
        }
        if needs.iter().any(|needs| needs.contracts) && position.book.contracts.is_empty() {
            refuse!("inputs" => "there is no contract to value; give policies or pensions");
        }
        let comparing = settings.stages.asked().into_iter().zip(&needs).find(|(_, needs)| needs.best_estimates);
        if let Some(((name, _), _)) = comparing.filter(|_| position.market.is_real_world()) {
            refuse!("scenarios" => "they are real-world, and give no best estimate for the stage {name}");
        }
        if !needs.iter().any(|needs| needs.checks_position) {
            position.check(journal)?;
        }

        let setup = Setup { settings: fund, fund: &loaded, controls: settings.controls, stages: &asked };
        let mut stages = Vec::new();
        for (name, stage) in &asked {
            stages.push((*name, stage.load(&setup, &mut loader)?));
        }
        Ok(Self { position: loaded.position, stages, summaries: loader.summaries })
    }

    /// Runs the stages in order. A shard stops once its blocks of scenarios are written.
    pub fn run(&self, settings: &Settings, share: &Share, output: &Output, journal: &Journal) -> Result<()> {
        let (position, control_variate) = (&self.position, settings.fund.control_variate());
        let preparer = &Preparer::default();
        let context = Context {
            output,
            journal,
            preparer,
            controls: settings.controls,
            control_variate,
            attributable_share: None,
        };
        match share {
            Share::Whole => {
                for (_, stage) in &self.stages {
                    stage.run(position, context)?;
                }
            }
            Share::Shard(shard) => {
                let mut summaries = Summaries::default();
                for (name, stage) in &self.stages {
                    summaries.0.insert((*name).to_owned(), stage.run_shard(position, *shard, context)?);
                }
                summaries.write(output)?;
            }
            Share::Merge(shards) => {
                let mut summaries = shards.join(output)?;
                for (name, stage) in &self.stages {
                    stage.merge(position, summaries.0.remove(*name).unwrap_or_default(), context)?;
                }
            }
        }
        Ok(())
    }
}
