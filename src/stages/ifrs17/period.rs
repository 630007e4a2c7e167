//! One period: value each step, then hand the figures to the ledger.

use super::analysis::{Cash, ExpectedYear, RiskAdjustments, Steps};
use super::cash::CohortYear;
use super::closing::Events;
use super::earning::exposure;
use super::ledger::{self, Group, Step, Units};
use super::opening::Opening;
use super::roll_forward::NOTABLE_GAP;
use super::sales::{CENT, Sale};
use super::settings::KEY;
use super::sharing::{Key, Sharing, shares_among};
use super::statements::Statement;
use super::valuations::{State, Valuations};
use crate::projection::ageing::GivenYear;
use crate::support::error::Result;
use crate::support::journal::Concern;
use crate::support::text::{grouped, quoted};

pub struct Period {
    pub statements: Vec<Statement>,
    /// Each key that was asked for, with the margins that it gives before release.
    pub allocations: Vec<(Sharing, Vec<f64>)>,
    /// By group; empty if nothing was sold.
    pub sales: Vec<Sale>,
    pub closing: Opening,
}

impl Valuations<'_> {
    pub fn close(&self, opening: &Opening, events: &Events) -> Result<Period> {
        let start = opening.sales.as_ref().map_or(&opening.state, |sales| &sales.joint);
        let expected = self.state(events.expected.as_ref())?;
        let real_contracts = self.next(&expected, events.real.contracts.as_ref())?;
        let before_markets = self.next(&real_contracts, events.before_markets.as_ref())?;
        let real_assets = self.next(&real_contracts, events.real.assets.as_ref())?;
        let real_assumptions = self.next(&real_assets, events.real.assumptions.as_ref())?;
        let closing = self.next(&real_assumptions, events.real.market.as_ref())?;
        let risk_adjustments = self.risk_adjustments(&closing)?;

        let years = self.expected_years(start, events, &self.units(events, &expected, &expected)?);
        let sales = opening.sales.as_ref().map(|sales| sales.by_group.clone()).unwrap_or_default();
        let group_steps = |i: usize| {
            let sale = sales.get(i).copied().unwrap_or_default();
            Steps {
                opening: opening.balances[i],
                revalued: opening.state.measures[i],
                with_new_business: start.measures[i],
                transfer: sale.transfer,
                year: years[i],
                actual: self.cash_of(i, events.actual.iter().copied()),
                expected: expected.measures[i],
                before_markets: before_markets.measures[i],
                real_contracts: real_contracts.measures[i],
                real_assets: real_assets.measures[i],
                real_assumptions: real_assumptions.measures[i],
                closing: closing.measures[i],
                risk_adjustments: RiskAdjustments {
                    revalued: opening.risk_adjustments[i],
                    new_business: sale.risk_adjustment,
                    closing: risk_adjustments[i],
                },
                return_variance: 0.0,
            }
        };
        let mut steps: Vec<Steps> = (0..self.groups.count()).map(group_steps).collect();
        let stands_alone = self.stands_alone(start, &closing);
        let of_euro_fund = euro_fund_shares(&steps, &stands_alone);
        let rest = events.return_variance - steps.iter().map(Steps::credited_variance).sum::<f64>();
        for (steps, share) in steps.iter_mut().zip(&of_euro_fund) {
            steps.return_variance = steps.credited_variance() + share * rest;
        }

        let group = |(i, units): (usize, Units)| Group {
            opening: steps[i].opening,
            entries: steps[i].entries(),
            closing_reserve: steps[i].closing.reserve,
            stands_alone: stands_alone[i],
            units,
        };
        let groups: Vec<Group> = self.units(events, &expected, &closing)?.into_iter().enumerate().map(group).collect();
        self.warn_of_model_change(&groups, &steps);
        let (mut allocations, mut closed) = (Vec::new(), Vec::new());
        for key in Key::ALL.into_iter().filter(|key| self.method.compare_keys || *key == self.method.key) {
            let sharing = self.sharing(key, &groups, &closing)?;
            let margins = ledger::shared_margins(&groups, &sharing, usize::MAX);
            if key == self.method.key {
                closed = ledger::close(&groups, &sharing, self.bow_wave(start, &expected, &groups)?);
                self.warn_of_hidden_loss(&groups, &margins);
            }
            allocations.push((sharing, margins));
        }

        let statement = |((steps, closed), group): ((Steps, _), Group)| Statement {
            initial_loss: if opening.is_first { steps.opening.amounts.loss_component } else { 0.0 },
            oci: None,
            shows_bow_wave: self.method.bow_wave.is_some(),
            shows_other_expenses: self.method.attributable_share < 1.0,
            steps,
            closed,
            units: group.units,
        };
        let mut statements: Vec<Statement> = steps.into_iter().zip(closed).zip(groups).map(statement).collect();
        add_oci(&mut statements, events.return_in_profit_or_loss, &of_euro_fund);
        let balances = statements.iter().map(Statement::balance).collect();
        let closing = Opening { state: closing, risk_adjustments, balances, is_first: false, sales: None };
        Ok(Period { statements, allocations, sales, closing })
    }

    fn cash_of(&self, group: usize, by_cohort: impl Iterator<Item = Cash>) -> Cash {
        Cash::sum(
            by_cohort.enumerate().filter(|(cohort, _)| self.groups.of_cohort(*cohort) == group).map(|(_, cash)| cash),
        )
    }

    /// The groups that have money, but none in euros at either end of the period.
    fn stands_alone(&self, start: &State, closing: &State) -> Vec<bool> {
        let Some(first) = &start.position else { return vec![false; self.groups.count()] };
        let last = closing.position.as_ref().unwrap_or(first);
        let (money, euros, later) =
            (self.groups.money(&first.book), self.groups.euro_money(&first.book), self.groups.euro_money(&last.book));
        (0..money.len()).map(|i| money[i] > 0.0 && euros[i] + later[i] == 0.0).collect()
    }

    /// This year's units are the reserves of `closing`, with the maturities that were expected.
    fn units(&self, events: &Events, expected: &State, closing: &State) -> Result<Vec<Units>> {
        let as_expected = self.groups.gather(events.year.iter().map(|year| year.coverage_units));
        let units = |(i, later_years): (usize, Vec<f64>)| {
            let this_year = as_expected[i] + (closing.measures[i].reserve - expected.measures[i].reserve);
            Units { this_year: this_year.max(0.0), later_years }
        };
        Ok(self.later_units(closing)?.into_iter().enumerate().map(units).collect())
    }

    fn expected_years(&self, start: &State, events: &Events, units: &[Units]) -> Vec<ExpectedYear> {
        let total = |figure: fn(&CohortYear) -> f64| self.groups.gather(events.year.iter().map(figure));
        let (interest, guarantees) = (total(|year| year.interest_on_flows), total(|year| year.guarantee_cost));
        let year = |(i, units): (usize, &Units)| ExpectedYear {
            cash: self.cash_of(i, events.year.iter().map(|year| year.cash)),
            rate: start.position.as_ref().map_or(0.0, |position| position.one_year_rate()),
            interest_on_flows: interest[i],
            guarantee_cost: guarantees[i],
            release_ratio: units.release_ratio(),
        };
        units.iter().enumerate().map(year).collect()
    }

    /// `damping·(time_value + over)`, where `over` is the margin gained if the expected year earns the risk premiums.
    fn bow_wave(&self, start: &State, expected: &State, groups: &[Group]) -> Result<f64> {
        let Some((wave, start)) = self.method.bow_wave.as_ref().zip(start.position.as_ref()) else { return Ok(0.0) };
        let entries = groups.iter().flat_map(|group| &group.entries);
        let time_value: f64 = entries.filter(|entry| entry.step == Step::TimeValue).map(|entry| entry.margin).sum();
        let earned: f64 = wave.risk_premiums.iter().map(|(index, premium)| premium * exposure(start, index)).sum();
        let mut over = 0.0;
        if earned != 0.0 {
            let year = GivenYear { excess_returns: wave.risk_premiums.clone(), ..GivenYear::default() };
            let (plain, richer) = (start.aged(self.context.controls)?, start.aged_along(&year, self.context.controls)?);
            // Those who leave in the year take their part of it at once.
            let paid = |aged| Cash::sum(CohortYear::of_each(start, aged, 1.0).iter().map(|year| year.cash)).benefits();
            let owed = self.state(richer.position.as_ref())?.valued.best_estimate - expected.valued.best_estimate;
            over = earned - owed - (paid(&richer) - paid(&plain));
        }
        Ok(wave.damping * (time_value + over))
    }

    fn warn_of_model_change(&self, groups: &[Group], steps: &[Steps]) {
        let changes = || groups.iter().flat_map(|group| &group.entries).filter(|entry| entry.step == Step::ModelChange);
        let (margin, best_estimate) =
            (changes().map(|of| of.margin).sum::<f64>(), changes().map(|of| of.best_estimate).sum::<f64>());
        let items: f64 = steps.iter().map(|steps| steps.revalued.underlying_items).sum();
        if margin.abs().max(best_estimate.abs()) > (NOTABLE_GAP * items.abs()).max(CENT) {
            let carried: f64 = steps.iter().map(|steps| steps.opening.amounts.best_estimate).sum();
            let [carried, valued, margin] = [carried, carried + best_estimate, margin].map(|amount| grouped(amount, 2));
            self.context.journal.warn_of(Concern::Unreconciled, format!(
                "{KEY}: opening_balances has a best estimate of {carried}, but the opening position is valued at {valued}, and \
                model_change moves the margin by {margin}; check that the balances are in euros, and that no opening policy is missing"
            ));
        }
    }

    fn warn_of_hidden_loss(&self, groups: &[Group], margins: &[f64]) {
        let own = ledger::shared_margins(groups, &Sharing { key: Key::ByCause, weights: Vec::new() }, usize::MAX);
        let hidden = own.iter().zip(margins).map(|(own, margin)| margin.min(0.0) - own.min(0.0));
        let (place, most) = hidden.enumerate().fold((0, 0.0), |most, next| if next.1 > most.1 { next } else { most });
        if most > CENT {
            self.context.journal.warn_of(
                Concern::HiddenLoss,
                format!(
                    "{KEY}.key: {} hides a loss of {} in the group {}, which by_cause would show",
                    self.method.key.name(),
                    grouped(most, 2),
                    quoted(&self.groups.names[place])
                ),
            );
        }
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

/// Each group's share of what the euro fund's assets earn: by underlying items, among those that have any of them.
fn euro_fund_shares(steps: &[Steps], stands_alone: &[bool]) -> Vec<f64> {
    let column = |figure: fn(&Steps) -> f64| steps.iter().map(figure).collect::<Vec<_>>();
    let (later, before) = (column(|of| of.real_assets.underlying_items), column(|of| of.revalued.underlying_items));
    let is_shared = (0..steps.len()).any(|i| !stands_alone[i] && later[i] + before[i] > 0.0);
    shares_among(&Vec::from_iter(stands_alone.iter().map(|alone| !is_shared || !alone)), &[&later, &before])
}

/// The OCI option (89(b), B134). Where the return in profit or loss is not given, the reserve runs off with the units.
/// Where it is, a group that ends gives its reserve back, and those that go on share the rest.
fn add_oci(statements: &mut [Statement], in_profit_or_loss: Option<f64>, of_euro_fund: &[f64]) {
    let reserves: Vec<f64> = statements.iter().map(|of| of.steps.opening.oci_reserve).collect();
    let Some(shown) = in_profit_or_loss else {
        let has_reserve = reserves.iter().any(|reserve| *reserve != 0.0);
        for (statement, reserve) in statements.iter_mut().zip(reserves) {
            statement.oci = has_reserve.then_some(-reserve * statement.units.release_ratio());
        }
        return;
    };
    let left: Vec<f64> = statements.iter().map(|of| of.steps.closing.reserve).collect();
    let all_end = left.iter().all(|reserve| *reserve <= 0.0);
    let takes_part: Vec<bool> = left.iter().map(|reserve| all_end || *reserve > 0.0).collect();
    let given_back: Vec<f64> = (0..left.len()).map(|i| if takes_part[i] { 0.0 } else { -reserves[i] }).collect();
    let earned: f64 = statements.iter().map(Statement::investment_return).sum();
    let rest = shown - earned - given_back.iter().sum::<f64>();
    let shares = shares_among(&takes_part, &[of_euro_fund, &left]);
    for (i, statement) in statements.iter_mut().enumerate() {
        statement.oci = Some(given_back[i] + shares[i] * rest);
    }
}
