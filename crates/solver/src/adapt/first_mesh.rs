//! The first mesh, chosen from the geometry and the boundary law before anything is solved.

use blowup_assembly::{Function, WeightedMesh, gauss};
use blowup_mesh::{InputError, Mesh, Seam, Vec3};
use blowup_model::{Problem, WallKind};

use super::closures::sample_closures;
use super::layers::{self, ZONE_EDGE};
use super::{faceted, product};
use crate::estimate::junctions;
use crate::settings::MOST_UNKNOWNS;
use crate::{Settings, SolveError, Symmetry, ZONE};

/// The cells that may be spent on narrow features, by dimension, if the budget of unknowns does not allow more.
const MOST_REVEALING: [usize; 3] = [20_000, 10_000, 3000];
/// Below this tolerance, a flaw that the search for mirrors takes for rounding could matter.
const FINEST_FOLDED: f64 = 1e-10;
/// The distance to a corner may vary by this factor within a cell, which is e⁴, as across a layer.
const CORNER_RATIO: f64 = 55.0;
/// By e⁶ where corners are many or cells are dear, and by e⁸ outside the zone if Newton's method can cope.
const CORNER_RATIO_SPARING: f64 = 400.0;
const CORNER_RATIO_OUTSIDE: f64 = 3000.0;
/// By e² in a region, unless it can. A re-entrant corner bends u more.
const CORNER_RATIO_IN_REGIONS: f64 = 8.0;
/// The quadrature must follow the boundary to this share of the tolerance, as far as rounding allows.
const OUTLINE_SHARE: f64 = 0.3;
const FINEST_OUTLINE: f64 = 1e-12;
/// The most that the second difference of ln F may be within a cell.
const MOST_BEND: f64 = 1.0;
/// Features within this share of the zone's distance from the wall, as where sin ln v oscillates, leave u as it is.
const HAIR: f64 = 0.01;

/// The mesh from which error control starts.
pub fn initial_mesh(problem: &Problem, settings: &Settings) -> Result<Mesh, SolveError> {
    settings.check()?;
    let weighted = first_mesh(problem, settings)?;
    Ok(weighted.mesh().unfolded().map_or_else(|| weighted.mesh().clone(), |(whole, _)| whole))
}

/// The coarsest mesh, with sides of cells on the kinks and steps that run along it.
fn coarsest(problem: &Problem, settings: &Settings) -> Result<Mesh, InputError> {
    product::mesh(problem, settings).map_or_else(|| layers::layered(problem, settings), Ok)
}

