//! A run: archive the inputs, load them, run the stages, and put the output in place.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::archive::Inventory;
use super::document::Document;
use super::job::Job;
use super::settings::Settings;
use super::shards::Share;
use super::target::check_target;
use crate::input::{Files, Summary};
use crate::math::dispatch::vector_level;
use crate::output::manifest::{InputEntry, LOG, LeftOutEntry, Manifest, VERSION};
use crate::output::staging::Staging;
use crate::output::{ARCHIVE, Figure, Output};
use crate::report;
use crate::support::error::{Error, OnFile, Result, refuse};
use crate::support::journal::{Journal, ProgressHook, Warning};
use crate::support::text::counted;

/// A pipeline file that has been read and checked. Its data files are read when it runs.
pub struct Pipeline {
    document: Document,
    pub(super) settings: Settings,
    pub(super) files: Files,
    /// What `overwrite` must never delete, beside the data files.
    pub(super) kept: Vec<PathBuf>,
}

/// How to run a pipeline. No option changes a figure.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// Replace an earlier output, once the new one is whole.
    pub overwrite: bool,
    /// The most threads to compute on; one per core if `None`.
    pub threads: Option<usize>,
    /// Refuse the inputs if loading them raises any warning.
    pub strict: bool,
    pub(crate) progress: Option<ProgressHook>,
    /// Whether the process ends with the run. Its contracts are then left to the system, which frees them at once.
    pub(crate) ends_process: bool,
}

/// What a run found. The tables are in its output folder.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) figures: Vec<Figure>,
    /// The rows of each table.
    pub(crate) tables: BTreeMap<String, usize>,
    warnings: Vec<String>,
}

impl Outcome {
    /// A headline figure, by stage and column name: `figure("valuation", "best_estimate")`.
    pub fn figure(&self, stage: &str, name: &str) -> Option<f64> {
        self.figures.iter().find(|figure| figure.stage == stage && figure.name == name).map(|figure| figure.value)
    }

    /// What the run warned of.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl RunOptions {
    /// Runs `work` on the threads asked for.
    pub(crate) fn install<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        vector_level().map_err(Error::Input)?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0)).stack_size(8 << 20).build();
        pool.map_err(|cause| Error::Other(format!("cannot start threads: {cause}")))?.install(work)
    }
}

impl Pipeline {
    /// Reads a pipeline file. Each override is `path.to.key=VALUE`, as for `--set`.
    pub fn load(path: impl AsRef<Path>, overrides: &[String]) -> Result<Self> {
        Self::from_document(Document::read(path.as_ref(), overrides)?)
    }

    pub(super) fn from_document(mut document: Document) -> Result<Self> {
        document.parse()?;
        let files = document.take_files()?;
        Ok(Self { settings: document.parse()?, files, kept: document.sources.clone(), document })
    }

    /// Reads and validates every input, and writes nothing.
    pub(crate) fn check(&self, options: &RunOptions, journal: &Journal) -> Result<Job> {
        Inventory::take(&self.files, &self.document.outputs).map_err(|error| self.document.place(error))?;
        options.install(|| self.load_job(&self.files, options, journal)).map_err(|error| self.document.place(error))
    }

    fn load_job(&self, files: &Files, options: &RunOptions, journal: &Journal) -> Result<Job> {
        // Earlier warnings are about the output folder.
        let earlier = journal.warnings().len();
        let job = Job::load(&self.settings, files, journal)?;
        let warnings = journal.warnings().split_off(earlier);
        if options.strict && !warnings.is_empty() {
            refuse!(
                "--strict refuses {} about the inputs:\n  {}",
                counted(warnings.len(), "warning"),
                warnings.join("\n  ")
            );
        }
        Ok(job)
    }

    /// Runs every stage into the folder `out`, which appears whole or not at all.
    pub fn run(&self, out: impl AsRef<Path>, options: &RunOptions) -> Result<Outcome> {
        self.run_share(out.as_ref(), options, Share::Whole).map(|(outcome, _)| outcome)
    }

    pub(crate) fn run_share(&self, out: &Path, options: &RunOptions, share: Share) -> Result<(Outcome, Manifest)> {
        if share.shard().is_some() && self.settings.fund.scenarios.is_none() {
            refuse!("--shard splits the scenarios, and this pipeline has none");
        }
        options.install(|| self.write(out, options, share)).map_err(|error| self.document.place(error))
    }

