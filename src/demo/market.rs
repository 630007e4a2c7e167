//! A synthetic swaption surface, and synthetic histories of rates and indices.

use std::io::{self, Write};

use chrono::{Months, NaiveDate};

use super::project::{Project, VALUATION_YEAR};
use super::tables;
use crate::market::rates::RateModel;
use crate::market::swaption::{LoadedModel, Swaption};
use crate::math::random::Stream;
use crate::support::error::Result;

const SEED: u64 = 7;
const MONTHS: u32 = 240;
const MATURITIES: [usize; 6] = [1, 2, 5, 10, 20, 30];

pub fn write(project: &Project) -> Result<()> {
    project.write("data/market/swaptions.csv", write_swaptions)?;
    project.write("data/market/rate_history.csv", write_rates)?;
    project.write("data/market/equity_history.csv", |file| write_index(file, 2, 0.06, 0.17))?;
    project.write("data/market/property_history.csv", |file| write_index(file, 3, 0.045, 0.08))
}

/// The normal volatilities of a G2++ model, each moved by up to 1.5 bp, since no model fits a market exactly.
fn write_swaptions(file: &mut dyn Write) -> io::Result<()> {
    let (curve, rates) = (tables::curve(), RateModel::new(&[0.45, 0.009, 0.035, 0.0095, -0.65]));
    let mut random = Stream::new(SEED, 0);
    writeln!(file, "expiry,tenor,normal_volatility")?;
    for expiry in [1, 2, 3, 5, 7, 10, 15, 20] {
        for tenor in MATURITIES {
            let swaption = Swaption::new(&curve, f64::from(expiry), tenor, None);
            let volatility = swaption.price(&LoadedModel::new(&rates, tenor)) / swaption.vega();
            writeln!(file, "{expiry}Y,{tenor}Y,{:.5}", volatility + random.between(-1.5e-4, 1.5e-4))?;
        }
    }
    Ok(())
}

/// The month ends up to the valuation date, oldest first.
fn month_ends() -> impl Iterator<Item = NaiveDate> {
    let last = NaiveDate::from_ymd_opt(VALUATION_YEAR as i32, 12, 31);
    (0..=MONTHS).rev().filter_map(move |ago| last?.checked_sub_months(Months::new(ago)))
}

/// A level, a slope and a hump move the logarithms of the rates. They are drawn backwards from 0, so
/// that the history ends on the synthetic curve.
fn write_rates(file: &mut dyn Write) -> io::Result<()> {
    let (curve, mut random) = (tables::curve(), Stream::new(SEED, 1));
    let mut states = vec![[0.0; 3]];
    for ago in 0..MONTHS as usize {
        states.push(states[ago].map(|factor| 0.98 * factor + 0.04 * random.normal()));
    }
    writeln!(file, "date,{}", MATURITIES.map(|maturity| format!("{maturity}Y")).join(","))?;
    for (date, [level, slope, hump]) in month_ends().zip(states.into_iter().rev()) {
        let rates = MATURITIES.map(|maturity| {
            let (years, short) = (maturity as f64, libm::exp(-(maturity as f64) / 5.0));
            format!("{:.5}", curve.rate(years) * libm::exp(level + short * (slope + hump * years / 5.0)))
        });
        writeln!(file, "{date},{}", rates.join(","))?;
    }
    Ok(())
}

/// Lognormal from 100, with this yearly drift and volatility.
fn write_index(file: &mut dyn Write, stream: u64, drift: f64, volatility: f64) -> io::Result<()> {
    let (mut random, mut level) = (Stream::new(SEED, stream), 100.0);
    let variance = volatility * volatility / 12.0;
    writeln!(file, "date,level")?;
    for date in month_ends() {
        writeln!(file, "{date},{level:.2}")?;
        level *= libm::exp(drift / 12.0 - 0.5 * variance + variance.sqrt() * random.normal());
    }
    Ok(())
}
