//! `blowup verify`.

use blowup_fem::summary::{self, Geometry};
use blowup_fem::theory::{self, verify, write_report};
use serde_json::json;

use super::options::Common;
use super::output::{Output, deliver, shown};
use super::source::Source;
use super::{Failure, solving};

/// Endings that promise another format than the report's, to people and to the programs that open them.
const OTHER_FORMATS: [&str; 14] =
    ["csv", "tsv", "xlsx", "json", "toml", "blowup", "vtu", "vtk", "pdf", "png", "svg", "txt", "md", "tex"];

/// Measure the paper's claims on the solution, and write an HTML report
#[derive(clap::Args)]
#[command(
    after_help = "FILE is a problem file or a saved solution. A claim that does not hold is a finding about the theory, and the exit status is still 0.\n\nExample:\n  blowup verify ellipse.toml --out report.html"
)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    output: Output,
}

pub fn run(Arguments { common, output }: &Arguments) -> Result<(), Failure> {
    let source = Source::read(common)?;
    let file = &source.file;
    let path = output.path(common, file, ".html")?;
    let ending = path.as_ref().and_then(|path| path.extension());
    if let Some(ending) = ending.filter(|ending| OTHER_FORMATS.iter().any(|other| ending.eq_ignore_ascii_case(other))) {
        return Err(Failure::input(
            format!("the report is HTML, and cannot be written as `.{}`", ending.display()),
            "end the name in .html; --json prints the findings as data, and `solve` and `policy` write .csv",
        ));
    }
    let (solution, geometry) = (source.solution()?, Geometry::of(file));
    let verification = verify(&solution);
    let mut text = format!("{}\n\n{}", summary::text(&geometry, &solution), theory::text(&verification));
    let mut json = summary::json(&geometry, &solution);
    json!(verification).as_object().into_iter().flatten().for_each(|(name, value)| json[name] = value.clone());
    if let Some(path) = path {
        deliver(&path, |path| write_report(path, file, &solution, &verification))?;
        json["output"] = json!(path.to_string_lossy());
        text += &format!("\nwrote       {}", shown(&path));
    }
    output.answer(common, &json, &text)?;
    solving::require_converged(&solution)
}
