//! The table in the rows of a text file or a sheet: its heading, and the records under it as a frame.

use std::collections::BTreeSet;

use polars::prelude::Column;

use super::common::{FileResult, MOST_ROWS, too_many_rows};
use super::grid::{HEADER_SEARCH, RawRows};
use crate::input::binding::{Header, Matcher, is_unit, key};
use crate::input::cell::FileCell;
use crate::input::columns;
use crate::input::decoded::{Decoded, Origins, Plan, Use, frame_of};
use crate::input::source::Source;
use crate::support::text::counted;

/// What stands above the records.
pub struct Heading {
    /// With no row yet.
    pub decoded: Decoded,
    pub uses: Vec<Use>,
    /// The number of its last row in the file, or 0 if it has none.
    pub last_row: usize,
    is_text: bool,
}

/// The cells of a row of a text file: all of them, and up to the last that is not empty.
#[derive(Clone, Copy)]
struct Width {
    all: usize,
    filled: usize,
}

/// Some consecutive records.
#[derive(Default)]
pub struct Body {
    columns: Vec<Column>,
    pub numbers: Vec<usize>,
    widths: Vec<Width>,
    repeated_headers: usize,
    /// The columns that have a cell but no name.
    unnamed: BTreeSet<usize>,
    /// The last row's only cell, if it has one alone.
    last_word: Option<String>,
}

impl Heading {
    /// Finds it among the first rows of a file.
    pub fn find(start: &RawRows, source: &Source, matcher: &Matcher, plan: Plan) -> FileResult<Self> {
        let mut decoded =
            Decoded { detected: start.detected.clone(), usual_decimal: start.usual_decimal(), ..Decoded::default() };
        let mut last_row = source.header_row.map_or(0, |row| row.get());
        if source.header.is_empty() {
            let (header, _) = start.header(source, matcher)?;
            (decoded.headers, last_row) = (start.headers(header), start.number(header));
            if last_row > 1 {
                decoded.detected.push(format!("header on row {last_row}"));
            }
            if let Some(row) = record_above(start, header).filter(|_| source.header_row.is_none()) {
                decoded.warnings.push(format!("row {row} looks like data, but is above the header and is not read"));
            }
            decoded.titles = (0..header).flat_map(|row| start.texts(row)).filter(|text| !text.is_empty()).collect();
            if is_row_of_units(start, header + 1) {
                for (header, unit) in decoded.headers.iter_mut().zip(start.texts(header + 1)) {
                    header.unit = unit;
                }
                last_row = start.number(header + 1);
                decoded.detected.push(format!("units on row {last_row}"));
            }
        } else {
            let replaced = (0..start.height()).find(|row| start.number(*row) == last_row);
            if replaced.is_some_and(|row| start.row(row).any(is_figure)) {
                decoded.warnings.push(format!(
                    "row {last_row} looks like data, but `header_row` makes it the header that `header` replaces"
                ));
            }
            decoded.headers =
                source.header.iter().map(|name| Header { name: name.text(), unit: String::new() }).collect();
        }
        Ok(Self { uses: plan(&decoded.headers), decoded, last_row, is_text: start.is_text() })
    }

    pub fn reads_rows(&self) -> bool {
        self.uses.iter().any(|wanted| *wanted != Use::Skip)
    }

    fn is_named(&self, column: usize) -> bool {
        self.decoded.headers.get(column).is_some_and(|header| !header.name.is_empty())
    }

    /// The records among the rows numbered above `after`.
    pub fn body(&self, rows: &RawRows, after: usize) -> Body {
        let headers = &self.decoded.headers;
        // Beside a table, a sheet may hold notes. In a text file, such cells may have been shifted there.
        let is_in_table = |row: &usize| {
            let is_read = |column: usize| {
                self.is_named(column) || self.uses.get(column).is_some_and(|wanted| *wanted != Use::Skip)
            };
            self.is_text && rows.filled_width(*row) > 1
                || rows.row(*row).enumerate().any(|(column, cell)| !cell.is_empty() && is_read(column))
        };
        let repeats_header = |row: &usize| {
            rows.width(*row) == headers.len()
                && rows.row(*row).zip(headers).all(|(cell, header)| cell.text() == header.name)
        };
        let below = (0..rows.height()).filter(|row| rows.number(*row) > after);
        let (repeats, records): (Vec<usize>, Vec<usize>) = below.filter(is_in_table).partition(repeats_header);

        let cells = |place: usize| records.iter().map(move |row| rows.cell(*row, place));
        let column = |place: usize| match self.is_text {
            true => columns::of_texts(&place.to_string(), cells(place).map(FileCell::text)),
            false => columns::of_cells(&place.to_string(), cells(place)),
        };
        let widest = records.iter().map(|row| rows.width(*row)).max().unwrap_or(0).min(headers.len());
        let unnamed = (0..widest).filter(|place| !self.is_named(*place)).take(HEADER_SEARCH);
        let alone = |row: &usize| {
            let mut filled = rows.row(*row).filter(|cell| !cell.is_empty());
            filled.next().filter(|_| filled.next().is_none()).map(|cell| cell.text().into_owned())
        };
        Body {
            columns: (0..headers.len()).filter(|place| self.uses[*place] != Use::Skip).map(column).collect(),
            numbers: records.iter().map(|row| rows.number(*row)).collect(),
            widths: records
                .iter()
                .map(|row| Width { all: rows.width(*row), filled: rows.filled_width(*row) })
                .collect(),
            repeated_headers: repeats.len(),
            unnamed: unnamed.filter(|place| cells(*place).any(|cell| !cell.is_empty())).collect(),
            last_word: records.last().and_then(alone),
        }
    }

