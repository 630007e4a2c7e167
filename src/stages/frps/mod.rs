//! Stage `frps`: the regulatory stress tests of a pension fund (Code des assurances R.385-1 to R.385-25).

mod margins;
mod stress;

use margins::Margins;
pub use margins::{Breach, costliest};
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};
pub use stress::Stress;

use super::Context;
use crate::market::Batch;
use crate::output::table::row;
use crate::output::{Table, catalogue};
use crate::projection::values::Controls;
use crate::projection::{Merging, Position, Projection};
use crate::support::error::Result;
use crate::support::parallel::map_in_order;
use crate::support::setting;

/// The years that the tests project, whatever the pipeline's horizon.
pub const YEARS: usize = 10;

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FrpsSettings {
    /// Last year's mean TEC. It sets new bonds, cash and the competitor rate.
    #[serde(deserialize_with = "setting::rate")]
    pub reinvestment_rate: f64,
    /// Last year's mean TME. Holdings and unit-linked funds earn it plus 2.5 points.
    #[serde(deserialize_with = "setting::rate")]
    pub government_rate: f64,
    /// Maturity of the bonds bought, at most 15 years.
    #[serde(default = "ten_years", deserialize_with = "at_most_fifteen_years")]
    pub bond_maturity: usize,
    /// Added to the available margin, up to half of the lower of the two margins.
    #[serde(default, deserialize_with = "setting::amount")]
    pub subordinated_debt: f64,
    /// Unrealised gains that the supervisor has approved, added to the available margin.
    #[serde(default, deserialize_with = "setting::amount")]
    pub unrealised_gains: f64,
    /// Provision for future management costs, on which a margin is required as on euro reserves.
    #[serde(default, deserialize_with = "setting::amount")]
    pub management_provision: f64,
    /// Death benefits beyond the reserves.
    #[serde(default, deserialize_with = "setting::amount")]
    pub capital_at_risk: f64,
    /// Share of the business that is left after reinsurance.
    #[serde(default = "setting::one", deserialize_with = "setting::share")]
    pub retained_share: f64,
    /// The least guarantee fund, in euros (R.385-3).
    #[serde(default = "legal_guarantee_fund", deserialize_with = "setting::amount")]
    pub minimum_guarantee_fund: f64,
}

fn ten_years() -> usize {
    10
}

fn at_most_fifteen_years<'de, D: Deserializer<'de>>(deserializer: D) -> Result<usize, D::Error> {
    setting::within(deserializer, 1.0, 15.0, " years")
}

fn legal_guarantee_fund() -> f64 {
    3_700_000.0
}

struct TestYear {
    euro_reserve: f64,
    book_yield: f64,
    margins: Margins,
}

/// The ten years of one stress.
pub struct Test {
    pub stress: Stress,
    years: Vec<TestYear>,
}

impl Test {
    fn breaches(&self) -> impl Iterator<Item = Breach> {
        margins::breaches(self.years.iter().map(|year| year.margins))
    }

    /// The breach that sets the add-on.
    pub fn worst_breach(&self) -> Option<Breach> {
        costliest(self.breaches(), |breach| breach.add_on)
    }

    fn lowest_ratio(&self) -> Option<f64> {
        self.years.iter().filter_map(|year| year.margins.solvency_ratio()).reduce(f64::min)
    }
}

/// The lowest solvency ratio over all stresses and years.
pub fn lowest_ratio(tests: &[Test]) -> Option<f64> {
    tests.iter().filter_map(Test::lowest_ratio).reduce(f64::min)
}

/// Runs the four stresses.
pub fn test(base: &Position, settings: &FrpsSettings, controls: Controls) -> Result<Vec<Test>> {
    map_in_order(&Stress::ALL, |&stress| {
        let ((position, paths), mut years) = (stress.apply(base, settings), Vec::new());
        let values = Projection::new(&position, Merging::On)?.project(&paths, &mut |year, fund| {
            let (euro_reserve, own_funds) =
                (year.flows.euro.reserve[0], fund.book_own_funds + fund.capitalisation_reserve);
            let margins = Margins::new(own_funds[0], euro_reserve, year.flows.unit.reserve[0], settings);
            years.push(TestYear { euro_reserve, book_yield: year.book_yield[0], margins });
        });
        values.check(Batch::CENTRAL, controls).map_err(|error| error.within(stress.name()))?;
        Ok(Test { stress, years })
    })
}

pub fn run(position: &Position, settings: &FrpsSettings, context: Context) -> Result<()> {
    let tests = test(position, settings, context.controls)?;
    let (mut by_year, mut by_stress) = (Table::new(catalogue::FRPS_YEARS), Table::new(catalogue::FRPS));
    for test in &tests {
        let stress = test.stress.name();
        for (year, TestYear { euro_reserve, book_yield, margins }) in (1_usize..).zip(&test.years) {
            by_year.push(row! {
                stress,
                year,
                euro_reserve: *euro_reserve,
                book_yield: *book_yield,
                available_margin: margins.available,
                required_margin: margins.required,
                guarantee_fund: margins.guarantee_fund,
                solvency_ratio: margins.solvency_ratio(),
            });
        }
        let (first, worst) = (test.breaches().next(), test.worst_breach());
        by_stress.push(row! {
            stress,
            reinvestment_rate: test.stress.reinvestment_rate(settings),
            risky_return: test.stress.risky_return(settings),
            lowest_solvency_ratio: test.lowest_ratio(),
            first_breach_year: first.map(|breach| breach.year),
            add_on: worst.map_or(0.0, |breach| breach.add_on),
            add_on_at_first_breach: first.map_or(0.0, |breach| breach.add_on),
        });
    }
    if let Some(ratio) = lowest_ratio(&tests) {
        context.output.figure(catalogue::FRPS, "lowest_solvency_ratio", ratio);
    }
    let add_on = tests.iter().filter_map(Test::worst_breach).map(|breach| breach.add_on).fold(0.0, f64::max);
    context.output.figure(catalogue::FRPS, "add_on", add_on);
    context.output.write_table(by_year)?;
    context.output.write_table(by_stress)
}

#[cfg(test)]
mod tests {
    use std::fmt::Display;

    use serde_json::{Value, json};

    use super::FrpsSettings;

    /// The defaults, with these changes.
    pub fn settings(changes: Value) -> FrpsSettings {
        let mut settings = json!({"reinvestment_rate": 0.02, "government_rate": 0.02});
        settings.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        serde_json::from_value(settings).unwrap()
    }

    #[track_caller]
    pub fn assert_near(what: impl Display, computed: f64, expected: f64) {
        assert!((computed - expected).abs() <= 1e-14 * expected.abs(), "{what}: {computed} in place of {expected}");
    }
}
