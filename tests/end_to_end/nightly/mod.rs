//! What a scheduled run meets: modes and groups, a broken log, odd inputs, and folders that cannot be replaced.

mod access;
mod agreement;
mod logs;
mod replacing;

use std::fs::{self, Permissions};
use std::io::Write;
use std::os::unix::fs::{MetadataExt, PermissionsExt, lchown};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use crate::support::{Finished, Project, RandomFund};

/// The user and group that stand in for root, whom no mode stops.
const NOBODY: u32 = 65534;
/// Where a run into `out` works.
const WORK: &str = ".out.almanach";
const RUN: [&str; 5] = ["run", "pipeline.yaml", "--out", "out", "--overwrite"];

/// A project whose commands run as an ordinary user, under the umask 022.
struct Night {
    project: Project,
    is_root: bool,
}

impl Night {
    fn new() -> Self {
        let project = RandomFund::savings(7).project();
        // The checkout may be closed to that user. `cp` copies, since a program that one of our threads
        // holds open for writing cannot start.
        let (built, here) = (env!("CARGO_BIN_EXE_almanach"), project.path("almanach"));
        if fs::hard_link(built, &here).is_err() {
            assert!(Command::new("cp").arg(built).arg(&here).status().unwrap().success());
        }
        let night = Self { is_root: project.root().metadata().unwrap().uid() == 0, project };
        night.hand_over();
        night
    }

    /// With an earlier output in `out`.
    fn after_a_run() -> Self {
        let night = Self::new();
        night.almanach(&RUN).succeeds();
        night
    }

    /// Gives the user what the test has written.
    fn hand_over(&self) {
        if self.is_root {
            walk(self.project.root(), &mut |path| {
                if !path.ends_with("almanach") {
                    lchown(path, Some(NOBODY), Some(NOBODY)).unwrap();
                }
            });
        }
    }

    /// The binary, started by a shell that first runs `before`.
    fn command_after(&self, before: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", &format!("umask 022; {before}\nexec ./almanach \"$@\""), "sh"]).args(arguments);
        command.current_dir(self.project.root());
        if self.is_root {
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    }

    fn command(&self, arguments: &[&str]) -> Command {
        self.command_after("", arguments)
    }

    fn almanach(&self, arguments: &[&str]) -> Finished {
        Finished::of(&mut self.command(arguments))
    }

    fn set_mode(&self, name: &str, mode: u32) {
        fs::set_permissions(self.project.path(name), Permissions::from_mode(mode)).unwrap();
    }

    #[track_caller]
    fn assert_mode(&self, name: &str, expected: u32) {
        let mode = self.project.path(name).metadata().unwrap().mode() & 0o7777;
        assert_eq!(format!("{mode:o}"), format!("{expected:o}"), "mode of {name}");
    }

    fn link(&self, name: &str, to: &str) {
        std::os::unix::fs::symlink(to, self.project.path(name)).unwrap();
    }

    /// Writes a set of scenarios in two Parquet files, `store/0/part.parquet` and `store/1/part.parquet`.
    fn store_scenarios(&self) {
        let generated = self.project.run("generated", &["scenarios.count=200", "horizon=3"]).folder;
        for block in 0..2 {
            let part = fs::read(generated.join(format!("scenarios/part-0000{block}.parquet"))).unwrap();
            self.project.write(&format!("store/{block}/part.parquet"), part);
        }
        self.hand_over();
    }
}

impl Drop for Night {
    /// An ordinary user could not remove the project otherwise.
    fn drop(&mut self) {
        walk(self.project.root(), &mut |path| {
            if path.is_dir() && !path.is_symlink() {
                let _ = fs::set_permissions(path, Permissions::from_mode(0o700));
            }
        });
    }
}

/// Visits a folder, then all that is under it. Links are not followed.
fn walk(path: &Path, visit: &mut dyn FnMut(&Path)) {
    visit(path);
    if !path.is_symlink() {
        for entry in path.read_dir().into_iter().flatten() {
            walk(&entry.unwrap().path(), visit);
        }
    }
}

/// Written directly, because the harness hides what a passing test prints with `eprintln!`.
fn say_skipped(what: &str) {
    std::io::stderr().write_all(format!("skipped: {what}\n").as_bytes()).unwrap();
}
