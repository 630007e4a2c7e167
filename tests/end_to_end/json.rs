//! `--json`, and the shell completions.

use serde_json::{Value, json};

use crate::support::{Finished, Project};

/// Standard output must be one object, and nothing else.
fn object(finished: &Finished) -> Value {
    serde_json::from_str(&finished.stdout).unwrap_or_else(|error| panic!("{error}: {}", finished.stdout))
}

fn run(project: &Project, out: &str, settings: &[&str]) -> Finished {
    Finished::of(project.run_command(out, settings).arg("--json"))
}

#[test]
fn a_run_prints_its_figures_its_warnings_and_its_tables() {
    let project = Project::case("savings");
    let printed = object(
        run(&project, "out", &["assumptions.lapse_laws.idle={first_year_rate: 0.1, late_rate: 0.1}"]).succeeds(),
    );
    let output = project.output("out");
    assert_eq!(printed["figures"]["valuation"]["best_estimate"], output.figure("valuation", "best_estimate"));
    assert_eq!(printed["tables"]["cash_flows"], output.table("cash_flows").len());
    assert_eq!(printed["tables"], output.manifest()["tables"]);
    assert!(printed["warnings"].to_string().contains("idle"), "{printed}");

    let again = object(project.almanach(&["rerun", "out", "--out", "again", "--json"]).succeeds());
    assert_eq!(again["figures"], printed["figures"]);
    let verified = object(project.almanach(&["verify", "out", "--json"]).succeeds());
    assert_eq!(verified["files"], output.manifest()["files"].as_object().unwrap().len());
}

#[test]
fn check_and_diff_print_what_they_find() {
    let project = Project::case("savings");
    let checked = object(project.almanach(&["check", "pipeline.yaml", "--json"]).succeeds());
    let policies = checked["inputs"].as_array().unwrap().iter().find(|input| input["input"] == "policies").unwrap();
    assert_eq!(policies["rows"], project.csv("policies.csv").len());
    assert_eq!(policies["control_totals"]["euro_reserve"], project.csv("policies.csv").sum("euro_reserve"));

    let [before, after] =
        [("a", "0.1"), ("b", "0.3")].map(|(out, rate)| project.run(out, &[&format!("assumptions.tax_rate={rate}")]));
    let moved = object(project.almanach(&["diff", "a", "b", "--json"]).succeeds());
    assert_eq!(moved["settings"], json!({"assumptions.tax_rate": {"before": 0.1, "after": 0.3}}));
    let [before, after] = [before, after].map(|output| output.figure("valuation", "shareholders"));
    assert_eq!(moved["figures"]["valuation.shareholders"], json!({"before": before, "after": after}));
    assert!(moved["inputs"] == json!({}) && moved["tables"].as_array().unwrap().contains(&json!("valuation")));
}

#[test]
fn a_failure_is_an_object_too() {
    let project = Project::case("savings");
    let refused = object(run(&project, "out", &["horizon=0"]).fails(2, &["horizon"]));
    assert!(refused["exit_code"] == 2 && refused["error"].as_str().unwrap().contains("horizon"));
    project.run("out", &[]);
    project.write("out/valuation.csv", "altered");
    assert_eq!(object(project.almanach(&["verify", "out", "--json"]).fails(3, &["has changed"]))["exit_code"], 3);
}

#[test]
fn completions_name_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish"] {
        Project::empty().almanach(&["completions", shell]).succeeds().prints(&["almanach", "rerun", "overwrite"]);
    }
}
