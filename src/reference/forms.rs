//! Reads a JSON Schema as the list of forms that a value may take.

use serde_json::Value;

/// A schema with no reference or alternative left to follow.
#[derive(Clone, Copy)]
pub struct Form<'a> {
    pub schema: &'a Value,
    /// Whether it is a variant of an enum, written as a map with the variant's name as its one key.
    pub is_choice: bool,
}

impl<'a> Form<'a> {
    /// The JSON types that it allows; none if it allows anything.
    pub fn types(self) -> Vec<&'a str> {
        let named = &self.schema["type"];
        named.as_str().into_iter().chain(list(named).iter().filter_map(Value::as_str)).collect()
    }

    pub fn keys(self) -> impl Iterator<Item = (&'a String, &'a Value)> {
        self.schema["properties"].as_object().into_iter().flatten()
    }

    pub fn requires(self, key: &str) -> bool {
        list(&self.schema["required"]).iter().any(|required| required == key)
    }

    /// The schema of the values under keys that the user names.
    pub fn named_values(self) -> Option<&'a Value> {
        let patterned = self.schema["patternProperties"].as_object().and_then(|patterns| patterns.values().next());
        patterned.or(self.schema.get("additionalProperties")).filter(|values| **values != false)
    }

    pub fn description(self) -> &'a str {
        self.schema["description"].as_str().unwrap_or_default()
    }
}

/// The items of a list; none for anything else.
pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// What the `$ref` of a schema points to.
pub fn referenced<'a>(root: &'a Value, schema: &Value) -> Option<&'a Value> {
    let reference = schema["$ref"].as_str()?;
    Some(root.pointer(&reference[1..]).unwrap_or_else(|| panic!("the schema has no {reference}")))
}

pub fn forms<'a>(root: &'a Value, schema: &'a Value) -> Vec<Form<'a>> {
    if let Some(definition) = referenced(root, schema) {
        return forms(root, definition);
    }
    let mut found = Vec::new();
    for keyword in ["allOf", "anyOf", "oneOf"] {
        for mut form in list(&schema[keyword]).iter().flat_map(|part| forms(root, part)) {
            let keys: Vec<_> = form.keys().collect();
            form.is_choice |= keyword == "oneOf" && matches!(keys[..], [(key, _)] if form.requires(key));
            found.push(form);
        }
    }
    // A struct with a flattened enum has keys of its own beside the alternatives.
    if found.is_empty() || schema.get("properties").is_some() {
        found.insert(0, Form { schema, is_choice: false });
    }
    found
}
