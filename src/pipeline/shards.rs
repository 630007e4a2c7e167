//! A run in shards: each projects some blocks of scenarios, and `merge` does all the rest.
//!
//! A merge is a run of the same pipeline on the same archived inputs, which takes the blocks from the
//! shards instead of computing them. That is why its output is that of a single run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::output::Output;
use crate::output::Shard;
use crate::output::manifest::{Manifest, VERSION, fail_on};
use crate::support::error::{Error, OnFile, Result, refuse};

const SUMMARIES: &str = "shard.json";

/// How much of a pipeline a run does.
pub enum Share {
    Whole,
    Shard(Shard),
    Merge(Shards),
}

impl Share {
    pub fn shard(&self) -> Option<Shard> {
        if let Self::Shard(shard) = self { Some(*shard) } else { None }
    }
}

/// By stage, what its small tables need from each block, in order.
#[derive(Default, Serialize, Deserialize)]
pub struct Summaries(pub BTreeMap<String, Vec<Value>>);

impl Summaries {
    pub fn write(&self, output: &Output) -> Result<()> {
        output.write_file(SUMMARIES, &serde_json::to_vec(self).on_file("encode", Path::new(SUMMARIES))?)
    }
}

/// Every shard of one run, in order.
pub struct Shards(pub Vec<(PathBuf, Manifest)>);

impl Shards {
    /// Refuses a shard that is missing, repeated or of another run.
    pub fn open(folders: &[PathBuf]) -> Result<Self> {
        let mut shards: BTreeMap<usize, (PathBuf, Manifest)> = BTreeMap::new();
        for folder in folders {
            let (manifest, shown) = (Manifest::read(folder)?, folder.display());
            let Some(Shard { number, count }) = manifest.shard else { refuse!("{shown} is a whole run, not a shard") };
            if manifest.version != VERSION {
                refuse!(
                    "{shown} was made by Almanach {}, and this is {VERSION}; merge with that release",
                    manifest.version
                );
            }
            if let Some((other, what)) =
                shards.values().next().and_then(|(other, first)| Some((other, difference(first, &manifest)?)))
            {
                refuse!("{shown} and {} are shards of different runs: {what}", other.display());
            }
            if let Some((other, _)) = shards.insert(number, (folder.clone(), manifest)) {
                refuse!("shard {number}/{count} is given twice: {} and {shown}", other.display());
            }
        }
        let count = shards.values().find_map(|(_, manifest)| manifest.shard).map_or(1, |shard| shard.count);
        if let Some(number) = (1..=count).find(|number| !shards.contains_key(number)) {
            refuse!("shard {number}/{count} is missing: {} of the {count} shards are given", shards.len());
        }
        Ok(Self(shards.into_values().collect()))
    }

    /// Copies the shards' Parquet files, checking each, and returns the summaries of all blocks.
    pub fn join(&self, output: &Output) -> Result<Summaries> {
        let mut hands: BTreeMap<String, Vec<Vec<Value>>> = BTreeMap::new();
        for (folder, manifest) in &self.0 {
            let mut faults = manifest
                .differences(folder, |name| manifest.files.get(name).is_none_or(|entry| entry.rows.is_none()))?;
            let parts = manifest.files.par_iter().filter(|(_, entry)| entry.rows.is_some());
            let copied = parts.map(|(name, entry)| match folder.join(name) {
                path if !path.is_file() => Ok(Some(format!("{name} is missing"))),
                path => {
                    Ok((output.copy_file(name, &path, entry.rows)? != *entry).then(|| format!("{name} has changed")))
                }
            });
            faults.extend(copied.collect::<Result<Vec<_>>>()?.into_iter().flatten());
            fail_on(&faults, format!("{} does not match its manifest", folder.display()))?;
            let path = folder.join(SUMMARIES);
            let of_shard: Summaries = serde_json::from_slice(&std::fs::read(&path).on_file("read", &path)?)
                .map_err(|cause| Error::Control(format!("{} is damaged: {cause}", path.display())))?;
            for (stage, blocks) in of_shard.0 {
                hands.entry(stage).or_default().push(blocks);
            }
        }
        Ok(Summaries(hands.into_iter().map(|(stage, hands)| (stage, in_turn(hands))).collect()))
    }
}

fn difference(first: &Manifest, second: &Manifest) -> Option<String> {
    let input = first
        .files
        .iter()
        .find(|(name, entry)| super::archive::is_archived(name) && second.files.get(*name) != Some(entry));
    match input {
        _ if first.shard.map(|shard| shard.count) != second.shard.map(|shard| shard.count) => {
            Some("they split it differently".to_owned())
        }
        _ if first.pipeline != second.pipeline => Some("their settings differ".to_owned()),
        Some((name, _)) => Some(format!("{name} differs")),
        None => (first.inputs != second.inputs).then(|| "their inputs differ".to_owned()),
    }
}

/// Undoes the dealing of blocks to shards in turn.
fn in_turn<T>(hands: Vec<Vec<T>>) -> Vec<T> {
    let count = hands.len();
    let numbered = hands.into_iter().enumerate().flat_map(|(hand, items)| (hand..).step_by(count).zip(items));
    numbered.collect::<BTreeMap<_, _>>().into_values().collect()
}
