//! Phase 6: the result, tax, the year-end payments, and the wind-up at the horizon.

use super::Fund;
use super::crediting::{Bases, Credited};
use super::flows::Flows;
use super::management::Results;
use super::provisions::Provisions;
use crate::math::Lanes;

/// The year's result, in euros at t.
#[derive(Clone, Copy, Default)]
pub struct YearResult {
    /// τa: the tax saved on what the capitalisation reserve absorbed, which stays outside profit sharing.
    pub capitalisation_tax: Lanes,
    pub tax: Lanes,
    pub net_result: Lanes,
    /// Paid to shareholders, or called from them if negative.
    pub distributed: Lanes,
}

/// What is paid at the horizon, beside the reserves.
#[derive(Clone, Copy, Default)]
pub struct WindUp {
    /// The PPB and the policyholders' share of the unrealised gains.
    pub bonus: Lanes,
    /// What is left for shareholders.
    pub residual: Lanes,
}

impl Fund<'_> {
    pub(super) fn close(
        &mut self,
        flows: &Flows,
        bases: &Bases,
        provided: &Provisions,
        credited: &Credited,
        ppb_charge: Lanes,
    ) -> YearResult {
        let position = self.projection.position;
        let tax_rate = position.assumptions.tax_rate;
        let capitalisation_tax = provided.absorbed * tax_rate;
        let to_policyholders = flows.euro.interest + bases.exit_interest_and_fees + credited.paid_out + ppb_charge;
        let before_tax = credited.financial_income + bases.technical_result + flows.unit.margin() + capitalisation_tax
            - to_policyholders;

        let taxable = before_tax + provided.absorbed * (1.0 - tax_rate) - self.tax_losses;
        self.tax_losses = if position.assumptions.carry_tax_losses { (-taxable).positive() } else { Lanes::ZERO };
        let tax = taxable.positive() * tax_rate;
        let net_result = before_tax - tax;
        let distributed = if position.management.results == Results::Distributed { net_result } else { Lanes::ZERO };
        self.book_own_funds += net_result - distributed;
        let due = flows.euro.maturities + flows.euro.annuities + flows.euro.social_levies;
        self.portfolio.cash -= due + credited.paid_out + tax + distributed;
        YearResult { capitalisation_tax, tax, net_result, distributed }
    }

    /// Shares the fund's own payments among cohorts, by the year's euro base.
    pub(super) fn share_among_cohorts(&mut self, total: &mut Flows, asset_expenses: Lanes, paid_out: Lanes) {
        self.update_cohort_shares(total.euro.base, |cohort| cohort.euro.base);
        for (cohort, share) in self.cohorts.iter_mut().zip(&self.cohort_shares) {
            (cohort.asset_expenses, cohort.paid_out_extra) = (asset_expenses * *share, paid_out * *share);
        }
        (total.asset_expenses, total.paid_out_extra) = (asset_expenses, paid_out);
    }

    /// Pays policyholders their reserves, the PPB and their share of the gains.
    pub(super) fn wind_up(&mut self, total: &mut Flows) -> WindUp {
        let ppb = self.total_ppb();
        let backing = (total.euro.reserve + ppb).share_of(self.portfolio.book_value()).clamp(0.0, 1.0);
        let gains =
            self.portfolio.unrealised_gains().positive() * self.projection.position.management.terminal_gains_share;
        let bonus = ppb + gains * backing;
        self.update_cohort_shares(total.euro.reserve, |cohort| cohort.euro.reserve);
        for (cohort, share) in self.cohorts.iter_mut().zip(&self.cohort_shares) {
            cohort.terminal_payout = cohort.both(|account| account.reserve) + bonus * *share;
        }
        total.terminal_payout = total.both(|account| account.reserve) + bonus;
        WindUp { bonus, residual: self.portfolio.market_value() - total.euro.reserve - bonus }
    }

    /// Where no euro reserve is left, the last shares stand, so that cohorts always add up to the fund.
    fn update_cohort_shares(&mut self, total: Lanes, weight: impl Fn(&Flows) -> Lanes) {
        for (share, cohort) in self.cohort_shares.iter_mut().zip(&self.cohorts) {
            *share = total.if_positive(weight(cohort) / total, *share);
        }
    }
}
