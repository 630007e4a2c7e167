//! `manifest.json`: what was run, on what, and what came out. When and where go to `run.log`.

use std::collections::BTreeMap;
use std::path::{Component, Path};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Figure, FileEntry, Output, Shard, digest};
use crate::support::error::{Error, OnFile, Result, refuse};

pub const MANIFEST: &str = "manifest.json";
pub const LOG: &str = "run.log";
/// The folder of the written closing.
pub const CLOSING: &str = "closing";
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
const PRODUCT: &str = "almanach";
const FORMAT_VERSION: u64 = 1;

/// What was read from one file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InputEntry {
    pub input: String,
    /// Under `inputs/`.
    pub file: String,
    pub rows: usize,
    pub control_totals: BTreeMap<String, f64>,
    /// The rows that `where` left out, which the figures above do not count.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub left_out: Option<LeftOutEntry>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LeftOutEntry {
    pub rows: usize,
    pub control_totals: BTreeMap<String, f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub format_version: u64,
    pub product: String,
    pub version: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<Shard>,
    /// Every setting, defaults included, with paths relative to `inputs/`.
    pub pipeline: Value,
    pub inputs: Vec<InputEntry>,
    pub figures: Vec<Figure>,
    /// The rows of each table.
    pub tables: BTreeMap<String, usize>,
    /// Every file but the manifest and the log.
    pub files: BTreeMap<String, FileEntry>,
}

/// The key of the digest of all the rest, which shows an edit of the manifest itself.
const SEAL: &str = "sha256";

fn seal(content: &Value) -> String {
    digest::of_bytes(content.to_string().as_bytes())
}

impl Manifest {
    pub fn new(pipeline: Value, shard: Option<Shard>, inputs: Vec<InputEntry>, output: &Output) -> Self {
        let files = output.files();
        let mut tables = BTreeMap::new();
        for (name, entry) in &files {
            if let (Some((table, _)), Some(rows)) = (name.split_once('/'), entry.rows) {
                *tables.entry(table.to_owned()).or_default() += rows;
            }
        }
        let (product, version, figures) = (PRODUCT.to_owned(), VERSION.to_owned(), output.figures());
        Self { format_version: FORMAT_VERSION, product, version, shard, pipeline, inputs, figures, tables, files }
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        let path = folder.join(MANIFEST);
        let mut content = serde_json::to_value(self).on_file("encode", &path)?;
        content[SEAL] = seal(&content).into();
        std::fs::write(&path, format!("{content:#}\n")).on_file("write", &path)
    }

    /// Reads the manifest of an output folder, and checks that it is as it was written.
    pub fn read(folder: &Path) -> Result<Self> {
        Self::read_named(folder, MANIFEST)
    }

    /// The same, where the file has another name.
    pub fn read_named(folder: &Path, name: &str) -> Result<Self> {
        let path = folder.join(name);
        let bytes = match std::fs::read(&path) {
            Ok(bytes) => bytes,
            Err(cause) => {
                refuse!("{} is not an Almanach output: cannot read its {MANIFEST}: {cause}", folder.display())
            }
        };
        let damaged = |cause: &dyn std::fmt::Display| Error::Control(format!("{} is damaged: {cause}", path.display()));
        let mut content: Value = serde_json::from_slice(&bytes).map_err(|cause| damaged(&cause))?;
        if content["product"] != PRODUCT {
            refuse!("{} is not an Almanach output: its {MANIFEST} is of something else", folder.display());
        }
        if let Some(format) = content["format_version"].as_u64().filter(|format| *format > FORMAT_VERSION) {
            refuse!(
                "{} has format {format}, from Almanach {}; use that release or a later one",
                path.display(),
                content["version"]
            );
        }
        let sealed = content.as_object_mut().and_then(|entries| entries.shift_remove(SEAL));
        if sealed != Some(seal(&content).into()) {
            return Err(damaged(&"it was changed after the run"));
        }
        let manifest: Self = serde_json::from_value(content).map_err(|cause| damaged(&cause))?;
        match manifest.files.keys().find(|name| !stays_inside(name)) {
            Some(name) => Err(damaged(&format!("it names {name}, outside its folder"))),
            None => Ok(manifest),
        }
    }

    pub fn figure(&self, stage: &str, name: &str) -> Option<f64> {
        self.figures.iter().find(|figure| figure.stage == stage && figure.name == name).map(|figure| figure.value)
    }

    /// The table that a file belongs to, as Parquet or CSV. The written closing counts as the table `closing`.
    pub fn table_of<'a>(&self, file: &'a str) -> Option<&'a str> {
        file.split(['/', '.']).next().filter(|table| *table == CLOSING || self.tables.contains_key(*table))
    }

    /// The files of the folder that the run did not write.
    pub fn strangers(&self, folder: &Path) -> Result<Vec<String>> {
        let mut names = digest::files_under(folder)?;
        names.retain(|name| !self.files.contains_key(name) && name != MANIFEST && name != LOG);
        Ok(names)
    }

    /// How the files that `wanted` picks differ from the manifest.
    pub fn differences(&self, folder: &Path, wanted: impl Fn(&str) -> bool + Sync) -> Result<Vec<String>> {
        let check = |(name, entry): (&String, &FileEntry)| match digest::of_file(&folder.join(name)) {
            Ok(sha256) if sha256 == entry.sha256 => None,
            Ok(_) => Some(format!("{name} has changed")),
            Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => Some(format!("{name} is missing")),
            Err(cause) => Some(format!("{name} cannot be read: {cause}")),
        };
        let mut faults: Vec<_> = self.files.par_iter().filter(|(name, _)| wanted(name)).filter_map(check).collect();
        let strangers = self.strangers(folder)?.into_iter().filter(|name| wanted(name));
        faults.extend(strangers.map(|name| format!("{name} is not part of the run")));
        Ok(faults)
    }
}

pub fn stays_inside(name: &str) -> bool {
    Path::new(name).components().all(|component| matches!(component, Component::Normal(_)))
}

/// A failed control that lists its first faults, if there is any.
pub fn fail_on(faults: &[String], title: impl std::fmt::Display) -> Result<()> {
    const SHOWN: usize = 20;
    if faults.is_empty() {
        return Ok(());
    }
    let rest = if faults.len() > SHOWN { format!("\n  and {} more", faults.len() - SHOWN) } else { String::new() };
    Err(Error::Control(format!("{title}:\n  {}{rest}", faults[..faults.len().min(SHOWN)].join("\n  "))))
}
