//! The commands, and what they share.

mod failure;
mod init;
mod mesh;
mod options;
mod output;
mod policy;
mod program;
mod simulate;
mod solve;
mod solving;
mod source;
mod sweep;
mod verify;

use std::io::Write;

use blowup_fem::summary::{self, printable, show_point};
use blowup_fem::{Probe, Solution};
pub use failure::Failure;
pub use program::run;

/// Prints a result. A reader that has gone away, as `head` does, is no failure.
fn print(text: &str) -> Result<(), Failure> {
    match writeln!(std::io::stdout().lock(), "{}", text.trim_end()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Failure::unwritable("standard output".as_ref(), &error))
        }
        _ => Ok(()),
    }
}

/// Passes on what a reader repaired, and where it had to choose.
fn tell(notes: impl IntoIterator<Item = impl AsRef<str>>) {
    for note in notes {
        let note = note.as_ref();
        let kind = if blowup_fem::mesh::is_warning(note) { "warning" } else { "note" };
        let (kind, note) = note.strip_prefix(blowup_fem::mesh::HINT).map_or((kind, note), |hint| ("hint", hint));
        let _ = writeln!(std::io::stderr(), "{kind}: {}", printable(note));
    }
}

fn tell_of_file(file: &blowup_fem::ProblemFile) {
    tell(file.notes());
}

fn warn(text: &str) {
    let _ = writeln!(std::io::stderr(), "warning: {}", printable(text));
}

/// One line on the solution at a point. Warns if the tolerance does not cover it.
fn probe_line(solution: &Solution, probe: &Probe) -> String {
    if !probe.covered {
        let at = show_point(&probe.at);
        warn(&format!("{at} is nearer the boundary than 1 % of the inradius, where the tolerance does not hold"));
    }
    summary::probe(solution, probe)
}
