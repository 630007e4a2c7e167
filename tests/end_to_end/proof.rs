//! Proving a run: the manifest, `verify`, `rerun` and `diff`.

use std::fs;

use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::support::{Project, assert_same_folders, copy_folder, files_under};

const PART: &str = "fund_years/part-00001.parquet";

fn valued() -> Project {
    let project = Project::case("savings");
    project.run("out", &[]);
    project
}

pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Makes `out/manifest.json` what another release would have written.
pub fn reissue_manifest(project: &Project, change: impl FnOnce(&mut Value)) {
    let mut manifest = project.output("out").manifest();
    manifest.as_object_mut().unwrap().shift_remove("sha256");
    change(&mut manifest);
    manifest["sha256"] = sha256(manifest.to_string()).into();
    project.write("out/manifest.json", manifest.to_string());
}

fn flip_a_bit(project: &Project, name: &str) {
    let mut bytes = fs::read(project.path(name)).unwrap();
    let middle = bytes.len() / 2;
    bytes[middle] ^= 1;
    project.write(name, bytes);
}

#[test]
fn the_manifest_holds_every_digest_and_no_path_of_this_machine() {
    let project = Project::case("savings");
    project.almanach(&["run", project.path("pipeline.yaml").to_str().unwrap(), "--out", "out"]).succeeds();
    let output = project.output("out");
    let manifest = output.manifest();
    for name in files_under(&output.folder).iter().filter(|name| !["manifest.json", "run.log"].contains(&name.as_str()))
    {
        assert_eq!(manifest["files"][name]["sha256"], sha256(fs::read(output.folder.join(name)).unwrap()), "{name}");
    }
    for (table, rows) in manifest["tables"].as_object().unwrap() {
        assert_eq!(*rows, output.table(table).len(), "{table}");
    }
    let policies = manifest["inputs"].as_array().unwrap().iter().find(|input| input["input"] == "policies").unwrap();
    let given = project.csv("policies.csv");
    assert_eq!(policies["rows"], given.len());
    assert!((policies["control_totals"]["euro_reserve"].as_f64().unwrap() - given.sum("euro_reserve")).abs() < 1e-6);
    assert_eq!(project.read("out/inputs/policies/policies.csv"), project.read("policies.csv"));
    let folder = project.root().file_name().unwrap().to_str().unwrap();
    assert!(!manifest.to_string().contains(folder) && project.read("out/run.log").contains(folder));
}

#[test]
fn verify_notices_one_changed_bit_in_any_kind_of_file() {
    let project = valued();
    for name in [PART, "valuation.csv", "inputs/bonds/bonds.csv", "inputs/pipeline.yaml"] {
        project.almanach(&["verify", "out"]).succeeds().prints(&["match the manifest"]);
        flip_a_bit(&project, &format!("out/{name}"));
        project.almanach(&["verify", "out"]).fails(3, &[name, "has changed"]);
        flip_a_bit(&project, &format!("out/{name}"));
    }
}

#[test]
fn verify_lists_missing_and_added_files_together() {
    let project = valued();
    fs::rename(project.path("out").join(PART), project.path("out/fund_years/extra.parquet")).unwrap();
    let words = [&format!("{PART} is missing"), "fund_years/extra.parquet is not part of the run"];
    project.almanach(&["verify", "out"]).fails(3, &words);
}

#[test]
fn verify_notices_an_edited_or_cut_manifest() {
    let project = valued();
    project.edit("out/manifest.json", "\"horizon\": 15", "\"horizon\": 14");
    project.almanach(&["verify", "out"]).fails(3, &["manifest.json", "changed after the run"]);
    project.write("out/manifest.json", &project.read("out/manifest.json")[..500]);
    project.almanach(&["verify", "out"]).fails(3, &["manifest.json is damaged"]);
    project.almanach(&["verify", "."]).fails(2, &["not an Almanach output"]);
}

