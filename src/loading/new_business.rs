//! Contracts that are sold at the start of a year.

use schemars::JsonSchema;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::settings::Inputs;
use crate::contracts::Contract;
use crate::input::Source;
use crate::support::error::Problems;
use crate::support::setting;
use crate::support::text::quoted;

#[derive(Clone, Debug, Serialize, JsonSchema)]
#[serde(untagged)]
#[expect(clippy::large_enum_variant, reason = "a pipeline holds only a few")]
pub enum NewBusiness {
    Policies(Source),
    Both(NewContracts),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct NewContracts {
    /// New savings contracts.
    pub policies: Option<Source>,
    /// New members.
    pub pensions: Option<Source>,
}

impl NewBusiness {
    pub fn inputs(&self) -> Inputs {
        match self.clone() {
            Self::Policies(policies) => Inputs { policies: Some(policies), ..Inputs::default() },
            Self::Both(NewContracts { policies, pensions }) => Inputs { policies, pensions, ..Inputs::default() },
        }
    }
}

impl<'de> Deserialize<'de> for NewBusiness {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = Value::deserialize(deserializer)?;
        if value.is_object() && value.get("file").is_none() {
            setting::form(value).map(Self::Both)
        } else {
            <Source as Deserialize>::deserialize(value).map(Self::Policies).map_err(D::Error::custom)
        }
    }
}

/// Adds a problem of the setting `key` for each row that is no sale, or in which `other_fault` finds one.
pub fn check_sales(
    key: &str,
    sales: &[Contract],
    other_fault: impl Fn(&Contract) -> Option<String>,
    problems: &mut Problems,
) {
    for contract in sales {
        let fault = if contract.reserve() > 0.0 {
            Some("has a reserve; new business brings only premiums or top-ups".to_owned())
        } else if contract.euro.total() + contract.unit.total() == 0.0 {
            Some("has no premium or top-up".to_owned())
        } else {
            other_fault(contract)
        };
        if let Some(fault) = fault {
            problems.blame(key, format_args!("contract {} {fault}", quoted(&contract.id)));
        }
    }
}
