//! The fund's state and its yearly step.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Position;
use super::cells::{BUNDLE_SIZE, Bundle};
use super::closing::Closing;
use super::crediting::Bases;
use super::exits::Money;
use super::flows::Flows;
use super::management::Crediting;
use super::merge::{Merging, merge};
use super::portfolio::{CashFlows, Earnings, OpeningAssets, Portfolio};
use super::values::Values;
use crate::market::{MarketYear, Paths};
use crate::math::Lanes;
use crate::math::dispatch::vectorised;
use crate::support::error::Result;

/// A position, prepared for projection. It is shared by all scenarios and threads.
pub struct Projection<'a> {
    pub position: &'a Position,
    pub(super) bundles: Vec<Arc<Bundle>>,
    years: usize,
    assets: OpeningAssets,
    /// The opening value of all assets, unit-linked ones included.
    pub market_value: f64,
    book_own_funds: f64,
    /// How cohorts share the fund's own payments until one has a euro reserve.
    cohort_shares: Vec<f64>,
}

impl<'a> Projection<'a> {
    pub fn new(position: &'a Position, merging: Merging) -> Result<Self> {
        Self::for_years(position, merging, position.horizon())
    }

    /// A projection that stops after `years`, without winding up if the horizon is later.
    pub fn for_years(position: &'a Position, merging: Merging, years: usize) -> Result<Self> {
        Self::of_bundles(position, merge(position, merging, years, |_| true)?, years)
    }

    /// The projection of a position that differs from this one, which has no shocks, only by its shocks
    /// and its balance sheet. The cohorts that have no shock are not merged again.
    pub fn shocked<'b>(&self, position: &'b Position) -> Result<Projection<'b>> {
        let shocked: BTreeSet<&str> = position.shocks.0.keys().map(|(cohort, _)| &**cohort).collect();
        let mut bundles = merge(position, Merging::On, self.years, |contract| shocked.contains(&*contract.cohort))?;
        bundles.extend(
            self.bundles.iter().filter(|bundle| !shocked.contains(&*position.book.cohorts[bundle.cohort])).cloned(),
        );
        bundles.sort_by_key(|bundle| bundle.cohort);
        Projection::of_bundles(position, bundles, self.years)
    }

    fn of_bundles(position: &'a Position, bundles: Vec<Arc<Bundle>>, years: usize) -> Result<Self> {
        Ok(Self {
            position,
            years,
            assets: OpeningAssets::new(position)?,
            cohort_shares: opening_shares(position, &bundles),
            bundles,
            market_value: position.market_value(),
            book_own_funds: position.book_own_funds(),
        })
    }

    pub fn cell_count(&self) -> usize {
        self.bundles.iter().map(|bundle| bundle.rows.len()).sum()
    }

    /// Projects eight scenarios. `observe` sees each year once it is closed; nothing else of it is kept.
    pub fn project(&self, paths: &Paths, observe: &mut dyn FnMut(&Year, &Fund)) -> Values {
        let mut fund = Fund::open(self);
        let mut values = Values::new(self);
        for t in 1..=self.years {
            let year = fund.step(t, &paths.years[t - 1], &paths.years[t]);
            values.add(&year, &fund);
            if t == self.years && t < self.position.horizon() {
                values.stop(&year, &fund);
            }
            observe(&year, &fund);
        }
        values
    }
}

/// Those of the balance sheet, or else equal among the cohorts that have contracts.
fn opening_shares(position: &Position, bundles: &[Arc<Bundle>]) -> Vec<f64> {
    let given = |cohort: &Arc<str>| position.balance_sheet.cohort_shares.get(&**cohort).copied().unwrap_or(0.0);
    let mut weights: Vec<f64> = position.book.cohorts.iter().map(given).collect();
    if weights.iter().all(|weight| *weight == 0.0) {
        weights.fill(bundles.is_empty().into());
        bundles.iter().for_each(|bundle| weights[bundle.cohort] = 1.0);
    }
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / total).collect()
}

/// The fund at a year end, in eight scenarios. Amounts are in euros.
pub struct Fund<'a> {
    pub(super) projection: &'a Projection<'a>,
    /// By bundle.
    pub(super) money: Vec<Money>,
    /// Room for a figure of each cell of the bundle in hand.
    pub(super) loyal: Vec<Lanes>,
    pub portfolio: Portfolio<'a>,
    /// The flows of the year just closed, in the order of the book's cohorts.
    pub cohorts: Vec<Flows>,
    pub(super) cohort_shares: Vec<Lanes>,
    /// By vintage, newest first.
    pub ppb: Vec<Lanes>,
    pub capitalisation_reserve: Lanes,
    pub pre: Lanes,
    pub book_own_funds: Lanes,
    pub profit_sharing_debit: Lanes,
    pub tax_losses: Lanes,
    /// Newest first.
    pub past_returns: Vec<Lanes>,
    /// m(t).
    pub competitor_rate: Lanes,
}

/// Today's value of 1 paid at each of a year's three dates.
#[derive(Clone, Copy)]
pub struct Discounts {
    /// D(t-1).
    pub start: Lanes,
    /// `D(t-1)·P^θ`.
    pub mid: Lanes,
    /// D(t).
    pub end: Lanes,
}

