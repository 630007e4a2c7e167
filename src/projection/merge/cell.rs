//! Adds the rows of one cell up into the weights of its pots.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::deposits::{Deposit, deposits};
use super::keys::{LapseKey, PotKey, TableEnds};
use super::survival::{ByYear, Lives, Survival};
use crate::contracts::Contract;
use crate::contracts::lapse::LapseRates;
use crate::contracts::terms::TermSet;
use crate::math::dispatch::vectorised;
use crate::math::prefetch;
use crate::projection::basis::Basis;
use crate::projection::bundle::{Place, PolicyCounts};
use crate::support::error::Result;

/// A pot's weights by year: its contracts' amounts times their survival, net of year 1's lapses once they have passed.
#[derive(Default)]
pub struct PotSums {
    pub reserve: f64,
    /// The reserves and the first net premiums.
    pub first_base: f64,
    /// The survivors of year 1 that lapse in it.
    pub known_lapses: f64,
    /// K.
    pub kept: ByYear,
    /// C.
    pub commission: ByYear,
    pub due: ByYear,
    /// For pensions alone, like the next.
    pub paid_on_death: ByYear,
    pub released: ByYear,
    /// Before their loading, and at the size of the first.
    pub premiums: ByYear,
    pub loadings: ByYear,
    pub premium_commissions: ByYear,
}

/// A contract, with what its amounts are weighted by.
#[derive(Clone, Copy)]
struct Weighing<'a> {
    contract: &'a Contract,
    life: &'a Survival,
    /// w in year 1.
    first_lapse: f64,
}

impl PotSums {
    /// Adds an opening reserve, and a premium that is paid for some years.
    #[inline(always)]
    fn add(&mut self, Weighing { contract, life, first_lapse }: Weighing, reserve: f64, premium: f64, years: usize) {
        let (loading, not_lapsed) = (premium * contract.premium_loading, 1.0 - first_lapse);
        let weight = reserve + (premium - loading);
        self.reserve += reserve;
        self.first_base += weight;
        self.known_lapses += weight * first_lapse * life.kept[0];
        self.kept.add_from(0, weight * not_lapsed, &life.kept);
        self.due.add_from(0, weight * not_lapsed, &life.due);

        let paying = &life.opening[..years.min(life.opening.len())];
        self.premiums.add_before_lapses(premium, not_lapsed, paying);
        self.loadings.add_before_lapses(loading, not_lapsed, paying);
        self.premium_commissions.add_before_lapses(premium * contract.commission_on_premium, not_lapsed, paying);

        let deferred = contract.years_to_retirement().map_or(usize::MAX, usize::from).min(life.opening.len());
        self.commission.add_before_lapses(
            weight * contract.commission_on_reserve,
            not_lapsed,
            &life.opening[..deferred],
        );
        if let Some(pension) = &contract.pension {
            // An annuity that is in payment from the start has no lapses.
            self.commission.add_from(deferred, weight * not_lapsed * pension.annuity_commission, &life.opening);
            self.paid_on_death.add_before_lapses(weight, not_lapsed, &life.paid_on_death);
            self.released.add_before_lapses(weight, not_lapsed, &life.released);
        }
    }
}

/// A figure for each policy, added up by the account that pays its costs: at the start of each year, and then at the end
/// of the last.
#[derive(Default)]
pub struct ByAccount {
    euro: ByYear,
    unit: ByYear,
}

impl ByAccount {
    /// `figure` is for the whole row.
    #[inline(always)]
    fn add(&mut self, Weighing { contract, life, first_lapse }: Weighing, figure: f64) {
        let unit_share = contract.unit_cost_share();
        self.euro.add_before_lapses(figure * (1.0 - unit_share), 1.0 - first_lapse, &life.policies);
        self.unit.add_before_lapses(figure * unit_share, 1.0 - first_lapse, &life.policies);
    }

    pub fn at(&self, elapsed: usize) -> PolicyCounts {
        PolicyCounts { euro: self.euro.at(elapsed), unit: self.unit.at(elapsed) }
    }
}

