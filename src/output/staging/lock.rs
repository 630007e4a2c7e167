//! The lock that keeps two runs from working in one folder.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::Path;

use crate::output::access;

/// The locked file's name in the work folder.
pub const LOCK: &str = "lock";

/// [`File::try_lock`], or in tests a file system that refuses it.
pub type TryLock = fn(&File) -> Result<(), TryLockError>;

pub enum Attempt {
    Held(File),
    /// Another process holds the lock.
    Busy,
    NoLocks(io::Error),
}

/// Creates the folder `work` if need be, and tries to lock it.
pub fn take(work: &Path, try_lock: TryLock) -> io::Result<Attempt> {
    let path = work.join(LOCK);
    loop {
        match fs::create_dir(work) {
            Err(error) if error.kind() != ErrorKind::AlreadyExists => return Err(error),
            // Clearing a link would empty the folder that it leads to.
            _ if work.is_symlink() => return Err(ErrorKind::NotADirectory.into()),
            _ => {}
        }
        access::open_to_owner(work);
        access::open_to_owner(&path);
        let file = match open(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound && !path.is_symlink() => continue,
            opened => opened?,
        };
        match try_lock(&file) {
            Err(TryLockError::WouldBlock) => return Ok(Attempt::Busy),
            Err(TryLockError::Error(error)) if means_no_locks(&error) => {
                drop(file);
                // Anything else in the folder may be the work of a machine whose locks do work.
                if work.read_dir().is_ok_and(|entries| entries.count() == 1) {
                    let _ = fs::remove_file(&path).and_then(|()| fs::remove_dir(work));
                }
                return Ok(Attempt::NoLocks(error));
            }
            Err(TryLockError::Error(error)) => return Err(error),
            // A run that was ending may have removed the file between our opening and our locking it.
            Ok(()) if is_at(&file, &path) => return Ok(Attempt::Held(file)),
            Ok(()) => {}
        }
    }
}

/// NFS locks only a file that is open for writing. Elsewhere, reading another user's file is enough.
fn open(path: &Path) -> io::Result<File> {
    match File::options().create(true).append(true).open(path) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => File::open(path).map_err(|_| error),
        opened => opened,
    }
}

#[cfg(unix)]
fn means_no_locks(error: &io::Error) -> bool {
    use rustix::io::Errno;
    let codes = [Errno::NOSYS, Errno::NOLCK, Errno::OPNOTSUPP, Errno::NOTSUP];
    error.kind() == ErrorKind::Unsupported || Errno::from_io_error(error).is_some_and(|code| codes.contains(&code))
}

#[cfg(not(unix))]
fn means_no_locks(error: &io::Error) -> bool {
    error.kind() == ErrorKind::Unsupported
}

#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    matches!((file.metadata(), path.metadata()), (Ok(held), Ok(named)) if held.ino() == named.ino())
}

#[cfg(not(unix))]
fn is_at(_: &File, path: &Path) -> bool {
    path.exists()
}
