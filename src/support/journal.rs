//! What a run says while it works: notes, warnings and progress. None of it reaches a table.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// Receives a task's name, how much of it is done, and its size.
pub type ProgressHook = Arc<dyn Fn(&str, usize, usize) + Send + Sync>;

/// What a warning is about, the gravest first. The report has a sentence for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Concern {
    Shortfall,
    CannotPass,
    NoAllocation,
    RealWorld,
    ScenarioTests,
    MissingRisk,
    Solvency,
    NoRiskAdjustment,
    HiddenLoss,
    Unreconciled,
    Inputs,
    Querying,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Warning {
    pub concern: Concern,
    pub message: String,
}

/// Passes messages to `tracing` and keeps them for `run.log`.
#[derive(Default)]
pub struct Journal {
    lines: Mutex<Vec<String>>,
    warnings: Mutex<Vec<Warning>>,
    advice: Mutex<Vec<String>>,
    progress: Option<ProgressHook>,
    /// How many tasks are under way.
    tasks: AtomicUsize,
    is_silent: bool,
}

impl Journal {
    pub fn new(progress: Option<ProgressHook>) -> Self {
        Self { progress, ..Self::default() }
    }

    /// One that shows nothing.
    pub fn silent() -> Self {
        Self { is_silent: true, ..Self::default() }
    }

    pub fn note(&self, message: impl Into<String>) {
        let message = message.into();
        if !self.is_silent {
            tracing::info!("{message}");
        }
        self.keep("info", &message);
    }

    /// Warns of an input or a setting.
    pub fn warn(&self, message: impl Into<String>) {
        self.warn_of(Concern::Inputs, message);
    }

    /// Warns once: stages that reload an input do not repeat themselves.
    pub fn warn_of(&self, concern: Concern, message: impl Into<String>) {
        let message = message.into();
        let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        if !self.is_silent && warnings.iter().all(|given| given.message != message) {
            tracing::warn!("{message}");
            self.keep("warning", &message);
            warnings.push(Warning { concern, message });
        }
    }

    /// Keeps a block of settings for `check` to print, once.
    pub fn advise(&self, block: String) {
        let mut advice = self.advice.lock().unwrap_or_else(PoisonError::into_inner);
        if !advice.contains(&block) {
            advice.push(block);
        }
    }

    pub fn advice(&self) -> Vec<String> {
        self.advice.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Keeps a line for `run.log` without showing it.
    pub fn keep(&self, level: &str, message: &str) {
        let time = chrono::Utc::now().format("%Y-%m-%dT%H:%M:%S%.3fZ");
        self.lines.lock().unwrap_or_else(PoisonError::into_inner).push(format!("{time} {level} {message}\n"));
    }

    pub fn text(&self) -> String {
        self.lines.lock().unwrap_or_else(PoisonError::into_inner).concat()
    }

    pub fn warnings(&self) -> Vec<String> {
        self.concerns().into_iter().map(|warning| warning.message).collect()
    }

    /// The warnings, each with what it is about.
    pub fn concerns(&self) -> Vec<Warning> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Starts a task of `size` steps. One that starts within another shows nothing, since there is one bar.
    pub fn task<'a>(&'a self, name: &'a str, size: usize) -> Task<'a> {
        let is_outermost = self.tasks.fetch_add(1, Ordering::Relaxed) == 0;
        let hook = self.progress.as_ref().filter(|_| is_outermost);
        let task = Task { hook, under_way: &self.tasks, name, size, done: AtomicUsize::new(0) };
        task.advance(0);
        task
    }
}

/// A task in progress, which any thread may advance.
pub struct Task<'a> {
    hook: Option<&'a ProgressHook>,
    under_way: &'a AtomicUsize,
    name: &'a str,
    size: usize,
    done: AtomicUsize,
}

impl Task<'_> {
    pub fn advance(&self, steps: usize) {
        if let Some(hook) = self.hook {
            hook(self.name, self.done.fetch_add(steps, Ordering::Relaxed) + steps, self.size);
        }
    }
}

impl Drop for Task<'_> {
    fn drop(&mut self) {
        self.under_way.fetch_sub(1, Ordering::Relaxed);
        if let Some(hook) = self.hook {
            hook(self.name, self.size, self.size);
        }
    }
}
