//! What every format is read into: a Polars frame of the columns that are wanted, and where each row came from.

use polars::prelude::{BooleanChunked, Column, DataFrame, NewChunkedArray};
use rayon::prelude::*;

use super::binding::Header;
use super::columns::{Cursor, sure};
use super::source::Decimal;

/// What is wanted of a file's column.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Use {
    Skip,
    /// No field's, but in a text file or a sheet it may label a row as a total.
    Label,
    /// Its values alone, so a format may give doubles.
    Numbers,
    /// Its cells as they are written, with all their digits.
    Cells,
}

/// Gives the use of each column, once the header is found. If none has one, no row is read.
pub type Plan<'a> = &'a (dyn Fn(&[Header]) -> Vec<Use> + Sync);

/// A file's cells under its header, not yet checked.
#[derive(Default)]
pub struct Decoded {
    pub headers: Vec<Header>,
    /// Each column is named by its place among the headers.
    pub frame: DataFrame,
    pub origins: Origins,
    /// Rows that cannot be taken as records, such as one with a cell too many, by rising row, each with the reason.
    pub misshapen: Vec<(usize, String)>,
    /// The columns that nobody misses if they are not read: those with neither name nor cell, and partitions.
    pub spare: Vec<String>,
    /// The texts above the header.
    pub titles: Vec<String>,
    /// What was found out about the file's form.
    pub detected: Vec<String>,
    pub warnings: Vec<String>,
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

/// A frame whose columns are each in one piece, as they are quickest to read.
pub fn frame_of(height: usize, columns: Vec<Column>) -> DataFrame {
    sure(DataFrame::new(height, columns.into_par_iter().with_max_len(1).map(|column| column.rechunk()).collect()))
}

/// The rows of a frame for which `kept` is true.
pub fn filtered(frame: &DataFrame, kept: &[bool]) -> DataFrame {
    sure(frame.filter_seq(&BooleanChunked::from_slice("kept".into(), kept)))
}

/// The cells of the column at a place of the header.
pub fn column_at(frame: &DataFrame, place: usize) -> Cursor {
    Cursor::on(sure(frame.column(&place.to_string())))
}

impl Decoded {
    pub fn height(&self) -> usize {
        self.origins.numbers.len()
    }

    /// Refuses more rows. One that is refused already keeps its first reason.
    pub fn refuse(&mut self, rows: Vec<(usize, String)>) {
        self.misshapen.extend(rows);
        self.misshapen.sort_by_key(|(row, _)| *row);
        self.misshapen.dedup_by_key(|(row, _)| *row);
    }

    /// Takes out the rows for which `kept` is false.
    pub fn keep(&mut self, kept: &[bool]) {
        let rows: Vec<usize> = (0..self.height()).filter(|row| kept[*row]).collect();
        let moved = |row: usize| rows.partition_point(|earlier| *earlier < row);
        self.frame = filtered(&self.frame, kept);
        self.origins.numbers = rows.iter().map(|row| self.origins.numbers[*row]).collect();
        self.misshapen.retain(|(row, _)| kept[*row]);
        for (row, _) in self.origins.parts.iter_mut().chain(&mut self.misshapen) {
            *row = moved(*row);
        }
    }
}
