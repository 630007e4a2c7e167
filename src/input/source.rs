//! How a pipeline names an input file, and the settings that help to read it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use schemars::JsonSchema;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use super::shaping::settings::{Condition, Ignore, Multiplier, Translation, Word, Words};
use crate::support::setting;
use crate::support::text::quoted;

/// An input table: a path, a map with `file` and settings that read and shape it, or a list of those to stack.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(remote = "Self", deny_unknown_fields)]
#[schemars(rename = "Source", extend("type" = ["string", "object", "array"], "items" = {"$ref": "#/definitions/Source"}))]
pub struct Source {
    /// Path of a CSV, TSV, xlsx, xls, xlsb, ods or Parquet file, of a gzip or zip of one, or of a folder of Parquet files.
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
    /// Names the columns of a file that has no header, such as `[maturity, rate]`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub header: Vec<Word>,
    /// Adds another file's columns, by a key that finds exactly one row there.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub join: Option<Box<Join>>,
    /// Keeps the rows that match every entry, such as `{CIC: ["??1?"], statut: {not: [clos]}}`. `?` and `*` are wildcards.
    #[serde(default, rename = "where", skip_serializing_if = "BTreeMap::is_empty")]
    pub conditions: BTreeMap<String, Condition>,
    /// Our column names mapped to those of the file, such as `{euro_reserve: mt_pm_eu}`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub columns: BTreeMap<String, String>,
    /// Gives one of our fields to every row, such as `{class: equity}`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub constants: BTreeMap<String, Word>,
    /// Translates the file's words for one of our fields, such as `{issuer: {souv: sovereign}}`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub values: BTreeMap<String, Translation>,
    /// Multiplies one of our fields by a column of the file or by a number, such as `{nominal: Quantité}`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub times: BTreeMap<String, Multiplier>,
    /// The file's columns that do not matter, or true for all that are not read.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ignore: Option<Ignore>,
    /// Rate columns in which 2.5 means 2.5%: a list of names, true for all, or false for none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub percent: Option<Percent>,
    /// Whether 01/02/2024 is in February (day_first) or January (month_first). Detected by default.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub date_order: Option<DateOrder>,
    /// The inputs of a list, which are stacked. `file` is then the first one's, and nothing else is set.
    #[serde(skip)]
    pub stack: Vec<Source>,
}

/// A second file, whose columns are added to each row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Join {
    /// Path of that file.
    #[schemars(extend("format" = "path"))]
    pub file: String,
    /// The column that the two files share, or a list of them.
    pub key: Words,
    /// The key's name in that file, if it differs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub other_key: Option<Words>,
    /// Its sheet, if it is a workbook.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "sheet")]
    pub sheet: Option<String>,
    /// Its character between cells. Detected by default.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "separator")]
    #[schemars(with = "Option<String>")]
    pub separator: Option<char>,
    /// Its decimal mark. Detected by default.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub decimal: Option<Decimal>,
    /// Its text encoding. Detected by default.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "encoding")]
    pub encoding: Option<String>,
    /// Its row of column names. Detected by default.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub header_row: Option<std::num::NonZeroUsize>,
    /// The order of day and month in its dates. Detected by default.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub date_order: Option<DateOrder>,
}

impl Join {
    /// The key's columns in the second file.
    pub fn other_key(&self) -> Vec<String> {
        self.other_key.as_ref().unwrap_or(&self.key).texts()
    }

    /// How to read the second file.
    pub fn source(&self) -> Source {
        let Self { file, sheet, separator, decimal, encoding, header_row, date_order, key: _, other_key: _ } =
            self.clone();
        Source { file, sheet, separator, decimal, encoding, header_row, date_order, ..Source::default() }
    }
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

    /// The files that make the table: those of a list, or this one.
    pub fn parts(&self) -> &[Source] {
        if self.stack.is_empty() { std::slice::from_ref(self) } else { &self.stack }
    }

    /// The file's columns that `join`, `where` and `times` read, each with the setting that names it.
    pub fn named_columns(&self) -> Vec<(&'static str, String)> {
        let mut named: Vec<_> = self.join.iter().flat_map(|join| join.key.texts()).map(|name| ("join", name)).collect();
        named.extend(self.conditions.keys().map(|name| ("where", name.clone())));
        for multiplier in self.times.values() {
            if let Multiplier::Column(name) = multiplier {
                named.push(("times", name.clone()));
            }
        }
        named
    }

    /// The first setting in use that needs a table with named columns.
    pub fn shaping(&self) -> Option<&'static str> {
        let settings = [
            ("a list of files", !self.stack.is_empty()),
            ("`header`", !self.header.is_empty()),
            ("`join`", self.join.is_some()),
            ("`where`", !self.conditions.is_empty()),
            ("`constants`", !self.constants.is_empty()),
            ("`values`", !self.values.is_empty()),
            ("`times`", !self.times.is_empty()),
        ];
        settings.into_iter().find(|(_, is_set)| *is_set).map(|(name, _)| name)
    }
}

impl Serialize for Source {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.stack.is_empty() { Source::serialize(self, serializer) } else { self.stack.serialize(serializer) }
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
            Value::Array(items) if !items.is_empty() && !items.iter().any(Value::is_array) => {
                let stack: Vec<Self> = setting::form(items.into())?;
                Self { file: stack[0].file.clone(), stack, ..Self::default() }
            }
            _ => return Err(D::Error::custom("expected a path, a map with the key `file`, or a list of those")),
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
#[expect(clippy::large_enum_variant, reason = "a pipeline holds only a few")]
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
