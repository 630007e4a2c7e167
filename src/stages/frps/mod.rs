//! Stage `frps`: the regulatory stress tests of a pension fund (Code des assurances R.385-1 to R.385-25).

pub mod catalogue;
mod margins;
mod settings;
mod stress;
mod tester;

use margins::Margins;
pub use margins::{Breach, costliest};
use settings::UnitLinkedCase;
pub use settings::{FrpsSettings, YEARS};
pub use stress::Stress;
pub use tester::{Test, Tester, lowest_ratio};

use crate::loading::{FundSettings, Loader};
use crate::output::Table;
use crate::output::table::row;
use crate::projection::Position;
use crate::stages::shared::{Asked, Context, Needs, Setup, Stage, Work, settings_of};
use crate::support::error::{Result, refuse};
use crate::support::journal::Journal;
use crate::support::setting::Numbers;

impl Stage for FrpsSettings {
    fn needs(&self, _: &FundSettings, _: &Asked) -> Result<Needs> {
        self.check()?;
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

/// Says which settings the tests leave aside. The abacus and the allocation always run with this stage.
fn warn_of_unused_settings(position: &Position, settings: &FrpsSettings, journal: &Journal) {
    if position.assumptions.annuity_mortality_factor.numbers().iter().any(|factor| *factor != 1.0) {
        journal.warn(
            "the FRPS tests take annuity_mortality_factor as 1, also in the abacus and the allocation's constraint: \
             their mortality is that of the reserves (A.385-2 6°)",
        );
    }
    if settings.unit_expenses.is_some() && settings.unit_linked_case != UnitLinkedCase::RevisableFees {
        journal.warn("stages.frps.unit_expenses is set, but only the unit_linked_case revisable_fees uses it");
    }
}

fn run(position: &Position, settings: &FrpsSettings, context: Context) -> Result<()> {
    warn_of_unused_settings(position, settings, context.journal);
    let tests = Tester::new(position, settings, context.controls)?.test(position)?;
    let own_funds = position.book_own_funds() + position.balance_sheet.capitalisation_reserve;
    let opening = Margins::new(own_funds, position.euro_reserve(), position.unit_reserve(), settings);
    let (mut by_year, mut by_stress) = (Table::new(catalogue::FRPS_YEARS), Table::new(catalogue::FRPS));
    for test in &tests {
        let stress = test.stress.name();
        for (year, figures) in (1_usize..).zip(&test.years) {
            let margins = figures.margins;
            by_year.push(row! {
                stress,
                year,
                euro_reserve: figures.euro_reserve,
                book_yield: figures.book_yield,
                available_margin: margins.available,
                required_margin: margins.required,
                guarantee_fund: margins.guarantee_fund,
                solvency_ratio: margins.solvency_ratio(),
                financial_income: figures.financial_income,
                credited_rate: figures.credited_rate,
            });
        }
        let (first, worst) = (test.first_breach(), test.worst_breach());
        by_stress.push(row! {
            stress,
            reinvestment_rate: test.stress.reinvestment_rate(settings),
            risky_return: test.stress.risky_return(settings),
            lowest_solvency_ratio: test.lowest_ratio(),
            first_breach_year: first.map(|breach| breach.year),
            add_on: worst.map_or(0.0, |breach| breach.add_on),
            add_on_at_first_breach: first.map_or(0.0, |breach| breach.add_on),
            opening_available_margin: opening.available,
            opening_required_margin: opening.required,
            opening_guarantee_fund: opening.guarantee_fund,
            opening_solvency_ratio: opening.solvency_ratio(),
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
