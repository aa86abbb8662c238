//! A smooth curve, convex if the polygon is, through the vertices of a polygon.

use crate::edges::bezier;
use crate::point::Point;
use crate::polygon::left_of;
use crate::precision::Precision;

/// One cubic for each side. `samples` are all the file's boundary nodes, which show where it is straight.
/// `None` if every side is straight.
pub(crate) fn through(
    corners: &[Point],
    samples: &[Point],
    precision: &Precision,
    corner_angle: f64,
) -> Option<Vec<[Point; 4]>> {
    let n = corners.len();
    let chord = |side: usize| corners[(side + 1) % n] - corners[side % n];
    let length = |side: usize| chord(side).norm();
    let is_straight = |side: usize| {
        let (a, b, neighbour) = (&corners[side], &corners[(side + 1) % n], length(side + 1).min(length(side + n - 1)));
        let rounding = precision.across(a, b);
        let on_side = |x: &&Point| left_of(a, b, x).abs() <= rounding && (*x - a).dot(&(*x - b)) < 0.0;
        length(side) > 4.0 * length(side + 1).max(length(side + n - 1))
            || (length(side) > 1.5 * neighbour && samples.iter().any(|x| on_side(&x)))
    };
    let straight: Vec<bool> = (0..n).map(is_straight).collect();
    // The angles between the tangent at a vertex and the sides before and after it; `None` at a corner.
    let split = |vertex: usize| {
        let (before, after) = ((vertex + n - 1) % n, vertex % n);
        let turn = chord(before).cross(&chord(after)).z.atan2(chord(before).dot(&chord(after)));
        let first = match (straight[before], straight[after]) {
            (true, true) => return None,
            (true, false) => 0.0,
            (false, true) => turn,
            // That of the circle through the vertex and its neighbours.
            (false, false) => (length(before) * turn.sin()).atan2(length(after) + length(before) * turn.cos()),
        };
        (turn.abs().to_degrees() <= corner_angle).then_some([first, turn - first])
    };
    let angles = |side: usize| {
        let (start, end) = (split(side).map(|angles| angles[1]), split(side + 1).map(|angles| angles[0]));
        // Next to a corner, the side is an arc of a circle.
        [start.or(end).unwrap_or(0.0), end.or(start).unwrap_or(0.0)]
    };
    let edge = |side: usize| {
        let (a, b, [start, end]) = (corners[side], corners[(side + 1) % n], angles(side));
        if [start, end] == [0.0; 2] {
            return bezier(&[a, b]);
        }
        let turned = |angle: f64| chord(side) * angle.cos() + Point::z().cross(&chord(side)) * angle.sin();
        // A handle that stops short of where the two tangents meet keeps the cubic convex, unless it has an inflection.
        let handle = |other: f64| {
            let most = if start * end < 0.0 { 1.0 } else { (other.sin() / (start + end).sin()).max(0.05) };
            (1.0 / (3.0 * ((start + end) / 4.0).cos().powi(2))).min(most)
        };
        [a, a + turned(-start) * handle(end), b - turned(end) * handle(start), b]
    };
    (0..n).any(|side| angles(side) != [0.0; 2]).then(|| (0..n).map(edge).collect())
}
