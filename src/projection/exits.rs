//! Phase 1: premiums come in, and policies die, lapse or stay.
//!
//! Only the survivors are added up pot by pot. For each purse, B is last year's reserve plus net premiums; deaths are B
//! less the survivors; and surrenders are the survivors less S.

use super::bundle::{AccountYear, Bundle, BundleYear, Deaths, OwnCosts};
use super::flows::{AccountFlows, Flows};
use super::fund::{Fund, Money};
use super::lapses::{LastYear, lapse, set_dynamic, set_remaining};
use super::pots::{Pots, PurseSums};
use crate::math::dispatch::vectorised;
use crate::math::{Lanes, prefetch};

/// Premiums are paid by the policies that had not lapsed at t-1, and join the reserves net of their loading.
#[inline(always)]
fn take_premiums(year: &AccountYear, unlapsed: &[Lanes], purses: &mut [Lanes], flows: &mut AccountFlows) {
    let [mut amounts, mut loadings, mut commissions] = [Lanes::ZERO; 3];
    for premium in &year.premiums {
        prefetch::after(premium);
        prefetch::after(&unlapsed[premium.cell as usize]);
        let paying = unlapsed[premium.cell as usize];
        amounts += paying * premium.amount;
        loadings += paying * premium.loading;
        commissions += paying * premium.commission;
        purses[premium.purse as usize] += paying * (premium.amount - premium.loading);
    }
    flows.premiums += amounts;
    flows.loadings += loadings;
    flows.start_commissions += commissions;
}

/// Every policy is charged `per_policy`. Those that have their own cost, which `factor` multiplies, pay the difference.
#[inline(always)]
fn add_own_costs(year: &BundleYear, unlapsed: &[Lanes], per_policy: f64, factor: f64, flows: &mut Flows) {
    for OwnCosts { cell, policies, costs } in &year.own_costs {
        flows.euro.mid_expenses += unlapsed[*cell as usize] * (costs.euro * factor - policies.euro * per_policy);
        flows.unit.mid_expenses += unlapsed[*cell as usize] * (costs.unit * factor - policies.unit * per_policy);
    }
}

/// One year of one bundle.
#[derive(Clone, Copy)]
struct Exits<'a> {
    bundle: &'a Bundle,
    t: usize,
    year: &'a BundleYear,
    pots: Pots<'a>,
    /// θ.
    theta: f64,
    /// The share of benefits that they cost.
    on_benefits: f64,
}

impl Exits<'_> {
    /// Each euro purse goes from B to S. Exits X are paid `X(1 + θg)`, and the fee is on `S + θX`.
    #[inline(always)]
    fn euro(self, purses: &mut [Lanes], flows: &mut Flows) {
        let (theta, by_difference) = (self.theta, matches!(self.year.deaths, Deaths::ByDifference));
        self.pots.add_up(
            &self.year.euro.survivors,
            #[inline(always)]
            |PurseSums { purse, all: [survivors, commissions], loyal: staying }| {
                prefetch::after(&purses[purse]);
                let (base, terms) = (purses[purse], self.bundle.sets[purse].year(self.t));
                let (died, surrendered) =
                    (if by_difference { base - survivors } else { Lanes::ZERO }, survivors - staying);
                let with_interest = 1.0 + theta * terms.guarantee;
                flows.euro.base += base;
                flows.euro.mid_commissions += commissions;
                flows.euro.deaths += died * with_interest;
                flows.euro.surrenders += surrendered * with_interest;
                flows.euro.fees += (staying + (died + surrendered) * theta) * terms.fee;
                flows.detail.exits += died + surrendered;
                flows.detail.surrendered += surrendered;
                flows.detail.staying += staying;
                purses[purse] = staying;
            },
        );
        if let Deaths::Listed(deaths) = &self.year.deaths {
            self.pots.add_up(
                deaths,
                #[inline(always)]
                |PurseSums { purse, all: [died, released], .. }| {
                    let terms = self.bundle.sets[purse].year(self.t);
                    flows.euro.deaths += died * (1.0 + theta * terms.guarantee);
                    flows.euro.fees += died * (theta * terms.fee);
                    flows.detail.exits += died;
                    flows.detail.released += released;
                },
            );
        }
    }

    /// Notes the part of each S that falls due at t, which crediting will pay.
    #[inline(always)]
    fn set_aside(self, due: &mut Vec<Lanes>, flows: &mut Flows) {
        due.clear();
        self.pots.add_up(
            &self.year.euro.due,
            #[inline(always)]
            |PurseSums { purse, loyal, .. }| {
                flows.detail.set_aside += loyal * (1.0 + self.bundle.sets[purse].year(self.t).guarantee);
                due.push(loyal);
            },
        );
    }

    /// Each unit-linked purse pays its fee and fund costs, grows with its index, and loses its exits and maturities at t.
    #[inline(always)]
    fn units(self, index_growth: &[Lanes], purses: &mut [Lanes], flows: &mut AccountFlows) {
        let (funds, by_difference) = (&self.bundle.funds, matches!(self.year.deaths, Deaths::ByDifference));
        self.pots.add_up(
            &self.year.unit.survivors,
            #[inline(always)]
            |PurseSums { purse, all: [survivors, commissions], loyal: staying }| {
                let (base, fund) = (purses[purse], funds[purse]);
                let (fee, fund_cost, growth) = (base * fund.fee.0, base * fund.fund_cost.0, fund.growth(index_growth));
                flows.base += base;
                flows.mid_commissions += commissions;
                flows.fees += fee;
                flows.fund_costs += fund_cost;
                flows.mid_expenses += (base - staying) * self.on_benefits;
                flows.interest += base * growth - (base - fee - fund_cost);
                if by_difference {
                    flows.deaths += (base - survivors) * growth;
                }
                flows.surrenders += (survivors - staying) * growth;
                purses[purse] = staying * growth;
            },
        );
        self.pots.add_up(
            &self.year.unit.due,
            #[inline(always)]
            |PurseSums { purse, loyal, .. }| {
                let paid = loyal * funds[purse].growth(index_growth);
                flows.maturities += paid;
                flows.mid_expenses += loyal * self.on_benefits;
                purses[purse] -= paid;
            },
        );
        flows.reserve += purses.iter().copied().sum::<Lanes>();
    }
}