    fn write(&self, out: &Path, options: &RunOptions, share: Share) -> Result<(Outcome, Manifest)> {
        let (started, journal) = (Instant::now(), Journal::new(options.progress.clone()));
        let inventory = Inventory::take(&self.files, &self.document.outputs)?;
        let read: Vec<&Path> = inventory.places().chain(self.kept.iter().map(PathBuf::as_path)).collect();
        let staging = Staging::begin(out, &journal)?;
        let target = staging.target.clone();
        check_target(out, &target, &read, options.overwrite)?;
        let folder = staging.create_folder(out)?;
        journal.keep("info", &self.circumstances(&target));

        if inventory.seems_too_large() {
            // The readers refuse it where it lies, in the words of `check`, and nothing is copied.
            self.check(options, &journal)?;
        }
        let about_the_folder = journal.warnings().len();
        let output = Output::new(&folder);
        let archived = inventory.archive(&output)?;
        let pipeline = self.settings.to_pipeline().on_file("encode", Path::new("the pipeline"))?;
        let readable = serde_yaml::to_string(&pipeline).on_file("encode", Path::new("the pipeline"))?;
        output.write_file(&format!("{ARCHIVE}/pipeline.yaml"), readable.as_bytes())?;

        let job = self.load_job(&archived, options, &journal)?;
        for summary in &job.summaries {
            journal.note(format!("read {}: {} ({})", summary.shown, counted(summary.rows, "row"), summary.detected));
        }
        let shard = share.shard();
        job.run(&self.settings, &share, &output, &journal)?;
        if shard.is_none() {
            let warnings = without_paths(journal.concerns().split_off(about_the_folder), &archived);
            let run = report::Run {
                valuation_date: self.settings.fund.valuation_date,
                settings: &self.settings.report,
                stages: &pipeline["stages"],
                fund: Some(&job.position).filter(|position| !position.book.contracts.is_empty()),
                is_mid_year: self.settings.fund.mid_year_notice().is_some(),
                is_real_world: job.position.market.is_real_world(),
                warnings: &warnings,
                controls: self.settings.controls,
                has_assets: self.settings.fund.has_assets(),
                inputs: &job.summaries,
                catalogue: &super::stages::catalogue(),
            };
            report::write(run, &output)?;
        }

        let manifest = Manifest::new(pipeline, shard, job.summaries.iter().map(input_entry).collect(), &output);
        manifest.write(&folder)?;
        journal.note(format!("wrote {} in {:.2} s", out.display(), started.elapsed().as_secs_f64()));
        std::fs::write(output.path(LOG), journal.text()).on_file("write", &output.path(LOG))?;
        // The folder may have been touched while the run worked.
        staging.commit(|| check_target(out, &target, &read, options.overwrite))?;
        if options.ends_process {
            std::mem::forget(job);
        }
        Ok((
            Outcome {
                figures: manifest.figures.clone(),
                tables: manifest.tables.clone(),
                warnings: journal.warnings(),
            },
            manifest,
        ))
    }

    /// What the manifest leaves out because it differs from one run to the next.
    fn circumstances(&self, target: &Path) -> String {
        let host = std::env::var("HOSTNAME").or_else(|_| std::env::var("COMPUTERNAME"));
        let host = host.or_else(|_| std::fs::read_to_string("/etc/hostname")).unwrap_or_else(|_| "unknown".into());
        let originals = self.files.values().map(|file| &file.path).chain(&self.kept);
        let originals: Vec<_> =
            originals.filter_map(|path| Some(path.canonicalize().ok()?.display().to_string())).collect();
        format!(
            "almanach {VERSION} on {}, {} threads, vector level {}, into {}, from {}",
            host.trim(),
            rayon::current_num_threads(),
            vector_level().unwrap_or_default(),
            target.display(),
            originals.join(", ")
        )
    }
}

/// Sorts warnings, and names each file without its folder, which differs in a rerun or a merge.
fn without_paths(mut warnings: Vec<Warning>, files: &Files) -> Vec<Warning> {
    let mut paths: Vec<&str> = files.values().map(|file| file.shown.trim_end_matches('/')).collect();
    paths.sort_by_key(|path| std::cmp::Reverse(path.len()));
    for (path, name) in paths.into_iter().filter_map(|path| Some((path, path.rsplit_once(['/', '\\'])?.1))) {
        warnings.iter_mut().for_each(|warning| warning.message = warning.message.replace(path, name));
    }
    warnings.sort();
    warnings.dedup();
    warnings
}

pub(crate) fn input_entry(summary: &Summary) -> InputEntry {
    InputEntry {
        input: summary.input.clone(),
        file: summary.file.clone(),
        rows: summary.rows,
        control_totals: summary.totals.iter().cloned().collect(),
        left_out: summary
            .left_out
            .as_ref()
            .map(|left| LeftOutEntry { rows: left.rows, control_totals: left.totals.iter().cloned().collect() }),
    }
}
