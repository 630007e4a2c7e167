//! The settings of the stage `sensitivities`, and the position that each one describes.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::load::Loader;
use super::settings::{Settings, Stages};
use super::{changes, document};
use crate::assets::Assets;
use crate::projection::Position;
use crate::stages::sensitivities::{BASE, MarketFall, Sensitivity};
use crate::support::error::{Error, Problems, Result, refuse};
use crate::support::setting;
use crate::support::text::near_miss;

/// Any other key is a setting of the pipeline, nested or dotted: `assumptions.lapse_factor: 1.1`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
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
#[derive(Clone, Debug, JsonSchema)]
pub struct Sensitivities(#[schemars(with = "BTreeMap<String, Changes>")] Vec<(String, Changes)>);

impl Serialize for Sensitivities {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, changes)| (name, changes)))
    }
}

impl<'de> Deserialize<'de> for Sensitivities {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut named = Map::deserialize(deserializer)?;
        named.values_mut().for_each(nest_market_falls);
        let mut parsed: BTreeMap<String, Option<Changes>> = setting::form(named.clone().into())?;
        Ok(Self(named.keys().map(|name| (name.clone(), parsed.remove(name).flatten().unwrap_or_default())).collect()))
    }
}

/// `market_fall.equity: 0.2` may be dotted, like a setting.
fn nest_market_falls(sensitivity: &mut Value) {
    let keys = sensitivity.as_object().into_iter().flat_map(Map::keys);
    for key in keys.filter(|key| key.starts_with("market_fall.")).cloned().collect::<Vec<_>>() {
        let fall = sensitivity.as_object_mut().and_then(|entries| entries.shift_remove(&key));
        *changes::entry(sensitivity, &Vec::from_iter(key.split('.'))) = fall.unwrap_or_default();
    }
}

impl Changes {
    fn applied_to(&self, base: &Settings) -> Result<Settings> {
        let mut value = json!(Settings { stages: Stages::default(), ..base.clone() });
        for (key, change) in &self.settings {
            let path: Vec<&str> = key.split('.').collect();
            if ["stages", "controls"].contains(&path[0]) {
                refuse!("{key}: a sensitivity changes the position, not what is run on it");
            }
            match near_miss(key, ["curve_shift", "market_fall"]) {
                hint if hint.is_empty() || value.get(path[0]).is_some() => changes::overlay(&mut value, &path, change),
                hint => refuse!("{key}: there is no such setting{hint}"),
            }
        }
        changes::normalise(&mut value);
        let changed: Settings =
            document::parse(&value).map_err(|(keys, cause)| Error::Input(format!("{}: {cause}", keys.join("."))))?;
        Ok(Settings { stages: base.stages.clone(), ..changed })
    }
}

impl Loader<'_> {
    pub fn sensitivities(
        &mut self,
        settings: &Settings,
        stage: &Sensitivities,
        base: &Position,
    ) -> Result<Vec<Sensitivity>> {
        let (mut loaded, mut problems) = (Vec::new(), Problems::default());
        for (name, changes) in stage.0.iter().filter(|(name, changes)| name != BASE || *changes != Changes::default()) {
            match self.sensitivity(name, changes, settings, base) {
                Ok(sensitivity) => loaded.push(sensitivity),
                Err(error) => problems.add(error.within(format!("stages.sensitivities.{name}"))),
            }
        }
        problems.settle().map(|()| loaded)
    }

    fn sensitivity(
        &mut self,
        name: &str,
        changes: &Changes,
        before: &Settings,
        base: &Position,
    ) -> Result<Sensitivity> {
        if name == BASE {
            refuse!("this name is that of the position with no change; choose another");
        }
        let after = changes.applied_to(before)?;
        let what_is_read =
            |of: &Settings| json!([of.valuation_date, of.horizon, of.inputs, of.scenarios, of.assumptions.lapse_laws]);
        let position = if what_is_read(&after) == what_is_read(before) {
            let Settings { balance_sheet, assumptions, management, .. } = after.clone();
            let assets = Assets { cash: balance_sheet.cash, ..base.assets.clone() };
            Position { assets, balance_sheet, assumptions, management, ..base.clone() }.with_whole_market()
        } else {
            self.position(&after)?.0
        };
        if position.book.contracts.is_empty() {
            refuse!("it leaves no contract to value");
        }
        if position.market.is_real_world() {
            refuse!("its scenarios are real-world, and give no best estimate");
        }
        position.check(self.journal)?;
        let Changes { curve_shift, market_fall, .. } = *changes;
        Ok(Sensitivity {
            name: name.to_owned(),
            position,
            control_variate: after.control_variate(),
            curve_shift,
            market_fall,
        })
    }
}
