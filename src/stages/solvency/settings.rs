//! The settings of the stage `solvency`, and their checks against the fund.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::projection::Position;
use crate::stages::shared::risks::formula::StandardFormula;
use crate::support::error::{Result, refuse};
use crate::support::journal::Journal;
use crate::support::setting;

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct SolvencySettings {
    /// Whether the yearly premiums of savings are inside the contract boundary. It replaces `assumptions.future_premiums` here.
    pub future_premiums: bool,
    /// The volatility adjustment that the curve holds. Rate shocks and the risk margin leave it out.
    #[serde(deserialize_with = "setting::rate")]
    pub volatility_adjustment: f64,
    /// Added to both equity shocks.
    #[serde(deserialize_with = "setting::signed_share")]
    pub symmetric_adjustment: f64,
    /// Last year's earned premiums, without unit-linked ones.
    #[serde(deserialize_with = "setting::amount")]
    pub earned_premiums: f64,
    /// Last year's expenses on unit-linked contracts.
    #[serde(deserialize_with = "setting::amount")]
    pub unit_expenses: f64,
    /// The counterparty default requirement, computed elsewhere.
    #[serde(deserialize_with = "setting::amount")]
    pub default_risk: f64,
    /// The concentration requirement, computed elsewhere.
    #[serde(deserialize_with = "setting::amount")]
    pub concentration_risk: f64,
    /// The currency requirement, computed elsewhere.
    #[serde(deserialize_with = "setting::amount")]
    pub currency_risk: f64,
    /// The loss that deferred taxes can absorb. It counts up to the tax rate times the loss.
    #[serde(deserialize_with = "setting::amount")]
    pub deferred_tax_absorption: f64,
    /// The net deferred tax liability, taken from own funds.
    #[serde(deserialize_with = "setting::amount")]
    pub deferred_tax_liability: f64,
    /// The figures of the formula; by default those of `config/standard_formula_2015.yaml`.
    pub parameters: StandardFormula,
}

impl SolvencySettings {
    /// `curve_is_adjusted` says whether the curve holds a volatility adjustment, where its source tells.
    pub fn check(&self, position: &Position, curve_is_adjusted: Option<bool>, journal: &Journal) -> Result<()> {
        let (bound, last_day) = (self.parameters.equity.greatest_symmetric_adjustment, self.parameters.in_force_until);
        if self.symmetric_adjustment.abs() > bound {
            refuse!("stages.solvency.symmetric_adjustment" => "{} is not within ±{bound}", self.symmetric_adjustment);
        }
        if position.date > last_day {
            journal.warn(format!(
                "the standard formula's figures are in force until {last_day}, before the valuation date"
            ));
        }
        match (curve_is_adjusted, self.volatility_adjustment != 0.0) {
            (Some(true), false) => journal.warn(
                "the curve is EIOPA's with the volatility adjustment, but stages.solvency.volatility_adjustment is 0; \
                 give its amount, so that the rate shocks and the risk margin leave it out",
            ),
            (Some(false), true) => journal.warn(
                "stages.solvency.volatility_adjustment is set, but the curve is EIOPA's without it; \
                 the setting says what the curve holds, and adds nothing to it",
            ),
            _ => {}
        }
        let unrated = position.assets.bonds.iter().filter(|bond| !bond.sovereign && bond.credit_step.is_none()).count();
        if unrated > 0 {
            journal.warn(format!(
                "{unrated} bonds have no rating and are not sovereign, so they take the unrated spread stress"
            ));
        }
        Ok(())
    }
}
