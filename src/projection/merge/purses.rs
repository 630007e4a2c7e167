//! Sorts the pots of a bundle into purses, and gives each its accumulator.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::cell::{MergedCell, PotSums};
use super::keys::{PotKey, PremiumPattern};
use crate::contracts::lapse::LapseRates;
use crate::math::Exact;
use crate::projection::bundle::{Accumulator, Bundle, Growth, Instalment, Place, Pot};

/// A pot whose weights are final.
pub struct PlacedPot {
    pub cell: usize,
    pub sums: PotSums,
}

/// The pots of one purse, as places among those of the bundle.
pub struct Purse {
    pub pots: Range<usize>,
    /// The last year in which one of their cells has a contract.
    pub last_year: usize,
}

#[derive(Default)]
pub struct Purses {
    pub pots: Vec<PlacedPot>,
    pub euro: Vec<Purse>,
    pub unit: Vec<Purse>,
    /// By cell: its euro purse.
    pub of_cells: Vec<Option<Place>>,
}

/// Takes the cells' pots, and fills what `bundle` holds for all years.
pub fn sort(cells: &mut [MergedCell], bundle: &mut Bundle) -> Purses {
    let mut purses = Purses::default();
    let mut pots: Vec<(Growth, usize, PotKey, PotSums)> = Vec::new();
    for (place, cell) in cells.iter_mut().enumerate() {
        if cell.terms.is_some() && cell.terms != bundle.sets.last().copied() {
            bundle.sets.extend(cell.terms);
        }
        let set = cell.terms.map(|_| bundle.sets.len() as Place - 1);
        purses.of_cells.push(set);
        for (key, sums) in cell.pots.drain(..) {
            pots.push((key.fund.map_or(Growth::Credited(set.unwrap_or(0)), Growth::Units), place, key, sums));
        }
    }
    // The sort is stable, so euro pots stay first by set of terms, and the pots of a purse stay by cell.
    pots.sort_by_cached_key(|(_, _, key, _)| key.fund);

    purses.euro.resize_with(bundle.sets.len(), || Purse { pots: 0..0, last_year: 0 });
    bundle.euro_reserves.resize(bundle.sets.len(), 0.0);
    let mut accumulators: FxHashMap<Accumulator<Vec<Instalment>>, Place> = FxHashMap::default();
    let mut wanted = Accumulator { growth: Growth::Credited(0), instalments: Vec::new() };
    for (place, (growth, cell, key, mut sums)) in pots.into_iter().enumerate() {
        let (purse, reserve) = match growth {
            Growth::Credited(set) => (&mut purses.euro[set as usize], &mut bundle.euro_reserves[set as usize]),
            Growth::Units(fund) => {
                if bundle.funds.last() != Some(&fund) {
                    bundle.funds.push(fund);
                    bundle.unit_reserves.push(0.0);
                    purses.unit.push(Purse { pots: 0..0, last_year: 0 });
                }
                let last = bundle.funds.len() - 1;
                (&mut purses.unit[last], &mut bundle.unit_reserves[last])
            }
        };
        let first = if purse.pots.is_empty() { place } else { purse.pots.start };
        *purse = Purse { pots: first..place + 1, last_year: purse.last_year.max(cells[cell].last_year) };
        *reserve += sums.reserve;

        wanted.growth = growth;
        wanted.instalments.clear();
        wanted.instalments.extend(instalments(key.premiums, &cells[cell].lapses));
        let accumulator = accumulators.get(&wanted).copied().unwrap_or_else(|| {
            bundle.accumulators.push(Accumulator { growth, instalments: wanted.instalments.as_slice().into() });
            accumulators.insert(wanted.clone(), accumulators.len() as Place);
            accumulators.len() as Place - 1
        });
        bundle.pots.push(Pot { cell: cell as Place, accumulator });
        finish(&mut sums, &wanted.instalments, &cells[cell].lapses);
        purses.pots.push(PlacedPot { cell, sums });
    }
    purses
}

fn instalments(pattern: PremiumPattern, lapses: &[LapseRates]) -> impl Iterator<Item = Instalment> {
    let mut premium = 1.0;
    lapses[..pattern.years - 1].iter().map(move |rates| {
        premium *= pattern.drift.0;
        Instalment { not_withdrawn: Exact(1.0 - rates.partial), premium: Exact(premium) }
    })
}

/// Premiums take their drift. The weights take the partial surrenders from the year of the last premium on, which the
/// accumulator leaves out so that more pots can share it.
fn finish(sums: &mut PotSums, instalments: &[Instalment], lapses: &[LapseRates]) {
    let mut factors = Vec::with_capacity(lapses.len() + 1);
    factors.push(1.0);
    factors.extend(instalments.iter().map(|instalment| instalment.premium.0));
    for amounts in [&mut sums.premiums, &mut sums.loadings, &mut sums.premium_commissions] {
        amounts.scale(&factors);
    }
    factors.fill(1.0);
    let mut left = 1.0;
    factors.extend(lapses[instalments.len()..].iter().map(|rates| {
        left *= 1.0 - rates.partial;
        left
    }));
    for weights in [&mut sums.kept, &mut sums.commission, &mut sums.due, &mut sums.paid_on_death, &mut sums.released] {
        weights.scale(&factors);
    }
}
