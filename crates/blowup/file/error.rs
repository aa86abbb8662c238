//! An error that points at its place in a problem file.

use std::ops::Range;
use std::sync::Arc;

use miette::{Diagnostic, LabeledSpan, NamedSource, SourceCode};

/// A problem file, or one `--set`.
#[derive(Debug)]
pub(super) struct Source {
    pub name: String,
    pub text: String,
}

/// A stretch of a source.
#[derive(Clone, Debug)]
pub(super) struct Span {
    pub source: Arc<Source>,
    pub range: Range<usize>,
}

/// Bad input in a problem file. It prints as `file:line:column: message`, and as a [`Diagnostic`] shows the place.
#[derive(Debug, thiserror::Error)]
#[error("{}{}", .0.prefix, .0.message)]
pub struct FileError(Box<Details>);

#[derive(Debug)]
struct Details {
    prefix: String,
    message: String,
    help: String,
    excerpt: Option<(NamedSource<String>, Range<usize>)>,
}

impl FileError {
    pub(crate) fn plain(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self(Box::new(Details { prefix: String::new(), message: message.into(), help: help.into(), excerpt: None }))
    }

    /// What is wrong, without the place.
    pub fn cause(&self) -> &str {
        &self.0.message
    }

    /// The line that it points at, unless that is very long.
    pub fn line(&self) -> Option<&str> {
        let (text, start) = self.0.excerpt.as_ref().map(|(source, range)| (source.inner(), range.start))?;
        text[text[..start].rfind('\n').map_or(0, |end| end + 1)..].lines().next()
    }

    /// How to mend the input.
    pub fn advice(&self) -> &str {
        &self.0.help
    }
}

impl From<blowup_meshfile::Error> for FileError {
    fn from(error: blowup_meshfile::Error) -> Self {
        Self::plain(error.to_string(), error.help().unwrap_or_default())
    }
}

impl Span {
    pub fn error(&self, message: impl Into<String>, help: impl Into<String>) -> FileError {
        let Source { name, text } = &*self.source;
        let range =
            text.floor_char_boundary(self.range.start)..text.ceil_char_boundary(self.range.end.max(self.range.start));
        let line_start = text[..range.start].rfind('\n').map_or(0, |end| end + 1);
        let (line, column) =
            (text[..range.start].matches('\n').count() + 1, text[line_start..range.start].chars().count() + 1);
        let mut error = FileError::plain(message, help);
        error.0.prefix = format!("{name}:{line}:{column}: ");
        // A page of machine-written text would bury the message.
        let readable =
            range.len() < 2000 && text.lines().skip(line.saturating_sub(2)).take(3).all(|line| line.len() < 2000);
        let printable = text.replace(|c: char| c.is_ascii_control() && !"\n\t".contains(c), "?");
        error.0.excerpt = readable.then(|| (NamedSource::new(name, printable), range));
        error
    }
}

impl Diagnostic for FileError {
    fn help(&self) -> Option<Box<dyn std::fmt::Display + '_>> {
        (!self.0.help.is_empty()).then(|| Box::new(&self.0.help) as _)
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        self.0.excerpt.as_ref().map(|(source, _)| source as _)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        self.0.excerpt.as_ref().map(|(_, range)| Box::new(std::iter::once(LabeledSpan::underline(range.clone()))) as _)
    }
}

impl From<blowup_mesh::InputError> for FileError {
    fn from(error: blowup_mesh::InputError) -> Self {
        Self::plain(error.message, error.help)
    }
}
