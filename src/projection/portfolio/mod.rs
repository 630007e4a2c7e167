//! The euro fund's assets in sixteen scenarios.

mod gains;
mod lines;
mod markets;
mod trading;

pub use markets::{CashFlows, Earnings};
pub use trading::RealisedGains;

use super::Position;
use super::indices::Indices;
use super::position::View;
use crate::assets::rules::Investment;
use crate::assets::{AssetClass, ByClass, Class, Coupon};
use crate::math::Lanes;
use crate::support::error::{Result, refuse};
use crate::support::text::{near_miss, quoted};

/// The bonds that mature in one year: opening ones, merged, and those bought since at par.
#[derive(Clone, Copy, Default)]
struct Bonds {
    principal: Lanes,
    /// The fixed ones, or the margins of floating bonds.
    coupons: Lanes,
    /// The share of the opening bonds that is still held.
    held: Lanes,
    book_value: Lanes,
    market_value: Lanes,
}

/// Bonds of one kind, by year of maturity.
#[derive(Default)]
struct OpeningBonds {
    by_maturity: Vec<Bonds>,
    /// Their book value less their principal, by year, then by year of maturity.
    premiums: Vec<Vec<f64>>,
}

impl OpeningBonds {
    fn new(years: usize) -> Self {
        let none = Bonds { held: Lanes::ONE, ..Bonds::default() };
        Self { by_maturity: vec![none; years], premiums: vec![vec![0.0; years]; years] }
    }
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
    /// Those whose flows are known today: fixed and indexed ones.
    bonds: OpeningBonds,
    /// Empty if there is none, like the next.
    floating: OpeningBonds,
    /// By year of maturity: the coupons of indexed bonds, at today's level of their index. They grow by `inflation`.
    indexed_coupons: Vec<f64>,
    inflation: f64,
    pub(super) indices: Indices,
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
        let (mut bonds, mut floating) = (OpeningBonds::new(years), OpeningBonds::default());
        let (mut indexed_coupons, mut inflation) = (Vec::new(), 0.0);
        if assets.bonds.iter().any(|bond| bond.coupon == Coupon::Floating) {
            floating = OpeningBonds::new(years);
        }
        for bond in &assets.bonds {
            let (nominal, market_value) = match position.view {
                View::Market => (bond.expected_nominal(&prices), bond.market_value),
                View::Book => (bond.nominal, bond.book_value),
            };
            let of_kind = if bond.coupon == Coupon::Floating { &mut floating } else { &mut bonds };
            let (merged, principal) = (&mut of_kind.by_maturity[bond.maturity], nominal * bond.redemption());
            merged.principal += principal;
            merged.book_value += bond.book_value;
            merged.market_value += market_value;
            if let Coupon::Indexed { ratio, inflation: of_all_bonds } = bond.coupon {
                indexed_coupons.resize(years, 0.0);
                indexed_coupons[bond.maturity] += nominal * bond.coupon_rate * ratio;
                inflation = of_all_bonds;
            } else {
                merged.coupons += nominal * bond.coupon_rate;
            }
            for (year, value) in bond.book_values(nominal, management.accounting.bond_amortisation).iter().enumerate() {
                of_kind.premiums[year][bond.maturity] += value - principal;
            }
        }

        let mut lines = Vec::new();
        for (holding, purchase_share) in assets.holdings.iter().zip(assets.purchase_shares()) {
            let Some(index) = position.index(&holding.index) else {
                let hint = near_miss(&holding.index, position.index_names());
                let nor_funds = if holding.class == Class::Fund { ", and funds has no such name" } else { "" };
                refuse!(
                    "holding {}: the scenarios have no index {}{nor_funds}{hint}",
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
        let indices = Indices::new(position)?;
        Ok(Self {
            bonds,
            floating,
            indexed_coupons,
            inflation,
            indices,
            last_maturity,
            lines,
            cash,
            weights,
            investment,
            view,
        })
    }
}

pub struct Portfolio<'a> {
    opening: &'a OpeningAssets,
    year: usize,
    pub cash: Lanes,
    /// By year of maturity, like the next, which may be empty.
    bonds: Vec<Bonds>,
    floating: Vec<Bonds>,
    lines: Vec<Line>,
}

impl<'a> Portfolio<'a> {
    pub fn open(opening: &'a OpeningAssets) -> Self {
        Self {
            opening,
            year: 0,
            cash: opening.cash.into(),
            bonds: opening.bonds.by_maturity.clone(),
            floating: opening.floating.by_maturity.clone(),
            lines: opening.lines.clone(),
        }
    }

    /// The years of maturity that may hold bonds.
    #[inline(always)]
    fn outstanding(&self) -> std::ops::Range<usize> {
        self.year + 1..self.opening.last_maturity.max(self.year + self.opening.investment.bond_maturity) + 1
    }

    /// One figure, added up over all bonds.
    #[inline(always)]
    fn of_bonds(&self, figure: impl Fn(&Bonds) -> Lanes + Copy) -> Lanes {
        let known: Lanes = self.bonds[self.outstanding()].iter().map(figure).sum();
        known + self.floating.get(self.outstanding()).unwrap_or_default().iter().map(figure).sum::<Lanes>()
    }

    #[inline(always)]
    fn bonds_value(&self) -> Lanes {
        self.of_bonds(|bonds| bonds.market_value)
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
        let bonds = self.of_bonds(|bonds| bonds.book_value);
        self.cash + bonds + self.lines.iter().map(|line| line.cost - line.impairment).sum::<Lanes>()
    }
}
