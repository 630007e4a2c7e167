//! An output appears whole or not at all, and replaces nothing but an earlier output.

use std::fs;
use std::process::{Child, Command, Stdio};

use crate::support::{Finished, Project, RandomFund, assert_same_folders, copy_folder, files_under};

/// Where a run into `out` works.
const WORK: &str = ".out.almanach";

/// A project with an earlier output in `out`, and a copy of it in `earlier`.
fn with_earlier_output() -> Project {
    let project = RandomFund::savings(7).project();
    project.run("out", &[]);
    copy_folder(&project.path("out"), &project.path("earlier"));
    project
}

fn overwrite(project: &Project, settings: &[&str]) -> Command {
    let mut command = project.run_command("out", settings);
    command.arg("--overwrite");
    command
}

#[track_caller]
fn assert_intact_and_tidy(project: &Project) {
    assert_same_folders(&project.path("out"), &project.path("earlier"));
    assert!(!project.path(WORK).exists(), "the run left its work behind");
}

/// A run in the background, killed when dropped.
struct Running(Child);

impl Running {
    fn start(mut command: Command) -> Self {
        Self(command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap())
    }

    /// Waits until it has written `name`, or has ended.
    fn reach(&mut self, project: &Project, name: &str) {
        while !project.path(WORK).join(name).exists() && self.0.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_micros(200));
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

/// A run that is nowhere near its end at the points where it is stopped.
const LONG: [&str; 3] = ["scenarios.count=3000", "horizon=40", "stages.valuation.merge=false"];

#[test]
fn a_kill_leaves_the_earlier_output_and_the_next_run_cleans_up() {
    let project = with_earlier_output();
    for point in ["lock", "new/inputs", "new/scenarios", "new/fund_years", "new/cash_flows/scenario_block=1"] {
        Running::start(overwrite(&project, &LONG)).reach(&project, point);
        assert!(project.path(WORK).exists(), "the run was not at work when killed at {point}");
        assert_same_folders(&project.path("out"), &project.path("earlier"));
        Finished::of(&mut overwrite(&project, &[])).succeeds();
        assert_intact_and_tidy(&project);
    }
}

#[test]
fn a_kill_at_the_very_end_leaves_one_output_or_the_other() {
    for point in ["new/valuation.csv", "new/manifest.json", "new/run.log"] {
        let project = with_earlier_output();
        Running::start(overwrite(&project, &["scenarios.seed=0"])).reach(&project, point);
        project.almanach(&["verify", "out"]).succeeds();
        Finished::of(&mut overwrite(&project, &[])).succeeds();
        assert_intact_and_tidy(&project);
    }
}

#[test]
fn a_killed_first_run_leaves_no_output() {
    let project = RandomFund::savings(7).project();
    Running::start(project.run_command("out", &LONG)).reach(&project, "new/fund_years");
    assert!(!project.path("out").exists());
    project.run("out", &[]);
    project.almanach(&["verify", "out"]).succeeds();
}

/// Where two folders cannot be swapped in one step, a kill can fall between two renames.
#[test]
fn an_output_caught_between_two_renames_is_put_back() {
    let project = with_earlier_output();
    project.write(&format!("{WORK}/new/manifest.json"), "{}");
    fs::rename(project.path("out"), project.path(WORK).join("old")).unwrap();
    project.try_run("out", &[]).fails(2, &["earlier output"]);
    assert_intact_and_tidy(&project);
}

#[test]
fn a_second_run_is_refused_while_the_first_writes() {
    let project = with_earlier_output();
    let mut first = Running::start(overwrite(&project, &["scenarios.count=100000", "horizon=2"]));
    first.reach(&project, "new/inputs");
    Finished::of(&mut overwrite(&project, &[])).fails(2, &["another run is writing out"]);
    assert!(project.path(WORK).join("new/inputs").exists(), "the second run cleared the work of the first");
}

#[test]
fn runs_started_together_do_not_mix() {
    let project = with_earlier_output();
    let seeds = [0, 1, 2, 3].map(|seed| format!("scenarios.seed={seed}"));
    let mut runs = seeds.each_ref().map(|seed| Running::start(overwrite(&project, &[seed])));
    let codes = runs.each_mut().map(|run| run.0.wait().unwrap().code());
    assert!(codes.iter().all(|code| matches!(code, Some(0 | 2))), "{codes:?}");
    let winner = project.output("out").manifest()["pipeline"]["scenarios"]["seed"].as_u64().unwrap() as usize;
    assert_eq!(codes[winner], Some(0));
    project.run("alone", &[&seeds[winner]]);
    assert_same_folders(&project.path("out"), &project.path("alone"));
}

/// A limit on the size of files, in blocks of 512 bytes, makes writes fail as on a full disk.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_earlier_output() {
    let project = with_earlier_output();
    for (blocks, stopped_in) in [(1, "inputs"), (64, ".parquet")] {
        let run = overwrite(&project, &["scenarios.count=100", "horizon=20"]);
        let mut limited = Command::new("sh");
        limited.args(["-c", &format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$@\""), "sh"]);
        limited.arg(run.get_program()).args(run.get_args()).current_dir(project.root());
        Finished::of(&mut limited).fails(1, &["cannot write", stopped_in]);
        assert_intact_and_tidy(&project);
    }
}

