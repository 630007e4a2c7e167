//! Makes an output folder appear whole or not at all.
//!
//! A run works in `.NAME.almanach/` beside its output. There it holds a lock, which the system
//! releases if the process dies, and builds `new/`. One rename then puts `new/` in place. Whatever
//! a killed run left is cleared by the next one to take the lock.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use crate::support::error::{OnFile, Result, refuse};

pub struct Staging {
    /// Absolute, with links resolved.
    pub target: PathBuf,
    work: PathBuf,
    _lock: File,
}

impl Staging {
    pub fn begin(out: &Path) -> Result<Self> {
        let target = resolve(out)?;
        let (Some(parent), Some(name)) = (target.parent(), target.file_name()) else {
            refuse!("{} cannot be an output folder", out.display());
        };
        if is_mount_point(&target, parent) {
            refuse!(
                "{} is the root of a volume, which cannot be replaced whole; name a folder inside it",
                out.display()
            );
        }
        let work = parent.join(format!(".{}.almanach", name.to_string_lossy()));
        let Some(lock) = lock(&work).on_file("lock", &work)? else {
            refuse!("another run is writing {}; wait for it to end, or choose another folder", out.display());
        };
        let staging = Self { target, work, _lock: lock };
        staging.clear().on_file("clear", &staging.work)?;
        fs::create_dir(staging.folder()).on_file("create", &staging.folder())?;
        Ok(staging)
    }

    /// Where to write.
    pub fn folder(&self) -> PathBuf {
        self.work.join("new")
    }

    /// Where the earlier output waits during a replacement that takes two renames.
    fn displaced(&self) -> PathBuf {
        self.work.join("old")
    }

    fn clear(&self) -> io::Result<()> {
        if self.displaced().exists() && !self.target.exists() {
            fs::rename(self.displaced(), &self.target)?;
        }
        [self.displaced(), self.folder()].iter().filter(|folder| folder.exists()).try_for_each(fs::remove_dir_all)
    }

    /// Puts the new output in place. The caller has checked that what is there may be replaced.
    pub fn commit(self) -> Result<()> {
        if std::env::current_dir().is_ok_and(|current| current.starts_with(&self.target)) {
            tracing::warn!("the output replaces the current folder; enter {} again to see it", self.target.display());
        }
        let replace = || -> io::Result<()> {
            let occupied = self.target.read_dir().is_ok_and(|mut entries| entries.next().is_some());
            if occupied && exchange(&self.folder(), &self.target).is_ok() {
                return Ok(());
            }
            if self.target.exists() {
                fs::rename(&self.target, self.displaced())?;
            }
            fs::rename(self.folder(), &self.target)
        };
        replace().on_file("put the output in place at", &self.target)
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        // What cannot be removed now is removed by the next run.
        if self.clear().is_ok() {
            let _ = fs::remove_file(self.work.join("lock"));
            let _ = fs::remove_dir(&self.work);
        }
    }
}

fn resolve(out: &Path) -> Result<PathBuf> {
    if let Ok(existing) = out.canonicalize() {
        return Ok(existing);
    }
    let absolute = std::path::absolute(out).on_file("resolve", out)?;
    let (Some(parent), Some(name)) = (absolute.parent(), absolute.file_name()) else {
        refuse!("{} cannot be an output folder", out.display());
    };
    fs::create_dir_all(parent).on_file("create", parent)?;
    Ok(parent.canonicalize().on_file("resolve", parent)?.join(name))
}

/// The locked file, or `None` if another process holds it.
fn lock(work: &Path) -> io::Result<Option<File>> {
    let path = work.join("lock");
    loop {
        fs::create_dir_all(work)?;
        let file = match File::options().create(true).append(true).open(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound && !path.is_symlink() => continue,
            opened => opened?,
        };
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => return Ok(None),
            Err(TryLockError::Error(error)) => return Err(error),
            // A run that was ending may have removed the file between our opening and our locking it.
            Ok(()) if is_at(&file, &path) => return Ok(Some(file)),
            Ok(()) => {}
        }
    }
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

#[cfg(unix)]
fn is_mount_point(folder: &Path, parent: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    matches!((folder.metadata(), parent.metadata()), (Ok(inner), Ok(outer)) if inner.is_dir() && inner.dev() != outer.dev())
}

#[cfg(not(unix))]
fn is_mount_point(_: &Path, _: &Path) -> bool {
    false
}

/// Swaps two folders in one step.
#[cfg(any(target_os = "linux", target_os = "macos"))]
fn exchange(first: &Path, second: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, first, CWD, second, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
