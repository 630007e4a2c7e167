//! Scenarios in blocks: the unit of output files, of partial sums and of shards.
//!
//! Blocks depend on the scenario count alone, and sums run over them in order. That is why neither
//! threads nor shards can change a byte.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::market::{Batch, Market};
use crate::math::{LANES, Lanes};
use crate::output::{Shard, Values};
use crate::support::error::{Error, Result};

/// Scenarios in a block. Block 0 holds scenario 0 alone.
pub const BLOCK_SIZE: usize = 128;

/// The summaries of a shard's blocks, as its output keeps them.
pub fn pack<T: Serialize>(summaries: Vec<T>) -> Vec<Value> {
    summaries.iter().map(|summary| json!(summary)).collect()
}

pub fn unpack<T: DeserializeOwned>(summaries: Vec<Value>) -> Result<Vec<T>> {
    serde_json::from_value(summaries.into()).map_err(|cause| Error::Control(format!("a shard is damaged: {cause}")))
}

pub struct Block {
    pub number: usize,
    pub batches: Vec<Batch>,
    /// The weight of each of its scenarios.
    pub weight: f64,
}

/// A shard's blocks. They are dealt in turn.
pub fn blocks(market: &Market, shard: Shard) -> Vec<Block> {
    let batches = market.batches();
    let (central, others) = batches.split_at(1);
    let block = |(number, batches): (usize, &[Batch])| Block {
        number,
        batches: batches.to_vec(),
        weight: market.weight(batches[0].first),
    };
    let all = std::iter::once(central).chain(others.chunks(BLOCK_SIZE / LANES)).enumerate();
    all.skip(shard.number - 1).step_by(shard.count).map(block).collect()
}

impl Block {
    pub fn scenario_count(&self) -> usize {
        self.batches.iter().map(|batch| batch.count).sum()
    }

    /// A column with a row for each scenario, then each of `years` years. `figure` gets a batch's
    /// place in the block and a year's place.
    pub fn column(&self, years: usize, figure: impl Fn(usize, usize) -> Lanes) -> Vec<f64> {
        let mut values = Vec::with_capacity(self.scenario_count() * years);
        let mut by_year = Vec::with_capacity(years);
        for (place, batch) in self.batches.iter().enumerate() {
            by_year.clear();
            // Adding zero turns -0 into 0.
            by_year.extend((0..years).map(|year| (figure(place, year) + 0.0).0));
            for lane in 0..batch.count {
                values.extend(by_year.iter().map(|lanes| lanes[lane]));
            }
        }
        values
    }

    /// The `scenario`, `year` and `weight` columns, for the rows of [`Self::column`].
    pub fn key_columns(&self, years: std::ops::RangeInclusive<usize>) -> Vec<(String, Values)> {
        let first = self.batches[0].first;
        let keys =
            (first..first + self.scenario_count()).flat_map(|k| years.clone().map(move |t| (k as i64, t as i64)));
        let (scenarios, years): (Vec<_>, Vec<_>) = keys.unzip();
        let weights = vec![self.weight; years.len()];
        vec![
            ("scenario".to_owned(), Values::Integers(scenarios)),
            ("year".to_owned(), Values::Integers(years)),
            ("weight".to_owned(), Values::Numbers(weights)),
        ]
    }
}
