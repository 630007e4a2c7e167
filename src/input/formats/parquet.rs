//! A Parquet file, or a folder of them as Spark, DuckDB and our own runs write it.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use polars::prelude::{ArrowDataType, Column, DataFrame, ParquetReader, PolarsError, SerReader};

use super::common::{FileResult, MOST_ROWS, too_many_rows, unreadable};
use super::guard::guarded;
use super::polars_bridge::{self, Zone};
use crate::input::binding::Header;
use crate::input::columns::{append, of_texts};
use crate::input::decoded::{Decoded, Origins, Plan, Use, frame_of};
use crate::input::listing::{Member, members};
use crate::input::source::Decimal;
use crate::support::text::{counted, quoted};

/// One file of the table.
struct Part {
    file: Member,
    /// The `key=value` folders above it, which stand for columns.
    partitions: Vec<(String, String)>,
}

pub fn read(path: &Path, plan: Plan) -> FileResult<Decoded> {
    let parts: Vec<Part> = members(path)?.into_iter().filter_map(Part::of).collect();
    let mut rows = 0_usize;
    for part in &parts {
        rows = rows.saturating_add(self::rows(&part.file)?);
    }
    if rows > MOST_ROWS {
        return Err(too_many_rows());
    }
    let (first, others) = parts.split_first().ok_or("the folder holds no Parquet file")?;
    let stored = first.stored()?;
    let names = first.names(&stored);
    let headers: Vec<Header> = names.iter().map(|name| Header { name: name.clone(), unit: String::new() }).collect();
    let wanted =
        names.iter().zip(plan(&headers)).enumerate().map(|(place, (name, usage))| Wanted { place, name, usage });
    let wanted: Vec<Wanted> = wanted.filter(|column| column.usage > Use::Label).collect();

    let mut columns = first.columns(&wanted)?;
    let height = |columns: &[Column]| columns.first().map_or(0, Column::len);
    let mut origins = Origins { numbers: (1..=height(&columns)).collect(), parts: Vec::new() };
    let mut detected = vec!["Parquet".to_owned()];
    if path.is_dir() {
        detected.push(counted(parts.len(), "file"));
        origins.parts.push((0, first.file.name.clone()));
    }
    for part in others {
        let theirs = part.names(&part.stored()?);
        if let Some(odd) =
            theirs.iter().find(|name| !names.contains(name)).or(names.iter().find(|name| !theirs.contains(name)))
        {
            let (one, other, odd) = (&first.file.name, &part.file.name, quoted(odd));
            return Err(format!("{one} and {other} do not have the same columns: only one has {odd}"));
        }
        let more = part.columns(&wanted)?;
        origins.parts.push((origins.numbers.len(), part.file.name.clone()));
        origins.numbers.extend(1..=height(&more));
        for (column, more) in columns.iter_mut().zip(more) {
            append(column, more);
        }
    }
    Ok(Decoded {
        headers,
        frame: frame_of(origins.numbers.len(), columns),
        origins,
        spare: names[stored.len()..].to_vec(),
        detected,
        usual_decimal: Some(Decimal::Point),
        ..Decoded::default()
    })
}

/// A column to read.
struct Wanted<'a> {
    /// In the first file.
    place: usize,
    name: &'a str,
    usage: Use,
}

/// The number of rows, from the file's footer.
pub fn rows(file: &Member) -> FileResult<usize> {
    parse(file, |mut reader| reader.num_rows().map_err(damaged))
}

fn parse<T>(file: &Member, parse: impl FnOnce(ParquetReader<File>) -> FileResult<T>) -> FileResult<T> {
    let parsed = guarded("Parquet", || parse(ParquetReader::new(File::open(&file.path).map_err(unreadable)?)));
    parsed.map_err(|cause| file.fault(cause))
}

/// For any failure of Polars: its own words would not help the user.
fn damaged(_: PolarsError) -> String {
    "this is not a Parquet file that can be read: it is damaged, cut short or encrypted; export it again".into()
}

