//! Whether two runs hold the same bonds, though their curves and their inflation may differ.

use crate::assets::{Bond, Coupon};
use crate::projection::Position;

/// Two amounts that are this close, as a share of their size, differ by rounding alone.
pub const ROUNDING: f64 = 1e-12;

/// A line without what the market and the assumptions decide.
fn terms(bond: &Bond) -> Bond {
    let coupon = match bond.coupon {
        Coupon::Indexed { ratio, inflation: _ } => Coupon::Indexed { ratio, inflation: 0.0 },
        other => other,
    };
    Bond { coupon, market_value: 0.0, ..bond.clone() }
}

/// Each bond must have the same terms, and either the same price or the same expected flows. The first is so where a
/// file that gives prices has not changed, and the second where the curve prices its bonds.
pub fn are_the_same(before: &Position, now: &Position) -> bool {
    let (old, new) = (&before.assets.bonds, &now.assets.bonds);
    if !old.iter().map(terms).eq(new.iter().map(terms)) {
        return false;
    }
    let [old_prices, new_prices] = [before, now].map(|of| of.market.curve.prices(of.longest_maturity()));
    // A dated bond is two lines, whose shares of its price depend on the curve.
    let figures = |lines: &[Bond], prices: &[f64]| -> [f64; 2] {
        [lines.iter().map(|line| line.market_value).sum(), lines.iter().map(|line| line.expected_nominal(prices)).sum()]
    };
    let one_bond = |a: &Bond, b: &Bond| a.id == b.id && a.maturity + 1 == b.maturity;
    old.chunk_by(one_bond).zip(new.chunk_by(one_bond)).all(|(old, new)| {
        let mut pairs = figures(old, &old_prices).into_iter().zip(figures(new, &new_prices));
        pairs.any(|(old, new)| (new - old).abs() <= ROUNDING * old.abs())
    })
}
