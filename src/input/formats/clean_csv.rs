//! The fast way through a clean text file: a header on the first line, then full rows with no quote.
//!
//! Cells go straight from a few blocks of lines to their columns. Any doubt sends the file down the general path,
//! which gives the same table or explains what is wrong.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek};
use std::path::Path;

use polars::prelude::{Column, Float64Chunked, IntoColumn, StringChunked};
use polars_arrow::array::{Float64Array, MutableBinaryViewArray};
use polars_arrow::bitmap::Bitmap;
use rayon::prelude::*;

use super::body::Heading;
use super::clean_block::{Block, finish_line};
use super::common::{MOST_ROWS, count};
use super::delimited::Text;
use super::grid::HEADER_SEARCH;
use super::oversize::check_text;
use crate::input::binding::Matcher;
use crate::input::cell::FileCell;
use crate::input::decoded::{Decoded, Origins, Plan, Use, frame_of};
use crate::input::number;
use crate::input::source::{Decimal, Source};

/// The bytes at the start of a file that tell its encoding and the usual length of its lines.
const SAMPLE: u64 = 1 << 16;

/// Reads a UTF-8 file from the disk, without ever holding all its text.
pub fn of_file(path: &Path, source: &Source, matcher: &Matcher, plan: Plan) -> Option<Decoded> {
    let mut file = BufReader::new(File::open(path).ok()?);
    let (size, mut start) = (file.get_ref().metadata().ok()?.len(), Vec::new());
    file.by_ref().take(SAMPLE).read_to_end(&mut start).ok()?;
    for _ in 0..HEADER_SEARCH + 2 {
        finish_line(&mut file, &mut start)?;
    }
    let start = Text::new(start, source, Some(matcher)).ok().filter(Text::was_utf8)?;
    let heading = Heading::find(&start.start(source).ok()?, source, matcher, plan).ok()?;
    // A full row has a separator or a line feed for each cell.
    check_text(path, heading.uses.len()).ok()?;
    file.rewind().ok()?;
    read(&mut file, size, &start, source, &heading)
}

/// Reads a file that had to be decoded whole.
pub fn of_text(file: &Text, source: &Source, heading: &Heading) -> Option<Decoded> {
    read(&mut file.text.as_bytes(), file.text.len() as u64, file, source, heading)
}

/// `file` gives `size` bytes of UTF-8, of which `start` holds the first lines at least.
fn read(file: &mut dyn BufRead, size: u64, start: &Text, source: &Source, heading: &Heading) -> Option<Decoded> {
    let (headers, (first_line, _)) = (&heading.decoded.headers, start.text.split_once('\n')?);
    let is_plain = b",;|\t".contains(&start.separator) && heading.last_row == 1 && heading.reads_rows();
    let is_one_line =
        !first_line.trim_end_matches('\r').contains('\r') && headers.iter().all(|header| !header.name.is_empty());
    if !is_plain || !is_one_line {
        return None;
    }
    finish_line(file, &mut Vec::new())?;

    // With another separator, the decimal mark is only known once every cell has been seen.
    let has_doubles =
        start.separator == b',' && source.decimal != Some(Decimal::Comma) && heading.uses.contains(&Use::Numbers);
    let rows = likely_rows(start, size);
    let wanted = heading.uses.iter().enumerate().filter(|(_, wanted)| **wanted != Use::Skip);
    let mut columns: Vec<Growing> =
        wanted.map(|(place, wanted)| Growing::new(place, has_doubles && *wanted == Use::Numbers, rows)).collect();
    let mut blocks: Vec<Block> =
        (0..2 * rayon::current_num_threads()).map(|_| Block::new(start.separator, headers.len())).collect();
    let mut height = 0;
    while !file.fill_buf().ok()?.is_empty() {
        for block in &mut blocks {
            block.fill(file)?;
        }
        blocks.par_iter_mut().try_for_each(|block| {
            block.split()?;
            // A column of doubles stops at a repeated header by itself.
            (has_doubles || holds_only_records(block, heading)).then_some(())
        })?;
        columns.par_chunks_mut(4).try_for_each(|neighbours| {
            for block in &blocks {
                for column in neighbours.iter_mut() {
                    column.extend(block)?;
                }
            }
            Some(())
        })?;
        height += blocks.iter().map(Block::height).sum::<usize>();
    }
    if height == 0 || height > MOST_ROWS {
        return None;
    }
    Some(Decoded {
        headers: headers.clone(),
        frame: frame_of(height, columns.into_par_iter().map(Growing::finish).collect()),
        origins: Origins { numbers: (2..height + 2).collect(), parts: Vec::new() },
        detected: start.detected(),
        warnings: heading.decoded.warnings.clone(),
        usual_decimal: heading.decoded.usual_decimal,
        ..Decoded::default()
    })
}

