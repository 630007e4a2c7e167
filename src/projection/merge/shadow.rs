//! A cell's shadow reserve: the same premiums and exits as its euro pots, but only the guarantee credited.
//! It depends on the scenario through U alone, so the rest is worked out here.

use super::cell::MergedCell;
use crate::projection::basis::Basis;

/// One year, per unit of U. See [`CellYear`](crate::projection::bundle::CellYear).
#[derive(Clone, Copy, Default)]
pub struct ShadowYear {
    pub if_all_leave: f64,
    pub to_survivors: f64,
    /// Paid at the year end, levies included, per unit of the closing U.
    pub due: f64,
}

/// By year, until the cell's last.
pub fn shadow_years(cell: &MergedCell, basis: &Basis) -> Vec<ShadowYear> {
    let mut years = vec![ShadowYear::default(); cell.last_year];
    let Some(terms) = cell.terms else { return years };
    for (key, pot) in cell.pots.iter().filter(|(key, _)| key.fund.is_none()) {
        // `accumulated` is Z at the guaranteed rates, and `base` the weight that it multiplies.
        let (mut accumulated, mut premium, mut base) = (1.0, 1.0, pot.first_base);
        for (elapsed, (year, lapses)) in years.iter_mut().zip(&*cell.lapses).enumerate() {
            let (terms, not_withdrawn) = (terms.year(elapsed + 1), 1.0 - lapses.partial);
            let (guarantee, levied) = (terms.guarantee, terms.levied_on_guarantee(basis.social_levies));
            let (kept, due) = (pot.kept.at(elapsed), pot.due.at(elapsed));
            let on_exit = accumulated * (1.0 + basis.exit_timing * guarantee);
            year.if_all_leave += on_exit * (base - pot.released.at(elapsed));
            year.to_survivors += on_exit * kept;
            year.due += accumulated * not_withdrawn * kept * levied;
            accumulated *= (1.0 + guarantee - levied) * not_withdrawn;
            year.due += accumulated * if elapsed + 1 == basis.horizon { kept } else { due };
            if elapsed + 1 < key.premiums.years {
                premium *= key.premiums.drift.0;
                accumulated += premium;
            }
            base = kept - due;
        }
    }
    years
}
