//! Phase 1: premiums come in, and policies die, lapse or stay.
//!
//! A run spends most of its time here. Each pass adds up only a few figures, so that they stay in registers.

use super::cells::{AccountYear, Bundle, BundleYear, PotYear};
use super::flows::{AccountFlows, Flows};
use super::fund::{Fund, Money};
use super::lapses::set_kept;
use crate::math::Lanes;
use crate::math::dispatch::vectorised;

/// Premiums are paid by the policies that had not lapsed at t-1, and join the reserves net of their loading.
#[inline(always)]
fn take_premiums(year: &AccountYear, unlapsed: &[Lanes], pots: &mut [Lanes], flows: &mut AccountFlows) {
    let [mut amounts, mut loadings, mut commissions] = [Lanes::ZERO; 3];
    for premium in &year.premiums {
        let paying = unlapsed[premium.cell];
        amounts += paying * premium.amount;
        loadings += paying * premium.loading;
        commissions += paying * premium.commission;
        pots[premium.pot] += paying * (premium.amount - premium.loading);
    }
    flows.premiums += amounts;
    flows.loadings += loadings;
    flows.start_commissions += commissions;
}

/// The policies in force whose costs each account pays.
#[derive(Default)]
pub struct Policies {
    pub euro: Lanes,
    pub unit: Lanes,
}

/// Takes each cell from its share `1 - w` of policies kept to `(1 - w)(1 - p)`, the share of the survivors'
/// money that is loyal. Adds what depends on lapses alone, and returns the policies that each account pays for.
#[inline(always)]
fn lapse(year: &BundleYear, money: &mut Money, loyal: &mut [Lanes], flows: &mut Flows) -> Policies {
    let [mut euro_policies, mut unit_policies, mut guaranteed_exits] = [Lanes::ZERO; 3];
    for ((year, unlapsed), loyal) in year.cells.iter().zip(&mut money.unlapsed).zip(loyal) {
        let (kept, opening) = (*loyal, *unlapsed);
        let staying = kept * year.not_withdrawn;
        euro_policies += opening * year.euro_policies;
        unit_policies += opening * year.unit_policies;
        guaranteed_exits += opening * (year.guaranteed_if_all_leave - staying * year.guaranteed_to_survivors);
        (*unlapsed, *loyal) = (opening * kept, staying);
    }
    flows.detail.guaranteed_exits += guaranteed_exits;
    for (cell, due) in &year.guaranteed_due {
        flows.detail.guaranteed_due += money.unlapsed[*cell] * (year.cells[*cell].not_withdrawn * due);
    }
    Policies { euro: euro_policies, unit: unit_policies }
}

/// B, and the commission on it.
#[inline(always)]
fn add_bases(year: &AccountYear, pots: &[Lanes], flows: &mut AccountFlows) {
    let [mut bases, mut commissions] = [Lanes::ZERO; 2];
    for (pot, base) in year.pots.iter().zip(pots) {
        bases += *base;
        commissions += *base * pot.commission;
    }
    flows.base += bases;
    flows.mid_commissions += commissions;
}

/// What the deaths of pension members release from the bases B.
#[inline(always)]
fn released(year: &BundleYear, bases: &[Lanes]) -> Lanes {
    let mut released = Lanes::ZERO;
    for release in &year.releases {
        released += bases[release.pot] * release.share;
    }
    released
}

/// What becomes of a pot's money in a year.
struct Split {
    died: Lanes,
    surrendered: Lanes,
    staying: Lanes,
}

#[inline(always)]
fn split(money: Lanes, pot: &PotYear, loyal: Lanes) -> Split {
    let surviving = money * pot.kept;
    let staying = surviving * loyal;
    Split { died: money * pot.paid_on_death, surrendered: surviving - staying, staying }
}

/// Each euro pot goes from B to S. Exits X are paid `X(1 + θg)`, and the fee is on `S + θX`.
#[inline(always)]
fn euro_exits(
    (bundle, year): (&Bundle, &BundleYear),
    loyal: &[Lanes],
    theta: f64,
    pots: &mut [Lanes],
    flows: &mut Flows,
) {
    let [mut all_died, mut all_surrendered, mut all_staying, mut on_deaths, mut on_surrenders, mut fees] =
        [Lanes::ZERO; 6];
    for ((pot, (shares, terms)), reserve) in
        bundle.euro_pots.iter().zip(year.euro.pots.iter().zip(&year.terms)).zip(&mut *pots)
    {
        let Split { died, surrendered, staying } = split(*reserve, shares, loyal[pot.cell]);
        all_died += died;
        all_surrendered += surrendered;
        all_staying += staying;
        on_deaths += died * terms.guarantee;
        on_surrenders += surrendered * terms.guarantee;
        fees += (staying + (died + surrendered) * theta) * terms.fee;
        *reserve = staying;
    }
    flows.euro.deaths += all_died + on_deaths * theta;
    flows.euro.surrenders += all_surrendered + on_surrenders * theta;
    flows.euro.fees += fees;
    flows.detail.exits += all_died + all_surrendered;
    flows.detail.surrendered += all_surrendered;
    flows.detail.staying += all_staying;
    for payout in &year.euro.payouts {
        flows.detail.set_aside += pots[payout.pot] * (payout.share * (1.0 + year.terms[payout.pot].guarantee));
    }
}

