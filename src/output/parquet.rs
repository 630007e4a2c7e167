//! Parquet files, with each column's meaning and unit in their metadata.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use arrow_array::{ArrayRef, BooleanArray, Date32Array, Float64Array, Int64Array, RecordBatch, StringArray};
use arrow_schema::{Field, Schema};
use chrono::NaiveDate;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::arrow::{ArrowWriter, ProjectionMask};
use parquet::basic::Compression;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};

use super::columns::{Unit, column};
use super::table::Values;
use super::{Cell, Part, Table};
use crate::support::error::{Error, OnFile, Result};

/// The bytes of a small table.
pub fn encode_table(table: &Table) -> Result<Vec<u8>> {
    let array = |(place, name): (usize, &str)| -> (String, ArrayRef) {
        let cells = table.rows.iter().map(|row| &row[place]);
        macro_rules! collect {
            ($array:ty, $variant:ident($value:ident) => $item:expr) => {
                Arc::new(<$array>::from_iter(cells.map(|cell| match cell {
                    Cell::$variant($value) => Some($item),
                    Cell::Null => None,
                    other => panic!("the column {name} cannot hold {other:?}"),
                })))
            };
        }
        let array: ArrayRef = match column(name).unit {
            Unit::Integer => collect!(Int64Array, Integer(value) => *value),
            Unit::Text => collect!(StringArray, Text(value) => value),
            Unit::Boolean => collect!(BooleanArray, Boolean(value) => *value),
            Unit::Date => collect!(Date32Array, Date(value) => (*value - NaiveDate::default()).num_days() as i32),
            Unit::Euros | Unit::Rate | Unit::Number | Unit::Years => collect!(Float64Array, Number(value) => *value),
        };
        (name.to_owned(), array)
    };
    encode(table.spec.name, table.spec.columns().enumerate().map(array).collect())
}

/// The bytes of one part of a large table, and its number of rows.
pub fn encode_part(part: Part) -> Result<(Vec<u8>, usize)> {
    let array = |values| -> ArrayRef {
        match values {
            Values::Integers(values) => Arc::new(Int64Array::from(values)),
            Values::Numbers(values) => Arc::new(Float64Array::from(values)),
            Values::NumbersOrNull(values) => Arc::new(Float64Array::from(values)),
        }
    };
    let arrays: Vec<_> = part.columns.into_iter().map(|(name, values)| (name, array(values))).collect();
    let rows = arrays.first().map_or(0, |(_, array)| array.len());
    Ok((encode(part.spec.name, arrays)?, rows))
}

fn encode(table: &str, arrays: Vec<(String, ArrayRef)>) -> Result<Vec<u8>> {
    // Doubles rarely repeat and are rarely filtered on: dictionaries and statistics would only cost time.
    let mut properties = WriterProperties::builder()
        .set_created_by("almanach".to_owned())
        .set_compression(Compression::SNAPPY)
        .set_dictionary_enabled(false)
        .set_statistics_enabled(EnabledStatistics::None);
    let (mut fields, mut described) = (Vec::new(), Vec::new());
    for (name, array) in &arrays {
        match array.as_primitive_opt::<Float64Type>() {
            Some(numbers) if !numbers.values().iter().fold(true, |finite, value| finite & value.is_finite()) => {
                return Err(Error::Control(format!("{table}.{name} overflowed; check the volatilities and the rates")));
            }
            Some(_) => {}
            None => {
                properties = properties
                    .set_column_dictionary_enabled(name.as_str().into(), true)
                    .set_column_statistics_enabled(name.as_str().into(), EnabledStatistics::Chunk);
            }
        }
        let declared = column(name);
        let metadata = [("description", declared.meaning), ("unit", declared.unit.name())];
        let metadata = HashMap::from(metadata.map(|(key, value)| (key.to_owned(), value.to_owned())));
        fields.push(Field::new(name, array.data_type().clone(), true).with_metadata(metadata));
        described
            .push(KeyValue::new(format!("column.{name}"), format!("{} ({})", declared.meaning, declared.unit.name())));
    }
    let write = || -> Result<Vec<u8>, Box<dyn std::error::Error>> {
        let batch =
            RecordBatch::try_new(Arc::new(Schema::new(fields)), arrays.into_iter().map(|pair| pair.1).collect())?;
        let buffer = Vec::with_capacity(batch.num_rows() * batch.num_columns() * 8);
        let properties = properties.set_key_value_metadata(Some(described)).build();
        let mut writer = ArrowWriter::try_new(buffer, batch.schema(), Some(properties))?;
        writer.write(&batch)?;
        Ok(writer.into_inner()?)
    };
    write().map_err(|cause| Error::Other(format!("cannot encode the table {table}: {cause}")))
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
