//! Merges the rows of one cell, and lays its years out in a bundle.

use super::keys::{PotKey, UnitFund};
use super::pots::{PotSums, PremiumParts, gather};
use crate::contracts::life::life_years;
use crate::contracts::shock::Shock;
use crate::contracts::{Contract, Terms};
use crate::projection::Position;
use crate::projection::cells::{
    AccountYear, Bundle, BundleYear, CellYear, EuroPot, Payout, PolicyCounts, Premium, Release, TermsYear, UnitPot,
};
use crate::support::error::{Error, Result};
use crate::support::text::quoted;

struct MergedPot<'a> {
    key: PotKey<'a>,
    reserve: f64,
    years: Vec<PotSums>,
}

pub struct MergedCell<'a> {
    row: usize,
    /// Its first contract, whose terms and lapse rates are those of all.
    first: &'a Contract,
    shock: Shock,
    /// By year.
    policies: Vec<PolicyCounts>,
    /// At the end of the last year projected.
    final_policies: PolicyCounts,
    pots: Vec<MergedPot<'a>>,
    /// The last year in which it has a contract.
    pub last_year: usize,
}

fn fault(contract: &Contract, cause: impl std::fmt::Display) -> Error {
    Error::Input(format!("contract {}: {cause}", quoted(&contract.id)))
}

impl<'a> MergedCell<'a> {
    pub fn new(position: &'a Position, rows: &[usize], horizon: usize) -> Result<Self> {
        let first = &position.book.contracts[rows[0]];
        let (shock, factor) = (position.shocks.on(first), position.assumptions.mortality_factor_of(first));
        let (lives, keys) = gather(position, rows, shock.volume, horizon);
        let pots =
            keys.into_iter().map(|key| MergedPot { key, reserve: 0.0, years: vec![PotSums::default(); horizon] });
        let mut cell = Self {
            row: rows[0],
            first,
            shock,
            policies: vec![PolicyCounts::default(); horizon],
            final_policies: PolicyCounts::default(),
            pots: pots.collect(),
            last_year: 0,
        };
        let retirement = cell.retirement();
        for life in &lives {
            let tabled = position.decrements.death_rates(life.first, position.valuation_year());
            let life_years =
                life_years(life.first, tabled.map_err(|cause| fault(life.first, cause))?, factor, &shock, horizon);
            cell.last_year = cell.last_year.max(life_years.len());
            let mut in_force = 1.0;
            for (policies, year) in cell.policies.iter_mut().zip(&life_years) {
                policies.euro += in_force * life.policies.euro;
                policies.unit += in_force * life.policies.unit;
                in_force *= year.policies_kept;
            }
            cell.final_policies.euro += in_force * life.policies.euro;
            cell.final_policies.unit += in_force * life.policies.unit;
            for amounts in &life.amounts {
                let pot = &mut cell.pots[amounts.pot];
                pot.reserve += amounts.reserve;
                PotSums::add_life(&mut pot.years, &life_years, amounts, pot.key, retirement);
            }
        }
        Ok(cell)
    }

    /// The years before it is an annuity.
    fn retirement(&self) -> usize {
        self.first.years_to_retirement().map_or(usize::MAX, usize::from)
    }

    /// Its terms once some years have elapsed.
    fn terms(&self, elapsed: usize) -> TermsYear {
        match &self.first.pension {
            Some(pension) if elapsed >= self.retirement() => {
                TermsYear { guarantee: pension.annuity_guarantee(), fee: pension.annuity_fee }
            }
            _ => TermsYear { guarantee: self.first.terms.net_guarantee(elapsed + 1), fee: self.first.terms.fee },
        }
    }

