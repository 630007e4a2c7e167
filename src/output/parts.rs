//! The Parquet files of the large tables, written column by column.

use std::sync::Arc;

use arrow_schema::{DataType, Field, Schema};
use bytes::Bytes;
use parquet::arrow::{ArrowSchemaConverter, ArrowWriter};
use parquet::basic::Compression;
use parquet::column::writer::{ColumnCloseResult, ColumnWriter, get_column_writer, get_typed_column_writer_mut};
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::errors::ParquetError;
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};

use super::parquet::{Layout, cannot_encode, check_finite};
use super::spec::Spec;
use crate::support::error::Result;

/// One file of a large table, built column by column.
pub struct Part {
    pub spec: &'static Spec,
    pub columns: Vec<(String, Values)>,
}

/// One column of a [`Part`].
#[derive(Clone)]
pub enum Values {
    Integers(Vec<i64>),
    Numbers(Vec<f64>),
    NumbersOrNull(Vec<Option<f64>>),
    Texts(Vec<ByteArray>),
    /// From [`Part::encode_columns`].
    Encoded(Arc<EncodedColumn>),
}

/// A column as it stands in a file.
pub struct EncodedColumn {
    data_type: DataType,
    pages: Bytes,
    summary: ColumnCloseResult,
}

/// How many of a column's first values decide whether it is compressed.
const SAMPLE: usize = 512;

/// Whether a quarter of the first values repeat others. Snappy gains nothing on doubles that do not.
fn repeats(numbers: &[f64]) -> bool {
    let mut sample: Vec<u64> = numbers.iter().take(SAMPLE).map(|number| number.to_bits()).collect();
    let count = sample.len();
    sample.sort_unstable();
    sample.dedup();
    4 * sample.len() <= 3 * count
}

impl Values {
    pub fn texts<'a>(texts: impl Iterator<Item = &'a str> + Clone) -> Self {
        // The cells are slices of one buffer, which spares an allocation for each.
        let mut bytes = Bytes::from(texts.clone().collect::<String>());
        Self::Texts(texts.map(|text| bytes.split_to(text.len()).into()).collect())
    }

    fn rows(&self) -> usize {
        match self {
            Self::Integers(values) => values.len(),
            Self::Numbers(values) => values.len(),
            Self::NumbersOrNull(values) => values.len(),
            Self::Texts(values) => values.len(),
            Self::Encoded(column) => column.summary.rows_written as usize,
        }
    }

    fn data_type(&self) -> DataType {
        match self {
            Self::Integers(_) => DataType::Int64,
            Self::Numbers(_) | Self::NumbersOrNull(_) => DataType::Float64,
            Self::Texts(_) => DataType::Utf8,
            Self::Encoded(column) => column.data_type.clone(),
        }
    }

    fn write(&self, writer: &mut ColumnWriter) -> Result<usize, ParquetError> {
        // Parquet's definition levels: 1 for a value, 0 for a null.
        let all_present = || vec![1; self.rows()];
        match self {
            Self::Integers(values) => {
                get_typed_column_writer_mut::<Int64Type>(writer).write_batch(values, Some(&all_present()), None)
            }
            Self::Numbers(values) => {
                get_typed_column_writer_mut::<DoubleType>(writer).write_batch(values, Some(&all_present()), None)
            }
            Self::NumbersOrNull(values) => {
                let present: Vec<i16> = values.iter().map(|value| value.is_some().into()).collect();
                let values: Vec<f64> = values.iter().flatten().copied().collect();
                get_typed_column_writer_mut::<DoubleType>(writer).write_batch(&values, Some(&present), None)
            }
            Self::Texts(values) => {
                get_typed_column_writer_mut::<ByteArrayType>(writer).write_batch(values, Some(&all_present()), None)
            }
            Self::Encoded(_) => Err(ParquetError::General("a column is encoded twice".to_owned())),
        }
    }
}

impl Part {
    /// Refuses a figure that overflowed.
    fn layout(&self) -> Result<Layout> {
        let fields = self.columns.iter().map(|(name, values)| Field::new(name, values.data_type(), true));
        let mut layout = Layout::new(Some(self.spec), fields);
        for (name, values) in &self.columns {
            match values {
                Values::Numbers(numbers) => {
                    check_finite(self.spec.name, name, numbers)?;
                    if !repeats(numbers) {
                        layout.properties =
                            layout.properties.set_column_compression(name.as_str().into(), Compression::UNCOMPRESSED);
                    }
                }
                Values::NumbersOrNull(numbers) => check_finite(self.spec.name, name, numbers.iter().flatten())?,
                Values::Integers(_) | Values::Texts(_) | Values::Encoded(_) => {}
            }
        }
        Ok(layout)
    }

    /// Encodes columns that many files share, so that each file only copies their bytes.
    pub fn encode_columns(self) -> Result<Vec<(String, Values)>> {
        let Layout { fields, properties } = self.layout()?;
        let encode = || -> Result<_, ParquetError> {
            let schema = ArrowSchemaConverter::new().convert(&Schema::new(fields))?;
            let properties = Arc::new(properties.build());
            let mut encoded = Vec::new();
            for ((name, values), descriptor) in self.columns.iter().zip(schema.columns()) {
                let mut pages = TrackedWrite::new(Vec::new());
                let page_writer = Box::new(SerializedPageWriter::new(&mut pages));
                let mut writer = get_column_writer(descriptor.clone(), properties.clone(), page_writer);
                values.write(&mut writer)?;
                let summary = writer.close()?;
                let column =
                    EncodedColumn { data_type: values.data_type(), pages: pages.into_inner()?.into(), summary };
                encoded.push((name.clone(), Values::Encoded(Arc::new(column))));
            }
            Ok(encoded)
        };
        encode().map_err(|cause| cannot_encode(self.spec.name, cause))
    }

    pub(super) fn rows(&self) -> usize {
        self.columns.first().map_or(0, |(_, values)| values.rows())
    }

    /// The bytes of the file.
    pub(super) fn encode(&self) -> Result<Vec<u8>> {
        let Layout { fields, properties } = self.layout()?;
        let encode = || -> Result<_, ParquetError> {
            let buffer = Vec::with_capacity(self.rows() * self.columns.len() * size_of::<f64>());
            // Starting from Arrow's writer puts the Arrow schema in the metadata, as in the small tables.
            let writer = ArrowWriter::try_new(buffer, Arc::new(Schema::new(fields)), Some(properties.build()))?;
            let (mut file, _) = writer.into_serialized_writer()?;
            let mut row_group = file.next_row_group()?;
            for (_, values) in &self.columns {
                if let Values::Encoded(column) = values {
                    row_group.append_column(&column.pages, column.summary.clone())?;
                } else if let Some(mut column) = row_group.next_column()? {
                    values.write(column.untyped())?;
                    column.close()?;
                }
            }
            row_group.close()?;
            file.into_inner()
        };
        encode().map_err(|cause| cannot_encode(self.spec.name, cause))
    }
}
