//! The settings of one fund. Their doc comments become the JSON Schema and the reference page.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use chrono::{Datelike, NaiveDate};
use schemars::JsonSchema;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use super::curve::CurveSource;
use super::scenarios::ScenarioSettings;
use super::shape::Shape;
use crate::assets::InvestmentFunds;
use crate::contracts::Assumptions;
use crate::input::{MortalitySource, Source};
use crate::projection::management::Management;
use crate::projection::position::BalanceSheet;
use crate::support::setting;

/// The version of the pipeline format.
pub const PIPELINE_VERSION: u64 = 1;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FundSettings {
    /// Date of the opening position.
    #[serde(deserialize_with = "plausible_date")]
    pub valuation_date: NaiveDate,
    /// Years projected, at most 150. What is left then is paid out.
    #[serde(default = "default_horizon", deserialize_with = "setting::years")]
    pub horizon: usize,
    /// The data files.
    #[serde(default)]
    pub inputs: Inputs,
    /// The balance sheet beside contracts, bonds and holdings.
    #[serde(default)]
    pub balance_sheet: BalanceSheet,
    /// How policyholders, costs and tax behave.
    #[serde(default)]
    pub assumptions: Assumptions,
    /// What the insurer decides each year.
    #[serde(default)]
    pub management: Management,
    /// Investment funds, by the name that holdings and units give as their index.
    #[serde(default)]
    pub funds: InvestmentFunds,
    /// Scenarios to generate or import; scenario 0 alone if absent.
    pub scenarios: Option<ScenarioSettings>,
}

fn default_horizon() -> usize {
    50
}

fn plausible_date<'de, D: Deserializer<'de>>(deserializer: D) -> Result<NaiveDate, D::Error> {
    let date = crate::input::date_from_setting(&String::deserialize(deserializer)?);
    date.filter(|date| (1900..=2200).contains(&date.year()))
        .ok_or_else(|| D::Error::custom("expected a date between 1900 and 2200, written as 2025-12-31 or 31/12/2025"))
}

/// Each input is a path, or a map with `file` and options for reading it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Inputs {
    /// Savings contracts.
    pub policies: Option<Source>,
    /// Article 83 pensions.
    pub pensions: Option<Source>,
    /// The euro fund's bonds.
    pub bonds: Option<Source>,
    /// Its equity, property and investment funds.
    pub holdings: Option<Source>,
    /// Lapse tables; no tabled lapses if absent.
    pub lapses: Option<Source>,
    /// The opening zero-coupon curve. An imported scenario set brings its own.
    pub curve: Option<CurveSource>,
    /// Life tables for savings: one file, or `{male, female}`.
    pub mortality: Option<MortalitySource>,
    /// Life tables for pensions: one file, or `{male, female}`.
    pub annuity_mortality: Option<MortalitySource>,
    /// Other life tables, by the name that rows give in `mortality_table`: each is one file, or `{male, female}`.
    pub mortality_tables: BTreeMap<String, MortalitySource>,
}

impl FundSettings {
    pub fn shape() -> &'static Shape {
        static SHAPE: LazyLock<Shape> = LazyLock::new(Shape::of::<FundSettings>);
        &SHAPE
    }

    pub fn has_assets(&self) -> bool {
        self.inputs.bonds.is_some() || self.inputs.holdings.is_some() || self.balance_sheet.cash != 0.0
    }

    /// What a valuation at another date than a year end assumes, for the log and the report.
    pub fn mid_year_notice(&self) -> Option<String> {
        let (date, inputs) = (self.valuation_date, &self.inputs);
        ((date.month(), date.day()) != (12, 31) && (inputs.policies.is_some() || inputs.pensions.is_some())).then(|| {
            format!(
                "The valuation date, {date}, is not 31 December. Years run from it, so the accounts close on its anniversary. The \
                 reserves must include the interest accrued since January, and the newest PPB vintage the year's profit sharing so far."
            )
        })
    }

    pub fn control_variate(&self) -> bool {
        self.scenarios.as_ref().is_none_or(|scenarios| scenarios.control_variate)
    }
}
