//! The roll-forward of the underlying items and of the reserves, and its controls. It needs no valuation.

use std::sync::Arc;

use super::actuals::Actuals;
use super::analysis::Cash;
use super::closing::Events;
use super::groups::underlying_items;
use super::settings::KEY;
use crate::contracts::Book;
use crate::math::{rounding_allowance, share};
use crate::projection::Position;
use crate::support::error::{Problems, Result, refuse};
use crate::support::journal::{Concern, Journal};
use crate::support::text::{grouped, quoted};

/// The share of the underlying items beyond which an amount that nothing explains deserves a warning.
pub const NOTABLE_GAP: f64 = 1e-3;

/// The fund's underlying items over the period: `closing = opening + net inflow + return - withdrawn`.
pub struct RollForward {
    opening: f64,
    net_inflow: f64,
    /// As expected, with the repricing of bonds on the closing curve.
    known_return: f64,
    closing: f64,
    expected_withdrawal: f64,
    /// What amounts are compared with.
    size: f64,
}

/// The last of the real positions, or the expected one.
fn latest(events: &Events, with_market: bool) -> Option<&Position> {
    let real = &events.real;
    let market = real.market.as_ref().filter(|_| with_market);
    market
        .or(real.assumptions.as_ref())
        .or(real.assets.as_ref())
        .or(real.contracts.as_ref())
        .or(events.expected.as_ref())
}

fn reserves(book: &Book) -> Vec<f64> {
    book.totals_by_cohort(|of| of.euro.reserve + of.unit.reserve)
}

impl RollForward {
    pub fn of(opening: &Position, events: &Events) -> Self {
        let items = |position: Option<&Position>| position.map_or(0.0, underlying_items);
        let (start, closing, expected) =
            (underlying_items(opening), items(latest(events, true)), items(events.expected.as_ref()));
        let expected_return =
            opening.one_year_rate() * start - events.year.iter().map(|year| year.interest_on_flows).sum::<f64>();
        let expected_inflow = Cash::sum(events.year.iter().map(|year| year.cash)).net_inflow();
        Self {
            opening: start,
            net_inflow: Cash::sum(events.actual.iter().copied()).net_inflow(),
            known_return: expected_return + closing - items(latest(events, false)),
            closing,
            expected_withdrawal: start + expected_inflow + expected_return - expected,
            size: start.abs().max(expected.abs()),
        }
    }

    fn withdrawn(&self, return_variance: f64) -> f64 {
        self.opening + self.net_inflow + self.known_return + return_variance - self.closing
    }

    /// What the fund earned beyond its known return, by the return that is given, or else by the withdrawal.
    pub fn return_variance(&self, actuals: &Actuals) -> f64 {
        let by_withdrawal = actuals.withdrawn.map(|withdrawn| withdrawn - self.withdrawn(0.0));
        actuals.earned.map(|earned| earned - self.known_return).or(by_withdrawal).unwrap_or(0.0)
    }

    /// The withdrawal that is given, less the one that the return implies.
    pub fn mismatch(&self, actuals: &Actuals) -> f64 {
        actuals.withdrawn.map_or(0.0, |withdrawn| withdrawn - self.withdrawn(self.return_variance(actuals)))
    }

    pub fn reconciles(&self, actuals: &Actuals) -> bool {
        self.mismatch(actuals).abs() <= rounding_allowance(self.closing)
    }

    /// Refuses a return and a withdrawal that disagree, and warns of a withdrawal that is far from the expected one.
    pub fn check(&self, actuals: &Actuals, journal: &Journal) -> Result<()> {
        let withdrawn = self.withdrawn(self.return_variance(actuals));
        if !self.reconciles(actuals) {
            refuse!(
                "{KEY}.actuals" => "they do not reconcile, by {}: underlying items go from {} to {}, premiums less \
                benefits and expenses are {}, so this return means that {} was withdrawn; correct them, or give only one of the two",
                grouped(self.mismatch(actuals), 2),
                grouped(self.opening, 2),
                grouped(self.closing, 2),
                grouped(self.net_inflow, 2),
                grouped(withdrawn, 2)
            );
        }
        if (withdrawn - self.expected_withdrawal).abs() > NOTABLE_GAP * self.size {
            journal.warn_of(Concern::Unreconciled, format!(
                "{KEY}: {} was withdrawn from the underlying items, where {} was expected. Policies that are missing from \
                the closing look like a withdrawal, and add to the CSM; check the closing files and the actuals",
                grouped(withdrawn, 2),
                grouped(self.expected_withdrawal, 2)
            ));
        }
        Ok(())
    }

