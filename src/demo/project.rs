//! What the writers of the synthetic files share.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::support::error::{OnFile, Result};

pub const VALUATION_YEAR: usize = 2025;

/// The size of the savings fund.
#[derive(Clone, Copy)]
pub struct Size {
    pub policies: usize,
    pub bonds: usize,
}

impl Size {
    pub const DEMO: Self = Self { policies: 10_000, bonds: 300 };
}

/// How much the savings policies differ from each other.
#[derive(Clone, Copy, PartialEq)]
pub enum Variety {
    /// Three networks, each with one set of fees.
    Plain,
    /// Sixty products, like a real insurer's book.
    Varied,
    /// The same policies, whose lapses also depend on age.
    VariedWithLapsesByAge,
}

/// A folder that generated files are written into.
pub struct Project<'a>(pub &'a Path);

impl Project<'_> {
    pub fn write<T>(&self, name: &str, content: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> Result<T> {
        let path = self.0.join(name);
        let write = || {
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            let mut file = BufWriter::new(File::create_new(&path)?);
            let outcome = content(&mut file)?;
            file.flush().map(|()| outcome)
        };
        write().on_file("write", &path)
    }
}

/// An amount as it is written, so that totals match the files to the cent.
pub fn cents(amount: f64) -> f64 {
    (100.0 * amount).round() / 100.0
}
