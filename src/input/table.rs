//! A table whose cells were checked against its fields, and its rows.

use std::fmt::Display;
use std::hash::BuildHasher;

use chrono::NaiveDate;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::binding::Bound;
use super::cell::{Column, FileCell};
use super::faults::Faults;
use super::field::{Field, Kind, Need, Schema};
use super::frame::{Frame, Origins};
use super::source::Source;
use super::{convert, totals};
use crate::support::text::quoted;

/// Where a name leads: its field, and its column if the file has one.
#[derive(Clone, Copy)]
struct Entry {
    field: Field,
    column: Option<usize>,
}

pub struct CheckedTable {
    /// The file's name in messages.
    pub shown: String,
    pub detected: Vec<String>,
    pub ignored: Vec<String>,
    pub warnings: Vec<String>,
    pub faults: Faults,
    bounds: Vec<Bound>,
    columns: Vec<Column>,
    entries: FxHashMap<Box<str>, Entry>,
    origins: Origins,
    /// Rows with a refused cell. Their other problems would only be its echo.
    spoilt: Vec<bool>,
}

impl CheckedTable {
    /// Checks every cell of a frame.
    pub fn new(mut frame: Frame, schema: &Schema, source: &Source, shown: &str) -> Self {
        let styles = convert::styles(&mut frame, source);
        totals::remove(&mut frame, &styles);
        let mut entries: FxHashMap<Box<str>, Entry> =
            schema.all_fields().map(|field| (field.name.into(), Entry { field: *field, column: None })).collect();
        for (column, bound) in frame.binding.columns.iter().enumerate() {
            entries.insert(bound.name.as_str().into(), Entry { field: bound.field, column: Some(column) });
        }
        let mut table = Self {
            shown: shown.to_owned(),
            spoilt: vec![false; frame.height()],
            detected: frame.detected,
            ignored: frame.binding.ignored,
            warnings: frame.binding.warnings,
            faults: Faults::default(),
            bounds: frame.binding.columns,
            columns: Vec::new(),
            entries,
            origins: frame.origins,
        };
        for (row, cause) in &frame.misshapen {
            table.faults.add(Some(*row), 0, || format!("{shown}, {}: {cause}", table.origins.describe(*row)));
            table.spoilt[*row] = true;
        }
        let convert = |(place, (column, style))| {
            let (bound, mut spoilt): (&Bound, Vec<usize>) = (&table.bounds[place], Vec::new());
            let column = convert::convert(column, bound, style, |row, cell, cause| {
                table.report(row, place, || (bound.label(), cell.text().into_owned()), cause);
                spoilt.push(row);
            });
            (column, spoilt)
        };
        let (columns, spoilt): (Vec<_>, Vec<_>) =
            frame.columns.into_par_iter().zip(styles).enumerate().with_max_len(1).map(convert).unzip();
        table.columns = columns;
        for row in spoilt.into_iter().flatten() {
            table.spoilt[row] = true;
        }
        table.check_alternatives(schema);
        table.check_identifiers();
        table.check_percentages();
        table
    }

    fn check_alternatives(&mut self, schema: &Schema) {
        for field in schema.fields {
            let Need::Unless(other) = field.need else { continue };
            let (own, alternative) = (self.column(field.name), self.column(other));
            let is_empty = |column: Option<&Column>, row| column.is_none_or(|column| column.get(row).is_empty());
            let lacking: Vec<usize> =
                (0..self.len()).filter(|row| is_empty(own, *row) && is_empty(alternative, *row)).collect();
            let named = if own.is_some() { field.name } else { other };
            for row in lacking {
                self.row(row).problem(named, format_args!("is empty, but {} or {other} is required", field.name));
                self.spoilt[row] = true;
            }
        }
    }

