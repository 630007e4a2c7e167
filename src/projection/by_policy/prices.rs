//! What a euro of a pot costs in each year, and so what a contract costs.

use std::ops::{Add, AddAssign, Mul};

use super::means::{CellMeans, Discounted, Means};
use crate::contracts::{Assumptions, Contract};
use crate::projection::basis::Basis;
use crate::projection::merge::{Deposit, PotKey, Survival, deposits};
use crate::support::error::Result;

/// A contract's mean present values, in euros at the valuation date.
#[derive(Clone, Copy, Debug, Default)]
pub struct PolicyValue {
    /// The best estimate of each account.
    pub euro: f64,
    pub unit: f64,
    pub discretionary: f64,
}

impl PolicyValue {
    pub fn best_estimate(&self) -> f64 {
        self.euro + self.unit
    }
}

/// A mean present value, and the part of it that is discretionary.
#[derive(Clone, Copy, Default)]
struct Price {
    all: f64,
    discretionary: f64,
}

impl Price {
    /// That of something which is the same whatever is credited beyond the guarantee.
    fn fixed(all: f64) -> Self {
        Self { all, discretionary: 0.0 }
    }

    /// That of a benefit, given what the shadow reserve would pay in its place.
    fn of_benefit(all: f64, guaranteed: f64) -> Self {
        Self { all, discretionary: all - guaranteed }
    }
}

impl Add for Price {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { all: self.all + other.all, discretionary: self.discretionary + other.discretionary }
    }
}

impl AddAssign for Price {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul<f64> for Price {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { all: self.all * factor, discretionary: self.discretionary * factor }
    }
}

/// The prices of one year, for each euro of a pot's weight.
#[derive(Clone, Copy, Default)]
struct YearPrices {
    /// Of the costs on the base.
    base: Price,
    /// Of an amount that leaves during the year.
    exit: Price,
    /// What the loyal part of the survivors costs beyond `exit`, and what its falling due then adds.
    loyal: Price,
    due: Price,
    /// Of a commission of 100% on the base, and of a premium.
    commission: f64,
    premium: f64,
}

/// `shadow` has the means of the same pot if it earned only the `guarantee`.
fn euro_prices(means: &Discounted<f64>, shadow: &Discounted<f64>, guarantee: f64, year: YearRules) -> YearPrices {
    let with_interest = 1.0 + year.assumptions.exit_timing * guarantee;
    let closing = Price::of_benefit(means.loyal_end, shadow.loyal_end);
    let wound_up = (closing + Price::of_benefit(means.final_bonus, 0.0)) * f64::from(year.is_horizon);
    YearPrices {
        base: Price::fixed(means.mid * year.assumptions.expenses.on_reserve + means.asset_expenses)
            + Price::of_benefit(means.profit_sharing, 0.0),
        exit: Price::of_benefit(means.mid, shadow.mid) * with_interest,
        loyal: wound_up + Price::of_benefit(means.loyal_mid, shadow.loyal_mid) * -with_interest,
        due: closing + wound_up * -1.0,
        ..YearPrices::default()
    }
}

fn unit_prices(means: &Discounted<f64>, year: YearRules) -> YearPrices {
    let kept_on = if year.is_horizon { 0.0 } else { means.loyal_end };
    YearPrices {
        base: Price::fixed(means.mid * year.assumptions.expenses.on_reserve),
        exit: Price::fixed(means.end),
        loyal: Price::fixed(-kept_on),
        due: Price::fixed(kept_on),
        ..YearPrices::default()
    }
}

#[derive(Clone, Copy)]
struct YearRules<'a> {
    assumptions: &'a Assumptions,
    is_horizon: bool,
}

pub struct CellPrices<'a> {
    cell: &'a CellMeans,
    basis: &'a Basis,
    assumptions: &'a Assumptions,
    /// By year: the price of a cost per policy of one euro, as it inflates.
    per_policy: Vec<f64>,
    /// By pot, then by year.
    pots: Vec<Vec<YearPrices>>,
}

