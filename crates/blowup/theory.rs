//! The theory, tested on a solution.

use std::io;
use std::path::Path;

use blowup_verify::{CLAIM_WORDS, HYPOTHESIS_WORDS, PREAMBLE, html_report, panels};
pub use blowup_verify::{Claim, Verification, verify, verify_rate};

use crate::summary::{self, Geometry};
use crate::{ProblemFile, Solution};

/// The verdicts, one on a line.
pub fn text(verification: &Verification) -> String {
    let list = |claims: &[Claim], words: [&'static str; 2]| {
        let line = |claim: &Claim| format!("\n  {:<10}{}: {}", claim.in_words(words), claim.name, claim.finding);
        claims.iter().map(line).collect::<String>()
    };
    let (claims, hypotheses) =
        (list(&verification.claims, CLAIM_WORDS), list(&verification.hypotheses, HYPOTHESIS_WORDS));
    format!("{PREAMBLE}\n\nclaims{claims}\n\nhypotheses{hypotheses}\n")
}

/// Writes the verdicts and their pictures as one HTML page. A problem that was made in Rust has [`ProblemFile::of`].
pub fn write_report(
    path: impl AsRef<Path>,
    file: &ProblemFile,
    solution: &Solution,
    verification: &Verification,
) -> io::Result<()> {
    let recipe = file.recipe();
    let problem =
        recipe.overrides.iter().fold(recipe.text.clone(), |text, setting| format!("{text}\n# --set {setting}"));
    let title = Path::new(&recipe.name).file_name().unwrap_or_default().to_string_lossy();
    let solved = summary::text(&Geometry::of(file), solution);
    let page = html_report(&title, &solved, &problem, verification, &panels(solution, &file.axes()));
    blowup_post::write_atomically(path.as_ref(), |out| out.write_all(page.as_bytes()))
}