    fn check_identifiers(&self) {
        for (bound, column) in self.bounds.iter().zip(&self.columns).filter(|(bound, _)| bound.field.unique) {
            let text = |row: usize| column.get(row).text();
            let mut hashed: Vec<(u64, usize)> =
                (0..self.len()).into_par_iter().map(|row| (FxBuildHasher.hash_one(text(row)), row)).collect();
            hashed.par_sort_unstable();
            for alike in hashed.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
                let mut first_rows = std::collections::BTreeMap::new();
                for &(_, row) in alike {
                    let first = *first_rows.entry(text(row)).or_insert(row);
                    if first != row {
                        let first = self.origins.describe(first);
                        self.row(row).problem(&bound.name, format_args!("is also on {first}; each row needs its own"));
                    }
                }
            }
        }
    }

    /// A spreadsheet cell that shows 2.5% holds 0.025, so `percent` would divide it a second time.
    fn check_percentages(&mut self) {
        for (bound, column) in self.bounds.iter().zip(&self.columns).filter(|(bound, _)| bound.percent == Some(true)) {
            let Column::Numbers(rates) = column else { continue };
            let greatest = rates.iter().fold(0.0, |greatest: f64, rate| greatest.max(rate.abs()));
            if greatest > 0.0 && greatest < 0.0005 {
                let label = bound.label();
                self.warnings.push(format!("`percent` leaves all of column {label} below 0.05%; was it in decimals?"));
            }
        }
    }

    fn column(&self, name: &str) -> Option<&Column> {
        Some(&self.columns[self.entries.get(name)?.column?])
    }

    fn report(&self, row: usize, column: usize, cell: impl FnOnce() -> (String, String), cause: impl Display) {
        if !self.spoilt[row] {
            self.faults.add(Some(row), column, || {
                let (label, value) = cell();
                let value = if value.is_empty() { "the cell".into() } else { quoted(&value) };
                format!("{}, {}, column {label}: {value} {cause}", self.shown, self.origins.describe(row))
            });
        }
    }

    pub fn len(&self) -> usize {
        self.spoilt.len()
    }

    /// Whether the file has this column.
    pub fn has(&self, name: &str) -> bool {
        self.column(name).is_some()
    }

    /// Our names for the file's columns, in its order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.bounds.iter().map(|bound| bound.name.as_str())
    }

    /// A whole column of numbers, with NaN for an empty cell; no numbers if the file lacks it.
    pub fn numbers(&self, name: &str) -> &[f64] {
        if let Some(Column::Numbers(numbers)) = self.column(name) { numbers } else { &[] }
    }

    pub fn row(&self, index: usize) -> CheckedRow<'_> {
        CheckedRow { table: self, index }
    }

    pub fn rows(&self) -> impl Iterator<Item = CheckedRow<'_>> {
        (0..self.len()).map(|index| self.row(index))
    }

    /// One record for each row, in order, built in parallel. Each worker has its own scratch `S`.
    pub fn records<S: Default, T: Send>(&self, build: impl Fn(&mut S, CheckedRow) -> T + Sync) -> Vec<T> {
        let rows = (0..self.len()).into_par_iter().with_min_len(1 << 14);
        rows.map_init(S::default, |scratch, index| build(scratch, self.row(index))).collect()
    }

    /// Reports a problem of the whole file.
    pub fn problem(&self, cause: impl Display) {
        self.faults.add(None, 0, || format!("{}: {cause}", self.shown));
    }

    /// Something, if there is no problem so far: `table.sound()?` guards checks that span rows.
    pub fn sound(&self) -> Option<()> {
        (self.faults.count() == 0).then_some(())
    }

    /// Something, if the table has a row. Otherwise it reports a problem.
    pub fn filled(&self) -> Option<()> {
        if self.len() == 0 {
            self.problem("there is no row under the header");
        }
        (self.len() > 0).then_some(())
    }

    /// The sum of each column of amounts, added in row order.
    pub fn totals(&self, schema: &Schema) -> Vec<(String, f64)> {
        let total = |field: &Field| {
            let empty = if let Need::Default(value) = field.need { value } else { 0.0 };
            let numbers = self.numbers(field.name).iter();
            (
                field.name.to_owned(),
                numbers.fold(0.0, |sum, number| sum + if number.is_nan() { empty } else { *number }),
            )
        };
        schema.fields.iter().filter(|field| field.kind == Kind::Amount && self.has(field.name)).map(total).collect()
    }
}

/// One row of a table. A cell that was refused reads as empty, and its table gives no result.
#[derive(Clone, Copy)]
pub struct CheckedRow<'a> {
    table: &'a CheckedTable,
    pub index: usize,
}

// Inlining works out the hash of each name at compile time, which matters on a million rows.
impl<'a> CheckedRow<'a> {
    /// # Panics
    /// If the schema has no such field, which is a bug and does not depend on the file.
    #[inline(always)]
    fn entry(&self, name: &str) -> &'a Entry {
        self.table.entries.get(name).unwrap_or_else(|| panic!("the table declares no field {name}"))
    }

    #[inline(always)]
    fn cell(&self, entry: &Entry) -> FileCell<'a> {
        match entry.column {
            Some(column) => self.table.columns[column].get(self.index),
            None => FileCell::Empty,
        }
    }

    /// A number, or its field's default.
    #[inline(always)]
    pub fn optional(&self, name: &str) -> Option<f64> {
        let entry = self.entry(name);
        match (self.cell(entry), entry.field.need) {
            (FileCell::Number(number), _) | (_, Need::Default(number)) => Some(number),
            _ => None,
        }
    }

    /// A number that is required or has a default.
    #[inline(always)]
    pub fn number(&self, name: &str) -> f64 {
        self.optional(name).unwrap_or(0.0)
    }

    /// An age, a term or another small whole number.
    #[inline(always)]
    pub fn whole(&self, name: &str) -> Option<u16> {
        self.optional(name).map(|number| number as u16)
    }

    #[inline(always)]
    pub fn text(&self, name: &str) -> Option<&'a str> {
        if let FileCell::Text(text) = self.cell(self.entry(name)) { Some(text) } else { None }
    }

    /// The one of `options` that stands where the cell's word does in the field's choices.
    #[inline(always)]
    pub fn choice<T: Copy>(&self, name: &str, options: &[T]) -> Option<T> {
        options.get(self.optional(name)? as usize).copied()
    }

    pub fn date(&self, name: &str) -> Option<NaiveDate> {
        NaiveDate::from_num_days_from_ce_opt(self.optional(name)? as i32)
    }

    /// `row 12`, as the user's editor numbers it.
    pub fn place(&self) -> String {
        self.table.origins.describe(self.index)
    }

    /// Reports a problem with a cell. `cause` follows its value: "is above the nominal; give the...".
    pub fn problem(&self, name: &str, cause: impl Display) {
        let entry = self.entry(name);
        let cell = || {
            let value = match (entry.field.kind, self.cell(entry)) {
                (Kind::Date, _) => self.date(name).map(|date| date.to_string()).unwrap_or_default(),
                (Kind::Choice(choices), FileCell::Number(place)) => choices[place as usize][0].to_owned(),
                (_, FileCell::Empty) => self.optional(name).map(|default| default.to_string()).unwrap_or_default(),
                (_, cell) => cell.text().into_owned(),
            };
            (entry.column.map_or_else(|| name.to_owned(), |column| self.table.bounds[column].label()), value)
        };
        self.table.report(self.index, entry.column.unwrap_or(usize::MAX), cell, cause);
    }
}
