//! Changes to a position. Every stress, sensitivity and marginal calculation is one of these, valued
//! like any other position and on the same random numbers.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::Position;
use super::position::longest_maturity;
use crate::assets::Class;
use crate::contracts::shock::{Segment, Shock, Shocks};
use crate::market::paths::Extent;
use crate::market::{Curve, Market, Scenarios};
use crate::math::share;

impl Position {
    /// The same position, with target weights and purchase proportions that no longer follow market values.
    pub fn with_fixed_targets(&self) -> Self {
        let mut position = self.clone();
        position.management.investment.weights = Some(self.target_weights().into());
        for (line, share) in position.assets.holdings.iter_mut().zip(self.assets.purchase_shares()) {
            line.purchase_weight = Some(share);
        }
        position
    }

    /// The same position, with every maturity that it reads. With scenario 0 alone it also gets every
    /// index that it names, since all earn the forward rate.
    pub fn with_whole_market(mut self) -> Self {
        let market = &self.market;
        let mut names = market.index_names.clone();
        if matches!(market.scenarios, Scenarios::None) {
            let of_units = self.book.contracts.iter().filter(|contract| contract.unit.total() > 0.0);
            let of_holdings = self.assets.holdings.iter().map(|line| &*line.index);
            let used: BTreeSet<&str> = of_units.map(|contract| &*contract.unit_index).chain(of_holdings).collect();
            names.extend(used.into_iter().filter(|name| market.index(name).is_none()).map(str::to_owned));
        }
        let maturities =
            market.extent.maturities.max(longest_maturity(&self.assets, &self.assumptions, &self.management));
        if maturities > market.extent.maturities || names != market.index_names {
            let extent = Extent { maturities, ..market.extent };
            self.market = Market::new(market.curve.clone(), market.scenarios.clone(), names, extent);
        }
        self
    }

    /// The position in another market. Bonds keep their expected flows, and are repriced on its curve.
    pub fn in_market(&self, market: Arc<Market>) -> Self {
        let mut position = Self { market, ..self.with_fixed_targets() };
        for bond in &mut position.assets.bonds {
            bond.reprice(&self.market.curve.prices(bond.maturity), &position.market.curve.prices(bond.maturity));
        }
        position.with_whole_market()
    }

    /// Generated scenarios are made again on the curve, and imported ones are refitted to it.
    pub fn on_curve(&self, curve: Curve) -> Self {
        self.in_market(self.market.on_curve(curve))
    }

    /// The class and equity type that most of the holdings on an index have, by value; type 1 equity if there is none.
    fn look_through(&self, index: &str) -> (Class, u8) {
        let mut values = BTreeMap::<_, f64>::new();
        for line in self.assets.holdings.iter().filter(|line| line.index == index) {
            *values.entry((line.class, line.equity_type)).or_insert(0.0) += line.market_value;
        }
        values.into_iter().min_by(|(_, a), (_, b)| b.total_cmp(a)).map_or((Class::Equity, 1), |(kind, _)| kind)
    }

    /// Holdings and unit-linked funds lose the share of their value that `fall` gives for their class and equity type.
    pub fn with_market_fall(&self, fall: impl Fn(Class, u8) -> f64) -> Self {
        let mut position = self.with_fixed_targets();
        for line in &mut position.assets.holdings {
            line.market_value *= 1.0 - fall(line.class, line.equity_type);
        }
        let of_index = |name: &String| {
            let (class, equity_type) = self.look_through(name);
            fall(class, equity_type)
        };
        let falls: Vec<f64> = self.market.index_names.iter().map(of_index).collect();
        if falls.iter().any(|fall| *fall != 0.0) {
            for contract in Arc::make_mut(&mut position.book).contracts.iter_mut().filter(|row| row.unit.reserve > 0.0)
            {
                contract.unit.reserve *=
                    1.0 - self.market.index(&contract.unit_index).map_or(0.0, |index| falls[index]);
            }
        }
        position
    }

    pub fn with_shock(&self, segments: &[Segment], shock: Shock) -> Self {
        Self { shocks: Shocks::on_each(segments.iter().cloned(), shock), ..self.with_fixed_targets() }
    }

    /// Some segments multiplied by `volume`, with their share of the assets and provisions, which is
    /// their share of the euro reserves.
    pub fn with_volume(&self, segments: &[Segment], volume: f64) -> Self {
        let mut position = self.with_shock(segments, Shock { volume, ..Shock::default() });
        let factor = 1.0 + share(position.euro_reserve() - self.euro_reserve(), self.euro_reserve());
        position.assets = position.assets.scaled(factor);
        let sheet = &mut position.balance_sheet;
        let amounts =
            [&mut sheet.capitalisation_reserve, &mut sheet.pre, &mut sheet.profit_sharing_debit, &mut sheet.tax_losses];
        for amount in amounts.into_iter().chain(&mut sheet.ppb) {
            *amount *= factor;
        }
        position
    }
}
