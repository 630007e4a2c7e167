//! Merges contracts into cells and pots, exactly.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Position;
use super::cells::{Cell, CellYear, Cells, CellsYear, PotYear, UnitPot};
use crate::contracts::life::{LifeYear, life_years};
use crate::contracts::shock::Shock;
use crate::contracts::{Account, Contract, GuaranteeBasis, Sex, Terms};
use crate::math::share;
use crate::support::error::{Error, Result};
use crate::support::text::quoted;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Merging {
    On,
    /// Every contract is a cell of its own.
    Off,
}

/// Cells are built this many at a time, which bounds the memory of the copy into yearly order.
const CELLS_AT_ONCE: usize = 2048;

pub fn merge(position: &Position, merging: Merging, horizon: usize) -> Result<Cells> {
    let mut cells = Cells { years: vec![CellsYear::default(); horizon], ..Cells::default() };
    let by_cohort = group(position, merging);
    for cohort in &by_cohort {
        let start = cells.cohorts.last().map_or(0, |before| before.end);
        cells.cohorts.push(start..start + cohort.len());
    }
    for groups in by_cohort.concat().chunks(CELLS_AT_ONCE) {
        let built = groups.par_iter().map(|rows| build(position, rows, horizon)).collect::<Vec<_>>();
        let built = built.into_iter().collect::<Result<Vec<_>>>()?;
        cells.rows.extend(groups.iter().map(|rows| rows[0]));
        for cell in &built {
            cells.cells.push(cell.cell);
            cells.euro_pots.extend(cell.euro_pots.iter().map(|pot| pot.0));
            cells.unit_pots.extend(cell.unit_pots.iter().map(|pot| pot.0));
        }
        cells.years.par_iter_mut().enumerate().for_each(|(t, year)| {
            for cell in &built {
                year.cells.push(cell.years[t]);
                year.euro_pots.extend(cell.euro_pots.iter().map(|pot| pot.1[t]));
                year.unit_pots.extend(cell.unit_pots.iter().map(|pot| pot.1[t]));
            }
        });
    }
    Ok(cells)
}

/// What two contracts must share to be in one cell. Rates are compared by their bits.
#[derive(PartialEq, Eq, Hash)]
struct CellKey<'a> {
    cohort: &'a str,
    /// Rows with no euro money have no use for their terms, so they stay apart from rows that do.
    has_euros: bool,
    terms: [u64; 4],
    guarantee: (GuaranteeBasis, Option<u16>),
    target_rate: Option<u64>,
    /// Present where lapses are dynamic, with the last credited rate.
    dynamic: Option<Option<u64>>,
    /// The table, and the seniority and age as far as it tells them apart.
    lapses: Option<(&'a str, u16, u16)>,
    /// The years to retirement, and the annuity's guarantee and fee.
    pension: Option<(Option<u16>, u64, u64)>,
}

/// The rows of each cell, by cohort, in the order of the book.
fn group(position: &Position, merging: Merging) -> Vec<Vec<Vec<usize>>> {
    let book = &position.book;
    let last_steps: FxHashMap<&str, _> =
        position.decrements.lapses.iter().map(|(name, table)| (name.as_str(), table.last_steps())).collect();
    let reacts = position.assumptions.dynamic_lapse.corridor().is_some();
    let mut cohorts = vec![Vec::new(); book.cohorts.len()];
    let mut places = FxHashMap::default();
    for (row, contract) in book.contracts.iter().enumerate() {
        let has_euros = contract.euro.total() > 0.0;
        let terms = if has_euros { contract.terms } else { Terms::default() };
        let key = CellKey {
            cohort: &contract.cohort,
            has_euros,
            terms: [terms.fee, terms.guaranteed_rate, terms.profit_share, terms.bonus_rate].map(f64::to_bits),
            guarantee: (terms.guarantee_basis, terms.guarantee_years.filter(|_| terms.guaranteed_rate != 0.0)),
            target_rate: terms.target_rate.map(f64::to_bits),
            dynamic: (reacts && contract.has_dynamic_lapse()).then(|| contract.last_credited_rate.map(f64::to_bits)),
            lapses: contract.lapse_table.as_deref().and_then(|name| {
                let (seniority, age) = last_steps.get(name)?;
                Some((name, contract.seniority.min(*seniority), contract.age.min(*age)))
            }),
            pension: contract.pension.as_ref().map(|pension| {
                (contract.years_to_retirement(), pension.annuity_guarantee().to_bits(), pension.annuity_fee.to_bits())
            }),
        };
        let mut open = || {
            let cohort = book.cohort_index(&contract.cohort).unwrap_or_default();
            cohorts[cohort].push(Vec::new());
            (cohort, cohorts[cohort].len() - 1)
        };
        let (cohort, cell) = if merging == Merging::On { *places.entry(key).or_insert_with(open) } else { open() };
        cohorts[cohort][cell].push(row);
    }
    cohorts
}

