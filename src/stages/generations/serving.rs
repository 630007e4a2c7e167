//! The fund of generations, year by year: its past at the known rates, and its future at the rates
//! that its assets allow. The assets are the same portfolio as in every other stage.

use std::ops::RangeInclusive;

use super::accrual::{Accounts, Credit};
use super::fund::Generations;
use super::funding::Funding;
use crate::contracts::generations::Tranche;
use crate::market::{Batch, MarketYear, Paths};
use crate::math::{Lanes, root};
use crate::projection::Position;
use crate::projection::portfolio::{CashFlows, OpeningAssets, Portfolio};
use crate::projection::values::Controls;
use crate::support::error::{Error, Result};

/// How the rates after the valuation date are set.
#[derive(Clone, Copy, Debug)]
pub enum Rule {
    /// From the book yield, with every profit share multiplied by this.
    Shares(f64),
    /// One rate a year that makes the reserve the market value. It solves for the first lane alone.
    Match,
}

/// The assets at a year end.
#[derive(Clone, Copy)]
pub struct AssetYear {
    pub market_value: Lanes,
    pub book_value: Lanes,
    /// Both are absent at the valuation date.
    pub financial_income: Option<Lanes>,
    pub book_yield: Option<Lanes>,
    pub long_term_reserve: Lanes,
}

/// One generation in one year, in the first lane.
#[derive(Clone, Copy, Default)]
pub struct GenerationYear {
    /// The money that earns the year's rates.
    pub base: f64,
    pub interest: f64,
    /// The capital that is outstanding at the year end, as it was subscribed.
    pub capital: f64,
    /// That capital with its interest.
    pub accrued_value: f64,
}

pub struct Year {
    pub calendar_year: i32,
    pub subscriptions: f64,
    pub payments: Lanes,
    pub credit: Credit,
    pub by_generation: Vec<GenerationYear>,
    pub assets: Option<AssetYear>,
    /// Absent until the valuation date, and without assets.
    pub funding: Option<Funding>,
}

impl Year {
    /// What the assets are worth beyond the two reserves.
    pub fn surplus(&self) -> Option<Lanes> {
        self.assets.map(|assets| assets.market_value - self.credit.reserve - assets.long_term_reserve)
    }
}

/// Sixteen scenarios, from the first subscription to the last payment.
pub struct Served<'a> {
    pub years: Vec<Year>,
    pub accounts: Accounts<'a>,
}

impl Served<'_> {
    pub fn final_surplus(&self) -> Option<Lanes> {
        self.years.last()?.surplus()
    }

    /// If the fund ends short, the first year in which its assets cannot meet its payments.
    pub fn shortfall_year(&self, lane: usize, rounding: f64) -> Option<i32> {
        self.final_surplus().filter(|surplus| surplus[lane] < -rounding)?;
        let is_exhausted = |year: &&Year| year.assets.is_some_and(|assets| assets.market_value[lane] < -rounding);
        self.years.iter().find(is_exhausted).map(|year| year.calendar_year)
    }
}

impl Generations {
    /// The years at their served rate, or at the guarantee where none is known.
    pub fn at_known_rates(&self, years: RangeInclusive<i32>) -> Served<'_> {
        let mut accounts = Accounts::new(&self.tranches);
        let year = |year: i32| self.credit(&mut accounts, year, |tranche| tranche.guaranteed_rate.into());
        Served { years: years.map(year).collect(), accounts }
    }

    /// Credits a year's known rate, or else `rate`.
    fn credit(&self, accounts: &mut Accounts, year: i32, rate: impl Fn(&Tranche) -> Lanes) -> Year {
        let known = self.served_rates.get(&year);
        let rate = |tranche: &Tranche| known.map_or_else(|| rate(tranche), |known| (*known).into());
        let mut by_generation = vec![GenerationYear::default(); self.generations.len()];
        for (tranche, base) in accounts.bases(year).filter(|(_, base)| base[0] != 0.0) {
            let sums = &mut by_generation[tranche.generation];
            sums.base += base[0];
            sums.interest += base[0] * rate(tranche)[0];
        }
        let credit = accounts.credit(year, rate);
        for (tranche, value) in accounts.tranches.iter().zip(&accounts.values) {
            if (tranche.subscribed..tranche.paid).contains(&year) {
                let sums = &mut by_generation[tranche.generation];
                sums.capital += tranche.capital;
                sums.accrued_value += value[0];
            }
        }
        let (subscriptions, payments) = (accounts.subscriptions(year), accounts.payments(year));
        Year { calendar_year: year, subscriptions, payments, credit, by_generation, assets: None, funding: None }
    }
}

/// A fund with assets, prepared for projection.
pub struct Serving<'a> {
    pub fund: &'a Generations,
    pub position: &'a Position,
    pub assets: OpeningAssets,
    pub controls: Controls,
}

