//! What a reader has to tell the user about a file that it accepts.

use crate::Error;

/// The start of a note that names another way to read the file.
const AMBIGUOUS: &str = "ambiguous: ";
/// A file that is doubtful on every line must not bury the answer.
const MOST_WARNINGS: usize = 10;

/// Whether a note warns of another way to read the file, rather than telling of a repair.
pub fn is_warning(note: &str) -> bool {
    note.starts_with(AMBIGUOUS)
}

#[derive(Default)]
pub(crate) struct Notes(pub Vec<String>);

impl Notes {
    pub fn repair(&mut self, text: impl Into<String>) {
        self.0.push(text.into());
    }

    pub fn warn(&mut self, text: impl AsRef<str>) {
        if self.0.iter().filter(|note| is_warning(note)).count() < MOST_WARNINGS {
            self.0.push(format!("{AMBIGUOUS}{}", text.as_ref()));
        }
    }

    /// A doubtful reading may be the true cause of an error, so it leads the help.
    pub fn explain(&self, error: Error) -> Error {
        let doubts = self.0.iter().filter_map(|note| note.strip_prefix(AMBIGUOUS));
        let help = doubts.chain(error.help()).collect::<Vec<_>>().join("\n");
        if help.is_empty() { error } else { error.with_help(help) }
    }
}

/// A number with its noun, as in "1 node" and "2 nodes".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
