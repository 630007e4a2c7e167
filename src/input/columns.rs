//! The cells of a Polars column.
//!
//! A file's column has one of three types: doubles, strings, or bytes where its cells are of several kinds, as in a
//! sheet. There the first byte of each cell tells its kind. A null is an empty cell.

use chrono::{Datelike, NaiveDate};
use polars::prelude::{BinaryChunked, Column, DataType, Float64Chunked, IntoColumn, PolarsError, StringChunked};
use polars_arrow::array::{BinaryViewArray, Float64Array, MutableBinaryViewArray, StaticArray, Utf8ViewArray};

use super::cell::FileCell;

const NUMBER: u8 = b'n';
const PERCENT: u8 = b'%';
const DATE: u8 = b'd';
const TEXT: u8 = b't';
const BROKEN: u8 = b'#';

/// Our own frames always fit the operations on them, so a refusal by Polars is a bug.
pub fn sure<T>(outcome: Result<T, PolarsError>) -> T {
    outcome.unwrap_or_else(|cause| panic!("a frame is misshapen: {cause}"))
}

/// Reads a column cell by cell.
pub enum Cursor {
    Numbers(Float64Array),
    Texts(Utf8ViewArray),
    Mixed(BinaryViewArray),
}

impl Cursor {
    pub fn on(column: &Column) -> Self {
        let column = column.rechunk();
        match column.dtype() {
            DataType::Float64 => Self::Numbers(sure(column.f64()).downcast_as_array().clone()),
            DataType::String => Self::Texts(sure(column.str()).downcast_as_array().clone()),
            _ => Self::Mixed(sure(column.binary()).downcast_as_array().clone()),
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Texts(texts) => texts.len(),
            Self::Mixed(cells) => cells.len(),
        }
    }

    #[inline(always)]
    pub fn get(&self, row: usize) -> FileCell<'_> {
        let cell = match self {
            Self::Numbers(numbers) => numbers.get(row).map(FileCell::Number),
            Self::Texts(texts) => texts.get(row).map(FileCell::trimmed),
            Self::Mixed(cells) => cells.get(row).and_then(decoded),
        };
        cell.unwrap_or(FileCell::Empty)
    }

    pub fn cells(&self) -> impl Iterator<Item = FileCell<'_>> + Clone {
        (0..self.len()).map(|row| self.get(row))
    }

    /// The cells that are text.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        let rows = if matches!(self, Self::Numbers(_)) { 0 } else { self.len() };
        self.cells().take(rows).filter_map(|cell| if let FileCell::Text(text) = cell { Some(text) } else { None })
    }
}

fn decoded(bytes: &[u8]) -> Option<FileCell<'_>> {
    Some(match bytes.split_first()? {
        (&NUMBER, rest) => FileCell::Number(f64::from_le_bytes(rest.try_into().ok()?)),
        (&PERCENT, rest) => FileCell::Percent(f64::from_le_bytes(rest.try_into().ok()?)),
        (&DATE, rest) => {
            FileCell::Date(NaiveDate::from_num_days_from_ce_opt(i32::from_le_bytes(rest.try_into().ok()?))?)
        }
        (&TEXT, rest) => FileCell::Text(str::from_utf8(rest).ok()?),
        (_, rest) => FileCell::Broken(str::from_utf8(rest).ok()?),
    })
}

/// A column that holds any cells.
pub fn of_cells<'a>(name: &str, cells: impl Iterator<Item = FileCell<'a>>) -> Column {
    let (mut column, mut bytes) = (MutableBinaryViewArray::<[u8]>::with_capacity(cells.size_hint().0), Vec::new());
    for cell in cells {
        let (kind, content): (u8, &[u8]) = match cell {
            FileCell::Empty => {
                column.push_null();
                continue;
            }
            FileCell::Number(number) => (NUMBER, &number.to_le_bytes()),
            FileCell::Percent(number) => (PERCENT, &number.to_le_bytes()),
            FileCell::Date(date) => (DATE, &date.num_days_from_ce().to_le_bytes()),
            FileCell::Text(text) => (TEXT, text.as_bytes()),
            FileCell::Broken(text) => (BROKEN, text.as_bytes()),
        };
        bytes.clear();
        bytes.push(kind);
        bytes.extend_from_slice(content);
        column.push_value(&bytes);
    }
    BinaryChunked::with_chunk(name.into(), column.freeze()).into_column()
}

/// A column of strings, where an empty one is null.
pub fn of_texts(name: &str, texts: impl Iterator<Item = impl AsRef<str>>) -> Column {
    let mut column = MutableBinaryViewArray::<str>::with_capacity(texts.size_hint().0);
    for text in texts {
        column.push(Some(text.as_ref()).filter(|text| !text.is_empty()));
    }
    StringChunked::with_chunk(name.into(), column.freeze()).into_column()
}

pub fn of_numbers(name: &str, numbers: Vec<f64>) -> Column {
    Float64Chunked::from_vec(name.into(), numbers).into_column()
}

/// Adds the cells of `more`, whatever the types of the two.
pub fn append(column: &mut Column, more: Column) {
    if column.dtype() == more.dtype() {
        sure(column.append_owned(more));
    } else {
        *column = of_cells(column.name(), Cursor::on(column).cells().chain(Cursor::on(&more).cells()));
    }
}
