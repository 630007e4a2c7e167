//! All that decides the rate credited to a euro reserve, in any year.

use super::{Contract, Terms};
use crate::math::Exact;

/// The terms of one year.
#[derive(Clone, Copy, Debug, Default)]
pub struct TermsYear {
    /// g, net of the fee.
    pub guarantee: f64,
    pub fee: f64,
    pub profit_share: f64,
    /// The competitor rate if absent.
    pub target_rate: Option<f64>,
    pub target_spread: f64,
    pub bonus_rate: f64,
    /// Whether its interest bears social levies, which that of pensions does not.
    pub is_levied: bool,
    /// Whether what falls due is an annuity. If not, it is a maturity.
    pub is_annuity: bool,
}

impl TermsYear {
    /// λ, given that of savings.
    #[inline(always)]
    pub fn levy_rate(&self, social_levies: f64) -> f64 {
        if self.is_levied { social_levies } else { 0.0 }
    }

    /// `λ·g⁺`: what the levies take of 1 that earns the guarantee alone.
    pub fn levied_on_guarantee(&self, social_levies: f64) -> f64 {
        self.levy_rate(social_levies) * self.guarantee.max(0.0)
    }
}

/// Contracts that share it are credited the same rate in every year and scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermSet {
    fee: Exact,
    /// g, for `guarantee_years` and after them.
    guarantee: Exact,
    later_guarantee: Exact,
    guarantee_years: Option<u16>,
    profit_share: Exact,
    target_rate: Option<Exact>,
    target_spread: Exact,
    bonus_rate: Exact,
    annuity: Option<AnnuityTerms>,
}

/// What replaces a pension's guarantee and fee at retirement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct AnnuityTerms {
    years_to_retirement: u16,
    guarantee: Exact,
    fee: Exact,
}

impl TermSet {
    /// None for a contract that has no euro money.
    #[inline]
    pub fn of(contract: &Contract) -> Option<Self> {
        let Terms {
            fee,
            guaranteed_rate,
            guarantee_basis,
            guarantee_years,
            profit_share,
            target_rate,
            target_spread,
            bonus_rate,
        } = contract.terms;
        let annuity = contract.pension.as_ref().map(|pension| AnnuityTerms {
            years_to_retirement: pension.retirement_age.saturating_sub(contract.age),
            guarantee: Exact(pension.annuity_guarantee()),
            fee: Exact(pension.annuity_fee),
        });
        (contract.euro.total() > 0.0).then(|| Self {
            fee: Exact(fee),
            guarantee: Exact(guarantee_basis.net(guaranteed_rate, fee)),
            later_guarantee: Exact(guarantee_basis.net(0.0, fee)),
            // A guarantee of 0 is the same before and after it ends.
            guarantee_years: guarantee_years.filter(|_| guaranteed_rate != 0.0),
            profit_share: Exact(profit_share),
            target_rate: target_rate.map(Exact),
            target_spread: Exact(target_spread),
            bonus_rate: Exact(bonus_rate),
            annuity,
        })
    }

    /// Its terms in year t, from 1.
    #[inline(always)]
    pub fn year(&self, t: usize) -> TermsYear {
        let annuity = self.annuity.filter(|annuity| t > annuity.years_to_retirement.into());
        let (guarantee, fee) = match annuity {
            Some(annuity) => (annuity.guarantee, annuity.fee),
            None if self.guarantee_years.is_some_and(|years| t > years.into()) => (self.later_guarantee, self.fee),
            None => (self.guarantee, self.fee),
        };
        TermsYear {
            guarantee: guarantee.0,
            fee: fee.0,
            profit_share: self.profit_share.0,
            target_rate: self.target_rate.map(|rate| rate.0),
            target_spread: self.target_spread.0,
            bonus_rate: self.bonus_rate.0,
            is_levied: self.annuity.is_none(),
            is_annuity: annuity.is_some(),
        }
    }
}
