//! What every format is read into: the columns that a table uses, and where each row came from.

use super::binding::Binding;
use super::cell::Column;
use super::source::Decimal;

/// A file's cells under its header, not yet checked.
pub struct Frame {
    pub binding: Binding,
    /// One for each of the binding's columns.
    pub columns: Vec<Column>,
    pub origins: Origins,
    /// Rows that cannot be taken as records, such as one with a cell too many, by rising row, each with the reason.
    pub misshapen: Vec<(usize, String)>,
    /// What was found out about the file's form.
    pub detected: Vec<String>,
    /// The decimal mark that the format implies when no cell shows one.
    pub usual_decimal: Option<Decimal>,
}

/// The place of each row in the user's file.
#[derive(Clone, Debug, Default)]
pub struct Origins {
    /// Each row's number, as an editor or a spreadsheet shows it.
    pub numbers: Vec<usize>,
    /// In a folder: the first row of each file, and its name.
    pub parts: Vec<(usize, String)>,
}

impl Origins {
    /// `row 12`, after the name of its file if the input is a folder.
    pub fn describe(&self, row: usize) -> String {
        match self.parts.iter().rfind(|(first, _)| *first <= row) {
            Some((_, part)) => format!("{part}, row {}", self.numbers[row]),
            None => format!("row {}", self.numbers[row]),
        }
    }
}

impl Frame {
    pub fn height(&self) -> usize {
        self.origins.numbers.len()
    }

    /// Takes out some rows, given in rising order.
    pub fn remove(&mut self, removed: &[usize]) {
        let is_kept = |row: &usize| removed.binary_search(row).is_err();
        let moved = |row: usize| row - removed.partition_point(|earlier| *earlier < row);
        let kept: Vec<usize> = (0..self.height()).filter(is_kept).collect();
        for column in &mut self.columns {
            *column = column.select(&kept);
        }
        self.origins.numbers = kept.iter().map(|row| self.origins.numbers[*row]).collect();
        for (first, _) in &mut self.origins.parts {
            *first = moved(*first);
        }
        self.misshapen.retain(|(row, _)| is_kept(row));
        for (row, _) in &mut self.misshapen {
            *row = moved(*row);
        }
    }
}
