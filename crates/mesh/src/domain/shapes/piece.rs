//! The nearest point on one polynomial piece of a boundary.

use nalgebra::Vector2;

use super::proxy::{Bracket, Proxy};
use crate::Vec3;
use crate::domain::curve::{is_negligible, nearest_on};

/// The most steps of Newton's method, which usually takes two to four.
const STEPS: usize = 30;

/// A piece of a curve or of a surface.
pub(super) enum Piece {
    Curve(Curve),
    Patch(Box<Patch>),
}

/// The coefficients of a cubic in t, which runs from 0 to 1.
pub(super) struct Curve([Vec3; 4]);

/// A polynomial in s and t over the unit square, or over the triangle s + t ≤ 1.
///
/// The mesh treats a triangle as a square with merged corners, but a search in those parameters sticks near the merger.
pub(super) struct Patch {
    /// By the power of t, and then of s.
    coefficients: [[Vec3; 3]; 3],
    /// Three for a triangle.
    edges: Vec<Curve>,
    proxy: Proxy,
}

/// The search for the nearest point among several pieces. Patches are dear, so they wait until all have been bracketed.
pub(super) struct Search<'a> {
    pub x: Vec3,
    /// The square of the distance is at most this.
    pub reach: f64,
    best: Vec3,
    waiting: Vec<(&'a Patch, Bracket)>,
}

impl<'a> Search<'a> {
    pub fn from(x: &Vec3) -> Self {
        Self { x: *x, reach: f64::INFINITY, best: Vec3::repeat(f64::INFINITY), waiting: Vec::new() }
    }

    pub fn consider(&mut self, piece: &'a Piece) {
        match piece {
            Piece::Curve(curve) => {
                self.best = shorter(self.best, curve.nearest(&self.x));
                self.reach = self.reach.min(self.best.norm_squared());
            }
            Piece::Patch(patch) => {
                let bracket = patch.proxy.bracket(&self.x);
                if bracket.lower <= self.reach {
                    self.reach = self.reach.min(bracket.upper);
                    self.waiting.push((patch, bracket));
                }
            }
        }
    }

    /// The vector to the nearest point.
    pub fn finish(mut self) -> Vec3 {
        self.waiting.sort_unstable_by(|a, b| a.1.lower.total_cmp(&b.1.lower));
        self.waiting.iter().fold(self.best, |best, (patch, Bracket { lower, at, .. })| {
            if *lower < best.norm_squared() { patch.improve(&self.x, *at, best) } else { best }
        })
    }
}

/// The shorter of two vectors.
fn shorter(a: Vec3, b: Vec3) -> Vec3 {
    if b.norm_squared() < a.norm_squared() { b } else { a }
}

/// The coefficients of the quadratic with these values at 0, ½ and 1.
fn quadratic([start, middle, end]: [Vec3; 3]) -> [Vec3; 3] {
    [start, middle * 4.0 - start * 3.0 - end, (start + end) * 2.0 - middle * 4.0]
}

/// The value of the quadratic with these coefficients.
fn value([a, b, c]: &[Vec3; 3], s: f64) -> Vec3 {
    a + (b + c * s) * s
}

/// Whether the symmetric matrix [[a, b], [b, c]] is positive definite.
fn is_positive(&[a, b, c]: &[f64; 3]) -> bool {
    a > 0.0 && a * c > b * b
}

impl Piece {
    /// A cubic Bézier curve.
    pub fn bezier([a, b, c, d]: [Vec3; 4]) -> Self {
        Self::Curve(Curve([a, (b - a) * 3.0, (a + c - b * 2.0) * 3.0, d - a + (b - c) * 3.0]))
    }

    /// The patch through three rows of three points. In a `triangle` the last row is one point.
    pub fn through(points: &[Vec3; 9], triangle: bool) -> Self {
        let line = |nodes: [usize; 3]| quadratic(nodes.map(|k| points[k]));
        let edge = |nodes: &[usize; 3]| {
            let [a, b, c] = line(*nodes);
            Curve([a, b, c, Vec3::zeros()])
        };
        let edges =
            [[0, 1, 2], [0, 3, 6], [2, 5, 8], [6, 7, 8]][..4 - usize::from(triangle)].iter().map(edge).collect();
        let coefficients = if triangle {
            let (south, west, zero) = (line([0, 1, 2]), line([0, 3, 6]), Vec3::zeros());
            let mixed = (points[0] + points[5] - points[1] - points[3]) * 4.0;
            [south, [west[1], mixed, zero], [west[2], zero, zero]]
        } else {
            let rows = [0, 3, 6].map(|k| line([k, k + 1, k + 2]));
            let columns = [0, 1, 2].map(|power| quadratic(rows.map(|row| row[power])));
            [0, 1, 2].map(|power| columns.map(|column| column[power]))
        };
        let point = |at: &Vector2<f64>| value(&coefficients.map(|row| value(&row, at.x)), at.y);
        Self::Patch(Box::new(Patch { coefficients, edges, proxy: Proxy::new(point, triangle) }))
    }

