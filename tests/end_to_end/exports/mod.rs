//! Exports as other systems write them: each gives the figures of its clean twin, or says what is wrong.

mod faults;
mod fund;
mod recipes;
mod refusals;
mod shaping;
mod stages;

use serde_json::Value;

use crate::support::{Finished, Output, Project, assert_tables_close, rounding};

/// Every table of `expected` comes again, to 1e-9 of its greatest control total.
#[track_caller]
fn assert_same_figures(what: &str, computed: &Output, expected: &Output) {
    let manifest = expected.manifest();
    let mut size = 1.0_f64;
    for input in manifest["inputs"].as_array().unwrap() {
        for total in input["control_totals"].as_object().unwrap().values() {
            size = size.max(total.as_f64().unwrap());
        }
    }
    assert_eq!(computed.manifest()["tables"], manifest["tables"], "{what}: the rows of each table");
    let tables: Vec<_> = manifest["tables"].as_object().unwrap().iter().filter(|(_, rows)| **rows != 0).collect();
    assert!(!tables.is_empty(), "{what}: nothing to compare");
    for (name, _) in tables {
        assert_tables_close(format!("{what}: {name}"), &computed.table(name), &expected.table(name), rounding(size));
    }
}

/// A figure of the manifest, such as `/left_out/rows`, summed over the files of an input.
fn input_total(output: &Output, input: &str, pointer: &str) -> f64 {
    let manifest = output.manifest();
    let entries = manifest["inputs"].as_array().unwrap().iter().filter(|entry| entry["input"] == input);
    entries.filter_map(|entry| entry.pointer(pointer).and_then(Value::as_f64)).sum()
}

fn check_strictly(project: &Project, settings: &[&str]) -> Finished {
    let mut command = project.command(&["check", &project.pipeline, "--strict"]);
    Finished::of(command.args(settings.iter().flat_map(|setting| ["--set", setting])))
}
