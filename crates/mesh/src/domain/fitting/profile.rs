//! A convex curve of a few lines and circular arcs around the origin, as a drawing's profile is.

use std::f64::consts::TAU;

use nalgebra::Vector2;
use serde::{Deserialize, Serialize};

pub(super) type Point = Vector2<f64>;

/// An arc has at least this many chords, whose lengths are within the second factor. Any three points lie on a circle, and so
/// do the corners of a symmetric trapezium, so the fewest chords must be within the first.
const LEAST_CHORDS: usize = 3;
const UNEVEN: [f64; 2] = [1.05, 2.0];
/// A chord of fewer tolerances than this may be only rounding, between two nodes of one ring.
const SHORTEST: f64 = 10.0;
/// A curve with more lines than this in a row, or more segments than this in all, is some other curve.
const MOST_LINES: usize = 4;
const MOST_SEGMENTS: usize = 16;

/// A line or an arc, counter-clockwise from its start.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Segment {
    start: Point,
    /// The outward unit normal there.
    normal: Point,
    curvature: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Profile {
    segments: Vec<Segment>,
    /// Unless it is closed, its tangent at its end. It goes on along that, and along the one at its start.
    beyond: Option<Segment>,
    /// Whether it has a line beside some other segment. One even chord among those of arcs may be only what they left over.
    pub has_flat: bool,
}

/// The angle from one direction to another, counter-clockwise.
fn turn(from: &Point, to: &Point) -> f64 {
    from.perp(to).atan2(from.dot(to)).rem_euclid(TAU)
}

fn are_even(points: &[Point]) -> bool {
    let chords = points.windows(2).map(|pair| (pair[1] - pair[0]).norm());
    let allowed = UNEVEN[usize::from(chords.len() > LEAST_CHORDS)];
    chords.clone().fold(0.0, f64::max) < allowed * chords.fold(f64::INFINITY, f64::min)
}

fn to_right(direction: &Point) -> Point {
    Point::new(direction.y, -direction.x).normalize()
}

impl Segment {
    fn line(points: &[Point]) -> Self {
        Self { start: points[0], normal: to_right(&(points[points.len() - 1] - points[0])), curvature: 0.0 }
    }

    /// Through the first, the middle and the last point. Inversion about the first makes it a line.
    fn arc(points: &[Point]) -> Self {
        let [middle, end] = [points.len() / 2, points.len() - 1].map(|k| points[k] - points[0]);
        let normal = to_right(&(middle / middle.norm_squared() - end / end.norm_squared()));
        Self { start: points[0], normal, curvature: -2.0 * normal.dot(&end) / end.norm_squared() }
    }

    /// About the distance of a point beyond it, and the gradient of that.
    fn excess(&self, point: &Point) -> (f64, Point) {
        let offset = point - self.start;
        (self.normal.dot(&offset) + 0.5 * self.curvature * offset.norm_squared(), self.normal + offset * self.curvature)
    }

    fn tangent_at(&self, point: &Point) -> Self {
        Self { start: *point, normal: self.excess(point).1.normalize(), curvature: 0.0 }
    }

    /// The gauge of its far side, and the gradient of that.
    fn gauge(&self, point: &Point) -> (f64, Point) {
        let (at_origin, slope) = self.excess(&Point::zeros());
        if self.curvature == 0.0 {
            return (slope.dot(point) / -at_origin, slope / -at_origin);
        }
        let (along, bend) = (slope.dot(point), self.curvature * point.norm_squared());
        let root = (along * along - 2.0 * bend * at_origin).max(0.0).sqrt();
        let gauge = if along > 0.0 { (along + root) / (-2.0 * at_origin) } else { bend / (root - along) };
        let normal = self.excess(&(point / gauge)).1;
        (gauge, normal * (gauge / normal.dot(point)))
    }
}

impl Profile {
    /// Through some points, counter-clockwise, to within a `tolerance`. A closed one ends with its first point again.
    pub fn through(points: &[Point], tolerance: f64) -> Option<Self> {
        let holds =
            |segment: Segment, run: &[Point]| run.iter().all(|point| segment.excess(point).0.abs() <= tolerance);
        let is_line = |run: &[Point]| holds(Segment::line(run), run);
        let is_arc = |run: &[Point]| are_even(run) && holds(Segment::arc(run), run);
        let (mut rest, mut segments, mut lines) = (points, Vec::new(), 0);
        while rest.len() > 1 {
            let longest = |least: usize, test: &dyn Fn(&[Point]) -> bool| {
                (least..rest.len()).take_while(|&k| test(&rest[..=k])).last()
            };
            let straight = longest(1, &is_line)?;
            let bent = longest(LEAST_CHORDS, &is_arc).filter(|&chords| chords > straight);
            segments.push(bent.map_or(Segment::line(&rest[..=straight]), |chords| Segment::arc(&rest[..=chords])));
            (rest, lines) = (&rest[bent.unwrap_or(straight)..], if bent.is_some() { 0 } else { lines + 1 });
            (lines <= MOST_LINES && segments.len() <= MOST_SEGMENTS).then_some(())?;
        }
        let beyond = Some(segments.last()?.tangent_at(&rest[0])).filter(|_| rest[0] != points[0]);
        let lines = segments.iter().filter(|segment| segment.curvature == 0.0).count();
        let is_clear = points.windows(2).all(|pair| (pair[1] - pair[0]).norm() > SHORTEST * tolerance);
        let has_flat = is_clear && segments.len() > 1 && lines > 0 && (lines == segments.len() || !are_even(points));
        Some(Self { segments, beyond, has_flat })
    }

    /// The factor by which it must be scaled to pass through a point, and the gradient of that.
    pub fn gauge(&self, point: &Point) -> (f64, Point) {
        let Some(first) = self.segments.first().filter(|_| *point != Point::zeros()) else { return Default::default() };
        let angle = turn(&first.start, point);
        let is_past = |segment: &Segment| turn(&first.start, &segment.start) <= angle;
        let Some(beyond) = self.beyond.filter(is_past) else {
            return self.segments[self.segments[1..].partition_point(is_past)].gauge(point);
        };
        let [before, after] = [first.tangent_at(&first.start), beyond].map(|tangent| tangent.gauge(point));
        if before.0 > after.0 { before } else { after }
    }

    /// The points at which two segments meet, each with the normal there.
    pub fn joints(&self) -> impl Iterator<Item = [Point; 2]> {
        self.segments.iter().skip(usize::from(self.beyond.is_some())).map(|segment| [segment.start, segment.normal])
    }
}
