//! What the pots of a purse hold in a year, and how their accumulators move on to the next.
//!
//! A run spends most of its time in [`Pots::add_up`].

use super::bundle::{Growth, Pot, PotWeights, span};
use super::fund::Fund;
use super::lapses::Remaining;
use crate::math::dispatch::vectorised;
use crate::math::{Lanes, prefetch};

/// A bundle's pots at the start of a year.
#[derive(Clone, Copy)]
pub struct Pots<'a> {
    pub pots: &'a [Pot],
    /// U, by cell.
    pub unlapsed: &'a [Lanes],
    /// Z, by accumulator.
    pub accumulated: &'a [Lanes],
    /// By lapse class.
    pub remaining: &'a [Remaining],
}

/// The sums over a purse's pots of `U·Z` times each of their weights.
pub struct PurseSums<const N: usize> {
    pub purse: usize,
    pub all: [Lanes; N],
    /// The part of the first that is not surrendered in the year.
    pub loyal: Lanes,
}

/// How many pots ahead U and Z are fetched.
const POTS_AHEAD: usize = 12;

impl Pots<'_> {
    #[inline(always)]
    fn prefetch(self, place: usize) {
        if let Some(pot) = self.pots.get(place) {
            prefetch::after(pot);
            prefetch::at(self.unlapsed, pot.cell as usize);
            prefetch::at(self.accumulated, pot.accumulator as usize);
        }
    }

    /// Gives `each` the sums of each purse that `listed` has.
    #[inline(always)]
    pub fn add_up<const N: usize>(self, listed: &PotWeights<N>, mut each: impl FnMut(PurseSums<N>)) {
        let (mut runs, mut weights) = (listed.runs.iter(), listed.weights.as_slice());
        for purse in &listed.purses {
            let mut sums = PurseSums { purse: purse.purse as usize, all: [Lanes::ZERO; N], loyal: Lanes::ZERO };
            for run in runs.by_ref().take(purse.runs as usize) {
                let pots = &self.pots[span(&run.pots)];
                let (of_run, later) = weights.split_at(pots.len());
                weights = later;
                let mut first = Lanes::ZERO;
                for (place, (pot, weights)) in span(&run.pots).zip(pots.iter().zip(of_run)) {
                    self.prefetch(place + POTS_AHEAD);
                    prefetch::after(weights);
                    let held = self.unlapsed[pot.cell as usize] * self.accumulated[pot.accumulator as usize];
                    first += held * weights[0];
                    for (sum, weight) in sums.all[1..].iter_mut().zip(&weights[1..]) {
                        *sum += held * *weight;
                    }
                }
                sums.all[0] += first;
                sums.loyal += first * self.remaining[run.class as usize].loyal;
            }
            each(sums);
        }
    }
}

impl Fund<'_> {
    /// Takes each Z from year t to the next: it grows, and then `Z = Z·(1 - p) + premium` if a premium is to come.
    pub(super) fn accumulate(&mut self, t: usize, index_growth: &[Lanes]) {
        let (book, rates) = (&*self.projection.merged.linked, self.rates);
        let social_levies = self.projection.position.assumptions.social_levies;
        let accumulators = book.accumulators.iter().zip(&mut self.accumulated);
        vectorised(
            #[inline(always)]
            move || {
                // Accumulators that grow alike mostly follow each other.
                let (mut in_hand, mut growth) = (None, Lanes::ONE);
                for (accumulator, accumulated) in accumulators {
                    prefetch::after(accumulated);
                    if in_hand.replace(accumulator.growth) != Some(accumulator.growth) {
                        growth = match accumulator.growth {
                            Growth::Credited(set) => rates.growth(&book.sets[set as usize].year(t), social_levies),
                            Growth::Units(fund) => fund.growth(index_growth),
                        };
                    }
                    let grown = *accumulated * growth;
                    *accumulated = match accumulator.instalments.get(t - 1) {
                        Some(next) => grown * next.not_withdrawn.0 + next.premium.0,
                        None => grown,
                    };
                }
            },
        );
    }
}
