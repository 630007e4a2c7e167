//! Usage, exit codes, logs, `init` and `check`.

use serde_json::Value;

use crate::support::{Finished, Project, files_under};

#[test]
fn help_lists_the_commands_and_the_exit_codes() {
    let project = Project::empty();
    project.almanach(&["--help"]).succeeds().prints(&["run", "check", "init", "verify", "rerun", "diff", "Exit codes"]);
    project.almanach(&["--version"]).succeeds().prints(&[env!("CARGO_PKG_VERSION")]);
}

#[test]
fn bad_usage_exits_with_2_and_writes_nothing() {
    let project = Project::case("savings");
    let before = files_under(project.root());
    project.almanach(&[]).fails(2, &["Usage"]);
    project.almanach(&["run", "pipeline.yaml"]).fails(2, &["--out"]);
    project.almanach(&["run", "absent.yaml", "--out", "out"]).fails(2, &["absent.yaml"]);
    project.almanach(&["check", "policies.csv"]).fails(2, &["policies.csv"]);
    project.almanach(&["check", "pipeline.yaml", "--threads", "0"]).fails(2, &["--threads"]);
    project.almanach(&["diff", "absent", "absent"]).fails(2, &["not an Almanach output"]);
    Finished::of(project.run_command("out", &[]).env("ALMANACH_SIMD", "avx3")).fails(2, &["ALMANACH_SIMD", "avx2"]);
    assert_eq!(files_under(project.root()), before);
}

#[test]
fn a_failure_of_the_file_system_exits_with_1() {
    Project::case("savings").try_run("policies.csv/out", &[]).fails(1, &["policies.csv"]);
}

#[test]
fn figures_go_to_standard_output_and_logs_to_standard_error() {
    let project = Project::case("savings");
    let run = project.try_run("out", &[]);
    run.succeeds().logs(&["read policies.csv: 24 rows"]);
    let printed = run.stdout.lines().find_map(|line| line.trim().strip_prefix("best_estimate ")).unwrap();
    let printed: f64 = printed.trim().replace(',', "").parse().unwrap();
    assert!((printed - project.output("out").figure("valuation", "best_estimate")).abs() <= 0.5, "{run}");
    assert!(!run.stderr.contains(['\r', '\x1b']), "a progress bar was drawn off a terminal: {run}");

    let quiet = Finished::of(project.run_command("quiet", &[]).arg("--quiet"));
    assert_eq!(quiet.succeeds().stdout, run.stdout);
    assert!(quiet.stderr.lines().all(|line| line.starts_with("warning: ")), "{quiet}");
}

#[test]
fn json_logs_are_one_object_a_line_errors_included() {
    let project = Project::case("savings");
    let log = |out: &str, settings: &[&str], code: i32| -> Vec<Value> {
        let run = Finished::of(project.run_command(out, settings).args(["--log-format", "json"]));
        run.fails(code, &[]).stderr.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    };
    let has = |lines: &[Value], level: &str, words: &str| {
        lines.iter().any(|line| line["level"] == level && line["message"].as_str().unwrap().contains(words))
    };
    let lines = log("out", &[], 0);
    assert!(has(&lines, "INFO", "policies.csv") && has(&lines, "WARN", "bonus_rate"), "{lines:?}");
    let lines = log("bad", &["horizn=1", "versio=1"], 2);
    assert!(lines.len() == 1 && has(&lines, "ERROR", "horizn"), "{lines:?}");
}

#[test]
fn check_prints_control_totals_and_writes_nothing() {
    let project = Project::case("savings");
    let before = files_under(project.root());
    let printed = project.check(&[]).succeeds().stdout.replace(',', "");
    for (file, column) in [("policies.csv", "euro_reserve"), ("bonds.csv", "nominal"), ("holdings.csv", "market_value")]
    {
        let total = format!(" {:.2}", project.csv(file).sum(column));
        assert!(printed.lines().any(|line| line.contains(column) && line.ends_with(&total)), "no{total} in {printed}");
    }
    assert_eq!(files_under(project.root()), before);
}

#[test]
fn init_writes_a_project_whose_pipelines_all_pass_check() {
    let project = Project::empty();
    project.almanach(&["init", "my fund", "--policies", "60"]).succeeds().prints(&["almanach run"]);
    assert_eq!(project.csv("my fund/data/policies.csv").len(), 60);
    let pipelines = files_under(&project.path("my fund/pipelines"));
    assert!(pipelines.contains(&"valuation.yaml".to_owned()));
    // movements.yaml reads this output.
    project
        .almanach(&[
            "run",
            "my fund/pipelines/valuation.yaml",
            "--out",
            "my fund/out/valuation",
            "--set",
            "scenarios.count=8",
        ])
        .succeeds();
    for name in pipelines.iter().filter(|name| name.ends_with(".yaml")) {
        project.almanach(&["check", &format!("my fund/pipelines/{name}")]).succeeds().prints(&["valid"]);
    }
}

#[test]
fn init_leaves_a_folder_in_use_alone() {
    let project = Project::empty();
    project.write("fund/notes.txt", "mine").almanach(&["init", "fund"]).fails(2, &["not empty"]);
    assert_eq!(files_under(project.root()), ["fund/notes.txt"]);
}
