//! What passes through the fund's cash in a year, beside subscriptions and benefits.

use crate::assets::{AssetClass, ByClass, Class};
use crate::math::Lanes;
use crate::projection::portfolio::Earnings;

/// The assets' receipts and payments of one year, in euros at its end.
#[derive(Clone, Copy)]
pub struct Funding {
    pub earned: Earnings,
    pub sales: Lanes,
    pub reinvestment: Lanes,
}

impl Funding {
    /// From each class's market value before and after trading. A class is either bought or sold in a year, and
    /// at market value, so its change is the amount traded.
    pub fn new(earned: Earnings, before: ByClass<Lanes>, after: ByClass<Lanes>) -> Self {
        let mut funding = Self { earned, sales: Lanes::ZERO, reinvestment: Lanes::ZERO };
        for class in Class::ALL.map(AssetClass::Holding).into_iter().chain([AssetClass::Bonds]) {
            funding.sales += (before[class] - after[class]).positive();
            funding.reinvestment += (after[class] - before[class]).positive();
        }
        funding
    }

    /// The year of the last payment, at whose end everything is sold and nothing is bought.
    pub fn winding_up(earned: Earnings, held: ByClass<Lanes>) -> Self {
        Self::new(earned, held, ByClass::from_fn(|_| Lanes::ZERO))
    }
}
