//! Replays a cell along the fund's paths, and keeps the means over scenarios of a few discounted amounts.
//!
//! As in the projection, U is the share of the cell that has not lapsed since year 1. Here a pot's Z takes every
//! partial surrender, so that the pot's base is `U·Z` times its contracts' amounts and survival.

use super::path::FundPath;
use crate::contracts::Contract;
use crate::contracts::lapse::LapseRates;
use crate::contracts::terms::TermSet;
use crate::math::Lanes;
use crate::math::dispatch::vectorised;
use crate::projection::basis::Basis;
use crate::projection::merge::PotKey;

/// How many batches are replayed together.
pub const BATCHES: usize = 8;

/// One figure in all those scenarios.
type Figure = [Lanes; BATCHES];

/// U times a discount factor, in one year. "Loyal" ones are also multiplied by `(1 - w)(1 - p)`, with w = 0 in year 1.
#[derive(Clone, Copy, Default)]
pub struct Discounted<T> {
    pub start: T,
    pub mid: T,
    pub loyal_mid: T,
    /// For a pot, this one, the next and `final_bonus` include the year's growth.
    pub end: T,
    pub loyal_end: T,
    /// At the year end, times the fund's own payments for each euro of base.
    pub asset_expenses: T,
    pub profit_sharing: T,
    /// `loyal_end`, times the bonus for each euro of closing reserve.
    pub final_bonus: T,
}

/// Means by year, from 1. A pot has only those that its account needs.
pub type Means = Vec<Discounted<f64>>;

pub struct CellMeans {
    pub terms: Option<TermSet>,
    /// By year, as [`Basis::lapse_rates`] gives them.
    pub lapses: Vec<LapseRates>,
    /// Those of U alone.
    pub of_policies: Means,
    /// Those of `U·Z`, in the order of the keys.
    pub pots: Vec<(PotKey, Means)>,
}

#[inline(always)]
fn mean(factors: &Figure, amounts: &Figure) -> f64 {
    let mut sum = Lanes::ZERO;
    for (factor, amount) in factors.iter().zip(amounts) {
        sum += *factor * *amount;
    }
    sum.fold()
}

#[inline(always)]
fn total(figure: &Figure) -> f64 {
    figure.iter().copied().sum::<Lanes>().fold()
}

/// A cell as it goes through the years.
struct Replay {
    /// U times each scenario's weight.
    unlapsed: Figure,
    /// Of the year in hand, like the next.
    factors: Discounted<Figure>,
    /// What 1 of the euro reserve that stays becomes at the year end.
    growth: Figure,
    /// The dynamic part of next year's w.
    dynamic: Figure,
}

impl Replay {
    /// Works out the factors of year t, and takes U to its end.
    #[inline(always)]
    fn step(&mut self, t: usize, paths: &[FundPath], terms: Option<TermSet>, lapses: LapseRates, basis: &Basis) {
        let (terms, factors) = (terms.map(|terms| terms.year(t)), &mut self.factors);
        for (batch, path) in paths.iter().enumerate() {
            let (year, unlapsed) = (&path.years[t - 1], self.unlapsed[batch]);
            let kept = if t == 1 { Lanes::ONE } else { 1.0 - (self.dynamic[batch] + lapses.total).clamp(0.0, 1.0) };
            let loyal = kept * (1.0 - lapses.partial);
            let (mid, end) = (unlapsed * year.discounts.mid, unlapsed * year.discounts.end);
            factors.start[batch] = unlapsed * year.discounts.start;
            factors.mid[batch] = mid;
            factors.loyal_mid[batch] = mid * loyal;
            factors.end[batch] = end;
            factors.loyal_end[batch] = end * loyal;
            factors.asset_expenses[batch] = end * year.on_base.asset_expenses;
            factors.profit_sharing[batch] = end * year.on_base.profit_sharing;
            factors.final_bonus[batch] = end * loyal * year.final_bonus;
            self.unlapsed[batch] = unlapsed * kept;
            if let Some(terms) = &terms {
                let credited = year.rates.credited(terms);
                self.growth[batch] = 1.0 + credited;
                if basis.reaction.is_some() {
                    self.dynamic[batch] = credited - year.competitor_rate;
                }
            }
        }
        if let Some(reaction) = basis.reaction.filter(|_| terms.is_some()) {
            for gap in &mut self.dynamic[..paths.len()] {
                *gap = reaction.corridor.extra_lapses(*gap);
            }
        }
    }
}

impl CellMeans {
    /// `first` is any of its contracts.
    pub fn new(first: &Contract, basis: &Basis) -> Self {
        let lapses = (0..basis.years as u16).map(|elapsed| basis.lapse_rates(first, elapsed)).collect();
        Self { terms: TermSet::of(first), lapses, of_policies: Vec::new(), pots: Vec::new() }
    }

    /// For a contract that has money in `pots` for some years.
    pub fn make_room(&mut self, pots: impl Iterator<Item = PotKey>, years: usize) {
        let lengthen = |means: &mut Means| means.resize(means.len().max(years), Discounted::default());
        lengthen(&mut self.of_policies);
        for key in pots {
            let place = self.pots.binary_search_by_key(&key, |(key, _)| *key).unwrap_or_else(|place| {
                self.pots.insert(place, (key, Vec::new()));
                place
            });
            lengthen(&mut self.pots[place].1);
        }
    }

    /// Adds the scenarios of up to [`BATCHES`] paths.
    pub fn add(&mut self, paths: &[FundPath], basis: &Basis) {
        let mut replay = Replay {
            unlapsed: std::array::from_fn(|batch| paths.get(batch).map_or(Lanes::ZERO, |path| path.weights)),
            factors: Discounted::default(),
            growth: Figure::default(),
            dynamic: Figure::default(),
        };
        // For each pot: Z, and the last premium over the first.
        let mut accumulators = vec![([Lanes::ONE; BATCHES], 1.0); self.pots.len()];
        vectorised(
            #[inline(always)]
            || {
                for (t, (policies, lapses)) in (1..).zip(self.of_policies.iter_mut().zip(&self.lapses)) {
                    replay.step(t, paths, self.terms, *lapses, basis);
                    let factors = &replay.factors;
                    policies.start += total(&factors.start);
                    policies.mid += total(&factors.mid);
                    policies.loyal_mid += total(&factors.loyal_mid);
                    policies.loyal_end += total(&factors.loyal_end);
                    let shares_profit = total(&factors.profit_sharing) != 0.0;

                    for ((key, means), (held, premium)) in self.pots.iter_mut().zip(&mut accumulators) {
                        let Some(means) = means.get_mut(t - 1) else { continue };
                        means.mid += mean(&factors.mid, held);
                        if let Some(fund) = key.fund {
                            for (held, path) in held.iter_mut().zip(paths) {
                                *held *= fund.growth(&path.years[t - 1].index_growth);
                            }
                            means.end += mean(&factors.end, held);
                        } else {
                            means.loyal_mid += mean(&factors.loyal_mid, held);
                            means.asset_expenses += mean(&factors.asset_expenses, held);
                            if shares_profit {
                                means.profit_sharing += mean(&factors.profit_sharing, held);
                            }
                            for (held, growth) in held.iter_mut().zip(&replay.growth) {
                                *held *= *growth;
                            }
                            if t == basis.horizon {
                                means.final_bonus += mean(&factors.final_bonus, held);
                            }
                        }
                        means.loyal_end += mean(&factors.loyal_end, held);
                        *premium = key.premiums.next(t, *premium);
                        for held in held {
                            *held = *held * (1.0 - lapses.partial) + *premium;
                        }
                    }
                }
            },
        );
    }
}
