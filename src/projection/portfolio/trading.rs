//! Phase 3: assets are bought and sold at market value.

use super::Portfolio;
use crate::assets::rules::{SellBonds, Strategy};
use crate::assets::{AssetClass, ByClass, Class};
use crate::market::MarketYear;
use crate::math::Lanes;
use crate::math::dispatch::vectorised;

/// Proceeds less the book value of bonds, and less the cost of holdings.
#[derive(Clone, Copy)]
pub struct RealisedGains {
    pub bonds: Lanes,
    pub holdings: Lanes,
}

/// Amounts to buy, or to sell where negative. Cash has no order: it pays for the others.
type Orders = ByClass<Lanes>;

impl Portfolio<'_> {
    /// Follows the strategy, leaving `set_aside` in cash for what falls due at the year end.
    pub fn trade(&mut self, now: &MarketYear, redemptions: Lanes, set_aside: Lanes) -> RealisedGains {
        vectorised(
            #[inline(always)]
            || {
                let orders = match self.opening.investment.strategy {
                    Strategy::ConstantMix => self.constant_mix(set_aside),
                    Strategy::BuyAndHold => self.buy_and_hold(redemptions, set_aside),
                };
                let bonds = self.sell_bonds((-orders[AssetClass::Bonds]).positive());
                self.buy_bonds(orders[AssetClass::Bonds].positive(), now);
                let mut holdings = Lanes::ZERO;
                for class in Class::ALL {
                    holdings += self.trade_holdings(class, orders[class]);
                }
                RealisedGains { bonds, holdings }
            },
        )
    }

    #[inline(always)]
    pub fn market_values(&self) -> ByClass<Lanes> {
        ByClass::from_fn(
            #[inline(always)]
            |class| match class {
                AssetClass::Bonds => self.bonds_value(),
                AssetClass::Holding(class) => self.class_value(class),
                AssetClass::Cash => self.cash,
            },
        )
    }

    #[inline(always)]
    fn constant_mix(&self, set_aside: Lanes) -> Orders {
        let (weights, values) = (self.opening.weights, self.market_values());
        let investable = (self.market_value() - set_aside).positive();
        Orders::from_fn(
            #[inline(always)]
            |class| match class {
                AssetClass::Bonds | AssetClass::Holding(_) => investable * weights[class] - values[class],
                AssetClass::Cash => Lanes::ZERO,
            },
        )
    }

    /// Redemptions buy bonds and spare cash follows the weights. A shortfall sells holdings, then bonds.
    #[inline(always)]
    fn buy_and_hold(&self, redemptions: Lanes, set_aside: Lanes) -> Orders {
        let (weights, values) = (self.opening.weights, self.market_values());
        let balance = self.cash - redemptions - set_aside;
        let (spare, shortfall) = (balance.positive(), (-balance).positive());
        let holdings: Lanes = values.holdings().into_iter().sum();
        let from_holdings = shortfall.min(holdings);
        let sold = from_holdings.share_of(holdings);
        Orders::from_fn(
            #[inline(always)]
            |class| match class {
                AssetClass::Bonds => redemptions + spare * weights[class] - (shortfall - from_holdings),
                AssetClass::Holding(_) => spare * weights[class] - sold * values[class],
                AssetClass::Cash => Lanes::ZERO,
            },
        )
    }

    /// Sells up to `amount`, and returns the gain.
    #[inline(always)]
    fn sell_bonds(&mut self, amount: Lanes) -> Lanes {
        let mut gain = Lanes::ZERO;
        if !amount.any_positive() {
            return gain;
        }
        let pro_rata = amount.share_of(self.bonds_value()).clamp(0.0, 1.0);
        let (outstanding, mut left) = (self.outstanding(), amount);
        for bonds in &mut self.bonds[outstanding] {
            let sold = match self.opening.investment.sell_bonds {
                SellBonds::ProRata => pro_rata,
                SellBonds::ShortestFirst => left.share_of(bonds.market_value).clamp(0.0, 1.0),
            };
            left = (left - bonds.market_value).positive();
            self.cash += sold * bonds.market_value;
            gain += sold * (bonds.market_value - bonds.book_value);
            let kept = 1.0 - sold;
            bonds.principal *= kept;
            bonds.coupons *= kept;
            bonds.held *= kept;
            bonds.book_value *= kept;
            bonds.market_value *= kept;
        }
        gain
    }

    /// Buys at par: the coupon rate is `(1 - P(n))/ΣP(k)`.
    #[inline(always)]
    fn buy_bonds(&mut self, amount: Lanes, now: &MarketYear) {
        let maturity = self.opening.investment.bond_maturity;
        let annuity: Lanes = now.prices[1..=maturity].iter().copied().sum();
        let bonds = &mut self.bonds[self.year + maturity];
        bonds.principal += amount;
        bonds.coupons += amount * (1.0 - now.prices[maturity]) / annuity;
        bonds.book_value += amount;
        bonds.market_value += amount;
        self.cash -= amount;
    }

    /// Sells pro rata at average cost, or buys by the lines' purchase shares. Returns the gain.
    #[inline(always)]
    fn trade_holdings(&mut self, class: Class, order: Lanes) -> Lanes {
        let sold = (-order).share_of(self.class_value(class)).clamp(0.0, 1.0);
        let mut gain = Lanes::ZERO;
        for line in self.lines.iter_mut().filter(|line| line.class == class) {
            let bought = order.positive() * line.purchase_share;
            self.cash += sold * line.value - bought;
            gain += sold * (line.value - line.cost);
            line.value = line.value * (1.0 - sold) + bought;
            line.cost = line.cost * (1.0 - sold) + bought;
        }
        gain
    }
}
