//! Rows of cells from a text file or a sheet, and the search for the header among them.

use super::cells::Cells;
use super::common::{FileResult, MOST_ROWS, too_many_rows};
use crate::input::binding::{Header, Matcher};
use crate::input::cell::FileCell;
use crate::input::source::{Decimal, Source};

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

    #[inline(always)]
    pub fn cell(&self, row: usize, column: usize) -> FileCell<'_> {
        if column < self.width(row) { self.cells.get(self.start(row) + column) } else { FileCell::Empty }
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = FileCell<'_>> {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    pub(super) fn is_text(&self) -> bool {
        self.separator.is_some()
    }

    /// Commas between cells imply decimal points.
    pub fn usual_decimal(&self) -> Option<Decimal> {
        (self.separator == Some(b',')).then_some(Decimal::Point)
    }

    pub(super) fn texts(&self, row: usize) -> Vec<String> {
        self.row(row).map(|cell| cell.text().into_owned()).collect()
    }

    /// A row as the names of columns.
    pub(super) fn headers(&self, row: usize) -> Vec<Header> {
        self.texts(row).into_iter().map(|name| Header { name, unit: String::new() }).collect()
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
}
