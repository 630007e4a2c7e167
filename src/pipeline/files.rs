//! The data files that a pipeline names: where they are, and their place in the archive.
//!
//! Each path is replaced by its place under `inputs/`, which depends only on its key and file name.
//! The resolved pipeline then holds no path of this machine, and resolves to itself on a rerun.

use std::path::Path;

use serde_json::Value;

use super::yaml::KeyPath;
use crate::input::{Files, Located};
use crate::output::text::path_segment;
use crate::output::{Output, digest};
use crate::support::error::Result;

/// The folder of an output that holds what was read.
pub const ARCHIVE: &str = "inputs";

pub fn is_archived(name: &str) -> bool {
    name.strip_prefix(ARCHIVE).is_some_and(|rest| rest.starts_with('/'))
}

/// The keys whose text is a path. A test checks the list against the settings' types.
pub const FILE_KEYS: &[&str] = &[
    "file",
    "policies",
    "pensions",
    "bonds",
    "holdings",
    "lapses",
    "curve",
    "curves",
    "deflator",
    "mortality",
    "annuity_mortality",
    "male",
    "female",
    "swaptions",
    "rate_history",
    "history",
    "opening_balances",
    "new_business",
    "generations",
    "subscriptions",
    "surrenders",
    "served_rates",
];

/// Whether text under this key is a path. In a sensitivity, a key may be dotted.
pub fn names_a_file(key: &str) -> bool {
    key.rsplit('.').next().is_some_and(|last| FILE_KEYS.contains(&last))
}

/// Besides those of [`FILE_KEYS`], an imported set has paths in a list and under the names of its indices.
fn leads_to_a_file(keys: &[String]) -> bool {
    match keys {
        [.., list, _] if list.ends_with("curves") && names_a_file(list) => true,
        [.., files, indices, _] if files.ends_with("files") && indices == "indices" => true,
        _ => keys.last().is_some_and(|key| names_a_file(key)),
    }
}

/// Calls `visit` on every path in the settings.
pub fn visit_paths(value: &mut Value, keys: &mut KeyPath, visit: &mut dyn FnMut(&KeyPath, &mut String)) {
    match value {
        Value::String(path) if leads_to_a_file(keys) => visit(keys, path),
        Value::Array(items) if leads_to_a_file(keys) => {
            for (place, item) in items.iter_mut().enumerate() {
                keys.push(place.to_string());
                visit_paths(item, keys, visit);
                keys.pop();
            }
        }
        Value::Object(entries) => {
            // Beside a file, `columns` maps names that may be ours for files, such as `lapses`.
            let is_source = entries.contains_key("file");
            for (key, child) in entries.iter_mut().filter(|(key, _)| !is_source || *key != "columns") {
                keys.push(key.clone());
                visit_paths(child, keys, visit);
                keys.pop();
            }
        }
        _ => {}
    }
}

/// Such as `mortality.male/TH00-02.csv`.
pub fn archive_name(keys: &KeyPath, path: &Path) -> String {
    let telling = keys.iter().filter(|key| !["inputs", "stages", "file"].contains(&key.as_str()));
    let folder: Vec<String> = telling.map(|key| path_segment(key)).collect();
    format!("{}/{}", folder.join("."), path.file_name().map_or("data".into(), |name| name.to_string_lossy()))
}

/// Copies the files into the output, and returns where the copies are. A run reads those, so what
/// is hashed is what was valued, even if an original changes meanwhile.
pub fn archive(files: &Files, output: &Output) -> Result<Files> {
    let mut copies = Files::new();
    for (name, located) in files {
        let place = format!("{ARCHIVE}/{name}");
        let mut path = output.path(&place);
        if located.path.is_dir() {
            let members = digest::files_under(&located.path)?;
            for member in &members {
                output.copy_file(&format!("{place}/{member}"), &located.path.join(member), None)?;
            }
            if members.is_empty() {
                path.clone_from(&located.path);
            }
        } else {
            output.copy_file(&place, &located.path, None)?;
        }
        copies.insert(name.clone(), Located { path, shown: located.shown.clone() });
    }
    Ok(copies)
}
