//! `docs/settings.md`: a section for each map of settings, written where the map is first met.

use serde_json::Value;

use super::forms::{Form, forms, list};
use super::{NOTICE, link, schema, table_header, table_row};
use crate::pipeline::settings::Settings;

const INTRODUCTION: &str = "\
Every key of a pipeline file. [Runs](runs.md) covers the file itself, its short forms and `--set`.

Rates and shares are decimals: 0.025 is 2.5%. A default of `{}` leaves each key of that map at its own default.
In a heading, `NAME` is a name that you choose and `N` a place in a list, from 0. A map that several keys take is
described once, under the first.";

pub fn page() -> String {
    let root = schema::of::<Settings>();
    format!("{NOTICE}\n\n# Settings\n\n{INTRODUCTION}\n{}", Page::of(&root).text())
}

struct Section<'a> {
    /// The place in the schema that it describes.
    schema: &'a Value,
    heading: String,
    body: String,
}

struct Page<'a> {
    root: &'a Value,
    sections: Vec<Section<'a>>,
    /// The keys that have no doc comment.
    unexplained: Vec<String>,
}

impl<'a> Page<'a> {
    fn of(root: &'a Value) -> Self {
        let mut page = Self { root, sections: Vec::new(), unexplained: Vec::new() };
        page.kind(root, "");
        page
    }

    fn text(&self) -> String {
        let level = |heading: &str| if heading.contains('.') { "###" } else { "##" };
        let section = |Section { heading, body, .. }: &Section| format!("\n{} {heading}\n\n{body}", level(heading));
        self.sections.iter().map(section).collect()
    }

    /// In words, what the value at `path` may be. Adds a section for each map that is new.
    fn kind(&mut self, schema: &'a Value, path: &str) -> String {
        let (choices, others): (Vec<_>, Vec<_>) = forms(self.root, schema).into_iter().partition(|form| form.is_choice);
        let mut words: Vec<String> = others.into_iter().flat_map(|form| self.words(form, path)).collect();
        if !choices.is_empty() {
            words.push(link("choice", &self.section(&choices, path)));
        }
        words.dedup();
        match words.split_last() {
            Some((last, first @ [_, ..])) => format!("{} or {last}", first.join(", ")),
            _ => words.concat(),
        }
    }

    fn words(&mut self, form: Form<'a>, path: &str) -> Vec<String> {
        let schema = form.schema;
        let values: Vec<_> = list(&schema["enum"]).iter().chain(schema.get("const")).collect();
        if !values.is_empty() {
            return values.into_iter().filter(|value| !value.is_null()).map(code).collect();
        }
        if form.types().is_empty() {
            return vec!["anything".into()];
        }
        let word = |name: &str| match (name, &schema["items"]) {
            ("string", _) if schema["format"] == "date" => "date".into(),
            ("string", _) if form.requires("file") || schema["format"] == "path" => "path".into(),
            ("string", _) => "text".into(),
            ("integer", _) => "whole number".into(),
            ("array", Value::Array(items)) => {
                let items = items.iter().enumerate().map(|(place, item)| self.kind(item, &format!("{path}.{place}")));
                format!("\\[{}\\]", items.collect::<Vec<_>>().join(", "))
            }
            ("array", _) if form.requires("file") => "list of those".into(),
            ("array", item) => format!("list of {}", grouped(self.kind(item, &format!("{path}.N")))),
            ("object", _) if form.keys().next().is_some() => link("map", &self.section(&[form], path)),
            ("object", _) => match form.named_values() {
                Some(values) => format!("{} by name", grouped(self.kind(values, &format!("{path}.NAME")))),
                None => "`{}`".into(),
            },
            (name, _) => name.into(),
        };
        form.types().into_iter().filter(|name| *name != "null").map(word).collect()
    }

