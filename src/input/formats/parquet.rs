//! A Parquet file, or a folder of them as Spark, DuckDB and our own runs write it.

use std::fs::File;
use std::path::Path;

use polars::prelude::{ParquetReader, PolarsError, SerReader};

use super::common::{FileResult, MOST_ROWS, too_many_rows, unreadable};
use super::guard::guarded;
use super::polars_bridge;
use crate::input::binding::{Binding, Matcher};
use crate::input::cell::{Cells, Column, FileCell};
use crate::input::frame::{Frame, Origins};
use crate::input::listing::{Member, members};
use crate::input::source::Decimal;
use crate::support::text::{counted, quoted};

/// One file of the table.
struct Part {
    file: Member,
    /// The `key=value` folders above it, which stand for columns.
    partitions: Vec<(String, String)>,
}

pub fn read(path: &Path, matcher: &Matcher) -> FileResult<Frame> {
    let parts: Vec<Part> = members(path)?.into_iter().filter_map(Part::of).collect();
    let mut rows = 0_usize;
    for part in &parts {
        rows = rows.saturating_add(self::rows(&part.file)?);
    }
    if rows > MOST_ROWS {
        return Err(too_many_rows());
    }
    let mut frames = parts.iter().map(|part| (part, parse(&part.file, |reader| part.frame(reader, matcher))));
    let (first, frame) = frames.next().ok_or("the folder holds no Parquet file")?;
    let mut frame = frame?;
    if !path.is_dir() || !frame.binding.problems.is_empty() {
        return Ok(frame);
    }
    frame.detected.push(counted(parts.len(), "file"));
    frame.origins.parts.push((0, first.file.name.clone()));
    for (part, more) in frames {
        let more = more?;
        let names = |binding: &Binding| binding.columns.iter().map(|bound| bound.name.clone()).collect::<Vec<_>>();
        let (ours, theirs) = (names(&frame.binding), names(&more.binding));
        if ours.len() != theirs.len() || !more.binding.problems.is_empty() {
            return Err(format!("{} and {} do not have the same columns", first.file.name, part.file.name));
        }
        frame.origins.parts.push((frame.height(), part.file.name.clone()));
        frame.origins.numbers.extend(more.origins.numbers);
        for (name, column) in theirs.iter().zip(more.columns) {
            let place = ours.iter().position(|known| known == name);
            let place = place
                .ok_or_else(|| format!("{} has a column {name} that {} lacks", part.file.name, first.file.name))?;
            frame.columns[place].append(column);
        }
    }
    Ok(frame)
}

/// The number of rows, from the file's footer.
pub fn rows(file: &Member) -> FileResult<usize> {
    parse(file, |mut reader| reader.num_rows().map_err(damaged))
}

fn parse<T>(file: &Member, parse: impl FnOnce(ParquetReader<File>) -> FileResult<T>) -> FileResult<T> {
    let parsed = guarded("Parquet", || parse(ParquetReader::new(File::open(&file.path).map_err(unreadable)?)));
    parsed.map_err(|cause| file.fault(cause))
}

fn damaged(error: PolarsError) -> String {
    match error.to_string() {
        cause if cause.contains("from UInt") => "a column holds small unsigned integers; export it as int32".into(),
        cause => format!("this is not a Parquet file that can be read: {}", quoted(&cause)),
    }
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

    fn frame(&self, mut reader: ParquetReader<File>, matcher: &Matcher) -> FileResult<Frame> {
        let stored: Vec<String> = reader.schema().map_err(damaged)?.iter_names().map(|name| name.to_string()).collect();
        let partitions: Vec<_> = self.partitions.iter().filter(|(key, _)| !stored.contains(key)).collect();
        let headers: Vec<String> = stored.iter().chain(partitions.iter().map(|(key, _)| key)).cloned().collect();
        let mut binding = matcher.bind(&headers);
        binding.ignored.retain(|name| stored.contains(name));
        let (mut columns, mut height) = (Vec::new(), 0);
        if binding.problems.is_empty() {
            let mut wanted: Vec<String> =
                binding.columns.iter().filter_map(|bound| stored.get(bound.place).cloned()).collect();
            wanted.dedup();
            let parsed = reader.with_columns(Some(wanted)).finish().map_err(damaged)?;
            height = parsed.height();
            for bound in &binding.columns {
                let column = match bound.place.checked_sub(stored.len()) {
                    Some(place) => {
                        Column::Mixed(Cells::from_iter(vec![FileCell::trimmed(&partitions[place].1); height]))
                    }
                    None => (parsed.column(&bound.header))
                        .and_then(|column| polars_bridge::column(column, bound.field.is_numeric()))
                        .map_err(|_| format!("column {} holds neither numbers, texts nor dates", bound.label()))?,
                };
                if column.len() != height {
                    return Err("the file is damaged: its columns differ in length".into());
                }
                columns.push(column);
            }
        }
        Ok(Frame {
            binding,
            columns,
            origins: Origins { numbers: (1..=height).collect(), parts: Vec::new() },
            misshapen: Vec::new(),
            detected: vec!["Parquet".into()],
            usual_decimal: Some(Decimal::Point),
        })
    }
}
