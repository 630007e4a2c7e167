//! The `investment` and `accounting` settings.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{AssetClass, ByClass, Class};
use crate::support::setting;

/// How assets are bought and sold at each year end.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Investment {
    /// `constant_mix` returns to the weights each year; `buy_and_hold` only invests spare cash by them.
    pub strategy: Strategy,
    /// Target shares of market value, adding up to 1; the opening shares if absent.
    pub weights: Option<Weights>,
    /// Maturity of the bonds bought, at par, in years.
    #[serde(deserialize_with = "setting::years")]
    pub bond_maturity: usize,
    /// Which bonds are sold: `pro_rata` or `shortest_first`.
    pub sell_bonds: SellBonds,
}

impl Default for Investment {
    fn default() -> Self {
        Self { strategy: Strategy::ConstantMix, weights: None, bond_maturity: 10, sell_bonds: SellBonds::ProRata }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Strategy {
    ConstantMix,
    BuyAndHold,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum SellBonds {
    ProRata,
    ShortestFirst,
}

// The keys of the pipeline file. Formulas take it as a `ByClass`.
/// A figure for each class of asset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Weights {
    /// Share of bonds.
    #[serde(deserialize_with = "setting::share")]
    pub bonds: f64,
    /// Share of equity.
    #[serde(deserialize_with = "setting::share")]
    pub equity: f64,
    /// Share of property.
    #[serde(deserialize_with = "setting::share")]
    pub property: f64,
    /// Share of investment funds.
    #[serde(deserialize_with = "setting::share")]
    pub fund: f64,
    /// Share of cash; negative when the fund borrows.
    #[serde(deserialize_with = "setting::signed_share")]
    pub cash: f64,
}

impl From<Weights> for ByClass<f64> {
    fn from(Weights { bonds, equity, property, fund, cash }: Weights) -> Self {
        Self::from_fn(|class| match class {
            AssetClass::Bonds => bonds,
            AssetClass::Holding(Class::Equity) => equity,
            AssetClass::Holding(Class::Property) => property,
            AssetClass::Holding(Class::Fund) => fund,
            AssetClass::Cash => cash,
        })
    }
}

impl From<ByClass<f64>> for Weights {
    fn from(shares: ByClass<f64>) -> Self {
        Self {
            bonds: shares[AssetClass::Bonds],
            equity: shares[Class::Equity],
            property: shares[Class::Property],
            fund: shares[Class::Fund],
            cash: shares[AssetClass::Cash],
        }
    }
}

/// The French accounting rules for assets.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Accounting {
    /// How a bond's book value moves to its principal: `actuarial` (at its book yield) or `linear`.
    pub bond_amortisation: Amortisation,
    /// Whether the capitalisation reserve absorbs gains and losses on bond sales (Code des assurances A.343-3).
    pub capitalisation_reserve: bool,
    /// A line is impaired (PDD) once its value is this far below cost; `null` for never.
    #[serde(deserialize_with = "setting::share")]
    pub impairment_threshold: Option<f64>,
    /// Years over which the PRE is built up (Code des assurances R.343-5).
    #[serde(deserialize_with = "setting::years")]
    pub pre_years: usize,
}

impl Default for Accounting {
    fn default() -> Self {
        Self {
            bond_amortisation: Amortisation::Actuarial,
            capitalisation_reserve: true,
            impairment_threshold: Some(0.2),
            pre_years: 3,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Amortisation {
    Actuarial,
    Linear,
}
