//! The library's errors as Python's exceptions.

use blowup_fem::FileError;
use pyo3::PyErr;

mod python {
    pyo3::import_exception!(blowup_fem._errors, InputError);
    pyo3::import_exception!(blowup_fem._errors, SolveError);
}

/// A failure that `?` can make from each of the library's errors. It needs no interpreter until it is raised.
pub struct Failure(pub PyErr);

pub type Outcome<T> = Result<T, Failure>;

impl Failure {
    pub fn input(message: impl std::fmt::Display, help: &str) -> Self {
        Self(python::InputError::new_err(if help.is_empty() {
            message.to_string()
        } else {
            format!("{message}; {help}")
        }))
    }

    pub fn solver(message: impl std::fmt::Display) -> Self {
        Self(python::SolveError::new_err(message.to_string()))
    }

    /// An error in a text that was made from keywords, whose line numbers would mean nothing to the user.
    pub fn of_keywords(error: FileError) -> Self {
        /// So much of the line is shown.
        const SHOWN: usize = 80;
        match error.line().filter(|line| !line.starts_with('[') && !line.contains("\"@")) {
            Some(line) => Self::input(format!("{line:.SHOWN$}: {}", error.cause()), error.advice()),
            None => Self::input(error.cause(), error.advice()),
        }
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self(error.into())
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self::input(&error, error.advice())
    }
}

impl From<blowup_fem::InputError> for Failure {
    fn from(error: blowup_fem::InputError) -> Self {
        Self::input(&error, &error.help)
    }
}

impl From<blowup_fem::Error> for Failure {
    fn from(error: blowup_fem::Error) -> Self {
        if let blowup_fem::Error::Input(input) = error { input.into() } else { Self::solver(error) }
    }
}

impl From<blowup_fem::SolveError> for Failure {
    fn from(error: blowup_fem::SolveError) -> Self {
        blowup_fem::Error::from(error).into()
    }
}
