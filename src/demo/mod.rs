//! `almanach init`: the shipped pipelines, and synthetic data for them. No figure here describes a real insurer.

mod assets;
mod closing;
mod market;
mod pensions;
mod savings;
mod tables;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::support::error::{OnFile, Result, refuse};

const VALUATION_YEAR: usize = 2025;

/// The size of the savings fund.
#[derive(Clone, Copy)]
pub struct Size {
    pub policies: usize,
    pub bonds: usize,
}

impl Size {
    pub const DEMO: Self = Self { policies: 10_000, bonds: 300 };
}

macro_rules! shipped {
    ($($path:literal)*) => { &[$(($path, include_str!(concat!("../../", $path)))),*] };
}

/// The files that are copied as they are.
const SHIPPED: &[(&str, &str)] = shipped! {
    "config/assumptions.yaml"
    "config/management.yaml"
    "config/pension_assumptions.yaml"
    "config/pension_inputs.yaml"
    "config/savings_inputs.yaml"
    "config/scenarios.yaml"
    "config/standard_formula_2015.yaml"
    "data/README.md"
    "data/generations/published/generations.csv"
    "data/generations/published/served_rates.csv"
    "data/generations/published/subscriptions.csv"
    "data/generations/published/surrenders.csv"
    "data/generations/synthetic/bonds.csv"
    "data/generations/synthetic/generations.csv"
    "data/generations/synthetic/holdings.csv"
    "data/generations/synthetic/served_rates.csv"
    "data/generations/synthetic/subscriptions.csv"
    "data/generations/synthetic/surrenders.csv"
    "data/liabilities/policies.csv"
    "data/study/bonds.csv"
    "data/study/holdings.csv"
    "data/study/policies.csv"
    "pipelines/abacus.yaml"
    "pipelines/allocation.yaml"
    "pipelines/bootstrap.yaml"
    "pipelines/calibration.yaml"
    "pipelines/frps.yaml"
    "pipelines/generations.yaml"
    "pipelines/ifrs17.yaml"
    "pipelines/liabilities.yaml"
    "pipelines/pipeline.schema.json"
    "pipelines/scenarios.yaml"
    "pipelines/sensitivities.yaml"
    "pipelines/served_rates.yaml"
    "pipelines/smoothed.yaml"
    "pipelines/solvency.yaml"
    "pipelines/spark_driver.py"
    "pipelines/valuation.yaml"
};

/// A folder that generated files are written into.
struct Project<'a>(&'a Path);

impl Project<'_> {
    fn write<T>(&self, name: &str, content: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> Result<T> {
        let path = self.0.join(name);
        let write = || {
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            let mut file = BufWriter::new(File::create_new(&path)?);
            let outcome = content(&mut file)?;
            file.flush().map(|()| outcome)
        };
        write().on_file("write", &path)
    }
}

pub fn init(folder: &Path, size: Size) -> Result<()> {
    if folder.is_file() || folder.read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
        refuse!("{} is not empty; init needs a new or empty folder", folder.display());
    }
    let project = Project(folder);
    for (name, content) in SHIPPED {
        project.write(name, |file| file.write_all(content.as_bytes()))?;
    }
    tables::write(&project)?;
    market::write(&project)?;
    pensions::write(&project)?;
    savings::write(&project, size)?;
    closing::write(&project)
}

/// An amount as it is written, so that totals match the files to the cent.
fn cents(amount: f64) -> f64 {
    (100.0 * amount).round() / 100.0
}
