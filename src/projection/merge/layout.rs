//! Merges the cells of a bundle, and lays each year's weights out in the order in which the step reads them.

use super::cell::{CellMerger, MergedCell, PotSums};
use super::groups::BundleRows;
use super::keys::TableEnds;
use super::purses::{self, PlacedPot, Purse, Purses};
use super::shadow::{ShadowYear, shadow_years};
use crate::contracts::{Contract, Kind};
use crate::projection::basis::Basis;
use crate::projection::bundle::{
    AccountYear, Bundle, BundleYear, CellYear, Deaths, LapseClass, Lapses, OwnCosts, Place, PotWeights, Premium,
    PurseRuns, Run,
};
use crate::support::error::Result;

pub fn bundle(contracts: &[Contract], rows: &BundleRows, basis: &Basis, ends: &TableEnds) -> Result<Bundle> {
    let mut merger = CellMerger::new(contracts, basis, ends);
    let mut cells = merger.merge_all(&rows.cells)?;
    let shadows: Vec<Vec<ShadowYear>> = cells.iter().map(|cell| shadow_years(cell, basis)).collect();
    let mut bundle = Bundle::default();
    let purses = purses::sort(&mut cells, &mut bundle);
    bundle.final_policies = cells.iter().map(|cell| cell.policies.at(basis.years)).collect();

    for elapsed in 0..cells.iter().map(|cell| cell.last_year).max().unwrap_or(0) {
        let mut year = BundleYear::default();
        let layout = Layout::new(elapsed, &cells, &shadows, &purses, &mut year);
        year.euro = layout.account(&purses.euro);
        year.unit = layout.account(&purses.unit);
        year.deaths = match rows.segment.1 {
            Kind::Savings if merger.has_deaths(elapsed) => Deaths::ByDifference,
            Kind::Savings => Deaths::None,
            Kind::DeferredPension | Kind::Annuity => Deaths::Listed(
                layout.sparse_weights(&purses.euro, |pot| [pot.paid_on_death.at(elapsed), pot.released.at(elapsed)]),
            ),
        };
        // Year 1's rates are final: they are in the weights, or in the class of known lapses.
        if elapsed > 0 {
            let corridor = basis.reaction.map(|reaction| reaction.corridor);
            year.lapses = Lapses { corridor, stress: basis.lapse_stress() };
        }
        bundle.years.push(year);
    }
    Ok(bundle)
}

/// One year of a bundle, once its cells are in classes.
struct Layout<'a> {
    elapsed: usize,
    pots: &'a [PlacedPot],
    /// By cell; none if it has no contract left.
    classes: Vec<Option<Place>>,
    /// In year 1: the class in which all lapse. It has no cell, but takes the part of each pot that is known to leave.
    known_lapses: Option<Place>,
}

impl<'a> Layout<'a> {
    /// Fills the classes of `year`, and what it holds by cell.
    fn new(
        elapsed: usize,
        cells: &[MergedCell],
        shadows: &[Vec<ShadowYear>],
        purses: &'a Purses,
        year: &mut BundleYear,
    ) -> Self {
        let mut classes = vec![None; cells.len()];
        year.cells.reserve_exact(cells.iter().filter(|cell| elapsed < cell.last_year).count());
        for (place, cell) in cells.iter().enumerate().filter(|(_, cell)| elapsed < cell.last_year) {
            let (rates, shadow, at) = (cell.lapses[elapsed], shadows[place][elapsed], place as Place);
            let class = LapseClass {
                total_lapse: if elapsed == 0 { 0.0 } else { rates.total },
                not_withdrawn: 1.0 - rates.partial,
                purse: purses.of_cells[place],
                cells: at..at + 1,
            };
            let rates_of = |class: &LapseClass| (class.total_lapse, class.not_withdrawn, class.purse);
            match year.classes.last_mut() {
                Some(last) if last.cells.end == at && rates_of(last) == rates_of(&class) => last.cells.end += 1,
                _ => year.classes.push(class),
            }
            classes[place] = Some(year.classes.len() as Place - 1);
            year.cells.push(CellYear {
                policies: cell.policies.at(elapsed),
                guaranteed_if_all_leave: shadow.if_all_leave,
                guaranteed_to_survivors: shadow.to_survivors,
            });
            let policies = cell.own_cost_policies.at(elapsed);
            if policies.euro + policies.unit > 0.0 {
                year.own_costs.push(OwnCosts { cell: at, policies, costs: cell.own_costs.at(elapsed) });
            }
            if shadow.due != 0.0 {
                year.guaranteed_due.push((at, shadow.due));
            }
        }
        let known_lapses = (elapsed == 0).then(|| {
            year.classes.push(LapseClass { total_lapse: 1.0, not_withdrawn: 1.0, purse: None, cells: 0..0 });
            year.classes.len() as Place - 1
        });
        year.classes.shrink_to_fit();
        Self { elapsed, pots: &purses.pots, classes, known_lapses }
    }

