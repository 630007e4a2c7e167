//! Phase 4: impairment, the PRE and the capitalisation reserve, and the financial income after them.

use super::Fund;
use super::portfolio::{Earnings, RealisedGains};
use crate::math::Lanes;

/// What the provisions leave to the year's result.
#[derive(Clone, Copy)]
pub struct Provisions {
    /// F.
    pub financial_income: Lanes,
    /// The rise in the PRE.
    pub pre_charge: Lanes,
    /// a: the bond gain that the capitalisation reserve absorbs, before tax.
    pub absorbed: Lanes,
}

impl Fund<'_> {
    pub(super) fn provide(&mut self, earned: &Earnings, gains: RealisedGains) -> Provisions {
        let position = self.projection.position;
        let (rules, after_tax) = (position.management.accounting, 1.0 - position.assumptions.tax_rate);
        let impairment_charge = self.portfolio.impair(rules.impairment_threshold);

        // Code des assurances R.343-5.
        let loss = (-self.portfolio.unrealised_gains()).positive();
        let pre = loss.min(self.pre + loss / rules.pre_years as f64);
        let pre_charge = pre - self.pre;
        self.pre = pre;

        // Code des assurances A.343-3.
        let absorbed = match rules.capitalisation_reserve {
            true => gains.bonds.max(-self.capitalisation_reserve / after_tax),
            false => Lanes::ZERO,
        };
        self.capitalisation_reserve = (self.capitalisation_reserve + absorbed * after_tax).positive();

        let financial_income = earned.income() + gains.bonds + gains.others - absorbed - impairment_charge;
        Provisions { financial_income, pre_charge, absorbed }
    }
}
