//! A broken log changes no outcome.

use std::process::Stdio;

use super::{Night, RUN};
use crate::support::{Finished, assert_same_folders};

/// A pipe whose reader has left, as after `| head -1`.
fn closed_pipe() -> Stdio {
    std::io::pipe().unwrap().1.into()
}

/// Each exit code, and the output, is what it is with a sound log.
fn assert_same_outcomes(finish: impl Fn(&Night, &[&str]) -> Finished) {
    let night = Night::new();
    night.almanach(&["run", "pipeline.yaml", "--out", "logged"]).succeeds();
    let failed_control = ["--set", "controls.leak_tolerance=0", "--set", "horizon=20"];
    let cases: [(&[&str], i32); 5] = [
        (&[], 0),
        (&["--log-format", "json"], 0),
        (&["--set", "inputs.bonds=absent.csv"], 2),
        (&["--no-such-flag"], 2),
        (&failed_control, 3),
    ];
    for (more, code) in cases {
        finish(&night, &[&RUN, more].concat()).fails(code, &[]);
        assert_same_folders(&night.project.path("out"), &night.project.path("logged"));
    }
    assert!(night.project.read("out/run.log").contains("read policies.csv"));
    finish(&night, &["verify", "out"]).succeeds();
}

#[test]
fn a_closed_pipe_changes_nothing() {
    assert_same_outcomes(|night, arguments| {
        Finished::of(night.command(arguments).stdout(closed_pipe()).stderr(closed_pipe()))
    });
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_log_changes_nothing() {
    for redirection in ["exec 2>/dev/full", "exec >/dev/full 2>&1", "exec 2>&-"] {
        assert_same_outcomes(|night, arguments| Finished::of(&mut night.command_after(redirection, arguments)));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn results_that_cannot_be_printed_are_still_a_failure() {
    let night = Night::new();
    Finished::of(&mut night.command_after("exec >/dev/full", &RUN)).fails(1, &["the work is done"]);
    Finished::of(&mut night.command_after("exec >/dev/full 2>&1", &["diff", "out", "out"])).fails(1, &[]);
}