    pub fn add_to(&self, bundle: &mut Bundle, position: &Position) -> Result<()> {
        let (cell, first) = (bundle.rows.len(), self.first);
        bundle.rows.push(self.row);
        bundle.final_policies.push(self.final_policies);
        bundle.last_credited_rates.push(first.last_credited_rate.unwrap_or_else(|| position.opening_competitor_rate()));
        let years = &mut bundle.years[..self.last_year];
        self.add_lapses(years, position);
        for pot in &self.pots {
            if let Some(UnitFund { index: name, fee }) = pot.key.fund {
                let index = position
                    .market
                    .index(name)
                    .ok_or_else(|| fault(first, format!("the scenarios have no index {}", quoted(name))))?;
                bundle.unit_pots.push(UnitPot { cell, fee, index });
                bundle.unit_reserves.push(pot.reserve);
                for (year, sums) in years.iter_mut().zip(&pot.years) {
                    year.unit.add(cell, sums, false);
                }
            } else {
                let Terms {
                    profit_share,
                    bonus_rate,
                    target_rate,
                    // These change with the years, so they are in each `TermsYear`.
                    fee: _,
                    guaranteed_rate: _,
                    guarantee_basis: _,
                    guarantee_years: _,
                } = first.terms;
                bundle.euro_pots.push(EuroPot { cell, profit_share, bonus_rate, target_rate });
                bundle.euro_reserves.push(pot.reserve);
                self.add_euro_years(cell, pot, years, position);
            }
        }
        Ok(())
    }

    fn add_lapses(&self, years: &mut [BundleYear], position: &Position) {
        let (first, factor) = (self.first, position.assumptions.lapse_factor.of(&self.first.cohort));
        let table = position.decrements.lapse_table(first);
        for ((elapsed, year), policies) in (0..).zip(years).zip(&self.policies) {
            let table = table.filter(|_| usize::from(elapsed) < self.retirement());
            let rates =
                table.and_then(|table| table.rates(first.seniority + elapsed, first.age + elapsed)).unwrap_or_default();
            let not_withdrawn = 1.0 - self.shock.lapse_rate((rates.partial * factor).min(1.0));
            year.cells.push(CellYear {
                total_lapse: rates.total * factor,
                not_withdrawn,
                euro_policies: policies.euro,
                unit_policies: policies.unit,
                ..CellYear::default()
            });
        }
    }

    /// With the pot's shadow reserve: the same premiums and exit shares, but only the guarantee credited.
    fn add_euro_years(&self, cell: usize, pot: &MergedPot, years: &mut [BundleYear], position: &Position) {
        let mut shadow = pot.reserve;
        for (elapsed, (year, sums)) in years.iter_mut().zip(&pot.years).enumerate() {
            let terms = self.terms(elapsed);
            year.terms.push(terms);
            year.euro.add(cell, sums, elapsed >= self.retirement());

            let (shares, of_cell) = (year.euro.pots[year.euro.pots.len() - 1], &mut year.cells[cell]);
            if self.first.pension.is_some() {
                let share = 1.0 - shares.paid_on_death - shares.kept;
                year.releases.push(Release { pot: year.euro.pots.len() - 1, share });
            }
            let base = shadow + sums.premium.amount - sums.premium.loading;
            let with_interest = 1.0 + position.assumptions.exit_timing * terms.guarantee;
            of_cell.guaranteed_if_all_leave += base * (shares.paid_on_death + shares.kept) * with_interest;
            of_cell.guaranteed_to_survivors += base * shares.kept * with_interest;
            let credited = base * shares.kept * (1.0 + terms.guarantee);
            let due = if elapsed + 1 == position.horizon() { credited } else { credited * sums.paid_out() };
            if due != 0.0 {
                year.guaranteed_due.push((cell, due));
            }
            shadow = (credited - due) * of_cell.not_withdrawn;
        }
    }
}

impl AccountYear {
    fn add(&mut self, cell: usize, sums: &PotSums, is_annuity: bool) {
        let PremiumParts { amount, loading, commission } = sums.premium;
        let (pot, share) = (self.pots.len(), sums.paid_out());
        self.pots.push(sums.shares());
        if amount != 0.0 {
            self.premiums.push(Premium { pot, cell, amount, loading, commission });
        }
        if share != 0.0 {
            self.payouts.push(Payout { pot, share, is_annuity });
        }
    }
}

impl BundleYear {
    pub(super) fn with_room_for(cells: &[MergedCell]) -> Self {
        let pots = || cells.iter().flat_map(|cell| &cell.pots);
        let euro_pots = pots().filter(|pot| pot.key.fund.is_none()).count();
        let account = |pots| AccountYear { pots: Vec::with_capacity(pots), ..AccountYear::default() };
        Self {
            cells: Vec::with_capacity(cells.len()),
            euro: account(euro_pots),
            terms: Vec::with_capacity(euro_pots),
            releases: Vec::new(),
            unit: account(pots().count() - euro_pots),
            guaranteed_due: Vec::new(),
        }
    }
}
