//! What the period's sales bring, cohort by cohort, before any of them joins a group.

use super::groups::Groups;
use super::risk::Risk;
use super::sharing::shares_among;
use crate::contracts::Contract;
use crate::projection::Position;
use crate::stages::shared::valuer::Valued;

/// A loss of less than a cent is rounding.
pub const CENT: f64 = 0.01;

/// A position with its value.
pub struct Appraised<'a> {
    pub position: &'a Position,
    pub valued: Valued,
    pub risk: Risk,
}

/// What the sales do to one cohort, or to one group.
#[derive(Clone, Copy, Default)]
pub struct Sale {
    /// The first year's premiums and top-ups of its own sales; 0 if it has none.
    pub sold: f64,
    /// The present values of all their premiums, and of the costs on those.
    pub inflows: f64,
    pub acquisition_costs: f64,
    /// The change in the best estimate of its own flows.
    pub change: f64,
    /// The B68 amount.
    pub transfer: f64,
    pub risk_adjustment: f64,
}

impl Sale {
    /// By cohort. What the sales do to the older cohorts with euros is handed to the new ones with euros, by their
    /// premiums. A cohort with no euro money gives and takes nothing (B67).
    pub fn of_each(before: &Appraised, joint: &Appraised) -> Vec<Self> {
        let added = |figure: fn(&Contract) -> f64| -> Vec<f64> {
            let (all, stock) = (joint.position.book.by_cohort(figure), before.position.book.by_cohort(figure));
            all.iter().zip(stock).map(|(all, stock)| all - stock).collect()
        };
        let (sold, in_euros) = (added(|row| row.euro.total() + row.unit.total()), added(|row| row.euro.total()));
        let is_positive = |amounts: &[f64]| amounts.iter().map(|amount| *amount > 0.0).collect::<Vec<_>>();
        let (sells, receives) = (is_positive(&sold), is_positive(&in_euros));
        let has_euros = is_positive(&before.position.book.totals_by_cohort(|of| of.euro.total()));
        let (without, with) = (&before.valued.cohorts, &joint.valued.cohorts);
        let change = |i: usize| with[i].best_estimate - without[i].best_estimate;
        let given = |i: usize| if has_euros[i] && !sells[i] && receives.contains(&true) { change(i) } else { 0.0 };
        let handed: f64 = (0..sold.len()).map(given).sum();
        let (by_premium, by_risk) =
            (shares_among(&receives, &[&sold]), shares_among(&sells, &[&joint.risk.parts, &sold]));
        let sale = |i: usize| Self {
            sold: sold[i],
            inflows: if sells[i] { with[i].premiums - without[i].premiums } else { 0.0 },
            acquisition_costs: if sells[i] { with[i].acquisition_costs - without[i].acquisition_costs } else { 0.0 },
            change: change(i),
            transfer: by_premium[i] * handed - given(i),
            risk_adjustment: by_risk[i] * (joint.risk.total - before.risk.total).max(0.0),
        };
        (0..sold.len()).map(sale).collect()
    }

    pub fn by_group(sales: &[Self], groups: &Groups) -> Vec<Self> {
        let mut sums = vec![Self::default(); groups.count()];
        for (cohort, Self { sold, inflows, acquisition_costs, change, transfer, risk_adjustment }) in
            sales.iter().enumerate()
        {
            let sum = &mut sums[groups.of_cohort(cohort)];
            sum.sold += sold;
            sum.inflows += inflows;
            sum.acquisition_costs += acquisition_costs;
            sum.change += change;
            sum.transfer += transfer;
            sum.risk_adjustment += risk_adjustment;
        }
        sums
    }

    /// Its CSM, or its loss if negative.
    pub fn margin(&self) -> f64 {
        -(self.change + self.transfer + self.risk_adjustment)
    }

    pub fn is_onerous(&self) -> bool {
        self.sold > 0.0 && self.margin() < -CENT
    }
}
