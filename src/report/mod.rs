//! `report.html` and `results.xlsx`, built from the tables of a run and nothing of its circumstances.
//!
//! A section turns tables into a [`page::Section`], which is plain data. Only the template writes
//! markup, and it escapes all that it is given.

mod chart;
mod french;
mod grid;
mod language;
mod page;
mod results;
mod sections;
mod settings;
mod synthetic;
#[cfg(test)]
mod tests;
mod text;
mod wording;
mod workbook;

use std::path::Path;

use askama::Template;
pub use results::Run;
pub use settings::ReportSettings;

use crate::output::Output;
use crate::support::error::{OnFile, Result};

const PAGE: &str = "report.html";
const WORKBOOK: &str = "results.xlsx";

/// Writes both files from the tables that `output` holds.
pub fn write(run: Run, output: &Output) -> Result<()> {
    let results = results::Results::take(run, output);
    let notices = sections::notices::all(&results);
    let (page, workbook) = rayon::join(|| sections::page(&results, &notices), || workbook::encode(&results, &notices));
    output.write_file(PAGE, page?.render().on_file("encode", Path::new(PAGE))?.as_bytes())?;
    output.write_file(WORKBOOK, &workbook.on_file("encode", Path::new(WORKBOOK))?)
}
