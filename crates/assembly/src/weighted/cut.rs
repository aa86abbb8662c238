//! Quadrature in cells that a kink, a step or a steep transition cuts.
//!
//! The cell is integrated along lines, each in panels that end where the features cross it. The lines are the points of
//! a rule on the remaining axes, whose panels end where the features leave through the sides. Every integrand is then
//! smooth. The result is the projection of each coefficient on the
//! polynomials through the cell's own Gauss points, so that nothing else need know of the cut. The reduction to lines is
//! Saye's (2015).

use blowup_mesh::{InputError, Mesh, Vec3, grid_index};
use blowup_model::Problem;
use blowup_model::internal::{CLOCK, Feature, Key, Probe, Samples, TERMS, crossings, slots, wanted};

use crate::fe::quadrature::legendre_weights;
use crate::{Basis, gauss};

/// How often a cell is halved, by dimension, where no axis crosses all features steadily.
const MOST_HALVINGS: [usize; 3] = [0, 5, 1];
/// The least steadiness along the lines, which keeps tangencies well outside the box.
const STEADY: f64 = 0.3;
/// A feature that varies along an axis by less than this share runs along it.
const PARALLEL: f64 = 1e-9;
/// Panels shorter than this share of their line are rounding.
const SHORTEST: f64 = 1e-12;
/// Panels shorter than this are the flanks of a step.
const THIN: f64 = 1e-6;
/// The least rule on a panel, for which the levels of the features are spaced.
const LEAST_POINTS: usize = 7;

/// The coefficients of a cut cell.
pub(crate) struct Projection {
    /// The numbers of the terms that are cut, with their values at the Gauss points.
    pub terms: Vec<(usize, Vec<f64>)>,
    /// For each term, about how far its mean is off.
    pub errors: [f64; TERMS],
}

/// The numbers of the features that may cross a cell.
pub(crate) fn features_in(problem: &Problem, mesh: &Mesh, cell: usize) -> Vec<usize> {
    let features = &problem.features().list;
    let is_projected = |feature: &Feature| {
        !feature.levels().is_empty() && (problem.has_clock() || feature.terms.iter().any(|&term| term != Key::Sigma))
    };
    if !features.iter().any(is_projected) {
        return Vec::new();
    }
    let wanted = wanted(features.iter());
    let probe = Probe::new(mesh.dimension(), |xi| slots(problem.domain(), &mesh.map(cell, xi).point, wanted));
    (0..features.len()).filter(|&k| is_projected(&features[k]) && probe.sample(&features[k]).is_some()).collect()
}

/// A box in a cell's coordinates, by its lower and upper corner.
#[derive(Clone, Copy)]
struct Part([[f64; 3]; 2]);

impl Part {
    fn point(&self, xi: &[f64; 3]) -> [f64; 3] {
        std::array::from_fn(|k| self.0[0][k] + (self.0[1][k] - self.0[0][k]) * xi[k])
    }

    fn halves(self, axis: usize) -> [Self; 2] {
        [1, 0].map(|moved| {
            let mut half = self;
            half.0[moved][axis] = 0.5 * (self.0[0][axis] + self.0[1][axis]);
            half
        })
    }
}

struct Integrator<'a> {
    problem: &'a Problem,
    mesh: &'a Mesh,
    cell: usize,
    wanted: [bool; 2],
    terms: Vec<usize>,
    basis: Basis,
    /// The rule on each panel.
    rule: (Vec<f64>, Vec<f64>),
    /// The weights that give the two highest Legendre coefficients on a panel, and two of half that degree.
    modes: [Vec<f64>; 4],
    moments: Vec<Vec<f64>>,
    errors: [f64; TERMS],
}

