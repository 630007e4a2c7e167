//! The report's French: its phrases, the names that tables hold, and the words of the workbook.
//!
//! A text that has none is shown in English, with a warning in the log. Tests fail on either.

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use chrono::{Datelike, NaiveDate};
use serde::de::DeserializeOwned;

/// By their English. Each `{}` is filled in the same order in both.
static PHRASES: LazyLock<BTreeMap<String, String>> = LazyLock::new(|| read(include_str!("phrases.yaml")));
/// The same for the labels of the Solvency II templates.
static LABELS: LazyLock<BTreeMap<String, String>> = LazyLock::new(|| read(include_str!("template_labels.yaml")));
/// By `column.name` where the column changes the sense, and by `name` otherwise.
static NAMES: LazyLock<BTreeMap<String, String>> = LazyLock::new(|| read(include_str!("names.yaml")));
/// The name of each table's sheet, and what one of its rows stands for.
static TABLES: LazyLock<BTreeMap<String, [String; 2]>> = LazyLock::new(|| read(include_str!("tables.yaml")));
/// The heading of each column, and its meaning.
static COLUMNS: LazyLock<BTreeMap<String, [String; 2]>> = LazyLock::new(|| read(include_str!("columns.yaml")));

const MONTHS: [&str; 12] = [
    "janvier",
    "février",
    "mars",
    "avril",
    "mai",
    "juin",
    "juillet",
    "août",
    "septembre",
    "octobre",
    "novembre",
    "décembre",
];

/// The files are typed with plain spaces and apostrophes, which become French typography here.
fn read<T: DeserializeOwned>(yaml: &str) -> BTreeMap<String, T> {
    fn set(value: &mut serde_json::Value) {
        match value {
            serde_json::Value::String(text) => {
                let spaced = [":", ";", "%"]
                    .iter()
                    .fold(text.clone(), |text, sign| text.replace(&format!(" {sign}"), &format!("\u{a0}{sign}")));
                *text = spaced.replace('\'', "’");
            }
            serde_json::Value::Array(items) => items.iter_mut().for_each(set),
            serde_json::Value::Object(entries) => entries.values_mut().for_each(set),
            _ => {}
        }
    }
    let mut entries = serde_yaml::from_str(yaml).expect("a test reads each file");
    set(&mut entries);
    serde_json::from_value(entries).expect("a test reads each file")
}

fn untranslated(english: &str) -> &str {
    if english.chars().any(char::is_alphabetic) {
        tracing::warn!("the report has no French for {english:?}");
    }
    english
}

pub fn phrase(english: &str) -> &str {
    PHRASES.get(english).or_else(|| LABELS.get(english)).map_or_else(|| untranslated(english), String::as_str)
}

pub fn name(column: &str, name: &str) -> String {
    if column == "input" {
        // A key such as `mortality_tables.wealthy.male` mixes our words with the user's.
        let part = |part| NAMES.get(&format!("input.{part}")).map_or(part, String::as_str);
        return name.split('.').map(part).collect::<Vec<_>>().join(" / ");
    }
    if let Some(known) = NAMES.get(&format!("{column}.{name}")).or_else(|| NAMES.get(name)) {
        return known.clone();
    }
    // `currency_USD_up` is found as `currency_{}_up`.
    let of_currency = name.strip_prefix("currency_").and_then(|rest| {
        let code = rest.split('_').next()?;
        Some(NAMES.get(&name.replacen(code, "{}", 1))?.replace("{}", code))
    });
    of_currency.unwrap_or_else(|| untranslated(name).to_owned())
}

fn pair<'a>(entries: &'a BTreeMap<String, [String; 2]>, name: &'a str, english: &'a str) -> [&'a str; 2] {
    entries.get(name).map_or_else(|| [untranslated(name), english], |[first, second]| [first, second])
}

/// Its sheet's name and its grain.
pub fn table<'a>(name: &'a str, grain: &'a str) -> [&'a str; 2] {
    pair(&TABLES, name, grain)
}

/// Its heading and its meaning.
pub fn column<'a>(name: &'a str, meaning: &'a str) -> [&'a str; 2] {
    pair(&COLUMNS, name, meaning)
}

/// `1,234.5` is `1 234,5`, with a narrow space that does not break.
pub fn digits(english: &str) -> String {
    english.replace(',', "\u{202f}").replace('.', ",")
}

pub fn date(date: NaiveDate) -> String {
    let ordinal = if date.day() == 1 { "er" } else { "" };
    format!("{}{ordinal} {} {}", date.day(), MONTHS[date.month0() as usize], date.year())
}
