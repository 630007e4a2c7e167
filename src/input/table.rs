//! A table whose cells were checked against its fields, and its rows.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::hash::BuildHasher;

use chrono::NaiveDate;
use polars::prelude::{Column, DataFrame};
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::binding::Bound;
use super::cell::FileCell;
use super::columns::{Cursor, of_numbers, of_texts, sure};
use super::entries::{Entries, Entry, Values};
use super::faults::Faults;
use super::field::{Kind, Need, Schema};
use super::shaping::{Places, ShapedFile};
use super::source::Source;

/// One of the files that are stacked.
struct Part {
    first_row: usize,
    bounds: Vec<Bound>,
    places: Places,
    source: Source,
}

pub struct CheckedTable {
    /// The names of its files in messages.
    pub shown: String,
    pub warnings: Vec<String>,
    pub faults: Faults,
    parts: Vec<Part>,
    /// Our names for the columns, in the order of the files.
    names: Vec<String>,
    entries: Entries,
    /// Rows with a refused cell. Their other problems would only be its echo.
    spoilt: Vec<bool>,
}

/// The files one under the other. A field that one lacks is empty in its rows.
fn stacked(files: &[ShapedFile], bounds: &[&Bound]) -> DataFrame {
    let widened = |frame: &DataFrame| {
        let column = |bound: &&Bound| -> Column {
            match frame.column(&bound.name) {
                Ok(column) => column.clone(),
                Err(_) if bound.field.kind == Kind::Text => {
                    of_texts(&bound.name, std::iter::repeat_n("", frame.height()))
                }
                Err(_) => of_numbers(&bound.name, vec![f64::NAN; frame.height()]),
            }
        };
        sure(DataFrame::new(frame.height(), bounds.iter().map(column).collect()))
    };
    let mut all = widened(&files[0].frame);
    for file in &files[1..] {
        sure(all.vstack_mut(&widened(&file.frame)));
    }
    all
}

impl CheckedTable {
    /// Stacks at least one file, and checks what spans cells. `faults` holds the problems of the cells themselves.
    pub fn new(files: Vec<ShapedFile>, sources: &[Source], schema: &Schema, faults: Faults) -> Self {
        let mut entries = Entries::new();
        for field in schema.all_fields() {
            entries.set(field.name, *field, Values::Absent);
        }
        let mut seen = BTreeSet::new();
        let bounds: Vec<&Bound> =
            files.iter().flat_map(|file| &file.binding.columns).filter(|bound| seen.insert(&bound.name)).collect();
        let frame = stacked(&files, &bounds);
        for (bound, column) in bounds.iter().zip(frame.columns()) {
            let values = match Cursor::on(column) {
                Cursor::Numbers(numbers) => Values::Numbers(numbers),
                Cursor::Texts(texts) => Values::Texts(texts),
                Cursor::Mixed(_) => unreachable!("a checked column holds numbers or texts"),
            };
            entries.set(&bound.name, bound.field, values);
        }
        let mut table = Self {
            shown: files.iter().map(|file| file.places.shown.as_str()).collect::<Vec<_>>().join(" and "),
            warnings: Vec::new(),
            faults,
            parts: Vec::new(),
            names: bounds.iter().map(|bound| bound.name.clone()).collect(),
            entries,
            spoilt: vec![false; frame.height()],
        };
        let mut first_row = 0;
        for (file, source) in files.into_iter().zip(sources) {
            for row in file.spoilt {
                table.spoilt[first_row + row] = true;
            }
            table.parts.push(Part {
                first_row,
                bounds: file.binding.columns,
                places: file.places,
                source: source.clone(),
            });
            first_row += file.frame.height();
        }
        table.check_alternatives(schema);
        table.check_identifiers();
        table.check_percentages();
        table
    }

