//! Kinks that no formula shows: those of d along the medial axis, those of closures, and roots that are not smooth.
//!
//! A Gauss rule errs across a kink by a random amount that pollutes the whole solution, and it misses one that runs
//! close to a cell's side altogether. So such cells are found by comparing two rules, one of which includes the sides,
//! and there the coefficients are replaced by their projections on the rule's polynomials.

use blowup_mesh::{Mat3, Mesh, Vec3};
use blowup_model::Problem;
use blowup_model::internal::TERMS;

use crate::kernels::tensor::Table;
use crate::{Basis, gauss};

/// The points of the Gauss rule by which defects are measured.
const POINTS: usize = 8;
/// They lie on these lines across a cell: near both sides, and off the middle, where symmetry could hide a defect.
const LINES: [f64; 3] = [0.03, 0.45, 0.97];

/// About how many points that takes in a cell.
pub(super) const PROBE_POINTS: usize = 2 * LINES.len() * (2 * POINTS + 1);

/// The number of parts on each axis of the rule that projects. Its error falls with the square.
fn parts(dimension: usize) -> usize {
    [16, 4, 2][dimension - 1]
}

/// The rules keep this share of the inradius clear of a cell's sides, on which a step may lie.
const CLEARANCE: f64 = 1e-7;

/// A cell whose coefficients are to be judged.
pub(crate) struct QuadratureProbe<'a> {
    pub problem: &'a Problem,
    pub mesh: &'a Mesh,
    pub cell: usize,
    /// The scale F of u in the cell.
    pub factor: f64,
    /// The cell's greatest distance from the boundary.
    pub distance: f64,
    /// The mean over the domain of a times the clock.
    pub mean_discount: f64,
}

impl QuadratureProbe<'_> {
    /// For each axis, about how large a relative error of u a plain Gauss rule would cause.
    pub fn defects(&self) -> [f64; 3] {
        let naturals = self.naturals();
        let terms = |points: &[Vec3]| self.problem.unchecked_terms(points).into_iter().zip(naturals).collect();
        self.along_axes(terms).map(|defect| defect * self.gain())
    }

    /// The same for A, times the clock. Its errors act through the sides of the cell, so they fade only with its length.
    pub fn noise_defects(&self) -> [f64; 3] {
        if !self.problem.scaled_diffusion_is_rough() {
            return [0.0; 3];
        }
        let entries = |points: &[Vec3]| {
            let all: Vec<Mat3> = points.iter().map(|x| self.problem.scaled_diffusion(x)).collect();
            let size = |i: usize, j: usize| if i == j { 0.0 } else { (all[0][(i, i)] * all[0][(j, j)]).sqrt() };
            let pairs = (0..self.mesh.dimension()).flat_map(|i| (0..=i).map(move |j| (i, j)));
            pairs.map(|(i, j)| (all.iter().map(|matrix| matrix[(i, j)]).collect(), size(i, j))).collect()
        };
        let (defects, lengths) = (self.along_axes(entries), self.mesh.lengths(self.cell));
        std::array::from_fn(|axis| defects[axis] * (lengths[axis] / self.distance).min(1.0))
    }

    /// The relative error of u that errors in the means of the terms cause, laid on the axes along which the terms vary.
    pub fn effect_of(&self, errors: &[f64; TERMS]) -> [f64; 3] {
        let ends = [0.1, 0.9]
            .into_iter()
            .flat_map(|t| (0..3).map(move |axis| std::array::from_fn(|k| if k == axis { t } else { 0.5 })));
        let terms =
            self.problem.unchecked_terms(&ends.map(|xi| self.mesh.map(self.cell, &xi).point).collect::<Vec<_>>());
        let relative = |((values, natural), error): ((&Vec<f64>, f64), &f64)| {
            error / values.iter().fold(natural + error, |size, value| size.max(value.abs()))
        };
        let worst = terms.iter().zip(self.naturals()).zip(errors).map(relative).fold(0.0, f64::max);
        let lengths = self.mesh.lengths(self.cell);
        lengths.map(|length| if length > 0.0 { worst * self.gain() } else { 0.0 })
    }

    /// The size of each term below which it does not matter beside the diffusion, or beside the discount elsewhere.
    fn naturals(&self) -> [f64; TERMS] {
        let noise = self.problem.scaled_diffusion(&self.mesh.map(self.cell, &[0.5; 3]).point).trace() / self.distance;
        [self.mean_discount, 0.0, noise * self.factor / self.distance, noise, noise, noise, 0.0]
    }

    /// A source spreads over the distance to the boundary, so a smaller cell matters by its share of that region.
    fn gain(&self) -> f64 {
        let lengths = &self.mesh.lengths(self.cell)[..self.mesh.dimension()];
        let share: f64 = lengths.iter().map(|length| (length / self.distance).min(1.0)).product();
        share * (1.0 + self.problem.law().steepest().gamma.max(0.0)).sqrt()
    }

    /// How much the two rules differ along each axis on any of some functions, each with the least size that it counts as.
    fn along_axes(&self, functions: impl Fn(&[Vec3]) -> Vec<(Vec<f64>, f64)>) -> [f64; 3] {
        let (dimension, (nodes, weights), lobatto) = (self.mesh.dimension(), gauss(POINTS), Basis::of(POINTS));
        let rules =
            nodes.iter().zip(weights).chain(lobatto.nodes().iter().zip(lobatto.weights().iter().map(|weight| -weight)));
        let rules: Vec<(f64, f64)> = rules.map(|(&t, weight)| (t, weight)).collect();
        let lines: &[f64] = if dimension == 1 { &[0.0] } else { &LINES };
        let (lengths, mut points) =
            (self.mesh.lengths(self.cell), Vec::with_capacity(dimension * lines.len() * rules.len()));
        for (axis, &across) in (0..dimension).flat_map(|axis| lines.iter().map(move |across| (axis, across))) {
            let clearance = (CLEARANCE * self.mesh.domain().inradius() / lengths[axis]).min(0.01);
            let xi = |t: f64| {
                std::array::from_fn(|k| if k == axis { clearance + (1.0 - 2.0 * clearance) * t } else { across })
            };
            points.extend(rules.iter().map(|&(t, _)| self.mesh.map(self.cell, &xi(t)).point));
        }
        let functions = functions(&points);
        let line = |number: usize| {
            let defect = |(values, natural): &(Vec<f64>, f64)| {
                let (mut sums, mut size) = ([0.0_f64; 2], *natural);
                for (&(t, weight), value) in rules.iter().zip(&values[number * rules.len()..]) {
                    // The first moment keeps a defect from vanishing by chance.
                    sums = [sums[0] + weight * value, sums[1] + weight * value * (2.0 * t - 1.0)];
                    size += weight.max(0.0) * value.abs();
                }
                (sums[0] / size).hypot(sums[1] / size)
            };
            // A value that is not finite on a side of the cell says nothing about its inside.
            functions.iter().map(defect).filter(|defect| defect.is_finite()).fold(0.0, f64::max) / lines.len() as f64
        };
        std::array::from_fn(|axis| {
            if axis < dimension { (axis * lines.len()..).take(lines.len()).map(line).sum() } else { 0.0 }
        })
    }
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
        let varying = problem.unchecked_terms(&points).into_iter().enumerate();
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
