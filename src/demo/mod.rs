//! `almanach init`: the shipped pipelines, and synthetic data for them. No figure here describes a real insurer.

mod assets;
mod closing;
mod lapses;
mod market;
mod pensions;
mod policy;
mod project;
mod savings;
mod tables;
mod varied;

use std::path::Path;

use project::Project;
pub use project::{Size, Variety};

use crate::support::error::{Result, refuse};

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
    "config/solvency.yaml"
    "config/standard_formula_2015.yaml"
    "config/standard_formula_2027.yaml"
    "data/README.md"
    "data/abacus_study/bonds.csv"
    "data/abacus_study/holdings.csv"
    "data/abacus_study/pensions.csv"
    "data/exports/assets.csv"
    "data/exports/contrats.csv"
    "data/exports/ledger.csv"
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
    "data/real_fund/bonds.csv"
    "data/real_fund/holdings.csv"
    "data/real_fund/pensions.csv"
    "data/real_fund/policies.csv"
    "data/study/bonds.csv"
    "data/study/curve.csv"
    "data/study/holdings.csv"
    "data/study/lapsing_policies.csv"
    "data/study/long_bond.csv"
    "data/study/policies.csv"
    "pipelines/abacus.yaml"
    "pipelines/abacus_study.yaml"
    "pipelines/allocation.yaml"
    "pipelines/bootstrap.yaml"
    "pipelines/calibration.yaml"
    "pipelines/exports.yaml"
    "pipelines/frps.yaml"
    "pipelines/generations.yaml"
    "pipelines/ifrs17.yaml"
    "pipelines/liabilities.yaml"
    "pipelines/movements.yaml"
    "pipelines/orsa.yaml"
    "pipelines/pipeline.schema.json"
    "pipelines/real_fund.yaml"
    "pipelines/scenarios.yaml"
    "pipelines/sensitivities.yaml"
    "pipelines/served_rates.yaml"
    "pipelines/smoothed.yaml"
    "pipelines/solvency.yaml"
    "pipelines/solvency_2027.yaml"
    "pipelines/spark_driver.py"
    "pipelines/valuation.yaml"
};

pub fn init(folder: &Path, size: Size, variety: Variety) -> Result<()> {
    if folder.is_file() || folder.read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
        refuse!("{} is not empty; init needs a new or empty folder", folder.display());
    }
    let project = Project(folder);
    for (name, content) in SHIPPED {
        project.write(name, |file| file.write_all(content.as_bytes()))?;
    }
    tables::write(&project)?;
    lapses::write(&project, variety)?;
    market::write(&project)?;
    pensions::write(&project)?;
    savings::write(&project, size, variety)?;
    closing::write(&project)
}
