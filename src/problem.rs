//! What the user is told when something is wrong: a [`Problem`] stops the work, a [`Warning`] travels with its result.

use serde::{Deserialize, Serialize};
use std::fmt;

pub type Result<T, E = Problem> = std::result::Result<T, E>;

/// An error as data, so that each face can show it its own way.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Problem {
    /// Set by the first caller that knows which file is meant.
    pub file: Option<String>,
    /// What was found, as a clause without a full stop.
    pub cause: String,
    /// What the user can do, in whole sentences.
    pub remedy: String,
    pub kind: ProblemKind,
}

/// The problems that a face handles, rather than only shows.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
pub enum ProblemKind {
    BadInput,
    /// The file is fine but states no sampling rate.
    NeedsRate,
    /// The file is one of several, and another is not there.
    MissingPart,
    /// The recording is fine, but holds no whole epoch.
    TooShort,
    /// Not the file's fault: the page's worker died.
    Crashed,
    /// Nothing in the file looks like a recording.
    NotARecording,
}

impl Problem {
    pub fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { file: None, cause: cause.into(), remedy: remedy.into(), kind: ProblemKind::BadInput }
    }

    pub fn of_kind(self, kind: ProblemKind) -> Self {
        Self { kind, ..self }
    }

    pub fn in_file(mut self, file: &str) -> Self {
        self.file.get_or_insert_with(|| file.to_owned());
        self
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{file}: ")?;
        }
        write!(f, "{}. {}", self.cause, self.remedy)
    }
}

impl std::error::Error for Problem {}

/// What was found, what was done about it, and what the user can do. Shown after the recording's name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(transparent)]
pub struct Warning(pub String);

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Builds a [`Warning`] as `format!` builds a string.
macro_rules! warning {
    ($($part:tt)*) => { $crate::problem::Warning(format!($($part)*)) };
}
pub(crate) use warning;
