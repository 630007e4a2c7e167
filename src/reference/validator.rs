//! Checks the shape of a value against a schema. Bounds on numbers and text are left to the loader.

use serde_json::Value;

use super::forms::{Form, list, referenced};
use super::schema::INCLUDE;

pub fn accepts(root: &Value, schema: &Value, value: &Value) -> bool {
    if let Some(definition) = referenced(root, schema) {
        return accepts(root, definition, value);
    }
    let Some(keywords) = schema.as_object() else { return *schema == true };
    let form = Form { schema, is_choice: false };
    let matching = |parts: &Value| list(parts).iter().filter(|part| accepts(root, part, value)).count();
    let length = value.as_array().map(|items| items.len() as u64);
    let holds = |(keyword, rule): (&String, &Value)| match keyword.as_str() {
        "type" => form.types().into_iter().any(|name| has_type(value, name)),
        "const" => value == rule,
        "enum" => list(rule).contains(value),
        "allOf" => matching(rule) == list(rule).len(),
        "anyOf" => matching(rule) > 0,
        "oneOf" => matching(rule) == 1,
        "pattern" if rule == INCLUDE => {
            value.as_str().is_none_or(|path| path.ends_with(".yaml") || path.ends_with(".yml"))
        }
        "required" => !value.is_object() || list(rule).iter().all(|key| value.get(key.as_str().unwrap()).is_some()),
        "items" => (0..).zip(list(value)).all(|(place, item)| accepts(root, rule.get(place).unwrap_or(rule), item)),
        "minItems" => length.is_none() || length >= rule.as_u64(),
        "maxItems" => length <= rule.as_u64(),
        _ => true,
    };
    let entry_holds = |(key, entry): (&String, &Value)| match schema["properties"].get(key).or(form.named_values()) {
        Some(rule) => accepts(root, rule, entry),
        None => schema["additionalProperties"] != false,
    };
    keywords.iter().all(holds) && value.as_object().into_iter().flatten().all(entry_holds)
}

fn has_type(value: &Value, name: &str) -> bool {
    match value {
        Value::Null => name == "null",
        Value::Bool(_) => name == "boolean",
        Value::Number(number) => name == "number" || name == "integer" && !number.is_f64(),
        Value::String(_) => name == "string",
        Value::Array(_) => name == "array",
        Value::Object(_) => name == "object",
    }
}
