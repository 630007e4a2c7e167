//! The synthetic curve and life tables.

use std::io::{self, Write};

use super::project::Project;
use crate::market::Curve;
use crate::support::error::Result;

pub const LAST_AGE: usize = 115;

/// Zero rates to five decimals, rising from 2.1% to 3.3% like the euro curve at the end of 2025.
fn rates() -> impl Iterator<Item = (f64, f64)> {
    (1..=150).map(f64::from).map(|years| (years, (1e5 * (0.033 - 0.0135 * libm::exp(-years / 8.5))).round() / 1e5))
}

pub fn curve() -> Curve {
    Curve::from_rates(rates())
}

/// Makeham's law, by the age at which most deaths occur.
pub fn death_rate(age: usize, modal_age: f64) -> f64 {
    const SPREAD: f64 = 9.5;
    -libm::expm1(-0.0004 - libm::exp((age as f64 + 0.5 - modal_age) / SPREAD) / SPREAD)
}

fn write_death_rates(file: &mut dyn Write, prefix: &str, first_age: usize, modal_age: f64) -> io::Result<()> {
    for age in first_age..LAST_AGE {
        writeln!(file, "{prefix}{age},{:.6}", death_rate(age, modal_age))?;
    }
    writeln!(file, "{prefix}{LAST_AGE},1")
}

fn write_rates(file: &mut dyn Write, rates: impl Iterator<Item = (f64, f64)>) -> io::Result<()> {
    writeln!(file, "maturity,rate")?;
    for (maturity, rate) in rates {
        writeln!(file, "{maturity},{rate}")?;
    }
    Ok(())
}

pub fn write(project: &Project) -> Result<()> {
    project.write("data/curve.csv", |file| write_rates(file, rates()))?;
    let is_liquid = |years: f64| years <= 13.0 || [15.0, 20.0, 25.0, 30.0, 40.0, 50.0].contains(&years);
    project.write("data/liquid_rates.csv", |file| write_rates(file, rates().filter(|(years, _)| is_liquid(*years))))?;
    for (sex, modal_age) in [("male", 87.0), ("female", 91.5)] {
        project.write(&format!("data/mortality_{sex}.csv"), |file| {
            writeln!(file, "age,qx")?;
            write_death_rates(file, "", 0, modal_age)
        })?;
    }
    project.write("data/study/mortality.csv", |file| {
        writeln!(file, "age,qx")?;
        for age in 0..=LAST_AGE {
            writeln!(file, "{age},0")?;
        }
        Ok(())
    })
}
