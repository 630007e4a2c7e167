//! A period's cash flows, as expected and as they really were.

use super::analysis::Cash;
use crate::math::share;
use crate::projection::Position;
use crate::projection::ageing::Aged;
use crate::projection::flows::Flows;

/// One cohort's year in a projection.
#[derive(Clone, Copy)]
pub struct CohortYear {
    pub cash: Cash,
    /// What the flows would earn until the year end: `f·start + mid·((1 + f)^(1-θ) - 1)`, for outflows.
    pub interest_on_flows: f64,
    pub guarantee_cost: f64,
    pub coverage_units: f64,
}

/// Year-end reserves before maturities.
pub fn coverage_units(flows: &Flows) -> f64 {
    flows.both(|account| account.reserve + account.maturities)[0]
}

impl CohortYear {
    /// `aged` is `start` a year on. Asset expenses count for the underlying items' share alone (B66).
    pub fn of_each(start: &Position, aged: &Aged, attributable: f64) -> Vec<Self> {
        let of_cohort = |flows: &Flows| {
            let (at_start, at_mid) = (flows.both(|of| of.start_expenses)[0], flows.both(|of| of.mid_expenses)[0]);
            let (running, other) = (at_mid + flows.asset_expenses[0] * aged.underlying_share, 1.0 - attributable);
            let exits = flows.both(|of| of.deaths + of.surrenders + of.maturities + of.social_levies);
            let cash = Cash {
                premiums: flows.both(|of| of.premiums)[0],
                investment_components: (exits + flows.paid_out_extra + flows.terminal_payout)[0],
                annuities: flows.euro.annuities[0],
                acquisition_costs: attributable * at_start + flows.both(|of| of.start_commissions)[0],
                running_costs: attributable * running + flows.both(|of| of.mid_commissions + of.fund_costs)[0],
                other_acquisition_costs: other * at_start,
                other_running_costs: other * running,
            };
            let (paid_at_start, paid_at_mid) =
                (flows.start_outflow()[0] - other * at_start, flows.mid_outflow()[0] - other * at_mid);
            Self {
                cash,
                interest_on_flows: start.interest_on(paid_at_start, paid_at_mid),
                guarantee_cost: flows.detail.guarantee_cost[0],
                coverage_units: coverage_units(flows),
            }
        };
        aged.flows.iter().map(of_cohort).collect()
    }
}

/// The actual flows of a cohort or a group. What is absent is as expected.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ActualFlows {
    pub premiums: Option<f64>,
    pub benefits: Option<f64>,
    /// Among the benefits.
    pub annuities: Option<f64>,
    /// Attributable or not.
    pub expenses: Option<f64>,
    /// Among the expenses.
    pub acquisition_costs: Option<f64>,
}

/// A part and the rest of its whole. A whole without its part is split in the expected proportions.
fn split(whole: Option<f64>, part: Option<f64>, expected_part: f64, expected_rest: f64) -> (f64, f64) {
    let in_proportion = |whole: f64| whole * share(expected_part, expected_part + expected_rest);
    let part = part.or(whole.map(in_proportion)).unwrap_or(expected_part);
    (part, whole.map_or(expected_rest, |whole| whole - part))
}

impl ActualFlows {
    /// Costs are attributable in the expected proportions, or for `attributable` where none was expected.
    pub fn over(self, expected: Cash, attributable: f64) -> Cash {
        let (annuities, investment_components) =
            split(self.benefits, self.annuities, expected.annuities, expected.investment_components);
        let mut cash =
            Cash { premiums: self.premiums.unwrap_or(expected.premiums), investment_components, annuities, ..expected };
        if self.expenses.or(self.acquisition_costs).is_some() {
            let on_premiums = expected.acquisition_costs + expected.other_acquisition_costs;
            let running = expected.running_costs + expected.other_running_costs;
            let (real_on_premiums, real_running) = split(self.expenses, self.acquisition_costs, on_premiums, running);
            let other =
                |real: f64, other: f64, all: f64| real * if all > 0.0 { other / all } else { 1.0 - attributable };
            cash.other_acquisition_costs = other(real_on_premiums, expected.other_acquisition_costs, on_premiums);
            cash.other_running_costs = other(real_running, expected.other_running_costs, running);
            cash.acquisition_costs = real_on_premiums - cash.other_acquisition_costs;
            cash.running_costs = real_running - cash.other_running_costs;
        }
        cash
    }
}
