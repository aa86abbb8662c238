//! The commands, and what they share.

mod failure;
mod geometry;
pub mod init;
pub mod mesh;
mod options;
mod output;
pub mod policy;
pub mod simulate;
pub mod solve;
mod solving;
mod source;
mod summary;
pub mod sweep;
pub mod verify;

use std::io::Write;

pub use failure::Failure;

/// Prints a result. A reader that has gone away, as `head` does, is no failure.
pub fn print(text: &str) -> Result<(), Failure> {
    match writeln!(std::io::stdout().lock(), "{}", text.trim_end()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Failure::unwritable("standard output".as_ref(), &error))
        }
        _ => Ok(()),
    }
}

/// Text from a file must not steer the terminal.
fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// Passes on what a reader repaired, and where it had to choose.
fn tell(notes: &[String]) {
    for note in notes {
        let kind = if blowup_meshfile::is_warning(note) { "warning" } else { "note" };
        let _ = writeln!(std::io::stderr(), "{kind}: {}", printable(note));
    }
}

fn tell_of_file(file: &blowup_fem::ProblemFile) {
    file.region().iter().for_each(|region| tell(&region.notes));
}

fn warn(text: &str) {
    let _ = writeln!(std::io::stderr(), "warning: {}", printable(text));
}
