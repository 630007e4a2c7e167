//! A position one year on, along scenario 0 or a given year of markets.
//!
//! It keeps all that the projection remembers, so projecting it continues the projection of the
//! position that it came from.

use std::collections::BTreeMap;
use std::sync::Arc;

use chrono::Months;

use super::flows::Flows;
use super::older::surviving_contracts;
use super::position::BalanceSheet;
use super::values::Controls;
use super::{Fund, Position, Projection, Year};
use crate::contracts::shock::Shock;
use crate::market::{Batch, Curve, Market, Paths};
use crate::math::Lanes;
use crate::support::error::Result;

/// A year of markets and of behaviour. What it leaves out is as in scenario 0.
#[derive(Clone, Debug, Default)]
pub struct GivenYear {
    /// The curve at its end, in place of the forward one.
    pub curve: Option<Curve>,
    /// What each index earns over the one-year rate: 0.04 is four points more. An investment fund earns that of its
    /// parts, and its own on top.
    pub excess_returns: BTreeMap<String, f64>,
    /// The same for the cash that is held from the start of the year.
    pub excess_interest: f64,
    /// Multiplies the year's lapse rates, and those of no later year.
    pub lapse_factor: Option<f64>,
    /// The share of a profit that is paid out, in place of the management's rule. Nobody then makes a loss good.
    pub dividend_share: Option<f64>,
}

#[derive(Clone, Default)]
pub struct Aged {
    /// `None` if the year was the last of the horizon, so that the fund has wound up.
    pub position: Option<Position>,
    /// The year's flows by cohort. Every lane holds the same.
    pub flows: Vec<Flows>,
    /// As in [`Year`](super::Year).
    pub underlying_share: f64,
    /// The year's result after tax.
    pub net_result: f64,
    pub tax: f64,
    /// Paid to shareholders at the year end, or by them if negative.
    pub dividend: f64,
}

impl Aged {
    /// The flows of the whole fund.
    pub fn total_flows(&self) -> Flows {
        let mut total = Flows::default();
        for flows in &self.flows {
            total += *flows;
        }
        total
    }
}

impl GivenYear {
    /// Scenario 0, but for the end of year 1.
    fn paths(&self, market: &Market) -> Paths {
        let mut paths = market.paths(Batch::CENTRAL);
        let year_end = &mut paths.years[1];
        for (level, name) in year_end.indices.iter_mut().zip(&market.index_names) {
            if let Some(excess) = self.excess_returns.get(name) {
                *level += Lanes::from(*excess);
            }
        }
        if let Some(curve) = &self.curve {
            year_end.prices = Lanes::of_each(&curve.prices(market.extent.maturities));
        }
        paths
    }
}

impl Position {
    /// f, the one-year rate.
    pub fn one_year_rate(&self) -> f64 {
        1.0 / self.market.curve.price(1.0) - 1.0
    }

    /// What the payments of year 1 would earn until its end: `f·at_start + ((1 + f)^(1-θ) - 1)·at_mid`.
    pub fn interest_on(&self, at_start: f64, at_mid: f64) -> f64 {
        let mid_rate = libm::pow(self.market.curve.price(1.0), self.assumptions.exit_timing - 1.0) - 1.0;
        self.one_year_rate() * at_start + mid_rate * at_mid
    }

    /// A year later, along scenario 0.
    pub fn aged(&self, controls: Controls) -> Result<Aged> {
        self.aged_along(&GivenYear::default(), controls)
    }

    pub fn aged_along(&self, given: &GivenYear, controls: Controls) -> Result<Aged> {
        let opening = match given.lapse_factor {
            Some(lapse) => self.with_shock(&self.book.segments(), Shock { lapse, ..Shock::default() }),
            None => self.with_fixed_targets(),
        };
        let mut projection = Projection::reusing(&opening, 1, &[])?;
        projection.excess_interest = given.excess_interest;
        projection.assets.indices.add_to_funds(&self.funds, &given.excess_returns);
        let mut aged = Ok(Aged::default());
        let values = projection.project(&given.paths(&self.market), &mut |year, fund| {
            let (net_result, distributed) = (year.closing.net_result[0], year.closing.distributed[0]);
            let dividend = given.dividend_share.map_or(distributed, |share| share * net_result.max(0.0));
            let kept = distributed - dividend;
            let later = (self.horizon() > 1).then(|| fund.position(year, given.curve.as_ref(), kept)).transpose();
            aged = later.map(|later| Aged {
                position: later.map(|later| Position { shocks: self.shocks.clone(), ..later }),
                flows: fund.cohorts.clone(),
                underlying_share: year.underlying_share[0],
                net_result,
                tax: year.closing.tax[0],
                dividend,
            });
        });
        values.check(Batch::CENTRAL, controls).and(aged)
    }
}

