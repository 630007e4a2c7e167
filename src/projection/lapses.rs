//! Phase 1, first part: the lapses of each class, and what depends on lapses alone.

use super::bundle::{BundleYear, LapseClass, Lapses, span};
use super::flows::Flows;
use super::rates::Rates;
use crate::contracts::lapse::Corridor;
use crate::contracts::terms::TermSet;
use crate::math::dispatch::vectorised;
use crate::math::{Lanes, prefetch};

/// What a year's lapses leave of a class.
#[derive(Clone, Copy, Default)]
pub struct Remaining {
    /// `1 - w`: the share of its policies.
    pub kept: Lanes,
    /// `(1 - w)(1 - p)`: the share of the survivors' money.
    pub loyal: Lanes,
}

/// What policyholders react to.
#[derive(Clone, Copy)]
pub struct LastYear {
    pub t: usize,
    pub rates: Rates,
    pub competitor_rate: Lanes,
}

/// The dynamic part of w for each set of terms of a bundle.
pub fn set_dynamic(corridor: Corridor, sets: &[TermSet], last: LastYear, dynamic: &mut [Lanes]) {
    // As one loop, or as part of the next function, the compiler would take the lanes one by one.
    vectorised(
        #[inline(always)]
        move || {
            for (set, gap) in sets.iter().zip(&mut *dynamic) {
                prefetch::after(set);
                *gap = last.rates.credited(&set.year(last.t)) - last.competitor_rate;
            }
            for gap in &mut dynamic[..sets.len()] {
                *gap = corridor.extra_lapses(*gap);
            }
        },
    );
}

/// w is the tabled rate plus the dynamic part, between 0 and 1, then stressed. `dynamic` is by euro purse.
#[inline(always)]
pub fn set_remaining(year: &BundleYear, dynamic: &[Lanes], remaining: &mut [Remaining]) {
    let Lapses { corridor, stress } = year.lapses;
    for (LapseClass { total_lapse, not_withdrawn, purse, .. }, remaining) in year.classes.iter().zip(remaining) {
        let mut rate = Lanes::from(*total_lapse);
        if let Some(purse) = purse.filter(|_| corridor.is_some()) {
            rate += dynamic[purse as usize];
        }
        rate = rate.clamp(0.0, 1.0);
        if let Some(stress) = stress {
            rate = stress.applied_to(rate);
        }
        *remaining = Remaining { kept: 1.0 - rate, loyal: (1.0 - rate) * *not_withdrawn };
    }
}

/// Counts the policies, pays the shadow reserve's benefits, and takes each cell's U to the year end.
#[inline(always)]
pub fn lapse(year: &BundleYear, remaining: &[Remaining], unlapsed: &mut [Lanes], flows: &mut Flows) {
    let [mut euro_policies, mut unit_policies, mut guaranteed_exits] = [Lanes::ZERO; 3];
    let mut cells = year.cells.iter();
    for (class, Remaining { kept, loyal }) in year.classes.iter().zip(remaining) {
        for (unlapsed, cell) in unlapsed[span(&class.cells)].iter_mut().zip(&mut cells) {
            prefetch::after(cell);
            let opening = *unlapsed;
            euro_policies += opening * cell.policies.euro;
            unit_policies += opening * cell.policies.unit;
            guaranteed_exits += opening * (cell.guaranteed_if_all_leave - *loyal * cell.guaranteed_to_survivors);
            *unlapsed = opening * *kept;
        }
    }
    flows.euro.policies += euro_policies;
    flows.unit.policies += unit_policies;
    flows.detail.guaranteed_exits += guaranteed_exits;
    for (cell, due) in &year.guaranteed_due {
        flows.detail.guaranteed_due += unlapsed[*cell as usize] * *due;
    }
}
