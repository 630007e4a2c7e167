//! What each tranche of capital is worth, year by year, in sixteen scenarios.
//!
//! Capital subscribed in year j and paid in year i is worth `(1 + r(j)/2)·Π(1 + r(k))` over j < k < i.

use crate::contracts::generations::Tranche;
use crate::math::Lanes;

/// The tranches' values at a year end. Once paid, a tranche keeps the value that it was paid at.
#[derive(Clone)]
pub struct Accounts<'a> {
    pub tranches: &'a [Tranche],
    pub values: Vec<Lanes>,
}

/// What crediting a year does.
#[derive(Clone, Copy, Default)]
pub struct Credit {
    /// The money that earns the year's rates.
    pub base: Lanes,
    pub interest: Lanes,
    /// The interest of capital that is subscribed and paid within the year.
    pub paid_interest: Lanes,
    /// The accrued value of the capital that is outstanding at the year end.
    pub reserve: Lanes,
}

impl<'a> Accounts<'a> {
    pub fn new(tranches: &'a [Tranche]) -> Self {
        Self { tranches, values: tranches.iter().map(|tranche| tranche.capital.into()).collect() }
    }

    /// Each tranche with the money of it that earns a whole year's rate.
    pub fn bases(&self, year: i32) -> impl Iterator<Item = (&'a Tranche, Lanes)> {
        self.tranches.iter().zip(&self.values).map(move |(tranche, value)| match year {
            _ if year == tranche.subscribed => (tranche, *value * 0.5),
            _ if (tranche.subscribed..tranche.paid).contains(&year) => (tranche, *value),
            _ => (tranche, Lanes::ZERO),
        })
    }

    pub fn subscriptions(&self, year: i32) -> f64 {
        self.tranches.iter().filter(|tranche| tranche.subscribed == year).map(|tranche| tranche.capital).sum()
    }

    /// The value of the tranches that are paid in a year, as it now stands.
    pub fn payments(&self, year: i32) -> Lanes {
        self.tranches.iter().zip(&self.values).filter(|(tranche, _)| tranche.paid == year).map(|pair| *pair.1).sum()
    }

    pub fn credit(&mut self, year: i32, rate: impl Fn(&Tranche) -> Lanes) -> Credit {
        let (bases, mut credit): (Vec<_>, _) = (self.bases(year).collect(), Credit::default());
        for ((tranche, base), value) in bases.into_iter().zip(&mut self.values) {
            if (tranche.subscribed..=tranche.paid).contains(&year) {
                let interest = base * rate(tranche);
                *value += interest;
                credit.base += base;
                credit.interest += interest;
                if year == tranche.paid {
                    credit.paid_interest += interest;
                } else {
                    credit.reserve += *value;
                }
            }
        }
        credit
    }
}
