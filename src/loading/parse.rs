//! From a tree of values to typed settings, with faults in the words of a pipeline.

use std::sync::LazyLock;

use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::shape::Shape;
use crate::input::Source;
use crate::support::error::{Error, Result};
use crate::support::setting::{self, Fault};
use crate::support::text::{near_miss, quoted};

/// Parses settings, or gives the keys of the first fault and its cause.
pub fn parse<T: DeserializeOwned>(value: &Value) -> Result<T, Fault> {
    setting::parse(value).map_err(|Fault { keys, message }| Fault { keys, message: reword(&message) })
}

/// The same for the settings that lie under the keys `parents`.
pub fn parse_under<T: DeserializeOwned>(parents: &[&str], value: &Value) -> Result<T> {
    parse(value).map_err(|Fault { keys, message }| {
        let keys: Vec<&str> = parents.iter().copied().chain(keys.iter().map(String::as_str)).collect();
        Error::setting(keys.join("."), message)
    })
}

/// Parses a map that holds two types of settings: the keys `own`, and the rest, which are among `others`.
pub fn side_by_side<Own: DeserializeOwned, Rest: DeserializeOwned, E: serde::de::Error>(
    mut value: Value,
    own: &[&str],
    others: &[String],
) -> Result<(Own, Rest), E> {
    let mut taken = Map::new();
    if let Value::Object(entries) = &mut value {
        taken.extend(own.iter().filter_map(|key| entries.shift_remove_entry(*key)));
        if let Some(key) = entries.keys().find(|key| !others.contains(key)) {
            let known = [others.join("`, `"), own.join("`, `")].join("`, `");
            let message = format!("unknown field `{key}`, expected one of `{known}`");
            return Err(setting::fault(Fault { keys: vec![key.clone()], message }));
        }
    }
    let rest = setting::form(value)?;
    Ok((setting::form(taken.into())?, rest))
}

/// The keys that an input takes.
pub fn reading_options() -> &'static [String] {
    static OPTIONS: LazyLock<Vec<String>> = LazyLock::new(|| Shape::of::<Source>().keys());
    &OPTIONS
}

/// Puts serde's message in the words of a pipeline, with a suggestion for a misspelt name.
fn reword(message: &str) -> String {
    let names: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
    for (start, what) in [("unknown field", "key"), ("unknown variant", "choice")] {
        if let (true, Some((name, known))) = (message.starts_with(start), names.split_first()) {
            let hint = match near_miss(name, known.iter().copied()) {
                _ if known.is_empty() => "; this section takes no setting".to_owned(),
                hint if hint.is_empty() => format!("; expected one of {}", known.join(", ")),
                hint => hint,
            };
            return format!("unknown {what} {}{hint}", quoted(name));
        }
    }
    let message = match message.split_once("expected struct ") {
        Some((found, _)) => format!("{found}expected a map of settings"),
        None => message.to_owned(),
    };
    [
        ("missing field", "missing key"),
        ("invalid type: ", "found "),
        ("invalid value: ", "found "),
        ("floating point", "the number"),
        ("expected f64", "expected a number (write 2.5% as 0.025)"),
        ("expected usize", "expected a whole number, 0 or more"),
        ("expected u64", "expected a whole number, 0 or more"),
        ("expected a boolean", "expected true or false"),
        ("a sequence", "a list"),
        ("found sequence", "found a list"),
        ("input contains invalid characters", "write a date as 2025-12-31"),
        ("input is out of range", "no such date"),
    ]
    .iter()
    .fold(message, |message, (theirs, ours)| message.replace(theirs, ours))
}
