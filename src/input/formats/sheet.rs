//! What every kind of workbook gives: its sheets, and the cells of one of them.

use super::common::{FileResult, MOST_COLUMNS, damaged_workbook};
use super::grid::RawRows;
use crate::input::cell::FileCell;

/// The most cells in a sheet, with the empty ones before the last of each row.
pub const MOST_CELLS: usize = 100_000_000;
/// Past this many empty cells, a sheet may have no more than `SPARSEST` of them for each value.
pub const FEW_GAPS: usize = 1_000_000;
pub const SPARSEST: usize = 20;
pub const TOO_SPARSE: &str = "a sheet is too large or too sparse; copy the table to a new workbook, or save it as CSV";

/// What stands for a formula whose result was never saved.
pub const UNCALCULATED: FileCell = FileCell::Broken("=...");

pub trait Workbook {
    fn tabs(&self) -> Vec<Tab>;

    /// Whether day 0 is 1 January 1904, as in old workbooks from a Mac.
    fn counts_from_1904(&self) -> bool;

    /// At least the first `most` rows of a sheet that are not empty.
    fn sheet(&mut self, name: &str, most: usize) -> FileResult<Sheet>;
}

#[derive(Clone)]
pub struct Tab {
    pub name: String,
    pub is_hidden: bool,
}

pub struct Sheet {
    pub grid: RawRows,
    pub merges: Vec<Merge>,
}

/// Cells shown as one, whose value is in the first. Rows and columns count from 0, and both ends are included.
#[derive(Clone, Copy)]
pub struct Merge {
    pub top: usize,
    pub left: usize,
    pub bottom: usize,
    pub right: usize,
}

/// Lays cells that come in reading order into a grid.
#[derive(Default)]
pub struct Filler {
    grid: RawRows,
    /// The row and column after the last cell.
    next: (usize, usize),
    values: usize,
    gaps: usize,
}

impl Filler {
    /// The rows that are complete.
    pub fn height(&self) -> usize {
        self.grid.height()
    }

    pub fn finish(mut self) -> FileResult<RawRows> {
        self.grid.end_row(self.next.0 + 1)?;
        Ok(self.grid)
    }

    pub fn put(&mut self, (row, column): (usize, usize), cell: FileCell) -> FileResult<()> {
        if cell.is_empty() {
            return Ok(());
        }
        if (row, column) < self.next || column >= MOST_COLUMNS {
            return Err(damaged_workbook(()));
        }
        if row > self.next.0 {
            self.grid.end_row(self.next.0 + 1)?;
            self.next = (row, 0);
        }
        self.values += 1;
        self.gaps += column - self.next.1;
        if self.values + self.gaps > MOST_CELLS || self.gaps > FEW_GAPS.max(SPARSEST * self.values) {
            return Err(TOO_SPARSE.into());
        }
        for _ in self.next.1..column {
            self.grid.push(FileCell::Empty);
        }
        self.grid.push(cell);
        self.next = (row, column + 1);
        Ok(())
    }
}
