//! The euro fund's assets in sixteen scenarios.

mod gains;
mod lines;
mod markets;
mod trading;

pub use markets::{CashFlows, Earnings};
pub use trading::RealisedGains;

use super::Position;
use super::position::View;
use crate::assets::rules::Investment;
use crate::assets::{AssetClass, ByClass, Class};
use crate::math::Lanes;
use crate::support::error::{Result, refuse};
use crate::support::text::{near_miss, quoted};

/// The bonds that mature in one year: opening ones, merged, and those bought since at par.
#[derive(Clone, Copy, Default)]
struct Bonds {
    principal: Lanes,
    coupons: Lanes,
    /// The share of the opening bonds that is still held.
    held: Lanes,
    book_value: Lanes,
    market_value: Lanes,
}

#[derive(Clone, Copy)]
struct Line {
    class: Class,
    index: usize,
    income_yield: f64,
    /// Its share of the purchases of its class.
    purchase_share: f64,
    value: Lanes,
    cost: Lanes,
    impairment: Lanes,
}

/// What every scenario's portfolio starts from.
pub struct OpeningAssets {
    /// By year of maturity.
    bonds: Vec<Bonds>,
    /// The opening bonds' book value less their principal, by year, then by year of maturity.
    premiums: Vec<Vec<f64>>,
    /// The last year in which an opening bond matures.
    last_maturity: usize,
    lines: Vec<Line>,
    cash: f64,
    weights: ByClass<f64>,
    investment: Investment,
    view: View,
}

impl OpeningAssets {
    pub fn new(position: &Position) -> Result<Self> {
        let Position { assets, management, market, .. } = position;
        let last_maturity = assets.bonds.iter().map(|bond| bond.maturity).max().unwrap_or(0);
        let years = last_maturity.max(position.horizon() + management.investment.bond_maturity) + 1;
        let prices = market.curve.prices(last_maturity);
        let mut bonds = vec![Bonds { held: Lanes::ONE, ..Bonds::default() }; years];
        let mut premiums = vec![vec![0.0; years]; years];
        for bond in &assets.bonds {
            let (principal, market_value) = match position.view {
                View::Market => (bond.expected_principal(&prices), bond.market_value),
                View::Book => (bond.nominal, bond.book_value),
            };
            let merged = &mut bonds[bond.maturity];
            merged.principal += principal;
            merged.coupons += principal * bond.coupon_rate;
            merged.book_value += bond.book_value;
            merged.market_value += market_value;
            for (year, value) in bond.book_values(principal, management.accounting.bond_amortisation).iter().enumerate()
            {
                premiums[year][bond.maturity] += value - principal;
            }
        }

        let mut lines = Vec::new();
        for (holding, purchase_share) in assets.holdings.iter().zip(assets.purchase_shares()) {
            let Some(index) = market.index(&holding.index) else {
                let hint = near_miss(&holding.index, market.index_names.iter().map(String::as_str));
                refuse!(
                    "holding {}: the scenarios have no index {}{hint}",
                    quoted(&holding.id),
                    quoted(&holding.index)
                );
            };
            lines.push(Line {
                class: holding.class,
                index,
                income_yield: holding.income_yield,
                purchase_share,
                value: holding.market_value.into(),
                cost: holding.cost().into(),
                impairment: holding.impairment.into(),
            });
        }
        let weights = position.target_weights();
        for class in Class::ALL {
            if weights[class] > 0.0 && !lines.iter().any(|line| line.class == class) {
                let class = class.name();
                refuse!(
                    "management.investment.weights.{class}" => "the holdings have no {class} line to buy; add one, even of value 0"
                );
            }
        }
        let (cash, investment, view) = (assets.cash, management.investment, position.view);
        Ok(Self { bonds, premiums, last_maturity, lines, cash, weights, investment, view })
    }
}

pub struct Portfolio<'a> {
    opening: &'a OpeningAssets,
    year: usize,
    pub cash: Lanes,
    bonds: Vec<Bonds>,
    lines: Vec<Line>,
}

impl<'a> Portfolio<'a> {
    pub fn open(opening: &'a OpeningAssets) -> Self {
        Self { opening, year: 0, cash: opening.cash.into(), bonds: opening.bonds.clone(), lines: opening.lines.clone() }
    }

    /// The years of maturity that may hold bonds.
    #[inline(always)]
    fn outstanding(&self) -> std::ops::Range<usize> {
        self.year + 1..self.opening.last_maturity.max(self.year + self.opening.investment.bond_maturity) + 1
    }

    #[inline(always)]
    fn bonds_value(&self) -> Lanes {
        self.bonds[self.outstanding()].iter().map(|bonds| bonds.market_value).sum()
    }

    #[inline(always)]
    fn class_value(&self, class: Class) -> Lanes {
        self.lines.iter().filter(|line| line.class == class).map(|line| line.value).sum()
    }

    /// The market value of one class.
    pub fn value_of(&self, class: AssetClass) -> Lanes {
        match class {
            AssetClass::Bonds => self.bonds_value(),
            AssetClass::Holding(class) => self.class_value(class),
            AssetClass::Cash => self.cash,
        }
    }

    /// With cash, and without unit-linked assets.
    #[inline(always)]
    pub fn market_value(&self) -> Lanes {
        self.cash + self.bonds_value() + self.lines.iter().map(|line| line.value).sum::<Lanes>()
    }

    #[inline(always)]
    pub fn book_value(&self) -> Lanes {
        let bonds: Lanes = self.bonds[self.outstanding()].iter().map(|bonds| bonds.book_value).sum();
        self.cash + bonds + self.lines.iter().map(|line| line.cost - line.impairment).sum::<Lanes>()
    }
}
