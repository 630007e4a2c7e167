//! The settings of the stage `sensitivities`.

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value, json};

use crate::loading::parse::parse_under;
use crate::loading::shape::Shape;
use crate::loading::{FundSettings, changes};
use crate::support::error::{Result, refuse};
use crate::support::named::Named;
use crate::support::setting;
use crate::support::text::near_miss;

/// The share of its market value that each class loses; a negative one is a rise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct MarketFall {
    /// With the unit-linked funds on an equity index.
    #[serde(deserialize_with = "setting::signed_share")]
    pub equity: f64,
    /// With the unit-linked funds on a property index.
    #[serde(deserialize_with = "setting::signed_share")]
    pub property: f64,
    /// With those of investment funds. Their expected flows fall alike.
    #[serde(deserialize_with = "setting::signed_share")]
    pub bonds: f64,
}

/// Any other key is a setting of the pipeline, nested or dotted: `assumptions.lapse_factor: 1.1`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[schemars(extend("x-changes" = "#"))]
pub struct Changes {
    /// Added to every zero rate of the curve. Bonds are repriced, and scenarios follow.
    #[serde(deserialize_with = "shift")]
    pub curve_shift: f64,
    /// Falls in market value, by class.
    pub market_fall: MarketFall,
    #[serde(flatten)]
    pub settings: Map<String, Value>,
}

fn shift<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    setting::within(deserializer, -0.1, 0.1, " (write 25 basis points as 0.0025)")
}

/// Changes by name, in the order of the pipeline.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Sensitivities(pub Named<Changes>);

impl<'de> Deserialize<'de> for Sensitivities {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut named = Map::deserialize(deserializer)?;
        named.values_mut().for_each(nest_market_falls);
        setting::form(named.into()).map(Self)
    }
}

/// `market_fall.equity: 0.2` may be dotted, like a setting.
fn nest_market_falls(sensitivity: &mut Value) {
    let keys = sensitivity.as_object().into_iter().flat_map(Map::keys);
    for key in keys.filter(|key| key.starts_with("market_fall.")).cloned().collect::<Vec<_>>() {
        let fall = sensitivity.as_object_mut().and_then(|entries| entries.shift_remove(&key));
        *changes::entry(sensitivity, &Shape::of::<Changes>(), &Vec::from_iter(key.split('.'))) =
            fall.unwrap_or_default();
    }
}

impl Changes {
    pub fn applied_to(&self, base: &FundSettings) -> Result<FundSettings> {
        let mut value = json!(base);
        for (key, change) in &self.settings {
            let path: Vec<&str> = key.split('.').collect();
            if ["stages", "controls"].contains(&path[0]) {
                refuse!("{key}: a sensitivity changes the position, not what is run on it");
            }
            let hint = near_miss(key, ["curve_shift", "market_fall"]);
            if !hint.is_empty() && value.get(path[0]).is_none() {
                refuse!("{key}: there is no such setting{hint}");
            }
            changes::overlay(&mut value, FundSettings::shape(), &path, change);
        }
        changes::normalise(&mut value);
        parse_under(&[], &value)
    }
}
