//! The JSON Schema of a pipeline file: the settings' types, plus the short forms that the loader spells out.

use serde_json::{Value, json};

use super::forms::{Form, forms, list};
use crate::loading::parse::reading_options;
pub use crate::loading::shape::schema_of as of;
use crate::pipeline::settings::Settings;

/// The pattern of a path that the loader replaces by the file's content.
pub const INCLUDE: &str = r"\.ya?ml$";

pub fn for_editors() -> Value {
    let mut schema = of::<Settings>();
    allow_short_forms(&mut schema);
    let root = schema.clone();
    allow_includes(&root, &mut schema);
    schema["definitions"]["Include"] = json!({ "description": "The path of a YAML file that holds this section.", "type": "string", "pattern": INCLUDE });
    schema["title"] = "Almanach pipeline".into();
    schema
}

/// Lets a value take another form. What an editor shows of it stays on top.
fn also_allow(schema: &mut Value, other: Value) {
    let mut widened = json!({});
    for keyword in ["description", "default"] {
        if let Some(value) = schema.as_object_mut().and_then(|entries| entries.shift_remove(keyword)) {
            widened[keyword] = value;
        }
    }
    let only = |keyword: &str| schema.as_object().filter(|entries| entries.len() == 1)?.get(keyword);
    let mut alternatives = match (only("anyOf"), only("allOf").map(list)) {
        (Some(alternatives), _) => list(alternatives).to_vec(),
        (_, Some([reference])) => vec![reference.clone()],
        _ => vec![schema.clone()],
    };
    if !alternatives.contains(&other) {
        alternatives.push(other);
    }
    widened["anyOf"] = alternatives.into();
    *schema = widened;
}

fn at<'a>(schema: &'a mut Value, pointer: &str) -> &'a mut Value {
    schema.pointer_mut(pointer).unwrap_or_else(|| panic!("the schema has no {pointer}; was a type renamed?"))
}

/// What `loading::changes::normalise` and the hand-written parsers accept beyond the types.
fn allow_short_forms(schema: &mut Value) {
    let null = || json!({ "type": "null" });
    let required = list(&schema["required"]).to_vec();
    for (key, section) in at(schema, "/properties").as_object_mut().unwrap() {
        if !required.iter().any(|required| required == key) {
            also_allow(section, null());
        }
    }

    let mut names = Vec::new();
    for variant in at(schema, "/definitions/Crediting/oneOf").as_array_mut().unwrap() {
        for (name, rules) in at(variant, "/properties").as_object_mut().unwrap() {
            names.push(name.clone());
            also_allow(rules, null());
        }
    }
    also_allow(at(schema, "/definitions/Crediting"), json!({ "enum": names }));

    also_allow(at(schema, "/definitions/DynamicLapse"), null());
    also_allow(at(schema, "/definitions/Decimal"), json!({ "enum": ["point", "comma"] }));
    also_allow(at(schema, "/definitions/Source/properties/sheet"), json!({ "type": "number" }));

    for option in reading_options().iter().filter(|option| *option != "file") {
        let of_source = at(schema, &format!("/definitions/Source/properties/{option}")).clone();
        at(schema, "/definitions/ScenarioSettings/properties")[option] = of_source;
    }
    also_allow(at(schema, "/properties/scenarios"), json!({ "type": "string" }));
}

/// Lets each map or list under a key be the path of a YAML file. The loader does not look inside lists.
fn allow_includes(root: &Value, schema: &mut Value) {
    let widen = |value: &mut Value| {
        allow_includes(root, value);
        let types: Vec<_> = forms(root, value).into_iter().flat_map(Form::types).collect();
        if types.contains(&"object") || types.contains(&"array") {
            also_allow(value, json!({ "$ref": "#/definitions/Include" }));
        }
    };
    for (keyword, inner) in schema.as_object_mut().into_iter().flatten() {
        match (keyword.as_str(), inner) {
            ("properties" | "patternProperties", Value::Object(keys)) => keys.values_mut().for_each(widen),
            ("additionalProperties", values) => widen(values),
            ("definitions", Value::Object(types)) => types.values_mut().for_each(|part| allow_includes(root, part)),
            ("allOf" | "anyOf" | "oneOf", Value::Array(parts)) => {
                parts.iter_mut().for_each(|part| allow_includes(root, part));
            }
            _ => {}
        }
    }
}

mod tests {
    use std::fs;
    use std::path::Path;

    use super::super::validator::accepts;
    use super::*;
    use crate::Pipeline;

    fn schema_accepts(schema: &Value, pipeline: &Path) -> bool {
        accepts(schema, schema, &serde_yaml::from_str(&fs::read_to_string(pipeline).unwrap()).unwrap())
    }

    #[test]
    fn accepts_every_shipped_pipeline() {
        let schema = for_editors();
        let mut pipelines: Vec<_> = fs::read_dir("pipelines").unwrap().map(|entry| entry.unwrap().path()).collect();
        pipelines.retain(|path| path.extension().is_some_and(|extension| extension == "yaml"));
        assert!(!pipelines.is_empty());
        pipelines.retain(|path| !schema_accepts(&schema, path));
        assert!(pipelines.is_empty(), "the schema refuses {pipelines:?}");
    }

    #[test]
    fn agrees_with_the_loader() {
        let (schema, folder) = (for_editors(), tempfile::tempdir().unwrap());
        for (name, content) in [("a.csv", ""), ("map.yaml", "{}"), ("list.yml", "[1, 2]")] {
            fs::write(folder.path().join(name), content).unwrap();
        }
        for (settings, valid) in [
            ("assumptions: map.yaml", true),
            ("assumptions: {expenses: map.yaml, lapse_factor: map.yaml}", true),
            ("balance_sheet: {ppb: list.yml}", true),
            ("assumptions:", true),
            ("assumptions: {dynamic_lapse: null, mortality_factor: {default: 1, 2019: 0.9}}", true),
            ("management: {crediting: fixed}", true),
            ("management: {crediting: {smoothed: null}}", true),
            ("management: {crediting: {target: map.yaml}}", true),
            ("inputs: {mortality: {male: a.csv, female: {file: a.csv, sheet: 2025, decimal: comma}}}", true),
            ("scenarios: a.csv", true),
            ("scenarios: {file: a.csv, separator: ';'}", true),
            ("stages: {valuation: null}", true),
            ("stages: {valuation: map.yaml}", true),
            ("horizons: 3", false),
            ("horizon: long", false),
            ("assumptions: a.csv", false),
            ("assumptions: {expenses: {per_polcy: 3}}", false),
            ("management: {crediting: generous}", false),
            ("management: {crediting: {fixed: {}, target: {}}}", false),
            ("inputs: {policies: {sheet: one}}", false),
            ("inputs: {mortality: {male: a.csv}}", false),
            ("scenarios: {correlations: [[rates, equity]]}", false),
        ] {
            let path = folder.path().join("pipeline.yaml");
            fs::write(&path, format!("valuation_date: 2025-12-31\n{settings}\n")).unwrap();
            let fault = Pipeline::load(&path, &[]).err();
            assert_eq!(fault.is_none(), valid, "the loader, on `{settings}`: {fault:?}");
            assert_eq!(schema_accepts(&schema, &path), valid, "the schema, on `{settings}`");
        }
    }
}
