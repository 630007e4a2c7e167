//! A run never widens access.

use std::fs;
use std::os::unix::fs::{MetadataExt, chown};
use std::process::Stdio;

use super::{NOBODY, Night, RUN, WORK, say_skipped};
use crate::support::Finished;

const POLICIES: &str = "inputs/policies/policies.csv";

#[test]
fn a_replaced_or_empty_folder_keeps_its_mode() {
    let night = Night::new();
    fs::create_dir(night.project.path("out")).unwrap();
    night.hand_over();
    for mode in [0o700, 0o750, 0o2770, 0o755] {
        night.set_mode("out", mode);
        night.almanach(&RUN).succeeds();
        night.assert_mode("out", mode);
    }
}

#[test]
fn the_work_is_no_wider_than_the_folder_that_it_replaces() {
    let night = Night::after_a_run();
    night.set_mode("out", 0o700);
    let mut command = night.command(&RUN);
    command.args(["--set", "scenarios.count=100000", "--set", "horizon=2"]);
    let mut run = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while !night.project.path(WORK).join("new/inputs").exists() && run.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_micros(200));
    }
    run.kill().and_then(|()| run.wait()).unwrap();
    night.assert_mode(WORK, 0o700);
    night.assert_mode(&format!("{WORK}/new"), 0o700);
}

#[test]
fn an_archived_file_is_no_wider_than_its_source_through_rerun_and_merge() {
    let night = Night::new();
    for (name, mode) in [("policies.csv", 0o600), ("bonds.csv", 0o440), ("curve.csv", 0o777)] {
        night.set_mode(name, mode);
    }
    night.almanach(&RUN).succeeds();
    night.almanach(&["rerun", "out", "--out", "again"]).succeeds();
    night.almanach(&["run", "pipeline.yaml", "--shard", "1/1", "--out", "shard"]).succeeds();
    night.almanach(&["merge", "shard", "--out", "merged"]).succeeds();
    for out in ["out", "again", "shard", "merged"] {
        night.assert_mode(&format!("{out}/{POLICIES}"), 0o600);
        night.assert_mode(&format!("{out}/inputs/bonds/bonds.csv"), 0o440);
        night.assert_mode(&format!("{out}/inputs/curve/curve.csv"), 0o644);
    }
    Finished::of(&mut night.command_after("umask 077", &RUN)).succeeds();
    night.assert_mode("out/inputs/curve/curve.csv", 0o600);
}

#[test]
fn a_written_closing_is_no_wider_than_the_inputs() {
    let night = Night::new();
    for mode in [0o644, 0o640, 0o600] {
        night.set_mode("policies.csv", mode);
        night.almanach(&[&RUN[..], &["--set", "stages.ifrs17={}", "--set", "horizon=5"]].concat()).succeeds();
        night.assert_mode("out/closing/policies.parquet", mode);
    }
}

#[test]
fn a_closed_folder_still_guards_the_copies_of_its_files() {
    let night = Night::new();
    night.store_scenarios();
    for (name, mode) in [("", 0o755), ("/0", 0o755), ("/0/part.parquet", 0o640), ("/1", 0o700)] {
        night.set_mode(&format!("store{name}"), mode);
    }
    Finished::of(night.command(&RUN).args(["--set", "scenarios=store", "--set", "horizon=3"])).succeeds();
    for (name, mode) in [("0/part.parquet", 0o640), ("1", 0o700), ("1/part.parquet", 0o600)] {
        night.assert_mode(&format!("out/inputs/scenarios/store/{name}"), mode);
    }
    night.set_mode("out", 0o700);
    night.almanach(&["rerun", "out", "--out", "again"]).succeeds();
    night.assert_mode(&format!("again/{POLICIES}"), 0o600);
}

#[test]
fn a_group_is_kept_or_else_loses_its_rights() {
    const ACTUARIES: u32 = 4242;
    let night = Night::after_a_run();
    if !night.is_root {
        return say_skipped("only root can give a file to any group");
    }
    let restrict = || {
        for (name, mode) in [("out", 0o750), ("policies.csv", 0o640)] {
            chown(night.project.path(name), None, Some(ACTUARIES)).unwrap();
            night.set_mode(name, mode);
        }
    };
    restrict();
    night.almanach(&RUN).succeeds().logs(&["warning: the group of", "cannot be kept"]);
    night.assert_mode("out", 0o700);
    night.assert_mode(&format!("out/{POLICIES}"), 0o600);

    restrict();
    night.project.almanach(&RUN).succeeds();
    night.assert_mode("out", 0o750);
    let [out, copy] = ["out", &format!("out/{POLICIES}")].map(|name| night.project.path(name).metadata().unwrap());
    assert_eq!((out.uid(), out.gid(), copy.gid()), (NOBODY, ACTUARIES, ACTUARIES));
}

/// With a list, the group's digit of a mode is a ceiling, and not what the group may do.
#[cfg(target_os = "linux")]
#[test]
fn an_access_control_list_does_not_open_a_copy_to_the_group() {
    use rustix::fs::{XattrFlags, getxattr, setxattr};
    const NAME: &str = "system.posix_acl_access";
    // Linux's form: a version, then a tag, rights and an id for the owner, user 4242, the group, the mask and others.
    let mut list = 2_u32.to_le_bytes().to_vec();
    for (tag, rights, id) in
        [(1_u16, 7_u16, u32::MAX), (2, 5, 4242), (4, 0, u32::MAX), (16, 5, u32::MAX), (32, 0, u32::MAX)]
    {
        list.extend([&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat());
    }
    let night = Night::after_a_run();
    for name in ["out", "policies.csv"] {
        if setxattr(night.project.path(name), NAME, &list, XattrFlags::empty()).is_err() {
            return say_skipped("this file system has no access control lists");
        }
    }
    night.almanach(&RUN).succeeds();
    night.assert_mode(&format!("out/{POLICIES}"), 0o600);
    let mut kept = vec![0_u8; list.len()];
    getxattr(night.project.path("out"), NAME, &mut kept[..]).unwrap();
    assert_eq!(kept, list);
}
