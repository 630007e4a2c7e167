//! What the yearly step keeps for each set of terms.

use crate::contracts::terms::TermsYear;
use crate::math::Lanes;

/// The state of a set of terms.
#[derive(Clone, Copy, Default)]
pub struct SetState {
    /// Those of the year in hand.
    pub terms: TermsYear,
    /// Its ΣS, over all cohorts.
    pub staying: Lanes,
    /// Its last credited rate.
    pub credited: Lanes,
}

impl SetState {
    /// What 1 of S becomes at the year end.
    #[inline(always)]
    pub fn growth(&self) -> Lanes {
        1.0 + self.credited
    }
}
