//! A file that stands alone, outside any output folder.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::access;
use crate::support::error::{OnFile, Result};

/// The folder that holds a file.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Writes records of `inputs`, for those who can read them all. The file appears whole or not at all.
pub fn write_records(path: &Path, bytes: &[u8], inputs: &[PathBuf]) -> Result<()> {
    std::fs::create_dir_all(folder_of(path)).on_file("create the folder of", path)?;
    let mut file =
        tempfile::NamedTempFile::new_in(folder_of(path)).map_err(|cause| cause.kind()).on_file("create", path)?;
    file.write_all(bytes).on_file("write", path)?;
    access::match_narrowest(file.path(), inputs).on_file("set the mode of", path)?;
    file.persist(path).map(drop).map_err(|failure| failure.error).on_file("write", path)
}
