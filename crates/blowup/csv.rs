//! Writing CSV in which names stay text.

use std::io::{self, Write};
use std::path::Path;

/// One field of a row.
#[derive(Clone)]
pub enum Field {
    Number(f64),
    Text(String),
    Empty,
}

impl Field {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Number(x) if *x == 0.0 || (1e-5..1e16).contains(&x.abs()) => write!(out, "{}", x + 0.0),
            Self::Number(x) => write!(out, "{x:e}"),
            Self::Text(text) => {
                // A spreadsheet runs a field that begins like a formula, even a quoted one, unless an apostrophe leads.
                let runs = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
                // Some spreadsheets split at semicolons or tabs, where an unquoted name could start a new field.
                let quote = if text.contains([',', ';', '"', '\t', '\r', '\n']) { "\"" } else { "" };
                write!(out, "{quote}{}{}{quote}", if runs { "'" } else { "" }, text.replace('"', "\"\""))
            }
            Self::Empty => Ok(()),
        }
    }
}

/// The names of the columns of a vector.
pub fn components<'a>(vector: &'a str, axes: &'a [String]) -> impl Iterator<Item = String> + 'a {
    axes.iter().map(move |axis| format!("{vector}_{axis}"))
}

/// Writes a header and rows. Numbers keep all their digits.
pub fn write(path: &Path, header: &[String], rows: impl Iterator<Item = Vec<Field>>) -> io::Result<()> {
    let header: Vec<Field> = header.iter().cloned().map(Field::Text).collect();
    let contents = |out: &mut dyn Write| {
        for row in std::iter::once(header).chain(rows) {
            for (column, field) in row.iter().enumerate() {
                field.write(out)?;
                out.write_all(if column + 1 < row.len() { b"," } else { b"\n" })?;
            }
        }
        Ok(())
    };
    blowup_post::write_atomically(path, contents)
}