fn neither(column: &str) -> String {
    format!("column {} holds neither numbers, texts nor dates", quoted(column))
}

/// Some bytes of a file, or fewer if it ends before.
fn bytes_at(path: &Path, range: Range<u64>) -> std::io::Result<Vec<u8>> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    file.seek(SeekFrom::Start(range.start))?;
    file.take(range.end.saturating_sub(range.start)).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Part {
    /// `None` for a folder, and for the markers and checksums that writers keep beside the data.
    fn of(file: Member) -> Option<Self> {
        if file.is_folder || file.name.split('/').any(|name| name.starts_with(['_', '.']) || name.ends_with(".crc")) {
            return None;
        }
        let folders = file.name.rsplit_once('/').map_or("", |(folders, _)| folders);
        let mut partitions = Vec::new();
        for (key, value) in folders.split('/').filter_map(|folder| folder.split_once('=')) {
            let value = percent_encoding::percent_decode_str(value).decode_utf8_lossy();
            partitions.push((key.to_owned(), value.replace("__HIVE_DEFAULT_PARTITION__", "")));
        }
        Some(Self { file, partitions })
    }

    /// The names of the columns in the file itself.
    fn stored(&self) -> FileResult<Vec<String>> {
        parse(&self.file, |mut reader| {
            Ok(reader.schema().map_err(damaged)?.iter_names().map(|name| name.to_string()).collect())
        })
    }

    /// Those, then the ones that its folders stand for.
    fn names(&self, stored: &[String]) -> Vec<String> {
        let partitions = self.partitions.iter().map(|(key, _)| key).filter(|key| !stored.contains(key));
        stored.iter().chain(partitions).cloned().collect()
    }

    fn columns(&self, wanted: &[Wanted]) -> FileResult<Vec<Column>> {
        if wanted.is_empty() {
            return Ok(Vec::new());
        }
        parse(&self.file, |mut reader| {
            let (schema, height) = (reader.schema().map_err(damaged)?, reader.num_rows().map_err(damaged)?);
            let metadata = reader.get_metadata().map_err(damaged)?.clone();
            let fields = schema.iter_values().filter(|field| wanted.iter().any(|column| field.name == column.name));
            let mut usual = Vec::new();
            for field in fields {
                let is_wrapper = matches!(field.dtype, ArrowDataType::Dictionary(..) | ArrowDataType::Extension(_));
                if field.dtype.is_nested() && !is_wrapper {
                    return Err(neither(&field.name));
                }
                if polars_bridge::stand_in(field).is_none() {
                    usual.push(field.name.to_string());
                }
            }
            let parsed = if usual.is_empty() {
                DataFrame::default()
            } else {
                reader.with_columns(Some(usual)).finish().map_err(damaged)?
            };
            let mut columns = Vec::new();
            for Wanted { place, name, usage } in wanted {
                let column = if let Some(field) = schema.get(name) {
                    let read = |range| bytes_at(&self.file.path, range);
                    let stored = match polars_bridge::stand_in(field) {
                        Some(kind) => polars_bridge::decode_as(field, kind, &metadata, read),
                        None => parsed.column(name).cloned(),
                    };
                    let zone = Zone::of(field).ok_or_else(|| {
                        format!("column {} is in a time zone that is not known; export it as dates", quoted(name))
                    })?;
                    polars_bridge::plain(&stored.map_err(damaged)?, *usage == Use::Numbers, zone)
                        .map_err(|_| neither(name))?
                } else {
                    let partition = self.partitions.iter().find(|(key, _)| key == name).map_or("", |(_, value)| value);
                    of_texts(name, std::iter::repeat_n(partition, height))
                };
                if column.len() != height {
                    return Err("the file is damaged: its columns differ in length".into());
                }
                columns.push(column.with_name(place.to_string().into()));
            }
            Ok(columns)
        })
    }
}
