//! Modes, owners and groups.

use std::fs::{self, File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, chown};
use std::path::{Path, PathBuf};

use super::lists;

const OWNER: u32 = 0o700;
const GROUP: u32 = 0o070;
const OTHERS: u32 = 0o007;
/// The three above, with the set-id and sticky bits.
const ALL: u32 = 0o7777;

/// Gives a new folder the mode and group of the one that it will replace, with full rights for its
/// owner. Returns false if the group could not be kept, and lost rights by it.
pub fn inherit(folder: &Path, earlier: &Path) -> io::Result<bool> {
    let model = earlier.metadata()?;
    let wanted = (model.mode() & ALL) | OWNER;
    lists::remove(folder);
    let mode = if set_group(folder, model.gid()) {
        lists::copy(earlier, folder)?;
        wanted
    } else if lists::has_one(earlier) {
        OWNER
    } else {
        for_any_group(wanted)
    };
    set_mode(folder, mode)?;
    Ok(mode == wanted)
}

/// Ends what [`inherit`] began, once the folder is in place: its owner gets the earlier rights, and
/// is the earlier owner if this user may give files away.
pub fn hand_back(folder: &Path, earlier: &Metadata) {
    if let Ok(now) = folder.metadata() {
        let _ = set_mode(folder, (now.mode() & ALL & !OWNER) | (earlier.mode() & OWNER));
        if now.uid() != earlier.uid() {
            let _ = chown(folder, Some(earlier.uid()), None);
        }
    }
}

/// Lets the owner change a file or folder, if this user may. A link is left alone.
pub fn open_to_owner(path: &Path) {
    if let Ok(found) = path.symlink_metadata()
        && !found.is_symlink()
    {
        let _ = set_mode(path, (found.mode() & ALL) | if found.is_dir() { OWNER } else { 0o600 });
    }
}

/// A new file that only its owner may open.
pub fn create_private(path: &Path) -> io::Result<File> {
    File::options().write(true).create_new(true).mode(0o600).open(path)
}

/// Opens the copy of a file or folder to those who can read its source, and to nobody else.
pub fn match_source(copy: &Path, source: &Path) -> io::Result<()> {
    let source = source.canonicalize()?;
    let model = source.metadata()?;
    let mut mode = if model.is_dir() { (model.mode() & 0o777) | OWNER } else { (model.mode() & 0o666) | 0o400 };
    if lists::has_one(&source) {
        mode &= OWNER;
    }
    // A closed folder guards the files in it, whatever their mode. One above both still guards the copy.
    for folder in source.ancestors().skip(1).take_while(|folder| !copy.starts_with(folder)) {
        mode &= let_through(folder, model.gid())?;
    }
    // The folder of the copy was made under this user's umask, and so stands for it.
    if let Some(folder) = copy.parent() {
        mode &= folder.metadata()?.mode() | OWNER;
    }
    if mode != for_any_group(mode) {
        lists::remove(copy);
        if !set_group(copy, model.gid()) {
            mode = for_any_group(mode);
        }
    }
    // Where this fails, the file system has no modes, and its mount decides for every file alike.
    let _ = set_mode(copy, mode);
    Ok(())
}

/// Opens a private file to those who can read all of its sources. It stays private if they are closed in different ways.
pub fn match_narrowest(file: &Path, sources: &[PathBuf]) -> io::Result<()> {
    let mut closed = Vec::new();
    for source in sources {
        let found = source.metadata()?;
        if found.mode() & 0o044 != 0o044 {
            closed.push((source, (found.gid(), found.mode() & 0o044)));
        }
    }
    match closed.first() {
        None => sources.first().map_or(Ok(()), |source| match_source(file, source)),
        Some((source, readers)) if closed.iter().all(|other| other.1 == *readers) => match_source(file, source),
        Some(_) => Ok(()),
    }
}

/// The part of a mode that still counts for a file of the group `group` inside `folder`.
fn let_through(folder: &Path, group: u32) -> io::Result<u32> {
    let found = folder.metadata()?;
    let is_plain = found.gid() == group && !lists::has_one(folder);
    let mode = if is_plain { found.mode() } else { for_any_group(found.mode()) };
    let (group_enters, others_enter) = (mode & 0o010 != 0, mode & 0o001 != 0);
    Ok(OWNER | if group_enters { GROUP } else { 0 } | if others_enter { OTHERS } else { 0 })
}

/// A mode that is safe under another group: the group and the others get only what both had.
fn for_any_group(mode: u32) -> u32 {
    let common = (mode >> 3) & mode & OTHERS;
    (mode & !(GROUP | OTHERS)) | (common << 3) | common
}

fn set_group(path: &Path, group: u32) -> bool {
    path.metadata().is_ok_and(|found| found.gid() == group) || chown(path, None, Some(group)).is_ok()
}

/// Asks for nothing if the mode is already right, since some file systems refuse every change.
fn set_mode(path: &Path, mode: u32) -> io::Result<()> {
    if path.metadata()?.mode() & ALL == mode {
        return Ok(());
    }
    fs::set_permissions(path, Permissions::from_mode(mode))
}
