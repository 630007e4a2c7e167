//! Reads the files that a pipeline names, and keeps a summary of each.

use crate::input::{Files, Reader, Summary};
use crate::support::error::{Result, refuse};
use crate::support::journal::Journal;

pub struct Loader<'a> {
    pub(super) files: &'a Files,
    pub journal: &'a Journal,
    pub summaries: Vec<Summary>,
}

/// An optional input: absent is empty, and `None` means that the file had errors.
pub fn optional<S, T: Default>(source: &Option<S>, read: impl FnOnce(&S) -> Option<T>) -> Option<T> {
    source.as_ref().map_or_else(|| Some(T::default()), read)
}

impl<'a> Loader<'a> {
    pub fn new(files: &'a Files, journal: &'a Journal) -> Self {
        Self { files, journal, summaries: Vec::new() }
    }

    /// Runs `read` with one reader, so that the errors of all its files come together. `prefix` tells
    /// its inputs from the pipeline's own.
    pub fn read<T>(
        &mut self,
        prefix: &str,
        date: chrono::NaiveDate,
        read: impl FnOnce(&mut Reader) -> Option<T>,
    ) -> Result<T> {
        let mut reader = Reader::new(self.files, date, self.journal);
        let content = read(&mut reader);
        for mut summary in reader.finish()? {
            summary.input.insert_str(0, prefix);
            if !self.summaries.iter().any(|known| (&known.input, &known.file) == (&summary.input, &summary.file)) {
                self.summaries.push(summary);
            }
        }
        let Some(content) = content else { refuse!("an input could not be read") };
        Ok(content)
    }
}