    /// The table of all its bodies, in order.
    pub fn table(self, bodies: Vec<Body>) -> FileResult<Decoded> {
        let mut all = Body::default();
        for body in bodies {
            all.extend(body);
        }
        if all.numbers.len() > MOST_ROWS {
            return Err(too_many_rows());
        }
        let misshapen = if self.is_text { self.misshapen(&all.widths) } else { Vec::new() };
        let blank = (0..self.uses.len()).filter(|place| !self.is_named(*place) && !all.unnamed.contains(place));
        let mut decoded = Decoded {
            spare: blank.map(|place| format!("(unnamed column {})", place + 1)).collect(),
            frame: frame_of(all.numbers.len(), all.columns),
            origins: Origins { numbers: all.numbers, parts: Vec::new() },
            misshapen,
            ..self.decoded
        };
        if all.repeated_headers > 0 {
            decoded.detected.push(counted(all.repeated_headers, "repeated header"));
        }
        let records = decoded.height().saturating_sub(1);
        if all.last_word.is_some_and(|word| is_end_mark(&word, records)) {
            decoded.detected.push(format!("end mark on {}", decoded.origins.describe(records)));
            decoded.keep(&Vec::from_iter((0..=records).map(|row| row < records)));
        }
        Ok(decoded)
    }

    /// The rows that have more or fewer cells than they should.
    fn misshapen(&self, rows: &[Width]) -> Vec<(usize, String)> {
        let width = self.uses.len();
        let named = (0..width).rfind(|place| self.is_named(*place)).map_or(0, |last| last + 1);
        // Some exports end the header alone, or every row alone, with a separator.
        let first = rows.first().filter(|row| row.all >= named && row.filled <= width).map(|row| row.all);
        let shared = first.filter(|first| 2 * rows.iter().filter(|row| row.all == *first).count() > rows.len());
        let expected = shared.unwrap_or(width);
        let cause = |row: &Width| {
            let advice = if row.all < expected {
                "give every cell, even if empty, or remove the row if it is a note"
            } else {
                "quote any cell that holds the separator, such as a number with a decimal comma"
            };
            format!("it has {}, but the header has {width}; {advice}", counted(row.all, "cell"))
        };
        let misshapen = rows.iter().enumerate().filter(|(_, row)| row.all != expected || row.filled > width);
        misshapen.map(|(place, row)| (place, cause(row))).collect()
    }
}

impl Body {
    fn extend(&mut self, more: Self) {
        if !more.numbers.is_empty() {
            self.last_word = more.last_word;
        }
        if self.columns.is_empty() {
            self.columns = more.columns;
        } else {
            for (column, more) in self.columns.iter_mut().zip(more.columns) {
                columns::append(column, more);
            }
        }
        self.numbers.extend(more.numbers);
        self.widths.extend(more.widths);
        self.repeated_headers += more.repeated_headers;
        self.unnamed.extend(more.unnamed);
    }
}

fn is_figure(cell: FileCell) -> bool {
    cell.text().starts_with(|first: char| first.is_ascii_digit())
}

/// The number of a row above the header that is as full as it, and holds a figure.
fn record_above(rows: &RawRows, header: usize) -> Option<usize> {
    let filled = |row: usize| rows.row(row).filter(|cell| !cell.is_empty()).count();
    let is_like_record = |row: &usize| filled(*row) >= filled(header) && rows.row(*row).any(is_figure);
    (0..header).find(is_like_record).filter(|_| filled(header) > 2).map(|row| rows.number(row))
}

/// Whether a row holds units and nothing else, but for dashes where a column has none.
fn is_row_of_units(rows: &RawRows, row: usize) -> bool {
    let words = || rows.texts(row).into_iter().filter(|text| !text.is_empty() && text != "-");
    row < rows.height() && words().next().is_some() && words().all(|text| is_unit(&text))
}

/// Whether the lone cell of a last row closes the file: `##END##`, or a right count such as `(120 rows)`.
fn is_end_mark(word: &str, records: usize) -> bool {
    const MARKS: [&str; 8] =
        ["end", "eof", "fin", "endoffile", "endofdata", "endofreport", "findefichier", "findufichier"];
    let plain = key(word);
    let noun = plain.strip_prefix(&records.to_string());
    MARKS.contains(&plain.as_str())
        || noun.is_some_and(|noun| ["row", "ligne", "record"].iter().any(|start| noun.starts_with(start)))
}
