//! The fast way through a clean comma-separated file: Polars' typed reader.
//!
//! Polars fills a short row with nulls and does not number lines, so it only gets a file in which
//! every line is a full row. Any doubt sends the file down the general path, which gives the same
//! frame or explains what is wrong.

use std::io::Cursor;
use std::sync::Arc;

use polars::prelude::{Column, CsvReadOptions, DataType, Schema, SerReader};
use rayon::prelude::*;

use super::body::Heading;
use super::common::count;
use super::delimited::{Text, blocks};
use super::guard::guarded;
use crate::input::columns::sure;
use crate::input::decoded::{Decoded, Origins, Use, frame_of};
use crate::input::source::{Decimal, Source};

pub fn read(file: &Text, source: &Source, heading: &Heading) -> Option<Decoded> {
    let (headers, (first_line, body)) = (&heading.decoded.headers, file.text.split_once('\n')?);
    let is_plain = file.separator == b',' && source.decimal != Some(Decimal::Comma) && heading.last_row == 1;
    let is_one_line =
        !first_line.trim_end_matches('\r').contains('\r') && headers.iter().all(|header| !header.name.is_empty());
    // Only a column of numbers makes Polars stop at a repeated header or an end mark.
    if !is_plain || !is_one_line || !heading.uses.contains(&Use::Numbers) || body.is_empty() {
        return None;
    }

    let options = options(&heading.uses);
    let parse = |block: &&str| {
        let height = full_rows(block, headers.len())?;
        let reader = options.clone().into_reader_with_file_handle(Cursor::new(block.as_bytes()));
        let parsed = guarded("CSV", || reader.finish().map_err(|error| error.to_string())).ok()?;
        (parsed.height() == height).then(|| parsed.into_columns())
    };
    // A few blocks at a time, each copied to the end of its columns, so that the next ones reuse their memory.
    let mut columns: Vec<Column> = Vec::new();
    for wave in blocks(body).chunks(4 * rayon::current_num_threads()) {
        let mut parsed = wave.par_iter().map(parse).collect::<Option<Vec<_>>>()?;
        if columns.is_empty() {
            columns = parsed.remove(0);
        }
        columns.par_iter_mut().enumerate().for_each(|(place, column)| {
            for block in &parsed {
                sure(column.extend(&block[place]));
            }
        });
    }
    let height = columns.first()?.len();
    Some(Decoded {
        headers: headers.clone(),
        frame: frame_of(height, columns),
        origins: Origins { numbers: (2..height + 2).collect(), parts: Vec::new() },
        detected: file.detected(),
        warnings: heading.decoded.warnings.clone(),
        usual_decimal: Some(Decimal::Point),
        ..Decoded::default()
    })
}

/// The number of lines, if each has `width` cells, some content, and no quote.
fn full_rows(block: &str, width: usize) -> Option<usize> {
    let (mut rows, mut returns) = (0, 0);
    for line in block.split_terminator('\n') {
        let has_content = line.bytes().any(|byte| byte.is_ascii_alphanumeric());
        if !has_content || count(line.as_bytes(), b',') + 1 != width {
            return None;
        }
        rows += 1;
        returns += usize::from(line.ends_with('\r'));
    }
    (count(block.as_bytes(), b'"') == 0 && count(block.as_bytes(), b'\r') == returns).then_some(rows)
}

/// Reads the wanted columns alone, each named by its place.
fn options(uses: &[Use]) -> CsvReadOptions {
    let kind = |wanted: Use| if wanted == Use::Numbers { DataType::Float64 } else { DataType::String };
    let schema: Schema =
        uses.iter().enumerate().map(|(place, wanted)| (place.to_string().into(), kind(*wanted))).collect();
    CsvReadOptions::default()
        .with_has_header(false)
        .with_schema(Some(Arc::new(schema)))
        .with_projection(Some(Arc::new((0..uses.len()).filter(|place| uses[*place] != Use::Skip).collect())))
        .with_n_threads(Some(1))
        .map_parse_options(|options| options.with_quote_char(None))
}
