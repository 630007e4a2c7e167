//! A Parquet column of any type, as one of the three that a file's column may have.

use chrono::NaiveDate;
use polars::prelude::{Column, DataType, Float64Chunked, IntoColumn, PolarsResult, TimeUnit};

use crate::input::cell::FileCell;
use crate::input::columns::of_cells;

/// Unless `is_numeric`, whole numbers keep all their digits as text.
pub fn plain(from: &Column, is_numeric: bool) -> PolarsResult<Column> {
    match from.dtype() {
        DataType::Date => dates(from, |days| days),
        DataType::Datetime(unit, _) => {
            let hour = match unit {
                TimeUnit::Milliseconds => 3_600_000,
                TimeUnit::Microseconds => 3_600_000_000,
                TimeUnit::Nanoseconds => 3_600_000_000_000,
            };
            // Timestamps are stored in UTC, where a French midnight is 22:00 or 23:00 of the day before.
            dates(from, |ticks| {
                let (day, time) = (ticks.div_euclid(24 * hour), ticks.rem_euclid(24 * hour));
                day + i64::from(time == 22 * hour || time == 23 * hour)
            })
        }
        // Through their digits, so that 0.025 has the bits that it has in a text file.
        DataType::Decimal(..) | DataType::Float32 => {
            let digits = from.cast(&DataType::String)?;
            let number = |text: &str| text.parse().unwrap_or(f64::INFINITY);
            Ok(digits.str()?.iter().map(|text| text.map(number)).collect::<Float64Chunked>().into_column())
        }
        kind if kind.is_float() || kind.is_integer() && is_numeric => from.cast(&DataType::Float64),
        _ => from.cast(&DataType::String),
    }
}

/// A column of dates. `days` turns the stored count into days since 1970.
fn dates(from: &Column, days: impl Fn(i64) -> i64) -> PolarsResult<Column> {
    let date = |count| {
        let date = i32::try_from(days(count)).ok().and_then(NaiveDate::from_epoch_days);
        date.map_or(FileCell::Broken("a date out of range"), FileCell::Date)
    };
    let counts = from.to_physical_repr().cast(&DataType::Int64)?;
    Ok(of_cells(from.name(), counts.i64()?.iter().map(|count| count.map_or(FileCell::Empty, date))))
}
