//! The market stresses (Delegated Regulation 2015/35, Articles 165 to 180), as changes to a position.

use super::settings::SolvencySettings;
use crate::assets::Bond;
use crate::market::Curve;
use crate::projection::{Exposure, Position};
use crate::stages::shared::risks::formula::{Bands, Interest, Spread};
use crate::support::setting::MOST_YEARS;

/// The relative rise and fall of the rate of a maturity.
fn relative_shocks(Bands(shocks): &Bands, maturity: f64) -> [f64; 2] {
    let after = shocks.partition_point(|shock| shock[0] < maturity).min(shocks.len() - 1);
    let (low, high) = (shocks[after.saturating_sub(1)], shocks[after]);
    let weight = crate::math::share(maturity - low[0], high[0] - low[0]).clamp(0.0, 1.0);
    [1, 2].map(|side| low[side] + weight * (high[side] - low[side]))
}

/// The curves after a rise and after a fall. The volatility adjustment is not shocked.
pub fn shocked_curves(curve: &Curve, figures: &Interest, volatility_adjustment: f64) -> [Curve; 2] {
    let shocked = |maturity: f64| {
        let (rate, [up, down]) = (curve.rate(maturity), relative_shocks(&figures.shocks, maturity));
        let basic = rate - volatility_adjustment;
        [rate + (up * basic.abs()).max(figures.least_rise), rate - down * basic.max(0.0)]
    };
    [0, 1].map(|side| Curve::from_rates((1..=MOST_YEARS).map(|years| (years as f64, shocked(years as f64)[side]))))
}

/// The share of its value that a bond loses, given the zero-coupon prices.
pub fn spread_fall(bond: &Bond, prices: &[f64], figures: &Spread) -> f64 {
    if bond.sovereign {
        return 0.0;
    }
    let Bands(bands) = bond.credit_step.map_or(&figures.unrated, |step| &figures.rated[usize::from(step)]);
    let duration = bond.modified_duration(prices).max(1.0);
    let [above, a, b] = bands[bands.partition_point(|band| band[0] < duration).saturating_sub(1)];
    (a + b * (duration - above)).clamp(0.0, 1.0)
}

type Stress = fn(&Position, &SolvencySettings) -> Position;

/// The stresses by name. Each is built when it is valued, since a market fall copies the contracts.
pub const STRESSES: [(&str, Stress); 6] = [
    ("interest_up", |base, settings| on_shocked_curve(base, settings, 0)),
    ("interest_down", |base, settings| on_shocked_curve(base, settings, 1)),
    ("equity_type_1", |base, settings| {
        equity(base, 1, settings.parameters.equity.type_1 + settings.symmetric_adjustment)
    }),
    ("equity_type_2", |base, settings| {
        equity(base, 2, settings.parameters.equity.type_2 + settings.symmetric_adjustment)
    }),
    ("property", |base, settings| {
        base.with_market_fall(|exposure| match exposure {
            Exposure::Property => settings.parameters.property,
            Exposure::Equity(_) | Exposure::Bonds(_) => 0.0,
        })
    }),
    ("spread", spread),
];

fn on_shocked_curve(base: &Position, settings: &SolvencySettings, side: usize) -> Position {
    base.on_curve(
        shocked_curves(&base.market.curve, &settings.parameters.interest, settings.volatility_adjustment)[side].clone(),
    )
}

fn equity(base: &Position, equity_type: u8, fall: f64) -> Position {
    base.with_market_fall(|exposure| match exposure {
        Exposure::Equity(of_line) if of_line == equity_type => fall.clamp(0.0, 1.0),
        Exposure::Equity(_) | Exposure::Property | Exposure::Bonds(_) => 0.0,
    })
}

fn spread(base: &Position, settings: &SolvencySettings) -> Position {
    let prices = base.market.curve.prices(base.longest_maturity());
    base.with_market_fall(|exposure| match exposure {
        Exposure::Bonds(bond) => spread_fall(bond, &prices, &settings.parameters.spread),
        Exposure::Equity(_) | Exposure::Property => 0.0,
    })
}
