//! Coefficients that are not smooth inside a cell, such as weights in d along the medial axis.
//!
//! A Gauss rule errs across a kink by a random amount that pollutes the whole solution, and it misses one that runs
//! close to a cell's side altogether. So such cells are found by comparing two rules, one of which includes the sides,
//! and there the coefficients are replaced by their projections on the rule's polynomials.

use blowup_dense::LANES;
use blowup_mesh::{Mesh, Vec3};

use crate::coefficient::Sites;
use crate::tensor::Table;
use crate::{Basis, Problem, gauss};

/// The points of the Gauss rule by which defects are measured.
const POINTS: usize = 8;

/// The number of parts on each axis of the rule that projects. Its error falls with the square.
fn parts(dimension: usize) -> usize {
    [16, 4, 2][dimension - 1]
}

/// The coefficients that are integrated without a derivative, at some points: a, b, f and the components of μ.
fn terms(problem: &Problem, points: &[Vec3]) -> [Vec<f64>; 6] {
    let mut all = [(); 6].map(|()| Vec::with_capacity(points.len()));
    for points in points.chunks(LANES) {
        let padded = std::array::from_fn(|lane| points[lane.min(points.len() - 1)]);
        for (all, values) in all.iter_mut().zip(problem.terms(&Sites::new(problem.domain(), &padded))) {
            all.extend_from_slice(&values.0[..points.len()]);
        }
    }
    all
}

/// For each axis of a cell, about how large a relative error of u a plain Gauss rule would cause there.
/// `factor` is the scale F of u in the cell, and `distance` its greatest distance from the boundary.
pub(crate) fn defects(problem: &Problem, mesh: &Mesh, cell: usize, factor: f64, distance: f64) -> [f64; 3] {
    let (dimension, (nodes, weights), lobatto) = (mesh.dimension(), gauss(POINTS), Basis::of(POINTS));
    let rules =
        nodes.iter().zip(weights).chain(lobatto.nodes().iter().zip(lobatto.weights().iter().map(|weight| -weight)));
    let rules: Vec<(f64, f64)> = rules.map(|(&t, weight)| (t, weight)).collect();
    // A source spreads over the distance to the boundary, so a smaller cell matters by its share of that region.
    let share: f64 = mesh.lengths(cell)[..dimension].iter().map(|length| (length / distance).min(1.0)).product();
    let lines: &[f64] = if dimension == 1 { &[0.0] } else { &[0.03, 0.45, 0.97] };
    let mut points = Vec::with_capacity(dimension * lines.len() * rules.len());
    for (axis, &across) in (0..dimension).flat_map(|axis| lines.iter().map(move |across| (axis, across))) {
        let xi = |t: f64| std::array::from_fn(|k| if k == axis { t } else { across });
        points.extend(rules.iter().map(|&(t, _)| mesh.map(cell, &xi(t)).point));
    }
    let terms = terms(problem, &points);
    let line = |number: usize| {
        let first = number * rules.len();
        let noise = problem.diffusion(&points[first + POINTS / 2]).trace() / distance;
        let defect = |(values, natural): (&Vec<f64>, f64)| {
            let (mut sums, mut size) = ([0.0_f64; 2], natural);
            for (&(t, weight), value) in rules.iter().zip(&values[first..]) {
                // The first moment keeps a defect from vanishing by chance.
                sums = [sums[0] + weight * value, sums[1] + weight * value * (2.0 * t - 1.0)];
                size += weight.max(0.0) * value.abs();
            }
            (sums[0] / size).hypot(sums[1] / size)
        };
        let natural = [0.0, 0.0, noise * factor / distance, noise, noise, noise];
        // A value that is not finite on a side of the cell says nothing about its inside.
        terms.iter().zip(natural).map(defect).filter(|defect| defect.is_finite()).fold(0.0, f64::max)
    };
    let gain = share * (1.0 + problem.law().steepest().gamma.max(0.0)).sqrt() / lines.len() as f64;
    std::array::from_fn(|axis| {
        if axis < dimension { gain * (axis * lines.len()..).take(lines.len()).map(line).sum::<f64>() } else { 0.0 }
    })
}

/// The share of a defect that is left under a rule of `points` on each axis, once the coefficients are projected.
pub(crate) fn left_over(dimension: usize, points: usize) -> f64 {
    (POINTS as f64 / (points * parts(dimension)) as f64).powi(2)
}

/// Projects onto the polynomials through the points of a Gauss rule.
pub(crate) struct Projector {
    nodes: Vec<f64>,
    weights: Vec<f64>,
    table: Table,
}

impl Projector {
    pub fn new(dimension: usize, nodes: &[f64], weights: &[f64]) -> Self {
        let parts = parts(dimension);
        let fine: Vec<f64> =
            (0..parts).flat_map(|part| nodes.iter().map(move |t| (part as f64 + t) / parts as f64)).collect();
        Self { table: Table::new(dimension, &Basis::on(nodes.to_vec()), &fine), nodes: fine, weights: weights.to_vec() }
    }

    /// The numbers of the terms, with their values at a cell's quadrature points, unless a or b would be negative.
    pub fn project(&self, problem: &Problem, mesh: &Mesh, cell: usize) -> impl Iterator<Item = (usize, Vec<f64>)> {
        let (dimension, n) = (mesh.dimension(), self.weights.len());
        let [coarse, fine] = [n, self.nodes.len()].map(|along| {
            let line: Vec<f64> = (0..along).map(|i| self.weights[i % n] * n as f64 / along as f64).collect();
            let widen = |weights: Vec<f64>, _| line.iter().flat_map(|a| weights.iter().map(move |b| a * b)).collect();
            (0..dimension).fold(vec![1.0], widen)
        });
        let points: Vec<Vec3> = mesh.map_grid(cell, &self.nodes).iter().map(|at| at.point).collect();
        let varying = terms(problem, &points).into_iter().enumerate();
        varying.filter(|(_, values)| values.iter().any(|value| *value != values[0])).filter_map(
            move |(term, values)| {
                let mut moments = self.table.moments(&values.iter().zip(&fine).map(|(a, b)| a * b).collect::<Vec<_>>());
                moments.iter_mut().zip(&coarse).for_each(|(moment, weight)| *moment /= weight);
                moments
                    .iter()
                    .all(|moment| moment.is_finite() && (term > 1 || *moment >= 0.0))
                    .then_some((term, moments))
            },
        )
    }
}