    /// Points whose convex hull holds the piece.
    pub fn hull(&self) -> Vec<Vec3> {
        let bezier = |[a, b, c]: [Vec3; 3]| [a, a + b / 2.0, a + b + c];
        match self {
            Self::Curve(Curve([a, b, c, d])) => vec![*a, a + b / 3.0, a + (b * 2.0 + c) / 3.0, a + b + c + d],
            Self::Patch(patch) if patch.is_triangle() => {
                patch.edges.iter().flat_map(|&Curve([a, b, c, _])| bezier([a, b, c])).collect()
            }
            Self::Patch(patch) => {
                let rows = patch.coefficients.map(bezier);
                (0..3).flat_map(|k| bezier(rows.map(|row| row[k]))).collect()
            }
        }
    }
}

impl Curve {
    /// No point of a quadratic is nearer than this. It leaves its chord along c alone, by a quarter of that at most.
    fn bound(&self, x: &Vec3) -> f64 {
        let [start, chord, sag] = [self.0[0] - x, self.0[1] + self.0[2], self.0[2]];
        let offset = start + chord * (-start.dot(&chord) / chord.norm_squared()).clamp(0.0, 1.0);
        let length = offset.norm();
        length - 0.25 * sag.dot(&offset).max(0.0) / length
    }

    fn nearest(&self, x: &Vec3) -> Vec3 {
        let [a, b, c, d] = [self.0[0] - x, self.0[1], self.0[2], self.0[3]];
        nearest_on(|t| [a + (b + (c + d * t) * t) * t, b + (c * 2.0 + d * (3.0 * t)) * t, c * 2.0 + d * (6.0 * t)]).1
    }
}

impl Patch {
    fn is_triangle(&self) -> bool {
        self.edges.len() == 3
    }

    /// How far parameters are outside the patch; negative inside.
    fn excess(&self, at: &Vector2<f64>) -> f64 {
        (-at.min()).max(if self.is_triangle() { at.sum() } else { at.max() } - 1.0)
    }

    /// The vector from `x` to the nearest point, if that is shorter than the `best` so far.
    fn improve(&self, x: &Vec3, start: Vector2<f64>, mut best: Vec3) -> Vec3 {
        // Far from a coarse patch the proxy's start may be poor, and the middle is then a second one.
        let middle = Vector2::repeat(if self.is_triangle() { 1.0 / 3.0 } else { 0.5 });
        for (offset, at, is_sharp) in [start, middle].into_iter().filter_map(|start| self.local_minimum(x, start)) {
            if self.excess(&at) <= 0.0 {
                best = shorter(best, offset);
            }
            if is_sharp {
                // No point of the patch is nearer than a sharp minimum, even one beyond its edges.
                if offset.norm_squared() >= best.norm_squared() {
                    return best;
                }
                break;
            }
        }
        let on_edge = |best: Vec3, edge: &Curve| {
            if edge.bound(x) >= best.norm() { best } else { shorter(best, edge.nearest(x)) }
        };
        self.edges.iter().fold(best, on_edge)
    }

    /// The vector to a local minimum of the distance, its parameters, and whether it is so sharp as to be the only one.
    ///
    /// It may lie a little beyond the edges, where the polynomial goes on.
    fn local_minimum(&self, x: &Vec3, mut at: Vector2<f64>) -> Option<(Vec3, Vector2<f64>, bool)> {
        let [a, b, c] = &self.coefficients;
        let across =
            |t: f64| [a[0] + (b[0] + c[0] * t) * t, a[1] + (b[1] + c[1] * t) * t, a[2] + (b[2] + c[2] * t) * t];
        let rise = |t: f64| [b[0] + c[0] * (2.0 * t), b[1] + c[1] * (2.0 * t), b[2] + c[2] * (2.0 * t)];
        let mut line = across(at.y);
        let (mut offset, mut is_sharp) = (value(&line, at.x) - x, false);
        for _ in 0..STEPS {
            let rise = rise(at.y);
            let (by_s, by_t) = (line[1] + line[2] * (2.0 * at.x), value(&rise, at.x));
            let bends = [line[2] * 2.0, rise[1] + rise[2] * (2.0 * at.x), value(c, at.x) * 2.0];
            let bends = Vec3::new(bends[0].dot(&offset), bends[1].dot(&offset), bends[2].dot(&offset));
            let metric = Vec3::new(by_s.dot(&by_s), by_s.dot(&by_t), by_t.dot(&by_t));
            let hessian = |damping: f64| -> [f64; 3] { (metric * (1.0 + damping) + bends).into() };
            is_sharp = is_positive(&hessian(-0.5));
            let [a, b, c] = [0.0, 0.01, 0.1, 1.0].into_iter().map(hessian).find(is_positive).unwrap_or(metric.into());
            let slope = Vector2::new(by_s.dot(&offset), by_t.dot(&offset));
            let step = Vector2::new(b * slope.y - c * slope.x, b * slope.x - a * slope.y) / (a * c - b * b);
            if is_negligible(step.amax(), -step.dot(&slope), &offset) {
                break;
            }
            let step = step * (0.5 / step.amax()).min(1.0);
            let mut trials = (0..10).map(|k| at + step / f64::from(1 << k)).map(|at| {
                let line = across(at.y);
                (at, value(&line, at.x) - x, line)
            });
            let Some(better) = trials.find(|trial| trial.1.norm_squared() < offset.norm_squared()) else { break };
            (at, offset, line) = better;
            if self.excess(&at) > 0.3 {
                return None;
            }
        }
        Some((offset, at, is_sharp))
    }
}
