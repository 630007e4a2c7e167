//! The data files that a pipeline names: where they are, and their place in the archive.
//!
//! Each path is replaced by its place under `inputs/`, which depends only on its key and file name.
//! The resolved pipeline then holds no path of this machine, and resolves to itself on a rerun.

use std::path::Path;

use crate::input::{Files, Located};
use crate::loading::shape::KeyPath;
pub use crate::output::ARCHIVE;
use crate::output::text::path_segment;
use crate::output::{Output, digest};
use crate::support::error::Result;

pub fn is_archived(name: &str) -> bool {
    name.strip_prefix(ARCHIVE).is_some_and(|rest| rest.starts_with('/'))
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