/// Projects the terms that the `features` of a cell belong to on the polynomials through `n` Gauss points on each axis.
pub(crate) fn project(
    problem: &Problem,
    mesh: &Mesh,
    cell: usize,
    features: &[usize],
    n: usize,
) -> Result<Projection, InputError> {
    let features: Vec<&Feature> = features.iter().map(|&k| &problem.features().list[k]).collect();
    let (dimension, (nodes, weights), rule) = (mesh.dimension(), gauss(n), gauss((n + 1).max(LEAST_POINTS)));
    let is_cut = |&term: &usize| {
        let own = [Key::A, Key::B, Key::F, Key::Mu(0), Key::Mu(1), Key::Mu(2)].get(term).copied();
        (term < 3 + dimension || term == CLOCK)
            && features
                .iter()
                .any(|feature| feature.is_in_sigma() || own.is_some_and(|own| feature.terms.contains(&own)))
    };
    let terms: Vec<usize> = (0..TERMS).filter(is_cut).collect();
    let top = rule.0.len() - 1;
    let mut integrator = Integrator {
        problem,
        mesh,
        cell,
        wanted: wanted(features.iter().copied()),
        moments: vec![vec![0.0; n.pow(dimension as u32)]; terms.len()],
        terms,
        basis: Basis::on(nodes),
        modes: [top, top - 1, top / 2, top / 2 - 1].map(|degree| legendre_weights(&rule, degree)),
        rule,
        errors: [0.0; TERMS],
    };
    integrator.add_part(Part([[0.0; 3], [1.0; 3]]), &features, MOST_HALVINGS[dimension - 1])?;
    let Integrator { terms, mut moments, errors, .. } = integrator;
    for (k, moment) in moments.iter_mut().flat_map(|moments| moments.iter_mut().enumerate()) {
        *moment /= grid_index(k, n)[..dimension].iter().map(|&i| weights[i]).product::<f64>();
    }
    Ok(Projection { terms: terms.into_iter().zip(moments).collect(), errors })
}

/// Whether two features cross each other, as their signs show.
fn intersect(a: &Samples, b: &Samples) -> bool {
    let quadrants = a.values.iter().zip(&b.values).map(|(a, b)| 1 << (2 * u8::from(*a > 0.0) + u8::from(*b > 0.0)));
    quadrants.fold(0, |seen, quadrant| seen | quadrant) == 0b1111
}

