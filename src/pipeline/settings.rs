//! The settings of a pipeline: a fund, and what to compute on it.

use std::sync::LazyLock;

use schemars::JsonSchema;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::stages::Stages;
use crate::loading::parse::side_by_side;
use crate::loading::shape::Shape;
use crate::loading::{FundSettings, PIPELINE_VERSION};
use crate::projection::values::Controls;
use crate::report::ReportSettings;

/// An Almanach pipeline.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub struct Settings {
    /// Version of the pipeline format.
    #[serde(default = "current_version")]
    pub version: u64,
    #[serde(flatten)]
    pub fund: FundSettings,
    /// How much rounding the controls allow.
    #[serde(default)]
    pub controls: Controls,
    /// The title and the language of the report.
    #[serde(default)]
    pub report: ReportSettings,
    /// What to compute. Stages run in the order of this page.
    #[serde(default)]
    pub stages: Stages,
}

fn current_version() -> u64 {
    PIPELINE_VERSION
}

fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u64, D::Error> {
    match u64::deserialize(deserializer)? {
        version if version == current_version() => Ok(version),
        version => Err(D::Error::custom(format!("this release reads version {}, not {version}", current_version()))),
    }
}

impl<'de> Deserialize<'de> for Settings {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        struct Own {
            #[serde(default = "current_version", deserialize_with = "known_version")]
            version: u64,
            #[serde(default)]
            controls: Controls,
            #[serde(default)]
            report: ReportSettings,
            #[serde(default)]
            stages: Stages,
        }

        let (value, own) = (Value::deserialize(deserializer)?, ["version", "controls", "report", "stages"]);
        let (Own { version, controls, report, stages }, fund) =
            side_by_side(value, &own, &FundSettings::shape().keys())?;
        Ok(Self { version, fund, controls, report, stages })
    }
}

impl Settings {
    pub fn shape() -> &'static Shape {
        static SHAPE: LazyLock<Shape> = LazyLock::new(Shape::of::<Settings>);
        &SHAPE
    }

    /// As a pipeline file holds them. There a stage with nothing after it runs, so those that do not are left out.
    pub fn to_pipeline(&self) -> serde_json::Result<Value> {
        let mut pipeline = serde_json::to_value(self)?;
        if let Some(stages) = pipeline["stages"].as_object_mut() {
            stages.retain(|_, stage| !stage.is_null());
        }
        Ok(pipeline)
    }

    /// Whether a stage values the contracts on the market's scenarios.
    pub fn values_contracts(&self) -> bool {
        let asked = self.stages.asked();
        asked
            .iter()
            .any(|(_, stage)| stage.needs(&self.fund, &asked).is_ok_and(|needs| needs.contracts && needs.market))
    }
}
