//! How a pipeline names an input file, and the settings that help to read it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use schemars::JsonSchema;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use crate::support::setting;
use crate::support::text::quoted;

/// An input table: a path, or a map of settings for a file whose form cannot be detected.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(remote = "Self", deny_unknown_fields)]
#[schemars(rename = "Source", extend("type" = ["string", "object"]))]
pub struct Source {
    /// Path of a CSV, TSV, xlsx, xls or Parquet file, or of a folder of Parquet files.
    #[schemars(extend("format" = "path"))]
    pub file: String,
    /// Name of the sheet in a workbook. By default, the one sheet that has the table's columns.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "sheet")]
    pub sheet: Option<String>,
    /// Character between cells, such as ";", or "tab". Detected by default.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "separator")]
    #[schemars(with = "Option<String>")]
    pub separator: Option<char>,
    /// Decimal mark, "." or ",". Detected by default.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub decimal: Option<Decimal>,
    /// Text encoding, such as utf-8, utf-16le, windows-1252 or macintosh. Detected by default.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "encoding")]
    pub encoding: Option<String>,
    /// Row that holds the column names, counted from 1. Detected by default.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub header_row: Option<std::num::NonZeroUsize>,
    /// Our column names mapped to those of the file, such as `{euro_reserve: mt_pm_eu}`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub columns: BTreeMap<String, String>,
    /// Rate columns in which 2.5 means 2.5%: a list of names, true for all, or false for none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub percent: Option<Percent>,
    /// Whether 01/02/2024 is in February (day_first) or January (month_first). Detected by default.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub date_order: Option<DateOrder>,
}

/// The mark before a number's decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum Decimal {
    #[serde(rename = ".", alias = "point")]
    Point,
    #[serde(rename = ",", alias = "comma")]
    Comma,
}

/// The order of the day and the month in a date that ends with its year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// The rate columns that hold percentages without a sign.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected true, false or a list of column names")]
pub enum Percent {
    All(bool),
    Columns(Vec<String>),
}

impl Source {
    /// A file whose form is left to detection.
    pub fn path(file: impl Into<String>) -> Self {
        Self { file: file.into(), ..Self::default() }
    }
}

impl Serialize for Source {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Source::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Source {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(transparent)]
        struct Settings(#[serde(with = "Source")] Source);

        let source = match Value::deserialize(deserializer)? {
            Value::String(file) => Self::path(file),
            map @ Value::Object(_) => setting::form::<Settings, _>(map)?.0,
            _ => return Err(D::Error::custom("expected a path, or a map with the key `file`")),
        };
        if source.file.trim().is_empty() { Err(D::Error::custom("the path is empty")) } else { Ok(source) }
    }
}

/// YAML reads a sheet called 2025 as a number.
fn sheet<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    match Value::deserialize(deserializer)? {
        Value::Null => Ok(None),
        Value::String(name) => Ok(Some(name)),
        Value::Number(name) => Ok(Some(name.to_string())),
        _ => Err(D::Error::custom("expected the name of a sheet")),
    }
}

fn separator<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<char>, D::Error> {
    let Some(text) = Option::<String>::deserialize(deserializer)? else { return Ok(None) };
    match text.as_bytes() {
        b"tab" | b"\\t" | b"\t" => Ok(Some('\t')),
        [mark] if *mark == b' ' || mark.is_ascii_punctuation() && *mark != b'"' => Ok(Some(char::from(*mark))),
        _ => Err(D::Error::custom(format!("{} is not a separator: give one mark, or \"tab\"", quoted(&text)))),
    }
}

fn encoding<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    match Option::<String>::deserialize(deserializer)? {
        Some(label) if encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).is_none() => {
            Err(D::Error::custom(format!("unknown encoding {}: try utf-8, utf-16le or windows-1252", quoted(&label))))
        }
        label => Ok(label),
    }
}

/// A life table: one file (both sexes, or unisex), or a file for each sex.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
pub enum MortalitySource {
    One(Source),
    BySex {
        /// The table for men.
        male: Source,
        /// The table for women.
        female: Source,
    },
}

impl<'de> Deserialize<'de> for MortalitySource {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Pair {
            male: Source,
            female: Source,
        }

        let value = Value::deserialize(deserializer)?;
        if value.get("male").is_some() || value.get("female").is_some() {
            setting::form(value).map(|Pair { male, female }| Self::BySex { male, female })
        } else {
            <Source as Deserialize>::deserialize(value).map(Self::One).map_err(D::Error::custom)
        }
    }
}

/// Where an input lies.
#[derive(Clone, Debug)]
pub struct Located {
    /// The file or folder to read.
    pub path: PathBuf,
    /// Its name in messages.
    pub shown: String,
}

/// The inputs of a run, by [`Source::file`].
pub type Files = BTreeMap<String, Located>;
