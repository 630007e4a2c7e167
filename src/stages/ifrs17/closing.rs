//! What a closing is computed from: the accounting choices, the opening, and what happened in the period.

use super::analysis::Cash;
use super::groups::Groups;
use super::ledger::Balance;
use super::settings::RiskAdjustment;
use super::sharing::Key;
use crate::loading::later::RealSteps;
use crate::projection::Position;
use crate::projection::ageing::Aged;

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
    pub fn over(self, expected: Cash) -> Cash {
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

/// What happens in a period.
pub struct Events {
    pub with_new_business: Option<Position>,
    pub expected: Aged,
    pub real: RealSteps,
    pub actuals: Actuals,
}

impl Events {
    pub fn as_expected(expected: Aged) -> Self {
        Self { with_new_business: None, expected, real: RealSteps::default(), actuals: Actuals::default() }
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
