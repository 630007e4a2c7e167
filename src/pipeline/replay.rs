//! What starts from earlier outputs: `verify`, `rerun` and `merge`.

use std::path::{Path, PathBuf};

use super::across::{Agreement, Run, both_releases, compare_runs};
use super::archive::is_archived;
use super::corrections::CORRECTIONS;
use super::document::Document;
use super::settings::Settings;
use super::shards::{Shards, Share};
use super::{Outcome, Pipeline, RunOptions};
use crate::output::ARCHIVE;
use crate::output::compare::TOLERANCE;
use crate::output::manifest::{MANIFEST, Manifest, VERSION, fail_on, stays_inside};
use crate::support::error::Result;
use crate::support::text::grouped;

/// Checks every file of an output against its manifest.
pub fn verify(folder: &Path) -> Result<Manifest> {
    let manifest = Manifest::read(folder)?;
    fail_on(&manifest.differences(folder, |_| true)?, format!("{} does not match its manifest", folder.display()))?;
    Ok(manifest)
}

/// The pipeline of an output, on its archived inputs alone.
pub(super) fn archived_pipeline(folder: &Path, manifest: &Manifest) -> Result<Pipeline> {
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

/// A rerun that found the stored results again.
pub struct Rerun {
    pub outcome: Outcome,
    /// `None` within a release, where the bytes are the same.
    agreement: Option<Agreement>,
}

impl Rerun {
    /// What was proved about the stored output in `folder`, for the user.
    pub fn verdict(&self, folder: &Path) -> String {
        let folder = folder.display();
        let Some(Agreement { made_by, fund_size, comparison }) = &self.agreement else {
            return format!("Every table is identical to that of {folder}\n");
        };
        let (count, fund_size) = (grouped(comparison.value_count as f64, 0), grouped(*fund_size, 2));
        let greatest = comparison.greatest.as_ref().map_or("none", |gap| &gap.description);
        format!(
            "All {count} values that Almanach {made_by} stored in {folder} are found again, to {TOLERANCE:e}\n\
             Fund's size, for amounts: {fund_size}\n\
             Greatest difference: {greatest}\n"
        )
    }
}

/// Replays a run into `out`, and fails if a table or the written closing differs: in its bytes within a release, and
/// in its figures across releases. The new output stays either way, for `diff`.
pub fn rerun(folder: &Path, out: &Path, options: &RunOptions) -> Result<Rerun> {
    let first = Manifest::read(folder)?;
    if first.version != VERSION {
        tracing::warn!("{}", both_releases(&first.version));
    }
    let pipeline = archived_pipeline(folder, &first)?;
    let (outcome, second) = pipeline.run_share(out, options, first.shard.map_or(Share::Whole, Share::Shard))?;

    let title = format!("the rerun in {} differs from {}", out.display(), folder.display());
    let mut faults = first.differences(folder, |name| first.table_of(name).is_some())?;
    if first.version == VERSION {
        faults.extend(changed_bytes(&first, &second));
        fail_on(&faults, title)?;
        return Ok(Rerun { outcome, agreement: None });
    }
    // Figures that were touched after the run are not worth comparing.
    fail_on(&faults, &title)?;
    let (stored, again) = (Run { folder, manifest: &first }, Run { folder: out, manifest: &second });
    let agreement = options.install(|| compare_runs(stored, again, CORRECTIONS, &title))?;
    Ok(Rerun { outcome, agreement: Some(agreement) })
}

/// How the tables and the written closing of two runs differ, by their digests.
fn changed_bytes(first: &Manifest, second: &Manifest) -> Vec<String> {
    let mut faults = Vec::new();
    for (name, entry) in first.files.iter().filter(|(name, _)| first.table_of(name).is_some()) {
        match second.files.get(name) {
            Some(again) if again.sha256 == entry.sha256 => {}
            Some(_) => faults.push(format!("{name} came out differently")),
            None => faults.push(format!("{name} was not written again")),
        }
    }
    for name in second.files.keys() {
        if second.table_of(name).is_some() && !first.files.contains_key(name) {
            faults.push(format!("{name} was not written the first time"));
        }
    }
    faults
}

/// Joins the outputs of `run --shard` into the output of a single run.
pub fn merge(folders: &[PathBuf], out: &Path, options: &RunOptions) -> Result<Outcome> {
    let shards = Shards::open(folders)?;
    let mut pipeline = archived_pipeline(&shards.0[0].0, &shards.0[0].1)?;
    pipeline.kept.extend(folders.iter().cloned());
    pipeline.run_share(out, options, Share::Merge(shards)).map(|(outcome, _)| outcome)
}
