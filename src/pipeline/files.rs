//! The data files that a pipeline names: where they are, and their place in the archive.
//!
//! Each path is replaced by its place under `inputs/`, which depends only on its key and file name.
//! The resolved pipeline then holds no path of this machine, and resolves to itself on a rerun.

use std::path::Path;

use crate::loading::shape::KeyPath;
use crate::output::text::path_segment;

/// Such as `mortality.male/TH00-02.csv`.
pub fn archive_name(keys: &KeyPath, path: &Path) -> String {
    let telling = keys.iter().filter(|key| !["inputs", "stages", "file"].contains(&key.as_str()));
    let folder: Vec<String> = telling.map(|key| path_segment(key)).collect();
    format!("{}/{}", folder.join("."), path.file_name().map_or("data".into(), |name| name.to_string_lossy()))
}
