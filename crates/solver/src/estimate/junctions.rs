//! The errors that come from the points at which the kind or the cost of the walls jumps, and from re-entrant corners.

use blowup_mesh::Seam;
use blowup_model::{Problem, WallKind};

use super::norm::ZONE;

/// Sharper corners than this are not counted on, since the drift changes their power.
const GREATEST_POWER: f64 = 1.5;

/// For each junction, how many times δ is beside its distance from the zone, and the power with which that is felt there.
fn shifts(problem: &Problem) -> impl Iterator<Item = (f64, f64)> {
    let zone = ZONE * problem.thickness();
    problem
        .junction_powers()
        .map(move |(seam, power)| (seam.reach / zone, power.min(if seam.excess > 0.0 { 2.0 } else { GREATEST_POWER })))
}

/// The error from moving the junctions inward with the rim. u changes by its own size over the distance to them.
pub(crate) fn truncation(problem: &Problem, delta: f64) -> f64 {
    worst(problem, delta).map_or(0.0, |(_, error)| error)
}

/// The junction that sets that error, with the error.
pub(crate) fn worst(problem: &Problem, delta: f64) -> Option<(&Seam, f64)> {
    let errors = shifts(problem).map(|(scale, power)| (scale * delta).powf(power));
    problem.junction_powers().map(|(seam, _)| seam).zip(errors).max_by(|a, b| a.1.total_cmp(&b.1))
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
