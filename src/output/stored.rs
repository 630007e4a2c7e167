//! Reads the files of an output back, row by row. They describe themselves, so any release's files will do.

use std::fmt::{self, Display};
use std::fs::File;
use std::path::{Path, PathBuf};

use arrow_array::cast::AsArray;
use arrow_array::types::{Date32Type, Float64Type, Int64Type};
use arrow_array::{Array, RecordBatch};
use arrow_schema::DataType;
use chrono::NaiveDate;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;

use crate::support::error::{Error, OnFile, Result};

/// One value, as a file holds it.
#[derive(Clone, Debug, PartialEq)]
pub enum StoredValue {
    Null,
    Number(f64),
    Integer(i64),
    Text(String),
    Boolean(bool),
    Date(NaiveDate),
}

impl Display for StoredValue {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Null => write!(formatter, "null"),
            Self::Number(value) => write!(formatter, "{value:?}"),
            Self::Integer(value) => write!(formatter, "{value}"),
            Self::Text(value) => write!(formatter, "{value:?}"),
            Self::Boolean(value) => write!(formatter, "{value}"),
            Self::Date(value) => write!(formatter, "{value}"),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct StoredColumn {
    pub name: String,
    /// From the Parquet metadata, such as `euros`. The files of a written closing give none.
    pub unit: Option<String>,
    is_double: bool,
}

/// Where the rows of a table are.
pub enum StoredTable {
    /// Parquet files with the same columns, whose rows follow each other.
    Parquet(Vec<PathBuf>),
    /// A CSV file, and the Parquet file that gives the types and units of its columns.
    Csv { file: PathBuf, twin: PathBuf },
}

pub type StoredRows<'a> = Box<dyn Iterator<Item = Result<Vec<StoredValue>>> + 'a>;

impl StoredTable {
    pub fn columns(&self) -> Result<Vec<StoredColumn>> {
        match self {
            Self::Parquet(files) => files.first().map_or(Ok(Vec::new()), |file| parquet_columns(file)),
            Self::Csv { file, twin } => {
                let described = parquet_columns(twin)?;
                let column = |name: &str| match described.iter().find(|column| column.name == name) {
                    Some(column) => column.clone(),
                    None => StoredColumn { name: name.to_owned(), unit: None, is_double: false },
                };
                let mut reader = csv::Reader::from_path(file).on_file("read", file)?;
                Ok(reader.headers().on_file("read", file)?.iter().map(column).collect())
            }
        }
    }

    /// The values are in the order of [`Self::columns`]. A large table is never in memory whole.
    pub fn rows(&self) -> Result<StoredRows<'_>> {
        let columns = self.columns()?;
        match self {
            Self::Parquet(files) => {
                Ok(Box::new(files.iter().flat_map(move |file| or_fault(parquet_rows(file, &columns)))))
            }
            Self::Csv { file, .. } => {
                let records = csv::Reader::from_path(file).on_file("read", file)?.into_records();
                Ok(Box::new(records.map(move |record| {
                    let record = record.on_file("read", file)?;
                    Ok(record.iter().zip(&columns).map(|(field, column)| csv_value(field, column)).collect())
                })))
            }
        }
    }
}

/// Rows that cannot be opened become a single failed row.
fn or_fault(rows: Result<StoredRows<'_>>) -> StoredRows<'_> {
    rows.unwrap_or_else(|error| Box::new(std::iter::once(Err(error))))
}

fn csv_value(field: &str, column: &StoredColumn) -> StoredValue {
    match field.parse() {
        Ok(number) if column.is_double => StoredValue::Number(number),
        _ if field.is_empty() => StoredValue::Null,
        _ => StoredValue::Text(field.to_owned()),
    }
}

fn open(file: &Path) -> Result<ParquetRecordBatchReaderBuilder<File>> {
    ParquetRecordBatchReaderBuilder::try_new(File::open(file).on_file("read", file)?).on_file("read", file)
}

fn parquet_columns(file: &Path) -> Result<Vec<StoredColumn>> {
    let mut columns = Vec::new();
    for field in open(file)?.schema().fields() {
        columns.push(StoredColumn {
            name: field.name().clone(),
            unit: field.metadata().get("unit").cloned(),
            is_double: *field.data_type() == DataType::Float64,
        });
    }
    Ok(columns)
}

fn parquet_rows<'a>(file: &'a Path, columns: &[StoredColumn]) -> Result<StoredRows<'a>> {
    if parquet_columns(file)? != columns {
        return Err(Error::Other(format!("{} has other columns than the first file of its table", file.display())));
    }
    let batches = open(file)?.build().on_file("read", file)?;
    Ok(Box::new(
        batches.flat_map(move |batch| or_fault(batch.on_file("read", file).map(|batch| batch_rows(batch, file)))),
    ))
}

fn batch_rows(batch: RecordBatch, file: &Path) -> StoredRows<'_> {
    Box::new((0..batch.num_rows()).map(move |row| {
        let values: Option<Vec<_>> = batch.columns().iter().map(|array| parquet_value(array, row)).collect();
        values.ok_or("it holds a type that Almanach does not write").on_file("read", file)
    }))
}

fn parquet_value(array: &dyn Array, row: usize) -> Option<StoredValue> {
    Some(match array.data_type() {
        _ if array.is_null(row) => StoredValue::Null,
        DataType::Float64 => StoredValue::Number(array.as_primitive::<Float64Type>().value(row)),
        DataType::Int64 => StoredValue::Integer(array.as_primitive::<Int64Type>().value(row)),
        DataType::Utf8 => StoredValue::Text(array.as_string::<i32>().value(row).to_owned()),
        DataType::Boolean => StoredValue::Boolean(array.as_boolean().value(row)),
        DataType::Date32 => StoredValue::Date(array.as_primitive::<Date32Type>().value_as_date(row)?),
        _ => return None,
    })
}