pub(crate) fn first_mesh(problem: &Problem, settings: &Settings) -> Result<WeightedMesh, SolveError> {
    let domain = problem.domain();
    let mut mesh = coarsest(problem, settings)?;
    let tolerance = settings.tolerance_in(domain.dimension());
    if settings.symmetry == Symmetry::Use && settings.mesh_size.is_none() && tolerance >= FINEST_FOLDED {
        mesh = mesh.folded(&|normal| problem.has_mirror(normal)).unwrap_or(mesh);
    }
    let is_sparing = domain.dimension() == 3 || (domain.has_many_facets() && domain.is_convex());
    let ratio = if is_sparing { CORNER_RATIO_SPARING } else { CORNER_RATIO };
    let ratio = if domain.is_convex() || is_tame(problem) { ratio } else { CORNER_RATIO_IN_REGIONS };
    let is_relaxed = is_tame(problem) && settings.mesh_size.is_none();
    mesh.grade_corners_by(&|gap| if gap < ZONE_EDGE && is_relaxed { CORNER_RATIO_OUTSIDE } else { ratio });
    grade_walls(problem, &mut mesh, tolerance);
    let per_cell = settings.order.unwrap_or(2).pow(domain.dimension() as u32);
    if let Some(size) = settings.mesh_size {
        if !mesh.refine_to_size(size, MOST_UNKNOWNS / per_cell.max(8)) {
            let message = format!("`mesh_size` = {size} asks for more than the limit of {MOST_UNKNOWNS} unknowns");
            return Err(InputError::new(
                "mesh_size",
                message,
                "use a larger size, or leave it out and set `tolerance`",
            )
            .into());
        }
        let most = mesh.cells().len() + MOST_REVEALING[domain.dimension() - 1];
        reveal(problem, &mut mesh, most)?;
        return Ok(WeightedMesh::new(problem, mesh)?);
    }
    if domain.dimension() == 3 && !mesh.is_product() {
        // The cones of the core would need this split anyway, and finding that out costs a factorisation.
        let core = (0..mesh.cells().len()).filter(|&cell| mesh.gaps_of(cell).is_none());
        mesh.refine(&core.map(|cell| (cell, [false, false, true])).collect::<Vec<_>>());
    }
    let order = first_order(problem, tolerance);
    faceted::split(&mut mesh, order, tolerance, settings);
    let room = settings.unknowns_budget(domain) / 4_usize.pow(domain.dimension() as u32 + 1);
    let (points, weights) = gauss(order + 1);
    let allowed = (OUTLINE_SHARE * tolerance).max(FINEST_OUTLINE) * domain.inradius();
    // So small a facet has no tight bend, and the budget is needed for the edges.
    if !domain.is_finely_faceted() {
        mesh.follow_boundary(&points.into_iter().zip(weights).collect::<Vec<_>>(), allowed, room);
    }
    reveal(problem, &mut mesh, room.max(MOST_REVEALING[domain.dimension() - 1]))?;
    sample_closures(problem, &mut mesh, room);
    loop {
        let weighted = WeightedMesh::new(problem, mesh.clone())?;
        // Where the factor F bends sharply within a cell, so does u, and Newton's method would have nothing to find.
        let marks: Vec<_> =
            (0..mesh.cells().len()).map(|cell| (cell, weighted.bend(cell).map(|bend| bend > MOST_BEND))).collect();
        if mesh.cells().len() > room || !mesh.refine(&marks) {
            return Ok(weighted);
        }
    }
}

/// In the plane, grades toward the seams at which u is singular: those that end a constraint at a corner, the junctions,
/// and the re-entrant corners.
fn grade_walls(problem: &Problem, mesh: &mut Mesh, tolerance: f64) {
    /// A cell there is at most this many times as long as it is far from the wall, or as the δ that the junctions need.
    const ASPECT: f64 = 10.0;
    const SHORTEST: f64 = 10.0;
    if problem.domain().dimension() != 2 || (problem.walls().is_none() && problem.domain().is_convex()) {
        return;
    }
    let (domain, pieces) = (problem.domain(), problem.domain().pieces());
    let is_held = |seam: &Seam| seam.facets.iter().any(|&facet| problem.kind_of(facet) == WallKind::Constraint);
    let is_corner = |seam: &Seam| pieces[seam.facets[0]] != pieces[seam.facets[1]];
    let mut seams = domain.seams();
    seams.retain(|seam| problem.walls().is_some() && is_held(seam) && is_corner(seam));
    seams.extend(problem.junction_powers().map(|(seam, _)| seam));
    let least = (SHORTEST * junctions::delta_for(problem, layers::TRUNCATION_SHARE * tolerance)).min(ZONE);
    mesh.grade_toward(&seams, &|gap| domain.inradius() * (ASPECT * gap).max(least));
}

/// The mesh of an earlier solution, for another problem on its domain.
pub(crate) fn kept_mesh(problem: &Problem, settings: &Settings, earlier: &Function) -> Result<Mesh, SolveError> {
    let may_fold =
        settings.symmetry == Symmetry::Use && settings.tolerance_in(earlier.mesh().dimension()) >= FINEST_FOLDED;
    let mut mesh = if may_fold { sector(problem, earlier.mesh()) } else { earlier.mesh().clone() };
    let most = mesh.cells().len() + MOST_REVEALING[mesh.dimension() - 1];
    reveal(problem, &mut mesh, most)?;
    sample_closures(problem, &mut mesh, most);
    Ok(mesh)
}

