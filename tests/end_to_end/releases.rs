//! What a release has stored or exported must keep working. The folders in `tests/released` are never made again.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use almanach::{Error, Outcome, Pipeline, RunOptions};

use crate::support::{Output, Project, assert_close, checkout, copy_folder, files_under};

/// Every folder under `tests/released` that has a manifest.
fn stored_outputs() -> Vec<PathBuf> {
    let released = checkout("tests/released");
    let files = files_under(&released);
    files.iter().filter_map(|file| file.strip_suffix("/manifest.json")).map(|folder| released.join(folder)).collect()
}

fn with_a_copy_of(folder: &Path) -> Project {
    let project = Project::empty();
    copy_folder(folder, &project.path("stored"));
    project
}

#[test]
fn the_stored_outputs_hold_every_table_of_the_first_release_and_a_shard() {
    let manifests: Vec<_> = stored_outputs().into_iter().map(|folder| Output { folder }.manifest()).collect();
    let of_first: Vec<_> = manifests.iter().filter(|manifest| manifest["version"] == "0.1.0").collect();
    let mut tables = BTreeSet::new();
    for manifest in &of_first {
        let counts = manifest["tables"].as_object().unwrap();
        tables.extend(counts.iter().filter(|(_, rows)| **rows != 0).map(|(table, _)| table));
    }
    assert_eq!(tables.len(), 39, "{tables:?}");
    assert!(of_first.iter().any(|manifest| manifest["shard"].is_object()));
}

#[test]
fn every_stored_output_verifies_reruns_and_diffs() {
    for folder in stored_outputs() {
        let project = with_a_copy_of(&folder);
        project.almanach(&["verify", "stored"]).succeeds();
        let rerun = project.almanach(&["rerun", "stored", "--out", "again"]);
        if rerun.code != Some(0) {
            // Only a listed correction may move a stored figure.
            let is_corrected = rerun.stderr.contains("Every table that differs is covered by a correction.");
            assert!(rerun.code == Some(3) && is_corrected, "{}: {rerun}", folder.display());
        }
        project.almanach(&["diff", "stored", "again"]).succeeds().prints(&["Inputs\n  no change"]);
    }
}

#[test]
fn every_stored_closing_opens_the_next() {
    let closings: Vec<_> = stored_outputs().into_iter().filter(|folder| folder.join("closing").exists()).collect();
    assert!(closings.len() >= 2);
    for folder in closings {
        let project = with_a_copy_of(&folder);
        project.almanach(&["run", "stored/closing/pipeline.yaml", "--out", "next"]).succeeds();
        let (stored, next) = (project.output("stored"), project.output("next"));
        assert_close("opening CSM", next.figure("ifrs17", "opening_csm"), stored.figure("ifrs17", "csm"), 1e-9);
    }
}

/// Runs the pipelines that a release's `init` wrote, on today's data.
fn run_the_pipelines_of(release: &str, count: usize) {
    let mut project = Project::empty();
    project.almanach(&["init", "today", "--policies", "200", "--bonds", "20"]).succeeds();
    copy_folder(&project.path("today/data"), &project.path("data"));
    copy_folder(&checkout(&format!("tests/released/{release}/init")), project.root());
    let pipelines = files_under(&project.path("pipelines"));
    assert_eq!(pipelines.len(), count);
    // Backwards, so that `valuation` has run when `movements` reads its output.
    for name in pipelines.iter().rev() {
        project.pipeline = format!("pipelines/{name}");
        let has_scenarios = project.read(&project.pipeline).contains("\nscenarios:");
        let settings: &[&str] = if has_scenarios { &["scenarios.count=16"] } else { &[] };
        let manifest = project.run(&format!("out/{}", name.trim_end_matches(".yaml")), settings).manifest();
        let mut row_counts = manifest["tables"].as_object().unwrap().values();
        assert!(row_counts.any(|rows| *rows != 0), "{name} writes no row");
    }
}

#[test]
fn the_pipelines_of_the_first_release_run_unchanged() {
    run_the_pipelines_of("0.1.0", 14);
}

#[test]
fn the_pipelines_of_the_second_release_run_unchanged() {
    run_the_pipelines_of("0.2.0", 20);
}

#[test]
fn the_library_loads_a_pipeline_runs_it_and_gives_the_outcome() {
    let project = Project::shipped("liabilities");
    let load = |overrides: &[String]| -> Result<Pipeline, Error> {
        Pipeline::load(project.path(&project.pipeline), overrides)
    };
    let mut options = RunOptions::default();
    (options.overwrite, options.threads) = (true, Some(1));
    let out: &Path = &project.path("out");
    let outcome: Outcome = load(&["horizon=5".to_owned()]).unwrap().run(out, &options).unwrap();
    assert_eq!(
        outcome.figure("valuation", "best_estimate"),
        Some(project.output("out").figure("valuation", "best_estimate"))
    );
    assert_eq!(outcome.warnings(), [] as [String; 0]);

    let Err(refused @ Error::Input(_)) = load(&["horizon=0".to_owned()]) else { panic!("a horizon of 0 is bad input") };
    let errors = [refused, Error::Control(String::new()), Error::Other(String::new())];
    assert_eq!(errors.each_ref().map(Error::exit_code), [2, 3, 1]);
}
