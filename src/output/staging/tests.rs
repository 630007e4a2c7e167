//! What no ordinary disk shows: a file system without locks, and the order in which it is flushed.

use std::fs::TryLockError;
use std::sync::Mutex;

use rustix::io::Errno;

use super::*;

fn failure(code: Errno) -> Result<(), TryLockError> {
    Err(TryLockError::Error(code.into()))
}

/// Starts an output whose file `table/part` holds `text`.
fn started<'a>(out: &Path, journal: &'a Journal, try_lock: TryLock, text: &str) -> Staging<'a> {
    let staging = Staging::begin_with(out, journal, try_lock).unwrap();
    let table = staging.create_folder(out).unwrap().join("table");
    fs::create_dir(&table).unwrap();
    fs::write(table.join("part"), text).unwrap();
    staging
}

fn content(out: &Path) -> String {
    fs::read_to_string(out.join("table/part")).unwrap()
}

#[test]
fn without_locks_runs_warn_and_do_not_mix() {
    let refusals: [TryLock; 3] = [|_| failure(Errno::NOSYS), |_| failure(Errno::NOLCK), |_| failure(Errno::OPNOTSUPP)];
    for try_lock in refusals {
        let (parent, journal) = (tempfile::tempdir().unwrap(), Journal::default());
        let out = parent.path().join("out");
        let first = started(&out, &journal, try_lock, "first");
        assert!(journal.text().contains("without locks"));
        let second = started(&out, &journal, try_lock, "second");
        first.commit(|| Ok(())).unwrap();
        assert_eq!(content(&out), "first");
        second.commit(|| Ok(())).unwrap();
        assert_eq!(content(&out), "second");
        assert_eq!(parent.path().read_dir().unwrap().count(), 1, "a run left its work behind");
    }
}

#[test]
fn a_run_without_locks_leaves_the_lock_of_another_alone() {
    let (parent, journal) = (tempfile::tempdir().unwrap(), Journal::default());
    let out = parent.path().join("out");
    let locked = started(&out, &journal, File::try_lock, "locked");
    drop(started(&out, &journal, |_| failure(Errno::NOLCK), "unlocked"));
    assert!(Staging::begin(&out, &journal).is_err());
    locked.commit(|| Ok(())).unwrap();
    assert_eq!(content(&out), "locked");
}

#[test]
fn any_other_failure_to_lock_stops_the_run() {
    let (parent, journal) = (tempfile::tempdir().unwrap(), Journal::default());
    let refused = Staging::begin_with(&parent.path().join("out"), &journal, |_| failure(Errno::IO));
    assert_eq!(refused.err().unwrap().exit_code(), 1);
}

#[test]
fn files_then_folders_reach_the_disk_before_the_rename_and_the_parent_after() {
    let (parent, journal) = (tempfile::tempdir().unwrap(), Journal::default());
    let root = parent.path().canonicalize().unwrap();
    let out = root.join("out");
    started(&out, &journal, File::try_lock, "earlier").commit(|| Ok(())).unwrap();

    let calls = Mutex::new(Vec::new());
    let record = |path: &Path| {
        calls.lock().unwrap().push(format!("/{} {}", path.strip_prefix(&root).unwrap().display(), content(&out)));
        Ok(())
    };
    started(&out, &journal, File::try_lock, "later").commit_with(|| Ok(()), &record).unwrap();
    let mut calls = calls.into_inner().unwrap();
    calls[1..3].sort();
    let expected = [
        "/.out.almanach/new/table/part earlier",
        "/.out.almanach/new earlier",
        "/.out.almanach/new/table earlier",
        "/ later",
    ];
    assert_eq!(calls, expected);
}

#[test]
fn the_folders_created_above_an_output_reach_the_disk_too() {
    let (parent, journal) = (tempfile::tempdir().unwrap(), Journal::default());
    let (root, calls) = (parent.path().canonicalize().unwrap(), Mutex::new(Vec::new()));
    let record = |path: &Path| {
        calls.lock().unwrap().push(path.to_owned());
        Ok(())
    };
    started(&root.join("2025/out"), &journal, File::try_lock, "").commit_with(|| Ok(()), &record).unwrap();
    assert!(calls.into_inner().unwrap().ends_with(&[root.join("2025"), root]));
}

#[test]
fn an_output_that_cannot_reach_the_disk_replaces_nothing() {
    let (parent, journal) = (tempfile::tempdir().unwrap(), Journal::default());
    let out = parent.path().join("out");
    started(&out, &journal, File::try_lock, "earlier").commit(|| Ok(())).unwrap();
    let failed = started(&out, &journal, File::try_lock, "later").commit_with(|| Ok(()), &|_| Err(Errno::IO.into()));
    assert_eq!(failed.unwrap_err().exit_code(), 1);
    assert_eq!(content(&out), "earlier");
}