/// A whole mesh between the mirrors that it shares with a problem, if it has any.
pub(crate) fn sector(problem: &Problem, whole: &Mesh) -> Mesh {
    let sector = whole.folded(&|normal| problem.has_mirror(normal));
    let fitting = sector.filter(|sector| sector.cells().len() * sector.copies() == whole.cells().len());
    product::with_slabs_if_calm(problem, fitting.unwrap_or_else(|| whole.clone()))
}

/// Whether u blows up in a plane domain, by a law that sets in quickly. Newton's method then copes with less in the
/// corners' last cells: they may start twice as long, and at a lower order.
fn is_tame(problem: &Problem) -> bool {
    /// Around a re-entrant corner, a steeper u is too much for those.
    const STEEPEST_IN_REGIONS: f64 = 1.0;
    problem.domain().dimension() == 2
        && (problem.domain().is_convex() || problem.law().steepest().gamma < STEEPEST_IN_REGIONS)
        && problem.walls().is_none()
        && problem.law().faces.iter().all(|face| face.gamma >= 0.0 && face.accuracy >= 1.0)
}

/// The order at which the mesh is refined. The result is usually one order higher.
pub(crate) fn first_order(problem: &Problem, tolerance: f64) -> usize {
    /// Each is what to add to the digits of the tolerance, and the least and the greatest order. They were the quickest
    /// on the reference problems. Below order 4 there are too few coefficients to show how they decay.
    const SOLID: [f64; 3] = [0.0, 4.0, 6.0];
    const MANY_FACETS: [f64; 3] = [-0.6, 3.0, 7.0];
    const TAME: [f64; 3] = [1.0, 4.0, 7.0];
    const REGION: [f64; 3] = [1.0, 5.0, 7.0];
    const OTHER: [f64; 3] = [1.0, 4.0, 8.0];
    /// Beyond these digits a tame problem, too, gains from the highest order.
    const TAME_DIGITS: f64 = 7.5;
    let digits = -tolerance.log10();
    let [more, least, greatest] = match problem.domain().dimension() {
        3 => SOLID,
        _ if !problem.domain().is_convex() => REGION,
        _ if problem.domain().has_many_facets() => MANY_FACETS,
        _ if digits < TAME_DIGITS && is_tame(problem) => TAME,
        _ => OTHER,
    };
    (digits + more).clamp(least, greatest).round() as usize
}

/// A finer mesh, if a solution shows features of g or H that hide in its own.
pub(super) fn revealed_by(solution: &Function) -> Result<Option<Mesh>, SolveError> {
    let (problem, own) = (solution.problem(), solution.mesh());
    if !problem.has_moving_features() {
        return Ok(None);
    }
    let at = |x: &Vec3| {
        let (variation, gradient) = own.locate(x).map(|place| solution.in_cell(place.cell, &place.xi))?;
        Some((solution.constant() + variation, gradient))
    };
    let mut mesh = own.clone();
    match problem.reveal_on(&at, &mut mesh, own.cells().len() + MOST_REVEALING[own.dimension() - 1]) {
        Some(found) => Err(SolveError::TooLarge(format!("{}; widen it, or leave it out", found.message))),
        None => Ok((mesh.cells().len() > own.cells().len()).then_some(mesh)),
    }
}

/// Splits cells until no feature of a formula can hide in them.
fn reveal(problem: &Problem, mesh: &mut Mesh, most: usize) -> Result<(), SolveError> {
    let hair =
        if problem.walls().is_some() { 0.0 } else { HAIR * ZONE * problem.thickness() / problem.domain().inradius() };
    let counts = |mesh: &Mesh, cell: usize| mesh.gaps_of(cell).is_none_or(|[inner, _]| inner > hair);
    problem
        .reveal(mesh, &counts, most)
        .map_or(Ok(()), |found| Err(SolveError::TooLarge(format!("{}; widen it, or leave it out", found.message))))
}
