//! Stage `frps`: the regulatory stress tests of a pension fund (Code des assurances R.385-1 to R.385-25).

pub mod catalogue;
mod margins;
mod settings;
mod stress;

use margins::Margins;
pub use margins::{Breach, costliest};
pub use settings::{FrpsSettings, YEARS};
pub use stress::Stress;

use crate::loading::{FundSettings, Loader};
use crate::market::Batch;
use crate::output::Table;
use crate::output::table::row;
use crate::projection::values::Controls;
use crate::projection::{Merging, Position, Projection};
use crate::stages::shared::{Asked, Context, Needs, Setup, Stage, Work, settings_of};
use crate::support::error::{Result, refuse};
use crate::support::parallel::map_in_order;

impl Stage for FrpsSettings {
    fn needs(&self, _: &FundSettings, _: &Asked) -> Result<Needs> {
        Ok(Needs { contracts: true, flat_rate: Some(self.reinvestment_rate), ..Needs::default() })
    }

    fn load(&self, _: &Setup, _: &mut Loader) -> Result<Box<dyn Work>> {
        Ok(Box::new(*self))
    }
}

impl Work for FrpsSettings {
    fn run(&self, position: &Position, context: Context) -> Result<()> {
        run(position, self, context)
    }
}

/// The settings of the tests, for a stage that runs them too.
pub fn settings_among(stages: &Asked) -> Result<FrpsSettings> {
    match settings_of(stages) {
        Some(tests) => Ok(*tests),
        None => refuse!("stages" => "abacus and allocation run the FRPS tests; add `frps` with its two rates"),
    }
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

fn run(position: &Position, settings: &FrpsSettings, context: Context) -> Result<()> {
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
