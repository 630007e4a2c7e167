//! The settings of the stage `solvency`.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use schemars::JsonSchema;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use crate::assets::IndexClass;
use crate::input::Source;
use crate::loading::CurveSource;
use crate::stages::shared::risks::formula::{OF_2015, OF_2027, StandardFormula};
use crate::support::setting;

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct SolvencySettings {
    /// The rules to apply; if absent, those in force at the valuation date.
    #[schemars(with = "Option<u16>", extend("enum" = [2015, 2027, null]))]
    pub rules: Option<Rules>,
    /// Whether the yearly premiums and top-ups of savings are inside the contract boundary. It replaces
    /// `assumptions.future_premiums` here.
    pub future_premiums: bool,
    /// The volatility adjustment that the curve holds. Rate shocks and the risk margin leave it out. EIOPA's workbook
    /// and `inputs.curve.extrapolation` give their own.
    #[serde(deserialize_with = "setting::rate")]
    pub volatility_adjustment: f64,
    /// The curves after the two rate shocks, in place of those that the rules give.
    pub curves: Option<GivenCurves>,
    /// Added to the equity shocks.
    #[serde(deserialize_with = "setting::signed_share")]
    pub symmetric_adjustment: f64,
    /// What an index stands for, for the units and investment funds that follow it.
    pub index_classes: BTreeMap<String, IndexClass>,
    /// Last year's earned premiums, without unit-linked ones.
    #[serde(deserialize_with = "setting::amount")]
    pub earned_premiums: f64,
    /// Last year's expenses on unit-linked contracts.
    #[serde(deserialize_with = "setting::amount")]
    pub unit_expenses: f64,
    /// The table of banks, reinsurers and debtors, for the default risk.
    pub counterparties: Option<Source>,
    /// The counterparty default requirement, in place of the computed one.
    #[serde(deserialize_with = "setting::amount")]
    pub default_risk: Option<f64>,
    /// The concentration requirement, in place of the computed one.
    #[serde(deserialize_with = "setting::amount")]
    pub concentration_risk: Option<f64>,
    /// The currency requirement, in place of the computed one.
    #[serde(deserialize_with = "setting::amount")]
    pub currency_risk: Option<f64>,
    /// The loss that deferred taxes can absorb, in place of the computed one. It counts up to the tax rate times the loss.
    #[serde(deserialize_with = "setting::amount")]
    pub deferred_tax_absorption: Option<f64>,
    /// The net deferred tax liability that is taken from own funds, in place of the computed one.
    #[serde(deserialize_with = "setting::amount")]
    pub deferred_tax_liability: Option<f64>,
    /// The tax that future profits are shown to recover. It bounds a deferred tax asset, before and after the loss.
    #[serde(deserialize_with = "setting::amount")]
    pub justified_tax_recovery: f64,
    /// Whether part of the PPB counts as own funds. A number is a flat share of the eligible PPB.
    pub surplus_funds: SurplusFunds,
    /// Subordinated debt, and dividends to come.
    pub own_funds: OwnFundItems,
    /// The figures of the formula, in place of those of `rules`: a copy of a `config/standard_formula` file.
    pub parameters: Option<StandardFormula>,
}

impl SolvencySettings {
    /// The rules that apply at a date, unless `parameters` replaces them.
    pub fn rules_at(&self, date: NaiveDate) -> Option<Rules> {
        let by_date = if OF_2015.in_force_until < Some(date) { Rules::Of2027 } else { Rules::Of2015 };
        self.parameters.is_none().then(|| self.rules.unwrap_or(by_date))
    }

    /// The figures that apply at a date.
    pub fn formula(&self, date: NaiveDate) -> &StandardFormula {
        match (&self.parameters, self.rules_at(date)) {
            (Some(own), _) => own,
            (None, Some(Rules::Of2027)) => &OF_2027,
            (None, _) => &OF_2015,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rules {
    Of2015 = 2015,
    Of2027 = 2027,
}

impl Serialize for Rules {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u16(*self as u16)
    }
}

impl<'de> Deserialize<'de> for Rules {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Value::deserialize(deserializer)?.to_string().trim_matches('"') {
            "2015" => Ok(Self::Of2015),
            "2027" => Ok(Self::Of2027),
            _ => Err(D::Error::custom("expected 2015 or 2027")),
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GivenCurves {
    /// After the rise, with any volatility adjustment.
    pub up: CurveSource,
    /// After the fall, with any volatility adjustment.
    pub down: CurveSource,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum SurplusFunds {
    Computed(bool),
    Share(f64),
}

impl Default for SurplusFunds {
    fn default() -> Self {
        Self::Computed(false)
    }
}

impl<'de> Deserialize<'de> for SurplusFunds {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = Value::deserialize(deserializer)?;
        let share = value.as_f64().filter(|share| (0.0..=1.0).contains(share));
        (value.as_bool().map(Self::Computed).or(share.map(Self::Share)))
            .ok_or_else(|| D::Error::custom("expected true, false, or a share from 0 to 1 (write 70% as 0.7)"))
    }
}

/// In euros. What the debts raised is among the fund's assets.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct OwnFundItems {
    /// Subordinated debt of tier 1.
    #[serde(deserialize_with = "setting::amount")]
    pub restricted_tier_1: f64,
    /// Subordinated debt of tier 2.
    #[serde(deserialize_with = "setting::amount")]
    pub tier_2: f64,
    /// Subordinated debt of tier 3.
    #[serde(deserialize_with = "setting::amount")]
    pub tier_3: f64,
    /// They are taken from tier 1.
    #[serde(deserialize_with = "setting::amount")]
    pub foreseeable_dividends: f64,
}

impl OwnFundItems {
    pub fn debt(&self) -> f64 {
        self.restricted_tier_1 + self.tier_2 + self.tier_3
    }
}
