//! What a move of the markets does to holdings and units, seen through any investment fund that they follow.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Position;
use crate::assets::fund::BONDS;
use crate::assets::{Bond, Class};
use crate::math::share;

/// What some money is in, as a stress tells it apart. Cash never moves.
#[derive(Clone, Copy)]
pub enum Exposure<'a> {
    /// With its type in the Solvency II equity module.
    Equity(u8),
    Property,
    /// A bond, or the zero-coupon that the bonds of an investment fund stand for.
    Bonds(&'a Bond),
}

/// The share of its value that each exposure loses.
pub type Fall<'a> = &'a dyn Fn(Exposure) -> f64;

fn of_class(class: Class, equity_type: u8) -> Exposure<'static> {
    match class {
        Class::Property => Exposure::Property,
        Class::Equity | Class::Fund => Exposure::Equity(equity_type),
    }
}

impl Position {
    /// The class and equity type that most of the direct holdings on an index have, by value.
    fn held_as(&self, index: &str) -> Option<(Class, u8)> {
        let mut values = BTreeMap::<_, f64>::new();
        for line in self.assets.holdings.iter().filter(|line| line.index == index && line.class != Class::Fund) {
            *values.entry((line.class, line.equity_type)).or_insert(0.0) += line.market_value;
        }
        values.into_iter().min_by(|(_, a), (_, b)| b.total_cmp(a)).map(|(kind, _)| kind)
    }

    /// The fall of an index that is held through a fund, whose equity is of at least `least_type`.
    fn fall_of_part(&self, index: &str, least_type: u8, fall: Fall) -> f64 {
        let by_name = if index == Class::Property.name() { Class::Property } else { Class::Equity };
        let (class, equity_type) = self.held_as(index).unwrap_or((by_name, 1));
        fall(of_class(class, equity_type.max(least_type)))
    }

    /// The fall of an investment fund, if there is one of that name.
    fn fall_of_fund(&self, name: &str, least_type: u8, fall: Fall) -> Option<f64> {
        let fund = self.funds.get(name)?;
        let bonds = fund.zero_coupon(&self.market.curve.prices(fund.duration.unwrap_or(0)));
        let of_indices = fund.indices().map(|(index, weight)| weight * self.fall_of_part(index, least_type, fall));
        Some(of_indices.sum::<f64>() + bonds.map_or(0.0, |bonds| fund.weight(BONDS) * fall(Exposure::Bonds(&bonds))))
    }

    /// The holdings of `moved` lose what those of this position would.
    pub(super) fn lower_holdings(&self, moved: &mut Self, fall: Fall) {
        for line in &mut moved.assets.holdings {
            let lost = self.fall_of_fund(&line.index, line.equity_type, fall).unwrap_or_else(|| match line.class {
                Class::Fund => self.fall_of_part(&line.index, line.equity_type, fall),
                class => fall(of_class(class, line.equity_type)),
            });
            line.market_value *= 1.0 - lost;
        }
    }

    /// The same for its units. An index on which nothing is held counts as equity of type 1.
    pub(super) fn lower_units(&self, moved: &mut Self, fall: Fall) {
        let of_index = |name: &str| {
            let (class, equity_type) = self.held_as(name).unwrap_or((Class::Equity, 1));
            self.fall_of_fund(name, 1, fall).unwrap_or_else(|| fall(of_class(class, equity_type)))
        };
        let falls: BTreeMap<&str, f64> =
            self.index_names().map(|name| (name, of_index(name))).filter(|(_, fall)| *fall != 0.0).collect();
        // The book is copied only if it changes.
        if !falls.is_empty()
            && moved.book.contracts.iter().any(|row| row.unit.reserve > 0.0 && falls.contains_key(&*row.unit_index))
        {
            for contract in Arc::make_mut(&mut moved.book).contracts.iter_mut().filter(|row| row.unit.reserve > 0.0) {
                contract.unit.reserve *= 1.0 - falls.get(&*contract.unit_index).unwrap_or(&0.0);
            }
        }
    }
}

/// What the bonds of a fund lose as their zero-coupon price goes to `price`.
pub fn repriced(bonds: &Bond, price: f64) -> f64 {
    1.0 - share(price, bonds.market_value)
}
