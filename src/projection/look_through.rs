//! What a move of the markets does to holdings and units, seen through any investment fund that they follow.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Position;
use crate::assets::fund::BONDS;
use crate::assets::{Bond, Class, EquityType, Holding, IndexClass};
use crate::math::share;

/// What some money is in, as a stress tells it apart. Cash never moves.
#[derive(Clone, Copy)]
pub enum Exposure<'a> {
    Equity(EquityType),
    Property,
    /// A bond, or the zero-coupon that the bonds of an investment fund stand for.
    Bonds(&'a Bond),
}

/// The share of its value that each exposure loses.
pub type Fall<'a> = &'a dyn Fn(Exposure) -> f64;

fn of_line(line: &Holding) -> Exposure<'static> {
    match line.class {
        Class::Property => Exposure::Property,
        Class::Equity | Class::Fund => Exposure::Equity(line.equity_type),
    }
}

impl Position {
    /// The direct holding that stands for an index: one of the class and equity type that most have, by value.
    fn usual_holding(&self, index: &str) -> Option<&Holding> {
        let mut kinds = BTreeMap::<_, (f64, &Holding)>::new();
        // A project qualifies as infrastructure by itself, which says nothing of the index that stands in for its price.
        let is_telling = |line: &&Holding| line.class != Class::Fund && line.equity_type < EquityType::Infrastructure;
        for line in self.assets.holdings.iter().filter(|line| line.index == index).filter(is_telling) {
            kinds.entry((line.class, line.equity_type)).or_insert((0.0, line)).0 += line.market_value;
        }
        kinds.into_values().min_by(|(a, _), (b, _)| b.total_cmp(a)).map(|(_, line)| line)
    }

    /// What an index is, for the units and funds that follow it. One of which nothing is known is equity of type 2.
    fn of_index(&self, index: &str) -> Exposure<'static> {
        match (self.index_classes.get(index), self.usual_holding(index).map(of_line)) {
            (Some(IndexClass::Type1), _) => Exposure::Equity(EquityType::One),
            (Some(IndexClass::Type2), _) => Exposure::Equity(EquityType::Two),
            (Some(IndexClass::Property), _) => Exposure::Property,
            // These two say why the insurer holds a line, and so nothing of those who follow its index.
            (None, Some(Exposure::Equity(EquityType::Strategic | EquityType::LongTerm))) => {
                Exposure::Equity(EquityType::One)
            }
            (None, Some(held)) => held,
            (None, None) if index == Class::Property.name() => Exposure::Property,
            (None, None) if index == Class::Equity.name() => Exposure::Equity(EquityType::One),
            (None, None) => Exposure::Equity(EquityType::Two),
        }
    }

    /// The fall of an index or of an investment fund. Any `held_as` but type 1 is the type of all its equity.
    fn fall_of(&self, name: &str, held_as: EquityType, fall: Fall) -> f64 {
        let of_index = |index: &str| match self.of_index(index) {
            Exposure::Equity(_) if held_as != EquityType::One => fall(Exposure::Equity(held_as)),
            exposure => fall(exposure),
        };
        let Some(fund) = self.funds.get(name) else { return of_index(name) };
        let bonds = fund.zero_coupon(&self.market.curve.prices(fund.duration.unwrap_or(0)));
        fund.indices().map(|(index, weight)| weight * of_index(index)).sum::<f64>()
            + bonds.map_or(0.0, |bonds| fund.weight(BONDS) * fall(Exposure::Bonds(&bonds)))
    }

    fn fall_of_holding(&self, line: &Holding, fall: Fall) -> f64 {
        if line.class == Class::Fund || self.funds.contains_key(&line.index) {
            self.fall_of(&line.index, line.equity_type, fall)
        } else {
            fall(of_line(line))
        }
    }

    /// The falls of units, by the name of what they follow. Those of 0 are left out.
    fn falls_of_units(&self, fall: Fall) -> BTreeMap<&str, f64> {
        let falls = self.index_names().map(|name| (name, self.fall_of(name, EquityType::One, fall)));
        falls.filter(|(_, fall)| *fall != 0.0).collect()
    }

    /// What bonds, holdings and units would lose together, in euros. With falls of 1 and 0, it is the amount exposed.
    pub fn loss(&self, fall: Fall) -> f64 {
        let bonds = self.assets.bonds.iter().map(|bond| bond.market_value * fall(Exposure::Bonds(bond)));
        let holdings = self.assets.holdings.iter().map(|line| line.market_value * self.fall_of_holding(line, fall));
        let falls = self.falls_of_units(fall);
        let units = match falls.is_empty() {
            true => 0.0,
            false => self.book.sum(|row| row.unit.reserve * falls.get(&*row.unit_index).unwrap_or(&0.0)),
        };
        bonds.chain(holdings).sum::<f64>() + units
    }

    /// The holdings of `moved` lose what those of this position would.
    pub(super) fn lower_holdings(&self, moved: &mut Self, fall: Fall) {
        for line in &mut moved.assets.holdings {
            line.market_value *= 1.0 - self.fall_of_holding(line, fall);
        }
    }

    /// The same for its units.
    pub(super) fn lower_units(&self, moved: &mut Self, fall: Fall) {
        let falls = self.falls_of_units(fall);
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
