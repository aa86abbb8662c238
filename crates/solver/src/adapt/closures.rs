//! Looking for the features of closures, which only samples can show.

use blowup_assembly::gauss;
use blowup_dense::threads;
use blowup_mesh::{Centred, Mesh};
use blowup_model::Problem;
use blowup_model::internal::Key;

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
    let mut pending: Vec<usize> = (0..mesh.cells().len()).filter(|_| problem.has_closures()).collect();
    while !pending.is_empty() && mesh.cells().len() < room {
        let hides = threads::map(mesh.dimension() > 1, pending.len(), |k| hides_feature(problem, mesh, pending[k]));
        let hiding = pending.iter().zip(hides).filter(|(_, hides)| *hides);
        pending = mesh.refine_further(hiding.map(|(&cell, _)| (cell, long_axes(mesh, cell))).collect());
    }
}

/// Whether a fine rule and the plain one disagree on the integral of a closure.
fn hides_feature(problem: &Problem, mesh: &Mesh, cell: usize) -> bool {
    let (domain, dimension) = (problem.domain(), mesh.dimension());
    let piece = POINTS as f64 * domain.inradius() / SAMPLES[dimension - 1];
    let pieces =
        mesh.lengths(cell).map(|length| (length / piece).ceil().clamp(1.0, MOST_PIECES[dimension - 1]) as usize);
    if pieces == [1; 3] || mesh.gaps_of(cell).is_some_and(|[inner, _]| inner < ZONE_EDGE) {
        return false;
    }
    let (mut points, mut weights) = composite_rule(mesh, cell, [1; 3]);
    let (plain, fine) = (points.len(), composite_rule(mesh, cell, pieces));
    points.extend(fine.0);
    weights.extend(fine.1);
    problem.closures().any(|(key, closure)| {
        let terms: Vec<f64> =
            closure.at_all(domain, &points).iter().zip(&weights).map(|(value, weight)| value * weight).collect();
        let (plain, fine) = terms.split_at(plain);
        let negligible =
            if key == Key::F { NEGLIGIBLE_SOURCE * problem.law().steepest().constant[0].min(1.0) } else { 0.0 };
        let size = fine.iter().map(|term| term.abs()).sum::<f64>() + negligible;
        (plain.iter().sum::<f64>() - fine.iter().sum::<f64>()).abs() > DISAGREEMENT * size
    })
}

/// The points and the weights of a Gauss rule on so many pieces along each axis of a cell.
fn composite_rule(mesh: &Mesh, cell: usize, pieces: [usize; 3]) -> (Vec<Centred>, Vec<f64>) {
    let (nodes, weights) = gauss(POINTS);
    let mut rule = vec![([0.0; 3], 1.0)];
    for (axis, &pieces) in pieces[..mesh.dimension()].iter().enumerate() {
        let along = |(mut xi, weight): ([f64; 3], f64), k: usize| {
            xi[axis] = ((k / POINTS) as f64 + nodes[k % POINTS]) / pieces as f64;
            (xi, weight * weights[k % POINTS] / pieces as f64)
        };
        rule = (0..POINTS * pieces)
            .flat_map(|k| rule.iter().map(move |&point| (point, k)))
            .map(|(point, k)| along(point, k))
            .collect();
    }
    rule.into_iter().map(|(xi, weight)| (Centred(mesh.map(cell, &xi).point), weight)).unzip()
}

fn long_axes(mesh: &Mesh, cell: usize) -> [bool; 3] {
    let lengths = mesh.lengths(cell);
    lengths.map(|length| lengths.iter().all(|other| length > 0.5 * other))
}
