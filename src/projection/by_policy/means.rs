//! Replays a cell along the fund's paths, and keeps the means over scenarios of a few discounted amounts.
//!
//! As in the projection, U is the share of the cell that has not lapsed since year 1. Here a pot's Z takes every
//! partial surrender, so that the pot's base is `U·Z` times its contracts' amounts and survival.

use super::path::FundPath;
use crate::contracts::Contract;
use crate::contracts::assumptions::Expenses;
use crate::contracts::lapse::LapseRates;
use crate::contracts::terms::TermSet;
use crate::math::dispatch::vectorised;
use crate::math::{Lanes, prefetch};
use crate::projection::basis::Basis;
use crate::projection::bundle::UnitFund;
use crate::projection::merge::{PotKey, Survival};
use crate::projection::rates::levied_and_growth;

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
    /// For a pot, this one and `final_bonus` include the year's growth.
    pub loyal_end: T,
    /// `loyal_end` without the growth, times the share that the social levies take.
    pub levies: T,
    /// For units: their fund costs and what they have become at the year end, less what they were at its start.
    pub gain: T,
    /// At the year end, times the fund's own payments for each euro of base.
    pub asset_expenses: T,
    pub profit_sharing: T,
    /// `loyal_end`, times the bonus for each euro of closing reserve.
    pub final_bonus: T,
}

impl Discounted<f64> {
    #[inline(always)]
    fn add(&mut self, other: &Self) {
        self.start += other.start;
        self.mid += other.mid;
        self.loyal_mid += other.loyal_mid;
        self.loyal_end += other.loyal_end;
        self.levies += other.levies;
        self.gain += other.gain;
        self.asset_expenses += other.asset_expenses;
        self.profit_sharing += other.profit_sharing;
        self.final_bonus += other.final_bonus;
    }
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
    /// Those of its contracts, if they are pensions.
    pub years_to_retirement: Option<u16>,
    /// By year: whether anything is paid at its end. Only then do pots need `loyal_end`.
    pays_at_end: Vec<bool>,
}

#[inline(always)]
fn mean(factors: &Figure, amounts: &Figure) -> f64 {
    let mut sum = Lanes::ZERO;
    for (factor, amount) in factors.iter().zip(amounts) {
        sum += *factor * *amount;
    }
    sum.fold()
}

/// The means of some `factors` times a pot's Z, in the one pass that also takes Z to the next year.
#[inline(always)]
fn means_and_carry<const N: usize>(factors: [&Figure; N], held: &mut Figure, carry: &Figure, premium: f64) -> [f64; N] {
    let mut sums = [Lanes::ZERO; N];
    for (batch, held) in held.iter_mut().enumerate() {
        for (sum, factor) in sums.iter_mut().zip(factors) {
            *sum += factor[batch] * *held;
        }
        *held = *held * carry[batch] + premium;
    }
    let mut means = [0.0; N];
    for (mean, sum) in means.iter_mut().zip(sums) {
        *mean = sum.fold();
    }
    means
}

#[inline(always)]
fn total(figure: &Figure) -> f64 {
    figure.iter().copied().sum::<Lanes>().fold()
}

/// A cell as it goes through the years.
struct Replay<'a> {
    paths: &'a [FundPath],
    basis: &'a Basis,
    /// U times each scenario's weight.
    unlapsed: Figure,
    /// The dynamic part of next year's w.
    dynamic: Figure,
    /// Of the year in hand, like the rest.
    factors: Discounted<Figure>,
    /// U, discounted from the year end.
    end: Figure,
    /// What 1 of the euro reserve that stays becomes.
    growth: Figure,
    /// What the Z of the pots in hand is multiplied by: their growth, net of partial surrenders.
    carry: Figure,
    shares_profit: bool,
    has_cost_on_benefits: bool,
}

