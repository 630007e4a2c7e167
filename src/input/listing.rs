//! What an input is made of: one file, or the members of a folder. The readers and the archive
//! share this listing, so a folder and its copy hold the same table.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::lake;

/// The deepest nesting of folders.
const DEEPEST: usize = 8;

/// A file or a folder of an input.
pub struct Member {
    pub path: PathBuf,
    /// Its path inside the input, with `/`. It is empty for the input itself.
    pub name: String,
    pub is_folder: bool,
}

impl Member {
    /// A sentence about this member, to which the caller adds the input's name.
    pub fn fault(&self, cause: impl std::fmt::Display) -> String {
        if self.name.is_empty() { cause.to_string() } else { format!("{}: {cause}", self.name) }
    }

    fn unreadable(&self, cause: std::io::Error) -> String {
        self.fault(format_args!("cannot be read: {cause}"))
    }
}

/// The input itself, then all that is under it, with links followed. Each folder is listed in the order of
/// its names, so that rows come in the same order everywhere. Every file listed could be read.
pub fn members(input: &Path) -> Result<Vec<Member>, String> {
    let mut members = Vec::new();
    add(input.to_owned(), String::new(), &[], &mut members)?;
    Ok(members)
}

/// `above` holds the folders that lead here, with links resolved.
fn add(path: PathBuf, name: String, above: &[PathBuf], members: &mut Vec<Member>) -> Result<(), String> {
    let member = Member { is_folder: path.is_dir(), path, name };
    let found = member.path.metadata().map_err(|cause| member.unreadable(cause))?;
    if found.is_file() {
        let first_byte = File::open(&member.path).and_then(|mut file| file.read(&mut [0]));
        first_byte.map_err(|cause| member.unreadable(cause))?;
        members.push(member);
        return Ok(());
    }
    // Opening a named pipe would wait for ever.
    if !found.is_dir() {
        return Err(member.fault("this is not a regular file or a folder"));
    }
    let resolved = member.path.canonicalize().map_err(|cause| member.unreadable(cause))?;
    if above.iter().any(|folder| folder.starts_with(&resolved)) {
        return Err(member.fault("this link leads back to a folder that holds it"));
    }
    // Here, since a copy in the archive no longer shows which folders were above it.
    lake::check(&resolved).map_err(|cause| member.fault(cause))?;
    if above.len() == DEEPEST {
        return Err(format!("folders are nested more than {DEEPEST} deep"));
    }
    let above = [above, &[resolved]].concat();
    let entries = member.path.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.map_err(|cause| member.unreadable(cause))?;
    entries.sort_by_key(|entry| entry.file_name());
    let prefix = if member.name.is_empty() { String::new() } else { format!("{}/", member.name) };
    members.push(member);

    for entry in entries {
        let (path, file_name) = (entry.path(), entry.file_name());
        let name = format!("{prefix}{}", file_name.to_string_lossy());
        let is_spare = is_never_read(&file_name.to_string_lossy());
        if is_spare && path.is_symlink() && path.is_dir() {
            continue;
        }
        let added = match file_name.to_str() {
            Some(_) => add(path, name, &above, members),
            None => Err(format!("{name}: its name is not UTF-8; rename it")),
        };
        if !is_spare {
            added?;
        }
    }
    Ok(())
}

/// Hidden files, and markers such as `_SUCCESS`: they are listed if they can be read, and stop nothing
/// if they cannot. A name with a digit, such as `_2030.csv`, may be that of a year's curves.
fn is_never_read(name: &str) -> bool {
    name.starts_with('.') || (name.starts_with('_') && !name.contains(|c: char| c.is_ascii_digit()))
}
