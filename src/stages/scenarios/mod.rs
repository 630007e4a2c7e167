//! Writes the scenarios that the projection will read, and tests them.

mod calibration;
mod probes;
mod verdicts;

pub use calibration::Calibration;
use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
pub use verdicts::Sums;
use verdicts::Tests;

use super::Context;
use super::blocks::{Block, Shard, blocks};
use crate::market::{Market, MarketYear, Paths};
use crate::math::Lanes;
use crate::output::table::Values;
use crate::output::{Cell, Part, catalogue};
use crate::support::error::{Error, Result};
use crate::support::parallel::map_in_waves;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum OnTestFailure {
    #[default]
    Warn,
    Stop,
}

/// Writes a shard's scenarios, and returns what the tests need from each of its blocks.
pub fn write(market: &Market, shard: Shard, context: Context) -> Result<Vec<Sums>> {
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
pub fn write_summary(
    market: &Market,
    calibration: &Calibration,
    blocks: &[Sums],
    on_failure: OnTestFailure,
    context: Context,
) -> Result<()> {
    context.output.write_table(calibration::curve_table(&market.curve))?;
    calibration.write(context.output)?;
    if market.count() == 0 {
        return Ok(());
    }
    let table = Tests::new(market).table(&Sums::total(blocks));
    let with_verdict = |verdict: bool| table.iter().filter(move |row| *row.cell("passed") == Cell::Boolean(verdict));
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
        match on_failure {
            OnTestFailure::Warn => context.journal.warn(message),
            OnTestFailure::Stop => return Err(Error::Control(message)),
        }
    }
    context.output.write_table(table)
}
