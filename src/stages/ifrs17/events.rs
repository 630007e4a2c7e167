//! What happened in the first period: the actuals and the real closing position, laid over the expected year.

use super::actuals::Actuals;
use super::analysis::Cash;
use super::cash::CohortYear;
use super::closing::Events;
use super::earning::{after_paying, year_that_earns};
use super::roll_forward::{ReserveGap, RollForward, before_markets, explained_shares};
use super::sales::CENT;
use super::settings::{CLOSING_KEY, Ifrs17Settings, KEY};
use crate::loading::Loader;
use crate::loading::later::{RealPosition, RealSteps};
use crate::projection::Position;
use crate::projection::ageing::Aged;
use crate::stages::shared::Setup;
use crate::support::error::{Result, refuse};
use crate::support::journal::{Concern, Journal};
use crate::support::text::grouped;

/// What a period's events are made from.
pub struct FirstPeriod<'a> {
    pub settings: &'a Ifrs17Settings,
    pub setup: &'a Setup<'a>,
    pub actuals: &'a Actuals,
    pub opening: &'a Position,
    /// The opening position with the sales.
    pub start: &'a Position,
}

impl FirstPeriod<'_> {
    pub fn events(&self, loader: &mut Loader) -> Result<Events> {
        let (real, actuals) = (&self.settings.closing, self.actuals);
        if real.has_assets() && !actuals.has_return() {
            refuse!("{KEY}.actuals" => "with real closing assets, give the period's return or what was withdrawn");
        }
        let expected = self.start.aged(self.setup.controls)?;
        let (mut events, mut paid_in) = self.lay_over(&expected, &expected, loader)?;
        let mut roll = RollForward::of(self.opening, &events);

        // A return that no closing file shows is earned, unless the withdrawal says that the insurer took it.
        let was_taken = actuals.withdrawn.is_some() && roll.reconciles(actuals);
        if self.has_no_closing_files()
            && actuals.earned.is_some()
            && expected.position.is_some()
            && !was_taken
            && let Some(year) = year_that_earns(self.start, &expected.flows, roll.return_variance(actuals))?
        {
            let earned = self.lay_over(&expected, &self.start.aged_along(&year, self.setup.controls)?, loader)?;
            let other = RollForward::of(self.opening, &earned.0);
            if other.mismatch(actuals).abs() <= roll.mismatch(actuals).abs() {
                ((events, paid_in), roll) = (earned, other);
            }
        }
        if !real.has_contracts() {
            warn_of_lost_premiums(&events, loader.journal);
        }
        roll.check_credited(self.opening, &events, actuals, loader.journal)?;
        roll.check(actuals, loader.journal)?;
        events.return_variance = roll.return_variance(actuals);

        if let Some((expected, real)) = events.expected.as_ref().zip(events.real.contracts.as_ref()) {
            let gaps = ReserveGap::of_each(&expected.book, &real.book, &paid_in);
            if !actuals.has_return() {
                roll.warn_of_gap(&gaps, loader.journal);
            } else if self.has_no_closing_files() {
                events.before_markets = Some(before_markets(real, &gaps, &vec![1.0; gaps.len()]));
            } else {
                events.before_markets = Some(before_markets(real, &gaps, &explained_shares(&gaps, &events, actuals)));
            }
        }
        Ok(events)
    }

    fn has_no_closing_files(&self) -> bool {
        !self.settings.closing.has_contracts() && !self.settings.closing.has_assets()
    }

    /// The events if the year was `lived`, and what each cohort's flows brought to its reserves beyond the expected.
    fn lay_over(&self, expected: &Aged, lived: &Aged, loader: &mut Loader) -> Result<(Events, Vec<f64>)> {
        let attributable = self.settings.attributable_share;
        let mut events = Events::as_expected(self.start, expected.clone(), attributable);
        let projected: Vec<Cash> =
            CohortYear::of_each(self.start, lived, attributable).iter().map(|year| year.cash).collect();
        let money = self.start.book.totals_by_cohort(|of| of.euro.total() + of.unit.total());
        events.actual = self.actuals.over(&projected, &money, attributable);
        events.return_in_profit_or_loss = self.actuals.return_in_profit_or_loss;
        let net = |cash: &Cash| cash.premiums - cash.benefits();
        let mut paid_in: Vec<f64> =
            events.actual.iter().zip(&events.year).map(|(actual, year)| net(actual) - net(&year.cash)).collect();

        let Some((as_expected, mut base)) = expected.position.as_ref().zip(lived.position.clone()) else {
            if self.settings.closing != RealPosition::default() {
                refuse!("{KEY}.closing" => "the horizon leaves no year after the closing");
            }
            return Ok((events, paid_in));
        };
        let more: Vec<f64> = events
            .actual
            .iter()
            .zip(&projected)
            .map(|(actual, of)| actual.investment_components - of.investment_components)
            .collect();
        if self.has_no_closing_files() && (!std::ptr::eq(expected, lived) || more.iter().any(|more| *more != 0.0)) {
            let (after, paid) = after_paying(&base, &more)?;
            let by_markets = |i: usize| projected[i].investment_components - events.year[i].cash.investment_components;
            paid_in = paid.iter().enumerate().map(|(i, paid)| -paid - by_markets(i)).collect();
            // The cash that paid the benefits goes with them, and the rest of the assets' move with the return.
            let mut contracts = Position { book: after.book.clone(), ..as_expected.clone() };
            contracts.assets.cash += after.assets.cash - base.assets.cash;
            events.real = RealSteps { contracts: Some(contracts), assets: Some(after.clone()), ..RealSteps::default() };
            base = after;
        }
        if self.settings.closing != RealPosition::default() {
            let RealSteps { contracts, assets, assumptions, market } =
                loader.real_steps(CLOSING_KEY, &self.settings.closing, self.setup.settings, &base)?;
            let made = std::mem::take(&mut events.real);
            events.real = RealSteps {
                contracts: contracts.or(made.contracts),
                assets: assets.or(made.assets),
                assumptions,
                market,
            };
        }
        Ok((events, paid_in))
    }
}

/// Only closing contracts can say which policies a premium went to.
fn warn_of_lost_premiums(events: &Events, journal: &Journal) {
    let variances = events.actual.iter().zip(&events.year).map(|(actual, year)| actual.premiums - year.cash.premiums);
    let variance: f64 = variances.map(f64::abs).sum();
    if variance > CENT {
        journal.warn_of(Concern::Unreconciled, format!(
            "{KEY}.actuals.premiums are {} from the expected ones; with no closing contracts, that reaches no reserve \
            and the CSM takes it whole; give closing.inputs.policies or pensions",
            grouped(variance, 2)
        ));
    }
}
