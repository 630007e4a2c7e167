//! The same assets in other amounts. A line keeps its price, its yield and its unrealised gain per euro.

use super::{AssetClass, Assets, Holding};
use crate::math::share;
use crate::support::error::{Result, refuse};

impl Assets {
    /// Bonds and cash are multiplied by `safe`, and each holding by its own factor.
    fn rescaled(&self, safe: f64, risky: impl Fn(&Holding) -> f64) -> Self {
        let mut assets = self.clone();
        assets.cash *= safe;
        for bond in &mut assets.bonds {
            bond.nominal *= safe;
            bond.book_value *= safe;
            bond.market_value *= safe;
        }
        assets.bonds.retain(|bond| bond.nominal > 0.0);
        for line in &mut assets.holdings {
            let factor = risky(line);
            line.book_value *= factor;
            line.market_value *= factor;
            line.impairment *= factor;
        }
        assets
    }

    pub fn scaled(&self, factor: f64) -> Self {
        self.rescaled(factor, |_| factor)
    }

    /// The share of the book value that is in the holdings picked.
    pub fn book_share(&self, picked: impl Fn(&Holding) -> bool) -> f64 {
        let held: f64 = self.holdings.iter().filter(|line| picked(line)).map(|line| line.book_value).sum();
        share(held, self.book_values().total())
    }

    pub fn risky_share(&self) -> f64 {
        self.book_share(|_| true)
    }

    pub fn with_risky_share(&self, risky_share: f64) -> Result<Self> {
        self.reallocated(&[risky_share], |_| 0)
    }

    /// The same book value, with `shares[i]` of it in the holdings of part i, and the rest in bonds and cash.
    pub fn reallocated(&self, shares: &[f64], part: impl Fn(&Holding) -> usize) -> Result<Self> {
        let held: Vec<f64> = (0..shares.len()).map(|i| self.book_share(|line| part(line) == i)).collect();
        if shares.iter().zip(&held).any(|(wanted, held)| *wanted > 0.0 && *held <= 0.0) {
            refuse!("the fund has no holding with a book value to scale");
        }
        let (book_values, safe_share) = (self.book_values(), (1.0 - shares.iter().sum::<f64>()).max(0.0));
        let safe = book_values[AssetClass::Bonds] + book_values[AssetClass::Cash];
        if safe <= 0.0 && safe_share > 0.0 {
            refuse!("the fund has no bonds or cash to scale");
        }
        Ok(self.rescaled(share(safe_share * book_values.total(), safe), |line| {
            share(shares[part(line)], held[part(line)])
        }))
    }
}
