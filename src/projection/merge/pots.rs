//! Sorts a cell's money into pots, and weights the death rates of each.

use std::ops::AddAssign;

use rustc_hash::FxHashMap;

use super::keys::{LifeKey, PotKey, PremiumPattern, UnitFund};
use crate::contracts::life::LifeYear;
use crate::contracts::{Account, Contract};
use crate::math::share;
use crate::projection::Position;
use crate::projection::cells::{PolicyCounts, PotYear};

/// A premium, with what is taken from it, in euros.
#[derive(Clone, Copy, Default)]
pub struct PremiumParts {
    /// Before the loading.
    pub amount: f64,
    pub loading: f64,
    pub commission: f64,
}

impl PremiumParts {
    fn of(contract: &Contract, amount: f64) -> Self {
        Self { amount, loading: amount * contract.premium_loading, commission: amount * contract.commission_on_premium }
    }

    fn times(self, factor: f64) -> Self {
        Self { amount: factor * self.amount, loading: factor * self.loading, commission: factor * self.commission }
    }
}

impl AddAssign for PremiumParts {
    fn add_assign(&mut self, Self { amount, loading, commission }: Self) {
        self.amount += amount;
        self.loading += loading;
        self.commission += commission;
    }
}

/// Money that has one pot and one life.
#[derive(Clone, Copy, Default)]
pub struct Amounts {
    /// The pot's place in the cell.
    pub pot: usize,
    pub reserve: f64,
    top_up: PremiumParts,
    premium: PremiumParts,
    /// What is invested, which weighs this life in the pot.
    weight: f64,
    /// The weight times the commission on reserves, before retirement.
    commission: f64,
    /// The same, after retirement.
    annuity_commission: f64,
}

impl Amounts {
    fn add(&mut self, contract: &Contract, Account { reserve, premium, top_up }: Account, volume: f64) {
        self.top_up += PremiumParts::of(contract, volume * top_up);
        self.premium += PremiumParts::of(contract, volume * premium);
        let weight = volume * (reserve + (top_up + premium) * (1.0 - contract.premium_loading));
        self.reserve += volume * reserve;
        self.weight += weight;
        self.commission += weight * contract.commission_on_reserve;
        self.annuity_commission += weight * contract.pension.as_ref().map_or(0.0, |pension| pension.annuity_commission);
    }
}

/// The contracts of a cell that die, mature and retire alike.
pub struct Life<'a> {
    pub first: &'a Contract,
    pub policies: PolicyCounts,
    /// One for each pot that it has money in.
    pub amounts: Vec<Amounts>,
}

/// The place of the first item that `matches`, after adding `new()` if there is none.
fn place_of<T>(items: &mut Vec<T>, matches: impl Fn(&T) -> bool, new: impl FnOnce() -> T) -> usize {
    items.iter().position(matches).unwrap_or_else(|| {
        items.push(new());
        items.len() - 1
    })
}

/// Sorts the money of a cell's rows by life and by pot.
pub fn gather<'a>(
    position: &'a Position,
    rows: &[usize],
    volume: f64,
    horizon: usize,
) -> (Vec<Life<'a>>, Vec<PotKey<'a>>) {
    let (mut lives, mut pots) = (Vec::new(), Vec::new());
    let mut places: FxHashMap<LifeKey, usize> = FxHashMap::default();
    for contract in rows.iter().map(|row| &position.book.contracts[*row]) {
        let place = *places.entry(LifeKey::of(contract)).or_insert(lives.len());
        if place == lives.len() {
            lives.push(Life { first: contract, policies: PolicyCounts::default(), amounts: Vec::new() });
        }
        let life = &mut lives[place];
        let unit_share = contract.unit_cost_share();
        life.policies.unit += volume * contract.count * unit_share;
        life.policies.euro += volume * contract.count * (1.0 - unit_share);

        let premium_years = match contract.years_to_retirement() {
            None if !position.assumptions.future_premiums => Some(0),
            None => contract.premium_years,
            retirement => retirement,
        };
        let premiums = PremiumPattern {
            years: premium_years.map_or(horizon, usize::from).min(horizon),
            drift: contract.premium_drift(),
        };
        let unit_fund = Some(UnitFund { index: &contract.unit_index, fee: contract.unit_fee });
        for (fund, account) in [(None, contract.euro), (unit_fund, contract.unit)] {
            let mut add = |premiums, account: Account| {
                if account.total() > 0.0 {
                    let key = PotKey { fund, premiums };
                    let pot = place_of(&mut pots, |known| *known == key, || key);
                    let part =
                        place_of(&mut life.amounts, |known| known.pot == pot, || Amounts { pot, ..Amounts::default() });
                    life.amounts[part].add(contract, account, volume);
                }
            };
            let Account { reserve, premium, top_up } = account;
            let premium = if premiums.years > 0 { premium } else { 0.0 };
            if rows.len() == 1 {
                // Nothing needs weighting, so one pot holds both the reserve and the premiums.
                add(premiums, Account { reserve, premium, top_up });
            } else {
                add(PremiumPattern::NONE, Account { reserve, premium: 0.0, top_up });
                add(premiums, Account { reserve: 0.0, premium, top_up: 0.0 });
            }
        }
    }
    // Rates are credited to pots. A euro premium that is never paid still makes lapses react to them.
    if lives[0].first.euro.total() > 0.0 && pots.iter().all(|pot| pot.fund.is_some()) {
        pots.push(PotKey { fund: None, premiums: PremiumPattern::NONE });
    }
    (lives, pots)
}

/// One year of a pot, as sums over its lives.
#[derive(Clone, Copy, Default)]
pub struct PotSums {
    pub premium: PremiumParts,
    opening: f64,
    commission: f64,
    paid_on_death: f64,
    paid_out: f64,
    carried: f64,
}

impl PotSums {
    pub fn add_life(sums: &mut [Self], years: &[LifeYear], amounts: &Amounts, key: PotKey, retirement: usize) {
        // The shares of the opening money and of the opening premium that are left, before lapses and interest.
        let (mut money, mut premium) = (1.0, 1.0);
        for (t, (sum, year)) in sums.iter_mut().zip(years).enumerate() {
            if t < key.premiums.years {
                sum.premium += amounts.premium.times(premium);
                premium *= year.policies_kept * key.premiums.drift;
            }
            let opening = money * amounts.weight;
            sum.opening += opening;
            sum.commission += money * if t < retirement { amounts.commission } else { amounts.annuity_commission };
            sum.paid_on_death += opening * year.paid_on_death;
            sum.paid_out += opening * year.kept * year.paid_out;
            money *= year.kept * (1.0 - year.paid_out);
            sum.carried += money * amounts.weight;
        }
        sums[0].premium += amounts.top_up;
    }

    pub fn shares(&self) -> PotYear {
        PotYear {
            commission: share(self.commission, self.opening),
            paid_on_death: share(self.paid_on_death, self.opening),
            kept: share(self.paid_out + self.carried, self.opening),
        }
    }

    /// The share of what stays that is paid at the year end.
    pub fn paid_out(&self) -> f64 {
        share(self.paid_out, self.paid_out + self.carried)
    }
}