/// A little more than the rows of a file whose lines are all like its first ones.
fn likely_rows(start: &Text, size: u64) -> usize {
    let sample = &start.text.as_bytes()[..start.text.len().min(SAMPLE as usize)];
    let rows = size * (count(sample, b'\n') as u64 + 1) / sample.len() as u64;
    (rows + rows / 8).min(MOST_ROWS as u64) as usize
}

/// Whether no row may be a repeated header, and the last one cannot be an end mark.
fn holds_only_records(block: &Block, heading: &Heading) -> bool {
    let headers = &heading.decoded.headers;
    let cell = |row: usize, column: usize| FileCell::trimmed(block.cell(row, column));
    let filled = |row: usize| (0..headers.len()).filter(|column| !cell(row, *column).is_empty()).count();
    (0..block.height()).all(|row| cell(row, 0) != FileCell::Text(&headers[0].name))
        && block.height().checked_sub(1).is_none_or(|last| filled(last) > 1)
}

/// A column, with the rows that were read so far.
struct Growing {
    /// Its place in the header.
    place: usize,
    cells: Cells,
}

enum Cells {
    /// NaN is an empty cell.
    Doubles(Vec<f64>),
    Texts(MutableBinaryViewArray<str>),
}

impl Growing {
    fn new(place: usize, is_doubles: bool, rows: usize) -> Self {
        let cells = match is_doubles {
            true => Cells::Doubles(Vec::with_capacity(rows)),
            false => Cells::Texts(MutableBinaryViewArray::with_capacity(rows)),
        };
        Self { place, cells }
    }

    /// Adds the rows of a block, unless a cell is not the double that it should be.
    fn extend(&mut self, block: &Block) -> Option<()> {
        match &mut self.cells {
            Cells::Doubles(doubles) => {
                for row in 0..block.height() {
                    let cell = block.cell_bytes(row, self.place);
                    doubles.push(match cell.strip_suffix(b"\r").unwrap_or(cell) {
                        [] => f64::NAN,
                        cell => number::bare(cell, Some(b'.')).or_else(|| any_double(cell))?,
                    });
                }
            }
            Cells::Texts(texts) => {
                for row in 0..block.height() {
                    match FileCell::trimmed(block.cell(row, self.place)) {
                        FileCell::Text(text) => texts.push_value(text),
                        _ => texts.push_null(),
                    }
                }
            }
        }
        Some(())
    }

    fn finish(self) -> Column {
        let name = self.place.to_string().into();
        match self.cells {
            Cells::Doubles(doubles) => {
                let has_empty = doubles.iter().any(|double| double.is_nan());
                let filled: Option<Bitmap> = has_empty.then(|| doubles.iter().map(|double| !double.is_nan()).collect());
                Float64Chunked::with_chunk(name, Float64Array::from_vec(doubles).with_validity(filled)).into_column()
            }
            Cells::Texts(texts) => StringChunked::with_chunk(name, texts.freeze()).into_column(),
        }
    }
}

/// A double with a sign, an exponent, many digits or spaces before it. NaN if the cell is blank.
fn any_double(cell: &[u8]) -> Option<f64> {
    match str::from_utf8(cell).ok()?.trim_start_matches([' ', '\t']) {
        "" => Some(f64::NAN),
        // A written NaN must be refused as infinity is, and not pass for an empty cell.
        text => text.parse().ok().map(|double: f64| if double.is_nan() { f64::INFINITY } else { double }),
    }
}
