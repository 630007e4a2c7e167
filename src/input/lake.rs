//! Delta Lake, Iceberg and Hudi tables. Their folders keep the files of deleted and replaced rows,
//! and only their logs tell which rows are live, so they are refused.

use std::path::Path;

/// Refuses a folder that is such a table, or lies inside one. Its links must be resolved.
pub fn check(folder: &Path) -> Result<(), String> {
    match folder.ancestors().find_map(format) {
        Some(format) => Err(format!(
            "this folder belongs to {format} table, whose files may still hold deleted rows; \
             export the table's current rows to Parquet or CSV"
        )),
        None => Ok(()),
    }
}

/// The format of the table whose root is `folder`, with its article.
fn format(folder: &Path) -> Option<&'static str> {
    let mut metadata = folder.join("metadata").read_dir().into_iter().flatten().flatten();
    if folder.join("_delta_log").is_dir() {
        Some("a Delta Lake")
    } else if folder.join(".hoodie").is_dir() || folder.join(".hoodie_partition_metadata").is_file() {
        Some("a Hudi")
    } else if metadata.any(|entry| entry.file_name().to_string_lossy().contains(".metadata.json")) {
        Some("an Iceberg")
    } else {
        None
    }
}
