//! From a group's value at each step to its entries in the ledger. Pure arithmetic, in euros.

use super::ledger::{Balance, Entry, Step};

/// A group at one step.
#[derive(Clone, Copy, Debug, Default)]
pub struct Measure {
    /// Of its own flows, without any B68 amount.
    pub best_estimate: f64,
    pub underlying_items: f64,
    /// The present value of what its guarantees cost the insurer.
    pub guarantee_cost: f64,
    pub reserve: f64,
}

/// A period's cash flows.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cash {
    pub premiums: f64,
    /// Every benefit but annuities.
    pub investment_components: f64,
    pub annuities: f64,
    /// Expenses and commissions on premiums.
    pub acquisition_costs: f64,
    /// All other expenses and commissions.
    pub running_costs: f64,
    /// The expenses of each kind that are not attributable. They are no flow of the contracts, and count as withdrawn.
    pub other_acquisition_costs: f64,
    pub other_running_costs: f64,
}

impl Cash {
    pub fn amounts_mut(&mut self) -> [&mut f64; 7] {
        let Self {
            premiums,
            investment_components,
            annuities,
            acquisition_costs,
            running_costs,
            other_acquisition_costs,
            other_running_costs,
        } = self;
        [
            premiums,
            investment_components,
            annuities,
            acquisition_costs,
            running_costs,
            other_acquisition_costs,
            other_running_costs,
        ]
    }

    pub fn amounts(mut self) -> [f64; 7] {
        self.amounts_mut().map(|amount| *amount)
    }

    pub fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        let mut sum = Self::default();
        for term in terms {
            for (total, amount) in sum.amounts_mut().into_iter().zip(term.amounts()) {
                *total += amount;
            }
        }
        sum
    }

    pub fn other_expenses(self) -> f64 {
        self.other_acquisition_costs + self.other_running_costs
    }

    pub fn benefits(self) -> f64 {
        self.investment_components + self.annuities
    }

    pub fn expenses(self) -> f64 {
        self.acquisition_costs + self.running_costs
    }

    pub fn net_inflow(self) -> f64 {
        self.premiums - self.benefits() - self.expenses()
    }

    /// The flows whose variance adjusts the CSM (B96).
    fn for_future_service(self) -> f64 {
        self.premiums - self.acquisition_costs - self.investment_components
    }
}

/// The year as scenario 0 has it.
#[derive(Clone, Copy, Debug, Default)]
pub struct ExpectedYear {
    pub cash: Cash,
    /// f, the one-year rate.
    pub rate: f64,
    /// What the year's flows would earn until its end: `f·start + mid·((1 + f)^(1-θ) - 1)`, for outflows.
    pub interest_on_flows: f64,
    pub guarantee_cost: f64,
    pub release_ratio: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct RiskAdjustments {
    /// Of the opening position, as it is valued today.
    pub revalued: f64,
    /// What new business adds.
    pub new_business: f64,
    pub closing: f64,
}

/// Everything that the valuations say of one group in one period.
#[derive(Clone, Copy, Debug, Default)]
pub struct Steps {
    pub opening: Balance,
    /// The opening position, as it is valued today.
    pub revalued: Measure,
    pub with_new_business: Measure,
    /// The B68 amount that new business brings.
    pub transfer: f64,
    pub year: ExpectedYear,
    pub actual: Cash,
    pub expected: Measure,
    /// The real contracts, without what the return moved their reserves by.
    pub before_markets: Measure,
    pub real_contracts: Measure,
    pub real_assets: Measure,
    pub real_assumptions: Measure,
    pub closing: Measure,
    pub risk_adjustments: RiskAdjustments,
    /// Its share of the actual return that is neither expected nor due to the curve.
    pub return_variance: f64,
}

impl Steps {
    /// What revaluing the opening position adds to the underlying items.
    pub fn restatement(&self) -> f64 {
        self.revalued.underlying_items - self.opening.underlying_items
    }

    pub fn expected_return(&self) -> f64 {
        self.year.rate * self.revalued.underlying_items - self.year.interest_on_flows
    }

