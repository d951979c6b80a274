//! The one error type.

use std::path::PathBuf;

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// What went wrong, worded for the person who has to put it right.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be read, understood or written.
    #[error("{}{}: {message}", path.display(), line.map(|n| format!(":{n}")).unwrap_or_default())]
    #[non_exhaustive]
    File {
        /// The file, as the caller named it.
        path: PathBuf,
        /// The line at fault, counted from 1.
        line: Option<usize>,
        /// The cause.
        message: String,
    },
    /// A value is out of range, or contradicts another.
    #[error("{0}")]
    Invalid(String),
    /// There is no usable graphics adapter or display.
    #[error("{0}")]
    Unavailable(String),
}

impl Error {
    /// An error about a whole file.
    pub(crate) fn in_file(path: impl Into<PathBuf>, message: impl ToString) -> Self {
        Self::File { path: path.into(), line: None, message: message.to_string() }
    }

    /// The same error about a file, unless it names one already.
    pub(crate) fn placed_in(self, path: &std::path::Path) -> Self {
        match self {
            Self::Invalid(message) => Self::in_file(path, message),
            placed => placed,
        }
    }

    /// An error about one line of a file, counted from 1.
    pub(crate) fn at_line(path: impl Into<PathBuf>, line: usize, message: impl ToString) -> Self {
        Self::File { path: path.into(), line: Some(line), message: message.to_string() }
    }
}
