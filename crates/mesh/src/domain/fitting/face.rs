//! One smooth face: the simplest surface that agrees with its facets.
//!
//! That is a plane, a [swept](Swept) profile with a line in it, a cone or cylinder, a quadric, a plain curved profile, a
//! [rounded box](RoundedBox), the quadric with a correction by a polynomial in the direction, or else a profile of several conics.

use std::cell::LazyCell;
use std::iter::once_with;

use nalgebra::{Matrix4, Vector4};
use serde::{Deserialize, Serialize};

use super::evidence::{Evidence, normal, some};
use super::least_squares::{Row, least_squares};
use super::rounded::RoundedBox;
use super::swept::{Sweep, Swept};
use crate::{Mat3, Switch, Vec3};

/// A face that is this close to its nodes, as a share of their distance from the centre, needs no more terms.
pub(super) const EXACT: f64 = 2e-5;
/// A profile is sought to within these, for files that have fewer digits.
const TOLERANCES: [f64; 3] = [EXACT, 10.0 * EXACT, 50.0 * EXACT];
/// The degrees of the correction. Each needs twice as many nodes as it has terms.
const DEGREES: [i32; 5] = [4, 6, 8, 10, 12];
/// The ways to seek the apex of a [cone](Face::cone).
const APEX_SEARCHES: [(usize, f64); 2] = [(1, 1.0), (6, 1e-2)];
/// A less simple surface must gain the first factor. Below this miss, which may be the file's rounding, it must gain the second:
/// it could follow that with the terms that the nodes leave open.
const GAINS: [f64; 2] = [1.5, 5.0];
const ROUNDING: f64 = 2e-3;
/// The weight of the equations that only settle what the nodes leave open.
const WEAK: f64 = 1e-4;

/// A face, as the factor by which it must be scaled about the centre to pass through a point.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Face {
    /// The quadric is linear·y + y·(square y) = 1.
    linear: Vec3,
    square: Mat3,
    /// The powers of each term of the correction, with its factor.
    terms: Vec<([i32; 3], f64)>,
    /// Either of these stands in for those.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    swept: Option<Swept>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rounded: Option<RoundedBox>,
}

/// |y| times a product of powers of y/|y|, and its gradient.
fn term(powers: &[i32; 3], unit: &Vec3, length: f64) -> (f64, Vec3) {
    let factors = [0, 1, 2].map(|k| unit[k].powi(powers[k]));
    let slope = Vec3::from_fn(|k, _| {
        f64::from(powers[k]) * unit[k].powi((powers[k] - 1).max(0)) * factors[(k + 1) % 3] * factors[(k + 2) % 3]
    });
    let value: f64 = factors.iter().product();
    (length * value, unit * (value - slope.dot(unit)) + slope)
}

/// The equation p·(Q r) = 0 for the coefficients of a quadric Q, in homogeneous coordinates and with a `weight`.
fn conjugacy(p: &Vector4<f64>, r: &Vector4<f64>, weight: f64) -> Row {
    let both = |i: usize, j: usize| weight * (p[i] * r[j] + p[j] * r[i]);
    let halves = [(0, 3), (1, 3), (2, 3), (0, 0), (1, 1), (2, 2)].map(|(i, j)| 0.5 * both(i, j));
    (halves.into_iter().chain([both(1, 2), both(0, 2), both(0, 1)]).collect(), weight * p.w * r.w)
}

/// The unit vector that a symmetric matrix shrinks most.
fn null_vector(matrix: Matrix4<f64>) -> Vector4<f64> {
    /// The limit only ends the search in a matrix that is not finite.
    const MOST_STEPS: usize = 200;
    let found = matrix.try_symmetric_eigen(f64::EPSILON, MOST_STEPS);
    found.map_or(Vector4::w(), |found| found.eigenvectors.column(found.eigenvalues.iamin()).into())
}

impl Face {
    pub fn gauge(&self, y: &Vec3) -> (f64, Vec3) {
        if let Some(swept) = &self.swept {
            return swept.gauge(y);
        }
        if let Some(rounded) = &self.rounded {
            return rounded.gauge(y);
        }
        let (along, image) = (self.linear.dot(y), self.square * y);
        let root = (along * along + 4.0 * y.dot(&image)).max(0.0).sqrt();
        let bend = if root > 0.0 { (self.linear * along + image * 4.0) / root } else { Vec3::zeros() };
        let quadric = (0.5 * (along + root), 0.5 * (self.linear + bend));
        let Some(unit) = y.try_normalize(0.0).filter(|_| !self.terms.is_empty()) else { return quadric };
        let terms = self.terms.iter().map(|(powers, factor)| (term(powers, &unit, y.norm()), factor));
        terms.fold(quadric, |sum, ((value, gradient), factor)| (sum.0 + value * factor, sum.1 + gradient * *factor))
    }

