//! `blowup sweep`.

use std::path::{Path, PathBuf};

use blowup_fem::control::is_saved;
use blowup_fem::sweep::{Sweep, Variation};
use blowup_fem::{ProblemFile, Series};
use serde_json::json;

use super::options::{Common, Point, is_stdout};
use super::output::{Output, deliver};
use super::{Failure, solving, tell_of_file};

const EXAMPLES: &str = "\
KEY is a name under [parameters], or any section.key. The output is a table NAME.csv, a plot NAME.svg, and NAME.pvd
with every solution for ParaView. If a value fails, the others are still written, and the exit status is 1.
Several --vary give every combination, and `--out -` prints the table alone.

Examples:
  blowup sweep inventory.toml --vary demand=0,10,20
  blowup sweep inventory.toml --vary demand=0:20:5 --vary volatility=8,16
  blowup sweep disc.toml --vary equation.q=1.5:3:7 --at 0.9,0
  blowup sweep disc.toml --vary equation.a=0.01:100:5:log
  blowup sweep disc.toml --vary 'domain.semi_axes=[1,1],[2,1]'";

/// Solve for each value of a parameter, and write a table, a plot and a series for ParaView
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// What to vary, over a list A,B,C, a range FROM:TO:COUNT, or FROM:TO:COUNT:log (repeatable)
    #[arg(long, value_name = "KEY=VALUES", required = true)]
    vary: Vec<Variation>,
    /// Also tabulate u at this point (repeatable)
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true)]
    at: Vec<Point>,
    #[command(flatten)]
    output: Output,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { common, vary, at, output } = arguments;
    if is_saved(&common.file) {
        let message = format!("{} is a saved solution, which a sweep cannot change", common.file.display());
        return Err(Failure::input(message, "give the problem file instead"));
    }
    let mut sweep = Sweep::new(vary.clone())?;
    sweep.at = at.iter().map(|point| point.0.clone()).collect();
    let read = |overrides: &[String]| ProblemFile::read(&common.file, &[&common.settings(), overrides].concat());
    // If no value gives a problem, the fault is in the input, such as a misspelt key.
    let sound = || sweep.overrides().filter_map(|overrides| read(&overrides).ok());
    let file = sound().next().map_or_else(|| read(&sweep.overrides().next().unwrap_or_default()), Ok)?;
    tell_of_file(&file);
    for Point(point) in at {
        let inside = |file: &ProblemFile| file.problem().require_reachable(point);
        if !sound().any(|file| inside(&file).is_ok()) {
            inside(&file)?;
        }
    }
    let path = output.path(common, &file, "-sweep.csv")?;
    let paths = path.as_deref().filter(|path| !is_stdout(path)).map(|path| outputs(common, &file, path)).transpose()?;

    let (mut series, mut series_failure) = (paths.as_ref().map(|[.., pvd]| (Series::new(pvd), pvd)), None);
    let (mut notes, mut times) = (file.notes().collect::<String>(), sweep.times().into_iter());
    let record = sweep.run_with(file.axes(), |overrides| {
        let time = times.next().unwrap_or_default();
        let file = read(overrides).map_err(|error| error.to_string())?;
        // A sweep may run over mesh files, each with its own repairs.
        if std::mem::replace(&mut notes, file.notes().collect()) != notes {
            tell_of_file(&file);
        }
        let solution = solving::solve(&file, &mut |_| {}).map_err(|failure| failure.to_string())?;
        if let Some((series, pvd)) = &mut series
            && let Err(error) = series.add(time, &solution)
        {
            series_failure.get_or_insert(Failure::unwritable(pvd, &error));
        }
        Ok(solution)
    });

    let keys: Vec<&String> = vary.iter().map(|variation| &variation.name).collect();
    let (mut json, mut lines) = (json!({ "vary": keys[0], "keys": keys, "rows": record.rows }), vec![record.text()]);
    let failed = record.rows.iter().filter(|row| row.error.is_some()).count();
    json["failed"] = json!(failed);
    // With nothing to show, the files of an earlier sweep are worth more than empty ones.
    let has_solution = record.rows.iter().any(|row| row.error_estimate.is_some());
    if let Some(path) = path.filter(|path| is_stdout(path)) {
        deliver(&path, |path| record.write_table(path))?;
    } else if let Some(paths @ [table, plot, _]) = paths.as_ref().filter(|_| has_solution) {
        deliver(table, |path| record.write_table(path))?;
        deliver(plot, |path| record.write_plot(path))?;
        series.map_or(Ok(()), |(series, pvd)| series.finish().map_err(|error| Failure::unwritable(pvd, &error)))?;
        let names = paths.each_ref().map(|path| path.display().to_string());
        lines.push(format!("wrote {}", names.join(", ")));
        json["outputs"] = json!(names);
    }
    output.answer(common, &json, &lines.join("\n"))?;
    match series_failure {
        Some(failure) => Err(failure),
        None if failed > 0 => Err(Failure::Solver(format!("{failed} of the {} values failed", record.rows.len()))),
        None => Ok(()),
    }
}

/// The checked paths of the table, the plot and the series.
fn outputs(common: &Common, file: &ProblemFile, path: &Path) -> Result<[PathBuf; 3], Failure> {
    const ENDINGS: [&str; 3] = ["csv", "svg", "pvd"];
    let has_ending = path.extension().is_some_and(|found| ENDINGS.iter().any(|ending| found == *ending));
    let paths =
        ENDINGS.map(|ending| if has_ending { path.with_extension(ending) } else { path.with_added_extension(ending) });
    paths.iter().try_for_each(|path| common.check_output(file, path))?;
    Ok(paths)
}
