//! All that a contract needs to know of the fund, in a batch of scenarios.

use crate::market::Batch;
use crate::math::{LANES, Lanes};
use crate::projection::rates::Rates;
use crate::projection::year::Discounts;
use crate::projection::{Fund, Year};

/// What the fund pays at a year end that belongs to no contract by itself.
#[derive(Clone, Copy, Default)]
pub struct OwnPayments {
    pub asset_expenses: Lanes,
    /// The profit sharing and the final bonus that no reserve is left to receive.
    pub profit_sharing: Lanes,
}

pub struct PathYear {
    pub discounts: Discounts,
    pub rates: Rates,
    pub book_yield: Lanes,
    /// m(t).
    pub competitor_rate: Lanes,
    /// `I(t)/I(t-1)`, for each index.
    pub index_growth: Vec<Lanes>,
    /// For each euro of the year's base. The last year that has a base bears those of all later years too.
    pub on_base: OwnPayments,
    /// In euros, where the fund has never had a euro base.
    pub unshared: OwnPayments,
    /// At the horizon: the PPB and the gains, for each euro of closing reserve.
    pub final_bonus: Lanes,
    /// The fund's euro base.
    base: Lanes,
}

pub struct FundPath {
    /// Each scenario's weight in a mean, and 0 in the lanes that hold none.
    pub weights: Lanes,
    /// From year 1.
    pub years: Vec<PathYear>,
    /// If set, only this share of the asset expenses counts, and none of those on shareholders' assets.
    pub attributable_share: Option<f64>,
    /// Whether what units earn beyond the deflator counts at its true mean, 0, and not at that of the scenarios.
    pub drops_unit_gains: bool,
}

impl FundPath {
    pub fn new(batch: Batch, weight: f64) -> Self {
        let weights = Lanes::from_fn(|lane| if lane < batch.count { weight } else { 0.0 });
        Self { weights, years: Vec::new(), attributable_share: None, drops_unit_gains: false }
    }

    /// Shares the fund's own payments as the closing does among cohorts.
    pub fn record(&mut self, year: &Year, fund: &Fund) {
        let (flows, bonus) = (&year.flows, year.wind_up.bonus);
        let reserve = flows.euro.reserve;
        self.years.push(PathYear {
            discounts: year.discounts,
            rates: year.rates,
            book_yield: year.book_yield,
            competitor_rate: fund.competitor_rate,
            index_growth: year.index_growth.clone(),
            on_base: OwnPayments::default(),
            unshared: OwnPayments::default(),
            final_bonus: reserve.if_positive(bonus / reserve, 0.0),
            base: flows.euro.base,
        });
        let profit_sharing = flows.paid_out_extra + reserve.if_positive(0.0, bonus);
        let counted = self.attributable_share.map_or(Lanes::ONE, |share| year.underlying_share * share);
        for lane in 0..LANES {
            let (payments, factor) = match self.years.iter().rposition(|earlier| earlier.base[lane] > 0.0) {
                Some(place) => {
                    let bearer = &mut self.years[place];
                    (&mut bearer.on_base, year.discounts.end[lane] / bearer.discounts.end[lane] / bearer.base[lane])
                }
                None => (&mut self.years[year.t - 1].unshared, 1.0),
            };
            payments.asset_expenses[lane] += flows.asset_expenses[lane] * counted[lane] * factor;
            payments.profit_sharing[lane] += profit_sharing[lane] * factor;
        }
    }

    /// Whether the fund has no euro money, so that no base tells who bears its own payments.
    pub fn has_unshared(&self) -> bool {
        self.years.first().is_some_and(|year| !year.base.any_positive())
    }
}

/// The mean present values of the asset expenses and of the profit sharing that no base bears.
pub fn mean_unshared(paths: &[FundPath]) -> [f64; 2] {
    let mut means = [0.0; 2];
    for path in paths {
        for PathYear { discounts, unshared, .. } in &path.years {
            means[0] += (path.weights * discounts.end * unshared.asset_expenses).fold();
            means[1] += (path.weights * discounts.end * unshared.profit_sharing).fold();
        }
    }
    means
}
