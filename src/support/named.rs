//! Settings under names that the user chooses, in the order of the pipeline.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Map;

use super::setting;

/// A name with nothing after it has the default settings.
#[derive(Clone, Debug, JsonSchema)]
#[schemars(inline, description = "")]
pub struct Named<T>(#[schemars(with = "BTreeMap<String, T>")] pub Vec<(String, T)>);

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, settings)| (name, settings)))
    }
}

impl<'de, T: DeserializeOwned + Default> Deserialize<'de> for Named<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let named = Map::deserialize(deserializer)?;
        let mut parsed: BTreeMap<String, Option<T>> = setting::form(named.clone().into())?;
        Ok(Self(named.keys().map(|name| (name.clone(), parsed.remove(name).flatten().unwrap_or_default())).collect()))
    }
}
