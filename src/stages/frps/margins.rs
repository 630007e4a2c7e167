//! The solvency margins of a pension fund, and the add-on that a shortfall calls for.

use super::settings::{FrpsSettings, UnitLinkedCase};

// Code des assurances R.385-2.
const ON_EURO_RESERVES: f64 = 0.04;
const ON_UNIT_RESERVES_WITH_FIXED_FEES: f64 = 0.01;
const ON_UNIT_RESERVES_WITH_INVESTMENT_RISK: f64 = 0.04;
const ON_UNIT_EXPENSES: f64 = 0.25;
const ON_CAPITAL_AT_RISK: f64 = 0.003;
const LEAST_RETAINED_RESERVES: f64 = 0.85;
const LEAST_RETAINED_CAPITAL_AT_RISK: f64 = 0.5;
/// R.385-1: subordinated debt counts up to this share of the lower margin.
const DEBT_LIMIT: f64 = 0.5;
/// R.385-1 II 1°: within that limit, its dated part counts up to this share.
const DATED_DEBT_LIMIT: f64 = 0.25;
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
        let retained_reserves = retained.max(LEAST_RETAINED_RESERVES);
        let on_units = match settings.unit_linked_case {
            UnitLinkedCase::FixedFees => ON_UNIT_RESERVES_WITH_FIXED_FEES * unit_reserve * retained_reserves,
            UnitLinkedCase::InvestmentRisk => ON_UNIT_RESERVES_WITH_INVESTMENT_RISK * unit_reserve * retained_reserves,
            UnitLinkedCase::RevisableFees => ON_UNIT_EXPENSES * settings.unit_expenses.unwrap_or(0.0),
        };
        let required = ON_EURO_RESERVES * (euro_reserve + settings.management_provision) * retained_reserves
            + on_units
            + ON_CAPITAL_AT_RISK * settings.capital_at_risk * retained.max(LEAST_RETAINED_CAPITAL_AT_RISK);
        let before_debt = own_funds + settings.unrealised_gains;
        let debt = admitted_debt(before_debt.min(required), settings);
        let guarantee_fund = (GUARANTEE_FUND_SHARE * required).max(settings.minimum_guarantee_fund);
        Self { available: before_debt + debt, required, guarantee_fund }
    }

    pub fn solvency_ratio(self) -> Option<f64> {
        (self.required > 0.0).then(|| self.available / self.required)
    }

    /// Negative where the margin is enough.
    pub fn shortfall(self) -> f64 {
        self.required.max(self.guarantee_fund) - self.available
    }
}

