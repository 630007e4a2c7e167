//! What a euro of a pot costs in each year, and so what a contract costs.

use super::means::{CellMeans, Discounted, Means};
use super::price::Price;
use crate::contracts::{Assumptions, Contract};
use crate::projection::Position;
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
}

/// A pot's prices by year, for each list of a [`Survival`].
#[derive(Default)]
struct PotPrices {
    /// Year 1's `base` and `exit` apply whatever its lapses. So they stand here, and not in the lists.
    first: YearPrices,
    opening: Vec<Price>,
    paid_on_death: Vec<Price>,
    kept: Vec<Price>,
    due: Vec<Price>,
    /// Of each premium, where the first is 1.
    premiums: Vec<f64>,
}

impl PotPrices {
    fn push(&mut self, mut year: YearPrices) {
        if self.opening.is_empty() {
            self.first = year;
            (year.base, year.exit) = Default::default();
        }
        self.opening.push(year.base);
        self.paid_on_death.push(year.exit);
        self.kept.push(year.exit + year.loyal);
        self.due.push(year.due);
    }

    /// That of a euro of the pot's weight. `not_lapsed` is the share that the lapses of year 1 leave.
    #[inline(always)]
    fn of_life(&self, life: &Survival, not_lapsed: f64) -> Price {
        let first = self.first.base + self.first.exit * (life.kept[0] + life.paid_on_death.first().unwrap_or(&0.0));
        let rest = Price::weighted(&self.opening, &life.opening)
            + Price::weighted(&self.paid_on_death, &life.paid_on_death)
            + Price::weighted(&self.kept, &life.kept)
            + Price::weighted(&self.due, &life.due);
        first + rest * not_lapsed
    }
}

/// The sum of some prices times their shares, for what is paid before each year's lapses.
#[inline(always)]
fn before_lapses(prices: &[f64], shares: &[f64], not_lapsed: f64) -> f64 {
    let later: f64 = prices.iter().zip(shares).skip(1).map(|(price, share)| price * share).sum();
    prices[0] + not_lapsed * later
}

/// `shadow` has the means of the same pot if it earned only the `guarantee`.
fn euro_prices(means: &Discounted<f64>, shadow: &Discounted<f64>, guarantee: f64, year: YearRules) -> YearPrices {
    let with_interest = 1.0 + year.assumptions.exit_timing * guarantee;
    let on_benefits = year.assumptions.expenses.on_benefits;
    let exit = |paid: f64, guaranteed| {
        (Price::of_benefit(paid, guaranteed) + Price::fixed(paid * on_benefits)) * with_interest
    };
    let closing = Price::of_benefit(means.loyal_end, shadow.loyal_end);
    let wound_up = (closing + Price::of_benefit(means.final_bonus, 0.0)) * f64::from(year.is_horizon);
    YearPrices {
        base: Price::fixed(means.mid * year.assumptions.expenses.on_reserve + means.asset_expenses)
            + Price::of_benefit(means.profit_sharing, 0.0),
        exit: exit(means.mid, shadow.mid),
        loyal: wound_up
            + Price::of_benefit(means.levies, shadow.levies)
            + exit(means.loyal_mid, shadow.loyal_mid) * -1.0,
        due: closing + wound_up * -1.0 + Price::fixed(means.loyal_mid * (1.0 + guarantee) * on_benefits),
    }
}

