//! What the yearly step reports of a year.

use super::closing::{WindUp, YearResult};
use super::flows::Flows;
use super::portfolio::Earnings;
use super::rates::Rates;
use crate::math::Lanes;

/// Today's value of 1 paid at each of a year's three dates.
#[derive(Clone, Copy)]
pub struct Discounts {
    /// D(t-1).
    pub start: Lanes,
    /// `D(t-1)·P^θ`.
    pub mid: Lanes,
    /// D(t).
    pub end: Lanes,
}

/// What happened in year t.
pub struct Year {
    pub t: usize,
    pub discounts: Discounts,
    /// The sum of the cohorts' flows.
    pub flows: Flows,
    pub earned: Earnings,
    pub rates: Rates,
    /// `I(t)/I(t-1)`, for each index and investment fund.
    pub index_growth: Vec<Lanes>,
    pub financial_income: Lanes,
    pub book_yield: Lanes,
    pub ppb_charge: Lanes,
    pub pre_charge: Lanes,
    pub closing: YearResult,
    /// The part of the opening assets that backs the contracts: `(euro reserves + PPB + PRE)/book value`, at most 1.
    pub underlying_share: Lanes,
    /// It is 0 before the horizon.
    pub wind_up: WindUp,
}

impl Year {
    /// Today's value of some flows' benefits and costs, and that value times its date in years.
    #[inline(always)]
    pub fn outflows(&self, flows: &Flows, exit_timing: f64) -> (Lanes, Lanes) {
        let (discounts, start) = (self.discounts, (self.t - 1) as f64);
        let at_start = discounts.start * flows.both(|account| account.start_costs());
        let (at_mid, at_end) = (discounts.mid * flows.mid_outflow(), discounts.end * flows.end_outflow());
        (at_start + at_mid + at_end, at_start * start + at_mid * (start + exit_timing) + at_end * (start + 1.0))
    }
}
