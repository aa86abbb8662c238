//! Where the outlines of a region cross or touch each other.

use std::f64::consts::PI;

use rstar::{AABB, Envelope};

use super::outlines::Outlines;
use super::search::box_of;
use crate::Vec3;
use crate::domain::boundary::cross;
use crate::domain::curve::Curve;

/// Curves touch if they come within this share of the domain's size. Layers in a narrower gap would lose all their digits.
const TOUCH: f64 = 1e-7;
/// A chain doubles back where it turns by less than this short of a half turn.
const CUSP: f64 = 1e-4;

/// A point at which the outlines meet, and the numbers of the two chains, the earlier first.
pub(crate) fn meeting(outlines: &Outlines) -> Option<(Vec3, [usize; 2])> {
    let gap = TOUCH * outlines.extent();
    let with_later = |side: usize| {
        let (curve, chain) = (&outlines.sides[side], outlines.chain_of(side));
        if outlines.turn_at(side).abs() > PI - CUSP {
            return Some((curve.start(), [chain; 2]));
        }
        let around = box_of(curve);
        let around = AABB::from_corners(around.lower().map(|x| x - gap), around.upper().map(|x| x + gap));
        let is_apart =
            |&other: &usize| other > side && other != outlines.next(side) && other != outlines.previous(side);
        outlines.search.boxes.meeting(around).filter(is_apart).find_map(|other| {
            // Sides that only a very short one parts are as good as neighbours, and may come as close as it is long.
            let link =
                [(outlines.next(side), outlines.previous(other)), (outlines.previous(side), outlines.next(other))];
            let link = link.iter().filter(|(a, b)| a == b).map(|link| 0.5 * outlines.sides[link.0].length());
            let place = touch(curve, &outlines.sides[other], link.fold(gap, f64::min))?;
            Some((place, [chain, outlines.chain_of(other)]))
        })
    };
    (0..outlines.sides.len()).find_map(with_later)
}

/// A point of `a` within `gap` of `b`. Curves are halved until their chords decide.
fn touch(a: &Curve, b: &Curve, gap: f64) -> Option<Vec3> {
    let ((place, distance), sags) = (nearest_of_chords(a, b), [a.sag(), b.sag()]);
    if distance - sags[0] - sags[1] > gap {
        None
    } else if sags[0] + sags[1] <= gap {
        Some(place)
    } else if sags[0] > sags[1] {
        a.halves().iter().find_map(|half| touch(half, b, gap))
    } else {
        b.halves().iter().find_map(|half| touch(a, half, gap))
    }
}

/// A place where the chords of two curves are closest, and their distance.
fn nearest_of_chords(a: &Curve, b: &Curve) -> (Vec3, f64) {
    let ([p, q], [r, s]) = ([a.start(), a.point(1.0)], [b.start(), b.point(1.0)]);
    let heights = |[from, to]: [Vec3; 2], points: [Vec3; 2]| points.map(|x| cross(&(to - from), &(x - from)));
    let (mine, theirs) = (heights([r, s], [p, q]), heights([p, q], [r, s]));
    let boxes = [[p, q], [r, s]].map(|[from, to]| AABB::from_corners([from.x, from.y], [to.x, to.y]));
    // Rounding gives any signs to segments on one line, but their boxes are apart.
    if mine[0] * mine[1] < 0.0 && theirs[0] * theirs[1] < 0.0 && boxes[0].intersects(&boxes[1]) {
        return (p.lerp(&q, mine[0] / (mine[0] - mine[1])), 0.0);
    }
    let ends = [(p, [r, s]), (q, [r, s]), (r, [p, q]), (s, [p, q])];
    let ends = ends.map(|(end, [from, to])| (end, Curve::line(from, to).nearest(&end).1.norm()));
    ends.into_iter().fold(ends[0], |best, end| if end.1 < best.1 { end } else { best })
}
