//! What a release has stored or exported must keep working. The folders in `tests/released` are never made again.

use std::path::Path;

use almanach::{Error, Outcome, Pipeline, RunOptions};

use crate::support::{Project, assert_close, checkout, copy_folder};

#[test]
fn every_released_output_verifies_reruns_and_opens_the_next_closing() {
    let released: Vec<_> = checkout("tests/released").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!released.is_empty());
    for folder in released {
        let project = Project::empty();
        copy_folder(&folder, &project.path("stored"));
        project.almanach(&["verify", "stored"]).succeeds();
        project.almanach(&["rerun", "stored", "--out", "again"]).succeeds();
        project.almanach(&["diff", "stored", "again"]).succeeds();
        project.almanach(&["run", "stored/closing/pipeline.yaml", "--out", "next"]).succeeds();
        let (stored, next) = (project.output("stored"), project.output("next"));
        assert_close("opening CSM", next.figure("ifrs17", "opening_csm"), stored.figure("ifrs17", "csm"), 1e-9);
    }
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
