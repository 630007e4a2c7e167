//! Logs and the progress bar, on standard error.

use std::io::{IsTerminal, stderr};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::registry::LookupSpan;

use super::arguments::LogFormat;
use crate::support::journal::ProgressHook;

/// Lines such as `warning: ...`, with no time or level for plain notes.
struct Plain;

impl<S: Subscriber + for<'a> LookupSpan<'a>, F: for<'a> FormatFields<'a> + 'static> FormatEvent<S, F> for Plain {
    fn format_event(&self, context: &FmtContext<S, F>, mut writer: Writer, event: &Event) -> std::fmt::Result {
        match *event.metadata().level() {
            Level::ERROR => write!(writer, "error: ")?,
            Level::WARN => write!(writer, "warning: ")?,
            _ => {}
        }
        context.format_fields(writer.by_ref(), event)?;
        writeln!(writer)
    }
}

/// Whether standard output goes to the same place as the log, as after `>>night.log 2>&1`.
#[cfg(unix)]
pub fn takes_standard_output() -> bool {
    use rustix::fs::fstat;
    match (fstat(std::io::stdout()), fstat(stderr())) {
        (Ok(output), Ok(log)) => (output.st_dev, output.st_ino) == (log.st_dev, log.st_ino),
        _ => false,
    }
}

#[cfg(not(unix))]
pub fn takes_standard_output() -> bool {
    false
}

/// Where no bar can be drawn, progress is logged at most this often.
const PROGRESS_INTERVAL: Duration = Duration::from_secs(10);

/// Starts logging, and returns what shows progress: a bar on a terminal with text logs, and lines of the log elsewhere.
pub fn start(format: LogFormat, quiet: bool) -> Option<ProgressHook> {
    let level = if quiet { Level::WARN } else { Level::INFO };
    // A line that cannot be written is dropped. Reporting that, on the same stream, would panic.
    let logs = tracing_subscriber::fmt().with_writer(stderr).log_internal_errors(false).with_max_level(level);
    match format {
        LogFormat::Text => logs.event_format(Plain).init(),
        LogFormat::Json => logs.json().flatten_event(true).with_target(false).init(),
    }
    match format {
        _ if quiet => None,
        LogFormat::Text if stderr().is_terminal() => progress_bar(),
        _ => Some(progress_lines()),
    }
}

fn progress_lines() -> ProgressHook {
    let last_line = Mutex::new(Instant::now());
    Arc::new(move |task, done, size| {
        let mut last_line = last_line.lock().unwrap_or_else(PoisonError::into_inner);
        if done < size && last_line.elapsed() >= PROGRESS_INTERVAL {
            tracing::info!("{task}: {done} of {size} done");
            *last_line = Instant::now();
        }
    })
}

fn progress_bar() -> Option<ProgressHook> {
    let style = ProgressStyle::with_template("{msg:16} {bar:40} {pos}/{len} {eta}").ok()?;
    let bar = ProgressBar::no_length().with_style(style);
    Some(Arc::new(move |task, done, size| {
        if done == 0 {
            bar.set_message(task.to_owned());
            bar.set_length(size as u64);
            bar.reset();
        }
        if done < size { bar.set_position(done as u64) } else { bar.finish_and_clear() }
    }))
}