    fn account(&self, purses: &[Purse]) -> AccountYear {
        let elapsed = self.elapsed;
        let mut survivors = PotWeights::default();
        survivors.weights.reserve_exact(purses.iter().map(|purse| purse.pots.len()).sum());
        for (place, purse) in purses.iter().enumerate().filter(|(_, purse)| elapsed < purse.last_year) {
            let first_run = survivors.runs.len();
            self.add_runs(&mut survivors, purse, None, |pot| [pot.kept.at(elapsed), pot.commission.at(elapsed)]);
            if self.known_lapses.is_some() {
                self.add_runs(&mut survivors, purse, self.known_lapses, |pot| [pot.known_lapses, 0.0]);
            }
            let runs = (survivors.runs.len() - first_run) as Place;
            survivors.purses.push(PurseRuns { purse: place as Place, runs });
        }
        survivors.runs.shrink_to_fit();
        survivors.weights.shrink_to_fit();
        let due = self.sparse_weights(purses, |pot| [pot.due.at(elapsed)]);
        AccountYear { premiums: self.premiums(purses), survivors, due }
    }

    fn premiums(&self, purses: &[Purse]) -> Vec<Premium> {
        let (mut premiums, elapsed) = (Vec::<Premium>::new(), self.elapsed);
        for (purse, Purse { pots, .. }) in (0..).zip(purses) {
            for PlacedPot { cell, sums } in
                self.pots[pots.clone()].iter().filter(|pot| pot.sums.premiums.at(elapsed) != 0.0)
            {
                let cell = *cell as Place;
                if premiums.last().is_none_or(|last| (last.purse, last.cell) != (purse, cell)) {
                    premiums.push(Premium { purse, cell, amount: 0.0, loading: 0.0, commission: 0.0 });
                }
                let last = premiums.len() - 1;
                premiums[last].amount += sums.premiums.at(elapsed);
                premiums[last].loading += sums.loadings.at(elapsed);
                premiums[last].commission += sums.premium_commissions.at(elapsed);
            }
        }
        premiums.shrink_to_fit();
        premiums
    }

    /// The weights of the purses that have any.
    fn sparse_weights<const N: usize>(&self, purses: &[Purse], of_pot: impl Fn(&PotSums) -> [f64; N]) -> PotWeights<N> {
        let mut weights = PotWeights::default();
        for (place, purse) in (0..).zip(purses) {
            let first_run = weights.runs.len();
            self.add_runs(&mut weights, purse, None, &of_pot);
            if weights.runs.len() > first_run {
                weights.purses.push(PurseRuns { purse: place, runs: (weights.runs.len() - first_run) as Place });
            }
        }
        weights.weights.shrink_to_fit();
        weights
    }

    /// Adds a purse's pots, each in `forced` or else in the class of its cell.
    fn add_runs<const N: usize>(
        &self,
        weights: &mut PotWeights<N>,
        purse: &Purse,
        forced: Option<Place>,
        of_pot: impl Fn(&PotSums) -> [f64; N],
    ) {
        let class_of = |pot: &PlacedPot| forced.or(self.classes[pot.cell]);
        let mut first = purse.pots.start as Place;
        for run in self.pots[purse.pots.clone()].chunk_by(|a, b| class_of(a) == class_of(b)) {
            let pots = first..first + run.len() as Place;
            first = pots.end;
            if let Some(class) = class_of(&run[0])
                && run.iter().any(|pot| of_pot(&pot.sums) != [0.0; N])
            {
                weights.weights.extend(run.iter().map(|pot| of_pot(&pot.sums)));
                weights.runs.push(Run { class, pots });
            }
        }
    }
}