/// What two amounts of a cell must share to be in one pot.
#[derive(Clone, Copy, PartialEq)]
struct PotKey<'a> {
    /// The index and fee of a unit-linked fund; `None` for euros.
    fund: Option<(&'a str, f64)>,
    /// The years of premiums and their yearly drift; `(0, 1)` for opening reserves.
    premiums: (usize, f64),
}

/// Money that has one pot and one life.
#[derive(Clone, Copy, Default)]
struct Amounts {
    reserve: f64,
    /// Gross amount, loading and commission.
    top_up: [f64; 3],
    premium: [f64; 3],
    /// What is invested, which weighs this life in the pot.
    weight: f64,
    /// The weight times the commission on reserves, before and after retirement.
    commissions: [f64; 2],
}

impl Amounts {
    fn add(&mut self, contract: &Contract, account: Account, volume: f64) {
        let shares = [1.0, contract.premium_loading, contract.commission_on_premium];
        for (part, share) in shares.into_iter().enumerate() {
            self.top_up[part] += volume * account.top_up * share;
            self.premium[part] += volume * account.premium * share;
        }
        let weight = volume * (account.reserve + (account.top_up + account.premium) * (1.0 - contract.premium_loading));
        self.reserve += volume * account.reserve;
        self.weight += weight;
        self.commissions[0] += weight * contract.commission_on_reserve;
        self.commissions[1] += weight * contract.pension.as_ref().map_or(0.0, |pension| pension.annuity_commission);
    }
}

/// The contracts of a cell that die, mature and retire alike.
struct Life<'a> {
    first: &'a Contract,
    euro_policies: f64,
    unit_policies: f64,
    /// By pot.
    amounts: Vec<(usize, Amounts)>,
}

type LifeKey = (Sex, u16, Option<u16>, Option<(bool, u64)>);

/// The place of the first item that `matches`, after adding `new()` if there is none.
fn place_of<T>(items: &mut Vec<T>, matches: impl Fn(&T) -> bool, new: impl FnOnce() -> T) -> usize {
    items.iter().position(matches).unwrap_or_else(|| {
        items.push(new());
        items.len() - 1
    })
}

/// Sorts the money of a cell's rows by life and by pot.
fn gather<'a>(position: &'a Position, rows: &[usize], volume: f64, horizon: usize) -> (Vec<Life<'a>>, Vec<PotKey<'a>>) {
    let (mut lives, mut pots) = (Vec::new(), Vec::new());
    let mut places: FxHashMap<LifeKey, usize> = FxHashMap::default();
    for contract in rows.iter().map(|row| &position.book.contracts[*row]) {
        let pension =
            contract.pension.as_ref().map(|pension| (pension.death_benefit, pension.technical_rate.to_bits()));
        let place = *places.entry((contract.sex, contract.age, contract.term, pension)).or_insert(lives.len());
        if place == lives.len() {
            lives.push(Life { first: contract, euro_policies: 0.0, unit_policies: 0.0, amounts: Vec::new() });
        }
        let life = &mut lives[place];
        let unit_share = contract.unit_cost_share();
        life.unit_policies += volume * contract.count * unit_share;
        life.euro_policies += volume * contract.count * (1.0 - unit_share);

        let premium_years = match contract.years_to_retirement() {
            None if !position.assumptions.future_premiums => Some(0),
            None => contract.premium_years,
            retirement => retirement,
        };
        let premiums = (premium_years.map_or(horizon, usize::from).min(horizon), contract.premium_drift());
        let unit_fund = Some((&*contract.unit_index, contract.unit_fee));
        for (fund, account) in [(None, contract.euro), (unit_fund, contract.unit)] {
            let mut add = |premiums, account: Account| {
                if account.total() > 0.0 {
                    let key = PotKey { fund, premiums };
                    let pot = place_of(&mut pots, |known| *known == key, || key);
                    let part = place_of(&mut life.amounts, |known| known.0 == pot, || (pot, Amounts::default()));
                    life.amounts[part].1.add(contract, account, volume);
                }
            };
            let premium = if premiums.0 > 0 { account.premium } else { 0.0 };
            if rows.len() == 1 {
                // Nothing needs weighting, so one pot holds both the reserve and the premiums.
                add(premiums, Account { premium, ..account });
            } else {
                add((0, 1.0), Account { premium: 0.0, ..account });
                add(premiums, Account { premium, ..Account::default() });
            }
        }
    }
    (lives, pots)
}

/// One year of a pot, as sums over its lives.
#[derive(Clone, Copy, Default)]
struct PotSums {
    premium: [f64; 3],
    opening: f64,
    commission: f64,
    paid_on_death: f64,
    paid_out: f64,
    carried: f64,
}

