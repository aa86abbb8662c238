//! A polynomial curve over the unit interval.

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use crate::{Mat3, Vec3};

/// A curve is judged on this many equal parts.
const PARTS: usize = 8;
/// Between those samples, a second derivative may be this many times as great as at them.
const UNSAMPLED: f64 = 1.5;

/// Newton's method usually takes two to four steps.
const MOST_STEPS: usize = 30;
/// The radius of a fan's arc. It moves no point, and its square is still a number.
const VANISHING: f64 = 1e-120;

/// The coefficients of the powers of the parameter.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Curve(Vec<Vec3>);

/// The angle from one direction to another in the plane, counter-clockwise.
pub(crate) fn turn(from: &Vec3, to: &Vec3) -> f64 {
    from.cross(to).z.atan2(from.dot(to))
}

impl Curve {
    pub fn line(from: Vec3, to: Vec3) -> Self {
        Self(vec![from, to - from])
    }

    pub fn bezier([a, b, c, d]: [Vec3; 4]) -> Self {
        Self(vec![a, (b - a) * 3.0, (a + c - b * 2.0) * 3.0, d - a + (b - c) * 3.0])
    }

    /// The interpolant at Chebyshev's points, and how far it strays from the function between them.
    pub fn fit(degree: usize, function: impl Fn(f64) -> Vec3) -> (Self, f64) {
        let node = |k: f64| 0.5 - 0.5 * (std::f64::consts::PI * k / degree as f64).cos();
        let (start, nodes) = (function(0.0), (1..=degree).map(|k| node(k as f64)).collect::<Vec<_>>());
        let offsets: Vec<Vec3> = nodes.iter().map(|&t| function(t) - start).collect();
        let powers = DMatrix::from_fn(degree, degree, |i, j| nodes[i].powi(j as i32 + 1));
        let solved = powers.lu().solve(&DMatrix::from_fn(degree, 3, |i, axis| offsets[i][axis]));
        let rest = solved.iter().flat_map(|rows| rows.row_iter()).map(|row| Vec3::from_fn(|axis, _| row[axis]));
        let curve = Self([start].into_iter().chain(rest).collect());
        // The first is off the middle, where an odd error vanishes.
        let between = [0.3].into_iter().chain((0..degree).map(|k| node(k as f64 + 0.5)));
        let error = between.map(|t| (curve.point(t) - function(t)).norm()).fold(0.0, f64::max);
        (curve, error)
    }

    /// An arc of no size at a point, whose direction turns from this one by an angle of up to 90°. It is the facet of a *fan*:
    /// a sector of spokes around a sharp re-entrant corner.
    pub fn fan(at: Vec3, direction: &Vec3, angle: f64) -> Self {
        const DEGREE: usize = 13;
        let left = Vec3::z().cross(direction);
        let term = |power: usize| {
            let size = (1..power).fold(VANISHING, |size, k| size * angle / (k + 1) as f64);
            [*direction, left, -direction, -left][(power - 1) % 4] * size
        };
        Self([at].into_iter().chain((1..=DEGREE).map(term)).collect())
    }

    pub fn is_fan(&self) -> bool {
        self.0[1].amax() <= 2.0 * VANISHING
    }

    /// Whether stored data make a curve.
    pub fn is_whole(&self) -> bool {
        self.has_terms() && self.length() > 0.0
    }

    /// The same, where it may be a single point.
    pub fn has_terms(&self) -> bool {
        self.0.len() >= 2
    }

    pub fn is_straight(&self) -> bool {
        self.0.len() == 2
    }

    pub fn start(&self) -> Vec3 {
        self.0[0]
    }

    pub fn point(&self, t: f64) -> Vec3 {
        self.0.iter().rev().fold(Vec3::zeros(), |sum, coefficient| sum * t + coefficient)
    }

    /// The point and its first two derivatives.
    #[inline]
    pub fn jet(&self, t: f64) -> [Vec3; 3] {
        let horner = |[a, b, c]: [Vec3; 3], coefficient: &Vec3| [a * t + coefficient, b * t + a, c * t + b * 2.0];
        self.0.iter().rev().fold([Vec3::zeros(); 3], horner)
    }

    /// The unit tangent.
    pub fn direction(&self, t: f64) -> Vec3 {
        self.jet(t)[1].normalize()
    }

    /// That of its chord.
    pub fn length(&self) -> f64 {
        self.0[1..].iter().sum::<Vec3>().norm()
    }