    /// What the closing curve does to the bonds among the underlying items.
    pub fn repricing(&self) -> f64 {
        self.closing.underlying_items - self.real_assumptions.underlying_items
    }

    pub fn actual_return(&self) -> f64 {
        self.expected_return() + self.return_variance + self.repricing()
    }

    /// The part of the return that its real reserves hold, such as the market move of its units.
    pub fn credited_variance(&self) -> f64 {
        self.real_contracts.reserve - self.before_markets.reserve
    }

    /// The insurer's take before tax.
    pub fn withdrawn(&self) -> f64 {
        self.revalued.underlying_items + self.actual.net_inflow() + self.actual_return() - self.closing.underlying_items
    }

    /// Each step starts from the one before, so nothing is left unexplained.
    pub fn entries(&self) -> Vec<Entry> {
        let Self { opening, revalued, with_new_business: start, year, .. } = *self;
        let RiskAdjustments { revalued: opening_risk, new_business: new_risk, closing: closing_risk } =
            self.risk_adjustments;
        let model_change = Entry::remeasure(
            Step::ModelChange,
            self.restatement(),
            revalued.best_estimate + opening.mutualisation - opening.amounts.best_estimate,
            opening_risk - opening.amounts.risk_adjustment,
        );
        let new_flows = start.best_estimate - revalued.best_estimate + self.transfer;
        let new_business =
            Entry { mutualisation: self.transfer, ..Entry::remeasure(Step::NewBusiness, 0.0, new_flows, new_risk) };

        let unwinding = year.rate * start.best_estimate - year.interest_on_flows;
        let mutualisation = year.rate * (opening.mutualisation + self.transfer);
        let interest = Entry {
            mutualisation,
            caused: year.rate * (opening.amounts.margin() + new_business.margin),
            ..Entry::remeasure(Step::Interest, self.expected_return(), unwinding + mutualisation, 0.0)
        };
        let risk_release = (opening_risk + new_risk) * year.release_ratio;
        let rolled = Measure {
            best_estimate: start.best_estimate + unwinding + year.cash.net_inflow(),
            guarantee_cost: start.guarantee_cost * (1.0 + year.rate) - year.guarantee_cost,
            ..start
        };

        let variance = self.actual.for_future_service() - year.cash.for_future_service();
        let risk_change = closing_risk - (opening_risk + new_risk - risk_release);
        let actual_return = Entry {
            // It keeps what the move of its own reserves did to its margin, and the change in the cost of its guarantees.
            caused: self.credited_variance() - (self.real_contracts.best_estimate - self.before_markets.best_estimate)
                + (self.real_contracts.guarantee_cost - self.real_assets.guarantee_cost),
            ..financial(Step::ActualReturn, self.return_variance, self.before_markets, self.real_assets)
        };
        vec![
            model_change,
            new_business,
            interest,
            Entry { best_estimate: year.cash.net_inflow(), ..Entry::nil(Step::CashFlows) },
            Entry { risk_adjustment: -risk_release, ..Entry::nil(Step::RiskRelease) },
            financial(Step::TimeValue, 0.0, rolled, self.expected),
            technical(Step::Experience, variance, self.expected, self.before_markets, 0.0),
            actual_return,
            technical(Step::TechnicalAssumptions, 0.0, self.real_assets, self.real_assumptions, risk_change),
            financial(Step::FinancialAssumptions, self.repricing(), self.real_assumptions, self.closing),
        ]
    }
}

/// A step that the group's own flows cause in whole.
fn technical(step: Step, earned: f64, from: Measure, to: Measure, risk_change: f64) -> Entry {
    let entry = Entry::remeasure(step, earned, to.best_estimate - from.best_estimate, risk_change);
    Entry { caused: entry.margin, ..entry }
}

/// A step of the whole fund, of which the group causes only the change in the cost of its guarantees.
fn financial(step: Step, earned: f64, from: Measure, to: Measure) -> Entry {
    let entry = Entry::remeasure(step, earned, to.best_estimate - from.best_estimate, 0.0);
    Entry { caused: from.guarantee_cost - to.guarantee_cost, ..entry }
}
