//! SHA-256 of bytes and files, and the files under a folder.

use std::io::{self, Read, Write};
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::support::error::{OnFile, Result};

fn hexadecimal(hasher: Sha256) -> String {
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn of_bytes(bytes: &[u8]) -> String {
    hexadecimal(Sha256::new_with_prefix(bytes))
}

/// The side on which a copy failed.
pub enum CopyError {
    Read(io::Error),
    Write(io::Error),
}

/// Copies a stream, and returns its digest and length.
pub fn copy(mut from: impl Read, mut to: impl Write) -> Result<(String, u64), CopyError> {
    let (mut hasher, mut buffer, mut length) = (Sha256::new(), vec![0; 1 << 18], 0);
    loop {
        let count = from.read(&mut buffer).map_err(CopyError::Read)?;
        if count == 0 {
            return Ok((hexadecimal(hasher), length));
        }
        hasher.update(&buffer[..count]);
        to.write_all(&buffer[..count]).map_err(CopyError::Write)?;
        length += count as u64;
    }
}

pub fn of_file(path: &Path) -> io::Result<String> {
    match copy(std::fs::File::open(path)?, io::sink()) {
        Ok((sha256, _)) => Ok(sha256),
        Err(CopyError::Read(cause) | CopyError::Write(cause)) => Err(cause),
    }
}

/// All that is not a folder under `root`, as sorted relative paths with `/`. Links are not followed.
pub fn files_under(root: &Path) -> Result<Vec<String>> {
    let (mut files, mut folders) = (Vec::new(), vec![(root.to_owned(), String::new())]);
    while let Some((folder, prefix)) = folders.pop() {
        for entry in folder.read_dir().on_file("list", &folder)? {
            let entry = entry.on_file("list", &folder)?;
            let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
            if entry.file_type().on_file("list", &folder)?.is_dir() {
                folders.push((entry.path(), name + "/"));
            } else {
                files.push(name);
            }
        }
    }
    files.sort();
    Ok(files)
}
