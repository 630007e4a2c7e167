//! Projects a fund under the four stresses, and keeps its margins year by year.

use std::sync::Arc;

use super::margins::{self, Breach, Margins, costliest};
use super::settings::{FrpsSettings, YEARS};
use super::stress::Stress;
use crate::market::{Batch, Paths};
use crate::projection::values::Controls;
use crate::projection::{MergedBook, Position, Projection};
use crate::support::error::Result;
use crate::support::parallel::map_in_order;

pub(super) struct TestYear {
    pub euro_reserve: f64,
    pub book_yield: f64,
    pub financial_income: f64,
    /// Absent where no euro reserve stays to be credited.
    pub credited_rate: Option<f64>,
    pub margins: Margins,
}

/// The ten years of one stress.
pub struct Test {
    pub stress: Stress,
    pub(super) years: Vec<TestYear>,
}

impl Test {
    fn project(
        stress: Stress,
        projection: &Projection,
        paths: &Paths,
        settings: &FrpsSettings,
        controls: Controls,
    ) -> Result<Self> {
        let mut years = Vec::new();
        let values = projection.project(paths, &mut |year, fund| {
            let own_funds = fund.book_own_funds[0] + fund.capitalisation_reserve[0];
            let (euro_reserve, staying) = (year.flows.euro.reserve[0], year.flows.detail.staying[0]);
            years.push(TestYear {
                euro_reserve,
                book_yield: year.book_yield[0],
                financial_income: year.financial_income[0],
                credited_rate: (staying > 0.0).then(|| year.flows.euro.interest[0] / staying),
                margins: Margins::new(own_funds, euro_reserve, year.flows.unit.reserve[0], settings),
            });
        });
        values.check(Batch::CENTRAL, controls).map_err(|error| error.within(stress.name()))?;
        Ok(Self { stress, years })
    }

    fn breaches(&self) -> impl Iterator<Item = Breach> {
        margins::breaches(self.years.iter().map(|year| year.margins))
    }

    pub fn first_breach(&self) -> Option<Breach> {
        self.breaches().next()
    }

    /// The breach that sets the legal add-on.
    pub fn worst_breach(&self) -> Option<Breach> {
        costliest(self.breaches(), |breach| breach.add_on)
    }

    /// The greatest shortfall of the ten years, in euros; 0 if the test passes.
    pub fn deepest_shortfall(&self) -> f64 {
        self.years.iter().map(|year| year.margins.shortfall()).fold(0.0, f64::max)
    }

    pub(super) fn lowest_ratio(&self) -> Option<f64> {
        self.years.iter().filter_map(|year| year.margins.solvency_ratio()).reduce(f64::min)
    }
}

/// The lowest solvency ratio over all stresses and years.
pub fn lowest_ratio(tests: &[Test]) -> Option<f64> {
    tests.iter().filter_map(Test::lowest_ratio).reduce(f64::min)
}

/// Runs the four stresses on positions that differ by their assets alone, and so share merged contracts.
pub struct Tester<'a> {
    merged: Vec<Arc<MergedBook>>,
    settings: &'a FrpsSettings,
    controls: Controls,
}

impl<'a> Tester<'a> {
    /// A tester for the contracts of `base`.
    pub fn new(base: &Position, settings: &'a FrpsSettings, controls: Controls) -> Result<Self> {
        let mut merged = Vec::new();
        for stress in Stress::ALL {
            merged.push(Projection::reusing(&stress.apply(base, settings).0, YEARS, &merged)?.merged);
        }
        Ok(Self { merged, settings, controls })
    }

    pub fn test(&self, base: &Position) -> Result<Vec<Test>> {
        map_in_order(&Stress::ALL, |&stress| {
            let (position, paths) = stress.apply(base, self.settings);
            let projection = Projection::reusing(&position, YEARS, &self.merged)?;
            Test::project(stress, &projection, &paths, self.settings, self.controls)
        })
    }
}
