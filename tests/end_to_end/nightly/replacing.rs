//! An `--out` that cannot be replaced is found first, and what is read-only inside one stops nothing.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, chown};
use std::process::Command;

use super::{Night, RUN, WORK, say_skipped, walk};
use crate::support::{Finished, copy_folder};

#[track_caller]
fn assert_refused_first(run: &Finished, cause: &str) {
    run.fails(2, &[cause]);
    assert_eq!(run.stderr.lines().count(), 1, "the run went to work: {run}");
}

fn make_read_only(night: &Night, name: &str) {
    walk(&night.project.path(name), &mut |path| {
        fs::set_permissions(path, Permissions::from_mode(if path.is_dir() { 0o555 } else { 0o444 })).unwrap();
    });
}

#[test]
fn a_link_that_leads_nowhere_is_refused_first() {
    let night = Night::new();
    night.link("dangling", "absent");
    night.link("circle", "circle");
    for out in ["dangling", "dangling/", "dangling/night", "circle"] {
        assert_refused_first(&night.almanach(&["run", "pipeline.yaml", "--out", out]), "a link that leads nowhere");
    }
    assert!(!night.project.path("absent").exists());
}

#[test]
fn a_read_only_output_is_refused_first() {
    let night = Night::after_a_run();
    make_read_only(&night, "out");
    assert_refused_first(&night.almanach(&RUN), "out cannot be replaced");
    night.assert_mode("out", 0o555);
    night.almanach(&["verify", "out"]).succeeds();
    assert!(!night.project.path(WORK).exists());
}

#[test]
fn a_read_only_parent_is_refused_first() {
    let night = Night::after_a_run();
    night.set_mode("", 0o555);
    for out in ["out", "new", "new/night"] {
        let run = night.almanach(&["run", "pipeline.yaml", "--overwrite", "--out", out]);
        assert_refused_first(&run, "cannot be an output folder");
    }
}

#[test]
fn the_output_of_another_user_in_a_sticky_folder_is_refused_first() {
    let night = Night::after_a_run();
    if !night.is_root {
        return say_skipped("only root can act as two users");
    }
    for (name, mode) in [("", 0o1777), ("out", 0o777)] {
        chown(night.project.path(name), Some(0), None).unwrap();
        night.set_mode(name, mode);
    }
    assert_refused_first(&night.almanach(&RUN), "out cannot be replaced");
}

/// The mount is in a namespace of its own, and ends with the run.
#[test]
fn a_bind_mount_on_the_same_device_is_refused_first() {
    let project = crate::support::RandomFund::savings(7).project();
    let mounted = |then: &str| {
        let mut command = Command::new("unshare");
        command.args(["-rm", "sh", "-c", &format!("mkdir -p volume out && mount --bind volume out && {then}")]);
        command.arg(env!("CARGO_BIN_EXE_almanach")).current_dir(project.root());
        command
    };
    if !mounted("true").output().is_ok_and(|ended| ended.status.success()) {
        return say_skipped("this user cannot mount a folder");
    }
    assert_refused_first(&Finished::of(&mut mounted("\"$0\" run pipeline.yaml --out out")), "root of a volume");
}

#[test]
fn read_only_content_of_an_earlier_output_blocks_no_run() {
    let night = Night::after_a_run();
    make_read_only(&night, "out");
    night.set_mode("out", 0o755);
    for _ in 0..2 {
        night.almanach(&RUN).succeeds();
        assert!(!night.project.path(WORK).exists());
    }
    night.almanach(&["verify", "out"]).succeeds();
}

#[test]
fn read_only_work_of_a_killed_run_blocks_no_run() {
    let night = Night::after_a_run();
    for left in ["new", "old"] {
        copy_folder(&night.project.path("out"), &night.project.path(WORK).join(left));
    }
    night.project.write(&format!("{WORK}/lock"), "");
    night.hand_over();
    make_read_only(&night, WORK);
    night.set_mode(&format!("{WORK}/new/inputs"), 0o000);
    night.almanach(&RUN).succeeds();
    assert!(!night.project.path(WORK).exists());
}

#[test]
fn files_that_cannot_be_removed_are_set_aside() {
    let night = Night::after_a_run();
    if !night.is_root {
        return say_skipped("only root can act as two users");
    }
    chown(night.project.path("out/valuation"), Some(0), Some(0)).unwrap();
    for _ in 0..2 {
        night.almanach(&RUN).succeeds().logs(&["warning: cannot remove what is left in"]);
    }
    night.almanach(&["verify", "out"]).succeeds();
}
