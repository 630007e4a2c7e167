//! Rows of cells from a text file or a sheet, and the search for the table among them.

use rayon::prelude::*;

use super::common::{FileResult, MOST_ROWS, too_many_rows};
use crate::input::binding::{Bound, Matcher};
use crate::input::cell::{Cells, Column, FileCell};
use crate::input::frame::{Frame, Origins};
use crate::input::source::{Decimal, Source};
use crate::support::text::counted;

/// How many rows are searched for the header.
pub const HEADER_SEARCH: usize = 100;

/// The rows that are not empty. Rows and columns are indexed from 0.
#[derive(Debug, Default)]
pub struct RawRows {
    cells: Cells,
    rows: Vec<RowEnd>,
    /// In a text file only, where a missing or extra separator shifts the cells after it.
    separator: Option<u8>,
    pub detected: Vec<String>,
}

#[derive(Debug)]
struct RowEnd {
    /// The row's number in the file.
    number: usize,
    /// Where its cells end.
    end: usize,
}

impl RawRows {
    pub(super) fn delimited(separator: u8, detected: Vec<String>) -> Self {
        Self { separator: Some(separator), detected, ..Self::default() }
    }

    pub(super) fn push(&mut self, cell: FileCell) {
        self.cells.push(cell);
    }

    /// Closes the row that was being pushed, and drops it if it is empty.
    pub(super) fn end_row(&mut self, number: usize) -> FileResult<()> {
        let start = self.start(self.height());
        if (start..self.cells.len()).all(|place| self.cells.get(place).is_empty()) {
            self.cells.truncate(start);
        } else {
            self.rows.push(RowEnd { number, end: self.cells.len() });
        }
        if self.height() > MOST_ROWS + 1 { Err(too_many_rows()) } else { Ok(()) }
    }

    fn start(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |previous| self.rows[previous].end)
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    /// A row's number as the user's editor shows it.
    pub fn number(&self, row: usize) -> usize {
        self.rows[row].number
    }

    pub fn width(&self, row: usize) -> usize {
        self.rows[row].end - self.start(row)
    }

    /// A row's width up to its last cell that is not empty.
    pub fn filled_width(&self, row: usize) -> usize {
        (0..self.width(row)).rfind(|column| !self.cell(row, *column).is_empty()).map_or(0, |last| last + 1)
    }

    pub fn cell(&self, row: usize, column: usize) -> FileCell<'_> {
        if column < self.width(row) { self.cells.get(self.start(row) + column) } else { FileCell::Empty }
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = FileCell<'_>> {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    /// Commas between cells imply decimal points.
    pub fn usual_decimal(&self) -> Option<Decimal> {
        (self.separator == Some(b',')).then_some(Decimal::Point)
    }

    pub(super) fn texts(&self, row: usize) -> Vec<String> {
        self.row(row).map(|cell| cell.text().into_owned()).collect()
    }

    /// The row that names the most fields, or else the first of the fullest rows, with its score.
    pub(super) fn header(&self, source: &Source, matcher: &Matcher) -> FileResult<(usize, (usize, usize))> {
        let scored = |row: usize| (row, matcher.score(&self.texts(row)));
        if let Some(number) = source.header_row {
            let row = self.rows.binary_search_by_key(&number.get(), |row| row.number);
            return row.map(scored).map_err(|_| format!("`header_row` is {number}, but that row is empty"));
        }
        let filled = |row: usize| self.row(row).filter(|cell| !cell.is_empty()).count();
        let rows = (0..self.height().min(HEADER_SEARCH)).rev().map(scored);
        let best = rows.max_by_key(|(row, score)| (*score, if score.0 == 0 { filled(*row) } else { 0 }));
        best.ok_or_else(|| "the file is empty".into())
    }

    /// The table under the header.
    pub(super) fn frame(mut self, source: &Source, matcher: &Matcher) -> FileResult<Frame> {
        let (header, _) = self.header(source, matcher)?;
        let headers = self.texts(header);
        let mut binding = matcher.bind(&headers);
        let mut detected = std::mem::take(&mut self.detected);
        if self.number(header) > 1 {
            detected.push(format!("header on row {}", self.number(header)));
        }

        // Beside a table, a sheet may hold notes. In a text file, such cells may have been shifted there.
        let is_named = |column: usize| headers.get(column).is_some_and(|name| !name.is_empty());
        let is_in_table = |row: &usize| {
            self.separator.is_some() && self.filled_width(*row) > 1
                || self.row(*row).enumerate().any(|(column, cell)| !cell.is_empty() && is_named(column))
        };
        let repeats_header = |row: &usize| self.row(*row).eq(self.row(header));
        let (repeats, rows): (Vec<usize>, Vec<usize>) =
            (header + 1..self.height()).filter(is_in_table).partition(repeats_header);
        if !repeats.is_empty() {
            detected.push(counted(repeats.len(), "repeated header"));
        }
        let has_cells = |column: &usize| rows.iter().any(|row| !self.cell(*row, *column).is_empty());
        let unnamed = (0..headers.len()).filter(|column| !is_named(*column)).take(HEADER_SEARCH).filter(has_cells);
        binding.ignored.extend(unnamed.map(|column| format!("(unnamed column {})", column + 1)));
        let names = self.row(header).filter(|cell| !cell.is_empty()).count();
        let is_like_record = |row: &usize| {
            let is_figure = |cell: &FileCell| cell.text().starts_with(|first: char| first.is_ascii_digit());
            self.row(*row).filter(|cell| !cell.is_empty()).count() >= names
                && self.row(*row).any(|cell| is_figure(&cell))
        };
        if let Some(row) = (0..header).find(is_like_record).filter(|_| source.header_row.is_none() && names > 2) {
            let number = self.number(row);
            binding.warnings.push(format!("row {number} looks like data, but is above the header and is not read"));
        }

        let column = |bound: &Bound| Column::Mixed(rows.iter().map(|row| self.cell(*row, bound.place)).collect());
        let columns =
            if binding.problems.is_empty() { binding.columns.par_iter().map(column).collect() } else { Vec::new() };
        Ok(Frame {
            columns,
            binding,
            origins: Origins { numbers: rows.iter().map(|row| self.number(*row)).collect(), parts: Vec::new() },
            misshapen: if self.separator.is_some() { self.misshapen(header, &rows) } else { Vec::new() },
            detected,
            usual_decimal: self.usual_decimal(),
        })
    }

    /// The rows that have more or fewer cells than they should, by their place in `rows`.
    fn misshapen(&self, header: usize, rows: &[usize]) -> Vec<(usize, String)> {
        let width = self.width(header);
        // Some exports end the header alone, or every row alone, with a separator.
        let is_padding =
            |row: &&usize| self.width(**row) >= self.filled_width(header) && self.filled_width(**row) <= width;
        let first = rows.first().filter(is_padding).map(|row| self.width(*row));
        let shared =
            first.filter(|first| 2 * rows.iter().filter(|row| self.width(**row) == *first).count() > rows.len());
        let expected = shared.unwrap_or(width);
        let is_misshapen = |row: &usize| self.width(*row) != expected || self.filled_width(*row) > width;
        let cause = |row: usize| {
            let advice = if self.width(row) < expected {
                "give every cell, even if empty, or remove the row if it is a note"
            } else {
                "quote any cell that holds the separator, such as a number with a decimal comma"
            };
            format!("it has {}, but the header has {width}; {advice}", counted(self.width(row), "cell"))
        };
        rows.iter().enumerate().filter(|(_, row)| is_misshapen(row)).map(|(place, row)| (place, cause(*row))).collect()
    }
}
