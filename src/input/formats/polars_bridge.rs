//! Polars' columns as ours.

use chrono::NaiveDate;
use polars::prelude::{Column as PolarsColumn, DataType, PolarsResult, TimeUnit};

use crate::input::cell::{Cells, Column, FileCell};

/// Converts a column of any type. Unless `is_numeric`, whole numbers keep all their digits as text.
pub fn column(from: &PolarsColumn, is_numeric: bool) -> PolarsResult<Column> {
    let (mut column, cast) = match from.dtype() {
        DataType::Date => return dates(from, |days| days),
        DataType::Datetime(unit, _) => {
            let hour = match unit {
                TimeUnit::Milliseconds => 3_600_000,
                TimeUnit::Microseconds => 3_600_000_000,
                TimeUnit::Nanoseconds => 3_600_000_000_000,
            };
            // Timestamps are stored in UTC, where a French midnight is 22:00 or 23:00 of the day before.
            return dates(from, |ticks| {
                let (day, time) = (ticks.div_euclid(24 * hour), ticks.rem_euclid(24 * hour));
                day + i64::from(time == 22 * hour || time == 23 * hour)
            });
        }
        // Through their digits, so that 0.025 has the bits that it has in a text file.
        DataType::Decimal(..) | DataType::Float32 => {
            let digits = from.cast(&DataType::String)?;
            let number = |text: &str| text.parse().unwrap_or(f64::INFINITY);
            return Ok(Column::Numbers(digits.str()?.iter().map(|text| stored(text.map(number))).collect()));
        }
        kind if kind.is_float() || kind.is_integer() && is_numeric => (Column::Numbers(Vec::new()), DataType::Float64),
        _ => (Column::Mixed(Cells::default()), DataType::String),
    };
    extend(&mut column, &from.cast(&cast)?)?;
    Ok(column)
}

/// A column of dates. `days` turns the stored count into days since 1970.
fn dates(from: &PolarsColumn, days: impl Fn(i64) -> i64) -> PolarsResult<Column> {
    let date = |count| {
        let date = i32::try_from(days(count)).ok().and_then(NaiveDate::from_epoch_days);
        date.map_or(FileCell::Broken("a date out of range"), FileCell::Date)
    };
    let counts = from.to_physical_repr().cast(&DataType::Int64)?;
    Ok(Column::Mixed(counts.i64()?.iter().map(|count| count.map_or(FileCell::Empty, date)).collect()))
}

/// Appends doubles to a column of numbers, or strings to a mixed one.
pub fn extend(column: &mut Column, from: &PolarsColumn) -> PolarsResult<()> {
    match column {
        Column::Numbers(numbers) => {
            for chunk in from.f64()?.downcast_iter() {
                numbers.extend(chunk.iter().map(|number| stored(number.copied())));
            }
        }
        Column::Mixed(cells) => {
            for chunk in from.str()?.downcast_iter() {
                for text in chunk.iter() {
                    cells.push(text.map_or(FileCell::Empty, FileCell::trimmed));
                }
            }
        }
    }
    Ok(())
}

/// A number as [`Column::Numbers`] keeps it.
fn stored(number: Option<f64>) -> f64 {
    number.map_or(f64::NAN, |number| if number.is_nan() { f64::INFINITY } else { number })
}
