//! A mean present value, in the parts that a contract needs apart.

use std::ops::{Add, Mul};

#[derive(Clone, Copy, Default)]
pub struct Price {
    /// All that is the same for every contract of a pot.
    pub common: f64,
    /// The part of that which is beyond the guarantee.
    pub discretionary: f64,
    /// That of a commission of 100% on the base, before retirement and after it.
    pub commission: f64,
    pub annuity_commission: f64,
}

impl Price {
    /// That of something which has no discretionary part.
    pub fn fixed(common: f64) -> Self {
        Self { common, ..Self::default() }
    }

    /// That of a benefit, given what the shadow reserve would pay in its place.
    pub fn of_benefit(common: f64, guaranteed: f64) -> Self {
        Self { common, discretionary: common - guaranteed, ..Self::default() }
    }

    /// The sum over the years of each price times its share.
    #[inline(always)]
    pub fn weighted(prices: &[Self], shares: &[f64]) -> Self {
        prices.iter().zip(shares).fold(Self::default(), |sum, (price, share)| sum + *price * *share)
    }
}

impl Add for Price {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self {
            common: self.common + other.common,
            discretionary: self.discretionary + other.discretionary,
            commission: self.commission + other.commission,
            annuity_commission: self.annuity_commission + other.annuity_commission,
        }
    }
}

impl Mul<f64> for Price {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self {
            common: self.common * factor,
            discretionary: self.discretionary * factor,
            commission: self.commission * factor,
            annuity_commission: self.annuity_commission * factor,
        }
    }
}