    fn check_alternatives(&mut self, schema: &Schema) {
        for field in schema.fields {
            let Need::Unless(other) = field.need else { continue };
            let [one, another] = [field.name, other].map(|name| self.entries.declared(name));
            if one.empty_cells() == Some(0) {
                continue;
            }
            let lacking = (0..self.len()).filter(|row| one.cell(*row).is_empty() && another.cell(*row).is_empty());
            for row in lacking.collect::<Vec<_>>() {
                let named = if self.row(row).has(field.name) { field.name } else { other };
                self.row(row).problem(named, format_args!("is empty, but {} or {other} is required", field.name));
                self.spoilt[row] = true;
            }
        }
    }

    fn check_identifiers(&self) {
        for name in self.names().filter(|name| self.entries.declared(name).field.unique) {
            let entry = self.entries.declared(name);
            let text = |row: usize| entry.text(row).unwrap_or_default();
            // Most exports are sorted, and names that rise cannot repeat.
            if (1..self.len()).into_par_iter().all(|row| text(row - 1) < text(row)) {
                continue;
            }
            let named = (0..self.len()).into_par_iter().filter(|row| !text(*row).is_empty());
            let mut hashed: Vec<(u64, usize)> = named.map(|row| (FxBuildHasher.hash_one(text(row)), row)).collect();
            hashed.par_sort_unstable();
            for alike in hashed.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
                let mut first_rows = std::collections::BTreeMap::new();
                for &(_, row) in alike {
                    let first = *first_rows.entry(text(row)).or_insert(row);
                    if first != row {
                        let first = self.row(first).place();
                        self.row(row).problem(name, format_args!("is also on {first}; each row needs its own"));
                    }
                }
            }
        }
    }

    /// A spreadsheet cell that shows 2.5% holds 0.025, so `percent` would divide it a second time.
    fn check_percentages(&mut self) {
        for (place, part) in self.parts.iter().enumerate() {
            let end = self.parts.get(place + 1).map_or(self.len(), |next| next.first_row);
            for bound in part.bounds.iter().filter(|bound| bound.percent == Some(true) && bound.place.is_some()) {
                let rates = &self.numbers(&bound.name)[part.first_row..end];
                let greatest = rates.iter().fold(0.0, |greatest: f64, rate| greatest.max(rate.abs()));
                if greatest > 0.0 && greatest < 0.0005 {
                    let (shown, label) = (&part.places.shown, bound.label());
                    self.warnings.push(format!(
                        "{shown}: `percent` leaves all of column {label} below 0.05%; was it in decimals?"
                    ));
                }
            }
        }
    }

    pub fn len(&self) -> usize {
        self.spoilt.len()
    }

    /// Whether a file has this column.
    pub fn has(&self, name: &str) -> bool {
        self.entries.find(name).is_some_and(|entry| !matches!(entry.values, Values::Absent))
    }

    /// How many cells of a column are empty; none if no file has it.
    pub fn empty_cells(&self, name: &str) -> usize {
        self.entries.declared(name).empty_cells().unwrap_or(0)
    }

    /// Our names for the file's columns, in its order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    /// A whole column of numbers, with NaN for an empty cell; no numbers if the file lacks it.
    pub fn numbers(&self, name: &str) -> &[f64] {
        match self.entries.find(name).map(|entry| &entry.values) {
            Some(Values::Numbers(numbers)) => numbers.values(),
            _ => &[],
        }
    }

    pub fn row(&self, index: usize) -> CheckedRow<'_> {
        CheckedRow { table: self, index }
    }

    pub fn rows(&self) -> impl Iterator<Item = CheckedRow<'_>> {
        (0..self.len()).map(|index| self.row(index))
    }

    /// The name of each of its files in messages.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        self.parts.iter().map(|part| part.places.shown.as_str())
    }

    /// The first row of each file that has one.
    pub fn first_rows(&self) -> impl Iterator<Item = CheckedRow<'_>> {
        let first_rows: BTreeSet<usize> =
            self.parts.iter().map(|part| part.first_row).filter(|row| *row < self.len()).collect();
        first_rows.into_iter().map(|index| self.row(index))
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
}

