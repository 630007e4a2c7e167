//! The commands and their flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use clap_complete::Shell;

use crate::contracts::Kind;
use crate::demo::Size;
use crate::output::Shard;
use crate::pipeline::RunOptions;
use crate::support::journal::ProgressHook;

/// Asset-liability engine for French life insurance and pensions
#[derive(Parser)]
#[command(name = "almanach", version)]
#[command(after_help = "Exit codes: 0 done; 2 bad usage or input; 3 a control failed; 1 anything else.")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Format of the log on standard error
    #[arg(long, global = true, value_enum, default_value_t = LogFormat::Text)]
    pub log_format: LogFormat,
    /// Log only warnings and errors
    #[arg(long, short, global = true)]
    pub quiet: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum LogFormat {
    Text,
    Json,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a pipeline, and print its headline figures
    Run {
        #[command(flatten)]
        pipeline: PipelineArguments,
        #[command(flatten)]
        target: Target,
        /// Project only part I of N of the scenarios, for `merge` to finish
        #[arg(long, value_name = "I/N")]
        shard: Option<Shard>,
        #[command(flatten)]
        printing: Printing,
    },
    /// Join the shards of a run into the output of a single run
    Merge {
        /// The output of every shard, in any order
        #[arg(value_name = "DIR", required = true)]
        shards: Vec<PathBuf>,
        #[command(flatten)]
        target: Target,
        #[command(flatten)]
        printing: Printing,
    },
    /// Read and validate a pipeline and its inputs, print control totals, and write nothing
    Check {
        #[command(flatten)]
        pipeline: PipelineArguments,
        #[command(flatten)]
        threads: Threads,
        #[command(flatten)]
        printing: Printing,
    },
    /// Write a working project with a synthetic fund
    Init {
        /// A new or empty folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// Number of savings policies
        #[arg(long, value_name = "N", default_value_t = Size::DEMO.policies as u32, value_parser = value_parser!(u32).range(1..=50_000_000))]
        policies: u32,
        /// Number of bonds behind them
        #[arg(long, value_name = "N", default_value_t = Size::DEMO.bonds as u32, value_parser = value_parser!(u32).range(1..=1_000_000))]
        bonds: u32,
        /// Give the policies a real insurer's variety: sixty products, 36 years of sales and negotiated fees
        #[arg(long)]
        varied: bool,
        /// Make the lapses of a varied book depend on age too, in five bands
        #[arg(long, requires = "varied")]
        lapses_by_age: bool,
    },
    /// Check every file of an output against its manifest
    Verify {
        /// The output of a run
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        #[command(flatten)]
        printing: Printing,
    },
    /// Replay a run from its archived inputs, and fail if any table differs
    Rerun {
        /// The output of a run
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        #[command(flatten)]
        target: Target,
        #[command(flatten)]
        printing: Printing,
    },
    /// Follow one policy of an output year by year, in one scenario
    Trace {
        /// The output of a run
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// Its policy_id or member_id; put `--` before one that starts with a dash
        policy: String,
        /// The scenario; 0 is the certainty equivalent
        #[arg(long, value_name = "K", default_value_t = 0)]
        scenario: usize,
        /// savings, deferred_pension or annuity, where a policy and a member have the same identifier
        #[arg(long, value_parser = contract_kind)]
        kind: Option<Kind>,
        /// Write FILE.csv, or FILE.xlsx with live formulas, in place of printing the years
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
        /// Replace that file if it exists
        #[arg(long, requires = "out")]
        overwrite: bool,
        #[command(flatten)]
        threads: Threads,
    },
    /// Show which inputs and settings changed between two runs, and how far the headline figures moved
    Diff {
        /// The earlier output
        #[arg(value_name = "DIR")]
        before: PathBuf,
        /// The later output
        #[arg(value_name = "DIR2")]
        after: PathBuf,
        #[command(flatten)]
        printing: Printing,
    },
    /// Print the script that completes commands and flags in a shell
    Completions {
        /// The shell
        shell: Shell,
    },
}

#[derive(Args, Clone, Copy)]
pub struct Printing {
    /// Print one JSON object in place of text, even on failure
    #[arg(long)]
    pub json: bool,
}

impl Command {
    pub fn prints_json(&self) -> bool {
        match self {
            Self::Run { printing, .. }
            | Self::Merge { printing, .. }
            | Self::Check { printing, .. }
            | Self::Verify { printing, .. }
            | Self::Rerun { printing, .. }
            | Self::Diff { printing, .. } => printing.json,
            Self::Init { .. } | Self::Trace { .. } | Self::Completions { .. } => false,
        }
    }
}

fn contract_kind(name: &str) -> Result<Kind, String> {
    let known = Kind::ALL.into_iter().find(|kind| kind.name() == name);
    known.ok_or_else(|| format!("choose from {}", Kind::ALL.map(Kind::name).join(", ")))
}

#[derive(Args)]
pub struct PipelineArguments {
    /// The pipeline file
    pub pipeline: PathBuf,
    /// Change a setting, such as scenarios.count=200; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// End with exit code 2 on any warning about the inputs, such as a column that is not read
    #[arg(long)]
    pub strict: bool,
}

#[derive(Args)]
pub struct Threads {
    /// Threads to compute on [default: one per core]; no figure depends on it
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Args)]
pub struct Target {
    /// The output folder, new or empty
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Replace an earlier output, once the new one is whole
    #[arg(long)]
    overwrite: bool,
    #[command(flatten)]
    threads: Threads,
}

impl Threads {
    pub fn options(&self) -> RunOptions {
        RunOptions { threads: self.threads.map(usize::from), ..RunOptions::default() }
    }
}

impl Target {
    pub fn options(&self, progress: Option<ProgressHook>) -> RunOptions {
        RunOptions { overwrite: self.overwrite, progress, ..self.threads.options() }
    }
}