#[test]
fn a_failed_control_or_a_bad_input_leaves_the_earlier_output() {
    let project = with_earlier_output();
    for control in ["leak", "balance"] {
        let no_rounding = format!("controls.{control}_tolerance=0");
        Finished::of(&mut overwrite(&project, &[&no_rounding, "horizon=20"]))
            .fails(3, &[&format!("{control} control failed")]);
        assert_intact_and_tidy(&project);
    }
    project.edit("bonds.csv", "B1,", "B1,x");
    Finished::of(&mut overwrite(&project, &[])).fails(2, &["bonds.csv", "nominal"]);
    assert_intact_and_tidy(&project);
}

#[test]
fn an_earlier_output_is_replaced_only_on_request_and_then_entirely() {
    let project = with_earlier_output();
    project.try_run("out", &[]).fails(2, &["--overwrite"]);
    assert_intact_and_tidy(&project);
    Finished::of(&mut overwrite(&project, &["stages.valuation.cash_flows=false"])).succeeds();
    assert!(!project.path("out/cash_flows").exists());
    project.almanach(&["verify", "out"]).succeeds();
}

#[test]
fn an_empty_folder_and_missing_parents_are_accepted() {
    let project = RandomFund::savings(7).project();
    fs::create_dir(project.path("empty")).unwrap();
    project.run("empty", &[]);
    project.run("closings/2025/décembre v2/", &[]);
    assert_same_folders(&project.path("empty"), &project.path("closings/2025/décembre v2"));
}

#[cfg(unix)]
#[test]
fn a_run_into_the_current_folder_says_to_enter_it_again() {
    let project = RandomFund::savings(7).project();
    fs::create_dir(project.path("here")).unwrap();
    let mut command = project.command(&["run", "../pipeline.yaml", "--out", "."]);
    Finished::of(command.current_dir(project.path("here"))).succeeds().logs(&["replaces the current folder"]);
    project.almanach(&["verify", "here"]).succeeds();
}

#[test]
fn overwrite_deletes_nothing_that_a_run_did_not_write() {
    let project = with_earlier_output();
    project.write("notes/todo.txt", "mine").write("site/manifest.json", r#"{"name": "a web site"}"#);
    project.write("out/valuation/comments.txt", "mine").write("file", "mine");
    let before = files_under(project.root());
    for (out, cause) in [
        ("notes", "not an intact Almanach output"),
        ("site", "not an intact Almanach output"),
        ("out", "valuation/comments.txt"),
        ("file", "is a file"),
    ] {
        Finished::of(project.run_command(out, &[]).arg("--overwrite")).fails(2, &[cause]);
        assert_eq!(files_under(project.root()), before, "after a run into {out}");
    }
}

#[test]
fn overwrite_spares_a_folder_that_holds_the_inputs_of_the_run() {
    let project = with_earlier_output();
    let refused = [
        overwrite(&project, &["inputs.bonds=out/inputs/bonds/bonds.csv"]),
        project.command(&["run", "out/inputs/pipeline.yaml", "--out", "out", "--overwrite"]),
        project.command(&["rerun", "out", "--out", "out", "--overwrite"]),
        project.command(&["rerun", "out", "--out", "out/again"]),
    ];
    for mut command in refused {
        Finished::of(&mut command).fails(2, &["which this run reads"]);
        assert_intact_and_tidy(&project);
    }
}

#[cfg(unix)]
#[test]
fn an_output_reached_through_a_link_is_replaced_where_it_is() {
    let project = with_earlier_output();
    std::os::unix::fs::symlink("out", project.path("latest")).unwrap();
    Finished::of(project.run_command("latest", &["horizon=2"]).arg("--overwrite")).succeeds();
    assert!(project.path("latest").is_symlink());
    assert_eq!(project.output("out").manifest()["pipeline"]["horizon"], 2);
}
