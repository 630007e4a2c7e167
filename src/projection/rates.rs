//! The rate that a set of terms is credited, once the fund's crediting of the year is settled.

use crate::contracts::terms::TermsYear;
use crate::math::Lanes;

/// The few figures of a year from which every contract's rate follows.
#[derive(Clone, Copy, Debug)]
#[expect(clippy::large_enum_variant, reason = "a box would cost an allocation in every projected year")]
pub enum Rates {
    Fixed,
    Smoothed {
        /// The mean of the last market returns.
        mean_return: Lanes,
    },
    Target {
        book_yield: Lanes,
        competitor_rate: Lanes,
        /// The share of each gap to a target that is filled.
        reach: Lanes,
        /// What every contract gets beyond its target.
        beyond_target: Lanes,
        /// The legal share of financial income.
        financial_share: f64,
    },
}

/// The contractual rate, and the gap from there to the target.
#[inline(always)]
pub fn due_and_gap(terms: &TermsYear, book_yield: Lanes, competitor_rate: Lanes) -> (Lanes, Lanes) {
    let due = (book_yield * terms.profit_share - terms.fee).max(terms.guarantee);
    (due, (terms.target_rate.map_or(competitor_rate, Lanes::from) + terms.target_spread - due).positive())
}

/// What the social levies take of 1 that stays until the year end, and what that 1 becomes after them.
#[inline(always)]
pub fn levied_and_growth(terms: &TermsYear, credited: Lanes, social_levies: f64) -> (Lanes, Lanes) {
    let levied = credited.positive() * terms.levy_rate(social_levies);
    (levied, 1.0 + credited - levied)
}

impl Rates {
    #[inline(always)]
    pub fn credited(&self, terms: &TermsYear) -> Lanes {
        match *self {
            Self::Fixed => (terms.guarantee + terms.bonus_rate).into(),
            Self::Smoothed { mean_return } => (mean_return - terms.fee).max(terms.guarantee),
            Self::Target { book_yield, competitor_rate, reach, beyond_target, .. } => {
                let (due, gap) = due_and_gap(terms, book_yield, competitor_rate);
                due + reach * gap + beyond_target
            }
        }
    }

    /// What 1 that stays until the year end becomes, after the social levies.
    #[inline(always)]
    pub fn growth(&self, terms: &TermsYear, social_levies: f64) -> Lanes {
        levied_and_growth(terms, self.credited(terms), social_levies).1
    }

    /// The part of the credited rate that is the cost of the guarantee.
    #[inline(always)]
    pub fn guarantee_cost(&self, terms: &TermsYear) -> Lanes {
        match *self {
            Self::Fixed => Lanes::ZERO,
            Self::Smoothed { mean_return } => (terms.guarantee + terms.fee - mean_return).positive(),
            Self::Target { book_yield, financial_share, .. } => {
                (terms.guarantee - (book_yield * terms.profit_share.max(financial_share) - terms.fee)).positive()
            }
        }
    }
}
