//! A convex curve of a few lines and arcs of conics around the origin, as a drawing's profile is.

use std::f64::consts::TAU;

use nalgebra::{Matrix2, Matrix4, Vector2, Vector4};
use serde::{Deserialize, Serialize};

pub(super) type Point = Vector2<f64>;

/// An arc of a circle, of a conic about the axis, and of any conic has at least this many chords. Two points more than fix
/// one must lie on it, or one more on a circle whose chords are even: the corners of any symmetric trapezium lie on one.
const LEAST_CHORDS: [usize; 3] = [3, 4, 6];
/// Even chords are within this factor. Those that follow each other in an arc are within the second, or else one is a line.
const EVEN: f64 = 1.05;
const GRADUAL: f64 = 2.2;
/// A less simple arc must take this many times the chords.
const LONGER: f64 = 1.5;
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
    /// What a conic adds to the circle's second derivatives.
    #[serde(default)]
    oval: Matrix2<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Profile {
    segments: Vec<Segment>,
    /// Unless it is closed, its tangent at its end. It goes on along that, and along the one at its start.
    beyond: Option<Segment>,
    /// Whether it has a line beside some other segment. One no longer than the chords of arcs may be only what they left over.
    #[serde(skip)]
    pub has_flat: bool,
}

/// The angle from one direction to another, counter-clockwise.
fn turn(from: &Point, to: &Point) -> f64 {
    from.perp(to).atan2(from.dot(to)).rem_euclid(TAU)
}

fn chords(points: &[Point]) -> impl Iterator<Item = f64> + Clone {
    points.windows(2).map(|pair| (pair[1] - pair[0]).norm())
}

/// The ratio of the longest chord to the shortest.
fn unevenness(points: &[Point]) -> f64 {
    chords(points).fold(0.0, f64::max) / chords(points).fold(f64::INFINITY, f64::min)
}

pub(super) fn are_gradual(points: &[Point]) -> bool {
    chords(points).zip(chords(points).skip(1)).all(|(a, b)| a.max(b) < GRADUAL * a.min(b))
}

/// Some points, evenly spread from the first to the last, as offsets from the first.
fn spread<const N: usize>(points: &[Point]) -> [Point; N] {
    std::array::from_fn(|k| points[((k + 1) * (points.len() - 1)).div_ceil(N)] - points[0])
}

fn to_right(direction: &Point) -> Point {
    Point::new(direction.y, -direction.x).normalize()
}

impl Segment {
    fn straight(start: Point, normal: Point) -> Self {
        Self { start, normal, curvature: 0.0, oval: Matrix2::zeros() }
    }

    fn line(points: &[Point]) -> Self {
        Self::straight(points[0], to_right(&(points[points.len() - 1] - points[0])))
    }

    /// Through the first, the middle and the last point. Inversion about the first makes it a line.
    fn circle(points: &[Point]) -> Self {
        let [middle, end] = spread(points);
        let normal = to_right(&(middle / middle.norm_squared() - end / end.norm_squared()));
        Self { curvature: -2.0 * normal.dot(&end) / end.norm_squared(), ..Self::straight(points[0], normal) }
    }

    /// Through the same, with the second axis as its own: the meridian of a quadric.
    fn meridian(points: &[Point]) -> Self {
        let (offsets, radius) = (spread::<2>(points), points[0].x);
        let rows = Matrix2::from_fn(|i, j| offsets[i].y.powi(j as i32 + 1));
        let right = Point::from_fn(|i, _| -offsets[i].x * (offsets[i].x + 2.0 * radius));
        let found = rows.lu().solve(&right).unwrap_or(Point::repeat(f64::NAN));
        Self::conic(points[0], Point::new(2.0 * radius, found.x), Matrix2::new(2.0, 0.0, 0.0, 2.0 * found.y))
    }

    /// Through five of the points. It is found as a correction to the circle.
    fn any_conic(points: &[Point]) -> Self {
        let (offsets, normal) = (spread::<4>(points), Self::circle(points).normal);
        let tangent = Point::new(-normal.y, normal.x);
        let row = |o: Point| [tangent.dot(&o), 0.5 * o.x * o.x, o.x * o.y, 0.5 * o.y * o.y];
        let rows = Matrix4::from_fn(|i, j| row(offsets[i])[j]);
        let found = rows.lu().solve(&Vector4::from_fn(|i, _| -normal.dot(&offsets[i])));
        let [tilt, xx, xy, yy] = found.map_or([f64::NAN; 4], Into::into);
        Self::conic(points[0], normal + tangent * tilt, Matrix2::new(xx, xy, xy, yy))
    }

    /// From the first and second derivatives of its equation at its `start`.
    fn conic(start: Point, gradient: Point, hessian: Matrix2<f64>) -> Self {
        Self { oval: hessian / gradient.norm(), ..Self::straight(start, gradient.normalize()) }
    }

    fn is_line(&self) -> bool {
        self.curvature == 0.0 && self.oval == Matrix2::zeros()
    }

