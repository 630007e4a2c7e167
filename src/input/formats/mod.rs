//! The containers that a table comes in. A file's first bytes decide which, not its extension.

mod body;
mod cells;
mod clean_block;
mod clean_csv;
mod common;
mod container;
mod delimited;
mod encoding;
mod excel;
mod grid;
mod guard;
mod merged;
mod ods;
mod oversize;
mod parquet;
mod polars_bridge;
mod sheet;
mod workbook;
mod zip;

pub use grid::RawRows;
pub use guard::is_parsing;
pub use oversize::seems_too_large;

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use rayon::prelude::*;

use self::body::Heading;
use self::common::{Container, FileResult, unreadable};
use super::binding::Matcher;
use super::decoded::{Decoded, Plan};
use super::source::Source;

/// Reads the columns that `plan` wants, under the header that `matcher` recognises.
pub fn decode(path: &Path, source: &Source, matcher: &Matcher, plan: Plan) -> FileResult<Decoded> {
    let opened = container::open(path, source)?;
    let path = &opened.path;
    let mut decoded = match opened.container {
        Container::Parquet if !source.header.is_empty() => {
            Err("`header` is set, but a Parquet file names its own columns; map them with `columns`".into())
        }
        Container::Parquet => parquet::read(path, plan),
        Container::Text => of_text(path, source, matcher, plan),
        workbook => of_sheet(&workbook::read(path, workbook, source, Some(matcher))?, source, matcher, plan),
    }?;
    decoded.detected.splice(..0, opened.packing);
    Ok(decoded)
}

fn of_text(path: &Path, source: &Source, matcher: &Matcher, plan: Plan) -> FileResult<Decoded> {
    if let Some(decoded) = clean_csv::of_file(path, source, matcher, plan) {
        return Ok(decoded);
    }
    let text = delimited::Text::new(read_text(path)?, source, Some(matcher))?;
    let heading = Heading::find(&text.start(source)?, source, matcher, plan)?;
    if !heading.reads_rows() {
        return heading.table(Vec::new());
    }
    let clean = if text.was_utf8() { None } else { clean_csv::of_text(&text, source, &heading) };
    clean.map_or_else(|| text.table(heading), Ok)
}

fn of_sheet(rows: &RawRows, source: &Source, matcher: &Matcher, plan: Plan) -> FileResult<Decoded> {
    let heading = Heading::find(rows, source, matcher, plan)?;
    let body = heading.body(rows, heading.last_row);
    heading.table(vec![body])
}

/// Reads every cell, without looking for a header.
pub fn grid(path: &Path, source: &Source) -> FileResult<RawRows> {
    if let Some(setting) = source.shaping() {
        return Err(format!("this input has a layout of its own, and does not take {setting}"));
    }
    let opened = container::open(path, source)?;
    let path = &opened.path;
    let mut rows = match opened.container {
        Container::Parquet => Err("this input must be a text file or a workbook, not Parquet".into()),
        Container::Text => delimited::Text::new(read_text(path)?, source, None)?.grid(usize::MAX),
        workbook => workbook::read(path, workbook, source, None),
    }?;
    rows.detected.splice(..0, opened.packing);
    Ok(rows)
}

/// Reads a text file, once a pass that keeps nothing has shown that it is within the limits.
fn read_text(path: &Path) -> FileResult<Vec<u8>> {
    let size = oversize::check_text(path, 1)?;
    read_in_parallel(path, size).map_err(unreadable)
}

/// Reading a large file is mostly the kernel's copying, which threads can share.
fn read_in_parallel(path: &Path, size: u64) -> std::io::Result<Vec<u8>> {
    const PART: usize = 1 << 23;
    let open_at = |offset: u64| File::open(path).and_then(|mut file| file.seek(SeekFrom::Start(offset)).map(|_| file));
    let mut bytes = vec![0; size as usize];
    let parts = bytes.par_chunks_mut(PART).enumerate();
    parts.try_for_each(|(place, part)| open_at((place * PART) as u64)?.read_exact(part))?;
    // Some file systems give a size that is too small.
    open_at(size)?.read_to_end(&mut bytes)?;
    Ok(bytes)
}
