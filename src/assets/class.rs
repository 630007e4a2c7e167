//! The classes of asset, and a figure for each.

use std::ops::Index;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A class of holding: lines that follow an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Class {
    Equity,
    Property,
    /// Units of an investment fund.
    Fund,
}

impl Class {
    /// In the order in which classes are traded and added up.
    pub const ALL: [Self; 3] = [Self::Equity, Self::Property, Self::Fund];
    /// Those that have an index of their own name.
    pub const WITH_INDEX: [Self; 2] = [Self::Equity, Self::Property];

    pub fn name(self) -> &'static str {
        match self {
            Self::Equity => "equity",
            Self::Property => "property",
            Self::Fund => "fund",
        }
    }

    /// Whether its unrealised gains may be realised to reach a target rate.
    #[inline(always)]
    pub fn serves_targets(self) -> bool {
        match self {
            Self::Equity => true,
            Self::Property | Self::Fund => false,
        }
    }
}

/// What the euro fund's money can be in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AssetClass {
    Bonds,
    Holding(Class),
    Cash,
}

/// A figure for each class of asset, such as its value, its weight or an order to buy it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ByClass<T> {
    bonds: T,
    equity: T,
    property: T,
    fund: T,
    cash: T,
}

impl<T> ByClass<T> {
    #[inline(always)]
    pub fn from_fn(figure: impl Fn(AssetClass) -> T) -> Self {
        Self {
            bonds: figure(AssetClass::Bonds),
            equity: figure(AssetClass::Holding(Class::Equity)),
            property: figure(AssetClass::Holding(Class::Property)),
            fund: figure(AssetClass::Holding(Class::Fund)),
            cash: figure(AssetClass::Cash),
        }
    }

    /// The figures of the classes of holding, in the order of [`Class::ALL`].
    #[inline(always)]
    pub fn holdings(self) -> [T; Class::ALL.len()] {
        let Self { bonds: _, equity, property, fund, cash: _ } = self;
        [equity, property, fund]
    }
}

impl<T> Index<AssetClass> for ByClass<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, class: AssetClass) -> &T {
        match class {
            AssetClass::Bonds => &self.bonds,
            AssetClass::Holding(Class::Equity) => &self.equity,
            AssetClass::Holding(Class::Property) => &self.property,
            AssetClass::Holding(Class::Fund) => &self.fund,
            AssetClass::Cash => &self.cash,
        }
    }
}

impl<T> Index<Class> for ByClass<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, class: Class) -> &T {
        &self[AssetClass::Holding(class)]
    }
}

impl ByClass<f64> {
    /// Bonds, then holdings, then cash.
    pub fn total(self) -> f64 {
        let mut total = self.bonds;
        for figure in self.holdings() {
            total += figure;
        }
        total + self.cash
    }

    /// Amounts as shares of their total. A fund that is worth nothing keeps its money in cash.
    pub fn shares(self) -> Self {
        let total = self.total();
        if total <= 0.0 {
            return Self::from_fn(|class| if class == AssetClass::Cash { 1.0 } else { 0.0 });
        }
        Self::from_fn(|class| self[class] / total)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_class_finds_its_own_figure() {
        let classes = ByClass::from_fn(|class| class);
        let holdings = Class::ALL.map(AssetClass::Holding);
        assert_eq!(classes.holdings(), holdings);
        for class in holdings.into_iter().chain([AssetClass::Bonds, AssetClass::Cash]) {
            assert_eq!(classes[class], class);
        }
    }
}
