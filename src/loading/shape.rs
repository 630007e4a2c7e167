//! What the types of the settings say of a tree of values: which keys it takes, and which of them name a file.
//!
//! A setting names a file by having the type [`Source`](crate::input::Source), however deep it lies. The types are
//! read through their JSON Schema, so that changes which are not parsed yet are understood too.

use std::sync::Arc;

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde_json::Value;

/// The keys from the root to a value. A list item's key is its place.
pub type KeyPath = Vec<String>;

/// The keyword of a schema whose keys are changes to other settings. Its value points to their schema.
pub const CHANGES: &str = "x-changes";

/// The type of one value in a tree of settings.
#[derive(Clone)]
pub struct Shape {
    root: Arc<Value>,
    /// Where the root has the schema of each form that the value may take.
    forms: Vec<String>,
}

/// The schema of a type, in draft 7, which editors know best.
pub fn schema_of<T: JsonSchema>() -> Value {
    SchemaSettings::draft07().into_generator().into_root_schema_for::<T>().to_value()
}

impl Shape {
    pub fn of<T: JsonSchema>() -> Self {
        let mut shape = Self { root: Arc::new(schema_of::<T>()), forms: Vec::new() };
        shape.add_forms(String::new());
        shape
    }

    fn add_forms(&mut self, pointer: String) {
        let root = self.root.clone();
        let Some(schema) = root.pointer(&pointer).filter(|_| !self.forms.contains(&pointer)) else { return };
        self.forms.push(pointer.clone());
        for other in [&schema["$ref"], &schema[CHANGES]].into_iter().filter_map(Value::as_str) {
            self.add_forms(other.trim_start_matches('#').to_owned());
        }
        for keyword in ["allOf", "anyOf", "oneOf"] {
            for place in 0..schema[keyword].as_array().map_or(0, Vec::len) {
                self.add_forms(format!("{pointer}/{keyword}/{place}"));
            }
        }
    }

    fn schemas(&self) -> impl Iterator<Item = &Value> {
        self.forms.iter().filter_map(|pointer| self.root.pointer(pointer))
    }

    /// The keys that the value takes, if it is a map.
    pub fn keys(&self) -> Vec<String> {
        self.schemas()
            .filter_map(|schema| schema["properties"].as_object())
            .flat_map(|keys| keys.keys().cloned())
            .collect()
    }

    /// The type of what lies under a key, or at a place of a list. Among changes, a key may be dotted.
    pub fn child(&self, key: &str) -> Self {
        if key.contains('.') && self.schemas().any(|schema| schema.get(CHANGES).is_some()) {
            return key.split('.').fold(self.clone(), |shape, key| shape.child(key));
        }
        let mut child = Self { root: self.root.clone(), forms: Vec::new() };
        for (pointer, schema) in self.forms.iter().zip(self.schemas()) {
            if schema["properties"].get(key).is_some() {
                child.add_forms(format!("{pointer}/properties/{key}"));
            } else if schema.get("items").is_some() && key.parse::<usize>().is_ok() {
                child.add_forms(format!("{pointer}/items"));
            } else {
                child.add_forms(format!("{pointer}/additionalProperties"));
            }
        }
        child
    }

    /// Whether it is an input, so that text stands for `{file: text}`.
    pub fn is_source(&self) -> bool {
        self.schemas().any(|schema| is_path(&schema["properties"]["file"]) && schema["type"].is_array())
    }

    /// Whether it names the output of another run.
    pub fn is_output(&self) -> bool {
        self.schemas().any(|schema| schema["x-output"] == true)
    }

    /// Calls `visit` on every path of a file in `value`, with the keys that lead to it.
    pub fn visit_paths(&self, value: &mut Value, visit: &mut dyn FnMut(&KeyPath, &mut String)) {
        self.visit_under(value, &[], visit);
    }

    fn visit_under(&self, value: &mut Value, keys: &[String], visit: &mut dyn FnMut(&KeyPath, &mut String)) {
        let children: Vec<(String, &mut Value)> = match value {
            Value::String(path) if self.is_source() || self.schemas().any(is_path) => {
                return visit(&keys.to_vec(), path);
            }
            Value::Array(items) => {
                items.iter_mut().enumerate().map(|(place, item)| (place.to_string(), item)).collect()
            }
            Value::Object(entries) => entries.iter_mut().map(|(key, child)| (key.clone(), child)).collect(),
            _ => return,
        };
        for (key, child) in children {
            self.child(&key).visit_under(child, &[keys, &[key]].concat(), visit);
        }
    }
}

fn is_path(schema: &Value) -> bool {
    schema["format"] == "path"
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use serde_json::json;

    use super::*;
    use crate::input::Source;

    #[test]
    fn a_file_is_found_by_its_type_whatever_its_key() {
        #[derive(JsonSchema)]
        #[expect(dead_code, reason = "only its schema is read")]
        struct Made {
            ledger: Option<Source>,
            by_name: BTreeMap<String, Vec<Source>>,
            policies: String,
        }
        let mut value = json!({
            "ledger": {"file": "a.csv", "sheet": "b", "columns": {"file": "c"}},
            "by_name": {"x.y": ["d.csv", {"file": "e.csv"}]},
            "policies": "f.csv",
        });
        let mut found = Vec::new();
        Shape::of::<Made>().visit_paths(&mut value, &mut |keys, path| found.push(format!("{} {path}", keys.join("/"))));
        assert_eq!(found, ["ledger/file a.csv", "by_name/x.y/0 d.csv", "by_name/x.y/1/file e.csv"]);
    }
}