/// What happened in year t.
pub struct Year {
    pub t: usize,
    pub discounts: Discounts,
    /// The sum of the cohorts' flows.
    pub flows: Flows,
    pub earned: Earnings,
    pub financial_income: Lanes,
    pub book_yield: Lanes,
    pub ppb_charge: Lanes,
    pub pre_charge: Lanes,
    pub closing: Closing,
    /// What shareholders receive at the horizon; 0 before.
    pub residual: Lanes,
}

impl Year {
    /// Today's value of some flows' benefits and costs, and that value times its date in years.
    #[inline(always)]
    pub fn outflows(&self, flows: &Flows, exit_timing: f64) -> (Lanes, Lanes) {
        let (discounts, start) = (self.discounts, (self.t - 1) as f64);
        let at_start = discounts.start * flows.both(|account| account.start_expenses + account.start_commissions);
        let (at_mid, at_end) = (discounts.mid * flows.mid_outflow(), discounts.end * flows.end_outflow());
        (at_start + at_mid + at_end, at_start * start + at_mid * (start + exit_timing) + at_end * (start + 1.0))
    }
}

impl<'a> Fund<'a> {
    fn open(projection: &'a Projection<'a>) -> Self {
        let position = projection.position;
        let (sheet, cohorts) = (&position.balance_sheet, position.book.cohorts.len());
        let mut ppb = Lanes::of_each(&sheet.ppb);
        if let Crediting::Target(rules) = position.management.crediting {
            ppb.resize(rules.ppb_years, Lanes::ZERO);
        }
        Self {
            projection,
            money: projection.bundles.iter().map(|bundle| Money::open(bundle)).collect(),
            loyal: vec![Lanes::ZERO; projection.cell_count().min(BUNDLE_SIZE)],
            portfolio: Portfolio::open(&projection.assets),
            cohorts: vec![Flows::default(); cohorts],
            cohort_shares: Lanes::of_each(&projection.cohort_shares),
            ppb,
            capitalisation_reserve: sheet.capitalisation_reserve.into(),
            pre: sheet.pre.into(),
            book_own_funds: projection.book_own_funds.into(),
            profit_sharing_debit: sheet.profit_sharing_debit.into(),
            tax_losses: sheet.tax_losses.into(),
            past_returns: Lanes::of_each(&sheet.past_returns),
            competitor_rate: position.opening_competitor_rate().into(),
        }
    }

    /// Year t, from the market at t-1 to the market at t.
    fn step(&mut self, t: usize, before: &MarketYear, now: &MarketYear) -> Year {
        let position = self.projection.position;
        let (opening_book_value, opening_ppb) = (self.portfolio.book_value(), self.total_ppb());
        let mid_price = before.prices[1].pow(position.assumptions.exit_timing);

        // 1. Premiums and exits, which react to last year's rates.
        let index_growth: Vec<Lanes> =
            now.indices.iter().zip(&before.indices).map(|(now, then)| *now / *then).collect();
        self.premiums_and_exits(t, &index_growth);
        let flows = self.total_flows();

        // 2. Markets.
        let cash = CashFlows { start: flows.start_cash(), mid: flows.mid_outflow(), mid_price };
        let earned = self.portfolio.earn(before, now, cash, position.assumptions.expenses.on_assets);
        self.follow_competitors(now);

        // 3. Trading.
        let gains = self.portfolio.trade(now, earned.redemptions, flows.detail.set_aside);

        // 4. Provisions.
        let provided = self.provide(&earned, gains);

        // 5. Crediting.
        let bases = Bases::new(self, &flows, opening_book_value, &provided);
        let credited = self.credit(t, &bases, provided.financial_income, earned.market_return());
        let ppb_charge = self.total_ppb() - opening_ppb;

        // 6. Closing.
        let mut flows = self.total_flows();
        let closing = self.close(&flows, &bases, &provided, &credited, ppb_charge);
        self.share_among_cohorts(&mut flows, earned.expenses, credited.paid_out);
        let residual = if t == position.horizon() { self.wind_up(&mut flows) } else { Lanes::ZERO };

        Year {
            t,
            discounts: Discounts { start: before.deflator, mid: before.deflator * mid_price, end: now.deflator },
            flows,
            earned,
            financial_income: credited.financial_income,
            book_yield: bases.book_yield(credited.financial_income),
            ppb_charge,
            pre_charge: provided.pre_charge,
            closing,
            residual,
        }
    }

    fn follow_competitors(&mut self, now: &MarketYear) {
        let rule = self.projection.position.assumptions.competitor_rate;
        let quoted = now.zero_rate(rule.maturity) + rule.spread;
        self.competitor_rate = quoted * (1.0 - rule.smoothing) + self.competitor_rate * rule.smoothing;
    }

    fn total_flows(&self) -> Flows {
        vectorised(
            #[inline(always)]
            || {
                let mut total = Flows::default();
                for cohort in &self.cohorts {
                    total += *cohort;
                }
                total
            },
        )
    }

    pub fn total_ppb(&self) -> Lanes {
        self.ppb.iter().copied().sum()
    }
}
