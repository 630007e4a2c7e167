//! Whole folders on disk: forcing them to it, moving them and removing them.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::output::access;
use crate::support::error::{OnFile, Result};

/// [`sync`], or in tests a record of its calls.
pub type SyncPath<'a> = &'a (dyn Fn(&Path) -> io::Result<()> + Sync);

/// How many files wait for the disk at once. A file system serves all who wait with one flush, so
/// thousands of small files cost far less than as many flushes. These threads do not compute.
const WAITING: usize = 32;

/// Forces one file or folder to disk, where the file system can.
pub fn sync(path: &Path) -> io::Result<()> {
    // Windows flushes no folder, and only a file that is open for writing.
    if cfg!(windows) && path.is_dir() {
        return Ok(());
    }
    match File::options().read(true).write(cfg!(windows)).open(path)?.sync_all() {
        Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => Ok(()),
        synced => synced,
    }
}

/// Forces to disk every file under `root`, then every folder.
pub fn sync_tree(root: &Path, sync: SyncPath) -> Result<()> {
    let (mut files, mut folders) = (Vec::new(), Vec::new());
    list(root, &mut files, &mut folders).on_file("list", root)?;
    let sync_all = |paths: &[PathBuf]| {
        paths.par_iter().with_max_len(1).try_for_each(|path| sync(path).on_file("force to disk", path))
    };
    let files_then_folders = || sync_all(&files).and_then(|()| sync_all(&folders));
    match rayon::ThreadPoolBuilder::new().num_threads(WAITING).build() {
        Ok(pool) => pool.install(files_then_folders),
        Err(_) => files_then_folders(),
    }
}

fn list(folder: &Path, files: &mut Vec<PathBuf>, folders: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in folder.read_dir()? {
        let entry = entry?;
        if entry.file_type()?.is_dir() {
            list(&entry.path(), files, folders)?;
        } else {
            files.push(entry.path());
        }
    }
    folders.push(folder.to_owned());
    Ok(())
}

/// Removes a file, or a folder with all that it holds, read-only or not. Links are not followed.
pub fn remove(path: &Path) -> io::Result<()> {
    if !path.symlink_metadata()?.is_dir() {
        return fs::remove_file(path);
    }
    fs::remove_dir_all(path).or_else(|_| {
        open_folders(path);
        fs::remove_dir_all(path)
    })
}

/// Files are left alone: their mode does not stop a removal, and a backup may share it by a hard link.
fn open_folders(folder: &Path) {
    access::open_to_owner(folder);
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            open_folders(&entry.path());
        }
    }
}

/// Moves a folder to another parent, which takes the right to write in it, and keeps its mode.
pub fn move_folder(from: &Path, to: &Path) -> io::Result<()> {
    let before = from.metadata()?;
    access::open_to_owner(from);
    fs::rename(from, to)?;
    access::hand_back(to, &before);
    Ok(())
}

/// Swaps two folders in one step.
#[cfg(any(target_os = "linux", target_os = "macos"))]
pub fn exchange(first: &Path, second: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, first, CWD, second, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
pub fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}
