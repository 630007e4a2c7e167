//! Phase 1, first part: each cell's rate of total surrenders.
//!
//! It uses the processor's vectors by name. Left to itself, the compiler turns these clamps into branches.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x8};

use super::cells::{CellYear, LapseStress, Lapses};
use crate::contracts::lapse::Corridor;
use crate::math::Lanes;
use crate::math::dispatch::level;

/// The dynamic part of w, where `gap` is last year's credited rate less the competitor rate.
#[inline(always)]
fn extra_lapses<S: Simd>(corridor: Corridor, gap: f64x8<S>) -> f64x8<S> {
    let Corridor { alpha, beta, gamma, delta, min, max } = corridor;
    let (shortfall, excess) = (beta - gap.max(alpha).min(beta), gap.max(gamma).min(delta) - gamma);
    shortfall * (max / (beta - alpha)) + excess * (min / (delta - gamma))
}

/// Sets `1 - w` for each cell, where w is the tabled rate plus the dynamic part, between 0 and 1, then stressed.
pub fn set_kept(lapses: Lapses, cells: &[CellYear], credited: &[Lanes], competitor_rate: Lanes, kept: &mut [Lanes]) {
    dispatch!(level(), simd => set_kept_with(simd, lapses, cells, credited, competitor_rate, kept));
}

#[inline(always)]
fn set_kept_with<S: Simd>(
    simd: S,
    lapses: Lapses,
    cells: &[CellYear],
    credited: &[Lanes],
    competitor_rate: Lanes,
    kept: &mut [Lanes],
) {
    let competitor_rate = f64x8::load_array(simd, competitor_rate.0);
    for ((kept, cell), credited) in kept.iter_mut().zip(cells).zip(credited) {
        let mut rate = f64x8::splat(simd, cell.total_lapse);
        if let Some(corridor) = lapses.corridor {
            rate += extra_lapses(corridor, f64x8::load_array(simd, credited.0) - competitor_rate);
        }
        rate = rate.max(0.0).min(1.0);
        if let Some(LapseStress { factor, greatest_fall }) = lapses.stress {
            rate = (rate * factor).max(rate - greatest_fall).min(1.0);
        }
        *kept = Lanes((1.0 - rate).into());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contracts::lapse::{DynamicLapse, NamedCorridor};
    use crate::math::assert_close;

    #[test]
    fn named_corridors_pass_through_their_published_points() {
        let gaps = Lanes([-0.08, -0.05, -0.02, -0.01, 0.005, 0.015, 0.03, 0.05]);
        for (name, expected) in [
            (NamedCorridor::Upper, [0.4, 0.4, 0.2, 0.1, 0.0, -0.04 / 6.0, -0.08 / 3.0, -0.04]),
            (NamedCorridor::Lower, [0.2, 0.15, 0.0, 0.0, 0.0, -0.03, -0.06, -0.06]),
            (NamedCorridor::Midpoint, [0.3, 0.3, 0.075, 0.0, 0.0, -0.0125, -0.05, -0.05]),
        ] {
            let (lapses, mut kept) =
                (Lapses { corridor: DynamicLapse::Named(name).corridor(), stress: None }, [Lanes::ZERO]);
            set_kept(lapses, &[CellYear { total_lapse: 0.25, ..CellYear::default() }], &[gaps], Lanes::ZERO, &mut kept);
            for (kept, expected) in kept[0].0.into_iter().zip(expected) {
                assert_close(0.75 - kept, expected, 1e-15);
            }
        }
    }
}
