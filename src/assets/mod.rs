//! The euro fund's assets at the valuation date, and the rules for managing them.

mod allocation;
pub mod bond;
mod class;
pub mod dated;
pub mod fund;
pub mod holding;
pub mod issuer;
pub mod rating;
pub mod rules;

pub use bond::{Bond, Coupon};
pub use class::{AssetClass, ByClass, Class};
pub use fund::InvestmentFunds;
pub use holding::Holding;
pub use issuer::{EquityType, IndexClass, Issuer, Ties};

/// The euro fund's assets. Unit-linked assets equal their reserves, so they need no list.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Assets {
    pub bonds: Vec<Bond>,
    pub holdings: Vec<Holding>,
    pub cash: f64,
}

impl Assets {
    fn by_class(&self, of_bond: impl Fn(&Bond) -> f64, of_holding: impl Fn(&Holding) -> f64) -> ByClass<f64> {
        ByClass::from_fn(|class| match class {
            AssetClass::Bonds => self.bonds.iter().map(&of_bond).sum::<f64>() + 0.0,
            AssetClass::Holding(class) => {
                self.holdings.iter().filter(|line| line.class == class).map(&of_holding).sum::<f64>() + 0.0
            }
            AssetClass::Cash => self.cash,
        })
    }

    pub fn market_values(&self) -> ByClass<f64> {
        self.by_class(|bond| bond.market_value, |line| line.market_value)
    }

    pub fn book_values(&self) -> ByClass<f64> {
        self.by_class(|bond| bond.book_value, |line| line.book_value)
    }

    /// Each line's share of a purchase in its class: by purchase weight, or equal if there is none.
    pub fn purchase_shares(&self) -> Vec<f64> {
        let totals = self.by_class(|_| 0.0, Holding::purchase_weight);
        let counts = self.by_class(|_| 0.0, |_| 1.0);
        let share = |line: &Holding| match totals[line.class] {
            0.0 => 1.0 / counts[line.class],
            total => line.purchase_weight() / total,
        };
        self.holdings.iter().map(share).collect()
    }
}