impl Integrator<'_> {
    fn slots(&self, xi: &[f64; 3]) -> [f64; 5] {
        slots(self.problem.domain(), &self.mesh.map(self.cell, xi).point, self.wanted)
    }

    fn add_part(&mut self, part: Part, features: &[&Feature], halvings: usize) -> Result<(), InputError> {
        let dimension = self.mesh.dimension();
        let probe = Probe::new(dimension, |xi| self.slots(&part.point(xi)));
        let (features, samples): (Vec<&Feature>, Vec<Samples>) =
            features.iter().filter_map(|&feature| Some((feature, probe.sample(feature)?))).unzip();
        let variations: Vec<[f64; 3]> = samples.iter().map(Samples::variations).collect();
        let across = |axis: usize| (0..samples.len()).filter(|&k| variations[k][axis] > PARALLEL).collect::<Vec<_>>();
        let steadiness = |axis: usize| across(axis).iter().map(|&k| samples[k].steadiness(axis)).fold(1.0, f64::min);
        // Among steady axes the steepest is best, and an axis that no feature crosses has nothing to show of its errors.
        let merit = |&axis: &usize| {
            steadiness(axis).min(STEADY) + 1e-3 * variations.iter().map(|all| all[axis]).sum::<f64>().min(9.0)
        };
        let mut axes: Vec<usize> = (0..dimension).collect();
        axes.sort_by(|a, b| merit(a).total_cmp(&merit(b)));
        let sharp: Vec<usize> = across(axes[dimension - 1]).into_iter().filter(|&k| features[k].is_sharp()).collect();
        let meet = sharp.iter().any(|&i| sharp.iter().any(|&j| i < j && intersect(&samples[i], &samples[j])));
        if halvings > 0 && (meet || steadiness(axes[dimension - 1]) < STEADY) {
            let varied = (0..dimension).filter(|&axis| !across(axis).is_empty());
            let parts =
                varied.fold(vec![part], |parts, axis| parts.into_iter().flat_map(|part| part.halves(axis)).collect());
            return parts.into_iter().try_for_each(|part| self.add_part(part, &features, halvings - 1));
        }
        self.add_slice(part, &features, &axes, [0.0; 3], 1.0)
    }

    /// Integrates over the `axes` of a part, the last innermost, while its other coordinates stay at `xi`.
    fn add_slice(
        &mut self,
        part: Part,
        features: &[&Feature],
        axes: &[usize],
        xi: [f64; 3],
        weight: f64,
    ) -> Result<(), InputError> {
        let (axis, inner) = (axes[0], &axes[1..]);
        let mut stops = Vec::new();
        for corner in 0..1_usize << inner.len() {
            let mut edge = xi;
            inner.iter().enumerate().for_each(|(k, &other)| edge[other] = (corner >> k & 1) as f64);
            let at = |t: f64| self.slots(&part.point(&std::array::from_fn(|k| if k == axis { t } else { edge[k] })));
            let found = crossings(features, at);
            stops.extend(found.iter().map(|&(t, ..)| t).filter(|t| (SHORTEST..1.0 - SHORTEST).contains(t)));
        }
        stops.extend([0.0, 1.0]);
        stops.sort_by(f64::total_cmp);
        stops.dedup_by(|a, b| *a - *b < SHORTEST);
        if !inner.is_empty() {
            // Across the lines, the thin panels of a step hold nothing.
            stops.dedup_by(|a, b| *a - *b < THIN && *a < 1.0);
        }
        let length = part.0[1][axis] - part.0[0][axis];
        let panel = |ends: &[f64]| {
            let (from, width) = (ends[0], ends[1] - ends[0]);
            self.rule.0.iter().zip(&self.rule.1).map(move |(t, share)| {
                (
                    std::array::from_fn(|k| if k == axis { from + width * t } else { xi[k] }),
                    weight * length * width * share,
                )
            })
        };
        let points: Vec<([f64; 3], f64)> = stops.windows(2).flat_map(panel).collect();
        if inner.is_empty() {
            return self
                .add_line(axis, &points.into_iter().map(|(xi, weight)| (part.point(&xi), weight)).collect::<Vec<_>>());
        }
        points.into_iter().try_for_each(|(xi, weight)| self.add_slice(part, features, inner, xi, weight))
    }

    /// Adds whole panels of points of the cell, with their weights, that differ along one axis.
    fn add_line(&mut self, axis: usize, points: &[([f64; 3], f64)]) -> Result<(), InputError> {
        let (dimension, n) = (self.mesh.dimension(), self.basis.nodes().len());
        let positions: Vec<Vec3> = points.iter().map(|(xi, _)| self.mesh.map(self.cell, xi).point).collect();
        let values = self.problem.scaled_terms(&positions)?;
        let along: Vec<_> = points.iter().map(|(xi, _)| self.basis.values(xi[axis])).collect();
        let mut factors =
            [0, 1, 2].map(|k| if k < dimension { self.basis.values(points[0].0[k]) } else { Basis::CONSTANT });
        for (&term, moments) in self.terms.iter().zip(&mut self.moments) {
            factors[axis].fill(0.0);
            for ((along, (_, weight)), value) in along.iter().zip(points).zip(&values[term]) {
                factors[axis].iter_mut().zip(along).for_each(|(sum, along)| *sum += along * weight * value);
            }
            for (row, moments) in moments.chunks_mut(n).enumerate() {
                let across = factors[1][row % n] * factors[2][row / n];
                moments.iter_mut().zip(&factors[0]).for_each(|(moment, along)| *moment += along * across);
            }
            for (values, points) in values[term].chunks(self.rule.0.len()).zip(points.chunks(self.rule.0.len())) {
                let modes = self.modes.each_ref().map(|mode| mode.iter().zip(values).map(|(a, b)| a * b).sum::<f64>());
                let (top, middle) = (modes[0].hypot(modes[1]), modes[2].hypot(modes[3]));
                // The rule is exact to twice the degree of the top coefficient, and the decay so far tells what is left there.
                let left = if top < middle { (top / middle).powi(2) } else { 1.0 };
                self.errors[term] += top * left * points.iter().map(|(_, weight)| weight).sum::<f64>();
            }
        }
        Ok(())
    }
}
