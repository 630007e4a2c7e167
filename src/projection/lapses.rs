//! Phase 1, first part: the lapses of each class, and what depends on lapses alone.

use super::bundle::{BundleYear, LapseClass, LapseStress, Lapses, Place, span};
use super::flows::Flows;
use super::sets::SetState;
use crate::math::{Lanes, prefetch};

/// What a year's lapses leave of a class.
#[derive(Clone, Copy, Default)]
pub struct Remaining {
    /// `1 - w`: the share of its policies.
    pub kept: Lanes,
    /// `(1 - w)(1 - p)`: the share of the survivors' money.
    pub loyal: Lanes,
}

/// w is the tabled rate plus the dynamic part, between 0 and 1, then stressed. `sets` is by euro purse.
#[inline(always)]
pub fn set_remaining(
    year: &BundleYear,
    sets: &[Place],
    states: &[SetState],
    competitor_rate: Lanes,
    remaining: &mut [Remaining],
) {
    let Lapses { corridor, stress } = year.lapses;
    for (LapseClass { total_lapse, not_withdrawn, purse, .. }, remaining) in year.classes.iter().zip(remaining) {
        let mut rate = Lanes::from(*total_lapse);
        if let Some((corridor, purse)) = corridor.zip(*purse) {
            let gap = states[sets[purse as usize] as usize].credited - competitor_rate;
            rate += gap.map(
                #[inline(always)]
                |gap| corridor.extra_lapses(gap),
            );
        }
        rate = rate.clamp(0.0, 1.0);
        if let Some(LapseStress { factor, greatest_fall }) = stress {
            rate = (rate * factor).max(rate - greatest_fall).min(1.0);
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
