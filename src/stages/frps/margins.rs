//! The solvency margins of a pension fund, and the add-on that a shortfall calls for.

use super::FrpsSettings;

// Code des assurances R.385-2.
const ON_EURO_RESERVES: f64 = 0.04;
const ON_UNIT_RESERVES: f64 = 0.01;
const ON_CAPITAL_AT_RISK: f64 = 0.003;
const LEAST_RETAINED_RESERVES: f64 = 0.85;
const LEAST_RETAINED_CAPITAL_AT_RISK: f64 = 0.5;
/// R.385-1: subordinated debt counts up to this share of the lower margin.
const DEBT_LIMIT: f64 = 0.5;
/// R.385-3.
const GUARANTEE_FUND_SHARE: f64 = 1.0 / 3.0;

/// In euros, at a year end.
#[derive(Clone, Copy, Debug)]
pub struct Margins {
    pub available: f64,
    pub required: f64,
    pub guarantee_fund: f64,
}

impl Margins {
    /// `own_funds` are the book own funds plus the capitalisation reserve.
    pub fn new(own_funds: f64, euro_reserve: f64, unit_reserve: f64, settings: &FrpsSettings) -> Self {
        let retained = settings.retained_share;
        let required =
            ON_EURO_RESERVES * (euro_reserve + settings.management_provision) * retained.max(LEAST_RETAINED_RESERVES)
                + ON_UNIT_RESERVES * unit_reserve
                + ON_CAPITAL_AT_RISK * settings.capital_at_risk * retained.max(LEAST_RETAINED_CAPITAL_AT_RISK);
        let before_debt = own_funds + settings.unrealised_gains;
        let debt = settings.subordinated_debt.min(DEBT_LIMIT * before_debt.min(required)).max(0.0);
        let guarantee_fund = (GUARANTEE_FUND_SHARE * required).max(settings.minimum_guarantee_fund);
        Self { available: before_debt + debt, required, guarantee_fund }
    }

    pub fn solvency_ratio(self) -> Option<f64> {
        (self.required > 0.0).then(|| self.available / self.required)
    }

    fn shortfall(self) -> f64 {
        self.required.max(self.guarantee_fund) - self.available
    }
}

/// A year's shortfall, spread over the years until then.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Breach {
    pub year: usize,
    pub add_on: f64,
}

/// The years with a shortfall, in order, given the margins from year 1.
pub fn breaches(years: impl IntoIterator<Item = Margins>) -> impl Iterator<Item = Breach> {
    let yearly = (1..).zip(years).map(|(year, margins)| Breach { year, add_on: margins.shortfall() / year as f64 });
    yearly.filter(|breach| breach.add_on > 0.0)
}

/// The first of the items with the greatest add-on.
pub fn costliest<T>(items: impl Iterator<Item = T>, add_on: impl Fn(&T) -> f64) -> Option<T> {
    items.reduce(|worst, item| if add_on(&item) > add_on(&worst) { item } else { worst })
}