/// Units pay out all that they hold, sooner or later. So their benefits are worth what is put in, plus each year's gain
/// beyond the deflator; [`CellPrices::value`] counts what is put in.
fn unit_prices(means: &Discounted<f64>, year: YearRules) -> YearPrices {
    let expenses = year.assumptions.expenses;
    YearPrices {
        base: Price::fixed(means.mid * expenses.on_reserve + means.gain),
        exit: Price::fixed(means.mid * expenses.on_benefits),
        loyal: Price::fixed(-means.loyal_mid * expenses.on_benefits),
        due: Price::fixed(means.loyal_mid * expenses.on_benefits),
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
    position: &'a Position,
    /// By year: the price of a cost per policy of one euro, as it inflates.
    per_policy: Vec<f64>,
    pots: Vec<PotPrices>,
}

impl<'a> CellPrices<'a> {
    pub fn new(cell: &'a CellMeans, basis: &'a Basis, position: &'a Position) -> Self {
        let assumptions = &position.assumptions;
        let per_policy = (1..).zip(&cell.of_policies).map(|(t, means)| means.mid * assumptions.expenses.inflated(t));
        let mut prices =
            Self { cell, basis, assumptions, position, per_policy: per_policy.collect(), pots: Vec::new() };
        prices.pots = cell.pots.iter().map(|(key, means)| prices.of_pot(*key, means)).collect();
        prices
    }

    fn of_pot(&self, key: PotKey, means: &Means) -> PotPrices {
        // `shadow` is Z at the guaranteed rates.
        let (mut shadow, mut pot) = (1.0, PotPrices::default());
        for (t, (means, policies)) in (1..).zip(means.iter().zip(&self.cell.of_policies)) {
            let rules = YearRules { assumptions: self.assumptions, is_horizon: t == self.basis.horizon };
            let terms = self.cell.terms.map(|terms| terms.year(t)).unwrap_or_default();
            let (guarantee, levied) = (terms.guarantee, terms.levied_on_guarantee(self.basis.social_levies));
            let growth = 1.0 + guarantee - levied;
            let mut prices = if key.fund.is_some() {
                unit_prices(means, rules)
            } else {
                let of_shadow = Discounted {
                    mid: policies.mid * shadow,
                    loyal_mid: policies.loyal_mid * shadow,
                    loyal_end: policies.loyal_end * shadow * growth,
                    levies: policies.loyal_end * shadow * levied,
                    ..Discounted::default()
                };
                euro_prices(means, &of_shadow, guarantee, rules)
            };
            if self.cell.years_to_retirement.is_some_and(|years| t > years.into()) {
                prices.base.annuity_commission = means.mid;
            } else {
                prices.base.commission = means.mid;
            }
            pot.push(prices);
            if t <= key.premiums.years {
                pot.premiums.push(policies.start * key.premiums.at(t));
            }
            shadow = shadow * growth * (1.0 - self.cell.lapses[t - 1].partial) + key.premiums.at(t + 1);
        }
        pot
    }

    /// The value of one of the cell's contracts.
    #[inline(always)]
    pub fn value(&self, contract: &Contract, life: &Survival) -> Result<PolicyValue> {
        let (expenses, unit_share) = (self.assumptions.expenses, contract.unit_cost_share());
        let not_lapsed = 1.0 - self.basis.first_lapse(contract, self.cell.lapses[0].total);
        let policies =
            contract.count * before_lapses(&self.per_policy, &life.policies[..life.opening.len()], not_lapsed);
        let cost = policies * self.position.cost_per_policy(contract);
        let mut value = PolicyValue { euro: cost * (1.0 - unit_share), unit: cost * unit_share, discretionary: 0.0 };

        let annuity_commission = contract.pension.as_ref().map_or(0.0, |pension| pension.annuity_commission);
        for Deposit { pot: key, reserve, premium } in deposits(contract, self.basis)? {
            let pot = &self.pots[self.cell.pots.partition_point(|(other, _)| *other < key)];
            let price = pot.of_life(life, not_lapsed) * (reserve + premium * (1.0 - contract.premium_loading));
            let premiums = premium * before_lapses(&pot.premiums, &life.opening, not_lapsed);
            *(if key.fund.is_some() { &mut value.unit } else { &mut value.euro }) += price.common
                + price.commission * contract.commission_on_reserve
                + price.annuity_commission * annuity_commission
                + premiums * (contract.commission_on_premium + expenses.on_premium - 1.0);
            if key.fund.is_some() {
                value.unit += reserve + premiums * (1.0 - contract.premium_loading);
            }
            value.discretionary += price.discretionary;
        }
        Ok(value)
    }
}
