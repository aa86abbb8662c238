//! Solving a separable problem one axis at a time.
//!
//! Kinks and thin layers take tens of cells on each axis. A mesh of the whole box has the product of those numbers,
//! which in three dimensions is beyond any budget.

use blowup_assembly::{Function, RimCondition};
use blowup_mesh::{InputError, Vec3};
use blowup_model::Problem;

use crate::estimate::norm::floor_of;
use crate::{ErrorParts, Method, Outcome, Report, Settings, SolveError, Symmetry, whole};

/// Each axis is first solved to this share of the tolerance.
const SHARE: f64 = 0.1;
/// No axis is asked for less than this.
const FINEST: f64 = 1e-10;
/// A part that falls below zero by less than this share of its floor is flat there, and does not pass through.
const FLAT: f64 = 1e-3;

/// `None` if the problem does not separate, is better solved whole, or has settings that are meant for the whole.
pub(crate) fn solve(problem: &Problem, settings: &Settings) -> Option<Result<Outcome, SolveError>> {
    let is_free = settings.is_free() && settings.delta.is_none() && settings.symmetry == Symmetry::Use;
    let is_plain = settings.method == Method::Newton && settings.boundary == RimCondition::Asymptotic;
    let axes = (is_free
        && is_plain
        && (problem.has_features() || problem.balance().has_layers() || problem.walls().is_some()))
    .then(|| problem.separated())??;
    let tolerance = settings.tolerance_in(problem.domain().dimension());
    let attempt = |each: f64| {
        let settings = Settings { tolerance: Some(each.max(FINEST)), ..settings.clone() };
        let solve = |(k, axis): (usize, &Problem)| {
            whole::solve(axis, &settings, None, &mut |_| {}).map_err(|error| on_axis(k, error))
        };
        join(problem, axes.iter().enumerate().map(solve).collect::<Result<_, _>>()?, tolerance)
    };
    Some(attempt(SHARE * tolerance).and_then(|(outcome, magnification)| {
        if outcome.report.converged {
            Ok(outcome)
        } else {
            attempt(SHARE * tolerance / magnification).map(|(outcome, _)| outcome)
        }
    }))
}

/// Solves each axis on the mesh that it had in an `earlier` solution.
pub(crate) fn solve_from(problem: &Problem, settings: &Settings, earlier: &Function) -> Result<Outcome, SolveError> {
    let axes = problem.separated().filter(|_| settings.method == Method::Newton).ok_or_else(|| {
        let message = "the earlier solution was found one axis at a time, and this problem cannot be";
        InputError::new("start", message, "solve the first problem with symmetry = \"ignore\"")
    })?;
    let tolerance = settings.tolerance_in(problem.domain().dimension());
    let settings = Settings { tolerance: Some((SHARE * tolerance).max(FINEST)), ..settings.clone() };
    let solve = |(k, (axis, earlier)): (usize, (&Problem, &Function))| {
        whole::solve(axis, &settings, Some(earlier), &mut |_| {}).map_err(|error| on_axis(k, error))
    };
    let parts = axes.iter().zip(earlier.parts()).enumerate().map(solve).collect::<Result<_, _>>()?;
    Ok(join(problem, parts, tolerance)?.0)
}

fn on_axis(axis: usize, error: SolveError) -> SolveError {
    let placed = |message: String| format!("along axis {}, {message}", axis + 1);
    match error {
        SolveError::Diverged(message) => SolveError::Diverged(placed(message)),
        SolveError::TooLarge(message) => SolveError::TooLarge(placed(message)),
        other => other,
    }
}

/// The sum, and how many times its relative error may exceed that of its parts.
fn join(problem: &Problem, parts: Vec<Outcome>, tolerance: f64) -> Result<(Outcome, f64), SolveError> {
    let (magnification, floor) = magnification(problem, &parts);
    let worst = |pick: fn(&ErrorParts) -> f64| {
        magnification * parts.iter().map(|part| pick(&part.report.error_parts)).fold(0.0, f64::max)
    };
    let mut report = Report {
        tolerance,
        error_floor: floor,
        constant_floor: constant_floor(&parts),
        separated: true,
        unknowns: parts.iter().map(|part| part.report.unknowns).sum(),
        history: parts.iter().flat_map(|part| part.report.history.clone()).collect(),
        ..Report::default()
    };
    report.iterations = report.history.len();
    report.set_error(ErrorParts {
        discretisation: worst(|parts| parts.discretisation),
        truncation: worst(|parts| parts.truncation),
        iteration: worst(|parts| parts.iteration),
    });
    let cause = parts
        .iter()
        .enumerate()
        .find_map(|(k, part)| Some(format!("along axis {}, {}", k + 1, part.report.shortfall.as_ref()?)));
    report.shortfall = cause
        .or(Some("the solutions along the axes nearly cancel; loosen `tolerance`".into()))
        .filter(|_| !report.converged);
    let function = Function::joined(problem, parts.into_iter().map(|part| part.function).collect());
    Ok((
        Outcome {
            function: function.ok_or_else(|| SolveError::Diverged("the axes do not make a box".into()))?,
            report,
        },
        magnification,
    ))
}

/// The sum of the floors of the axes' ergodic constants, if the sum of the constants is below it.
fn constant_floor(parts: &[Outcome]) -> Option<f64> {
    let floor: f64 = parts.iter().filter_map(|part| part.report.constant_floor).sum();
    (parts.iter().map(|part| part.function.constant()).sum::<f64>().abs() < floor).then_some(floor)
}

/// Also gives the size of the sum below which its error is absolute, if it comes below that.
fn magnification(problem: &Problem, parts: &[Outcome]) -> (f64, Option<f64>) {
    let floors = || parts.iter().map(|part| part.report.error_floor.unwrap_or(0.0));
    if problem.law().ergodic {
        let sizes = parts.iter().map(|part| part.report.constant_floor.unwrap_or(part.function.constant().abs()));
        let sum: f64 = parts.iter().map(|part| part.function.constant()).sum();
        return (sizes.sum::<f64>() / constant_floor(parts).unwrap_or(sum.abs()), Some(floors().sum()));
    }
    let spans: Vec<[f64; 2]> = parts.iter().map(|part| least_and_range(&part.function)).collect();
    let [least, range] = [0, 1].map(|k| spans.iter().map(|span| span[k]).sum::<f64>());
    // A part that is flat at zero has a floor from its rise toward the wall, which the sum has too.
    let flat: f64 = floors().zip(&spans).filter(|(floor, span)| span[0] > -FLAT * floor).map(|(floor, _)| floor).sum();
    let floor = floor_of(least, range).max(flat);
    // The parts' errors add up to at most their share of this plus the rise of the sum above its least value.
    let sizes: f64 = floors().zip(&spans).map(|(floor, span)| floor.max(span[0].abs())).sum();
    let worst = (sizes + (floor - least).max(0.0)) / floor.max(least);
    (worst.max(1.0), (least < floor).then_some(floor))
}

/// The least value of u on a line, and its range over the inner half.
fn least_and_range(function: &Function) -> [f64; 2] {
    const SAMPLES: u8 = 64;
    let (mesh, (cell, xi)) = (function.mesh(), function.lowest_node());
    let place =
        |k: u8| mesh.locate(&(Vec3::x() * mesh.domain().bounds()[1].x * (f64::from(k) / f64::from(SAMPLES) - 0.5)));
    let values = (0..=SAMPLES).filter_map(place).map(|place| function.at(&place).0);
    let [low, high] = values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], u| [low.min(u), high.max(u)]);
    [function.constant() + function.variation_in_cell(cell, &xi), high - low]
}
