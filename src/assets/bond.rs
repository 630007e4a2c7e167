//! Bonds with yearly coupons and a whole number of years to run.

use super::issuer::{Issuer, Ties};
use super::rules::Amortisation;
use crate::math::{root, share};

/// What a bond's coupon rate applies to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Coupon {
    Fixed,
    /// The rate is a margin over the one-year rate.
    Floating,
    /// Coupons and principal follow an index that stands at `ratio`, J, and grows by `inflation`, π, each year.
    Indexed {
        ratio: f64,
        inflation: f64,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Bond {
    pub id: String,
    pub nominal: f64,
    pub coupon: Coupon,
    pub coupon_rate: f64,
    /// Whole years left, at least 1.
    pub maturity: usize,
    pub book_value: f64,
    pub market_value: f64,
    /// The credit quality step, from 0 (AAA) to 6; `None` if unrated.
    pub credit_step: Option<u8>,
    pub issuer: Issuer,
    pub ties: Ties,
}

impl Bond {
    /// `J(1 + π)^t` for an indexed bond, and 1 for the others.
    pub fn index_ratio(&self, year: usize) -> f64 {
        match self.coupon {
            Coupon::Indexed { ratio, inflation } => ratio * libm::pow(1.0 + inflation, year as f64),
            Coupon::Fixed | Coupon::Floating => 1.0,
        }
    }

    /// An indexed bond follows the `new` inflation, if there is one. It keeps its price.
    pub fn set_inflation(&mut self, new: Option<f64>) {
        if let Coupon::Indexed { inflation, .. } = &mut self.coupon {
            *inflation = new.unwrap_or(*inflation);
        }
    }

    /// What is repaid for 1 of nominal. An index cannot take it below par.
    pub fn redemption(&self) -> f64 {
        self.index_ratio(self.maturity).max(1.0)
    }

    /// What 1 of nominal pays at each year end from 1, given the zero-coupon prices for 0, 1, 2... years. A floating
    /// bond pays the forward rates.
    pub fn flows(&self, prices: &[f64]) -> Vec<f64> {
        let flow = |year: usize| {
            let floating = if self.coupon == Coupon::Floating { prices[year - 1] / prices[year] - 1.0 } else { 0.0 };
            floating + self.coupon_rate * self.index_ratio(year) + self.redemption() * f64::from(year == self.maturity)
        };
        (1..=self.maturity).map(flow).collect()
    }

    /// The value of the contractual flows.
    pub fn risk_free_value(&self, prices: &[f64]) -> f64 {
        let annuity: f64 = (1..=self.maturity).map(|year| prices[year] * self.index_ratio(year)).sum();
        let principal = if self.coupon == Coupon::Floating { 1.0 } else { prices[self.maturity] * self.redemption() };
        self.nominal * (self.coupon_rate * annuity + principal)
    }

    /// The nominal on which flows are expected. They are scaled so that the curve reprices the
    /// market value: the bond's spread is expected default, not income.
    pub fn expected_nominal(&self, prices: &[f64]) -> f64 {
        self.nominal * (self.market_value / self.risk_free_value(prices))
    }

    /// Moves its market value from one list of zero-coupon prices to another, with the same expected flows.
    pub fn reprice(&mut self, from: &[f64], to: &[f64]) {
        self.market_value *= self.risk_free_value(to) / self.risk_free_value(from);
    }

    /// The relative fall of its price per unit rise of its own yield. For a floating bond, that is a rise of its spread.
    pub fn modified_duration(&self, prices: &[f64]) -> f64 {
        let flows = self.flows(prices);
        let factor = discount_factor(&flows, self.market_value / self.nominal).unwrap_or(1.0);
        let (mut discount, mut value, mut dated) = (1.0, 0.0, 0.0);
        for (year, flow) in (1_u32..).zip(flows) {
            discount *= factor;
            (value, dated) = (value + discount * flow, dated + discount * flow * f64::from(year));
        }
        share(dated, value) * factor
    }

    /// The book value at each year end from 0 to maturity, where it reaches what is repaid on `nominal`.
    pub fn book_values(&self, nominal: f64, amortisation: Amortisation) -> Vec<f64> {
        // A floating bond has no yield to keep.
        let keeps_yield = amortisation == Amortisation::Actuarial && self.coupon != Coupon::Floating && nominal > 0.0;
        let factor = keeps_yield.then(|| discount_factor(&self.flows(&[]), self.book_value / nominal)).flatten();
        let principal = nominal * self.redemption();
        let mut values = vec![principal; self.maturity + 1];
        for year in (1..self.maturity).rev() {
            values[year] = match factor {
                Some(factor) => (values[year + 1] + nominal * self.coupon_rate * self.index_ratio(year + 1)) * factor,
                None => self.book_value + (principal - self.book_value) * year as f64 / self.maturity as f64,
            };
        }
        values[0] = self.book_value;
        values
    }
}

/// The yearly discount factor at which some yearly flows are worth `price`.
fn discount_factor(flows: &[f64], price: f64) -> Option<f64> {
    let value = |factor: f64| flows.iter().rev().fold(0.0, |later, flow| (later + flow) * factor);
    root::find(|factor| value(factor) - price, 0.8, 1.1).or_else(|| root::find(|v| value(v) - price, 0.0, 100.0))
}
