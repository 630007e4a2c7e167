//! Stage `valuation`: the best estimate, with every cash flow behind it.
//!
//! Each block of scenarios is projected, written and reduced to a [`BlockSummary`]. The small tables
//! come from the summaries alone, so shards can be merged without projecting again, but for `by_policy`.

mod accounts;
mod by_policy;
mod cash_flows;
pub mod catalogue;
mod detail;
mod held_flows;
mod movements;
mod summary;

use std::time::Instant;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use summary::{BlockSummary, fund_value, write_summary};

use crate::loading::{FundSettings, Loader};
use crate::output::Shard;
use crate::projection::by_policy::FundPath;
use crate::projection::{Merging, Position, Projection};
use crate::stages::shared::blocks::{Block, blocks, pack, unpack};
use crate::stages::shared::gaps::LiabilityYear;
use crate::stages::shared::{Asked, Context, Needs, Setup, Stage, Work};
use crate::support::error::Result;
use crate::support::journal::Task;
use crate::support::parallel::{map_in_order, map_in_waves};

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct ValuationSettings {
    /// Whether to write `cash_flows`, the largest table.
    pub cash_flows: bool,
    /// Whether to write `valuation_by_policy`, which gives each policy its part of the best estimate.
    pub by_policy: bool,
    /// Whether contracts that behave alike are merged. It is exact, so turn it off only to check that.
    pub merge: bool,
}

impl Default for ValuationSettings {
    fn default() -> Self {
        Self { cash_flows: true, by_policy: false, merge: true }
    }
}

impl Stage for ValuationSettings {
    fn needs(&self, _: &FundSettings, _: &Asked) -> Result<Needs> {
        Ok(Needs::PROJECTION)
    }

    fn load(&self, _: &Setup, _: &mut Loader) -> Result<Box<dyn Work>> {
        Ok(Box::new(*self))
    }
}

impl Work for ValuationSettings {
    fn run(&self, position: &Position, context: Context) -> Result<()> {
        let projection = self.prepare(position)?;
        let (summaries, paths) = project(&projection, *self, Shard::WHOLE, context)?;
        write_summary(position, &summaries, context)?;
        if self.by_policy {
            by_policy::write(&projection, &paths, fund_value(position, &summaries), context)?;
        }
        Ok(())
    }

    fn run_shard(&self, position: &Position, shard: Shard, context: Context) -> Result<Vec<Value>> {
        let settings = Self { by_policy: false, ..*self };
        Ok(pack(project(&self.prepare(position)?, settings, shard, context)?.0))
    }

    fn merge(&self, position: &Position, blocks: Vec<Value>, context: Context) -> Result<()> {
        let summaries = unpack(blocks)?;
        if self.cash_flows {
            cash_flows::warn_of_accented_cohorts(position, context.journal);
        }
        write_summary(position, &summaries, context)?;
        if self.by_policy {
            let projection = self.prepare(position)?;
            let paths = by_policy::project_again(&projection)?;
            by_policy::write(&projection, &paths, fund_value(position, &summaries), context)?;
        }
        Ok(())
    }
}

impl ValuationSettings {
    fn prepare<'a>(&self, position: &'a Position) -> Result<Projection<'a>> {
        Projection::new(position, if self.merge { Merging::On } else { Merging::Off })
    }
}

/// Projects a shard's scenarios, and writes their rows of `fund_years` and `cash_flows`. With `by_policy`, it also
/// returns the paths of the scenarios that count.
fn project(
    projection: &Projection,
    settings: ValuationSettings,
    shard: Shard,
    context: Context,
) -> Result<(Vec<BlockSummary>, Vec<FundPath>)> {
    let position = projection.position;
    context.journal.note(format!(
        "valuation: {} rows in {} cells, {} scenarios, {} years",
        position.book.contracts.len(),
        projection.merged.cell_count(),
        position.market.count(),
        position.horizon()
    ));
    if settings.cash_flows {
        cash_flows::warn_of_accented_cohorts(position, context.journal);
    }
    let blocks = blocks(&position.market, shard);
    let task = context.journal.task("valuation", blocks.iter().map(Block::scenario_count).sum());
    let started = Instant::now();
    let projected = map_in_waves(&blocks, |block| project_block(projection, block, settings, context, &task))?;
    context.journal.note(format!("valuation: projected in {:.2} s", started.elapsed().as_secs_f64()));
    let (summaries, paths): (Vec<_>, Vec<_>) = projected.into_iter().unzip();
    Ok((summaries, paths.into_iter().flatten().collect()))
}

fn project_block(
    projection: &Projection,
    block: &Block,
    settings: ValuationSettings,
    context: Context,
    task: &Task,
) -> Result<(BlockSummary, Vec<FundPath>)> {
    let position = projection.position;
    let projected = map_in_order(&block.batches, |batch| {
        let mut detail = detail::Detail::default();
        let mut flows =
            settings.cash_flows.then(|| cash_flows::CashFlows::new(position, block, context.output)).transpose()?;
        let mut accounts = accounts::Accounts::new(position);
        let mut movements = movements::Movements::default();
        let mut liabilities = Vec::new();
        let mut path = (settings.by_policy && block.weight > 0.0).then(|| FundPath::new(*batch, block.weight));
        let values = projection.project(&position.market.paths(*batch), &mut |year, fund| {
            detail.record(year, fund);
            if let Some(flows) = &mut flows {
                flows.record(year, fund);
            }
            if let Some(path) = &mut path {
                path.record(year, fund);
            }
            accounts.record(year, batch.count);
            movements.record(position, year, fund, |figure| figure.total(batch.count) * block.weight);
            if batch.first == 0 {
                liabilities.push(LiabilityYear::of(year, position));
            }
        });
        values.check(*batch, context.controls)?;
        task.advance(batch.count);
        Ok((detail, flows, path, BlockSummary::of_batch(block, *batch, &values, accounts, movements, liabilities)))
    })?;
    let (details, flows, paths, summaries): (Vec<_>, Vec<_>, Vec<_>, Vec<_>) = projected.into_iter().collect();
    detail::write(position, block, &details, context.output)?;
    if settings.cash_flows {
        let flows: Vec<_> = flows.into_iter().flatten().collect();
        cash_flows::write(position, block, &flows, context.output)?;
    }
    Ok((BlockSummary::sum(&summaries), paths.into_iter().flatten().collect()))
}
