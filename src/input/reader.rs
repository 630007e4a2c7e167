//! Reads the inputs of a run one after another, and gathers their problems.

use std::fmt::Display;

use chrono::NaiveDate;

use super::binding::{settings_to_paste, unread_warning};
use super::faults::Faults;
use super::field::Schema;
use super::formats::{self, RawRows};
use super::shaping::{LeftOut, ShapedFile, shape};
use super::source::{Files, Located, Source};
use super::table::CheckedTable;
use crate::support::error::{Problems, Result};
use crate::support::journal::Journal;

/// What was read from one file.
#[derive(Clone, Debug)]
pub struct Summary {
    /// The input's key in the pipeline, such as `policies`.
    pub input: String,
    /// The path as the pipeline gives it.
    pub file: String,
    pub shown: String,
    /// The file's form, in words.
    pub detected: String,
    /// The columns that are neither read nor under `ignore`.
    pub ignored_columns: Vec<String>,
    pub rows: usize,
    /// Control totals of counts and amounts, added in row order.
    pub totals: Vec<(String, f64)>,
    /// Present where `where` is set.
    pub left_out: Option<LeftOut>,
}

/// Each method reads one input, and returns `None` if it had a problem. [`Self::finish`] reports them all.
pub struct Reader<'a> {
    pub(super) files: &'a Files,
    pub(super) valuation_date: NaiveDate,
    pub(super) journal: &'a Journal,
    problems: Problems,
    summaries: Vec<Summary>,
}

impl<'a> Reader<'a> {
    pub fn new(files: &'a Files, valuation_date: NaiveDate, journal: &'a Journal) -> Self {
        Self { files, valuation_date, journal, problems: Problems::default(), summaries: Vec::new() }
    }

    /// Adds a problem that was found outside any one file.
    pub fn problem(&mut self, message: impl Display) {
        self.problems.add(message);
    }

    /// Adds a fault of the setting `key`.
    pub fn blame(&mut self, key: impl Display, cause: impl Display) {
        self.problems.blame(key, cause);
    }

    /// What was read, or one error with the first twenty problems and their count.
    pub fn finish(mut self) -> Result<Vec<Summary>> {
        self.problems.settle().map(|()| self.summaries)
    }

    /// Opens a source with `open`, whose error is about the whole file.
    fn open<T>(&mut self, source: &Source, open: impl FnOnce(&Located) -> Result<T, String>) -> Option<(T, &'a str)> {
        let Some(located) = self.files.get(&source.file) else {
            self.problem(format_args!("{}: the file was not found", source.file));
            return None;
        };
        let opened = open(located).map_err(|cause| self.problem(format_args!("{}: {cause}", located.shown)));
        Some((opened.ok()?, &located.shown))
    }

    /// Reads a table, checks its cells, and gives it to `build`. The result is kept only if neither found a problem.
    pub(super) fn table<T>(
        &mut self,
        input: &str,
        source: &Source,
        schema: &Schema,
        build: impl FnOnce(&CheckedTable) -> Option<T>,
    ) -> Option<T> {
        let (faults, mut files, mut first_row) = (Faults::default(), Vec::new(), 0);
        for part in source.parts() {
            match shape(part, schema, self.files, &faults, first_row) {
                Ok(file) => {
                    first_row += file.frame.height();
                    files.extend(self.accept(input, part, file));
                }
                Err(message) => self.problem(message),
            }
        }
        if files.len() < source.parts().len() {
            return None;
        }
        let table = CheckedTable::new(files, source.parts(), schema, faults);
        for warning in &table.warnings {
            self.journal.warn(warning);
        }
        let built = build(&table).filter(|_| table.sound().is_some());
        if built.is_none() && table.sound().is_some() {
            table.problem(format_args!("this is not a valid table of {input}"));
        }
        for message in table.faults.take() {
            self.problem(message);
        }
        built
    }

    /// Tells what was found in one file of a table. Returns it, unless its header has a problem.
    fn accept(&mut self, input: &str, source: &Source, file: ShapedFile) -> Option<ShapedFile> {
        let (shown, unread, advice) = (&file.places.shown, &file.binding.ignored, &file.binding.advice);
        if let Some(block) = settings_to_paste(input, shown, source, unread, advice) {
            self.journal.advise(block);
        }
        for cause in &file.binding.problems {
            self.problem(format_args!("{shown}: {cause}"));
        }
        if !file.binding.problems.is_empty() {
            return None;
        }
        for warning in file.binding.warnings.iter().chain(&unread_warning(unread, advice)) {
            self.journal.warn(format!("{shown}: {warning}"));
        }
        self.summaries.push(Summary {
            ignored_columns: file.binding.ignored.clone(),
            totals: file.totals.clone(),
            left_out: file.left_out.clone(),
            ..summary(input, source, shown, &file.detected, file.frame.height())
        });
        if let Some((join, other)) = source.join.as_ref().zip(file.joined.as_ref()) {
            let shown = &self.files[&join.file].shown;
            for warning in &other.warnings {
                self.journal.warn(format!("{shown}: {warning}"));
            }
            self.record(&format!("{input}.join"), &join.source(), shown, &other.detected, other.height());
        }
        Some(file)
    }

    /// The cells of a text file, or of the sheet that the source names, with no header looked for.
    pub(super) fn cells(&mut self, input: &str, source: &Source) -> Option<RawRows> {
        let (grid, shown) = self.open(source, |located| formats::grid(&located.path, source))?;
        self.summaries.push(summary(input, source, shown, &grid.detected, grid.height()));
        Some(grid)
    }

    /// Keeps the summary of a file that was read without [`Self::table`] or [`Self::cells`].
    pub(super) fn record(&mut self, input: &str, source: &Source, shown: &str, detected: &[String], rows: usize) {
        self.summaries.push(summary(input, source, shown, detected, rows));
    }
}

fn summary(input: &str, source: &Source, shown: &str, detected: &[String], rows: usize) -> Summary {
    Summary {
        input: input.to_owned(),
        file: source.file.clone(),
        shown: shown.to_owned(),
        detected: detected.join(", "),
        ignored_columns: Vec::new(),
        rows,
        totals: Vec::new(),
        left_out: None,
    }
}
