//! Tables read as a user's tool would, with columns reached by name.

use std::fmt::{self, Display};
use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use arrow_array::Array;
use arrow_array::cast::AsArray;
use arrow_array::types::{Date32Type, Float64Type, Int32Type, Int64Type};
use arrow_schema::DataType;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;

use super::files_under;

/// Integers are numbers; booleans, dates and partition values are text.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Null,
    Number(f64),
    Text(String),
}

impl Display for Cell {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Null => Ok(()),
            Self::Number(value) => value.fmt(formatter),
            Self::Text(text) => text.fmt(formatter),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    columns: Arc<[String]>,
    cells: Vec<Cell>,
}

impl Row {
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    #[track_caller]
    fn place(&self, column: &str) -> usize {
        let Some(place) = self.columns.iter().position(|name| name == column) else {
            panic!("no column {column} among {:?}", self.columns)
        };
        place
    }

    #[track_caller]
    pub fn cell(&self, column: &str) -> &Cell {
        &self.cells[self.place(column)]
    }

    #[track_caller]
    pub fn number(&self, column: &str) -> f64 {
        match self.cell(column) {
            Cell::Number(value) => *value,
            other => panic!("{column} is {other:?}, not a number, in the row {}", self.key()),
        }
    }

    /// A number, or `None` for a null.
    #[track_caller]
    pub fn optional(&self, column: &str) -> Option<f64> {
        (*self.cell(column) != Cell::Null).then(|| self.number(column))
    }

    #[track_caller]
    pub fn text(&self, column: &str) -> String {
        self.cell(column).to_string()
    }

    #[track_caller]
    pub fn set(&mut self, column: &str, value: impl Display) {
        let place = self.place(column);
        self.cells[place] = parse(&value.to_string());
    }

    /// Its first cells, which name it in a message.
    pub fn key(&self) -> impl Display {
        fmt::from_fn(|formatter| {
            let named = self.columns.iter().zip(&self.cells).take(2).map(|(name, cell)| format!("{name} {cell}"));
            formatter.write_str(&named.collect::<Vec<_>>().join(", "))
        })
    }
}

/// It dereferences to its rows.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table(pub Vec<Row>);

impl Table {
    /// Every Parquet file under a folder, in the order of their paths. Hive partitions become columns.
    pub fn from_parquet(folder: &Path) -> Self {
        let mut rows = Vec::new();
        for name in files_under(folder) {
            let partitions: Vec<_> = name.split('/').filter_map(|part| part.split_once('=')).collect();
            let decode = |value| percent_encoding::percent_decode_str(value).decode_utf8().unwrap().into_owned();
            let values: Vec<_> = partitions.iter().map(|(_, value)| Cell::Text(decode(value))).collect();
            let reader = ParquetRecordBatchReaderBuilder::try_new(File::open(folder.join(&name)).unwrap()).unwrap();
            let own = reader.schema().fields().iter().map(|field| field.name().clone());
            let columns: Arc<[String]> = own.chain(partitions.iter().map(|(key, _)| (*key).to_owned())).collect();
            for batch in reader.build().unwrap().map(Result::unwrap) {
                rows.extend((0..batch.num_rows()).map(|row| Row {
                    columns: columns.clone(),
                    cells: batch.columns().iter().map(|array| cell(array, row)).chain(values.clone()).collect(),
                }));
            }
        }
        Self(rows)
    }

    pub fn from_csv(path: &Path) -> Self {
        let mut reader = csv::Reader::from_path(path).unwrap_or_else(|cause| panic!("{}: {cause}", path.display()));
        let columns: Arc<[String]> = reader.headers().unwrap().iter().map(str::to_owned).collect();
        let row =
            |record: csv::StringRecord| Row { columns: columns.clone(), cells: record.iter().map(parse).collect() };
        reader.records().map(|record| row(record.unwrap())).collect()
    }

    pub fn to_csv(&self) -> Vec<u8> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(self[0].columns()).unwrap();
        for row in self {
            writer.write_record(row.cells.iter().map(Cell::to_string)).unwrap();
        }
        writer.into_inner().unwrap()
    }

    /// The rows with this value in a column. There must be one.
    #[track_caller]
    pub fn with(&self, column: &str, value: impl Display) -> Self {
        let value = value.to_string();
        let rows: Self = self.iter().filter(|row| row.text(column) == value).cloned().collect();
        assert!(!rows.is_empty(), "no row has {column} {value}");
        rows
    }

    #[track_caller]
    pub fn only(&self) -> &Row {
        assert_eq!(self.len(), 1, "one row is expected");
        &self[0]
    }

    pub fn numbers(&self, column: &str) -> Vec<f64> {
        self.iter().map(|row| row.number(column)).collect()
    }

    pub fn sum(&self, column: &str) -> f64 {
        self.iter().map(|row| row.number(column)).sum()
    }

    /// The mean over scenarios, by the column `weight`.
    pub fn weighted_sum(&self, column: &str) -> f64 {
        self.iter().map(|row| row.number("weight") * row.number(column)).sum()
    }
}

impl std::ops::Deref for Table {
    type Target = [Row];

    fn deref(&self) -> &[Row] {
        &self.0
    }
}

impl<'a> IntoIterator for &'a Table {
    type Item = &'a Row;
    type IntoIter = std::slice::Iter<'a, Row>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl FromIterator<Row> for Table {
    fn from_iter<I: IntoIterator<Item = Row>>(rows: I) -> Self {
        Self(rows.into_iter().collect())
    }
}

fn parse(text: &str) -> Cell {
    match text.parse() {
        Ok(number) => Cell::Number(number),
        Err(_) if text.is_empty() => Cell::Null,
        Err(_) => Cell::Text(text.to_owned()),
    }
}

/// Fails on what no table may hold: another type, or a number that is not finite.
fn cell(array: &dyn Array, row: usize) -> Cell {
    match array.data_type() {
        _ if array.is_null(row) => Cell::Null,
        DataType::Float64 => {
            let value = array.as_primitive::<Float64Type>().value(row);
            assert!(value.is_finite(), "a table holds {value}");
            Cell::Number(value)
        }
        DataType::Int32 => Cell::Number(array.as_primitive::<Int32Type>().value(row).into()),
        DataType::Int64 => Cell::Number(array.as_primitive::<Int64Type>().value(row) as f64),
        DataType::Utf8 => Cell::Text(array.as_string::<i32>().value(row).to_owned()),
        DataType::Boolean => Cell::Text(array.as_boolean().value(row).to_string()),
        DataType::Date32 => Cell::Text(array.as_primitive::<Date32Type>().value_as_date(row).unwrap().to_string()),
        other => panic!("a table holds a column of type {other}"),
    }
}
