//! What the commands print with `--json`: one object, on one line. Programs rely on its keys, so none may go.

use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::output::manifest::Manifest;
use crate::pipeline::Outcome;
use crate::pipeline::diff::{Change, Differences};
use crate::pipeline::job::Job;
use crate::pipeline::run::input_entry;
use crate::support::error::Error;
use crate::support::journal::Journal;

fn line(object: Value) -> String {
    format!("{object}\n")
}

pub fn outcome(outcome: &Outcome) -> String {
    let mut figures = json!({});
    for figure in &outcome.figures {
        figures[&figure.stage][&figure.name] = figure.value.into();
    }
    line(json!({ "figures": figures, "warnings": outcome.warnings(), "tables": outcome.tables }))
}

pub fn failure(error: &Error, advice: &[String]) -> String {
    let mut object = json!({ "error": error.to_string(), "exit_code": error.exit_code() });
    if !advice.is_empty() {
        object["advice"] = advice.into();
    }
    line(object)
}

pub fn checked(job: &Job, findings: &Journal) -> String {
    let inputs = job.summaries.iter().map(|summary| {
        let mut entry = json!(input_entry(summary));
        entry["file"] = json!(summary.shown);
        entry["detected"] = json!(summary.detected);
        entry["ignored_columns"] = json!(summary.ignored_columns);
        entry
    });
    let position = &job.position;
    let fund = (!position.book.contracts.is_empty()).then(|| {
        json!({
            "cohorts": position.book.cohorts.len(),
            "market_value": position.market_value(),
            "book_value": position.assets.book_values().total(),
            "book_own_funds": position.book_own_funds(),
        })
    });
    let inputs: Value = inputs.collect();
    line(json!({ "inputs": inputs, "fund": fund, "warnings": findings.warnings(), "advice": findings.advice() }))
}

pub fn verified(manifest: &Manifest) -> String {
    line(json!({ "files": manifest.files.len(), "version": manifest.version, "tables": manifest.tables }))
}

/// By name. A side is null where that run lacks the entry.
fn changes<T: Serialize>(changes: &[Change<T>]) -> Map<String, Value> {
    let sides = |change: &Change<T>| json!({ "before": change.before, "after": change.after });
    changes.iter().map(|change| (change.name.clone(), sides(change))).collect()
}

pub fn differences(differences: &Differences) -> String {
    let inputs = differences.inputs.iter().map(|(change, totals)| {
        let (before, after) = (change.before.is_some(), change.after.is_some());
        (change.name.clone(), json!({ "before": before, "after": after, "control_totals": changes(totals) }))
    });
    line(json!({
        "settings": changes(&differences.settings),
        "inputs": inputs.collect::<Map<_, _>>(),
        "figures": changes(&differences.figures),
        "tables": differences.tables,
    }))
}
