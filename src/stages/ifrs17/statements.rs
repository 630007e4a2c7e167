//! One group's income statement and reconciliations, from its analysis of change. Pure arithmetic.

use super::analysis::Steps;
use super::ledger::{Amounts, Balance, Closed, Step, Units};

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
    /// The part of its finance result that goes to other comprehensive income, where that option is in use.
    pub oci: Option<f64>,
    pub shows_bow_wave: bool,
    pub shows_other_expenses: bool,
}

/// A line of the income statement, with its items. Income is positive.
pub struct IncomeLine {
    pub name: &'static str,
    pub items: Vec<(&'static str, f64)>,
}

impl IncomeLine {
    pub fn total(&self) -> f64 {
        self.items.iter().map(|item| item.1).sum()
    }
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
    pub fn investment_return(&self) -> f64 {
        self.steps.restatement() + self.steps.actual_return()
    }

    pub fn balance(&self) -> Balance {
        Balance {
            amounts: self.closed.at(Step::Closing),
            mutualisation: self.closed.mutualisation,
            underlying_items: self.steps.closing.underlying_items,
            acquisition_costs: self.acquisition_costs() - self.amortisation(),
            oci_reserve: self.steps.opening.oci_reserve + self.oci.unwrap_or(0.0),
        }
    }

    fn risk_release(&self) -> f64 {
        -self.closed.at(Step::RiskRelease).risk_adjustment
    }

    /// The run-off of the loss component that leaves revenue: no more than the year's service put there.
    fn run_off_in_revenue(&self) -> f64 {
        let expected = self.steps.year.cash;
        let service = expected.annuities + expected.running_costs + self.risk_release();
        (-self.closed.at(Step::Release).loss_component).min(service.max(0.0))
    }

    pub fn revenue(&self) -> IncomeLine {
        let expected = self.steps.year.cash;
        let mut items = vec![
            ("expected_annuities", expected.annuities),
            ("expected_running_costs", expected.running_costs),
            ("risk_adjustment_release", self.risk_release()),
            ("csm_release", -self.closed.at(Step::Release).csm - self.closed.bow_wave),
            ("acquisition_costs", self.amortisation()),
            ("loss_component_run_off", -self.run_off_in_revenue()),
        ];
        if self.shows_bow_wave {
            items.push(("bow_wave", self.closed.bow_wave));
        }
        IncomeLine { name: "revenue", items }
    }

    /// The lines add up to the profit. The two of other comprehensive income cancel each other.
    pub fn income(&self) -> Vec<IncomeLine> {
        let actual = self.steps.actual;
        let expenses = vec![
            ("annuities", -actual.annuities),
            ("running_costs", -actual.running_costs),
            ("acquisition_costs", -self.amortisation()),
            ("losses_and_reversals", -self.losses()),
            ("loss_component_run_off", self.run_off_in_revenue()),
        ];
        let on_items = |name, amount| IncomeLine { name, items: vec![("underlying_items", amount)] };
        let in_profit_or_loss = self.investment_return() + self.oci.unwrap_or(0.0);
        let mut lines = vec![
            self.revenue(),
            IncomeLine { name: "service_expense", items: expenses },
            on_items("finance_result", -in_profit_or_loss),
            on_items("investment_return", in_profit_or_loss),
        ];
        if self.shows_other_expenses {
            lines.push(IncomeLine {
                name: "other_expenses",
                items: vec![("not_attributable", -actual.other_expenses())],
            });
        }
        if let Some(oci) = self.oci {
            lines.extend([on_items("oci_finance_result", oci), on_items("oci_investment_return", -oci)]);
        }
        lines
    }

    /// Paragraph 100, by [`BY_COVERAGE`]. Claims are paid as they are incurred.
    pub fn by_coverage(&self) -> Vec<Line> {
        let (actual, run_off) = (self.steps.actual, -self.run_off_in_revenue());
        // The rest of the run-off stands for no service, and only moves between the two columns.
        let moved = self.closed.at(Step::Release).loss_component - run_off;
        let split = |amounts: Amounts| [amounts.liability() - amounts.loss_component, amounts.loss_component, 0.0];
        let [remaining, loss, _] = split(self.closed.at(Step::Opening));
        vec![
            ("opening", [remaining, loss - self.initial_loss, 0.0]),
            ("revenue", [-self.revenue().total(), 0.0, 0.0]),
            ("claims_and_expenses_incurred", [0.0, run_off, actual.annuities + actual.running_costs]),
            ("acquisition_costs_amortised", [self.amortisation(), 0.0, 0.0]),
            ("losses_and_reversals", [0.0, self.losses(), 0.0]),
            ("investment_components", [-actual.investment_components, 0.0, actual.investment_components]),
            ("finance_result", [self.investment_return() - moved, moved, 0.0]),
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
        // In an onerous group, a change in risk adjustment adjusts no CSM (paragraph 104).
        let is_onerous = self.closed.at(Step::Release).loss_component < 0.0;
        let (risk_in_csm, risk_in_loss) =
            if is_onerous { (0.0, changes.risk_adjustment) } else { (changes.risk_adjustment, 0.0) };
        let experience = actual.annuities + actual.running_costs - expected.annuities - expected.running_costs;
        vec![
            ("opening", [best_estimate - self.initial_loss, risk_adjustment, csm]),
            ("csm_release", at(Step::Release)),
            ("risk_adjustment_release", at(Step::RiskRelease)),
            ("experience_adjustments", [experience, 0.0, 0.0]),
            ("new_business", at(Step::NewBusiness)),
            ("changes_that_adjust_csm", [-changes.csm - risk_in_csm, risk_in_csm, changes.csm]),
            ("losses_and_reversals", [self.initial_loss + changes.loss_component - risk_in_loss, risk_in_loss, 0.0]),
            ("finance_result", [self.investment_return(), 0.0, 0.0]),
            ("mutualisation", at(Step::Mutualisation)),
            ("premiums_received", [actual.premiums, 0.0, 0.0]),
            ("acquisition_costs_paid", [-actual.acquisition_costs, 0.0, 0.0]),
            ("claims_and_expenses_paid", [-actual.benefits() - actual.running_costs, 0.0, 0.0]),
            ("closing", at(Step::Closing)),
        ]
    }
}
