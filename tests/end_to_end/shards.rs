//! `run --shard` and `merge`.

use crate::support::{Finished, Project, assert_same_folders};

/// Four blocks of scenarios with scenario 0's, the last of them partial.
const SMALL: [&str; 4] = ["scenarios.count=300", "horizon=4", "inputs.policies=data/liabilities/policies.csv", LAW];
const LAW: &str = "assumptions.lapse_laws.two_phase={first_year_rate: 0.06, late_rate: 0.2}";

fn shard(project: &Project, part: &str, out: &str, settings: &[&str]) -> Finished {
    Finished::of(project.run_command(out, &[&SMALL, settings].concat()).args(["--shard", part]))
}

fn merge(project: &Project, shards: &[&str], out: &str) -> Finished {
    project.almanach(&[&["merge", "--out", out], shards].concat())
}

#[test]
fn merged_shards_are_a_single_run_with_its_other_stages() {
    let (project, stage) = (Project::shipped("valuation"), ["stages.sensitivities.up.curve_shift=0.01"]);
    project.run("single", &[&SMALL[..], &stage].concat());
    // Of five shards, the last has no block.
    for count in [1, 3, 5] {
        let folders: Vec<String> = (1..=count).rev().map(|number| format!("{number}-of-{count}")).collect();
        for folder in &folders {
            shard(&project, &folder.replace("-of-", "/"), folder, &stage).succeeds();
        }
        let merged = format!("merged-{count}");
        merge(&project, &Vec::from_iter(folders.iter().map(String::as_str)), &merged).succeeds();
        assert_same_folders(&project.path("single"), &project.path(&merged));
    }
    project.almanach(&["rerun", "2-of-3", "--out", "again"]).succeeds();
}

#[test]
fn a_missing_repeated_foreign_or_altered_shard_is_refused() {
    let project = Project::shipped("valuation");
    for (part, out) in [("1/2", "first"), ("2/2", "second"), ("2/3", "of-three")] {
        shard(&project, part, out, &[]).succeeds();
    }
    shard(&project, "2/2", "other-seed", &["scenarios.seed=2"]).succeeds();
    project.run("whole", &SMALL);
    project.edit("data/curve.csv", "\n30,0.", "\n30,0.0");
    shard(&project, "2/2", "other-curve", &[]).succeeds();
    for (shards, words) in [
        (&["first"][..], "shard 2/2 is missing"),
        (&["first", "second", "first"], "shard 1/2 is given twice"),
        (&["first", "of-three"], "split it differently"),
        (&["first", "other-seed"], "their settings differ"),
        (&["first", "other-curve"], "curve.csv differs"),
        (&["first", "whole"], "not a shard"),
    ] {
        merge(&project, shards, "merged").fails(2, &[words]);
    }
    project
        .almanach(&["merge", "first", "second", "--out", "second", "--overwrite"])
        .fails(2, &["which this run reads"]);
    project.write("second/fund_years/part-00001.parquet", "altered");
    merge(&project, &["first", "second"], "merged").fails(3, &["fund_years/part-00001.parquet has changed"]);
    assert!(!project.path("merged").exists());
}

#[test]
fn a_shard_needs_a_valid_number_and_scenarios() {
    let project = Project::shipped("valuation");
    for part in ["0/2", "3/2", "2", "a/b"] {
        shard(&project, part, "out", &[]).fails(2, &["I/N"]);
    }
    shard(&project, "1/2", "out", &["scenarios=null"]).fails(2, &["this pipeline has none"]);
}