impl PotSums {
    fn add_life(sums: &mut [Self], years: &[LifeYear], amounts: &Amounts, key: PotKey, retirement: usize) {
        // The shares of the opening money and of the opening premium that are left, before lapses and interest.
        let (mut money, mut premium) = (1.0, 1.0);
        for (t, (sum, year)) in sums.iter_mut().zip(years).enumerate() {
            if t < key.premiums.0 {
                (0..3).for_each(|part| sum.premium[part] += premium * amounts.premium[part]);
                premium *= year.policies_kept * key.premiums.1;
            }
            let opening = money * amounts.weight;
            sum.opening += opening;
            sum.commission += money * amounts.commissions[usize::from(t >= retirement)];
            sum.paid_on_death += opening * year.paid_on_death;
            sum.paid_out += opening * year.kept * year.paid_out;
            money *= year.kept * (1.0 - year.paid_out);
            sum.carried += money * amounts.weight;
        }
        (0..3).for_each(|part| sums[0].premium[part] += amounts.top_up[part]);
    }

    fn shares(&self) -> PotYear {
        let ([premium, loading, premium_commission], kept) = (self.premium, self.paid_out + self.carried);
        PotYear {
            premium,
            loading,
            premium_commission,
            reserve_commission: share(self.commission, self.opening),
            paid_on_death: share(self.paid_on_death, self.opening),
            kept: share(kept, self.opening),
            paid_out: share(self.paid_out, kept),
        }
    }
}

struct BuiltCell {
    cell: Cell,
    years: Vec<CellYear>,
    euro_pots: Vec<(f64, Vec<PotYear>)>,
    unit_pots: Vec<(UnitPot, Vec<PotYear>)>,
}

fn build(position: &Position, rows: &[usize], horizon: usize) -> Result<BuiltCell> {
    let first = &position.book.contracts[rows[0]];
    let fault =
        |contract: &Contract, cause: String| Error::Input(format!("contract {}: {cause}", quoted(&contract.id)));
    let shock = position.shocks.on(first);
    let factor = position.assumptions.mortality_factor_of(first);
    let retirement = first.years_to_retirement().map_or(usize::MAX, usize::from);

    let (lives, keys) = gather(position, rows, shock.volume, horizon);
    let mut years = cell_years(position, first, &shock, horizon);
    let mut pots = vec![(0.0, vec![PotSums::default(); horizon]); keys.len()];
    for life in &lives {
        let tabled = position.decrements.death_rates(life.first, position.valuation_year());
        let tabled = tabled.map_err(|cause| fault(life.first, cause.to_string()))?;
        let life_years = life_years(life.first, tabled, factor, &shock, horizon);
        let mut in_force = 1.0;
        for (year, life_year) in years.iter_mut().zip(&life_years) {
            year.euro_policies += in_force * life.euro_policies;
            year.unit_policies += in_force * life.unit_policies;
            in_force *= life_year.policies_kept;
        }
        for (pot, amounts) in &life.amounts {
            pots[*pot].0 += amounts.reserve;
            PotSums::add_life(&mut pots[*pot].1, &life_years, amounts, keys[*pot], retirement);
        }
    }

    let (mut euro_pots, mut unit_pots) = (Vec::new(), Vec::new());
    for (key, (reserve, sums)) in keys.iter().zip(pots) {
        let years = sums.iter().map(PotSums::shares).collect();
        match key.fund {
            None => euro_pots.push((reserve, years)),
            Some((name, fee)) => {
                let missing = || fault(first, format!("the scenarios have no index {}", quoted(name)));
                unit_pots
                    .push((UnitPot { reserve, fee, index: position.market.index(name).ok_or_else(missing)? }, years));
            }
        }
    }
    let cell = Cell {
        profit_share: first.terms.profit_share,
        bonus_rate: first.terms.bonus_rate,
        target_rate: first.terms.target_rate,
        last_credited_rate: first.last_credited_rate.unwrap_or_else(|| position.opening_competitor_rate()),
        dynamic_lapse: first.has_dynamic_lapse(),
        lapse_stress: shock.lapse,
        greatest_lapse_fall: shock.greatest_lapse_fall,
        euro_pots: euro_pots.len() as u32,
        unit_pots: unit_pots.len() as u32,
    };
    Ok(BuiltCell { cell, years, euro_pots, unit_pots })
}

/// The yearly terms of a contract's cell, with no policies yet.
fn cell_years(position: &Position, contract: &Contract, shock: &Shock, horizon: usize) -> Vec<CellYear> {
    let table = position.decrements.lapse_table(contract);
    let factor = position.assumptions.lapse_factor.of(&contract.cohort);
    let year = |elapsed: u16| match &contract.pension {
        Some(pension) if contract.age + elapsed >= pension.retirement_age => CellYear {
            guarantee: pension.annuity_guarantee(),
            fee: pension.annuity_fee,
            in_payment: true,
            ..CellYear::default()
        },
        _ => {
            let rates = table.and_then(|table| table.rates(contract.seniority + elapsed, contract.age + elapsed));
            let rates = rates.unwrap_or_default();
            CellYear {
                total_lapse: rates.total * factor,
                partial_lapse: shock.lapse_rate((rates.partial * factor).min(1.0)),
                guarantee: contract.terms.net_guarantee(usize::from(elapsed) + 1),
                fee: contract.terms.fee,
                ..CellYear::default()
            }
        }
    };
    (0..horizon as u16).map(year).collect()
}
