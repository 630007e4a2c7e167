//! Makes an output folder appear whole or not at all.
//!
//! A run works in `.NAME.almanach/` beside its output. There it holds a lock, which the system
//! releases if the process dies, and builds `new/`. That is forced to disk, and one rename puts it
//! in place. Whatever a killed run left is cleared by the next one to take the lock.

mod disk;
mod lock;
mod place;
#[cfg(all(test, unix))]
mod tests;

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use lock::{Attempt, LOCK, TryLock};
use place::OnOutput;

use super::access;
use crate::support::error::{OnFile, Result, refuse};
use crate::support::journal::Journal;

pub struct Staging<'a> {
    /// Absolute, with links resolved.
    pub target: PathBuf,
    /// The nearest folder above the target that this run did not create.
    anchor: PathBuf,
    work: PathBuf,
    /// `None` where the file system has no locks. No other run then knows of `work`.
    _lock: Option<File>,
    journal: &'a Journal,
}

impl<'a> Staging<'a> {
    /// Reserves `out` for this run, and clears what a killed run left.
    pub fn begin(out: &Path, journal: &'a Journal) -> Result<Self> {
        Self::begin_with(out, journal, File::try_lock)
    }

    fn begin_with(out: &Path, journal: &'a Journal, try_lock: TryLock) -> Result<Self> {
        let place::Place { target, anchor } = place::resolve(out)?;
        let (Some(parent), Some(name)) = (target.parent(), target.file_name()) else {
            refuse!("{} cannot be an output folder", out.display());
        };
        let work_name = format!(".{}.almanach", name.to_string_lossy());
        let shared = parent.join(&work_name);
        let (work, lock) = match lock::take(&shared, try_lock).on_output(out, "write", &shared)? {
            Attempt::Held(file) => (shared, Some(file)),
            Attempt::Busy => {
                refuse!("another run is writing {}; wait for it to end, or choose another folder", out.display())
            }
            Attempt::NoLocks(cause) => {
                // A killed run cannot be told from a live one, so each keeps to a folder of its own.
                let own = tempfile::Builder::new().prefix(&format!("{work_name}-")).tempdir_in(parent);
                let own = own.on_output(out, "write in", parent)?.keep();
                journal.warn(format!(
                    "{} is on a file system without locks ({cause}): a second run on it will not be refused, \
                     and if this one is killed, {} is left for you to remove",
                    out.display(),
                    own.display()
                ));
                (own, None)
            }
        };
        let staging = Self { target, anchor, work, _lock: lock, journal };
        staging.clear().on_output(out, "clear", &staging.work)?;
        Ok(staging)
    }

    /// Creates the folder to write in, once it is known that it can take the target's place.
    pub fn create_folder(&self, out: &Path) -> Result<PathBuf> {
        let folder = self.folder();
        fs::create_dir(&folder).on_output(out, "create", &folder)?;
        if self.target.exists() {
            place::check_movable(out, &self.target, &self.work)?;
            // Another user may own the outer folder. It holds no data but through the inner one.
            let _ = access::inherit(&self.work, &self.target);
            self.inherit_access()?;
        }
        Ok(folder)
    }

    fn folder(&self) -> PathBuf {
        self.work.join("new")
    }

    /// Where the earlier output waits during a replacement that takes two renames.
    fn displaced(&self) -> PathBuf {
        self.work.join("old")
    }

    fn inherit_access(&self) -> Result<()> {
        let is_whole = access::inherit(&self.folder(), &self.target).on_file("keep the access of", &self.target)?;
        if !is_whole {
            self.journal.warn(format!(
                "the group of {} cannot be kept, so the new output gives its group no more than it gives everyone",
                self.target.display()
            ));
        }
        Ok(())
    }

    /// Puts back an output that was caught between two renames, and empties the work folder.
    fn clear(&self) -> io::Result<()> {
        if self.displaced().exists() && !self.target.exists() {
            disk::move_folder(&self.displaced(), &self.target)?;
        }
        for entry in self.work.read_dir()?.collect::<io::Result<Vec<_>>>()? {
            if entry.file_name() != LOCK
                && let Err(cause) = disk::remove(&entry.path())
            {
                // Such as the files of another user. Under another name, they are in no run's way.
                if !entry.file_name().to_string_lossy().starts_with("left-") {
                    let aside = self.work.join(chrono::Utc::now().format("left-%Y%m%dT%H%M%S%.9f").to_string());
                    fs::rename(entry.path(), aside)?;
                }
                self.journal.warn(format!("cannot remove what is left in {}: {cause}", self.work.display()));
            }
        }
        Ok(())
    }

    /// Forces the new output to disk and puts it in place, if `may_replace` still agrees by then.
    pub fn commit(self, may_replace: impl FnOnce() -> Result<()>) -> Result<()> {
        self.commit_with(may_replace, &disk::sync)
    }

    fn commit_with(self, may_replace: impl FnOnce() -> Result<()>, sync: disk::SyncPath) -> Result<()> {
        if self.target.is_dir() {
            // It may have been closed to others while the run worked.
            self.inherit_access()?;
        }
        disk::sync_tree(&self.folder(), sync)?;
        may_replace()?;
        if std::env::current_dir().is_ok_and(|current| current.starts_with(&self.target)) {
            let target = self.target.display();
            self.journal.warn(format!("the output replaces the current folder; enter {target} again to see it"));
        }
        let earlier = self.target.metadata();
        self.replace().on_file("put the output in place at", &self.target)?;

        // The output is in place: nothing may fail the run from here on.
        if let Ok(earlier) = earlier {
            access::hand_back(&self.target, &earlier);
        }
        for folder in self.target.ancestors().skip(1).take_while(|folder| folder.starts_with(&self.anchor)) {
            if let Err(cause) = sync(folder) {
                self.journal.warn(format!("cannot force {} to disk: {cause}", folder.display()));
            }
        }
        Ok(())
    }

    fn replace(&self) -> io::Result<()> {
        if self.target.exists() {
            if disk::exchange(&self.folder(), &self.target).is_ok() {
                return Ok(());
            }
            fs::rename(&self.target, self.displaced())?;
        }
        fs::rename(self.folder(), &self.target)
    }
}

impl Drop for Staging<'_> {
    fn drop(&mut self) {
        // What cannot be removed now is removed by the next run.
        if self.clear().is_ok() {
            let _ = fs::remove_file(self.work.join(LOCK));
            let _ = fs::remove_dir(&self.work);
        }
    }
}
