//! Parquet files, with each column's meaning and unit in their metadata.

use std::collections::HashMap;
use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use arrow_array::{ArrayRef, BooleanArray, Date32Array, Float64Array, Int64Array, RecordBatch, StringArray};
use arrow_schema::{DataType, Field, Schema};
use chrono::NaiveDate;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::arrow::{ArrowWriter, ProjectionMask};
use parquet::basic::Compression;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties, WriterPropertiesBuilder};

use super::spec::Spec;
use super::spec::Unit;
use super::table::{Datum, Table};
use crate::support::error::{Error, OnFile, Result};

/// A column of cells that all have the type of `unit`, or are null.
fn array(name: &str, unit: Unit, cells: impl Iterator<Item = Datum>) -> ArrayRef {
    macro_rules! collect {
        ($array:ty, $variant:ident($value:ident) => $item:expr) => {
            Arc::new(<$array>::from_iter(cells.map(|cell| match cell {
                Datum::$variant($value) => Some($item),
                Datum::Null => None,
                other => panic!("the column {name} cannot hold {other:?}"),
            })))
        };
    }
    match unit {
        Unit::Integer => collect!(Int64Array, Integer(value) => value),
        Unit::Text => collect!(StringArray, Text(value) => value),
        Unit::Boolean => collect!(BooleanArray, Boolean(value) => value),
        Unit::Date => collect!(Date32Array, Date(value) => (value - NaiveDate::default()).num_days() as i32),
        Unit::Euros | Unit::Rate | Unit::Number | Unit::Years => collect!(Float64Array, Number(value) => value),
    }
}

/// The bytes of a small table.
pub fn encode_table(table: &Table) -> Result<Vec<u8>> {
    let of_column = |(place, name): (usize, &str)| {
        (name.to_owned(), array(name, table.spec.column(name).unit, table.rows.iter().map(|row| row[place].clone())))
    };
    encode(Some(table.spec), table.spec.columns().enumerate().map(of_column).collect())
}

/// A column's name, and its cell in a record.
pub type Getter<T> = (&'static str, fn(T) -> Datum);

/// The bytes of records that are no table of the catalogue, if there is any. Empty columns are left out.
pub fn encode_records<T: Copy>(records: &[T], columns: &[Getter<T>]) -> Result<Option<Vec<u8>>> {
    let of_column = |(name, cell): &Getter<T>| {
        let cells = records.iter().map(|record| cell(*record));
        let unit = match cells.clone().find(|cell| *cell != Datum::Null)? {
            Datum::Integer(_) => Unit::Integer,
            Datum::Text(_) => Unit::Text,
            _ => Unit::Number,
        };
        Some(((*name).to_owned(), array(name, unit, cells)))
    };
    (!records.is_empty()).then(|| encode(None, columns.iter().filter_map(of_column).collect())).transpose()
}

/// A file's columns, and how they are stored.
pub(super) struct Layout {
    pub fields: Vec<Field>,
    pub properties: WriterPropertiesBuilder,
}

impl Layout {
    /// With a `spec`, each column gets its meaning and unit.
    pub fn new(spec: Option<&Spec>, columns: impl Iterator<Item = Field>) -> Self {
        // Doubles rarely repeat and are rarely filtered on: dictionaries and statistics would only cost time.
        let mut properties = WriterProperties::builder()
            .set_created_by("almanach".to_owned())
            .set_compression(Compression::SNAPPY)
            .set_dictionary_enabled(false)
            .set_statistics_enabled(EnabledStatistics::None);
        let (mut fields, mut described) = (Vec::new(), Vec::new());
        for field in columns {
            let name = field.name().as_str();
            if *field.data_type() != DataType::Float64 {
                properties = properties
                    .set_column_dictionary_enabled(name.into(), true)
                    .set_column_statistics_enabled(name.into(), EnabledStatistics::Chunk);
            }
            let Some(declared) = spec.map(|spec| spec.column(name)) else {
                fields.push(field);
                continue;
            };
            let (meaning, unit) = (declared.meaning, declared.unit.name());
            described.push(KeyValue::new(format!("column.{name}"), format!("{meaning} ({unit})")));
            let metadata = [("description", meaning), ("unit", unit)];
            let metadata = HashMap::from(metadata.map(|(key, value)| (key.to_owned(), value.to_owned())));
            fields.push(field.with_metadata(metadata));
        }
        Self { fields, properties: properties.set_key_value_metadata(Some(described)) }
    }
}

pub fn check_finite<'a>(table: &str, column: &str, numbers: impl IntoIterator<Item = &'a f64>) -> Result<()> {
    // With no early exit, the loop runs on vectors.
    if numbers.into_iter().fold(true, |finite, number| finite & number.is_finite()) {
        return Ok(());
    }
    Err(Error::Control(format!("{table}.{column} overflowed; check the volatilities and the rates")))
}

pub(super) fn cannot_encode(table: &str, cause: impl Display) -> Error {
    Error::Other(format!("cannot encode the table {table}: {cause}"))
}

fn encode(spec: Option<&Spec>, arrays: Vec<(String, ArrayRef)>) -> Result<Vec<u8>> {
    let table = spec.map_or("closing", |spec| spec.name);
    for (name, array) in &arrays {
        if let Some(numbers) = array.as_primitive_opt::<Float64Type>() {
            check_finite(table, name, numbers.values())?;
        }
    }
    let columns = arrays.iter().map(|(name, array)| Field::new(name, array.data_type().clone(), true));
    let Layout { fields, properties } = Layout::new(spec, columns);
    let write = || -> Result<Vec<u8>, Box<dyn std::error::Error>> {
        let batch =
            RecordBatch::try_new(Arc::new(Schema::new(fields)), arrays.into_iter().map(|pair| pair.1).collect())?;
        let buffer = Vec::with_capacity(batch.num_rows() * batch.num_columns() * 8);
        let mut writer = ArrowWriter::try_new(buffer, batch.schema(), Some(properties.build()))?;
        writer.write(&batch)?;
        Ok(writer.into_inner()?)
    };
    write().map_err(|cause| cannot_encode(table, cause))
}

/// One column of doubles, read back from a file of ours.
pub fn read_numbers(path: &Path, name: &str) -> Result<Vec<Option<f64>>> {
    let read = || -> Result<Vec<Option<f64>>, Box<dyn std::error::Error>> {
        let builder = ParquetRecordBatchReaderBuilder::try_new(std::fs::File::open(path)?)?;
        let wanted = ProjectionMask::roots(builder.parquet_schema(), [builder.schema().index_of(name)?]);
        let mut numbers = Vec::new();
        for batch in builder.with_projection(wanted).build()? {
            numbers.extend(batch?.column(0).as_primitive_opt::<Float64Type>().ok_or("the column is not of doubles")?);
        }
        Ok(numbers)
    };
    read().on_file("read", path)
}
