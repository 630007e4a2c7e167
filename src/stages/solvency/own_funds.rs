//! Deferred tax, surplus funds and the tiers of own funds. In euros.

use super::settings::{OwnFundItems, SolvencySettings, SurplusFunds};
use crate::math::share;
use crate::projection::Position;
use crate::projection::management::Crediting;
use crate::stages::shared::risks::formula::Tiers;

/// Articles 15 and 207.
#[derive(Clone, Copy, Debug)]
pub struct DeferredTax {
    pub liability: f64,
    /// What may be recognised. It is of tier 3.
    pub asset: f64,
    /// The most loss that deferred taxes can absorb.
    pub capacity: f64,
}

impl DeferredTax {
    /// `excess` is the net asset value less the risk margin. Tax has been paid on what the books already show of it.
    pub fn new(excess: f64, position: &Position, settings: &SolvencySettings) -> Self {
        let sheet = &position.balance_sheet;
        let untaxed = excess - position.book_own_funds() - sheet.capitalisation_reserve - sheet.tax_losses;
        let computed = position.assumptions.tax_rate * untaxed;
        let (booked, recovery) = (settings.deferred_tax_liability.unwrap_or(computed), settings.justified_tax_recovery);
        Self {
            liability: booked.max(0.0),
            asset: (-booked).max(0.0).min(recovery),
            capacity: settings.deferred_tax_absorption.unwrap_or((computed + recovery).max(0.0)),
        }
    }
}

/// The PPB but for the vintage that must go next year. The law allows `years`, which holds where no setting does.
pub fn eligible_ppb(position: &Position, years: usize) -> f64 {
    let years = if let Crediting::Target(rules) = position.management.crediting { rules.ppb_years } else { years };
    position.balance_sheet.ppb.iter().take(years.saturating_sub(1)).sum()
}

/// The share of the eligible PPB that counts as own funds: today's price of 1 that is paid like the benefits after
/// `years`. `benefits` are by year from 1, and `prices` from maturity 0.
pub fn surplus_share(choice: SurplusFunds, benefits: &[f64], prices: &[f64], years: usize) -> f64 {
    let late = || benefits.iter().zip(&prices[1..]).skip(years);
    match choice {
        SurplusFunds::Computed(false) => 0.0,
        SurplusFunds::Computed(true) => {
            share(late().map(|(paid, price)| paid * price).sum(), late().map(|(paid, _)| paid).sum())
        }
        SurplusFunds::Share(share) => share,
    }
}

/// What covers the requirements, within the limits of Article 82.
#[derive(Clone, Copy, Debug)]
pub struct Eligible {
    pub unrestricted_tier_1: f64,
    pub restricted_tier_1: f64,
    pub tier_2: f64,
    pub tier_3: f64,
    pub for_scr: f64,
    pub for_mcr: f64,
}

impl Eligible {
    /// `unrestricted` is what is left once the debts and the dividends are taken off.
    pub fn new(unrestricted: f64, items: OwnFundItems, scr: f64, mcr: f64, limits: Tiers) -> Self {
        let restricted_share = limits.restricted_share_of_tier_1;
        let restricted =
            items.restricted_tier_1.min(unrestricted.max(0.0) * restricted_share / (1.0 - restricted_share));
        let (tier_1, of_tier_2) = (unrestricted + restricted, items.tier_2 + items.restricted_tier_1 - restricted);
        let room = limits.lower_tiers_share_of_scr * scr;
        let tier_2 = of_tier_2.min(room);
        let tier_3 = items.tier_3.min(limits.tier_3_share_of_scr * scr).min(room - tier_2);
        Self {
            unrestricted_tier_1: unrestricted,
            restricted_tier_1: restricted,
            tier_2,
            tier_3,
            for_scr: tier_1 + tier_2 + tier_3,
            for_mcr: tier_1 + of_tier_2.min(limits.tier_2_share_of_mcr * mcr),
        }
    }
}
