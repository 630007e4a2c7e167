//! The four scenarios of the FRPS tests (Code des assurances A.385-2), each as a position in the book view.

use super::settings::{FrpsSettings, YEARS};
use crate::assets::fund::{BONDS, CASH};
use crate::assets::rules::{Investment, SellBonds, Strategy};
use crate::contracts::assumptions::Factor;
use crate::contracts::shock::{Shock, Shocks};
use crate::market::paths::Extent;
use crate::market::{Batch, Curve, Market, Paths, Scenarios};
use crate::projection::Position;
use crate::projection::management::Results;
use crate::projection::position::View;

const RISK_PREMIUM: f64 = 0.025;
const RELATIVE_RATE_FALL: f64 = 0.4;
const LEAST_RATE_FALL: f64 = 0.0075;
const HIGHEST_STRESSED_RATE: f64 = 0.035;
const RETURN_FALL: f64 = 0.3;
const MORTALITY_FALL: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stress {
    Central,
    RatesDown,
    ReturnsDown,
    MortalityDown,
}

impl Stress {
    pub const ALL: [Self; 4] = [Self::Central, Self::RatesDown, Self::ReturnsDown, Self::MortalityDown];

    pub fn name(self) -> &'static str {
        match self {
            Self::Central => "central",
            Self::RatesDown => "rates_down",
            Self::ReturnsDown => "returns_down",
            Self::MortalityDown => "mortality_down",
        }
    }

    pub fn reinvestment_rate(self, settings: &FrpsSettings) -> f64 {
        let rate = settings.reinvestment_rate;
        match self {
            Self::RatesDown => {
                (rate - (RELATIVE_RATE_FALL * rate).max(LEAST_RATE_FALL)).clamp(0.0, HIGHEST_STRESSED_RATE)
            }
            _ => rate,
        }
    }

    /// What holdings and units earn each year. The bonds and cash of an investment fund earn the reinvestment rate.
    pub fn risky_return(self, settings: &FrpsSettings) -> f64 {
        (settings.government_rate + RISK_PREMIUM) * if self == Self::ReturnsDown { 1.0 - RETURN_FALL } else { 1.0 }
    }

    /// The fund at book value under the prescribed management, and its one scenario.
    pub fn apply(self, base: &Position, settings: &FrpsSettings) -> (Position, Paths) {
        let (mut position, risky_return) = (base.clone(), self.risky_return(settings));
        position.view = View::Book;
        position.assets.bonds.iter_mut().for_each(|bond| bond.market_value = bond.book_value);
        for line in &mut position.assets.holdings {
            // The line grows by the return and pays all of it out, so it stays at its book value.
            (line.market_value, line.impairment) = (line.book_value, 0.0);
            let safe = base.funds.get(&line.index).map_or(0.0, |fund| fund.weight(BONDS) + fund.weight(CASH));
            let earned = safe * self.reinvestment_rate(settings) + (1.0 - safe) * risky_return;
            line.income_yield = earned / (1.0 + earned);
        }
        // A.385-2 6°: projected mortality is that of the reserves.
        position.assumptions.annuity_mortality_factor = Factor::Uniform(1.0);
        position.management.results = Results::Retained;
        position.management.investment = Investment {
            strategy: Strategy::ConstantMix,
            weights: None,
            bond_maturity: settings.bond_maturity,
            sell_bonds: SellBonds::ShortestFirst,
        };
        if self == Self::MortalityDown {
            position.shocks =
                Shocks::on_each(base.book.segments(), Shock { mortality: 1.0 - MORTALITY_FALL, ..Shock::default() });
        }

        let extent = Extent { horizon: YEARS, maturities: base.market.extent.maturities.max(settings.bond_maturity) };
        let curve = Curve::flat(self.reinvestment_rate(settings));
        position.market = Market::new(curve, Scenarios::None, base.market.index_names.clone(), extent);
        let (mut paths, mut level) = (position.market.paths(Batch::CENTRAL), 1.0);
        for year in &mut paths.years {
            year.indices.fill(level.into());
            level *= 1.0 + risky_return;
        }
        (position, paths)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::stages::frps::tests::{assert_near, settings};

    #[test]
    fn each_bound_of_the_rate_stress() {
        for (bound, rate, stressed) in [
            ("40% is the larger fall", 0.03, 0.018),
            ("0.75 point is the larger fall", 0.015, 0.0075),
            ("the two falls are equal", 0.01875, 0.01125),
            ("the floor", 0.005, 0.0),
            ("the floor, from below", -0.002, 0.0),
            ("just under the cap", 0.058, 0.0348),
            ("the cap", 0.07, 0.035),
        ] {
            let settings = settings(json!({"reinvestment_rate": rate}));
            let rates = Stress::ALL.map(|stress| stress.reinvestment_rate(&settings));
            assert_near(bound, rates[1], stressed);
            assert_eq!([rates[0], rates[2], rates[3]], [rate; 3]);
        }
    }

    #[test]
    fn the_whole_risky_return_falls_by_30_percent() {
        let settings = settings(json!({"government_rate": 0.015}));
        for (stress, expected) in Stress::ALL.into_iter().zip([0.04, 0.04, 0.028, 0.04]) {
            assert_near(stress.name(), stress.risky_return(&settings), expected);
        }
    }
}
