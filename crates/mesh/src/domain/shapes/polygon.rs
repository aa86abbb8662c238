//! The corners of a polygon, and whether it is convex.

use std::f64::consts::TAU;

use super::region;
use crate::domain::boundary::cross;
use crate::domain::curve::Curve;
use crate::error::require_finite;
use crate::{Domain, InputError, Vec3, pad};

/// The true corners, counter-clockwise: repeated vertices and those inside a straight side are dropped.
pub(super) struct Corners {
    pub points: Vec<Vec3>,
    /// Unless it is convex, the number of a vertex at which it is not. It may then cross itself, too.
    pub dent: Option<usize>,
}

impl Corners {
    /// The region inside them.
    pub fn region(&self, key: &'static str) -> Result<Domain, InputError> {
        let (origin, count) = (self.points[0], self.points.len());
        let side = |k: usize| Curve::line(self.points[k] - origin, self.points[(k + 1) % count] - origin);
        region::inside(key, vec![(0..count).map(side).collect()], origin)
    }
}

pub(super) fn corners(vertices: &[[f64; 2]]) -> Result<Corners, InputError> {
    require_finite("vertices", vertices.as_flattened())?;
    let points: Vec<Vec3> = vertices.iter().map(|vertex| pad(vertex)).collect();
    let size = points.iter().map(|p| (p - points[0]).norm()).fold(0.0, f64::max);
    let rounding = 1e-12 * size + 4.0 * f64::EPSILON * points.iter().map(|p| p.amax()).fold(0.0, f64::max);
    let distinct = |&i: &usize| (points[i] - points[(i + 1) % points.len()]).norm() > rounding;
    let ring: Vec<usize> = (0..points.len()).filter(distinct).collect();
    let n = ring.len();
    let turn = |k: usize| {
        let [before, at, after] = [k + n - 1, k, k + 1].map(|k| points[ring[k % n]]);
        let (ahead, twist) = ((at - before).dot(&(after - at)), cross(&(at - before), &(after - at)));
        if ahead > 0.0 && twist.abs() <= rounding * (after - before).norm() { 0.0 } else { twist.atan2(ahead) }
    };
    let turns: Vec<f64> = (0..n).map(turn).collect();
    let off_line = |p: &Vec3| cross(&(points[ring[1]] - points[ring[0]]).normalize(), &(p - points[ring[0]])).abs();
    if n < 3 || size < 1e-60 || points.iter().all(|p| off_line(p) <= rounding) {
        return Err(InputError::new(
            "vertices",
            "the polygon has no area",
            "give at least three vertices that are not on one line",
        ));
    }
    let winding = (turns.iter().sum::<f64>() / TAU).round();
    let is_dent = |turn: &f64| winding.abs() != 1.0 || turn * winding < 0.0 || turn.abs() > TAU / 2.0 - 1e-9;
    let dent = turns.iter().position(is_dent).map(|k| ring[k]);
    let mut corners: Vec<Vec3> = (0..n).filter(|&k| turns[k] != 0.0).map(|k| points[ring[k]]).collect();
    if winding < 0.0 {
        corners[1..].reverse();
    }
    Ok(Corners { points: corners, dent })
}
