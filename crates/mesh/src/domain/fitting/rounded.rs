//! A face that is a box with one radius on all its edges and corners. Some sides may be open, where another face cuts it off.

use nalgebra::{Rotation3, SVector};
use serde::{Deserialize, Serialize};

use super::evidence::{Evidence, normal, some};
use super::least_squares::least_squares;
use crate::{Mat3, Vec3, bisect};

/// Vectors within this angle are parallel.
const PARALLEL: f64 = 0.02;
/// A side is closed if some facet faces it to within this angle.
const FACING: f64 = 0.6;
/// An open side is put this far away, where the solid is about the unit ball.
const FAR: f64 = 1e3;
/// The steps of the Gauss–Newton method, and the change by which it takes derivatives.
const STEPS: usize = 4;
const NUDGE: f64 = 1e-7;

/// A turn, the shifts of the six sides, and a change of the radius.
type Change = SVector<f64, 10>;

/// The points within `radius` of a smaller box, its core.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct RoundedBox {
    /// From round coordinates to some with true angles, along its sides.
    to_frame: Mat3,
    /// The least and the greatest corner of the box before it is rounded.
    corners: [Vec3; 2],
    radius: f64,
}

/// The direction along which some vectors add up to most.
fn commonest(vectors: &[Vec3]) -> Option<Vec3> {
    /// It is sought among so many of the longest.
    const TRIED: usize = 200;
    let along = |first: &Vec3| {
        let unit = first.normalize();
        let parallel = vectors.iter().filter(|other| other.cross(&unit).norm() < PARALLEL * other.norm());
        parallel.map(|other| other * other.dot(&unit).signum()).sum::<Vec3>()
    };
    let mut longest = vectors.to_vec();
    longest.sort_by(|a, b| b.norm().total_cmp(&a.norm()));
    longest.iter().take(TRIED).map(along).max_by(|a, b| a.norm().total_cmp(&b.norm()))?.try_normalize(0.0)
}

/// The commonest direction of some vectors, the commonest across that, and a third.
fn axes(vectors: &[Vec3]) -> Option<Mat3> {
    let first = commonest(vectors)?;
    let across: Vec<Vec3> = vectors.iter().filter(|v| v.dot(&first).abs() < PARALLEL * v.norm()).copied().collect();
    let third = first.cross(&commonest(&across)?).normalize();
    Some(Mat3::from_columns(&[first, third.cross(&first), third]))
}

impl RoundedBox {
    /// `None` unless the nodes of a face lie on one, to within a `tolerance`. `to_true` takes round coordinates to some with true angles.
    pub fn fit(evidence: &Evidence, to_true: &Mat3, tolerance: f64) -> Option<Self> {
        let triangles = || evidence.triangles.iter().map(|corners| corners.map(|y| to_true * y));
        let normals: Vec<Vec3> = triangles().map(|xs| normal(&xs) * normal(&xs).dot(&xs[0]).signum()).collect();
        let sides: Vec<Vec3> =
            triangles().flat_map(|[a, b, c]| [b - a, c - b, a - c].map(|side| side * side.norm())).collect();
        // A box may be so thin that it has no flat on some sides. The long sides of its facets then show its axes.
        let mut frames = [&normals, &sides].into_iter().filter_map(|vectors| axes(vectors));
        frames.find_map(|axes| {
            let found =
                (0..STEPS).fold(Self::along(&axes, &normals, evidence, to_true), |known, _| known.improved(evidence));
            let found = found.without_slivers(tolerance);
            (found.radius > 0.0 && evidence.miss(|y| found.gauge(y).0) <= tolerance).then_some(found)
        })
    }