impl Replay<'_> {
    /// Works out the factors of year t, and takes U to its end. Returns the means of U alone.
    #[inline(always)]
    fn step(&mut self, t: usize, terms: Option<TermSet>, lapses: LapseRates) -> Discounted<f64> {
        let (terms, factors) = (terms.map(|terms| terms.year(t)), &mut self.factors);
        let (stress, mut loyal_end) = (self.basis.lapse_stress(), Lanes::ZERO);
        for (batch, path) in self.paths.iter().enumerate() {
            prefetch::at(&path.years, t);
            let (year, unlapsed) = (&path.years[t - 1], self.unlapsed[batch]);
            let mut rate = (self.dynamic[batch] + lapses.total).clamp(0.0, 1.0);
            if let Some(stress) = stress {
                rate = stress.applied_to(rate);
            }
            let kept = if t == 1 { Lanes::ONE } else { 1.0 - rate };
            let loyal = kept * (1.0 - lapses.partial);
            let (mid, end) = (unlapsed * year.discounts.mid, unlapsed * year.discounts.end);
            factors.start[batch] = unlapsed * year.discounts.start;
            factors.mid[batch] = mid;
            factors.loyal_mid[batch] = mid * loyal;
            (self.end[batch], self.unlapsed[batch]) = (end, unlapsed * kept);
            if let Some(terms) = &terms {
                let credited = year.rates.credited(terms);
                let (levied, growth) = levied_and_growth(terms, credited, self.basis.social_levies);
                self.growth[batch] = growth;
                factors.levies[batch] = end * loyal * levied;
                loyal_end += end * loyal;
                factors.loyal_end[batch] = end * loyal * self.growth[batch];
                factors.asset_expenses[batch] = end * year.on_base.asset_expenses;
                factors.profit_sharing[batch] = end * year.on_base.profit_sharing;
                if t == self.basis.horizon {
                    factors.final_bonus[batch] = factors.loyal_end[batch] * year.final_bonus;
                }
                if self.basis.reaction.is_some() {
                    self.dynamic[batch] = credited - year.competitor_rate;
                }
            }
        }
        if let Some(reaction) = self.basis.reaction.filter(|_| terms.is_some()) {
            for gap in &mut self.dynamic[..self.paths.len()] {
                *gap = reaction.corridor.extra_lapses(*gap);
            }
        }
        self.shares_profit = total(&factors.profit_sharing) != 0.0;
        Discounted {
            start: total(&factors.start),
            mid: total(&factors.mid),
            loyal_mid: total(&factors.loyal_mid),
            loyal_end: loyal_end.fold(),
            ..Discounted::default()
        }
    }

    /// Gets ready for the pots of one unit-linked `fund`, or for the euro ones.
    #[inline(always)]
    fn turn_to(&mut self, fund: Option<UnitFund>, t: usize, lapses: LapseRates) {
        for (batch, path) in self.paths.iter().enumerate() {
            let mut growth = self.growth[batch];
            if let Some(fund) = fund {
                growth = fund.growth(&path.years[t - 1].index_growth);
                let start = self.factors.start[batch];
                self.factors.gain[batch] = match path.drops_unit_gains {
                    true => start * -fund.fee.0,
                    false => self.end[batch] * growth - start * (1.0 - fund.fund_cost.0),
                };
            }
            self.carry[batch] = growth * (1.0 - lapses.partial);
        }
    }

    /// The year's means of a pot whose Z is `held`, which then goes on to the next year with its `premium`.
    #[inline(always)]
    fn pot(&self, is_euro: bool, pays_at_end: bool, held: &mut Figure, premium: f64) -> Discounted<f64> {
        let (factors, mut means) = (&self.factors, Discounted::default());
        if !is_euro {
            if self.has_cost_on_benefits {
                means.loyal_mid = mean(&factors.loyal_mid, held);
            }
            [means.mid, means.gain] = means_and_carry([&factors.mid, &factors.gain], held, &self.carry, premium);
            return means;
        }
        if pays_at_end {
            means.loyal_end = mean(&factors.loyal_end, held);
            means.final_bonus = mean(&factors.final_bonus, held);
        }
        if self.basis.social_levies > 0.0 {
            means.levies = mean(&factors.levies, held);
        }
        if self.shares_profit {
            means.profit_sharing = mean(&factors.profit_sharing, held);
        }
        let usual = [&factors.mid, &factors.loyal_mid, &factors.asset_expenses];
        [means.mid, means.loyal_mid, means.asset_expenses] = means_and_carry(usual, held, &self.carry, premium);
        means
    }
}

