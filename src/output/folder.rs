//! The folder that a run writes into. It keeps the digest of every file for the manifest.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};

use super::digest::{self, CopyError};
use super::spec::Spec;
use super::{Part, Table, access, parquet, text};
use crate::support::error::{Error, OnFile, Result};

/// The folder of an output that holds what was read.
pub const ARCHIVE: &str = "inputs";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FileEntry {
    pub sha256: String,
    pub bytes: u64,
    /// For a Parquet file of a table.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rows: Option<usize>,
}

/// A headline figure.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    pub stage: String,
    /// The name of its column.
    pub name: String,
    pub value: f64,
}

#[derive(Default)]
struct Written {
    files: BTreeMap<String, FileEntry>,
    /// The copies of the input files.
    archived: Vec<PathBuf>,
    tables: Vec<Table>,
    figures: Vec<Figure>,
}

/// Any thread may write. Paths are relative to the root, with `/`.
pub struct Output {
    root: PathBuf,
    written: Mutex<Written>,
}

impl Output {
    pub fn new(root: &Path) -> Self {
        Self { root: root.to_owned(), written: Mutex::default() }
    }

    fn written(&self) -> MutexGuard<'_, Written> {
        self.written.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    /// The path of something to create, whose folder then exists.
    fn make_room(&self, name: &str) -> Result<PathBuf> {
        let path = self.path(name);
        path.parent().map_or(Ok(()), fs::create_dir_all).on_file("create the folder of", &path)?;
        Ok(path)
    }

    fn create(&self, name: &str) -> Result<File> {
        let path = self.make_room(name)?;
        // Never replacing a file catches two names that a file system takes for one.
        File::create_new(&path).on_file("create", &path)
    }

    fn store(&self, name: &str, bytes: &[u8], rows: Option<usize>) -> Result<()> {
        self.put(name, self.create(name)?, bytes, rows)
    }

    fn put(&self, name: &str, mut file: File, bytes: &[u8], rows: Option<usize>) -> Result<()> {
        io::Write::write_all(&mut file, bytes).on_file("write", &self.path(name))?;
        let entry = FileEntry { sha256: digest::of_bytes(bytes), bytes: bytes.len() as u64, rows };
        self.written().files.insert(name.to_owned(), entry);
        Ok(())
    }

    pub fn write_file(&self, name: &str, bytes: &[u8]) -> Result<()> {
        self.store(name, bytes, None)
    }

    /// Writes a file that holds the inputs' records in another form, for those who can read every archived input.
    pub fn write_records(&self, name: &str, bytes: &[u8]) -> Result<()> {
        self.store_records(name, bytes, None)
    }

    /// The same, for a file of a large table.
    pub fn write_part_of_records(&self, part: Part, number: usize) -> Result<()> {
        self.store_records(&Self::part_name(part.spec, "", number), &part.encode()?, Some(part.rows()))
    }

    fn store_records(&self, name: &str, bytes: &[u8], rows: Option<usize>) -> Result<()> {
        let path = self.make_room(name)?;
        self.put(name, access::create_private(&path).on_file("create", &path)?, bytes, rows)?;
        let inputs = self.written().archived.clone();
        access::match_narrowest(&path, &inputs).on_file("set the mode of", &path)
    }

    /// Copies a file that another run wrote, as if this one had.
    pub fn copy_file(&self, name: &str, from: &Path, rows: Option<usize>) -> Result<FileEntry> {
        let file = self.create(name)?;
        self.fill(name, file, from, rows, |cause| Error::Other(format!("cannot read {}: {cause}", from.display())))
    }

    /// Copies an input file, for those who can read the original. `unreadable` words a failure to read that.
    pub fn archive_file(&self, name: &str, from: &Path, unreadable: impl Fn(io::Error) -> Error) -> Result<()> {
        let path = self.make_room(name)?;
        let file = access::create_private(&path).on_file("create", &path)?;
        self.fill(name, file, from, None, &unreadable)?;
        access::match_source(&path, from).map_err(unreadable)?;
        self.written().archived.push(path);
        Ok(())
    }

    /// Creates the empty copy of an input folder, for those who can read the original.
    pub fn archive_folder(&self, name: &str, from: &Path) -> Result<()> {
        let path = self.make_room(name)?;
        fs::create_dir(&path).and_then(|()| access::match_source(&path, from)).on_file("create", &path)
    }

    fn fill(
        &self,
        name: &str,
        file: File,
        from: &Path,
        rows: Option<usize>,
        unreadable: impl Fn(io::Error) -> Error,
    ) -> Result<FileEntry> {
        let entry = match digest::copy(File::open(from).map_err(&unreadable)?, file) {
            Ok((sha256, bytes)) => FileEntry { sha256, bytes, rows },
            Err(CopyError::Read(cause)) => return Err(unreadable(cause)),
            Err(CopyError::Write(cause)) => return Err(cause).on_file("write", &self.path(name)),
        };
        self.written().files.insert(name.to_owned(), entry.clone());
        Ok(entry)
    }

    /// Writes `TABLE/part-00000.parquet` and `TABLE.csv`, and keeps the table for the report.
    pub fn write_table(&self, table: Table) -> Result<()> {
        let name = table.spec.name;
        self.store(&Self::part_name(table.spec, "", 0), &parquet::encode_table(&table)?, Some(table.rows.len()))?;
        self.write_file(&format!("{name}.csv"), &text::csv(&table).on_file("encode", Path::new(name))?)?;
        self.written().tables.push(table);
        Ok(())
    }

    pub fn write_tables(&self, tables: impl IntoIterator<Item = Table>) -> Result<()> {
        for table in tables {
            self.write_table(table)?;
        }
        Ok(())
    }

    /// `partition` is empty, or folders that end in `/`.
    pub fn part_name(spec: &Spec, partition: &str, number: usize) -> String {
        format!("{}/{partition}part-{number:05}.parquet", spec.name)
    }

    pub fn write_part(&self, part: Part, partition: &str, number: usize) -> Result<()> {
        let name = Self::part_name(part.spec, partition, number);
        self.store(&name, &part.encode()?, Some(part.rows()))
    }

    /// A file with no name on the output's disk, which goes when it is closed or the process ends.
    pub fn scratch_file(&self) -> Result<File> {
        tempfile::tempfile_in(&self.root).on_file("create a temporary file in", &self.root)
    }

    /// Makes headline figures of some columns of a table's first row. Nulls are left out.
    pub fn headline(&self, table: &Table, names: &[&str]) {
        for (row, name) in table.iter().take(1).flat_map(|row| names.iter().map(move |name| (row, name))) {
            if let Some(value) = row.number(name) {
                self.figure(table.spec, name, value);
            }
        }
    }

    pub fn figure(&self, table: &Spec, name: &str, value: f64) {
        let figure = Figure { stage: table.stage.to_owned(), name: name.to_owned(), value: value + 0.0 };
        self.written().figures.push(figure);
    }

    pub fn files(&self) -> BTreeMap<String, FileEntry> {
        self.written().files.clone()
    }

    pub fn figures(&self) -> Vec<Figure> {
        self.written().figures.clone()
    }

    /// Hands over the small tables written so far.
    pub fn take_tables(&self) -> Vec<Table> {
        std::mem::take(&mut self.written().tables)
    }
}
