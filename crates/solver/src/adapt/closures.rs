//! Looking for the features of closures, which only samples can show.

use blowup_assembly::gauss;
use blowup_mesh::{Mesh, grid_index};
use blowup_model::Problem;

use super::layers::ZONE_EDGE;

/// A feature is found if it spans one part in this many of the inradius, by dimension. More samples would cost as much as
/// the solve.
const SAMPLES: [f64; 3] = [2000.0, 50.0, 10.0];
/// The points of the rule on each piece of a cell, and the most pieces along an axis, by dimension.
const POINTS: usize = 5;
const MOST_PIECES: [f64; 3] = [400.0, 16.0, 3.0];
/// Two rules that differ by this share of a coefficient's integral show a feature. Smooth weights differ by less.
const DISAGREEMENT: f64 = 0.02;
/// An f below this share of the law's constant is rounding, as in a manufactured problem.
const NEGLIGIBLE_SOURCE: f64 = 1e-6;

/// Splits cells in which a closure has a feature that would slip between the quadrature points.
///
/// Error estimates compare two orders, and both would be blind to it.
pub(super) fn sample_closures(problem: &Problem, mesh: &mut Mesh, room: usize) {
    if !problem.has_closures() {
        return;
    }
    let dimension = mesh.dimension();
    let spacing = problem.domain().inradius() / SAMPLES[dimension - 1];
    let (coarse, weights) = gauss(POINTS);
    let mut pending: Vec<usize> = (0..mesh.cells().len()).collect();
    while !pending.is_empty() && mesh.cells().len() < room {
        let hides_feature = |&cell: &usize| {
            let longest = mesh.lengths(cell).into_iter().fold(0.0, f64::max);
            let pieces = (longest / spacing / POINTS as f64).ceil().min(MOST_PIECES[dimension - 1]) as usize;
            if pieces < 2 || mesh.gaps_of(cell).is_some_and(|[inner, _]| inner < ZONE_EDGE) {
                return false;
            }
            let [rough, fine] = [1, pieces].map(|pieces| {
                let nodes: Vec<f64> =
                    (0..POINTS * pieces).map(|k| ((k / POINTS) as f64 + coarse[k % POINTS]) / pieces as f64).collect();
                let mut sums = [[0.0; 2]; 5];
                for (k, at) in mesh.map_grid(cell, &nodes).iter().enumerate() {
                    let weight: f64 = grid_index(k, nodes.len())[..dimension]
                        .iter()
                        .map(|i| weights[i % POINTS] / pieces as f64)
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
            let scale = |k: usize| {
                fine[k][1]
                    + if k == 2 { NEGLIGIBLE_SOURCE * problem.law().steepest().constant[0].min(1.0) } else { 0.0 }
            };
            (0..5).any(|k| (rough[k][0] - fine[k][0]).abs() > DISAGREEMENT * scale(k))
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
