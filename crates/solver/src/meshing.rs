//! The first mesh, chosen from the geometry and the boundary law before anything is solved.

use blowup_assembly::{Grid, Problem, gauss};
use blowup_mesh::{InputError, Mesh, grid_index};

use crate::measure::ZONE;
use crate::settings::MOST_UNKNOWNS;
use crate::{Settings, SolveError, Symmetry, layers};

/// The cells that may be spent on narrow features, by dimension, if the budget of unknowns does not allow more.
const MOST_REVEALING: [usize; 3] = [20_000, 10_000, 3000];
/// Below this tolerance, a flaw that the search for mirrors takes for rounding could matter.
const FINEST_FOLDED: f64 = 1e-10;

/// The mesh from which error control starts.
pub fn initial_mesh(problem: &Problem, settings: &Settings) -> Result<Mesh, SolveError> {
    settings.check()?;
    let grid = initial_grid(problem, settings)?;
    Ok(grid.mesh().unfolded().map_or_else(|| grid.mesh().clone(), |(whole, _)| whole))
}

pub(crate) fn initial_grid(problem: &Problem, settings: &Settings) -> Result<Grid, SolveError> {
    let domain = problem.domain();
    let mut mesh = layers::coarsest(problem, settings);
    let tolerance = settings.tolerance_in(domain.dimension());
    if settings.symmetry == Symmetry::Use && settings.mesh_size.is_none() && tolerance >= FINEST_FOLDED {
        mesh = mesh.folded(&|normal| problem.has_mirror(normal)).unwrap_or(mesh);
    }
    let ratio = if domain.dimension() == 3 || domain.facets() > 40 { 400.0 } else { 55.0 };
    let is_relaxed = is_tame(problem) && settings.mesh_size.is_none();
    mesh.grade_corners_by(&|gap| if gap < 1.5 * ZONE && is_relaxed { 3000.0 } else { ratio });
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
        return Ok(Grid::new(problem, mesh)?);
    }
    if domain.dimension() == 3 && !mesh.is_product() {
        // The cones of the core would need this split anyway, and finding that out costs a factorisation.
        let core = (0..mesh.cells().len()).filter(|&cell| mesh.gaps_of(cell).is_none());
        mesh.refine(&core.map(|cell| (cell, [false, false, true])).collect::<Vec<_>>());
    }
    let room = settings.unknowns_budget() / 4_usize.pow(domain.dimension() as u32 + 1);
    let (points, weights) = gauss(first_order(problem, tolerance) + 1);
    let allowed = (0.3 * tolerance).max(1e-12) * domain.inradius();
    // A solid with this many facets has no tight bend within one, and needs its budget for the edges between them.
    if domain.dimension() < 3 || domain.facets() < 200 {
        mesh.follow_boundary(&points.into_iter().zip(weights).collect::<Vec<_>>(), allowed, room);
    }
    reveal(problem, &mut mesh, room.max(MOST_REVEALING[domain.dimension() - 1]))?;
    sample_closures(problem, &mut mesh, room);
    loop {
        let grid = Grid::new(problem, mesh.clone())?;
        // Where the factor F bends sharply within a cell, so does u, and Newton's method would have nothing to find.
        let marks: Vec<_> =
            (0..mesh.cells().len()).map(|cell| (cell, grid.bend(cell).map(|bend| bend > 1.0))).collect();
        if mesh.cells().len() > room || !mesh.refine(&marks) {
            return Ok(grid);
        }
    }
}

/// Whether u blows up in a plane domain, by a law that sets in quickly. Newton's method then copes with less in the
/// corners' last cells: they may start twice as long, and at a lower order.
fn is_tame(problem: &Problem) -> bool {
    problem.domain().dimension() == 2
        && problem.law().faces.iter().all(|face| face.gamma >= 0.0 && face.accuracy >= 1.0)
}

