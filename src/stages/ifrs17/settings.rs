//! The settings of the stage `ifrs17`.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};

use super::sharing::Key;
use crate::input::{Source, Words};
use crate::loading::later::RealPosition;
use crate::loading::new_business::NewBusiness;
use crate::stages::shared::risks::formula::{Life, OF_2015};
use crate::support::setting;

/// Where the pipeline has these settings.
pub const KEY: &str = "stages.ifrs17";
pub const CLOSING_KEY: &str = "stages.ifrs17.closing";

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Ifrs17Settings {
    /// The `ifrs17_balances` of the previous closing. Without it, the groups are recognised now.
    pub opening_balances: Option<Source>,
    /// Contracts written at the start of the period: a file of policies, or `{policies, pensions}`.
    pub new_business: Option<NewBusiness>,
    /// The real closing position. What it leaves out is as expected.
    pub closing: RealPosition,
    /// What really happened in the period. What it leaves out is as expected.
    pub actuals: ActualsSettings,
    /// Years to close. Those after the first are as expected.
    #[serde(deserialize_with = "setting::years")]
    pub periods: usize,
    /// What shares the fund's CSM among groups.
    pub key: Key,
    /// Whether `ifrs17_allocations` shows every key.
    pub compare_keys: bool,
    /// Whether each cohort is a group. `false` takes the EU exemption, with one group named `all`.
    pub annual_cohorts: bool,
    /// Groups by name, each with its cohorts; `?` and `*` are wildcards. It replaces the groups of `annual_cohorts`.
    pub groups: BTreeMap<String, Words>,
    /// The share of `assumptions.expenses` that is attributable to the contracts (B65, B66). Commissions all are.
    #[serde(deserialize_with = "setting::share")]
    pub attributable_share: f64,
    /// Releases each year the margin that risk-neutral values leave for later. No correction if absent.
    pub bow_wave: Option<BowWave>,
    /// None if absent.
    pub risk_adjustment: Option<RiskAdjustment>,
    /// Whether the coverage units of later years are discounted.
    pub discount_coverage_units: bool,
    /// Whether to write the last closing position, with the pipeline of the next closing, under `closing/`.
    pub write_closing: bool,
}

impl Default for Ifrs17Settings {
    fn default() -> Self {
        Self {
            opening_balances: None,
            new_business: None,
            closing: RealPosition::default(),
            actuals: ActualsSettings::default(),
            periods: 1,
            key: Key::ByCause,
            compare_keys: false,
            annual_cohorts: true,
            groups: BTreeMap::new(),
            attributable_share: 1.0,
            bow_wave: None,
            risk_adjustment: None,
            discount_coverage_units: false,
            write_closing: true,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct RiskAdjustment {
    /// The level that the life stresses are scaled to, from 0.5 to 0.999.
    #[serde(deserialize_with = "confidence")]
    pub confidence: f64,
    /// The life stresses at 99.5%; by default those of `config/standard_formula_2015.yaml`.
    pub stresses: Life,
}

impl Default for RiskAdjustment {
    fn default() -> Self {
        Self { confidence: 0.75, stresses: OF_2015.life.clone() }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct BowWave {
    /// What each index is expected to earn over the one-year rate, such as `{equity: 0.04}`.
    #[serde(deserialize_with = "setting::rate")]
    pub risk_premiums: BTreeMap<String, f64>,
    /// The share of the correction that is released.
    #[serde(deserialize_with = "setting::share")]
    pub damping: f64,
}

impl Default for BowWave {
    fn default() -> Self {
        Self { risk_premiums: BTreeMap::new(), damping: 1.0 }
    }
}

fn confidence<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    setting::within(deserializer, 0.5, 0.999, " (write 75% as 0.75)")
}

/// Flows are by cohort: in a `file` with a column for each, or as maps.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct ActualsSettings {
    /// A table with `cohort` and any of the amounts below.
    pub file: Option<Source>,
    /// Premiums and top-ups received.
    #[serde(deserialize_with = "setting::amount")]
    pub premiums: BTreeMap<String, f64>,
    /// Benefits paid.
    #[serde(deserialize_with = "setting::amount")]
    pub benefits: BTreeMap<String, f64>,
    /// The annuities among the benefits.
    #[serde(deserialize_with = "setting::amount")]
    pub annuities: BTreeMap<String, f64>,
    /// Expenses and commissions paid, with the asset expenses of the underlying items.
    #[serde(deserialize_with = "setting::amount")]
    pub expenses: BTreeMap<String, f64>,
    /// The costs on premiums among the expenses.
    #[serde(deserialize_with = "setting::amount")]
    pub acquisition_costs: BTreeMap<String, f64>,
    /// Interest and unit movements, net of fees, loadings and the pensions' mortality result. Closing reserves are checked by it.
    #[serde(deserialize_with = "setting::signed_amount")]
    pub credited: BTreeMap<String, f64>,
    /// The part of the return that is in profit or loss, in euros. Giving it takes the OCI option.
    #[serde(deserialize_with = "setting::signed_amount")]
    pub return_in_profit_or_loss: Option<f64>,
    /// The return on the underlying items at fair value, in euros. Real closing assets need it or `withdrawn`.
    #[serde(rename = "return", deserialize_with = "setting::signed_amount")]
    pub earned: Option<f64>,
    /// What the insurer took from the underlying items, before tax.
    #[serde(deserialize_with = "setting::signed_amount")]
    pub withdrawn: Option<f64>,
}