    /// A first guess with these `axes`.
    fn along(axes: &Mat3, normals: &[Vec3], evidence: &Evidence, to_true: &Mat3) -> Self {
        let to_frame = axes.tr_mul(to_true);
        let reach = |axis: usize, sign: f64| {
            let is_closed = normals.iter().any(|n| n.angle(&(axes.column(axis) * sign)) < FACING);
            let extent = evidence.own.iter().map(|y| sign * (to_frame * y)[axis]).fold(0.0, f64::max);
            sign * if is_closed { extent } else { FAR }
        };
        let corners = [-1.0, 1.0].map(|sign| Vec3::from_fn(|axis, _| reach(axis, sign)));
        let with = |radius: f64| Self { to_frame, corners, radius };
        let is_short = |radius: f64| some(&evidence.own).map(|y| with(radius).height(y)).sum::<f64>() < 0.0;
        with(bisect([0.0, 0.5 * (corners[1] - corners[0]).min()], 20, is_short)[0])
    }

    /// The same with no thickness of the core along an axis, where it has no more than the `least`.
    fn without_slivers(mut self, least: f64) -> Self {
        let [low, high] = self.core();
        for axis in (0..3).filter(|&axis| high[axis] - low[axis] <= least) {
            let middle = 0.5 * (low[axis] + high[axis]);
            (self.corners[0][axis], self.corners[1][axis]) = (middle - self.radius, middle + self.radius);
        }
        self
    }

    fn improved(&self, evidence: &Evidence) -> Self {
        let nudged: Vec<Self> = (0..10).map(|k| self.changed(&(Change::ith(k, NUDGE)))).collect();
        let row = |y: &Vec3| {
            let height = self.height(y);
            (nudged.iter().map(|other| (other.height(y) - height) / NUDGE).collect(), -height)
        };
        self.changed(&Change::from_column_slice(
            least_squares(&some(&evidence.own).map(row).collect::<Vec<_>>()).as_slice(),
        ))
    }

    fn changed(&self, by: &Change) -> Self {
        let part = |start: usize| Vec3::from(by.fixed_rows::<3>(start));
        let corners = [self.corners[0] + part(3), self.corners[1] + part(6)];
        Self { to_frame: Rotation3::new(part(0)) * self.to_frame, corners, radius: self.radius + by[9] }
    }

    fn core(&self) -> [Vec3; 2] {
        [self.corners[0].add_scalar(self.radius), self.corners[1].add_scalar(-self.radius)]
    }

    /// The way from the core to a point of the frame.
    fn offset(&self, x: &Vec3) -> Vec3 {
        let [low, high] = self.core();
        x - x.sup(&low).inf(&high)
    }

    /// The distance of a point above the surface.
    fn height(&self, y: &Vec3) -> f64 {
        self.offset(&(self.to_frame * y)).norm() - self.radius
    }

    pub fn gauge(&self, y: &Vec3) -> (f64, Vec3) {
        /// Newton's method needs a fifth of these.
        const MOST_STEPS: usize = 30;
        let x = self.to_frame * y;
        let mut gauge = self.corners.map(|corner| x.component_div(&corner).max()).into_iter().fold(0.0, f64::max);
        let mut gradient = Vec3::zeros();
        // The height is convex along the ray, so from the sharp box the steps come in without passing the surface.
        for _ in 0..MOST_STEPS {
            let (point, before) = (x / gauge, gauge);
            let Some(normal) = self.offset(&point).try_normalize(0.0).filter(|_| gauge > 0.0) else { break };
            gradient = normal / (normal.dot(&(point - self.offset(&point))) + self.radius);
            gauge = gradient.dot(&x);
            if gauge - before <= 4.0 * f64::EPSILON * gauge {
                break;
            }
        }
        (gauge, self.to_frame.tr_mul(&gradient))
    }

    /// Functions of the points of the face that are zero where its curvature jumps: on the planes of the core's sides.
    pub fn switches(&self) -> impl Iterator<Item = impl Fn(&Vec3) -> f64> {
        /// Two planes that are this close differ by rounding alone.
        const SAME: f64 = 1e-12;
        let [low, high] = self.core();
        let apart = (0..3).filter(move |&axis| high[axis] - low[axis] > SAME);
        let sides = (0..3).map(move |axis| (axis, low[axis])).chain(apart.map(move |axis| (axis, high[axis])));
        let closed = sides.filter(|(_, level)| level.abs() < 0.5 * FAR);
        closed.map(move |(axis, level)| move |y: &Vec3| (self.to_frame * y)[axis] - level)
    }
}
