//! What changed between two runs, from their manifests.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::output::ARCHIVE;
use crate::output::manifest::Manifest;

/// The release that made a run is listed among its settings, under this name.
pub const VERSION_SETTING: &str = "(Almanach version)";

/// Something that either run may lack.
pub struct Change<T> {
    pub name: String,
    pub before: Option<T>,
    pub after: Option<T>,
}

pub struct Differences {
    pub settings: Vec<Change<Value>>,
    /// The inputs whose bytes changed, each with the row count and control totals that moved.
    pub inputs: Vec<(Change<()>, Vec<Change<f64>>)>,
    /// Every headline figure as `stage.name`, moved or not.
    pub figures: Vec<Change<f64>>,
    pub tables: Vec<String>,
}

/// Pairs entries by name, in the order in which they first appear.
fn pair<T: Clone>(before: Vec<(String, T)>, after: Vec<(String, T)>) -> Vec<Change<T>> {
    let mut seen = BTreeSet::new();
    let names: Vec<String> = before.iter().chain(&after).map(|entry| entry.0.clone()).collect();
    let (before, after) = (BTreeMap::from_iter(before), BTreeMap::from_iter(after));
    let change = |name: String| Change { before: before.get(&name).cloned(), after: after.get(&name).cloned(), name };
    names.into_iter().filter(|name| seen.insert(name.clone())).map(change).collect()
}

fn changed<T: Clone + PartialEq>(before: Vec<(String, T)>, after: Vec<(String, T)>) -> Vec<Change<T>> {
    pair(before, after).into_iter().filter(|change| change.before != change.after).collect()
}

fn leaves(value: &Value, path: &str) -> Vec<(String, Value)> {
    match value {
        Value::Null => Vec::new(),
        Value::Object(entries) if !entries.is_empty() => {
            let dot = if path.is_empty() { "" } else { "." };
            entries.iter().flat_map(|(key, child)| leaves(child, &format!("{path}{dot}{key}"))).collect()
        }
        leaf => vec![(path.to_owned(), leaf.clone())],
    }
}

/// The digests of the files in each folder under `prefix`.
fn digests(manifest: &Manifest, prefix: &str) -> Vec<(String, Vec<String>)> {
    let mut folders: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for (name, entry) in &manifest.files {
        if let Some((folder, _)) = name.strip_prefix(prefix).and_then(|rest| rest.split_once('/')) {
            folders.entry(folder.to_owned()).or_default().push(entry.sha256.clone());
        }
    }
    folders.into_iter().collect()
}

fn totals(manifest: &Manifest, folder: &str) -> Vec<(String, f64)> {
    let entries = manifest.inputs.iter().filter(|entry| entry.file.split('/').next() == Some(folder));
    entries
        .flat_map(|entry| [("rows".to_owned(), entry.rows as f64)].into_iter().chain(entry.control_totals.clone()))
        .collect()
}

pub fn differences(before: &Manifest, after: &Manifest) -> Differences {
    let settings = |run: &Manifest| {
        let mut all = vec![(VERSION_SETTING.to_owned(), Value::from(run.version.as_str()))];
        all.extend(leaves(&run.pipeline, ""));
        all
    };
    let figures =
        |run: &Manifest| run.figures.iter().map(|of| (format!("{}.{}", of.stage, of.name), of.value)).collect();
    let archive = format!("{ARCHIVE}/");
    let input = |change: Change<Vec<String>>| {
        let moved = changed(totals(before, &change.name), totals(after, &change.name));
        (Change { name: change.name, before: change.before.map(drop), after: change.after.map(drop) }, moved)
    };
    let tables = changed(digests(before, ""), digests(after, "")).into_iter().map(|change| change.name);
    Differences {
        settings: changed(settings(before), settings(after)),
        inputs: changed(digests(before, &archive), digests(after, &archive)).into_iter().map(input).collect(),
        figures: pair(figures(before), figures(after)),
        tables: tables.filter(|name| before.tables.contains_key(name) || after.tables.contains_key(name)).collect(),
    }
}
