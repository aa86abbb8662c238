//! The check that a list of vertices is a convex polygon.

use std::f64::consts::TAU;

use crate::domain::boundary::cross;
use crate::error::require_finite;
use crate::{InputError, Vec3, pad, show_point};

/// The true corners, counter-clockwise: repeated vertices and those inside a straight side are dropped.
pub(super) fn corners(vertices: &[[f64; 2]]) -> Result<Vec<Vec3>, InputError> {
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
    if winding.abs() != 1.0 {
        let help = "list the vertices in order around the boundary, in either direction";
        return Err(InputError::new("vertices", "the polygon crosses itself", help));
    }
    if let Some(k) = turns.iter().position(|turn| turn * winding < 0.0 || turn.abs() > TAU / 2.0 - 1e-9) {
        let message =
            format!("the polygon is not convex at vertex {}, {}", ring[k] + 1, show_point(&vertices[ring[k]]));
        let help = "remove that vertex or move it outward, and check that the vertices are in order";
        return Err(InputError::new("vertices", message, help).at(ring[k]));
    }
    let mut corners: Vec<Vec3> = (0..n).filter(|&k| turns[k] != 0.0).map(|k| points[ring[k]]).collect();
    if winding < 0.0 {
        corners[1..].reverse();
    }
    Ok(corners)
}