/// The subordinated debt that counts, given the lower of the required margin and the available one before debt.
fn admitted_debt(lower_margin: f64, settings: &FrpsSettings) -> f64 {
    let undated = settings.subordinated_debt - settings.dated_subordinated_debt;
    let dated = settings.dated_subordinated_debt.min(DATED_DEBT_LIMIT * lower_margin);
    (undated + dated).min(DEBT_LIMIT * lower_margin).max(0.0)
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

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::stages::frps::tests::{assert_near, settings};

    fn margins(own_funds: f64, euro_reserve: f64, unit_reserve: f64, changes: Value) -> Margins {
        Margins::new(own_funds, euro_reserve, unit_reserve, &settings(changes))
    }

    #[test]
    fn each_term_of_the_required_margin() {
        for (euro_reserve, unit_reserve, changes, required) in [
            (1000.0, 0.0, json!({}), 40.0),
            (0.0, 1000.0, json!({}), 10.0),
            (1000.0, 0.0, json!({"management_provision": 50}), 42.0),
            (0.0, 0.0, json!({"capital_at_risk": 1000}), 3.0),
            // Reinsurance lowers each term, down to its floor.
            (1000.0, 0.0, json!({"retained_share": 0.9}), 36.0),
            (1000.0, 0.0, json!({"retained_share": 0.6}), 34.0),
            (0.0, 0.0, json!({"capital_at_risk": 1000, "retained_share": 0.6}), 1.8),
            (0.0, 0.0, json!({"capital_at_risk": 1000, "retained_share": 0.2}), 1.5),
            (0.0, 1000.0, json!({"retained_share": 0.9}), 9.0),
            (0.0, 1000.0, json!({"retained_share": 0.2}), 8.5),
            (0.0, 1000.0, json!({"unit_linked_case": "investment_risk"}), 40.0),
            (0.0, 1000.0, json!({"unit_linked_case": "investment_risk", "retained_share": 0.9}), 36.0),
            (0.0, 1000.0, json!({"unit_linked_case": "investment_risk", "retained_share": 0.2}), 34.0),
            // A quarter of the expenses, whatever the reserves and the reinsurance.
            (
                0.0,
                1000.0,
                json!({"unit_linked_case": "revisable_fees", "unit_expenses": 12, "retained_share": 0.2}),
                3.0,
            ),
            // 4% × 1,050 × 0.85 + 1% × 200 × 0.85 + 0.3% × 500 × 0.7.
            (1000.0, 200.0, json!({"management_provision": 50, "capital_at_risk": 500, "retained_share": 0.7}), 38.45),
        ] {
            assert_near(&changes, margins(0.0, euro_reserve, unit_reserve, changes.clone()).required, required);
        }
    }

    #[test]
    fn each_term_of_the_available_margin() {
        // The required margin is 40.
        for (own_funds, changes, available) in [
            (60.0, json!({}), 60.0),
            (60.0, json!({"unrealised_gains": 7}), 67.0),
            (60.0, json!({"subordinated_debt": 15}), 75.0),
            (60.0, json!({"subordinated_debt": 100}), 80.0),
            (30.0, json!({"subordinated_debt": 100}), 45.0),
            (30.0, json!({"subordinated_debt": 100, "unrealised_gains": 6}), 54.0),
            (-10.0, json!({"subordinated_debt": 100}), -10.0),
            // Dated debt counts up to 10, and all debt up to 20.
            (60.0, json!({"subordinated_debt": 8, "dated_subordinated_debt": 8}), 68.0),
            (60.0, json!({"subordinated_debt": 100, "dated_subordinated_debt": 100}), 70.0),
            (60.0, json!({"subordinated_debt": 100, "dated_subordinated_debt": 96}), 74.0),
            (60.0, json!({"subordinated_debt": 100, "dated_subordinated_debt": 85}), 80.0),
            // The lower margin is now the available one.
            (30.0, json!({"subordinated_debt": 100, "dated_subordinated_debt": 100}), 37.5),
            (-10.0, json!({"subordinated_debt": 100, "dated_subordinated_debt": 50}), -10.0),
        ] {
            assert_near(&changes, margins(own_funds, 1000.0, 0.0, changes.clone()).available, available);
        }
    }

    #[test]
    fn the_guarantee_fund_is_a_third_of_the_required_margin_or_the_minimum() {
        assert_near("large fund", margins(0.0, 600e6, 0.0, json!({})).guarantee_fund, 8e6);
        assert_near("small fund", margins(0.0, 60e6, 0.0, json!({})).guarantee_fund, 3.7e6);
        assert_near("own minimum", margins(0.0, 60e6, 0.0, json!({"minimum_guarantee_fund": 1e6})).guarantee_fund, 1e6);
    }

    #[test]
    fn a_fund_without_reserves_has_no_ratio() {
        assert_eq!(margins(50.0, 1000.0, 0.0, json!({})).solvency_ratio(), Some(1.25));
        assert_eq!(margins(50.0, 0.0, 0.0, json!({})).solvency_ratio(), None);
    }

    fn breaches_of(available: &[f64], guarantee_fund: f64) -> Vec<Breach> {
        breaches(available.iter().map(|&available| Margins { available, required: 40.0, guarantee_fund })).collect()
    }

    #[test]
    fn the_add_on_is_the_greatest_yearly_share_and_not_the_first_or_the_deepest() {
        // Shortfalls of 2, 12 and 15 in years 2, 3 and 5. Year 4 just passes.
        let found = breaches_of(&[45.0, 38.0, 28.0, 40.0, 25.0], 10.0);
        assert_eq!(found, [(2, 1.0), (3, 4.0), (5, 3.0)].map(|(year, add_on)| Breach { year, add_on }));
        assert_eq!(costliest(found.into_iter(), |breach| breach.add_on), Some(Breach { year: 3, add_on: 4.0 }));
    }

    #[test]
    fn the_guarantee_fund_sets_the_shortfall_where_it_is_the_greater() {
        assert_eq!(breaches_of(&[55.0, 44.0], 50.0), [Breach { year: 2, add_on: 3.0 }]);
    }

    #[test]
    fn a_tie_goes_to_the_earlier_year() {
        let worst = costliest(breaches_of(&[38.0, 36.0], 0.0).into_iter(), |breach| breach.add_on);
        assert_eq!(worst, Some(Breach { year: 1, add_on: 2.0 }));
    }
}