    /// The heading of the section for one map, or for all the variants of a choice.
    fn section(&mut self, maps: &[Form<'a>], path: &str) -> String {
        let first = maps[0];
        if let Some(known) = self.sections.iter().find(|section| std::ptr::eq(section.schema, first.schema)) {
            return known.heading.clone();
        }
        let title = if path.is_empty() { "Top level".to_owned() } else { format!("`{path}`") };
        let heading = match self.sections.iter().filter(|section| section.heading.starts_with(&title)).count() {
            0 => title,
            earlier => format!("{title}, form {}", earlier + 1),
        };
        // Its place is taken first, so that it comes before its parts and a type may hold itself.
        let place = self.sections.len();
        self.sections.push(Section { schema: first.schema, heading: heading.clone(), body: String::new() });

        let about = if first.is_choice { "Give one of these keys." } else { first.description() };
        let mut body = if about.is_empty() { String::new() } else { format!("{about}\n\n") };
        body += &table_header(&["Key", "Type", "Default", "Meaning"]);
        for map in maps {
            for (key, schema) in map.keys() {
                body += &self.row(*map, key, schema, path);
            }
            if let Some(values) = map.named_values() {
                let kind = self.kind(values, &format!("{path}.NAME"));
                body += &table_row(&["`NAME`", &kind, "absent", "Any other key."]);
            }
        }
        self.sections[place].body = body;
        heading
    }

    fn row(&mut self, map: Form<'a>, key: &str, schema: &'a Value, parent: &str) -> String {
        let path = if parent.is_empty() { key.to_owned() } else { format!("{parent}.{key}") };
        let default = match &schema["default"] {
            _ if map.is_choice => String::new(),
            _ if map.requires(key) => "required".into(),
            Value::Null => "absent".into(),
            default => match code(&self.beyond_defaults(default, schema)) {
                long if long.len() > 120 => "see the meaning".into(),
                short => short,
            },
        };
        let (named, others): (Vec<_>, Vec<_>) =
            forms(self.root, schema).into_iter().partition(|form| form.schema.get("const").is_some());
        let own = if map.is_choice { map } else { Form { schema, is_choice: false } };
        let about = [own].into_iter().chain(others).map(Form::description).find(|about| !about.is_empty());
        let mut meaning = about.unwrap_or_default().to_owned();
        for value in named.iter().filter(|value| !["", about.unwrap_or_default()].contains(&value.description())) {
            meaning += &format!(" {}: {}", code(&value.schema["const"]), value.description());
        }
        // The tag of an enum says all by its value.
        if meaning.is_empty() && schema.get("const").is_none() {
            self.unexplained.push(path.clone());
        }
        table_row(&[&format!("`{key}`"), &self.kind(schema, &path), &default, &meaning])
    }

    /// A default without the entries that only repeat the defaults of its own keys.
    fn beyond_defaults(&self, default: &Value, schema: &Value) -> Value {
        let Some(entries) = default.as_object() else { return default.clone() };
        let keys: Vec<_> = forms(self.root, schema).into_iter().flat_map(Form::keys).collect();
        let entry = |(key, value): (&String, &Value)| match keys.iter().find(|known| known.0 == key) {
            Some((_, schema)) if schema["default"] == *value => None,
            Some((_, schema)) => Some((key.clone(), self.beyond_defaults(value, schema))),
            None => Some((key.clone(), value.clone())),
        };
        Value::Object(entries.iter().filter_map(entry).collect())
    }
}

fn grouped(kind: String) -> String {
    if kind.contains(" or ") || kind.ends_with(" by name") { format!("({kind})") } else { kind }
}

fn code(value: &Value) -> String {
    format!("`{}`", yaml(value))
}

/// A value as YAML on one line.
fn yaml(value: &Value) -> String {
    let is_word = |text: &str| {
        text.starts_with(char::is_alphabetic) && text.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
    };
    match value {
        Value::String(text) if is_word(text) => text.clone(),
        Value::Array(items) => format!("[{}]", items.iter().map(yaml).collect::<Vec<_>>().join(", ")),
        Value::Object(entries) => {
            let entries = entries.iter().map(|(key, value)| format!("{key}: {}", yaml(value)));
            format!("{{{}}}", entries.collect::<Vec<_>>().join(", "))
        }
        Value::Number(number) => number.to_string().trim_end_matches(".0").to_owned(),
        other => other.to_string(),
    }
}

mod tests {
    use std::collections::BTreeMap;

    use schemars::JsonSchema;
    use serde::Serialize;

    use super::*;

    #[test]
    fn every_setting_has_a_doc_comment() {
        let root = schema::of::<Settings>();
        let unexplained = Page::of(&root).unexplained;
        assert!(unexplained.is_empty(), "these settings need a doc comment: {unexplained:?}");
    }

    #[derive(Serialize, JsonSchema)]
    struct Sample {
        /// Either |x| or
        /// a range.
        axes: BTreeMap<String, Axis>,
        /// The first range.
        #[serde(default = "wide")]
        first: Range,
        /// Parts of the same shape.
        parts: Option<Vec<Sample>>,
        bare: bool,
    }

    #[derive(Serialize, JsonSchema)]
    #[serde(untagged)]
    #[expect(dead_code, reason = "only its schema is read")]
    enum Axis {
        Points(Vec<f64>),
        Range(Range),
        Around {
            /// The middle.
            centre: f64,
        },
    }

    #[derive(Default, Serialize, JsonSchema)]
    #[serde(default)]
    struct Range {
        /// The start.
        from: f64,
        /// The end.
        to: f64,
    }

    fn wide() -> Range {
        Range { from: 0.0, to: 2.5 }
    }

    #[test]
    fn describes_nested_untagged_shared_and_recursive_types() {
        let root = schema::of::<Sample>();
        let page = Page::of(&root);
        let text = page.text();
        for line in [
            "| `axes` | (list of number, [map](#axesname) or [map](#axesname-form-2)) by name | required | Either \\|x\\| or a range. |",
            "| `first` | [map](#axesname) | `{to: 2.5}` | The first range. |",
            "| `parts` | list of [map](#top-level) | absent | Parts of the same shape. |",
            "### `axes.NAME`, form 2",
            "| `from` | number | `0` | The start. |",
            "| `centre` | number | required | The middle. |",
        ] {
            assert_eq!(text.lines().filter(|found| *found == line).count(), 1, "{line}\nin\n{text}");
        }
        assert_eq!(page.unexplained, ["bare"]);
    }
}
