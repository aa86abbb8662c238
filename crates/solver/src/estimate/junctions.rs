//! The errors that come from the points at which the kind or the cost of the walls jumps, and from re-entrant corners.

use blowup_assembly::Function;
use blowup_mesh::Seam;
use blowup_model::{Problem, WallKind};

use super::norm::{CORE, Norm, ZONE, greatest};

/// Sharper corners than this are not counted on, since the drift changes their power.
const GREATEST_POWER: f64 = 1.5;

/// For each junction, how many times δ is beside its distance from the zone, and the power with which that is felt there.
fn shifts(problem: &Problem) -> impl Iterator<Item = (f64, f64)> {
    let zone = ZONE * problem.thickness();
    problem
        .junction_powers()
        .map(move |(seam, power)| (seam.reach / zone, power.min(if seam.excess > 0.0 { 2.0 } else { GREATEST_POWER })))
}

/// Each junction, with the error from moving it inward with the rim if u changes by its own size there.
fn errors(problem: &Problem, delta: f64) -> impl Iterator<Item = (&Seam, f64)> {
    let errors = shifts(problem).map(move |(scale, power)| (scale * delta).powf(power));
    problem.junction_powers().map(|(seam, _)| seam).zip(errors)
}

/// The greatest of those errors, for the changes that a solution shows.
pub(crate) fn truncation(solution: &Function, norm: &Norm) -> f64 {
    let errors = errors(solution.problem(), solution.mesh().delta());
    errors.map(|(seam, error)| strength(solution, norm, seam) * error).fold(0.0, f64::max)
}

/// The share of its size by which u changes between a junction and the zone. It is measured at a re-entrant corner between
/// open walls, where the power is so low that assuming all of it could put the tolerance out of reach.
fn strength(solution: &Function, norm: &Norm, seam: &Seam) -> f64 {
    /// The spokes of the two sides see at least one part in this many of the change around the corner.
    const UNSEEN: f64 = 4.0;
    let (problem, mesh) = (solution.problem(), solution.mesh());
    if seam.excess == 0.0 || seam.facets.iter().any(|&facet| problem.kind_of(facet) == WallKind::Constraint) {
        return 1.0;
    }
    let at = |side: usize, gap: f64| {
        let place = mesh.locate(&problem.domain().boundary(seam.facets[side], seam.middles[side]).scaled(1.0 - gap))?;
        Some(solution.in_cell(place.cell, &place.xi).0)
    };
    let (near, far) = (2.0 * mesh.delta(), (ZONE * problem.thickness() / seam.reach).min(CORE));
    let values: Option<Vec<f64>> = [at(0, near), at(1, near), at(0, far), at(1, far)].into_iter().collect();
    values.map_or(1.0, |values| {
        let change = greatest(values.iter().map(|value| value - values[0]));
        (UNSEEN * change / norm.size(values[0])).min(1.0)
    })
}

/// The junction that may err most, with that error if u changes by its own size there.
pub(crate) fn worst(problem: &Problem, delta: f64) -> Option<(&Seam, f64)> {
    errors(problem, delta).max_by(|a, b| a.1.total_cmp(&b.1))
}

/// The δ at which that is this `error`.
pub(crate) fn delta_for(problem: &Problem, error: f64) -> f64 {
    shifts(problem).map(|(scale, power)| error.powf(power.recip()) / scale).fold(1.0, f64::min)
}

/// The least power of the distance with which an error near a junction fades.
pub(crate) fn fading(problem: &Problem) -> f64 {
    let is_mixed = |facets: [usize; 2]| {
        [WallKind::Exit, WallKind::Reflecting]
            .iter()
            .all(|kind| facets.map(|facet| problem.kind_of(facet)).contains(kind))
    };
    problem
        .junction_powers()
        .map(|(seam, power)| if is_mixed(seam.facets) { 0.5 * power } else { power })
        .fold(f64::INFINITY, f64::min)
}
