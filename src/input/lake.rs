//! Delta Lake, Iceberg and Hudi tables. Their folders keep the files of deleted and replaced rows,
//! and only their logs tell which rows are live, so they are refused.

use std::path::Path;

use super::common::FileResult;
use crate::input::listing::Member;

/// Refuses a folder that is such a table, lies inside one or holds one.
pub fn check(input: &Path, members: &[Member]) -> FileResult<()> {
    for folder in members.iter().filter(|member| member.is_folder) {
        let resolved = folder.path.canonicalize().unwrap_or_else(|_| folder.path.clone());
        // The folders above a member were seen with the input itself, unless a link leads elsewhere.
        let levels = if folder.path == input || folder.path.is_symlink() { usize::MAX } else { 1 };
        if let Some(format) = resolved.ancestors().take(levels).find_map(format) {
            return Err(folder.fault(format_args!(
                "this folder belongs to {format} table, whose files may still hold deleted rows; \
                 export the table's current rows to Parquet or CSV"
            )));
        }
    }
    Ok(())
}

/// The format of the table whose root is `folder`, with its article.
fn format(folder: &Path) -> Option<&'static str> {
    let is_snapshot = |name: &str| name.contains(".metadata.json");
    let mut metadata = folder.join("metadata").read_dir().into_iter().flatten().flatten();
    if folder.join("_delta_log").is_dir() {
        Some("a Delta Lake")
    } else if folder.join(".hoodie").is_dir() || folder.join(".hoodie_partition_metadata").is_file() {
        Some("a Hudi")
    } else if metadata.any(|entry| is_snapshot(&entry.file_name().to_string_lossy())) {
        Some("an Iceberg")
    } else {
        None
    }
}
