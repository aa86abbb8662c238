//! A face that is a box with one radius on all its edges and corners. Some sides may be open, where another face cuts it off.

use nalgebra::{Rotation3, SVector};
use serde::{Deserialize, Serialize};

use super::evidence::{Evidence, normal, some};
use super::face::least_squares;
use crate::{Mat3, Vec3, bisect};

/// Facets whose normals differ by less than this angle lie in one side.
const FLAT: f64 = 0.02;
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

/// The direction in which some triangles have most area, given their `normals`.
fn commonest(normals: &[Vec3]) -> Option<Vec3> {
    /// The direction is sought among so many of the normals.
    const TRIED: usize = 200;
    let along = |first: &Vec3| {
        let unit = first.normalize();
        let parallel = normals.iter().filter(|other| other.cross(&unit).norm() < FLAT * other.norm());
        parallel.map(|other| other * other.dot(&unit).signum()).sum::<Vec3>()
    };
    normals.iter().take(TRIED).map(along).max_by(|a, b| a.norm().total_cmp(&b.norm()))?.try_normalize(0.0)
}

impl RoundedBox {
    /// The one nearest to the nodes of a face. `to_true` takes round coordinates to some with true angles.
    pub fn fit(evidence: &Evidence, to_true: &Mat3) -> Option<Self> {
        let outward = |corners: [Vec3; 3]| normal(&corners) * normal(&corners).dot(&corners[0]).signum();
        let mut normals: Vec<Vec3> = evidence.triangles.iter().map(|ys| outward(ys.map(|y| to_true * y))).collect();
        normals.sort_by(|a, b| b.norm().total_cmp(&a.norm()));
        let first = commonest(&normals)?;
        let across: Vec<Vec3> = normals.iter().filter(|n| n.dot(&first).abs() < FLAT * n.norm()).copied().collect();
        let third = first.cross(&commonest(&across)?).normalize();
        let axes = Mat3::from_columns(&[first, third.cross(&first), third]);
        let to_frame = axes.tr_mul(to_true);
        let reach = |axis: usize, sign: f64| {
            let is_closed = normals.iter().any(|n| n.angle(&(axes.column(axis) * sign)) < FLAT);
            let extent = evidence.own.iter().map(|y| sign * (to_frame * y)[axis]).fold(0.0, f64::max);
            sign * if is_closed { extent } else { FAR }
        };
        let corners = [-1.0, 1.0].map(|sign| Vec3::from_fn(|axis, _| reach(axis, sign)));
        let with = |radius: f64| Self { to_frame, corners, radius };
        let is_short = |radius: f64| some(&evidence.own).map(|y| with(radius).height(y)).sum::<f64>() < 0.0;
        let start = with(bisect([0.0, 0.5 * (corners[1] - corners[0]).min()], 20, is_short)[0]);
        let found = (0..STEPS).fold(start, |known, _| known.improved(evidence));
        let [low, high] = found.core();
        (found.radius > 0.0 && (high - low).min() > 0.0).then_some(found)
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
        let sides = self.core().into_iter().flat_map(|corner| (0..3).map(move |axis| (axis, corner[axis])));
        let closed = sides.filter(|(_, level)| level.abs() < 0.5 * FAR);
        closed.map(move |(axis, level)| move |y: &Vec3| (self.to_frame * y)[axis] - level)
    }
}
