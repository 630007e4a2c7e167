//! Phase 3: assets are bought and sold at market value.

use super::{Bonds, Portfolio};
use crate::assets::rules::{SellBonds, Strategy};
use crate::assets::{AssetClass, ByClass, Class};
use crate::market::MarketYear;
use crate::math::Lanes;
use crate::math::dispatch::vectorised;

/// Proceeds less the book value of bonds, and less the cost of holdings.
#[derive(Clone, Copy)]
pub struct RealisedGains {
    /// On those that the capitalisation reserve covers.
    pub bonds: Lanes,
    /// On holdings, and on floating bonds, which it does not (Code des assurances R.343-14).
    pub others: Lanes,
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
                let mut gains = self.sell_bonds((-orders[AssetClass::Bonds]).positive());
                self.buy_bonds(orders[AssetClass::Bonds].positive(), now);
                for class in Class::ALL {
                    gains.others += self.trade_holdings(class, orders[class]);
                }
                gains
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

    /// Sells up to `amount`. Bonds of one maturity go in the same proportion, whatever their coupon.
    #[inline(always)]
    fn sell_bonds(&mut self, amount: Lanes) -> RealisedGains {
        let mut gains = RealisedGains { bonds: Lanes::ZERO, others: Lanes::ZERO };
        if !amount.any_positive() {
            return gains;
        }
        let (pro_rata, mut left) = (amount.share_of(self.bonds_value()).clamp(0.0, 1.0), amount);
        for maturity in self.outstanding() {
            let (bonds, floating) = (&mut self.bonds[maturity], self.floating.get_mut(maturity));
            let value = floating.as_ref().map_or(bonds.market_value, |other| bonds.market_value + other.market_value);
            let sold = match self.opening.investment.sell_bonds {
                SellBonds::ProRata => pro_rata,
                SellBonds::ShortestFirst => left.share_of(value).clamp(0.0, 1.0),
            };
            left = (left - value).positive();
            self.cash += sold * value;
            gains.bonds += bonds.sell(sold);
            if let Some(floating) = floating {
                gains.others += floating.sell(sold);
            }
        }
        gains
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

impl Bonds {
    /// Gives up the share `sold`, and returns the gain on it.
    #[inline(always)]
    fn sell(&mut self, sold: Lanes) -> Lanes {
        let (gain, kept) = (sold * (self.market_value - self.book_value), 1.0 - sold);
        self.principal *= kept;
        self.coupons *= kept;
        self.held *= kept;
        self.book_value *= kept;
        self.market_value *= kept;
        gain
    }
}
