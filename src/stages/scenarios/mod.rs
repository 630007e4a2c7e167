//! Writes the scenarios that the projection will read, and tests them.

mod calibration;
pub mod catalogue;
mod probes;
mod verdicts;

use rayon::prelude::*;
use serde_json::Value;
use verdicts::{Sums, Tests};

use crate::loading::scenarios::{Calibration, OnTestFailure};
use crate::loading::{FundSettings, Loader};
use crate::market::{Market, MarketYear, Paths};
use crate::math::Lanes;
use crate::output::Shard;
use crate::output::{Datum, Part, Values};
use crate::projection::Position;
use crate::stages::shared::blocks::{Block, blocks, pack, unpack};
use crate::stages::shared::{Asked, Context, Needs, Setup, Stage, Work};
use crate::support::error::{Error, Result};
use crate::support::journal::Concern;
use crate::support::parallel::map_in_waves;

/// It has no key under `stages`: its settings are the fund's `scenarios`.
pub struct ScenarioTables;

struct Loaded {
    calibration: Calibration,
    on_failure: OnTestFailure,
}

impl Stage for ScenarioTables {
    fn needs(&self, _: &FundSettings, _: &Asked) -> Result<Needs> {
        Ok(Needs { market: true, ..Needs::default() })
    }

    fn load(&self, setup: &Setup, _: &mut Loader) -> Result<Box<dyn Work>> {
        let on_failure =
            setup.settings.scenarios.as_ref().map(|scenarios| scenarios.on_test_failure).unwrap_or_default();
        Ok(Box::new(Loaded { calibration: setup.fund.calibration.clone(), on_failure }))
    }
}

impl Work for Loaded {
    fn run(&self, position: &Position, context: Context) -> Result<()> {
        write_summary(&position.market, self, &write(&position.market, Shard::WHOLE, context)?, context)
    }

    fn run_shard(&self, position: &Position, shard: Shard, context: Context) -> Result<Vec<Value>> {
        write(&position.market, shard, context).map(pack)
    }

    fn merge(&self, position: &Position, blocks: Vec<Value>, context: Context) -> Result<()> {
        write_summary(&position.market, self, &unpack(blocks)?, context)
    }
}

/// Writes a shard's scenarios, and returns what the tests need from each of its blocks.
fn write(market: &Market, shard: Shard, context: Context) -> Result<Vec<Sums>> {
    let (blocks, tests) = (blocks(market, shard), Tests::new(market));
    let task = context.journal.task("scenarios", blocks.len());
    map_in_waves(&blocks, |block| {
        let batches = block.batches.par_iter().map(|batch| {
            let paths = market.paths(*batch);
            (tests.measure(*batch, &paths), paths)
        });
        let (sums, paths): (Vec<_>, Vec<_>) = batches.unzip();
        context.output.write_part(part(market, block, &paths), "", block.number)?;
        task.advance(1);
        Ok(Sums::total(&sums))
    })
}

fn part(market: &Market, block: &Block, paths: &[Paths]) -> Part {
    let horizon = market.extent.horizon;
    let mut columns = block.key_columns(0..=horizon);
    let mut add = |name: String, figure: &dyn Fn(&MarketYear) -> Lanes| {
        columns.push((name, Values::Numbers(block.column(horizon + 1, |batch, t| figure(&paths[batch].years[t])))));
    };
    add("deflator".to_owned(), &|year| year.deflator);
    for maturity in 1..=market.extent.maturities {
        add(format!("zc_{maturity}"), &|year| year.prices[maturity]);
    }
    for (index, name) in market.index_names.iter().enumerate() {
        add(format!("index_{name}"), &|year| year.indices[index]);
    }
    Part { spec: catalogue::SCENARIOS, columns }
}

/// Writes the small tables, given the sums of every block in order.
fn write_summary(market: &Market, stage: &Loaded, blocks: &[Sums], context: Context) -> Result<()> {
    context.output.write_table(calibration::curve_table(&market.curve))?;
    calibration::write(&stage.calibration, context.output)?;
    if market.count() == 0 {
        return Ok(());
    }
    let table = Tests::new(market).table(&Sums::total(blocks));
    let with_verdict = |verdict: bool| table.iter().filter(move |row| *row.cell("passed") == Datum::Boolean(verdict));
    let (passed, failed) = (with_verdict(true).count(), with_verdict(false).count());
    if passed + failed == 0 {
        context
            .journal
            .note("no scenario test has a verdict: the set is too small, or real-world and not from a model");
    } else {
        context.output.figure(table.spec, "tests_passed", passed as f64);
        context.output.figure(table.spec, "tests_failed", failed as f64);
    }
    if let Some(first) = with_verdict(false).next() {
        let year = first.number("year").map_or(String::new(), |year| format!(" in year {year}"));
        let [observed, expected] = ["observed", "expected"].map(|name| first.number(name).unwrap_or_default());
        let message = format!(
            "{failed} of {} scenario tests failed, first the {} test of {}{year}: {observed:.6} for {expected:.6}",
            passed + failed,
            first.text("test"),
            first.text("name")
        );
        match stage.on_failure {
            OnTestFailure::Warn => context.journal.warn_of(Concern::ScenarioTests, message),
            OnTestFailure::Stop => return Err(Error::Control(message)),
        }
    }
    context.output.write_table(table)
}
