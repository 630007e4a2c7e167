//! `check` and `run` give one verdict, in the same words.

use std::fs::{self, File};
use std::process::Command;

use super::{Night, RUN, WORK};
use crate::support::{Finished, files_under};

const FROM_SET: [&str; 4] = ["--set", "scenarios=set", "--set", "horizon=3"];

/// Both refuse. No file may grow past 512 bytes, so a run that copied anything would fail otherwise.
#[track_caller]
fn assert_refused_before_copying(night: &Night, settings: &[&str], words: &[&str]) {
    assert_refused_after(night, "trap '' XFSZ; ulimit -f 1", settings, words);
}

#[track_caller]
fn assert_refused_after(night: &Night, before: &str, settings: &[&str], words: &[&str]) {
    let check = Finished::of(night.command(&["check", "pipeline.yaml", "-q"]).args(settings));
    let run = Finished::of(night.command_after(before, &RUN).arg("-q").args(settings));
    assert_eq!(check.fails(2, words).stderr, run.fails(2, words).stderr);
    assert!(!night.project.path("out").exists() && !night.project.path(WORK).exists());
}

/// The folder `set`, whose one partition is a link and whose other holds a link.
fn with_linked_partitions() -> Night {
    let night = Night::new();
    night.store_scenarios();
    fs::create_dir_all(night.project.path("set/block=1")).unwrap();
    night.link("set/block=0", "../store/0");
    night.link("set/block=1/part.parquet", "../../store/1/part.parquet");
    night.hand_over();
    night
}

fn make_pipe(night: &Night, name: &str) {
    assert!(Command::new("mkfifo").arg(night.project.path(name)).status().unwrap().success());
}

#[test]
fn linked_partitions_are_valued_and_archived() {
    let night = with_linked_partitions();
    night.project.write("set/_SUCCESS", "").write("set/_temporary/part.parquet", "unfinished");
    night.set_mode("set/_temporary", 0o000);
    night.link("set/.#lock", "nowhere");
    make_pipe(&night, "set/.pipe");
    Finished::of(night.command(&["check", "pipeline.yaml"]).args(FROM_SET)).succeeds().prints(&["2 files"]);
    Finished::of(night.command(&RUN).args(FROM_SET)).succeeds().logs(&["2 files"]);
    let archived = files_under(&night.project.path("out/inputs/scenarios/set"));
    assert_eq!(archived, ["_SUCCESS", "block=0/part.parquet", "block=1/part.parquet"]);
    fs::remove_dir_all(night.project.path("store")).unwrap();
    night.almanach(&["rerun", "out", "--out", "again"]).succeeds();
}

#[test]
fn overwrite_spares_an_output_that_a_partition_links_to() {
    let night = with_linked_partitions();
    night.almanach(&RUN).succeeds();
    night.link("set/block=2", "../out/scenarios");
    Finished::of(night.command(&RUN).args(FROM_SET)).fails(2, &["out holds", "block=2", "which this run reads"]);
}

#[test]
fn an_unreadable_input_is_bad_input() {
    let night = with_linked_partitions();
    for (name, shown) in [
        ("policies.csv", "policies.csv"),
        ("set", "set"),
        ("store/0", "set: block=0"),
        ("store/1/part.parquet", "set: block=1/part.parquet"),
    ] {
        night.set_mode(name, 0o000);
        assert_refused_before_copying(&night, &FROM_SET, &[&format!("{shown}: cannot be read")]);
        night.set_mode(name, 0o700);
    }
}

#[test]
fn a_link_that_leads_nowhere_or_in_a_circle_is_bad_input() {
    let night = with_linked_partitions();
    let causes = [("absent", "cannot be read"), ("odd", "cannot be read"), (".", "leads back"), ("..", "leads back")];
    for (to, cause) in causes {
        night.link("set/odd", to);
        assert_refused_before_copying(&night, &FROM_SET, &["set: odd: ", cause]);
        fs::remove_file(night.project.path("set/odd")).unwrap();
    }
}

#[test]
fn a_named_pipe_is_refused_and_not_waited_for() {
    let night = with_linked_partitions();
    make_pipe(&night, "set/pipe");
    assert_refused_before_copying(&night, &FROM_SET, &["set: pipe: this is not a regular file"]);
    assert_refused_before_copying(&night, &["--set", "inputs.bonds=set/pipe"], &["is not a file"]);
}

#[test]
fn a_folder_without_data_or_with_a_stranger_is_bad_input() {
    let night = Night::new();
    fs::create_dir_all(night.project.path("set/block=0")).unwrap();
    night.hand_over();
    assert_refused_after(&night, "", &FROM_SET, &["no Parquet file"]);
    night.project.write("set/block=0/notes.txt", "mine");
    night.hand_over();
    assert_refused_after(&night, "", &FROM_SET, &["set: block=0/notes.txt: "]);
}

/// The files are hollow, and take no room.
#[test]
fn a_huge_input_is_refused_before_anything_is_copied() {
    let night = Night::new();
    let text = night.project.read("policies.csv").repeat(50);
    for (start, cause) in [
        (text.as_str(), "larger than 16 GB"),
        ("PK\x03\x04", "larger than 1 GB"),
        ("PAR1", "Parquet"),
        ("", "not a text"),
    ] {
        night.project.write("policies.csv", start);
        File::options().write(true).open(night.project.path("policies.csv")).unwrap().set_len(17 << 30).unwrap();
        assert_refused_before_copying(&night, &[], &["policies.csv", cause]);
    }
    night.project.write("policies.csv", "1\n".repeat(50_000_002));
    assert_refused_before_copying(&night, &[], &["more than 50,000,000 rows"]);
}
