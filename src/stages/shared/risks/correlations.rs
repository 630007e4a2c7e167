//! How the losses of several risks add up.

use schemars::JsonSchema;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

/// What a correlation may name.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Module {
    Interest,
    Equity,
    Property,
    Spread,
    Concentration,
    Currency,
    Market,
    Default,
    Life,
    Mortality,
    Longevity,
    Expense,
    Lapse,
    Catastrophe,
}

impl Module {
    /// The module that it is aggregated into; `None` for the parts of the basic requirement.
    fn parent(self) -> Option<Self> {
        match self {
            Self::Market | Self::Default | Self::Life => None,
            Self::Mortality | Self::Longevity | Self::Expense | Self::Lapse | Self::Catastrophe => Some(Self::Life),
            Self::Interest | Self::Equity | Self::Property | Self::Spread | Self::Concentration | Self::Currency => {
                Some(Self::Market)
            }
        }
    }
}

/// `[risk, risk, correlation]`. Other pairs are 0.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Correlations(Vec<(Module, Module, f64)>);

impl<'de> Deserialize<'de> for Correlations {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let pairs = Vec::<(Module, Module, f64)>::deserialize(deserializer)?;
        for (place, &(first, second, value)) in pairs.iter().enumerate() {
            let fault = if first == second || first.parent() != second.parent() {
                "must be between two different risks of one module"
            } else if !(-1.0..=1.0).contains(&value) {
                "must be from -1 to 1"
            } else if pairs[..place].iter().any(|&(a, b, _)| [(a, b), (b, a)].contains(&(first, second))) {
                "is given twice"
            } else {
                continue;
            };
            return Err(D::Error::custom(
                format!("the correlation of {first:?} and {second:?} {fault}").to_lowercase(),
            ));
        }
        Ok(Self(pairs))
    }
}

impl Correlations {
    /// `Σⱼ ρᵢⱼ·Lⱼ` for the module i.
    pub fn joint_loss(&self, module: Module, losses: &[(Module, f64)]) -> f64 {
        let correlation = |other: Module| {
            let pair = self.0.iter().find(|(a, b, _)| (*a, *b) == (module, other) || (*b, *a) == (module, other));
            pair.map_or((module == other).into(), |pair| pair.2)
        };
        losses.iter().map(|(other, loss)| correlation(*other) * loss).sum()
    }

    /// `√(Σᵢ Σⱼ ρᵢⱼ·Lᵢ·Lⱼ)`.
    pub fn aggregate(&self, losses: &[(Module, f64)]) -> f64 {
        losses.iter().map(|(module, loss)| loss * self.joint_loss(*module, losses)).sum::<f64>().max(0.0).sqrt()
    }
}
