//! Fixed-rate bonds with yearly coupons.

use super::rules::Amortisation;
use crate::math::{root, share};

#[derive(Clone, Debug)]
pub struct Bond {
    pub id: String,
    pub nominal: f64,
    pub coupon_rate: f64,
    /// Whole years left, at least 1.
    pub maturity: usize,
    pub book_value: f64,
    pub market_value: f64,
    /// The credit quality step, from 0 (AAA) to 6; `None` if unrated.
    pub credit_step: Option<u8>,
    /// Whether the issuer is a state of the European Union, borrowing in its own currency.
    pub sovereign: bool,
}

impl Bond {
    /// The value of the contractual flows, given the zero-coupon prices for 0, 1, 2... years.
    pub fn risk_free_value(&self, prices: &[f64]) -> f64 {
        self.nominal * (self.coupon_rate * prices[1..=self.maturity].iter().sum::<f64>() + prices[self.maturity])
    }

    /// The principal that is expected to be repaid. Flows are scaled so that the curve reprices the
    /// market value: the bond's spread is expected default, not income.
    pub fn expected_principal(&self, prices: &[f64]) -> f64 {
        self.nominal * (self.market_value / self.risk_free_value(prices))
    }

    /// Moves its market value from one list of zero-coupon prices to another, with the same expected flows.
    pub fn reprice(&mut self, from: &[f64], to: &[f64]) {
        self.market_value *= self.risk_free_value(to) / self.risk_free_value(from);
    }

    /// The yearly discount factor at which this bond's flows, per unit of principal, are worth `price`.
    pub fn discount_factor(&self, price: f64) -> Option<f64> {
        let value = |factor: f64| (0..self.maturity).fold(1.0, |later, _| (later + self.coupon_rate) * factor);
        root::find(|factor| value(factor) - price, 0.8, 1.1).or_else(|| root::find(|v| value(v) - price, 0.0, 100.0))
    }

    /// The relative fall of its price per unit rise of its own yield.
    pub fn modified_duration(&self) -> f64 {
        let factor = self.discount_factor(self.market_value / self.nominal).unwrap_or(1.0);
        let (mut discount, mut value, mut dated) = (1.0, 0.0, 0.0);
        for year in 1..=self.maturity {
            discount *= factor;
            let flow = discount * (self.coupon_rate + f64::from(year == self.maturity));
            (value, dated) = (value + flow, dated + flow * year as f64);
        }
        share(dated, value) * factor
    }

    /// The book value at each year end from 0 to maturity, where it reaches `principal`.
    pub fn book_values(&self, principal: f64, amortisation: Amortisation) -> Vec<f64> {
        let factor = match amortisation {
            Amortisation::Actuarial if principal > 0.0 => self.discount_factor(self.book_value / principal),
            _ => None,
        };
        let mut values = vec![principal; self.maturity + 1];
        for year in (1..self.maturity).rev() {
            values[year] = match factor {
                Some(factor) => (values[year + 1] + principal * self.coupon_rate) * factor,
                None => self.book_value + (principal - self.book_value) * year as f64 / self.maturity as f64,
            };
        }
        values[0] = self.book_value;
        values
    }
}
