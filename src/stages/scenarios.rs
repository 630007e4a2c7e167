//! Writes the scenarios that the projection will read.

use rayon::prelude::*;

use super::Context;
use super::blocks::{Shard, blocks, map_in_waves};
use crate::market::{Market, MarketYear};
use crate::math::Lanes;
use crate::output::table::Values;
use crate::output::{Part, catalogue};
use crate::support::error::Result;

pub fn write(market: &Market, shard: Shard, context: Context) -> Result<()> {
    let blocks = blocks(market, shard);
    let task = context.journal.task("scenarios", blocks.len());
    let horizon = market.extent.horizon;
    map_in_waves(&blocks, |block| {
        let paths: Vec<_> = block.batches.par_iter().map(|batch| market.paths(*batch)).collect();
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
        task.advance(1);
        context.output.write_part(Part { spec: catalogue::SCENARIOS, columns }, "", block.number)
    })?;
    Ok(())
}