/// The order at which the mesh is refined. The result is usually one order higher.
pub(crate) fn first_order(problem: &Problem, tolerance: f64) -> usize {
    let digits = -tolerance.log10();
    let wanted = match problem.domain().dimension() {
        // Below order 4 there are too few coefficients to show how they decay.
        3 => digits.clamp(4.0, 6.0),
        _ if problem.domain().facets() > 40 => (digits - 0.6).clamp(3.0, 7.0),
        _ if digits < 7.5 && is_tame(problem) => (digits + 1.0).clamp(4.0, 7.0),
        _ => (digits + 1.0).clamp(4.0, 8.0),
    };
    wanted.round() as usize
}

/// Splits cells until no feature of a formula can hide in them.
fn reveal(problem: &Problem, mesh: &mut Mesh, most: usize) -> Result<(), SolveError> {
    // Features that stay within a hair of the wall, as where sin ln v ripples, leave the solution as it is.
    let hair = 0.01 * ZONE * problem.thickness() / problem.domain().inradius();
    let counts = |mesh: &Mesh, cell: usize| mesh.gaps_of(cell).is_none_or(|[inner, _]| inner > hair);
    problem
        .reveal(mesh, &counts, most)
        .map_or(Ok(()), |found| Err(SolveError::TooLarge(format!("{}; widen it, or leave it out", found.message))))
}

/// Splits cells in which a closure has a feature that would slip between the quadrature points.
///
/// Error estimates compare two orders, and both would be blind to it.
fn sample_closures(problem: &Problem, mesh: &mut Mesh, room: usize) {
    if !problem.has_closures() {
        return;
    }
    let dimension = mesh.dimension();
    let spacing = problem.domain().inradius() / [2000.0, 50.0, 10.0][dimension - 1];
    let (coarse, weights) = gauss(5);
    let mut pending: Vec<usize> = (0..mesh.cells().len()).collect();
    while !pending.is_empty() && mesh.cells().len() < room {
        let hides_feature = |&cell: &usize| {
            let longest = mesh.lengths(cell).into_iter().fold(0.0, f64::max);
            let pieces = (longest / spacing / 5.0).ceil().min([400.0, 16.0, 3.0][dimension - 1]) as usize;
            if pieces < 2 || mesh.gaps_of(cell).is_some_and(|[inner, _]| inner < 1.5 * ZONE) {
                return false;
            }
            let [rough, fine] = [1, pieces].map(|pieces| {
                let nodes: Vec<f64> =
                    (0..5 * pieces).map(|k| ((k / 5) as f64 + coarse[k % 5]) / pieces as f64).collect();
                let mut sums = [[0.0; 2]; 5];
                for (k, at) in mesh.map_grid(cell, &nodes).iter().enumerate() {
                    let weight: f64 = grid_index(k, nodes.len())[..dimension]
                        .iter()
                        .map(|i| weights[i % 5] / pieces as f64)
                        .product();
                    let local = problem.local(&at.point);
                    for (sum, value) in
                        sums.iter_mut().zip([local.a, local.b, local.f, local.diffusion.sum(), local.mu.sum()])
                    {
                        *sum = [sum[0] + weight * value, sum[1] + weight * value.abs()];
                    }
                }
                sums
            });
            let scale =
                |k: usize| fine[k][1] + if k == 2 { 1e-6 * problem.law().steepest().constant[0].min(1.0) } else { 0.0 };
            (0..5).any(|k| (rough[k][0] - fine[k][0]).abs() > 0.02 * scale(k))
        };
        let marks: Vec<_> =
            pending.iter().copied().filter(hides_feature).map(|cell| (cell, long_axes(mesh, cell))).collect();
        pending = mesh.refine_further(marks);
    }
}

fn long_axes(mesh: &Mesh, cell: usize) -> [bool; 3] {
    let lengths = mesh.lengths(cell);
    lengths.map(|length| lengths.iter().all(|other| length > 0.5 * other))
}
