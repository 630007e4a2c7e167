//! The settings of the stage `frps`.

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};

use crate::support::error::{Result, refuse};
use crate::support::setting;

/// The years that the tests project, whatever the pipeline's horizon.
pub const YEARS: usize = 10;

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FrpsSettings {
    /// Last year's mean TEC. It sets new bonds, cash and the competitor rate.
    #[serde(deserialize_with = "setting::rate")]
    pub reinvestment_rate: f64,
    /// Last year's mean TME. Holdings and unit-linked funds earn it plus 2.5 points.
    #[serde(deserialize_with = "setting::rate")]
    pub government_rate: f64,
    /// Maturity of the bonds bought, at most 15 years.
    #[serde(default = "ten_years", deserialize_with = "at_most_fifteen_years")]
    pub bond_maturity: usize,
    /// Added to the available margin, up to half of the lower of the two margins.
    #[serde(default, deserialize_with = "setting::amount")]
    pub subordinated_debt: f64,
    /// The part of `subordinated_debt` that has a fixed term. It counts up to a quarter of the lower margin.
    #[serde(default, deserialize_with = "setting::amount")]
    pub dated_subordinated_debt: f64,
    /// Unrealised gains that the supervisor has approved, added to the available margin.
    #[serde(default, deserialize_with = "setting::amount")]
    pub unrealised_gains: f64,
    /// Provision for future management costs, on which a margin is required as on euro reserves.
    #[serde(default, deserialize_with = "setting::amount")]
    pub management_provision: f64,
    /// Death benefits beyond the reserves.
    #[serde(default, deserialize_with = "setting::amount")]
    pub capital_at_risk: f64,
    /// Share of the business that is left after reinsurance.
    #[serde(default = "setting::one", deserialize_with = "setting::share")]
    pub retained_share: f64,
    /// The least guarantee fund, in euros (R.385-3).
    #[serde(default = "legal_guarantee_fund", deserialize_with = "setting::amount")]
    pub minimum_guarantee_fund: f64,
    /// Which margin unit-linked business requires (R.385-2 I 3°).
    #[serde(default)]
    pub unit_linked_case: UnitLinkedCase,
    /// Last year's net management expenses of unit-linked business. `revisable_fees` needs them.
    #[serde(default, deserialize_with = "setting::amount")]
    pub unit_expenses: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum UnitLinkedCase {
    /// Members bear the investment risk, and fees are fixed for over five years: 1% of reserves.
    #[default]
    FixedFees,
    /// The fund bears an investment risk: 4% of reserves.
    InvestmentRisk,
    /// Members bear the investment risk, and fees can be revised within five years: 25% of `unit_expenses`.
    RevisableFees,
}

impl FrpsSettings {
    /// Refuses settings that contradict each other.
    pub(super) fn check(&self) -> Result<()> {
        if self.dated_subordinated_debt > self.subordinated_debt {
            refuse!("stages.frps.dated_subordinated_debt" => "it is a part of subordinated_debt, and cannot exceed it");
        }
        if self.unit_linked_case == UnitLinkedCase::RevisableFees && self.unit_expenses.is_none() {
            refuse!("stages.frps.unit_linked_case" => "revisable_fees needs unit_expenses, on which its margin is set");
        }
        Ok(())
    }
}

fn ten_years() -> usize {
    10
}

fn at_most_fifteen_years<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<usize, D::Error> {
    setting::within(deserializer, 1.0, 15.0, " years")
}

fn legal_guarantee_fund() -> f64 {
    3_700_000.0
}