/// One row of a table. A cell that was refused reads as empty, and its table gives no result.
#[derive(Clone, Copy)]
pub struct CheckedRow<'a> {
    table: &'a CheckedTable,
    pub index: usize,
}

// Inlining works out the shortcut of each name at compile time, which matters on a million rows.
impl<'a> CheckedRow<'a> {
    #[inline(always)]
    fn entry(&self, name: &str) -> &'a Entry {
        self.table.entries.declared(name)
    }

    /// A number, or its field's default.
    #[inline(always)]
    pub fn optional(&self, name: &str) -> Option<f64> {
        self.entry(name).number(self.index)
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
        self.entry(name).text(self.index)
    }

    /// The one of `options` that stands where the cell's word does in the field's choices.
    #[inline(always)]
    pub fn choice<T: Copy>(&self, name: &str, options: &[T]) -> Option<T> {
        options.get(self.optional(name)? as usize).copied()
    }

    #[inline(always)]
    pub fn date(&self, name: &str) -> Option<NaiveDate> {
        NaiveDate::from_num_days_from_ce_opt(self.optional(name)? as i32)
    }

    /// Its file's place among those that are stacked.
    pub fn file(&self) -> usize {
        self.table.parts.partition_point(|part| part.first_row <= self.index) - 1
    }

    fn part(&self) -> &'a Part {
        &self.table.parts[self.file()]
    }

    fn bound(&self, name: &str) -> Option<&'a Bound> {
        self.part().bounds.iter().find(|bound| bound.name == name)
    }

    /// The name of its file in messages.
    pub fn shown(&self) -> &'a str {
        &self.part().places.shown
    }

    /// Whether its own file has this column.
    pub fn has(&self, name: &str) -> bool {
        self.bound(name).is_some()
    }

    /// Its file's name for a field.
    pub fn header(&self, name: &str) -> Option<&'a str> {
        self.bound(name).map(|bound| bound.header.as_str())
    }

    pub fn is_multiplied(&self, name: &str) -> bool {
        self.part().source.times.contains_key(name)
    }

    /// Whether the settings of its file say what a field holds.
    pub fn is_settled(&self, name: &str) -> bool {
        let source = &self.part().source;
        self.is_multiplied(name) || source.columns.contains_key(name) || source.constants.contains_key(name)
    }

    /// `row 12`, as the user's editor numbers it; after the name of its file if several are stacked.
    pub fn place(&self) -> String {
        let Part { first_row, places, .. } = self.part();
        match self.table.parts.len() {
            1 => places.origins.describe(self.index),
            _ => places.describe(self.index - first_row, None),
        }
    }

    /// Reports a problem with a cell. `cause` follows its value: "is above the nominal; give the...".
    pub fn problem(&self, name: &str, cause: impl Display) {
        if self.table.spoilt[self.index] {
            return;
        }
        let (entry, part, bound) = (self.entry(name), self.part(), self.bound(name));
        let order = part.bounds.iter().position(|bound| bound.name == name).unwrap_or(usize::MAX);
        self.table.faults.add(Some(self.index), order, || {
            let value = match (entry.field.kind, entry.cell(self.index)) {
                (Kind::Date, _) => self.date(name).map(|date| date.to_string()).unwrap_or_default(),
                (Kind::Choice(choices), FileCell::Number(place)) => choices[place as usize][0].to_owned(),
                (_, FileCell::Empty) => self.optional(name).map(|default| default.to_string()).unwrap_or_default(),
                (_, cell) => cell.text().into_owned(),
            };
            let (label, place) =
                (bound.map_or_else(|| name.to_owned(), Bound::label), bound.and_then(|bound| bound.place));
            part.places.blame(self.index - part.first_row, place, &label, &value, cause)
        });
    }
}
