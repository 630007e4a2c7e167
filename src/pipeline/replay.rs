//! What starts from earlier outputs: `verify`, `rerun` and `merge`.

use std::path::{Path, PathBuf};

use super::archive::{ARCHIVE, is_archived};
use super::document::Document;
use super::manifest::{MANIFEST, Manifest, VERSION, fail_on, stays_inside};
use super::settings::Settings;
use super::shards::{Shards, Share};
use super::{Outcome, Pipeline, RunOptions};
use crate::output::parquet;
use crate::support::error::{Error, Result};

/// Checks every file of an output against its manifest.
pub fn verify(folder: &Path) -> Result<Manifest> {
    let manifest = Manifest::read(folder)?;
    fail_on(&manifest.differences(folder, |_| true)?, format!("{} does not match its manifest", folder.display()))?;
    Ok(manifest)
}

/// The pipeline of an output, on its archived inputs alone.
fn archived_pipeline(folder: &Path, manifest: &Manifest) -> Result<Pipeline> {
    let title = format!("the inputs archived in {} are not those of the run", folder.display());
    fail_on(&manifest.differences(folder, is_archived)?, &title)?;
    let (mut settings, mut outside) = (manifest.pipeline.clone(), Vec::new());
    Settings::shape().visit_paths(&mut settings, &mut |_, path| {
        if !stays_inside(path) {
            outside.push(format!("{path} is outside the archive"));
        }
    });
    fail_on(&outside, title)?;
    let place = folder.join(MANIFEST).display().to_string();
    let mut pipeline = Pipeline::from_document(Document::resolved(settings, place, folder.join(ARCHIVE)))?;
    pipeline.kept.push(folder.to_owned());
    Ok(pipeline)
}

/// Replays a run into `out`, and fails if any table differs from what the first run recorded or
/// from what its folder now holds. The new output stays either way, for `diff`.
pub fn rerun(folder: &Path, out: &Path, options: &RunOptions) -> Result<Outcome> {
    let first = Manifest::read(folder)?;
    let made_by = (first.version != VERSION)
        .then(|| format!("the run was made by Almanach {}, and this is {VERSION}", first.version));
    if let Some(made_by) = &made_by {
        tracing::warn!("{made_by}");
    }
    let pipeline = archived_pipeline(folder, &first)?;
    let (outcome, second) = pipeline.run_share(out, options, first.shard.map_or(Share::Whole, Share::Shard))?;

    let is_table = |name: &str| name.split(['/', '.']).next().is_some_and(|table| first.tables.contains_key(table));
    let mut faults = first.differences(folder, is_table)?;
    // Another release may add a column or reword a description, so its bytes cannot be asked for. A
    // CSV file is then judged by its Parquet twin.
    let same_values =
        |name: &str| name.ends_with(".csv") || parquet::has_columns_of(&out.join(name), &folder.join(name));
    for (name, entry) in first.files.iter().filter(|(name, _)| is_table(name)) {
        match second.files.get(name) {
            Some(again) if again.sha256 == entry.sha256 || (made_by.is_some() && same_values(name)) => {}
            Some(_) => faults.push(format!("{name} came out differently")),
            None => faults.push(format!("{name} was not written again")),
        }
    }
    let title = format!("the rerun in {} differs from {}", out.display(), folder.display());
    match (fail_on(&faults, title), made_by) {
        (Err(error), Some(made_by)) => Err(Error::Control(format!("{error}\n{made_by}"))),
        (result, _) => result.map(|()| outcome),
    }
}

/// Joins the outputs of `run --shard` into the output of a single run.
pub fn merge(folders: &[PathBuf], out: &Path, options: &RunOptions) -> Result<Outcome> {
    let shards = Shards::open(folders)?;
    let mut pipeline = archived_pipeline(&shards.0[0].0, &shards.0[0].1)?;
    pipeline.kept.extend(folders.iter().cloned());
    pipeline.run_share(out, options, Share::Merge(shards)).map(|(outcome, _)| outcome)
}