/// The policies in force whose costs each account pays.
#[derive(Default)]
pub struct Policies {
    pub euro: Lanes,
    pub unit: Lanes,
}

impl Fund<'_> {
    /// The policies in force at the end of the last year projected. Ask only once that year is closed.
    pub fn final_policies(&self) -> Policies {
        let mut policies = Policies::default();
        for (linked, money) in self.projection.merged.linked.bundles.iter().zip(&self.money) {
            for (counts, unlapsed) in linked.bundle.final_policies.iter().zip(&money.unlapsed) {
                policies.euro += *unlapsed * counts.euro;
                policies.unit += *unlapsed * counts.unit;
            }
        }
        policies
    }

    /// Fills each cohort's flows for year `t`, but for what crediting decides.
    pub(super) fn premiums_and_exits(&mut self, t: usize, index_growth: &[Lanes]) {
        let (book, assumptions) = (&*self.projection.merged.linked, &self.projection.position.assumptions);
        let (theta, expenses) = (assumptions.exit_timing, assumptions.expenses);
        let per_policy = expenses.per_policy * expenses.inflated(t);
        let own_cost_factor = self.projection.position.own_cost_factor * expenses.inflated(t);
        let (bundles, cohorts) = (book.bundles.iter().zip(&mut self.money), &mut self.cohorts);
        let last_year = LastYear { t: t - 1, rates: self.rates, competitor_rate: self.competitor_rate };
        let (dynamic, accumulated, remaining) =
            (&mut self.dynamic_lapses[..], &self.accumulated[..], &mut self.remaining[..]);
        vectorised(
            #[inline(always)]
            move || {
                cohorts.fill(Flows::default());
                for (linked, Money { unlapsed, euro_purses, unit_purses, due }) in bundles {
                    let Some(year) = linked.bundle.years.get(t - 1) else { continue };
                    let (bundle, flows) = (&*linked.bundle, &mut cohorts[linked.cohort]);
                    take_premiums(&year.euro, unlapsed, euro_purses, &mut flows.euro);
                    take_premiums(&year.unit, unlapsed, unit_purses, &mut flows.unit);
                    if let Some(corridor) = year.lapses.corridor {
                        set_dynamic(corridor, &bundle.sets, last_year, dynamic);
                    }
                    set_remaining(year, dynamic, remaining);
                    let pots = Pots { pots: &linked.pots, unlapsed, accumulated, remaining };
                    let exits = Exits { bundle, t, year, pots, theta, on_benefits: expenses.on_benefits };
                    exits.euro(euro_purses, flows);
                    exits.set_aside(due, flows);
                    exits.units(index_growth, unit_purses, &mut flows.unit);
                    add_own_costs(year, unlapsed, per_policy, own_cost_factor, flows);
                    lapse(year, remaining, unlapsed, flows);
                }
                for flows in cohorts {
                    flows.detail.mortality_result = flows.euro.base - flows.detail.exits - flows.detail.staying;
                    let benefits = flows.euro.deaths + flows.euro.surrenders + flows.detail.set_aside;
                    flows.euro.mid_expenses += benefits * expenses.on_benefits;
                    for account in [&mut flows.euro, &mut flows.unit] {
                        account.start_expenses = account.premiums * expenses.on_premium;
                        account.mid_expenses += account.policies * per_policy + account.base * expenses.on_reserve;
                    }
                }
            },
        );
    }
}
