//! The settings that shape an export into one of our tables.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use crate::support::setting;

/// What a cell may hold, as YAML gives it: a text, a number, true or false, or null for an empty cell.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[schemars(extend("type" = ["string", "number", "boolean", "null"]))]
pub struct Word(Value);

impl Word {
    pub fn number(&self) -> Option<f64> {
        self.0.as_f64()
    }

    pub fn text(&self) -> String {
        match &self.0 {
            Value::String(text) => text.clone(),
            Value::Null => String::new(),
            other => other.to_string(),
        }
    }
}

impl<'de> Deserialize<'de> for Word {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::Array(_) | Value::Object(_) => Err(D::Error::custom("expected a text or a number")),
            word => Ok(Self(word)),
        }
    }
}

/// One word, or a list of them.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum Words {
    One(Word),
    Several(Vec<Word>),
}

impl Words {
    pub fn all(&self) -> &[Word] {
        match self {
            Self::One(word) => std::slice::from_ref(word),
            Self::Several(words) => words,
        }
    }

    pub fn texts(&self) -> Vec<String> {
        self.all().iter().map(Word::text).collect()
    }
}

impl<'de> Deserialize<'de> for Words {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::Array(words) if words.is_empty() => Err(D::Error::custom("the list is empty")),
            list @ Value::Array(_) => setting::form(list).map(Self::Several),
            word => setting::form(word).map(Self::One),
        }
    }
}

/// What a column must hold for its row to be kept.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
pub enum Condition {
    AnyOf(Words),
    NoneOf {
        /// The row is kept unless the column holds one of these.
        not: Words,
    },
}

impl<'de> Deserialize<'de> for Condition {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Negation {
            not: Words,
        }

        match Value::deserialize(deserializer)? {
            map @ Value::Object(_) => setting::form(map).map(|Negation { not }| Self::NoneOf { not }),
            words => setting::form(words).map(Self::AnyOf),
        }
    }
}

/// For one of our fields: their words, each with ours.
pub type Translation = BTreeMap<String, Word>;

/// What one of our fields is multiplied by.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a number, or the name of a column")]
pub enum Multiplier {
    Number(f64),
    Column(String),
}

/// The file's columns that do not matter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected true or a list of column names")]
pub enum Ignore {
    AllOthers(bool),
    Columns(Vec<Word>),
}