    /// Refuses closing reserves that the flows and `credited` do not give.
    pub fn check_credited(
        &self,
        opening: &Position,
        events: &Events,
        actuals: &Actuals,
        journal: &Journal,
    ) -> Result<()> {
        let before = reserves(&opening.book);
        let after = latest(events, true).map_or_else(|| vec![0.0; before.len()], |position| reserves(&position.book));
        let (mut problems, mut checked, mut fund_gap) = (Problems::default(), vec![false; before.len()], 0.0);
        let allowance = rounding_allowance(self.size);
        for (name, given) in &actuals.by_name {
            let Some(credited) = given.credited else { continue };
            let total = |figure: &dyn Fn(usize) -> f64| given.cohorts.iter().map(|cohort| figure(*cohort)).sum::<f64>();
            let paid_in = total(&|cohort| events.actual[cohort].premiums - events.actual[cohort].benefits());
            let (start, end) = (total(&|cohort| before[cohort]), total(&|cohort| after[cohort]));
            let gap = end - (start + paid_in + credited);
            fund_gap += gap;
            if gap.abs() > allowance {
                let [start, paid_in, credited, end, gap] =
                    [start, paid_in, credited, end, gap].map(|amount| grouped(amount, 2));
                let cause = format!(
                    "the reserves of {} close at {end}, a gap of {gap} from their opening {start}, premiums less benefits \
                    of {paid_in} and {credited} credited; is a policy missing from the closing, or a flow from the actuals?",
                    quoted(name)
                );
                problems.blame(format_args!("{KEY}.actuals.credited"), cause);
            }
            for cohort in &given.cohorts {
                checked[*cohort] = true;
            }
        }
        problems.settle()?;
        if fund_gap.abs() > allowance {
            refuse!("{KEY}.actuals.credited" => "over all cohorts, closing reserves are {} from what the flows and credited give", grouped(fund_gap, 2));
        }
        let unchecked = (0..before.len()).find(|cohort| !checked[*cohort] && before[*cohort] + after[*cohort] > 0.0);
        if let Some(cohort) = unchecked.filter(|_| checked.contains(&true)) {
            let cohort = quoted(&opening.book.cohorts[cohort]);
            journal.warn_of(Concern::Unreconciled, format!(
                "{KEY}.actuals.credited is not given for the cohort {cohort}, so its closing reserves are not checked"
            ));
        }
        Ok(())
    }

    /// With the return as expected, money that reserves lose without a flow is taken to be the insurer's.
    pub fn warn_of_gap(&self, gaps: &[ReserveGap], journal: &Journal) {
        let gap: f64 = gaps.iter().map(|gap| gap.total()).sum();
        if gap.abs() > NOTABLE_GAP * self.size {
            journal.warn_of(Concern::Unreconciled, format!(
                "{KEY}: closing reserves are {} {} what the premiums, the benefits and the expected return explain, \
                and the CSM takes the difference; give the real contracts, their actual flows, and return or withdrawn",
                grouped(gap.abs(), 2),
                if gap > 0.0 { "above" } else { "below" }
            ));
        }
    }
}

/// A cohort's real closing reserves, less the expected ones and less what its flows account for.
#[derive(Clone, Copy)]
pub struct ReserveGap {
    euro: f64,
    unit: f64,
}

impl ReserveGap {
    /// `paid_in` is what each cohort's premiums less benefits brought to its reserves beyond the expected.
    pub fn of_each(expected: &Book, real: &Book, paid_in: &[f64]) -> Vec<Self> {
        let [euros, real_euros] = [expected, real].map(|book| book.totals_by_cohort(|of| of.euro.reserve));
        let [units, real_units] = [expected, real].map(|book| book.totals_by_cohort(|of| of.unit.reserve));
        let gap = |i: usize| {
            let in_units = paid_in[i] * share(units[i], euros[i] + units[i]);
            Self { euro: real_euros[i] - euros[i] - (paid_in[i] - in_units), unit: real_units[i] - units[i] - in_units }
        };
        (0..paid_in.len()).map(gap).collect()
    }

    fn total(self) -> f64 {
        self.euro + self.unit
    }
}

/// The share of each gap that the return explains.
///
/// A gap in units alone is explained whole where `credited` vouches for the reserves. The sum of the others is explained
/// up to the return's variance, or up to what is left of it once the closing assets have shown their own move: units may
/// fall while the euro fund gains. The rest is taken, in proportion, from the cohorts whose gap goes its way.
pub fn explained_shares(gaps: &[ReserveGap], events: &Events, actuals: &Actuals) -> Vec<f64> {
    let mut in_doubt: Vec<f64> = gaps.iter().map(|gap| gap.total()).collect();
    let mut whole = events.return_variance;
    for cohort in actuals.by_name.values().filter(|given| given.credited.is_some()).flat_map(|given| &given.cohorts) {
        if gaps[*cohort].euro == 0.0 {
            whole -= std::mem::take(&mut in_doubt[*cohort]);
        }
    }
    let real_steps = events.real.contracts.as_ref().zip(events.real.assets.as_ref());
    let left = whole - real_steps.map_or(0.0, |(before, after)| underlying_items(after) - underlying_items(before));
    let total: f64 = in_doubt.iter().sum();
    let rest = total - total.clamp(whole.min(left).min(0.0), whole.max(left).max(0.0));
    let goes_its_way = |gap: &&f64| **gap * rest > 0.0;
    let pool: f64 = in_doubt.iter().filter(goes_its_way).sum();
    in_doubt.iter().map(|gap| if goes_its_way(&gap) { 1.0 - rest / pool } else { 1.0 }).collect()
}

/// The real contracts, with the `explained` share of each cohort's gap taken out of its reserves in proportion.
pub fn before_markets(real: &Position, gaps: &[ReserveGap], explained: &[f64]) -> Position {
    let (euros, units) =
        (real.book.totals_by_cohort(|of| of.euro.reserve), real.book.totals_by_cohort(|of| of.unit.reserve));
    let mut before = real.clone();
    for contract in Arc::make_mut(&mut before.book).contracts.iter_mut() {
        let i = real.book.cohort_index(&contract.cohort).unwrap_or_default();
        contract.euro.reserve *= (1.0 - share(explained[i] * gaps[i].euro, euros[i])).max(0.0);
        contract.unit.reserve *= (1.0 - share(explained[i] * gaps[i].unit, units[i])).max(0.0);
    }
    before
}
