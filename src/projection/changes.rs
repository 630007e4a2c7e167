//! Changes to a position. Every stress, sensitivity and marginal calculation is one of these, valued
//! like any other position and on the same random numbers.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Position;
use super::look_through::{Exposure, repriced};
use crate::assets::{Class, Holding};
use crate::contracts::assumptions::Expenses;
use crate::contracts::shock::{Segment, Shock, Shocks};
use crate::market::paths::Extent;
use crate::market::{Curve, Market, Scenarios};
use crate::math::share;

/// Beside bonds, what follows a new curve through the bonds of investment funds.
#[derive(Clone, Copy)]
pub struct Repriced {
    pub holdings: bool,
    pub units: bool,
}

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
            // A line of the class `fund` that names no fund is a mistake, which a new index would hide.
            let is_index = |line: &&Holding| {
                line.class != Class::Fund || Class::WITH_INDEX.map(Class::name).contains(&&*line.index)
            };
            let of_holdings = self.assets.holdings.iter().filter(is_index).map(|line| &*line.index);
            let of_funds = self.funds.values().flat_map(|fund| fund.indices()).map(|(name, _)| name);
            let used: BTreeSet<&str> =
                of_units.map(|contract| &*contract.unit_index).chain(of_holdings).chain(of_funds).collect();
            names.extend(used.into_iter().filter(|name| self.index(name).is_none()).map(str::to_owned));
        }
        let maturities = market.extent.maturities.max(self.longest_maturity());
        if maturities > market.extent.maturities || names != market.index_names {
            let extent = Extent { maturities, ..market.extent };
            self.market = Market::new(market.curve.clone(), market.scenarios.clone(), names, extent);
        }
        self
    }

    /// The position in another market. Bonds keep their expected flows, and are repriced on its curve.
    pub fn in_market(&self, market: Arc<Market>, others: Repriced) -> Self {
        let mut position = Self { market, ..self.with_fixed_targets() };
        for bond in &mut position.assets.bonds {
            bond.reprice(&self.market.curve.prices(bond.maturity), &position.market.curve.prices(bond.maturity));
        }
        let curve = position.market.curve.clone();
        let fall = |exposure: Exposure| match exposure {
            Exposure::Bonds(bonds) => repriced(bonds, curve.prices(bonds.maturity)[bonds.maturity]),
            Exposure::Equity(_) | Exposure::Property => 0.0,
        };
        if others.holdings {
            self.lower_holdings(&mut position, &fall);
        }
        if others.units {
            self.lower_units(&mut position, &fall);
        }
        position.with_whole_market()
    }

    /// Generated scenarios are made again on the curve, and imported ones are refitted to it.
    pub fn on_curve(&self, curve: Curve) -> Self {
        self.in_market(self.market.on_curve(curve), Repriced { holdings: true, units: true })
    }

    /// Bonds, holdings and units lose the share of their value that `fall` gives for what they are in.
    pub fn with_market_fall(&self, fall: impl Fn(Exposure) -> f64) -> Self {
        let mut position = self.with_fixed_targets();
        for bond in &mut position.assets.bonds {
            bond.market_value *= 1.0 - fall(Exposure::Bonds(bond));
        }
        self.lower_holdings(&mut position, &fall);
        self.lower_units(&mut position, &fall);
        position
    }

    /// Every expense is multiplied. Commissions and fund costs are not expenses.
    pub fn with_expenses_times(&self, factor: f64) -> Self {
        let mut position = self.clone();
        let Expenses { per_policy, on_reserve, on_premium, on_benefits, on_assets, inflation: _ } =
            &mut position.assumptions.expenses;
        for cost in [per_policy, on_reserve, on_premium, on_benefits, on_assets, &mut position.own_cost_factor] {
            *cost *= factor;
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
