//! Stage `ifrs17`: a closing under the variable fee approach, by group, on a mutualised fund.
//!
//! ```text
//! positions ─ valuations ─► analysis ─► ledger, sharing ─► statements ─► tables
//!             (period)      └──────── pure arithmetic on step values ────────┘
//! ```

mod analysis;
mod cash;
mod groups;
mod ledger;
mod period;
mod sharing;
mod statements;
mod tables;
#[cfg(test)]
mod tests;
mod valuations;

use analysis::Cash;
use chrono::Months;
pub use groups::Groups;
pub use ledger::{Amounts, Balance};
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};
pub use sharing::Key;
use valuations::Valuations;

use super::Context;
use super::risks::formula::{Life, StandardFormula};
use crate::projection::Position;
use crate::projection::ageing::Aged;
use crate::support::error::Result;
use crate::support::setting;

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
        Self { confidence: 0.75, stresses: StandardFormula::default().life }
    }
}

fn confidence<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    setting::within(deserializer, 0.5, 0.999, " (write 75% as 0.75)")
}

/// The accounting choices.
pub struct Method {
    pub key: Key,
    pub compare_keys: bool,
    pub risk_adjustment: Option<RiskAdjustment>,
    pub discount_coverage_units: bool,
}

/// A cohort's actual flows. What is absent is as expected.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ActualFlows {
    pub premiums: Option<f64>,
    pub benefits: Option<f64>,
    /// Among the benefits.
    pub annuities: Option<f64>,
    pub expenses: Option<f64>,
    /// Among the expenses.
    pub acquisition_costs: Option<f64>,
}

impl ActualFlows {
    fn over(self, expected: Cash) -> Cash {
        let split = |whole: Option<f64>, part: Option<f64>, expected_part: f64, expected_rest: f64| {
            let part = part.unwrap_or(whole.map_or(expected_part, |whole| whole.min(expected_part)));
            (part, whole.map_or(expected_rest, |whole| whole - part))
        };
        let (annuities, investment_components) =
            split(self.benefits, self.annuities, expected.annuities, expected.investment_components);
        let (acquisition_costs, running_costs) =
            split(self.expenses, self.acquisition_costs, expected.acquisition_costs, expected.running_costs);
        Cash {
            premiums: self.premiums.unwrap_or(expected.premiums),
            investment_components,
            annuities,
            acquisition_costs,
            running_costs,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Actuals {
    /// Empty if all are as expected.
    pub by_cohort: Vec<ActualFlows>,
    /// Given for the one group of a fund without annual cohorts.
    pub of_fund: ActualFlows,
    /// The return on the underlying items.
    pub earned: Option<f64>,
    pub withdrawn: Option<f64>,
}

impl Actuals {
    pub fn has_return(&self) -> bool {
        self.earned.or(self.withdrawn).is_some()
    }
}

/// What happens in a period. Each real position adds to the one before, and is `None` if it adds nothing.
pub struct Events {
    pub with_new_business: Option<Position>,
    pub expected: Aged,
    pub real_contracts: Option<Position>,
    /// Still on the expected curve.
    pub real_assets: Option<Position>,
    pub real_assumptions: Option<Position>,
    pub real_market: Option<Position>,
    pub actuals: Actuals,
}

impl Events {
    pub fn as_expected(expected: Aged) -> Self {
        let actuals = Actuals::default();
        Self {
            with_new_business: None,
            expected,
            real_contracts: None,
            real_assets: None,
            real_assumptions: None,
            real_market: None,
            actuals,
        }
    }
}

/// A closing, loaded and checked.
pub struct Closing {
    pub groups: Groups,
    pub method: Method,
    /// The opening position, without new business.
    pub opening: Position,
    /// By group, with whether its underlying items are known.
    pub balances: Option<Vec<(Balance, bool)>>,
    pub first_period: Events,
    pub periods: usize,
}

/// Closes every period, and returns the last closing position unless the fund has wound up.
pub fn run(closing: &Closing, context: Context) -> Result<Option<Position>> {
    let valuations = Valuations { groups: &closing.groups, method: &closing.method, context };
    let mut tables = tables::Tables::new();
    let mut opening = valuations.open(&closing.opening, closing.balances.as_deref())?;
    for number in 1..=closing.periods {
        let Some(position) = &opening.state.position else { break };
        let period = match number {
            1 => valuations.close(&opening, &closing.first_period)?,
            _ => valuations.close(&opening, &Events::as_expected(position.aged(context.controls)?))?,
        };
        tables.add(number, position.date + Months::new(12), &closing.groups, &period);
        opening = period.closing;
    }
    tables.write(context.output)?;
    Ok(opening.state.position)
}
