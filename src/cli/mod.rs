//! The command line: arguments, exit codes and printing.

mod arguments;
mod json;
mod logging;
mod panics;
mod print;

use std::io::Write;
use std::mem::ManuallyDrop;
use std::process::ExitCode;

pub(crate) use arguments::Arguments;
use arguments::Command;
use clap::{CommandFactory, Parser};

use crate::demo;
use crate::output::manifest::Manifest;
use crate::pipeline::shards::Share;
use crate::pipeline::trace::trace;
use crate::pipeline::{Outcome, Pipeline, RunOptions, diff, replay};
use crate::support::error::{Error, Result};
use crate::support::journal::{Journal, ProgressHook};
use crate::trace::Request;

/// Runs the `almanach` command.
pub fn main() -> ExitCode {
    panics::hide_those_of_parsers();
    let arguments = Arguments::parse();
    let progress = logging::start(arguments.log_format, arguments.quiet);
    let prints_json = arguments.command.prints_json();
    // Text that is sent to the log may be lost with it, but for that of a command which gives nothing else.
    let gives_only_text = matches!(
        arguments.command,
        Command::Diff { .. } | Command::Trace { out: None, .. } | Command::Completions { .. }
    );
    let prints_to_log = logging::takes_standard_output() && !gives_only_text && !prints_json;
    // What `check` finds, which is printed even if the inputs are refused: the settings to paste help most then.
    let findings = Journal::default();
    let work = std::panic::AssertUnwindSafe(|| execute(arguments.command, progress, &findings));
    let outcome = std::panic::catch_unwind(work);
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
            let advice = findings.advice();
            let text = if prints_json { json::failure(&error, &advice) } else { print::advice(&advice) };
            // The refusal matters more than a failure to print.
            let _ = std::io::stdout().write_all(text.as_bytes());
            tracing::error!("{error}");
            error.exit_code().into()
        }
    }
}

/// Does the work, and returns what to print.
fn execute(command: Command, progress: Option<ProgressHook>, findings: &Journal) -> Result<String> {
    let prints_json = command.prints_json();
    let headlines =
        |outcome: &Outcome| if prints_json { json::outcome(outcome) } else { print::figures(&outcome.figures) };
    match command {
        Command::Run { pipeline, target, shard, .. } => {
            let options = RunOptions { strict: pipeline.strict, ends_process: true, ..target.options(progress) };
            let (pipeline, share) =
                (Pipeline::load(&pipeline.pipeline, &pipeline.set)?, shard.map_or(Share::Whole, Share::Shard));
            Ok(headlines(&pipeline.run_share(&target.out, &options, share)?.0))
        }
        Command::Merge { shards, target, .. } => {
            Ok(headlines(&replay::merge(&shards, &target.out, &target.options(progress))?))
        }
        Command::Check { pipeline, threads, .. } => {
            let options = RunOptions { strict: pipeline.strict, ..threads.options() };
            // The process is about to end, which frees a million contracts faster than dropping each.
            let job = ManuallyDrop::new(Pipeline::load(&pipeline.pipeline, &pipeline.set)?.check(&options, findings)?);
            if prints_json {
                return Ok(json::checked(&job, findings));
            }
            Ok(print::checked(&job) + &print::advice(&findings.advice()) + "The pipeline and its inputs are valid.\n")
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
        Command::Verify { folder, .. } => {
            let manifest = replay::verify(&folder)?;
            if prints_json {
                return Ok(json::verified(&manifest));
            }
            Ok(format!("{}: all {} files match the manifest\n", folder.display(), manifest.files.len()))
        }
        Command::Rerun { folder, target, .. } => {
            let rerun = replay::rerun(&folder, &target.out, &target.options(progress))?;
            let verdict = if prints_json { String::new() } else { rerun.verdict(&folder) };
            Ok(headlines(&rerun.outcome) + &verdict)
        }
        Command::Trace { folder, policy, scenario, kind, out, overwrite, threads } => {
            let options = RunOptions { overwrite, ends_process: true, ..threads.options() };
            trace(&folder, &Request { policy_id: policy, kind, scenario }, out.as_deref(), &options)
        }
        Command::Diff { before, after, .. } => {
            let differences = diff::differences(&Manifest::read(&before)?, &Manifest::read(&after)?);
            Ok(if prints_json { json::differences(&differences) } else { print::differences(&differences) })
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "almanach", &mut script);
            Ok(String::from_utf8_lossy(&script).into_owned())
        }
    }
}
