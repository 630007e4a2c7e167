//! One period: value each step, then hand the figures to the ledger.

use super::analysis::{ExpectedYear, Measure, RiskAdjustments, Steps};
use super::cash;
use super::closing::Events;
use super::ledger::{self, Amounts, Balance, Group, Units};
use super::sharing::{Key, Sharing, shares, shares_among};
use super::statements::Statement;
use super::valuations::{State, Valuations, coverage_units};
use crate::math::Lanes;
use crate::projection::Position;
use crate::projection::flows::Flows;
use crate::support::error::Result;

/// The fund and its balances at a closing date.
pub struct Opening {
    pub state: State,
    pub risk_adjustments: Vec<f64>,
    pub balances: Vec<Balance>,
    /// Whether the groups are recognised at this date.
    pub is_first: bool,
}

pub struct Period {
    pub statements: Vec<Statement>,
    /// Each key that was asked for, with the margins that it gives before release.
    pub allocations: Vec<(Sharing, Vec<f64>)>,
    pub closing: Opening,
}

fn column(measures: &[Measure], figure: fn(&Measure) -> f64) -> Vec<f64> {
    measures.iter().map(figure).collect()
}

impl Valuations<'_> {
    /// Values the opening position. Without balances its groups are recognised now: a surplus is
    /// shared by value in force, and a deficit by reserves.
    pub fn open(&self, position: &Position, balances: Option<&[(Balance, bool)]>) -> Result<Opening> {
        let state = self.state(Some(position))?;
        let risk_adjustments = self.risk_adjustments(&state)?;
        let measured = state.measures.iter().zip(&risk_adjustments);
        let opening_balances = if let Some(balances) = balances {
            let completed = |((balance, has_items), measure): (&(Balance, bool), &Measure)| match has_items {
                true => *balance,
                false => Balance { underlying_items: measure.underlying_items, ..*balance },
            };
            balances.iter().zip(&state.measures).map(completed).collect()
        } else {
            let surplus: f64 = measured.clone().map(|(of, risk)| of.underlying_items - of.best_estimate - risk).sum();
            let (reserves, money) = (column(&state.measures, |of| of.reserve), self.groups.money(&position.book));
            let weights =
                if surplus > 0.0 && money.len() > 1 { self.values_in_force(&state)? } else { reserves.clone() };
            let balance = |((measure, risk), share): ((&Measure, &f64), f64)| Balance {
                amounts: Amounts { best_estimate: measure.best_estimate, risk_adjustment: *risk, ..Amounts::default() }
                    .with_margin(surplus * share),
                underlying_items: measure.underlying_items,
                ..Balance::default()
            };
            measured.zip(shares(&[&weights, &reserves, &money])).map(balance).collect()
        };
        Ok(Opening { state, risk_adjustments, balances: opening_balances, is_first: balances.is_none() })
    }

    pub fn close(&self, opening: &Opening, events: &Events) -> Result<Period> {
        let start = self.next(&opening.state, events.with_new_business.as_ref())?;
        let (transfers, new_risks) = self.new_business(opening, &start, events)?;
        let expected = self.state(events.expected.position.as_ref())?;
        let real_contracts = self.next(&expected, events.real.contracts.as_ref())?;
        let real_assets = self.next(&real_contracts, events.real.assets.as_ref())?;
        let real_assumptions = self.next(&real_assets, events.real.assumptions.as_ref())?;
        let closing = self.next(&real_assumptions, events.real.market.as_ref())?;
        let risk_adjustments = self.risk_adjustments(&closing)?;

        let expected_units = self.units(&events.expected.flows, &expected, &expected)?;
        let years = self.expected_years(&start, &events.expected.flows, &expected_units);
        let actual = cash::actual(self.groups, &events.expected.flows, &events.actuals);
        let group_steps = |i: usize| Steps {
            opening: opening.balances[i],
            revalued: opening.state.measures[i],
            with_new_business: start.measures[i],
            transfer: transfers[i],
            year: years[i],
            actual: actual[i],
            expected: expected.measures[i],
            real_contracts: real_contracts.measures[i],
            real_assets: real_assets.measures[i],
            real_assumptions: real_assumptions.measures[i],
            closing: closing.measures[i],
            risk_adjustments: RiskAdjustments {
                revalued: opening.risk_adjustments[i],
                new_business: new_risks[i],
                closing: risk_adjustments[i],
            },
            return_variance: 0.0,
            credited_variance: 0.0,
        };
        let mut steps: Vec<Steps> = (0..self.groups.count()).map(group_steps).collect();
        cash::share_return(&mut steps, events, self.context.journal)?;

        let group = |(steps, units): (&Steps, Units)| Group {
            opening: steps.opening,
            entries: steps.entries(),
            closing_reserve: steps.closing.reserve,
            units,
        };
        let groups: Vec<Group> =
            steps.iter().zip(self.units(&events.expected.flows, &expected, &closing)?).map(group).collect();
        let (mut allocations, mut closed) = (Vec::new(), Vec::new());
        for key in Key::ALL.into_iter().filter(|key| self.method.compare_keys || *key == self.method.key) {
            let sharing = self.sharing(key, &groups, &closing)?;
            if key == self.method.key {
                closed = ledger::close(&groups, &sharing);
            }
            let margins = ledger::shared_margins(&groups, &sharing, usize::MAX);
            allocations.push((sharing, margins));
        }

        let statement = |((steps, closed), group): ((Steps, _), Group)| {
            let initial_loss = if opening.is_first { steps.opening.amounts.loss_component } else { 0.0 };
            Statement { steps, closed, units: group.units, initial_loss }
        };
        let statements: Vec<Statement> = steps.into_iter().zip(closed).zip(groups).map(statement).collect();
        let balances = statements.iter().map(Statement::balance).collect();
        Ok(Period {
            statements,
            allocations,
            closing: Opening { state: closing, risk_adjustments, balances, is_first: false },
        })
    }

    /// The B68 amounts and the risk adjustments that new business brings. Whatever it does to the
    /// older groups is handed to the new ones, by their premiums.
    fn new_business(&self, opening: &Opening, start: &State, events: &Events) -> Result<(Vec<f64>, Vec<f64>)> {
        let nothing = vec![0.0; self.groups.count()];
        let (Some(before), Some(after)) = (&opening.state.position, &events.with_new_business) else {
            return Ok((nothing.clone(), nothing));
        };
        let (stock, all) = (self.groups.money(&before.book), self.groups.money(&after.book));
        let premiums: Vec<f64> = all.iter().zip(stock).map(|(all, stock)| all - stock).collect();
        let is_new: Vec<bool> = premiums.iter().map(|premium| *premium > 0.0).collect();
        let moved = |i: usize| {
            if is_new[i] { 0.0 } else { start.measures[i].best_estimate - opening.state.measures[i].best_estimate }
        };
        let handed: f64 = (0..is_new.len()).map(moved).sum();
        let by_premium = shares_among(&is_new, &[&premiums]);
        let transfers = by_premium.iter().enumerate().map(|(i, share)| share * handed - moved(i)).collect();

        let risks = self.risk_adjustments(start)?;
        let added = (risks.iter().sum::<f64>() - opening.risk_adjustments.iter().sum::<f64>()).max(0.0);
        Ok((transfers, shares_among(&is_new, &[&risks, &premiums]).iter().map(|share| share * added).collect()))
    }

    /// This year's units are the reserves of `closing`, with the maturities that were expected.
    fn units(&self, flows: &[Flows], expected: &State, closing: &State) -> Result<Vec<Units>> {
        let (as_expected, later) = (self.groups.gather(flows.iter().map(coverage_units)), self.later_units(closing)?);
        let units = |(i, later_years): (usize, Vec<f64>)| {
            let this_year = as_expected[i] + (closing.measures[i].reserve - expected.measures[i].reserve);
            Units { this_year: this_year.max(0.0), later_years }
        };
        Ok(later.into_iter().enumerate().map(units).collect())
    }

    fn expected_years(&self, start: &State, flows: &[Flows], units: &[Units]) -> Vec<ExpectedYear> {
        let (price, theta) =
            start.position.as_ref().map_or((1.0, 0.0), |at| (at.market.curve.price(1.0), at.assumptions.exit_timing));
        let (rate, mid_rate) = (1.0 / price - 1.0, libm::pow(price, theta - 1.0) - 1.0);
        let cash = cash::expected(self.groups, flows);
        let year = |(i, units): (usize, &Units)| {
            let total = |figure: fn(&Flows) -> Lanes| self.groups.gather(flows.iter().map(|flows| figure(flows)[0]))[i];
            ExpectedYear {
                cash: cash[i],
                rate,
                interest_on_flows: rate * total(Flows::start_outflow) + mid_rate * total(Flows::mid_outflow),
                guarantee_cost: total(|flows| flows.detail.guarantee_cost),
                release_ratio: units.release_ratio(),
            }
        };
        units.iter().enumerate().map(year).collect()
    }

    fn sharing(&self, key: Key, groups: &[Group], closing: &State) -> Result<Sharing> {
        let weights = match key {
            Key::OpeningCsm | Key::ByCause => groups.iter().map(|group| group.claim(0).start.max(0.0)).collect(),
            Key::DurationReserve => self.duration_reserves(closing),
            Key::Vif => self.values_in_force(closing)?,
            Key::MarginalVif => self.marginal_values_in_force(closing)?,
        };
        Ok(Sharing { key, weights })
    }
}