pub struct MergedCell {
    pub terms: Option<TermSet>,
    /// By year, as [`Basis::lapse_rates`] gives them.
    pub lapses: Rc<[LapseRates]>,
    pub policies: ByAccount,
    /// Those that have their own cost, and those costs.
    pub own_cost_policies: ByAccount,
    pub own_costs: ByAccount,
    /// In the order of their keys.
    pub pots: Vec<(PotKey, PotSums)>,
    /// The last year in which it has a contract.
    pub last_year: usize,
}

/// Merges the cells of one bundle, which share their lives and lapse rates.
pub struct CellMerger<'a> {
    contracts: &'a [Contract],
    basis: &'a Basis,
    ends: &'a TableEnds<'a>,
    lives: Lives<'a>,
    lapses: FxHashMap<LapseKey<'a>, Rc<[LapseRates]>>,
    /// The place of each pot of the cell in hand.
    places: FxHashMap<PotKey, usize>,
}

impl<'a> CellMerger<'a> {
    pub fn new(contracts: &'a [Contract], basis: &'a Basis, ends: &'a TableEnds<'a>) -> Self {
        let (lives, lapses, places) = Default::default();
        Self { contracts, basis, ends, lives, lapses, places }
    }

    /// Whether a contract of any cell so far may die with a benefit, once some years have elapsed.
    pub fn has_deaths(&self, elapsed: usize) -> bool {
        self.lives.all().any(|life| life.paid_on_death.get(elapsed).is_some_and(|share| *share != 0.0))
    }

    /// The cells, given the rows of each.
    pub fn merge_all(&mut self, cells: &[Vec<Place>]) -> Result<Vec<MergedCell>> {
        // A cell's rows are scattered over the book, so each is fetched a few rows before its turn.
        let mut upcoming = cells.iter().flatten().skip(8);
        cells.iter().map(|rows| self.merge(rows, &mut upcoming)).collect()
    }

    fn merge<'r>(&mut self, rows: &[Place], upcoming: &mut impl Iterator<Item = &'r Place>) -> Result<MergedCell> {
        let (first, basis) = (&self.contracts[rows[0] as usize], self.basis);
        let rates = || (0..basis.years as u16).map(|elapsed| basis.lapse_rates(first, elapsed)).collect();
        let mut cell = MergedCell {
            terms: TermSet::of(first),
            lapses: self.lapses.entry(LapseKey::of(first, self.ends)).or_insert_with(rates).clone(),
            policies: ByAccount::default(),
            own_cost_policies: ByAccount::default(),
            own_costs: ByAccount::default(),
            pots: Vec::new(),
            last_year: 0,
        };
        self.places.clear();
        vectorised(
            #[inline(always)]
            || -> Result<()> {
                for row in rows {
                    if let Some(later) = upcoming.next() {
                        prefetch::at(self.contracts, *later as usize);
                    }
                    self.add(&mut cell, &self.contracts[*row as usize])?;
                }
                Ok(())
            },
        )?;
        cell.pots.sort_unstable_by_key(|(key, _)| *key);
        Ok(cell)
    }

    #[inline(always)]
    fn add(&mut self, cell: &mut MergedCell, contract: &'a Contract) -> Result<()> {
        let basis = self.basis;
        let life = self.lives.of(contract, basis)?;
        let weighing = Weighing { contract, life, first_lapse: basis.first_lapse(contract, cell.lapses[0].total) };
        cell.last_year = cell.last_year.max(life.opening.len());
        cell.policies.add(weighing, contract.count);
        if let Some(cost) = contract.cost_per_policy {
            cell.own_cost_policies.add(weighing, contract.count);
            cell.own_costs.add(weighing, contract.count * cost);
        }

        for Deposit { pot, reserve, premium } in deposits(contract, basis)? {
            let place = *self.places.entry(pot).or_insert(cell.pots.len());
            if place == cell.pots.len() {
                cell.pots.push((pot, PotSums::default()));
            }
            cell.pots[place].1.add(weighing, reserve, premium, pot.premiums.years);
        }
        Ok(())
    }
}
