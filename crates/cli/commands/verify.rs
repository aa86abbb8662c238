//! `blowup verify`.

use blowup_verify::{CLAIM_WORDS, Claim, HYPOTHESIS_WORDS, PREAMBLE, html_report, panels, verify};
use serde_json::json;

use super::geometry::Geometry;
use super::options::Common;
use super::output::{Output, deliver, shown};
use super::source::Source;
use super::{Failure, solving, summary};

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
    let (verification, solved) = (verify(&solution), summary::text(&geometry, &solution));
    let list = |claims: &[Claim], words: [&'static str; 2]| {
        let line = |claim: &Claim| format!("\n  {:<10}{}: {}", claim.in_words(words), claim.name, claim.finding);
        claims.iter().map(line).collect::<String>()
    };
    let (claims, hypotheses) =
        (list(&verification.claims, CLAIM_WORDS), list(&verification.hypotheses, HYPOTHESIS_WORDS));
    let mut text = format!("{solved}\n\n{PREAMBLE}\n\nclaims{claims}\n\nhypotheses{hypotheses}\n");
    let mut json = summary::json(&geometry, &solution);
    json!(verification).as_object().into_iter().flatten().for_each(|(name, value)| json[name] = value.clone());
    if let Some(path) = path {
        let recipe = file.recipe();
        let problem =
            recipe.overrides.iter().fold(recipe.text.clone(), |text, setting| format!("{text}\n# --set {setting}"));
        let title = common.file.file_name().unwrap_or_default().to_string_lossy();
        let page = html_report(&title, &solved, &problem, &verification, &panels(&solution, &file.axes()));
        deliver(&path, |path| blowup_post::write_atomically(path, |out| out.write_all(page.as_bytes())))?;
        json["output"] = json!(path.to_string_lossy());
        text += &format!("\nwrote       {}", shown(&path));
    }
    output.answer(common, &json, &text)?;
    solving::require_converged(&solution)
}
