//! Convex polygons: the hull of points in the plane, and its true corners.

use crate::point::Point;
use crate::precision::Precision;

/// How far `x` is to the left of the line from `a` to `b`.
pub(crate) fn left_of(a: &Point, b: &Point, x: &Point) -> f64 {
    (b - a).cross(&(x - a)).z / (b - a).norm()
}

/// The area on the left of a closed ring of points.
pub(crate) fn area(ring: &[Point]) -> f64 {
    ring.windows(2).map(|pair| (pair[0] - ring[0]).cross(&(pair[1] - ring[0])).z / 2.0).sum()
}

pub(crate) struct Hull {
    /// Counter-clockwise.
    pub ring: Vec<Point>,
    middle: Point,
    /// The direction of each vertex from the middle, with its number, in ascending order.
    sectors: Vec<(f64, usize)>,
}

impl Hull {
    /// `None` if the points are on one line.
    pub fn of(points: &[Point]) -> Option<Self> {
        let ring = Some(andrew(points)).filter(|ring| ring.len() >= 3)?;
        let middle = ring.iter().sum::<Point>() / ring.len() as f64;
        let mut sectors: Vec<(f64, usize)> =
            ring.iter().map(|x| (x.y - middle.y).atan2(x.x - middle.x)).zip(0..).collect();
        sectors.sort_by(|a, b| a.0.total_cmp(&b.0));
        Some(Self { ring, middle, sectors })
    }

    /// How far a point is inside the side that lies beyond it, and the normal of that side.
    pub fn depth(&self, x: &Point) -> (f64, Point) {
        let (n, angle) = (self.ring.len(), (x.y - self.middle.y).atan2(x.x - self.middle.x));
        let side = self.sectors[(self.sectors.partition_point(|sector| sector.0 <= angle) + n - 1) % n].1;
        let (a, b) = (&self.ring[side], &self.ring[(side + 1) % n]);
        (left_of(a, b, x), (b - a).cross(&Point::z()).normalize())
    }
}

/// The convex hull, counter-clockwise from the leftmost point, by Andrew's two chains.
fn andrew(points: &[Point]) -> Vec<Point> {
    let mut sorted = points.to_vec();
    sorted.sort_by(|a, b| (a.x + 0.0).total_cmp(&(b.x + 0.0)).then(a.y.total_cmp(&b.y)));
    let flat = |x: &Point| robust::Coord { x: x.x, y: x.y };
    let half = |points: &mut dyn Iterator<Item = &Point>| {
        let mut chain: Vec<Point> = Vec::new();
        for x in points {
            while matches!(&chain[..], [.., a, b] if robust::orient2d(flat(a), flat(b), flat(x)) <= 0.0) {
                chain.pop();
            }
            chain.push(*x);
        }
        chain.pop();
        chain
    };
    [half(&mut sorted.iter()), half(&mut sorted.iter().rev())].concat()
}

/// Drops the vertices of a polygon that lie within rounding of a straight side, farthest first.
pub(crate) fn simplify(ring: &[Point], precision: &Precision) -> Vec<Point> {
    let n = ring.len();
    let farthest_from = |from: usize| {
        (0..n).max_by(|&a, &b| (ring[a] - ring[from]).norm().total_cmp(&(ring[b] - ring[from]).norm())).unwrap_or(0)
    };
    let start = farthest_from(0);
    let opposite = start + (farthest_from(start) + n - start) % n.max(1);
    let (mut kept, mut pending) =
        (Vec::new(), if n < 3 { Vec::new() } else { vec![(opposite, start + n), (start, opposite)] });
    while let Some((a, b)) = pending.pop() {
        match (a + 1..b)
            .map(|k| (k, left_of(&ring[a % n], &ring[b % n], &ring[k % n]).abs()))
            .max_by(|p, q| p.1.total_cmp(&q.1))
        {
            Some((k, height)) if height > precision.across(&ring[a % n], &ring[b % n]) => {
                pending.extend([(k, b), (a, k)])
            }
            _ => kept.push(ring[a % n]),
        }
    }
    // The farthest point from a chord may be anywhere along a side that is parallel to it.
    let mut corners: Vec<Point> = Vec::new();
    for (k, x) in kept.iter().enumerate() {
        let next = &kept[(k + 1) % kept.len()];
        if corners.last().is_none_or(|last| left_of(last, next, x).abs() > 0.5 * precision.across(last, next)) {
            corners.push(*x);
        }
    }
    corners
}
