//! Errors, with the user's mistakes kept apart from failed controls and from everything else.

use std::fmt::Display;
use std::path::Path;

/// The result of anything that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a run stopped. The message is written for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting or an input file is wrong.
    #[error("{0}")]
    Input(String),
    /// A control failed: leak, balance, scenario tests or verification.
    #[error("{0}")]
    Control(String),
    /// Anything else, such as a full disk.
    #[error("{0}")]
    Other(String),
    /// A setting is wrong. The pipeline turns it into [`Self::Input`], with the file and line of its key.
    #[doc(hidden)]
    #[error("{key}: {cause}")]
    Setting { key: String, cause: String },
}

impl Error {
    /// The exit code of the command line: 2 for input, 3 for a control, 1 for the rest.
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Input(_) | Self::Setting { .. } => 2,
            Self::Control(_) => 3,
            Self::Other(_) => 1,
        }
    }

    /// The same error, with where it happened in front.
    pub(crate) fn within(self, place: impl Display) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{place}: {message}")),
            Self::Control(message) => Self::Control(format!("{place}: {message}")),
            Self::Other(message) => Self::Other(format!("{place}: {message}")),
            Self::Setting { .. } => Self::Input(format!("{place}: {self}")),
        }
    }

    /// A fault of the setting `key`, a dotted path such as `scenarios.count`.
    pub(crate) fn setting(key: impl Display, cause: impl Display) -> Self {
        Self::Setting { key: key.to_string(), cause: cause.to_string() }
    }

    /// The same error, blamed on the setting `key`.
    pub(crate) fn under(self, key: impl Display) -> Self {
        match self {
            Self::Input(_) | Self::Setting { .. } => Self::setting(key, self),
            Self::Control(_) | Self::Other(_) => self.within(key),
        }
    }
}

/// Returns an input error with a formatted message. `refuse!("horizon" => "...")` blames a setting.
macro_rules! refuse {
    ($key:literal => $($cause:tt)*) => {
        return Err($crate::support::error::Error::setting(format_args!($key), format_args!($($cause)*)))
    };
    ($($message:tt)*) => { return Err($crate::support::error::Error::Input(format!($($message)*))) };
}
pub(crate) use refuse;

/// Names the file in a failure of the file system.
pub trait OnFile<T> {
    fn on_file(self, action: &str, path: &Path) -> Result<T>;
}

impl<T, E: Display> OnFile<T> for Result<T, E> {
    fn on_file(self, action: &str, path: &Path) -> Result<T> {
        self.map_err(|cause| Error::Other(format!("cannot {action} {}: {cause}", path.display())))
    }
}

/// Faults in the input, gathered so that the user sees them together: the first twenty and a count.
#[derive(Debug, Default)]
pub struct Problems {
    shown: Vec<Error>,
    count: usize,
}

impl Problems {
    const SHOWN: usize = 20;

    pub fn add(&mut self, message: impl Display) {
        self.add_error(Error::Input(message.to_string()));
    }

    /// Adds a fault of the setting `key`.
    pub fn blame(&mut self, key: impl Display, cause: impl Display) {
        self.add_error(Error::setting(key, cause));
    }

    pub fn add_error(&mut self, error: Error) {
        self.count += 1;
        if self.shown.len() < Self::SHOWN {
            self.shown.push(error);
        }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Empties the list into one error, if there is any problem.
    pub fn settle(&mut self) -> Result<()> {
        let Problems { mut shown, count } = std::mem::take(self);
        match count {
            0 => Ok(()),
            1 => Err(shown.remove(0)),
            _ => {
                let hidden = count - shown.len();
                let rest = if hidden > 0 { format!("\n  and {hidden} more") } else { String::new() };
                let lines: Vec<String> = shown.iter().map(Error::to_string).collect();
                Err(Error::Input(format!("{count} problems in the input:\n  {}{rest}", lines.join("\n  "))))
            }
        }
    }
}