impl<'a> CellPrices<'a> {
    pub fn new(cell: &'a CellMeans, basis: &'a Basis, assumptions: &'a Assumptions) -> Self {
        let per_policy = (1..).zip(&cell.of_policies).map(|(t, means)| means.mid * assumptions.expenses.inflated(t));
        let mut prices = Self { cell, basis, assumptions, per_policy: per_policy.collect(), pots: Vec::new() };
        prices.pots = cell.pots.iter().map(|(key, means)| prices.of_pot(*key, means)).collect();
        prices
    }

    fn of_pot(&self, key: PotKey, means: &Means) -> Vec<YearPrices> {
        // `shadow` is Z at the guaranteed rates.
        let (mut shadow, mut premium, mut years) = (1.0, 1.0, Vec::with_capacity(means.len()));
        for (t, (means, policies)) in (1..).zip(means.iter().zip(&self.cell.of_policies)) {
            let rules = YearRules { assumptions: self.assumptions, is_horizon: t == self.basis.horizon };
            let guarantee = self.cell.terms.map_or(0.0, |terms| terms.year(t).guarantee);
            let growth = 1.0 + guarantee;
            let prices = if key.fund.is_some() {
                unit_prices(means, rules)
            } else {
                let of_shadow = Discounted {
                    mid: policies.mid * shadow,
                    loyal_mid: policies.loyal_mid * shadow,
                    loyal_end: policies.loyal_end * shadow * growth,
                    ..Discounted::default()
                };
                euro_prices(means, &of_shadow, guarantee, rules)
            };
            years.push(YearPrices { commission: means.mid, premium: policies.start * premium, ..prices });
            premium = key.premiums.next(t, premium);
            shadow = shadow * growth * (1.0 - self.cell.lapses[t - 1].partial) + premium;
        }
        years
    }

    /// The value of one of the cell's contracts.
    pub fn value(&self, contract: &Contract, life: &Survival) -> Result<PolicyValue> {
        let not_lapsed = 1.0 - self.basis.first_lapse(contract, self.cell.lapses[0].total);
        let counted = self.per_policy.iter().zip(&life.policies[..life.opening.len()]);
        let later: f64 = counted.skip(1).map(|(price, policies)| price * policies).sum();
        let cost = contract.count * self.assumptions.expenses.per_policy * (self.per_policy[0] + not_lapsed * later);
        let unit_share = contract.unit_cost_share();
        let mut value = PolicyValue { euro: cost * (1.0 - unit_share), unit: cost * unit_share, discretionary: 0.0 };
        for deposit in deposits(contract, self.basis)? {
            let price = self.of_deposit(contract, deposit, life, not_lapsed);
            *(if deposit.pot.fund.is_some() { &mut value.unit } else { &mut value.euro }) += price.all;
            value.discretionary += price.discretionary;
        }
        Ok(value)
    }

    /// One sum over the years. `not_lapsed` is the share that the lapses of year 1 leave.
    fn of_deposit(&self, contract: &Contract, deposit: Deposit, life: &Survival, not_lapsed: f64) -> Price {
        let pot = self.cell.pots.partition_point(|(key, _)| *key < deposit.pot);
        let weight = deposit.reserve + deposit.premium * (1.0 - contract.premium_loading);
        let on_premium =
            deposit.premium * (contract.commission_on_premium + self.assumptions.expenses.on_premium - 1.0);
        let deferred = contract.years_to_retirement().map_or(usize::MAX, usize::from);
        let annuity_commission = contract.pension.as_ref().map_or(0.0, |pension| pension.annuity_commission);

        let (mut total, mut in_force) = (Price::default(), 1.0);
        for (elapsed, (prices, (opening, kept))) in
            self.pots[pot].iter().zip(life.opening.iter().zip(&life.kept)).enumerate()
        {
            let share = |shares: &[f64]| shares.get(elapsed).copied().unwrap_or(0.0);
            let commission = if elapsed < deferred { contract.commission_on_reserve } else { annuity_commission };
            let costs = prices.base + Price::fixed(prices.commission * commission);
            let if_all_leave = (costs * *opening + prices.exit * (share(&life.paid_on_death) + kept)) * weight
                + Price::fixed(prices.premium * opening * on_premium);
            let for_staying = (prices.loyal * *kept + prices.due * share(&life.due)) * weight;
            total += if_all_leave * in_force + for_staying * not_lapsed;
            in_force = not_lapsed;
        }
        total
    }
}