#[test]
fn a_rerun_needs_nothing_but_the_folder() {
    let elsewhere = Project::empty();
    {
        let project = Project::shipped("valuation");
        project.run("out", &["scenarios.count=6", "horizon=3", "assumptions.tax_rate=0.3"]);
        copy_folder(&project.path("out"), &elsewhere.path("archive"));
    }
    elsewhere.almanach(&["rerun", "archive", "--out", "again"]).succeeds().prints(&["identical"]);
    assert_same_folders(&elsewhere.path("archive"), &elsewhere.path("again"));
    elsewhere.almanach(&["run", "archive/inputs/pipeline.yaml", "--out", "by_hand"]).succeeds();
    assert_same_folders(&elsewhere.path("archive"), &elsewhere.path("by_hand"));
}

#[test]
fn a_rerun_fails_on_a_tampered_table_or_input() {
    let project = valued();
    flip_a_bit(&project, &format!("out/{PART}"));
    project.almanach(&["rerun", "out", "--out", "again"]).fails(3, &[PART]);
    project.edit("out/inputs/policies/policies.csv", "40000", "41000");
    project.almanach(&["rerun", "out", "--out", "never"]).fails(3, &["inputs/policies/policies.csv has changed"]);
    assert!(!project.path("never").exists());
}

#[test]
fn a_rerun_names_the_release_that_made_the_run() {
    let project = valued();
    assert!(!project.almanach(&["rerun", "out", "--out", "same"]).succeeds().stderr.contains("made by"));
    reissue_manifest(&project, |manifest| manifest["version"] = "0.0.7".into());
    project.almanach(&["rerun", "out", "--out", "later"]).succeeds().logs(&["0.0.7", env!("CARGO_PKG_VERSION")]);

    // That release is now made to have computed another table. One bit would be within the tolerance.
    project.run("taxed", &["assumptions.tax_rate=0.5"]);
    fs::copy(project.path("taxed").join(PART), project.path("out").join(PART)).unwrap();
    let digest = sha256(fs::read(project.path("out").join(PART)).unwrap());
    reissue_manifest(&project, |manifest| manifest["files"][PART]["sha256"] = digest.into());
    project.almanach(&["verify", "out"]).succeeds();
    project.almanach(&["rerun", "out", "--out", "other"]).fails(3, &["fund_years", "0.0.7"]);
}

#[test]
fn a_later_format_and_paths_outside_the_folder_are_refused() {
    let project = valued();
    reissue_manifest(&project, |manifest| manifest["pipeline"]["inputs"]["bonds"] = "../../bonds.csv".into());
    project.almanach(&["rerun", "out", "--out", "again"]).fails(3, &["outside the archive"]);
    reissue_manifest(&project, |manifest| manifest["format_version"] = 99.into());
    project.almanach(&["verify", "out"]).fails(2, &["format 99"]);
}

#[test]
fn diff_names_what_changed_and_how_far_the_figures_moved() {
    let project = valued();
    let same = project.almanach(&["diff", "out", "out"]);
    same.succeeds().prints(&["Settings\n  no change", "Inputs\n  no change", "Tables\n  no change"]);

    project.edit("policies.csv", "40000", "41000").run("later", &["assumptions.tax_rate=0.3"]);
    let changed = project.almanach(&["diff", "out", "later"]);
    changed.succeeds().prints(&["assumptions.tax_rate: 0.2583 -> 0.3", "policies: changed", "fund_years: differs"]);
    let line =
        |start: &str| changed.stdout.lines().find(|line| line.trim().starts_with(start)).unwrap().replace(',', "");
    assert!(line("unit_reserve").contains("+1000.00"), "{changed}");
    let [before, after] = ["out", "later"].map(|out| project.output(out).figure("valuation", "best_estimate"));
    let moved = format!("{before:.2} -> {after:.2}  {:+.2}", after - before);
    assert!(line("valuation.best_estimate").contains(&moved), "no {moved} in {changed}");
    assert!(!changed.stdout.contains("bonds") && !changed.stdout.contains("scenarios: differs"), "{changed}");
}