impl CellMeans {
    /// `first` is any of its contracts.
    pub fn new(first: &Contract, basis: &Basis) -> Self {
        let lapses = (0..basis.years as u16).map(|elapsed| basis.lapse_rates(first, elapsed)).collect();
        Self {
            terms: TermSet::of(first),
            lapses,
            of_policies: Vec::new(),
            pots: Vec::new(),
            years_to_retirement: first.years_to_retirement(),
            pays_at_end: (1..=basis.years).map(|t| t == basis.horizon).collect(),
        }
    }

    /// For a contract that has money in `pots`.
    pub fn make_room(&mut self, pots: impl Iterator<Item = PotKey>, life: &Survival) {
        for (pays, due) in self.pays_at_end.iter_mut().zip(&life.due) {
            *pays |= *due != 0.0;
        }
        let lengthen = |means: &mut Means| means.resize(means.len().max(life.opening.len()), Discounted::default());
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
    pub fn add(&mut self, paths: &[FundPath], basis: &Basis, expenses: Expenses) {
        let [dynamic, end, growth, carry] = Default::default();
        let unlapsed = std::array::from_fn(|batch| paths.get(batch).map_or(Lanes::ZERO, |path| path.weights));
        let factors = Discounted::default();
        let mut replay = Replay {
            paths,
            basis,
            unlapsed,
            dynamic,
            factors,
            end,
            growth,
            carry,
            shares_profit: false,
            has_cost_on_benefits: expenses.on_benefits > 0.0,
        };
        // Z, by pot.
        let mut held = vec![[Lanes::ONE; BATCHES]; self.pots.len()];
        vectorised(
            #[inline(always)]
            || {
                for t in 1..=self.of_policies.len() {
                    let means = replay.step(t, self.terms, self.lapses[t - 1]);
                    self.of_policies[t - 1].add(&means);
                    self.add_pots(t, &mut replay, &mut held);
                }
            },
        );
    }

    /// Pots that have a premium to come, and differ only by how many, have had the same Z so far. So only the one with most
    /// is worked out, and each other takes its Z from it for the year of its last premium.
    #[inline(always)]
    fn add_pots(&mut self, t: usize, replay: &mut Replay, held: &mut [Figure]) {
        let (mut fund_in_hand, mut leader) = (None, None::<(PotKey, usize, Discounted<f64>)>);
        for (place, (key, years)) in self.pots.iter_mut().enumerate().rev() {
            prefetch::at(years, t + 1);
            let still_pays = t < key.premiums.years;
            if !still_pays && years.len() < t {
                continue;
            }
            if fund_in_hand.replace(key.fund) != Some(key.fund) {
                replay.turn_to(key.fund, t, self.lapses[t - 1]);
            }
            let is_alike = |other: PotKey| (other.fund, other.premiums.drift) == (key.fund, key.premiums.drift);
            let means = match leader {
                Some((other, its_place, means)) if still_pays && is_alike(other) => {
                    if t + 1 == key.premiums.years {
                        held[place] = held[its_place];
                    }
                    means
                }
                _ => replay.pot(key.fund.is_none(), self.pays_at_end[t - 1], &mut held[place], key.premiums.at(t + 1)),
            };
            if still_pays && !leader.is_some_and(|(other, ..)| is_alike(other)) {
                leader = Some((*key, place, means));
            }
            if let Some(sums) = years.get_mut(t - 1) {
                sums.add(&means);
            }
        }
    }
}
