//! How a command fails, and with which exit status.

use std::io::Write;
use std::path::Path;

use blowup_fem::{FileError, InputError};
use miette::miette;

/// The reason that a command ends without success.
#[derive(Debug)]
pub enum Failure {
    /// Exit status 2.
    Input(miette::Report),
    /// Exit status 1: the solver failed, or missed the tolerance.
    Solver(String),
}

impl Failure {
    pub fn input(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::Input(miette!(help = help.into(), "{}", message.into()))
    }

    pub fn unwritable(path: &Path, error: &std::io::Error) -> Self {
        Self::input(
            format!("cannot write {}: {error}", path.display()),
            "check the folder, its permissions and the free space",
        )
    }

    /// Prints the failure, and gives the exit status.
    pub fn report(self) -> u8 {
        // Unwrapped lines stay whole for scripts that search them.
        let (text, status) = match self {
            Self::Input(report) => {
                let mut text = String::new();
                let handler = miette::GraphicalReportHandler::new().with_wrap_lines(false);
                let _ = handler.render_report(&mut text, report.as_ref());
                (format!("error:{}", text.trim_end()), 2)
            }
            Self::Solver(message) => (format!("error: {message}"), 1),
        };
        let _ = writeln!(std::io::stderr(), "{text}");
        status
    }
}

impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Input(report) => write!(f, "{report}"),
            Self::Solver(message) => f.write_str(message),
        }
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self::Input(error.into())
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self::input(error.message, error.help)
    }
}
