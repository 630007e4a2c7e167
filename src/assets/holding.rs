//! Lines of equity, property and investment funds.

use super::{Class, EquityType, Ties};

#[derive(Clone, Debug, PartialEq)]
pub struct Holding {
    pub id: String,
    pub class: Class,
    /// The total-return index or the investment fund that it follows.
    pub index: String,
    /// Cost less impairment.
    pub book_value: f64,
    pub market_value: f64,
    /// The share of its grown value that it pays out each year.
    pub income_yield: f64,
    pub impairment: f64,
    /// Its weight in purchases of its class; its market value if absent.
    pub purchase_weight: Option<f64>,
    pub equity_type: EquityType,
    pub ties: Ties,
}

impl Holding {
    pub fn cost(&self) -> f64 {
        self.book_value + self.impairment
    }

    pub fn purchase_weight(&self) -> f64 {
        self.purchase_weight.unwrap_or(self.market_value)
    }
}