    /// The part between two parameters, which runs backward if they fall.
    pub fn section(&self, [from, to]: [f64; 2]) -> Self {
        let mut shifted = self.0.clone();
        for first in 0..shifted.len() - 1 {
            (first..shifted.len() - 1).rev().for_each(|k| shifted[k] = shifted[k] + shifted[k + 1] * from);
        }
        Self(shifted.iter().zip(0..).map(|(coefficient, power)| coefficient * (to - from).powi(power)).collect())
    }

    pub fn halves(&self) -> [Self; 2] {
        [[0.0, 0.5], [0.5, 1.0]].map(|span| self.section(span))
    }

    /// The same curve in coordinates about `origin`.
    pub fn about(mut self, origin: &Vec3) -> Self {
        self.0[0] -= origin;
        self
    }

    pub fn transform(&mut self, matrix: &Mat3) {
        self.0.iter_mut().for_each(|coefficient| *coefficient = matrix * *coefficient);
    }

    /// Parameters that show its shape: only the ends of a straight one.
    pub fn samples(&self) -> impl Iterator<Item = f64> + Clone + use<> {
        let parts = if self.is_straight() { 1 } else { PARTS };
        (0..=parts).map(move |k| k as f64 / parts as f64)
    }

    /// The angle through which it turns, in either direction.
    pub fn turning(&self) -> f64 {
        let directions: Vec<Vec3> = self.samples().map(|t| self.direction(t)).collect();
        directions.windows(2).map(|pair| turn(&pair[0], &pair[1]).abs()).sum()
    }

    /// A bound on its distance from its chord.
    pub fn sag(&self) -> f64 {
        UNSAMPLED / 8.0 * self.samples().map(|t| self.jet(t)[2].norm()).fold(0.0, f64::max)
    }

    /// The same for the chords between its [samples](Curve::samples).
    pub fn sag_between_samples(&self) -> f64 {
        self.sag() / (PARTS * PARTS) as f64
    }

    /// The parameter of the point that is nearest to `x`, and the vector to it.
    #[inline]
    pub fn nearest(&self, x: &Vec3) -> (f64, Vec3) {
        if let [start, chord] = self.0[..] {
            let t = ((x - start).dot(&chord) / chord.norm_squared()).clamp(0.0, 1.0);
            return (t, start - x + chord * t);
        }
        if self.is_fan() {
            return (0.0, self.start() - x);
        }
        nearest_on(|t| {
            let [point, tangent, bend] = self.jet(t);
            [point - x, tangent, bend]
        })
    }
}

/// Whether a step of this `length`, which lowers the square of the distance by `gain`, is too small to matter.
pub(crate) fn is_negligible(length: f64, gain: f64, offset: &Vec3) -> bool {
    length < 1e-15 || gain <= 1e-15 * offset.norm_squared()
}

/// The parameter of a curve's point that is nearest to the origin, and that point. `jet` gives a point with its first two
/// derivatives. It is Newton's method on the square of the distance, from the nearest point of the chord.
#[inline]
pub(crate) fn nearest_on(jet: impl Fn(f64) -> [Vec3; 3]) -> (f64, Vec3) {
    let [start, end] = [0.0, 1.0].map(|t| jet(t)[0]);
    let mut t = (start.dot(&(start - end)) / (end - start).norm_squared()).clamp(0.0, 1.0);
    let [mut offset, mut tangent, mut bend] = jet(t);
    for _ in 0..MOST_STEPS {
        let (slope, speed) = (tangent.dot(&offset), tangent.norm_squared());
        let step = (t - slope / (speed + bend.dot(&offset)).max(1e-6 * speed)).clamp(0.0, 1.0) - t;
        if is_negligible(step.abs(), -step * slope, &offset) {
            break;
        }
        let mut trials = (0..10).map(|k| t + step / f64::from(1 << k)).map(|t| (t, jet(t)));
        let Some(better) = trials.find(|trial| trial.1[0].norm_squared() < offset.norm_squared()) else { break };
        (t, [offset, tangent, bend]) = better;
    }
    // Beyond the centre of curvature, both ends are local minima.
    let nearer =
        |best: (f64, Vec3), end: (f64, Vec3)| if end.1.norm_squared() < best.1.norm_squared() { end } else { best };
    [(0.0, start), (1.0, end)].into_iter().fold((t, offset), nearer)
}
