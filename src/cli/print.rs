//! What the commands print on standard output.

use serde_json::Value;

use crate::output::Figure;
use crate::pipeline::diff::{Change, Differences, VERSION_SETTING};
use crate::pipeline::job::Job;
use crate::pipeline::stages::catalogue;
use crate::support::text::grouped;

pub fn figures(figures: &[Figure]) -> String {
    let mut text = String::new();
    for of_stage in figures.chunk_by(|a, b| a.stage == b.stage) {
        text += &format!("{}\n", of_stage[0].stage);
        let table = catalogue().into_iter().find(|table| table.stage == of_stage[0].stage).expect("a stage has tables");
        for figure in of_stage {
            text += &format!("  {:<32}{:>22}\n", figure.name, table.column(&figure.name).unit.show(figure.value));
        }
    }
    text
}

pub fn checked(job: &Job) -> String {
    let total = |name: &str, value: f64| format!("  {name:<32}{:>22}\n", grouped(value, 2));
    let mut text = String::new();
    for summary in &job.summaries {
        text += &format!("{}: {}\n  detected: {}\n", summary.input, summary.shown, summary.detected);
        if !summary.ignored_columns.is_empty() {
            text += &format!("  ignored columns: {}\n", summary.ignored_columns.join(", "));
        }
        text += &format!("  {:<32}{:>22}\n", "rows", grouped(summary.rows as f64, 0));
        text.extend(summary.totals.iter().map(|(name, value)| total(name, *value)));
        if let Some(left_out) = &summary.left_out {
            text += &format!("  left out by where\n    {:<30}{:>22}\n", "rows", grouped(left_out.rows as f64, 0));
            text.extend(left_out.totals.iter().map(|(name, value)| total(&format!("  {name}"), *value)));
        }
    }
    let position = &job.position;
    if !position.book.contracts.is_empty() {
        text += &format!("fund\n  {:<32}{:>22}\n", "cohorts", position.book.cohorts.len());
        text += &total("market_value", position.market_value());
        text += &total("book_value", position.assets.book_values().total());
        text += &total("book_own_funds", position.book_own_funds());
    }
    text
}

/// Blocks of YAML, each between empty lines.
pub fn advice(blocks: &[String]) -> String {
    if blocks.is_empty() { String::new() } else { format!("\n{}\n", blocks.join("\n")) }
}

fn moved(change: &Change<f64>, indent: &str) -> String {
    let show = |value: f64| grouped(value, if value.abs() < 10.0 && value.fract() != 0.0 { 6 } else { 2 });
    let side = |value: Option<f64>| value.map_or("(none)".to_owned(), show);
    let difference = match (change.before, change.after) {
        (Some(before), Some(after)) if before == after => "  unchanged".to_owned(),
        (Some(before), Some(after)) => {
            let relative = if before == 0.0 {
                String::new()
            } else {
                format!(" ({:+.3}%)", 100.0 * (after - before) / before.abs())
            };
            format!("  {}{}{relative}", if after > before { "+" } else { "" }, show(after - before))
        }
        _ => String::new(),
    };
    format!("{indent}{}: {} -> {}{difference}\n", change.name, side(change.before), side(change.after))
}

pub fn differences(differences: &Differences) -> String {
    let section =
        |title: &str, lines: String| format!("{title}\n{}", if lines.is_empty() { "  no change\n" } else { &lines });
    let settings = differences.settings.iter().map(|change| {
        let show = |side: &Option<Value>| match side {
            None => "(none)".to_owned(),
            Some(Value::String(version)) if change.name == VERSION_SETTING => version.clone(),
            Some(value) => value.to_string(),
        };
        let (before, after) = (show(&change.before), show(&change.after));
        format!("  {}: {before} -> {after}\n", change.name)
    });
    let inputs = differences.inputs.iter().map(|(change, totals)| {
        let what = match (change.before, change.after) {
            (None, _) => "added",
            (_, None) => "removed",
            _ => "changed",
        };
        format!("  {}: {what}\n{}", change.name, totals.iter().map(|total| moved(total, "    ")).collect::<String>())
    });
    section("Settings", settings.collect())
        + &section("Inputs", inputs.collect())
        + &section("Headline figures", differences.figures.iter().map(|figure| moved(figure, "  ")).collect())
        + &section("Tables", differences.tables.iter().map(|table| format!("  {table}: differs\n")).collect())
}
