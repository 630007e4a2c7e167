//! Phase 2: a year passes on the markets.

use super::{Bonds, Portfolio};
use crate::market::MarketYear;
use crate::math::Lanes;
use crate::math::dispatch::vectorised;
use crate::projection::position::View;

/// The cash that contracts bring and take before the year end.
#[derive(Clone, Copy)]
pub struct CashFlows {
    /// Net receipts at t-1.
    pub start: Lanes,
    /// Payments at t-1+θ.
    pub mid: Lanes,
    /// `P^θ`: the price at t-1 of 1 paid at t-1+θ.
    pub mid_price: Lanes,
}

/// What the assets earned in a year.
#[derive(Clone, Copy, Default)]
pub struct Earnings {
    /// On cash.
    pub interest: Lanes,
    pub coupons: Lanes,
    /// The movement of bonds' book values towards their principal.
    pub amortisation: Lanes,
    pub redemptions: Lanes,
    /// Dividends and rents.
    pub holdings_income: Lanes,
    pub expenses: Lanes,
    /// The market value put to work at t-1: `opening + start - mid·P^θ`.
    pub invested: Lanes,
    /// What it is worth at t, before asset expenses.
    pub grown: Lanes,
}

impl Earnings {
    /// Book income before gains and impairment, net of asset expenses.
    pub fn income(&self) -> Lanes {
        self.interest + self.coupons + self.amortisation + self.holdings_income - self.expenses
    }

    /// ρ: the year's market return.
    pub fn market_return(&self) -> Lanes {
        (self.grown - self.invested).share_of(self.invested)
    }
}

impl Portfolio<'_> {
    /// Moves from `before` to `now`. Income, redemptions and asset expenses go through cash.
    pub fn earn(&mut self, before: &MarketYear, now: &MarketYear, flows: CashFlows, expense_rate: f64) -> Earnings {
        vectorised(
            #[inline(always)]
            || {
                let CashFlows { start, mid, mid_price } = flows;
                let (price, opening) = (before.prices[1], self.market_value());
                let mut earned = Earnings {
                    interest: (self.cash + start) * (1.0 / price - 1.0) - mid * (mid_price / price - 1.0),
                    expenses: opening.positive() * expense_rate,
                    invested: opening + start - mid * mid_price,
                    ..Earnings::default()
                };
                self.age_bonds(before, now, &mut earned);
                for line in &mut self.lines {
                    let grown = line.value * self.opening.indices.growth(line.index, before, now);
                    earned.holdings_income += grown * line.income_yield;
                    line.value = grown * (1.0 - line.income_yield);
                }
                self.cash +=
                    start - mid + earned.interest + earned.coupons + earned.redemptions + earned.holdings_income;
                earned.grown = self.market_value();
                self.cash -= earned.expenses;
                earned
            },
        )
    }

    #[inline(always)]
    fn age_bonds(&mut self, before: &MarketYear, now: &MarketYear, earned: &mut Earnings) {
        let (opening, maturities) = (self.opening, self.outstanding());
        self.year += 1;
        // The price of 1 paid at each year end up to the maturity in hand, and of as many payments that follow the index.
        let (mut annuity, mut indexed_annuity) = (Lanes::ZERO, Lanes::ZERO);
        let index_now = libm::pow(1.0 + opening.inflation, self.year as f64);
        let mut index = index_now;
        for (left, maturity) in maturities.enumerate() {
            if left > 0 {
                annuity += now.prices[left];
            }
            let bonds = &mut self.bonds[maturity];
            let mut value = bonds.coupons * annuity + bonds.principal * now.prices[left];
            if let Some(coupons) = opening.indexed_coupons.get(maturity) {
                if left > 0 {
                    index *= 1.0 + opening.inflation;
                    indexed_annuity += now.prices[left] * index;
                }
                earned.coupons += bonds.held * (coupons * index_now);
                value += bonds.held * *coupons * indexed_annuity;
            }
            let value = (opening.view == View::Market).then_some(value);
            bonds.age(left, opening.bonds.premiums[self.year][maturity], value, earned);

            if let Some(bonds) = self.floating.get_mut(maturity) {
                earned.coupons += bonds.principal * (1.0 / before.prices[1] - 1.0);
                let value = (opening.view == View::Market).then_some(bonds.principal + bonds.coupons * annuity);
                bonds.age(left, opening.floating.premiums[self.year][maturity], value, earned);
            }
        }
    }
}

impl Bonds {
    /// Pays their coupons, and their principal if no year is `left`. Without a `market_value`, they stand at book value.
    #[inline(always)]
    fn age(&mut self, left: usize, premium: f64, market_value: Option<Lanes>, earned: &mut Earnings) {
        let book_value = self.principal + self.held * premium;
        earned.coupons += self.coupons;
        earned.amortisation += book_value - self.book_value;
        if left == 0 {
            earned.redemptions += self.principal;
            *self = Self::default();
        } else {
            (self.book_value, self.market_value) = (book_value, market_value.unwrap_or(book_value));
        }
    }
}