    /// Functions of its points that are zero where its curvature jumps.
    pub fn switches(&self) -> impl Iterator<Item = Switch<'_>> {
        let swept = self.swept.iter().flat_map(Swept::switches).map(|switch| Box::new(switch) as Switch);
        swept.chain(self.rounded.iter().flat_map(RoundedBox::switches).map(|switch| Box::new(switch) as Switch))
    }

    /// `to_true` takes round coordinates to some with true angles.
    pub fn fit(evidence: &Evidence, to_true: &Mat3) -> Self {
        let judged = |face: Self| (evidence.miss(|y| face.gauge(y).0), face);
        let mut best = judged(Self::plane(evidence));
        if best.0 < EXACT {
            return best.1;
        }
        let quadric = LazyCell::new(|| Self::quadric(evidence));
        let cones = APEX_SEARCHES.into_iter().map(|search| Self::cone(evidence, search));
        let swept = TOLERANCES.into_iter().flat_map(|tolerance| {
            Sweep::candidates(evidence, to_true).filter_map(move |sweep| Swept::fit(sweep, evidence, tolerance))
        });
        let degrees = DEGREES.into_iter().filter(|degree| 2 * (degree + 1).pow(2) as usize <= evidence.own.len());
        // A quadric passes through any three rings, so a profile with lines comes first: it adds nothing to the facets.
        let (flat, round): (Vec<Swept>, Vec<Swept>) = swept.partition(Swept::has_flat);
        let (pieced, round): (Vec<Swept>, Vec<Swept>) = round.into_iter().partition(Swept::is_pieced);
        let of_profile = |swept: Swept| Self { swept: Some(swept), ..Self::default() };
        let rounded = once_with(|| RoundedBox::fit(evidence, to_true, TOLERANCES[2])).flatten();
        let mut others = (flat.into_iter().map(of_profile).chain(cones))
            .chain(once_with(|| quadric.clone()))
            .chain(round.into_iter().map(of_profile))
            .chain(rounded.map(|rounded| Self { rounded: Some(rounded), ..Self::default() }))
            .chain(degrees.map(|degree| quadric.corrected(degree, evidence)))
            .chain(pieced.into_iter().map(of_profile));
        while best.0 >= EXACT
            && let Some(other) = others.next().map(judged)
        {
            let may_be_rounding = best.0 < ROUNDING && best.1.terms.is_empty();
            best = if GAINS[usize::from(may_be_rounding)] * other.0 < best.0 { other } else { best };
        }
        best.1
    }

    fn plane(evidence: &Evidence) -> Self {
        let linear = least_squares(&some(&evidence.own).map(|y| (y.as_slice().to_vec(), 1.0)).collect::<Vec<_>>());
        Self { linear: Vec3::from_column_slice(linear.as_slice()), ..Self::default() }
    }

    /// The quadric through the nodes that best meets some `further` equations.
    fn through(evidence: &Evidence, further: impl Iterator<Item = Row>) -> Self {
        let at_nodes = some(&evidence.own).map(|y| conjugacy(&y.push(1.0), &y.push(1.0), 1.0));
        let c = least_squares(&at_nodes.chain(further).collect::<Vec<_>>());
        let square = Mat3::new(c[3], c[8], c[7], c[8], c[4], c[6], c[7], c[6], c[5]);
        Self { linear: Vec3::new(c[0], c[1], c[2]), square, ..Self::default() }
    }

    fn quadric(evidence: &Evidence) -> Self {
        let between = some(&evidence.between).map(|sample| sample.point.push(1.0));
        Self::through(evidence, between.map(|y| conjugacy(&y, &y, WEAK)))
    }

    /// A quadric that is singular at an apex, which for a cylinder is at infinity.
    ///
    /// If the facets run along its rulings, their planes meet there. Otherwise they only pass near, and it is sought in more
    /// `steps` of Newton's method, each with less `trust` in the last.
    fn cone(evidence: &Evidence, (steps, trust): (usize, f64)) -> Self {
        let plane = |corners: &[Vec3; 3]| normal(corners).push(-normal(corners).dot(&corners[0]));
        let planes = some(&evidence.triangles).map(plane);
        let (mut apex, mut matrix) =
            (null_vector(planes.map(|plane| plane * plane.transpose()).sum()), Matrix4::zeros());
        for _ in 0..steps {
            let level = (0..4).map(|axis| conjugacy(&apex, &Vector4::ith(axis, 1.0), trust));
            let Self { linear, square, .. } = Self::through(evidence, level.chain([conjugacy(&apex, &apex, 1.0)]));
            let border = (0.5 * linear).push(-1.0);
            matrix = square.to_homogeneous();
            matrix.set_column(3, &border);
            matrix.set_row(3, &border.transpose());
            apex = null_vector(matrix);
        }
        // What is left of that eigenvalue would round the tip by its square root.
        matrix -= apex * apex.transpose() * apex.dot(&(matrix * apex));
        matrix /= -matrix[(3, 3)];
        Self { linear: 2.0 * matrix.column(3).xyz(), square: matrix.fixed_view::<3, 3>(0, 0).into(), ..Self::default() }
    }

    /// Between its own nodes the correction follows the facets, and beyond them it is kept small.
    fn corrected(&self, degree: i32, evidence: &Evidence) -> Self {
        let (Evidence { own, between, .. }, all) = (evidence, &evidence.whole.nodes);
        let powers = (0..=degree).flat_map(|i| (0..=degree).flat_map(move |j| [0, 1].map(|k| [i, j, k])));
        let powers: Vec<[i32; 3]> = powers.filter(|powers| powers.iter().sum::<i32>() <= degree).collect();
        let row = |y: &Vec3, weight: f64| {
            powers.iter().map(|powers| weight * term(powers, &y.normalize(), y.norm()).0).collect()
        };
        let through = |y: &Vec3, weight: f64| (row(y, weight), weight * (1.0 - self.gauge(y).0));
        let between = some(between).map(|sample| through(&sample.point, WEAK.sqrt()));
        let beyond = some(all).filter(|_| own.len() < all.len()).map(|y| (row(y, WEAK.sqrt()), 0.0));
        let factors =
            least_squares(&some(own).map(|y| through(y, 1.0)).chain(between).chain(beyond).collect::<Vec<_>>());
        Self { terms: powers.iter().copied().zip(factors.iter().copied()).collect(), ..self.clone() }
    }
}