/// Each unit-linked pot pays its fee, grows with its index, and loses its exits at t.
#[inline(always)]
fn unit_exits(
    (bundle, year): (&Bundle, &BundleYear),
    loyal: &[Lanes],
    index_growth: &[Lanes],
    pots: &mut [Lanes],
    flows: &mut AccountFlows,
) {
    let [mut fees, mut interest, mut deaths, mut surrenders] = [Lanes::ZERO; 4];
    for ((pot, shares), reserve) in bundle.unit_pots.iter().zip(&year.unit.pots).zip(pots) {
        let fee = *reserve * pot.fee;
        let invested = *reserve - fee;
        let grown = invested * index_growth[pot.index];
        let Split { died, surrendered, staying } = split(grown, shares, loyal[pot.cell]);
        fees += fee;
        interest += grown - invested;
        deaths += died;
        surrenders += surrendered;
        *reserve = staying;
    }
    flows.fees += fees;
    flows.interest += interest;
    flows.deaths += deaths;
    flows.surrenders += surrenders;
}

/// Pays the maturities and annuities of the year end, and adds up the reserves that are left.
#[inline(always)]
pub fn pay_out(year: &AccountYear, pots: &mut [Lanes], flows: &mut AccountFlows) {
    for payout in &year.payouts {
        let paid = pots[payout.pot] * payout.share;
        pots[payout.pot] -= paid;
        *(if payout.is_annuity { &mut flows.annuities } else { &mut flows.maturities }) += paid;
    }
    flows.reserve += pots.iter().copied().sum::<Lanes>();
}

impl Fund<'_> {
    /// The policies in force at the end of the last year projected. Ask only once that year is closed.
    pub fn final_policies(&self) -> Policies {
        let mut policies = Policies::default();
        for (bundle, money) in self.projection.bundles.iter().zip(&self.money) {
            for (counts, unlapsed) in bundle.final_policies.iter().zip(&money.unlapsed) {
                policies.euro += *unlapsed * counts.euro;
                policies.unit += *unlapsed * counts.unit;
            }
        }
        policies
    }

    /// Fills each cohort's flows for year `t`, but for what crediting decides.
    pub(super) fn premiums_and_exits(&mut self, t: usize, index_growth: &[Lanes]) {
        let (assumptions, competitor_rate) = (&self.projection.position.assumptions, self.competitor_rate);
        let (theta, expenses) = (assumptions.exit_timing, assumptions.expenses);
        let per_policy = expenses.per_policy * libm::pow(1.0 + expenses.inflation, (t - 1) as f64);
        let (bundles, cohorts, loyal) =
            (self.projection.bundles.iter().zip(&mut self.money), &mut self.cohorts, &mut self.loyal[..]);
        vectorised(
            #[inline(always)]
            move || {
                cohorts.fill(Flows::default());
                for (bundle, money) in bundles {
                    let Some(year) = bundle.years.get(t - 1) else { continue };
                    let flows = &mut cohorts[bundle.cohort];
                    take_premiums(&year.euro, &money.unlapsed, &mut money.euro_pots, &mut flows.euro);
                    take_premiums(&year.unit, &money.unlapsed, &mut money.unit_pots, &mut flows.unit);
                    set_kept(bundle.lapses, &year.cells, &money.credited, competitor_rate, loyal);
                    let policies = lapse(year, money, loyal, flows);
                    flows.euro.policies += policies.euro;
                    flows.unit.policies += policies.unit;
                    flows.euro.mid_expenses += policies.euro * per_policy;
                    flows.unit.mid_expenses += policies.unit * per_policy;
                    add_bases(&year.euro, &money.euro_pots, &mut flows.euro);
                    flows.detail.released += released(year, &money.euro_pots);
                    euro_exits((bundle, year), loyal, theta, &mut money.euro_pots, flows);
                    add_bases(&year.unit, &money.unit_pots, &mut flows.unit);
                    unit_exits((bundle, year), loyal, index_growth, &mut money.unit_pots, &mut flows.unit);
                    pay_out(&year.unit, &mut money.unit_pots, &mut flows.unit);
                }
                for flows in cohorts {
                    flows.detail.mortality_result = flows.euro.base - flows.detail.exits - flows.detail.staying;
                    for account in [&mut flows.euro, &mut flows.unit] {
                        account.start_expenses = account.premiums * expenses.on_premium;
                        account.mid_expenses += account.base * expenses.on_reserve;
                    }
                }
            },
        );
    }
}
