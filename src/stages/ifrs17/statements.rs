//! One group's income statement and reconciliations, from its analysis of change. Pure arithmetic.

use super::analysis::Steps;
use super::ledger::{Amounts, Balance, Closed, Step, Units};

pub const INCOME_LINES: [&str; 4] = ["revenue", "service_expense", "finance_result", "investment_return"];
/// The liability for remaining coverage without its loss component, that component, and incurred claims.
pub const BY_COVERAGE: [&str; 3] = ["remaining_coverage", "loss_component", "incurred_claims"];
pub const BY_MEASUREMENT: [&str; 3] = ["best_estimate", "risk_adjustment", "csm"];

/// The steps that relate to future service.
const REMEASUREMENTS: [Step; 7] = [
    Step::ModelChange,
    Step::Interest,
    Step::TimeValue,
    Step::Experience,
    Step::ActualReturn,
    Step::TechnicalAssumptions,
    Step::FinancialAssumptions,
];

/// A line of a reconciliation, with an amount for each of three components.
pub type Line = (&'static str, [f64; 3]);

/// A group at the end of a period.
pub struct Statement {
    pub steps: Steps,
    pub closed: Closed,
    pub units: Units,
    /// The loss of a group that is recognised at the opening. It is an expense of the period.
    pub initial_loss: f64,
}

impl Statement {
    fn acquisition_costs(&self) -> f64 {
        self.steps.opening.acquisition_costs + self.steps.actual.acquisition_costs
    }

    fn amortisation(&self) -> f64 {
        self.acquisition_costs() * self.units.release_ratio()
    }

    fn remeasured(&self) -> Amounts {
        Amounts::sum(REMEASUREMENTS.map(|step| self.closed.at(step)))
    }

    /// New losses less reversals.
    fn losses(&self) -> f64 {
        self.initial_loss + self.closed.at(Step::NewBusiness).loss_component + self.remeasured().loss_component
    }

    /// The change in the fair value of the underlying items, all of which goes to the liability (B111, B112).
    fn investment_return(&self) -> f64 {
        self.steps.restatement() + self.steps.actual_return()
    }

    pub fn balance(&self) -> Balance {
        Balance {
            amounts: self.closed.at(Step::Closing),
            mutualisation: self.closed.mutualisation,
            underlying_items: self.steps.closing.underlying_items,
            acquisition_costs: self.acquisition_costs() - self.amortisation(),
        }
    }

    /// The items of each of the [`INCOME_LINES`]. Income is positive.
    pub fn income(&self) -> [Vec<(&'static str, f64)>; 4] {
        let (expected, actual, release) = (self.steps.year.cash, self.steps.actual, self.closed.at(Step::Release));
        [
            vec![
                ("expected_annuities", expected.annuities),
                ("expected_running_costs", expected.running_costs),
                ("risk_adjustment_release", -self.closed.at(Step::RiskRelease).risk_adjustment),
                ("csm_release", -release.csm),
                ("acquisition_costs", self.amortisation()),
                ("loss_component_run_off", release.loss_component),
            ],
            vec![
                ("annuities", -actual.annuities),
                ("running_costs", -actual.running_costs),
                ("acquisition_costs", -self.amortisation()),
                ("losses_and_reversals", -self.losses()),
                ("loss_component_run_off", -release.loss_component),
            ],
            vec![("underlying_items", -self.investment_return())],
            vec![("underlying_items", self.investment_return())],
        ]
    }

    pub fn income_totals(&self) -> [f64; 4] {
        self.income().map(|items| items.iter().map(|item| item.1).sum())
    }

    /// Paragraph 100, by [`BY_COVERAGE`]. Claims are paid as they are incurred.
    pub fn by_coverage(&self) -> Vec<Line> {
        let (actual, run_off) = (self.steps.actual, self.closed.at(Step::Release).loss_component);
        let split = |amounts: Amounts| [amounts.liability() - amounts.loss_component, amounts.loss_component, 0.0];
        let [remaining, loss, _] = split(self.closed.at(Step::Opening));
        vec![
            ("opening", [remaining, loss - self.initial_loss, 0.0]),
            ("revenue", [-self.income_totals()[0], 0.0, 0.0]),
            ("claims_and_expenses_incurred", [0.0, run_off, actual.annuities + actual.running_costs]),
            ("acquisition_costs_amortised", [self.amortisation(), 0.0, 0.0]),
            ("losses_and_reversals", [0.0, self.losses(), 0.0]),
            ("investment_components", [-actual.investment_components, 0.0, actual.investment_components]),
            ("finance_result", [self.investment_return(), 0.0, 0.0]),
            ("mutualisation", [self.closed.at(Step::Mutualisation).liability(), 0.0, 0.0]),
            ("premiums_received", [actual.premiums, 0.0, 0.0]),
            ("acquisition_costs_paid", [-actual.acquisition_costs, 0.0, 0.0]),
            ("claims_and_expenses_paid", [0.0, 0.0, -actual.benefits() - actual.running_costs]),
            ("closing", split(self.closed.at(Step::Closing))),
        ]
    }

    /// Paragraph 101, by [`BY_MEASUREMENT`].
    pub fn by_measurement(&self) -> Vec<Line> {
        let (expected, actual, changes) = (self.steps.year.cash, self.steps.actual, self.remeasured());
        let at = |step| {
            let Amounts { best_estimate, risk_adjustment, csm, .. } = self.closed.at(step);
            [best_estimate, risk_adjustment, csm]
        };
        let [best_estimate, risk_adjustment, csm] = at(Step::Opening);
        let experience = actual.annuities + actual.running_costs - expected.annuities - expected.running_costs;
        vec![
            ("opening", [best_estimate - self.initial_loss, risk_adjustment, csm]),
            ("csm_release", at(Step::Release)),
            ("risk_adjustment_release", at(Step::RiskRelease)),
            ("experience_adjustments", [experience, 0.0, 0.0]),
            ("new_business", at(Step::NewBusiness)),
            ("changes_that_adjust_csm", [-changes.csm - changes.risk_adjustment, changes.risk_adjustment, changes.csm]),
            ("losses_and_reversals", [self.initial_loss + changes.loss_component, 0.0, 0.0]),
            ("finance_result", [self.investment_return(), 0.0, 0.0]),
            ("mutualisation", at(Step::Mutualisation)),
            ("premiums_received", [actual.premiums, 0.0, 0.0]),
            ("acquisition_costs_paid", [-actual.acquisition_costs, 0.0, 0.0]),
            ("claims_and_expenses_paid", [-actual.benefits() - actual.running_costs, 0.0, 0.0]),
            ("closing", at(Step::Closing)),
        ]
    }
}
