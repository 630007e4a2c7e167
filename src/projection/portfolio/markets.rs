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
                self.age_bonds(now, &mut earned);
                for line in &mut self.lines {
                    let grown = line.value * (now.indices[line.index] / before.indices[line.index]);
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
    fn age_bonds(&mut self, now: &MarketYear, earned: &mut Earnings) {
        let held = self.outstanding();
        self.year += 1;
        let premiums = &self.opening.premiums[self.year][held.clone()];
        // The price of 1 paid at each year end up to the maturity in hand.
        let mut annuity = Lanes::ZERO;
        for (left, (bonds, premium)) in self.bonds[held].iter_mut().zip(premiums).enumerate() {
            let book_value = bonds.principal + bonds.held * *premium;
            earned.coupons += bonds.coupons;
            earned.amortisation += book_value - bonds.book_value;
            if left == 0 {
                earned.redemptions = bonds.principal;
                *bonds = Bonds::default();
                continue;
            }
            annuity += now.prices[left];
            bonds.book_value = book_value;
            bonds.market_value = match self.opening.view {
                View::Market => bonds.coupons * annuity + bonds.principal * now.prices[left],
                View::Book => book_value,
            };
        }
    }
}
