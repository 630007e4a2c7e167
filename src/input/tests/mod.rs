//! Tests of the reader, through files in a scratch folder.

mod clean;
mod compressed;
mod containers;
mod damage;
mod dates;
mod forms;
mod life_tables;
mod manual;
mod markets;
mod parquet_types;
mod tables;
mod traps;
mod workbooks;

use std::fmt::Debug;
use std::path::Path;

use chrono::NaiveDate;
use serde_json::{Value, json};

use super::{Files, Located, Reader, Source, Summary};
use crate::contracts::Contract;
use crate::support::journal::Journal;

/// The fund that every form of file must give.
const FUND: &str = "\
policy_id,cohort,sex,age,seniority,euro_reserve,euro_fee,guaranteed_rate,term
Pé1,2015,M,45,10,1234567.89,0.006,0.025,5
P2,2025,F,62,0,1200,0.007,-0.0000579,
P3,2003,F,80,22,0,0,0.035,12
";

/// What reading one file gave.
struct Read<T> {
    content: Option<T>,
    summaries: Vec<Summary>,
    error: String,
    warnings: String,
}

impl<T> Read<T> {
    /// The content of a file that drew neither a problem nor a warning.
    #[track_caller]
    fn clean(self) -> T {
        assert_eq!((&*self.error, &*self.warnings), ("", ""));
        self.content.unwrap()
    }

    #[track_caller]
    fn refused(self, words: &[&str]) {
        assert!(self.content.is_none(), "accepted, but should say {words:?}");
        words.iter().for_each(|word| assert!(self.error.contains(word), "no {word:?} in: {}", self.error));
    }

    #[track_caller]
    fn warned(self, word: &str) -> T {
        assert_eq!(self.error, "");
        assert!(self.warnings.contains(word), "no {word:?} in: {}", self.warnings);
        self.content.unwrap()
    }
}

/// Reads a path as the input `input.csv`, or as the `file` of the `settings`.
fn read_path<T>(path: &Path, mut settings: Value, read: impl FnOnce(&mut Reader, &Source) -> Option<T>) -> Read<T> {
    settings.as_object_mut().unwrap().entry("file").or_insert("input.csv".into());
    let source: Source = serde_json::from_value(settings).unwrap();
    let files = Files::from([(source.file.clone(), Located { path: path.to_owned(), shown: source.file.clone() })]);
    let journal = Journal::default();
    let mut reader = Reader::new(&files, NaiveDate::from_ymd_opt(2025, 12, 31).unwrap(), &journal);
    let content = read(&mut reader, &source);
    let (summaries, error) = match reader.finish() {
        Ok(summaries) => (summaries, String::new()),
        Err(error) => (Vec::new(), error.to_string()),
    };
    assert_eq!(content.is_some(), error.is_empty(), "{error}");
    Read { content, summaries, error, warnings: journal.warnings().join("\n") }
}

fn read<T>(bytes: impl AsRef<[u8]>, settings: Value, read: impl FnOnce(&mut Reader, &Source) -> Option<T>) -> Read<T> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    read_path(file.path(), settings, read)
}

fn policies_with(bytes: impl AsRef<[u8]>, settings: Value) -> Read<Vec<Contract>> {
    read(bytes, settings, |reader, source| reader.policies(source, None))
}

fn policies(bytes: impl AsRef<[u8]>) -> Read<Vec<Contract>> {
    policies_with(bytes, json!({}))
}

/// Debug prints a double with the digits that identify it, so equal texts mean equal bits.
#[track_caller]
fn assert_same<T: Debug>(read: T, expected: T) {
    assert_eq!(format!("{read:?}"), format!("{expected:?}"));
}

#[track_caller]
fn assert_is_fund(read: Read<Vec<Contract>>) {
    assert_same(read.clean(), policies(FUND).clean());
}
