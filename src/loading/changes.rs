//! Changes to a tree of settings: `--set`, a sensitivity, or the closing position of IFRS 17.

use serde_json::{Map, Value, json};

use super::parse::reading_options;
use super::shape::Shape;
use crate::contracts::assumptions::Factor;

/// Keys whose value is one of several alternatives, so that choosing one drops the others.
const CHOICES: [&str; 2] = ["crediting", "rates"];
/// Keys whose value only makes sense whole.
const WHOLE: [&str; 1] = ["weights"];

/// The entries of a value, turning a short form into the map that it stands for. `key` is the one that it lies under.
fn entries<'a>(value: &'a mut Value, key: &str, is_source: bool) -> &'a mut Map<String, Value> {
    match value.take() {
        Value::String(file) if is_source => *value = json!({ "file": file }),
        Value::Number(factor) if key.ends_with("_factor") => *value = json!({ Factor::DEFAULT: factor }),
        map @ Value::Object(_) => *value = map,
        _ => *value = Map::new().into(),
    }
    value.as_object_mut().expect("the value was just made a map")
}

/// The value at `path`, made if need be. `shape` is that of the root.
pub fn entry<'a>(root: &'a mut Value, shape: &Shape, path: &[impl AsRef<str>]) -> &'a mut Value {
    let (mut value, mut parent, mut shape) = (root, "", shape.clone());
    for key in path.iter().map(AsRef::as_ref) {
        let place = key.parse::<usize>().ok().filter(|place| value.get(place).is_some());
        value = match place {
            Some(place) => &mut value[place],
            None => {
                let entries = entries(value, parent, shape.is_source());
                if CHOICES.contains(&parent) && !entries.contains_key(key) {
                    entries.clear();
                }
                entries.entry(key).or_insert(Value::Null)
            }
        };
        (parent, shape) = (key, shape.child(key));
    }
    value
}

/// Lays `changes` over the value at `path`. What they leave out stays, but an input is replaced whole.
pub fn overlay(root: &mut Value, shape: &Shape, path: &[&str], changes: &Value) {
    let key = path.last().copied().unwrap_or_default();
    let is_source = path.iter().fold(shape.clone(), |shape, key| shape.child(key)).is_source();
    match changes {
        Value::Object(changes) if changes.is_empty() => drop(entries(entry(root, shape, path), key, is_source)),
        Value::Object(changes) if !is_source && !WHOLE.contains(&key) => {
            for (key, change) in changes {
                overlay(root, shape, &[path, &[key]].concat(), change);
            }
        }
        _ => *entry(root, shape, path) = changes.clone(),
    }
}

/// Spells out the short forms that a pipeline may use.
pub fn normalise(root: &mut Value) {
    for pointer in ["/management/crediting", "/scenarios/rates"] {
        let Some(choice) = root.pointer_mut(pointer) else { continue };
        if let Value::String(name) = choice {
            *choice = json!({ name.as_str(): {} });
        }
        fill_empty_sections(choice);
    }
    if let Some(scenarios @ Value::String(_)) = root.get_mut("scenarios") {
        *scenarios = json!({ "file": scenarios.take() });
    }
    if let Some(Value::Object(scenarios)) = root.get_mut("scenarios") {
        nest_reading_options(scenarios);
    }
    if let Some(sections) = root.as_object_mut() {
        sections.retain(|_, section| !section.is_null());
    }
}

/// `valuation:` with nothing after it is the stage with its defaults.
pub fn fill_empty_sections(parent: &mut Value) {
    for section in parent.as_object_mut().into_iter().flat_map(Map::values_mut).filter(|section| section.is_null()) {
        *section = Map::new().into();
    }
}

/// In `scenarios: {file: x.csv, separator: ";"}`, the separator belongs to the file.
fn nest_reading_options(scenarios: &mut Map<String, Value>) {
    if scenarios.get("file").is_none_or(Value::is_null) {
        return;
    }
    for option in reading_options().iter().filter(|option| *option != "file") {
        if let Some(value) = scenarios.shift_remove(option) {
            entries(&mut scenarios["file"], "file", true).insert(option.clone(), value);
        }
    }
}
