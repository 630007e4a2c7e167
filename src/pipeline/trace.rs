//! `almanach trace`: replays an output's archived inputs for one policy, and prints or writes its years.

use std::path::{Path, PathBuf};

use super::RunOptions;
use super::archive::is_archived;
use super::replay::archived_pipeline;
use crate::output::manifest::{Manifest, VERSION};
use crate::output::single_file::{self, folder_of};
use crate::support::error::{OnFile, Result, refuse};
use crate::support::journal::Journal;
use crate::trace::{Request, follow};

#[derive(Clone, Copy)]
enum Format {
    Csv,
    Workbook,
}

/// Refuses a file that cannot be written, before any work is done.
fn check_out(out: &Path, folder: &Path, overwrite: bool) -> Result<Format> {
    let (shown, extension) = (out.display(), out.extension().map(|extension| extension.to_ascii_lowercase()));
    let format = match extension.as_ref().and_then(|extension| extension.to_str()) {
        Some("csv") => Format::Csv,
        Some("xlsx") => Format::Workbook,
        _ => refuse!("--out is {shown}; its name must end in .csv or .xlsx"),
    };
    let nearest = folder_of(out).ancestors().find_map(|above| Path::new(".").join(above).canonicalize().ok());
    if nearest.zip(folder.canonicalize().ok()).is_some_and(|(place, folder)| place.starts_with(folder)) {
        refuse!("{shown} is inside {}, which would no longer match its manifest; write it elsewhere", folder.display());
    }
    if out.is_dir() {
        refuse!("{shown} is a folder; --out names the file to write");
    }
    if !overwrite && out.symlink_metadata().is_ok() {
        refuse!("{shown} exists; choose another name, or add --overwrite");
    }
    Ok(format)
}

/// Returns what to print: every year, or only the totals if the years go to the file `out`.
pub fn trace(folder: &Path, request: &Request, out: Option<&Path>, options: &RunOptions) -> Result<String> {
    let manifest = Manifest::read(folder)?;
    let out = out.map(|out| check_out(out, folder, options.overwrite).map(|format| (out, format))).transpose()?;
    if manifest.version != VERSION {
        tracing::warn!(
            "{} was made by Almanach {}, and this trace by {VERSION}; `almanach rerun` shows whether they agree",
            folder.display(),
            manifest.version
        );
    }
    let pipeline = archived_pipeline(folder, &manifest)?;
    if !pipeline.settings.values_contracts() {
        refuse!("{} has no best estimate to trace; run the stage valuation", folder.display());
    }
    let job = pipeline.check(options, &Journal::default())?;
    if job.position.market.is_real_world() {
        tracing::warn!(
            "the scenarios are real-world: these present values are those of one scenario, and average to no best estimate"
        );
    }
    let trace = options.install(|| follow(&job.position, request, pipeline.settings.controls))?;
    if options.ends_process {
        std::mem::forget(job);
    }
    let Some((out, format)) = out else { return Ok(trace.in_full()) };
    let bytes = match format {
        Format::Csv => trace.csv().on_file("encode", out)?,
        Format::Workbook => trace.workbook().on_file("encode", out)?,
    };
    let inputs: Vec<PathBuf> =
        manifest.files.keys().filter(|name| is_archived(name)).map(|name| folder.join(name)).collect();
    single_file::write_records(out, &bytes, &inputs)?;
    Ok(trace.summary())
}
