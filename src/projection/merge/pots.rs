//! Sorts a cell's money into pots, and weights the death rates of each.

use rustc_hash::FxHashMap;

use crate::contracts::life::LifeYear;
use crate::contracts::{Account, Contract, Sex};
use crate::math::share;
use crate::projection::Position;
use crate::projection::cells::PotYear;

/// What two amounts of a cell must share to be in one pot.
#[derive(Clone, Copy, PartialEq)]
pub struct PotKey<'a> {
    /// The index and fee of a unit-linked fund; `None` for euros.
    pub fund: Option<(&'a str, f64)>,
    /// The years of premiums and their yearly drift; `(0, 1)` for opening reserves.
    premiums: (usize, f64),
}

/// Money that has one pot and one life.
#[derive(Clone, Copy, Default)]
pub struct Amounts {
    pub reserve: f64,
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
pub struct Life<'a> {
    pub first: &'a Contract,
    pub euro_policies: f64,
    pub unit_policies: f64,
    /// By pot.
    pub amounts: Vec<(usize, Amounts)>,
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
pub fn gather<'a>(
    position: &'a Position,
    rows: &[usize],
    volume: f64,
    horizon: usize,
) -> (Vec<Life<'a>>, Vec<PotKey<'a>>) {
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
    // Rates are credited to pots. A euro premium that is never paid still makes lapses react to them.
    if lives[0].first.euro.total() > 0.0 && pots.iter().all(|pot| pot.fund.is_some()) {
        pots.push(PotKey { fund: None, premiums: (0, 1.0) });
    }
    (lives, pots)
}

/// One year of a pot, as sums over its lives.
#[derive(Clone, Copy, Default)]
pub struct PotSums {
    /// Gross amount, loading and commission.
    pub premium: [f64; 3],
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