impl Fund<'_> {
    /// The first lane at the end of year 1. `kept` is what shareholders leave of the payment that the year made them.
    fn position(&self, year: &Year, curve: Option<&Curve>, kept: f64) -> Result<Position> {
        let opening = self.projection.position;
        let forward = opening.market.aged();
        let market = curve.map_or_else(|| forward.clone(), |curve| forward.on_curve(curve.clone()));
        let mut assets = self.portfolio.assets(opening, &market.curve);
        assets.cash += kept;
        let first_lane = |amounts: &[Lanes]| amounts.iter().map(|amount| amount[0]).collect();
        let has_euros = self.cohorts.iter().any(|cohort| cohort.euro.reserve[0] > 0.0);
        let last_shares =
            opening.book.cohorts.iter().zip(&self.cohort_shares).filter(|(_, share)| !has_euros && share[0] > 0.0);
        let balance_sheet = BalanceSheet {
            cash: assets.cash,
            ppb: first_lane(&self.ppb),
            capitalisation_reserve: self.capitalisation_reserve[0],
            pre: self.pre[0],
            profit_sharing_debit: self.profit_sharing_debit[0],
            tax_losses: self.tax_losses[0],
            past_returns: first_lane(&self.past_returns),
            cohort_shares: last_shares.map(|(cohort, share)| (cohort.to_string(), share[0])).collect(),
            book_own_funds: None,
        };
        let mut assumptions = opening.assumptions.clone();
        assumptions.expenses.per_policy *= 1.0 + assumptions.expenses.inflation;
        assumptions.competitor_rate.opening = Some(self.competitor_rate[0]);
        let book = Arc::new(opening.book.with(surviving_contracts(opening, year)?));
        let date = opening.date + Months::new(12);
        Ok(Position {
            date,
            book,
            assets,
            balance_sheet,
            assumptions,
            market,
            // A year does not change these.
            decrements: opening.decrements.clone(),
            management: opening.management,
            funds: opening.funds.clone(),
            index_classes: opening.index_classes.clone(),
            own_cost_factor: opening.own_cost_factor,
            shocks: opening.shocks.clone(),
            view: opening.view,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::assert_close;
    use crate::support::journal::Journal;
    use crate::{Pipeline, RunOptions};

    fn fund() -> Position {
        let pipeline = Pipeline::load("tests/cases/savings/pipeline.yaml", &[]).unwrap();
        pipeline.check(&RunOptions::default(), &Journal::default()).unwrap().position
    }

    fn along(position: &Position, year: GivenYear) -> (Position, Flows) {
        let aged = position.aged_along(&year, Controls::default()).unwrap();
        (aged.position.clone().unwrap(), aged.total_flows())
    }

    #[test]
    fn an_excess_return_is_earned_on_what_units_had_invested() {
        let fund = fund();
        let excess_returns = fund.market.index_names.iter().map(|name| (name.clone(), 0.1)).collect();
        let (expected, richer) = (
            along(&fund, GivenYear::default()).1,
            along(&fund, GivenYear { excess_returns, ..GivenYear::default() }).1,
        );
        let invested = (expected.unit.base - expected.unit.fees)[0];
        assert!(invested > 0.0);
        assert_close((richer.unit.interest - expected.unit.interest)[0], 0.1 * invested, 1e-6);
    }

    #[test]
    fn a_given_curve_prices_the_bonds_and_sets_the_competitor_rate() {
        let mut fund = fund();
        (fund.assumptions.competitor_rate.smoothing, fund.assumptions.competitor_rate.spread) = (0.0, 0.0);
        let (later, _) = along(&fund, GivenYear { curve: Some(Curve::flat(0.05)), ..GivenYear::default() });
        assert_close(later.market.curve.rate(7.0), 0.05, 1e-14);
        assert_close(later.opening_competitor_rate(), 0.05, 1e-14);
        let (expected, _) = along(&fund, GivenYear::default());
        let (before, now) = (expected.market.curve.prices(60), later.market.curve.prices(60));
        let (mut bond, real) = (expected.assets.bonds[0].clone(), &later.assets.bonds[0]);
        bond.reprice(&before, &now);
        assert_close(real.market_value / real.nominal, bond.market_value / bond.nominal, 1e-12);
    }

    #[test]
    fn a_lapse_factor_lasts_one_year() {
        let fund = fund();
        let (later, none) = along(&fund, GivenYear { lapse_factor: Some(0.0), ..GivenYear::default() });
        assert!(along(&fund, GivenYear::default()).1.detail.surrendered[0] > 0.0);
        assert_eq!(none.detail.surrendered[0], 0.0);
        assert!(along(&later, GivenYear::default()).1.detail.surrendered[0] > 0.0);
    }
}
