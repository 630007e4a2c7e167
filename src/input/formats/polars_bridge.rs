//! A Parquet column of any type, as one of the three that a file's column may have.

use chrono::{DateTime, FixedOffset, NaiveDate, NaiveTime, Utc};
use chrono_tz::Tz;
use polars::io::parquet::read::_internal::to_deserializer;
use polars::io::parquet::read::FileMetadata;
use polars::prelude::{
    ArrowDataType, ArrowField, Column, DataType, Float64Chunked, IntoColumn, PolarsResult, Series, TimeUnit, polars_err,
};

use crate::input::cell::FileCell;
use crate::input::columns::{of_cells, of_texts};

const OUT_OF_RANGE: FileCell = FileCell::Broken("a date out of range");

/// The type to decode a column as, if Polars is built without its own: small unsigned integers and time zones.
pub fn stand_in(field: &ArrowField) -> Option<ArrowDataType> {
    match &field.dtype {
        ArrowDataType::UInt8 | ArrowDataType::UInt16 => Some(ArrowDataType::UInt32),
        ArrowDataType::Timestamp(unit, Some(_)) => Some(ArrowDataType::Timestamp(*unit, None)),
        ArrowDataType::Extension(extension) => Some(extension.inner.clone()),
        _ => None,
    }
}

/// Decodes one column as the type `kind`. `read` gives a range of the file's bytes.
pub fn decode_as(
    stored: &ArrowField,
    kind: ArrowDataType,
    metadata: &FileMetadata,
    mut read: impl FnMut(std::ops::Range<u64>) -> std::io::Result<Vec<u8>>,
) -> PolarsResult<Column> {
    let name = stored.name.as_str();
    let field = ArrowField::new(name.into(), kind, stored.is_nullable);
    let mut arrays = vec![polars_arrow::array::new_empty_array(field.dtype.clone())];
    for group in metadata.row_groups.iter().filter(|group| group.num_rows() > 0) {
        let mut chunks = Vec::new();
        for chunk in group.columns_under_root_iter(name).ok_or_else(|| polars_err!(ColumnNotFound: "{name}"))? {
            chunks.push((chunk, read(chunk.byte_range())?.into()));
        }
        arrays.extend(to_deserializer(chunks, field.clone(), None)?.0);
    }
    Ok(Series::try_from((&field, arrays))?.into_column())
}

/// The time zone in which a column's timestamps are days.
#[derive(Clone, Copy)]
pub enum Zone {
    /// UTC, or none: the zone of the data is not known.
    Unstated,
    Named(Tz),
    Offset(FixedOffset),
}

impl Zone {
    /// `None` for a zone that is not known.
    pub fn of(field: &ArrowField) -> Option<Self> {
        let ArrowDataType::Timestamp(_, Some(name)) = &field.dtype else { return Some(Self::Unstated) };
        match name.as_str() {
            "" | "Z" | "UTC" | "utc" | "Etc/UTC" | "+00:00" => Some(Self::Unstated),
            name => name.parse().map(Self::Named).ok().or_else(|| name.parse().map(Self::Offset).ok()),
        }
    }

    fn day(self, moment: DateTime<Utc>) -> Option<NaiveDate> {
        let is_at = |hour| Some(moment.time()) == NaiveTime::from_hms_opt(hour, 0, 0);
        match self {
            Self::Named(zone) => Some(moment.with_timezone(&zone).date_naive()),
            Self::Offset(offset) => Some(moment.with_timezone(&offset).date_naive()),
            // In UTC, a French midnight is 22:00 or 23:00 of the day before.
            Self::Unstated if is_at(22) || is_at(23) => moment.date_naive().succ_opt(),
            Self::Unstated => Some(moment.date_naive()),
        }
    }
}

/// Unless `is_numeric`, whole numbers keep all their digits as text.
pub fn plain(from: &Column, is_numeric: bool, zone: Zone) -> PolarsResult<Column> {
    match from.dtype() {
        DataType::Date => dates(from, |days| NaiveDate::from_epoch_days(days.try_into().ok()?)),
        DataType::Datetime(unit, _) => dates(from, |ticks| {
            zone.day(match unit {
                TimeUnit::Milliseconds => DateTime::from_timestamp_millis(ticks)?,
                TimeUnit::Microseconds => DateTime::from_timestamp_micros(ticks)?,
                TimeUnit::Nanoseconds => DateTime::from_timestamp_nanos(ticks),
            })
        }),
        // Through their digits, so that 0.025 has the bits that it has in a text file.
        DataType::Decimal(..) if !is_numeric => {
            let digits = from.cast(&DataType::String)?;
            Ok(of_cells(from.name(), digits.str()?.iter().map(|text| text.map_or(FileCell::Empty, decimal))))
        }
        DataType::Decimal(..) | DataType::Float32 => {
            let digits = from.cast(&DataType::String)?;
            let numbers: Float64Chunked = digits.str()?.iter().map(|text| text.map(number)).collect();
            Ok(numbers.into_column())
        }
        DataType::Binary => bytes_as_texts(from),
        kind if kind.is_float() || kind.is_integer() && is_numeric => from.cast(&DataType::Float64),
        _ => from.cast(&DataType::String),
    }
}

fn number(digits: &str) -> f64 {
    digits.parse().unwrap_or(f64::INFINITY)
}

/// A whole decimal keeps its digits, which may be more than a double holds.
fn decimal(digits: &str) -> FileCell<'_> {
    match digits.split_once('.') {
        None => FileCell::Text(digits),
        Some((whole, fraction)) if fraction.bytes().all(|digit| digit == b'0') => FileCell::Text(whole),
        Some(_) => FileCell::Number(number(digits)),
    }
}

/// Bytes are text if they all read as such. Otherwise they are written in hexadecimal, sixteen of them as a UUID.
fn bytes_as_texts(from: &Column) -> PolarsResult<Column> {
    let values = from.binary()?;
    let is_text = |bytes: &[u8]| str::from_utf8(bytes).is_ok_and(|text| !text.contains(|c: char| c < '\t'));
    if values.iter().flatten().all(is_text) {
        return from.cast(&DataType::String);
    }
    let written = |bytes: &[u8]| {
        let mut text = String::new();
        for (place, byte) in bytes.iter().enumerate() {
            if bytes.len() == 16 && matches!(place, 4 | 6 | 8 | 10) {
                text.push('-');
            }
            text.push_str(&format!("{byte:02x}"));
        }
        text
    };
    Ok(of_texts(from.name(), values.iter().map(|bytes| written(bytes.unwrap_or_default()))))
}

/// A column of dates. `day` gives the date of a stored count.
fn dates(from: &Column, day: impl Fn(i64) -> Option<NaiveDate>) -> PolarsResult<Column> {
    let date = |count| day(count).map_or(OUT_OF_RANGE, FileCell::Date);
    let counts = from.to_physical_repr().cast(&DataType::Int64)?;
    Ok(of_cells(from.name(), counts.i64()?.iter().map(|count| count.map_or(FileCell::Empty, date))))
}
