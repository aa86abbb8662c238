//! How far a point of a solid may be off a plane, and still count as on it.

use crate::frame::Frame;
use crate::point::Point;

/// A node may lie this share of the domain's size inside the hull.
pub(crate) const NODE_DEPTH: f64 = 2e-3;

/// A point is on a plane within this many roundings: its own, and those of the points that fix the plane.
const ON_PLANE: f64 = 3.0;

/// How deep a dent along this normal may be.
pub(crate) fn allowed_depth(frame: &Frame, normal: &Point) -> f64 {
    (NODE_DEPTH * frame.precision.size(normal)).max(on_plane(frame, normal))
}

pub(crate) fn on_plane(frame: &Frame, normal: &Point) -> f64 {
    ON_PLANE * frame.precision.rounding(normal)
}