impl<'a> Serving<'a> {
    pub fn project(&self, batch: Batch, rule: Rule) -> Result<Served<'a>> {
        let (fund, now) = (self.fund, self.position.valuation_year());
        let (mut served, mut portfolio) =
            (fund.at_known_rates(fund.first_year().min(now)..=now), Portfolio::open(&self.assets));
        let mut state = AssetYear {
            market_value: portfolio.market_value(),
            book_value: portfolio.book_value(),
            financial_income: None,
            book_yield: None,
            long_term_reserve: fund.long_term_reserve.into(),
        };
        if let Some(year) = served.years.last_mut() {
            year.assets = Some(state);
        }
        // Today's value of all that comes in, less all that goes out. It must be what the assets are worth at the end.
        let (mut balance, mut size) = (state.market_value, state.market_value.abs());
        let Paths { years: markets } = &*self.position.market.kept_paths(batch);
        for (calendar_year, markets) in (now + 1..=fund.last_year()).zip(markets.windows(2)) {
            let (year, net_value) = self.step(
                calendar_year,
                (&markets[0], &markets[1]),
                rule,
                &mut served.accounts,
                &mut portfolio,
                &mut state,
            );
            balance += net_value;
            size = size.max((year.payments + year.credit.reserve + state.market_value.abs()) * markets[1].deflator);
            served.years.push(year);
        }
        let leaks = balance - state.market_value * markets[(fund.last_year() - now) as usize].deflator;
        let leaks_in =
            |lane: &usize| leaks[*lane].is_nan() || leaks[*lane].abs() > self.controls.leak_tolerance * size[*lane];
        match (0..batch.count).find(leaks_in) {
            Some(lane) => Err(Error::Control(format!(
                "scenario {}: the leak control failed: {:e} euros",
                batch.first + lane,
                leaks[lane]
            ))),
            None => Ok(served),
        }
    }

    /// One year, with its flows at mid-year. Returns it with today's value of its receipts and market gain less its payments.
    fn step(
        &self,
        year: i32,
        (before, now): (&MarketYear, &MarketYear),
        rule: Rule,
        accounts: &mut Accounts,
        portfolio: &mut Portfolio,
        state: &mut AssetYear,
    ) -> (Year, Lanes) {
        let (fund, position) = (self.fund, self.position);
        let (mid, mid_price) =
            (accounts.payments(year) - accounts.subscriptions(year), before.prices[1].map(f64::sqrt));
        let flows = CashFlows { start: Lanes::ZERO, mid, mid_price };
        let earned = portfolio.earn(before, now, flows, position.assumptions.expenses.on_assets);
        let held = portfolio.market_values();
        let gains = portfolio.trade(now, earned.redemptions, Lanes::ZERO);
        let funding = if year == fund.last_year() {
            Funding::winding_up(earned, held)
        } else {
            Funding::new(earned, held, portfolio.market_values())
        };
        let income = earned.income() + gains.bonds + gains.others
            - portfolio.impair(position.management.accounting.impairment_threshold);
        let bases = || accounts.bases(year);
        let mean_assets =
            (state.book_value - mid * 0.5).max(bases().map(|pair| pair.1).sum::<Lanes>()).max(state.book_value * 0.5);
        let book_yield = income.share_of(mean_assets);

        let mut closed = match rule {
            Rule::Shares(multiplier) => {
                let shared =
                    |tranche: &Tranche| book_yield * (multiplier * fund.generations[tranche.generation].profit_share);
                let rate = |tranche: &Tranche| {
                    (shared(tranche) * (1.0 - fund.long_term_reserve_share)).max(tranche.guaranteed_rate)
                };
                if !fund.served_rates.contains_key(&year) {
                    // It receives what is held back, and pays what guarantees add, as far as it can.
                    let put_aside: Lanes =
                        bases().map(|(tranche, base)| base * (shared(tranche) - rate(tranche))).sum();
                    state.long_term_reserve = (state.long_term_reserve + put_aside).positive();
                }
                fund.credit(accounts, year, rate)
            }
            Rule::Match => {
                let rate = matching_rate(accounts, year, portfolio.market_value()[0]);
                fund.credit(accounts, year, |tranche| rate.max(tranche.guaranteed_rate).into())
            }
        };
        portfolio.cash -= closed.credit.paid_interest;
        *state = AssetYear {
            market_value: portfolio.market_value(),
            book_value: portfolio.book_value(),
            financial_income: Some(income),
            book_yield: Some(book_yield),
            long_term_reserve: if year == fund.last_year() { Lanes::ZERO } else { state.long_term_reserve },
        };
        closed.assets = Some(*state);
        closed.funding = Some(funding);
        let market_gain = now.deflator * earned.grown - before.deflator * earned.invested;
        let paid = before.deflator * mid_price * mid + now.deflator * (earned.expenses + closed.credit.paid_interest);
        (closed, market_gain - paid)
    }
}

/// The rate, before guarantees, at which what is owed at the year end equals `assets`. Where guarantees alone exceed them, it is -1.
fn matching_rate(accounts: &Accounts, year: i32, assets: f64) -> f64 {
    let excess = |rate: f64| {
        let credit = accounts.clone().credit(year, |tranche| rate.max(tranche.guaranteed_rate).into());
        (credit.reserve + credit.paid_interest)[0] - assets
    };
    root::find(excess, -1.0, 1e9).unwrap_or(-1.0)
}
