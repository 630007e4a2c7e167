//! The fast way through a clean comma-separated file: Polars' typed reader.
//!
//! Polars fills a short row with nulls and does not number lines, so it only gets a file in which
//! every line is a full row. Any doubt sends the file down the general path, which gives the same
//! frame or explains what is wrong.

use std::io::Cursor;
use std::sync::Arc;

use polars::prelude::{CsvReadOptions, DataType, Schema, SerReader};
use rayon::prelude::*;

use super::common::count;
use super::delimited::Text;
use super::grid::HEADER_SEARCH;
use super::guard::guarded;
use super::polars_bridge;
use crate::input::binding::{Binding, Matcher};
use crate::input::cell::Column;
use crate::input::frame::{Frame, Origins};
use crate::input::source::{Decimal, Source};

/// The bytes that Polars reads at a time. Its buffers are then reused instead of growing with the file.
const BLOCK: usize = 1 << 20;

pub fn read(file: &Text, source: &Source, matcher: &Matcher) -> Option<Frame> {
    if file.separator != b',' || source.decimal == Some(Decimal::Comma) {
        return None;
    }
    let start = file.grid(HEADER_SEARCH).ok()?;
    let (header, _) = start.header(source, matcher).ok()?;
    let (first_line, body) = file.text.split_once('\n')?;
    let headers = start.texts(header);
    let binding = matcher.bind(&headers);
    let is_plain = start.number(header) == 1 && start.height() > 1 && start.number(1) == 2;
    let is_one_line = !first_line.trim_end_matches('\r').contains('\r') && headers.iter().all(|name| !name.is_empty());
    if !is_plain || !is_one_line || !binding.problems.is_empty() {
        return None;
    }

    let blocks = blocks(body);
    let heights: Vec<usize> = blocks.par_iter().map(|block| full_rows(block, headers.len())).collect::<Option<_>>()?;
    let height: usize = heights.iter().sum();
    let options = options(&binding, headers.len())?;
    let mut columns: Vec<Column> = (binding.columns.iter())
        .map(|bound| {
            if bound.field.is_numeric() {
                Column::Numbers(Vec::with_capacity(height))
            } else {
                Column::Mixed(Default::default())
            }
        })
        .collect();
    let wave = 4 * rayon::current_num_threads();
    for (blocks, heights) in blocks.chunks(wave).zip(heights.chunks(wave)) {
        let parse = |(block, height): (&&str, &usize)| {
            let reader = options.clone().into_reader_with_file_handle(Cursor::new(block.as_bytes()));
            let parsed = guarded("CSV", || reader.finish().map_err(|error| error.to_string()));
            parsed.ok().filter(|parsed| parsed.height() == *height && parsed.width() == binding.columns.len())
        };
        let parsed: Vec<_> = blocks.par_iter().zip(heights).map(parse).collect::<Option<_>>()?;
        columns.par_iter_mut().enumerate().try_for_each(|(place, column)| {
            for part in &parsed {
                polars_bridge::extend(column, &part.columns()[place]).ok()?;
            }
            Some(())
        })?;
    }
    Some(Frame {
        binding,
        columns,
        origins: Origins { numbers: (2..height + 2).collect(), parts: Vec::new() },
        misshapen: Vec::new(),
        detected: file.detected(),
        usual_decimal: Some(Decimal::Point),
    })
}

/// Cuts a text after line ends.
fn blocks(mut text: &str) -> Vec<&str> {
    let mut blocks = Vec::new();
    while !text.is_empty() {
        let end = text.bytes().skip(BLOCK).position(|byte| byte == b'\n').map_or(text.len(), |at| BLOCK + at + 1);
        let (block, rest) = text.split_at(end);
        blocks.push(block);
        text = rest;
    }
    blocks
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

/// Reads the bound columns alone, by place. There are none if a mapping uses a column twice.
fn options(binding: &Binding, width: usize) -> Option<CsvReadOptions> {
    let places: Vec<usize> = binding.columns.iter().map(|bound| bound.place).collect();
    let kind = |place: usize| match places.binary_search(&place) {
        Ok(column) if binding.columns[column].field.is_numeric() => DataType::Float64,
        _ => DataType::String,
    };
    let schema: Schema = (0..width).map(|place| (format!("column_{}", place + 1).into(), kind(place))).collect();
    places.is_sorted_by(|a, b| a < b).then(|| {
        CsvReadOptions::default()
            .with_has_header(false)
            .with_schema(Some(Arc::new(schema)))
            .with_projection(Some(Arc::new(places.clone())))
            .with_n_threads(Some(1))
            .map_parse_options(|options| options.with_quote_char(None))
    })
}
