//! Gives the value of a merged cell to the cells that it covers.

use std::collections::BTreeMap;

use super::common::{FileResult, MOST_COLUMNS};
use super::grid::RawRows;
use super::sheet::{Filler, Merge, Sheet};
use crate::input::binding::is_unit;
use crate::input::cell::FileCell;

/// A merged cell whose value now stands in several cells.
pub struct Spread {
    /// The range, cut to the cells that were filled.
    pub range: Merge,
    /// The first of its rows in the grid.
    pub row: usize,
}

/// Fills every merged range, with two exceptions. A row that holds nothing of its own stays empty, since it is
/// the lower half of a tall row. A title, a heading or a total's label is not copied across, as it is no value.
pub fn fill(Sheet { grid, mut merges }: Sheet) -> FileResult<(RawRows, Vec<Spread>)> {
    if merges.is_empty() {
        return Ok((grid, Vec::new()));
    }
    merges.sort_by_key(|merge| (merge.top, merge.left));
    let mut waiting = merges.into_iter().peekable();
    let (mut filler, mut spreads) = (Filler::default(), Vec::<Spread>::new());
    // For each column under a merged cell: its place in `spreads`, and the last row that it covers.
    let mut covered = BTreeMap::<usize, (usize, usize)>::new();
    for row in 0..grid.height() {
        let line = grid.number(row) - 1;
        covered.retain(|_, (_, bottom)| *bottom >= line);
        while let Some(merge) = waiting.next_if(|merge| merge.top <= line) {
            if merge.top < line || grid.cell(row, merge.left).is_empty() || covered.contains_key(&merge.left) {
                continue;
            }
            let right = if is_label(&grid, row, merge.left) { merge.left } else { merge.right.min(MOST_COLUMNS - 1) };
            covered.extend((merge.left..=right).map(|column| (column, (spreads.len(), merge.bottom))));
            spreads.push(Spread { range: Merge { right, bottom: line, ..merge }, row });
        }
        let width = covered.last_key_value().map_or(0, |(last, _)| last + 1).max(grid.width(row));
        for column in 0..width {
            let mut cell = grid.cell(row, column);
            if let Some((place, _)) = covered.get(&column) {
                let spread = &mut spreads[*place];
                spread.range.bottom = line;
                cell = grid.cell(spread.row, spread.range.left);
            }
            filler.put((line, column), cell)?;
        }
    }
    spreads.retain(|Spread { range, .. }| range.bottom > range.top || range.right > range.left);
    Ok((filler.finish()?, spreads))
}

/// Whether a cell is alone in its row, or a text that opens the row, or in a row with no figure. A unit is no label.
fn is_label(grid: &RawRows, row: usize, column: usize) -> bool {
    if is_unit(&grid.cell(row, column).text()) {
        return false;
    }
    let is_first = (0..column).all(|before| grid.cell(row, before).is_empty());
    let is_last = grid.filled_width(row) == column + 1;
    let is_figure = |cell: FileCell| match cell {
        FileCell::Text(text) => text.contains(|c: char| c.is_ascii_digit()) && !text.contains(char::is_alphabetic),
        cell => !cell.is_empty(),
    };
    is_first && (is_last || matches!(grid.cell(row, column), FileCell::Text(_))) || !grid.row(row).any(is_figure)
}
