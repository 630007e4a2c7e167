//! The `report` section of a pipeline.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::language::Language;

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct ReportSettings {
    /// The report's heading, such as the name of the fund.
    pub title: Option<String>,
    /// `en` or `fr`: the words, numbers and dates of `report.html` and `results.xlsx`. Tables and logs do not change.
    pub language: Language,
}
