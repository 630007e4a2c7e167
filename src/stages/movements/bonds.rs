//! This run's bonds, as they stand before the steps that change inflation and the curve.

use std::collections::BTreeMap;

use crate::assets::Bond;
use crate::projection::Position;

/// Two amounts that are this close, as a share of their size, differ by rounding alone.
const ROUNDING: f64 = 1e-12;

pub fn is_close(first: f64, second: f64) -> bool {
    (first - second).abs() <= ROUNDING * first.abs()
}

/// A line without what the market and the assumptions decide.
fn terms(line: &Bond) -> Bond {
    let mut terms = Bond { market_value: 0.0, ..line.clone() };
    terms.set_inflation(Some(0.0));
    terms
}

/// The lines of each bond. A dated bond is two lines, whose shares of its price depend on the curve.
fn each(lines: &[Bond]) -> impl Iterator<Item = &[Bond]> {
    lines.chunk_by(|a, b| a.id == b.id && a.maturity + 1 == b.maturity)
}

fn total(lines: &[Bond], figure: impl Fn(&Bond) -> f64) -> f64 {
    lines.iter().map(figure).sum()
}

/// The bonds of `now`, on the curve and with the inflation of `reached`.
///
/// A bond that `reached` holds at the same price keeps that price. Any other keeps its expected flows, so the part of its
/// change of price that the curve or inflation explains is left to their steps. If no bond changes, the result is exactly
/// the list of `reached`, whatever the order of the rows.
pub fn carried_back(reached: &Position, now: &Position) -> Vec<Bond> {
    let longest = reached.longest_maturity().max(now.longest_maturity());
    let [old_prices, new_prices] = [reached, now].map(|of| of.market.curve.prices(longest));
    let mut held: BTreeMap<&str, Vec<&[Bond]>> = BTreeMap::new();
    each(&reached.assets.bonds).for_each(|lines| held.entry(&lines[0].id).or_default().push(lines));

    let (mut bonds, mut has_changed) = (Vec::new(), false);
    for new in each(&now.assets.bonds) {
        let is_the_same = |old: &&[Bond]| {
            let has_the_price = is_close(total(old, |line| line.market_value), total(new, |line| line.market_value));
            let [old_flows, new_flows] = [(*old, &old_prices), (new, &new_prices)]
                .map(|(lines, at)| total(lines, |line| line.expected_nominal(at)));
            old.iter().map(terms).eq(new.iter().map(terms)) && (has_the_price || is_close(old_flows, new_flows))
        };
        let has_the_unit_price = |old: &&[Bond]| {
            let [before, after] =
                [*old, new].map(|lines| total(lines, |line| line.market_value) / total(lines, |line| line.nominal));
            is_close(before, after)
        };
        let lots = held.entry(&new[0].id).or_default();
        if let Some(place) = lots.iter().position(is_the_same) {
            bonds.extend_from_slice(lots.remove(place));
            continue;
        }
        has_changed = true;
        let keeps_its_price = lots.iter().any(has_the_unit_price);
        for line in new {
            let mut earlier = line.clone();
            earlier.set_inflation(reached.assumptions.break_even_inflation);
            if !keeps_its_price {
                earlier.market_value *= earlier.risk_free_value(&old_prices) / line.risk_free_value(&new_prices);
            }
            bonds.push(earlier);
        }
    }
    if has_changed || bonds.len() != reached.assets.bonds.len() { bonds } else { reached.assets.bonds.clone() }
}