    /// The change of its equation's gradient over an offset.
    fn bend(&self, offset: &Point) -> Point {
        offset * self.curvature + self.oval * offset
    }

    /// Its equation's value, which near its start is the distance beyond it, and the gradient of that.
    fn excess(&self, point: &Point) -> (f64, Point) {
        let offset = point - self.start;
        let bend = self.bend(&offset);
        ((self.normal + 0.5 * bend).dot(&offset), self.normal + bend)
    }

    /// Whether it passes within a `tolerance` of some points, and is convex there with the origin behind it.
    fn holds(&self, points: &[Point], tolerance: f64) -> bool {
        points.iter().all(|point| {
            let (excess, gradient) = self.excess(point);
            let tangent = Point::new(-gradient.y, gradient.x);
            let is_convex = || self.bend(&tangent).dot(&tangent) > 0.0 && gradient.dot(point) > 0.0;
            excess.abs() <= tolerance * gradient.norm() && (self.is_line() || is_convex())
        })
    }

    /// The simplest segment that takes many of the first points, and its number of chords.
    fn first(points: &[Point], is_revolved: bool, tolerance: f64) -> Option<(Self, usize)> {
        let longest = |least: usize, through: fn(&[Point]) -> Self| {
            let fits = |(segment, chords): &(Self, usize)| {
                let run = &points[..=*chords];
                segment.holds(run, tolerance) && (segment.is_line() || are_gradual(run))
            };
            (least..points.len()).map(|chords| (through(&points[..=chords]), chords)).take_while(fits).last()
        };
        let line = longest(1, Self::line)?;
        let is_telling =
            |chords: usize| chords > line.1 && (chords > LEAST_CHORDS[0] || unevenness(&points[..=chords]) < EVEN);
        let simple = longest(LEAST_CHORDS[0], Self::circle).filter(|circle| is_telling(circle.1)).unwrap_or(line);
        let meridian = is_revolved.then(|| longest(LEAST_CHORDS[1], Self::meridian)).flatten();
        let conics = meridian.into_iter().chain(longest(LEAST_CHORDS[2], Self::any_conic));
        Some(conics.fold(simple, |best, other| if other.1 as f64 >= LONGER * best.1 as f64 { other } else { best }))
    }

    fn tangent_at(&self, point: &Point) -> Self {
        Self::straight(*point, self.excess(point).1.normalize())
    }

    /// The gauge of its far side, and the gradient of that.
    fn gauge(&self, point: &Point) -> (f64, Point) {
        let (at_origin, slope) = self.excess(&Point::zeros());
        if self.is_line() {
            return (slope.dot(point) / -at_origin, slope / -at_origin);
        }
        let (along, bend) = (slope.dot(point), self.bend(point).dot(point));
        let root = (along * along - 2.0 * bend * at_origin).max(0.0).sqrt();
        let gauge = if along > 0.0 { (along + root) / (-2.0 * at_origin) } else { bend / (root - along) };
        let normal = self.excess(&(point / gauge)).1;
        (gauge, normal * (gauge / normal.dot(point)))
    }
}

impl Profile {
    /// Through some points, counter-clockwise, to within a `tolerance`. A closed one ends with its first point again.
    pub fn through(points: &[Point], is_revolved: bool, tolerance: f64) -> Option<Self> {
        let (mut rest, mut segments, mut lines) = (points, Vec::new(), 0);
        let (mut longest_line, mut longest_chord) = (0.0_f64, 0.0);
        while rest.len() > 1 {
            let (segment, count) = Segment::first(rest, is_revolved, tolerance)?;
            let run = chords(&rest[..=count]);
            match segment.is_line() {
                true => longest_line = longest_line.max(run.sum()),
                false => longest_chord = run.fold(longest_chord, f64::max),
            }
            segments.push(segment);
            (rest, lines) = (&rest[count..], if segment.is_line() { lines + 1 } else { 0 });
            (lines <= MOST_LINES && segments.len() <= MOST_SEGMENTS).then_some(())?;
        }
        let beyond = Some(segments.last()?.tangent_at(&rest[0])).filter(|_| rest[0] != points[0]);
        let is_clear = chords(points).all(|chord| chord > SHORTEST * tolerance);
        let has_flat = is_clear && segments.len() > 1 && longest_line > GRADUAL * longest_chord;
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

    /// Whether it is one conic, or has only lines and a few circles.
    pub fn is_plain(&self) -> bool {
        /// An oval that is drawn with compasses has so many.
        const FEW: usize = 4;
        let arcs = || self.segments.iter().filter(|segment| !segment.is_line());
        self.segments.len() == 1 || (arcs().count() <= FEW && arcs().all(|arc| arc.oval == Matrix2::zeros()))
    }

    /// The points at which two segments meet, each with the normal there.
    pub fn joints(&self) -> impl Iterator<Item = [Point; 2]> {
        self.segments.iter().skip(usize::from(self.beyond.is_some())).map(|segment| [segment.start, segment.normal])
    }
}
