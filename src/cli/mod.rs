//! The command line: arguments, exit codes and printing.

mod arguments;
mod logging;
mod panics;
mod print;

use std::io::Write;
use std::mem::ManuallyDrop;
use std::process::ExitCode;

pub(crate) use arguments::Arguments;
use arguments::Command;
use clap::Parser;

use crate::demo;
use crate::output::manifest::Manifest;
use crate::pipeline::shards::Share;
use crate::pipeline::trace::trace;
use crate::pipeline::{Pipeline, RunOptions, diff, replay};
use crate::support::error::{Error, Result};
use crate::support::journal::{Journal, ProgressHook};
use crate::trace::Request;

/// Runs the `almanach` command.
pub fn main() -> ExitCode {
    panics::hide_those_of_parsers();
    let arguments = Arguments::parse();
    let progress = logging::start(arguments.log_format, arguments.quiet);
    // Text that is sent to the log may be lost with it, but for that of a command which gives nothing else.
    let prints_to_log = logging::takes_standard_output()
        && !matches!(arguments.command, Command::Diff { .. } | Command::Trace { out: None, .. });
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| execute(arguments.command, progress)));
    match outcome.unwrap_or_else(|_| Err(Error::Other("this is a bug in Almanach; nothing was written".into()))) {
        Ok(text) => match std::io::stdout().write_all(text.as_bytes()) {
            // A reader such as `head` may leave early; the work is done all the same.
            Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe && !prints_to_log => {
                tracing::error!("the work is done, but standard output cannot be written: {error}");
                ExitCode::FAILURE
            }
            _ => ExitCode::SUCCESS,
        },
        Err(error) => {
            tracing::error!("{error}");
            error.exit_code().into()
        }
    }
}

/// The settings to paste are printed even if the inputs are refused, which is when they help most.
fn check(pipeline: &Pipeline, options: &RunOptions) -> Result<String> {
    let journal = Journal::default();
    let checked = pipeline.check(options, &journal);
    let advice = print::advice(&journal.advice());
    if checked.is_err() {
        // The refusal matters more than a failure to print.
        let _ = std::io::stdout().write_all(advice.as_bytes());
    }
    // The process is about to end, which frees a million contracts faster than dropping each.
    let job = ManuallyDrop::new(checked?);
    Ok(print::checked(&job) + &advice + "The pipeline and its inputs are valid.\n")
}

/// Does the work, and returns what to print.
fn execute(command: Command, progress: Option<ProgressHook>) -> Result<String> {
    match command {
        Command::Run { pipeline, target, shard } => {
            let options = RunOptions { strict: pipeline.strict, ends_process: true, ..target.options(progress) };
            let (pipeline, share) =
                (Pipeline::load(&pipeline.pipeline, &pipeline.set)?, shard.map_or(Share::Whole, Share::Shard));
            Ok(print::figures(&pipeline.run_share(&target.out, &options, share)?.0.figures))
        }
        Command::Merge { shards, target } => {
            Ok(print::figures(&replay::merge(&shards, &target.out, &target.options(progress))?.figures))
        }
        Command::Check { pipeline, threads } => {
            let options = RunOptions { strict: pipeline.strict, ..threads.options() };
            check(&Pipeline::load(&pipeline.pipeline, &pipeline.set)?, &options)
        }
        Command::Init { folder, policies, bonds, varied, lapses_by_age } => {
            let variety = match (varied, lapses_by_age) {
                (false, _) => demo::Variety::Plain,
                (true, false) => demo::Variety::Varied,
                (true, true) => demo::Variety::VariedWithLapsesByAge,
            };
            demo::init(&folder, demo::Size { policies: policies as usize, bonds: bonds as usize }, variety)?;
            let pipeline = folder.join("pipelines").join("valuation.yaml");
            Ok(format!(
                "Wrote a project with a synthetic fund. Next:\n  almanach run {} --out out/valuation\n",
                pipeline.display()
            ))
        }
        Command::Verify { folder } => {
            let manifest = replay::verify(&folder)?;
            Ok(format!("{}: all {} files match the manifest\n", folder.display(), manifest.files.len()))
        }
        Command::Rerun { folder, target } => {
            let rerun = replay::rerun(&folder, &target.out, &target.options(progress))?;
            Ok(print::figures(&rerun.outcome.figures) + &rerun.verdict(&folder))
        }
        Command::Trace { folder, policy, scenario, kind, out, overwrite, threads } => {
            let options = RunOptions { overwrite, ends_process: true, ..threads.options() };
            trace(&folder, &Request { policy_id: policy, kind, scenario }, out.as_deref(), &options)
        }
        Command::Diff { before, after } => {
            Ok(print::differences(&diff::differences(&Manifest::read(&before)?, &Manifest::read(&after)?)))
        }
    }
}
