//! A face that is a [`Profile`] revolved about an axis or extruded along one, as that of a capsule or a slot is.

use serde::{Deserialize, Serialize};

use super::evidence::{Evidence, normal};
use super::profile::{Point, Profile};
use super::waves::Waves;
use crate::{Mat3, Vec3};

/// Planes that are closer than this make one seam. Rounded nodes may put them nearly so far apart.
const SAME_PLANE: f64 = 0.03;
/// A section whose axes differ by less than this share is round.
const ROUND: f64 = 1e-3;

/// How the points of space map to those of the profile's plane.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Sweep {
    /// From round coordinates to some with true angles, of which the last runs along the axis.
    to_frame: Mat3,
    is_revolved: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Swept {
    sweep: Sweep,
    profile: Section,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
enum Section {
    Drawn(Profile),
    Smooth(Waves),
}

/// The unit eigenvectors of a symmetric matrix.
fn axes(matrix: Mat3) -> [Vec3; 3] {
    let vectors = matrix.symmetric_eigen().eigenvectors;
    [0, 1, 2].map(|k| vectors.column(k).into())
}

impl Sweep {
    /// Those that a face may have. An axis of either kind is a principal one of its normals, and one of revolution of its nodes too.
    /// `to_true` takes round coordinates to some with true angles.
    pub fn candidates(evidence: &Evidence, to_true: &Mat3) -> impl Iterator<Item = Self> {
        let normals = evidence.triangles.iter().map(|corners| normal(&corners.map(|y| to_true * y)));
        let of_normals = axes(normals.map(|n| n * n.transpose() / n.norm().max(f64::MIN_POSITIVE)).sum());
        let moments: Mat3 = evidence.own.iter().map(|y| to_true * y).map(|x| x * x.transpose()).sum();
        let of_nodes = axes(moments);
        let sweep = |axis: Vec3, is_revolved: bool| {
            let first = axis.cross(&Vec3::ith(axis.iamin(), 1.0)).normalize();
            Self { to_frame: Mat3::from_columns(&[first, axis.cross(&first), axis]).tr_mul(to_true), is_revolved }
        };
        let revolved = of_normals.into_iter().chain(of_nodes).map(move |axis| sweep(axis, true));
        // A solid of revolution may have been scaled across its axis.
        let scaled = (0..3).filter_map(move |last| {
            let [first, second, axis] = [1, 2, 0].map(|k| of_nodes[(last + k) % 3]);
            let ratio = (first.dot(&(moments * first)) / second.dot(&(moments * second))).powf(0.25);
            let to_frame = Mat3::from_columns(&[first / ratio, second * ratio, axis]).tr_mul(to_true);
            (ratio.is_normal() && (ratio - 1.0).abs() > ROUND).then_some(Self { to_frame, is_revolved: true })
        });
        of_normals.into_iter().map(move |axis| sweep(axis, false)).chain(revolved).chain(scaled)
    }

    fn project(&self, y: &Vec3) -> Point {
        let x = self.to_frame * y;
        if self.is_revolved { Point::new(x.xy().norm(), x.z) } else { x.xy() }
    }

    /// The distinct images of a face's nodes, in their order along its profile.
    fn points(&self, evidence: &Evidence, tolerance: f64) -> Vec<Point> {
        let angle = |point: &Point| point.y.atan2(point.x);
        let mut points: Vec<Point> = evidence.own.iter().map(|y| self.project(y)).collect();
        let images = || evidence.triangles.iter().map(|corners| corners.map(|y| self.project(&y)));
        // A flat end may have no node but on its rim.
        let is_flat = |[a, b, c]: &[Point; 3]| self.is_revolved && (b - a).norm().max((c - a).norm()) <= tolerance;
        points.extend(images().filter(is_flat).map(|[a, ..]| Point::new(0.0, a.y)));
        points.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
        points.dedup_by(|a, b| (*a - *b).norm() <= tolerance);
        if self.is_revolved || points.len() < 2 {
            return points;
        }
        if (points[0] - points[points.len() - 1]).norm() <= tolerance {
            points.pop();
        }
        let (count, mut is_spanned) = (points.len(), vec![false; points.len()]);
        for middle in images().map(|corners| corners.iter().sum::<Point>()) {
            is_spanned[points.partition_point(|point| angle(point) < angle(&middle)) % count] = true;
        }
        // An open profile starts after its gap, and a closed one where its chords change most.
        let chord = |k: usize| (points[k % count] - points[(k + count - 1) % count]).norm();
        let change = |k: &usize| (chord(k + 1) / chord(*k)).ln().abs();
        let after_gap = is_spanned.iter().position(|is_spanned| !is_spanned);
        let start = after_gap.or((0..count).max_by(|a, b| change(a).total_cmp(&change(b)))).unwrap_or(0);
        points.iter().cycle().skip(start).take(count + usize::from(after_gap.is_none())).copied().collect()
    }
}

impl Swept {
    /// `None` unless the nodes lie on a profile, to within a `tolerance`.
    pub fn fit(sweep: Sweep, evidence: &Evidence, tolerance: f64) -> Option<Self> {
        let points = sweep.points(evidence, tolerance);
        let profile = match Profile::through(&points, sweep.is_revolved, tolerance) {
            Some(drawn) if drawn.has_flat || drawn.is_plain() => Section::Drawn(drawn),
            drawn => Waves::through(&points, tolerance).map(Section::Smooth).or(drawn.map(Section::Drawn))?,
        };
        Some(Self { profile, sweep })
    }

    fn drawn(&self) -> Option<&Profile> {
        if let Section::Drawn(profile) = &self.profile { Some(profile) } else { None }
    }

    pub fn has_flat(&self) -> bool {
        self.drawn().is_some_and(|profile| profile.has_flat)
    }

    /// Whether its profile is pieced together from conics, or from many circles. Those follow any curve closely, but with seams that it does not have.
    pub fn is_pieced(&self) -> bool {
        self.drawn().is_some_and(|profile| !profile.is_plain())
    }

    pub fn gauge(&self, y: &Vec3) -> (f64, Vec3) {
        let Sweep { to_frame, is_revolved } = &self.sweep;
        let (gauge, slope) = match &self.profile {
            Section::Drawn(profile) => profile.gauge(&self.sweep.project(y)),
            Section::Smooth(waves) => waves.gauge(&self.sweep.project(y)),
        };
        let outward = || (to_frame * y).xy().try_normalize(0.0).unwrap_or_default();
        (gauge, to_frame.tr_mul(&if *is_revolved { (outward() * slope.x).push(slope.y) } else { slope.push(0.0) }))
    }

    /// Functions of the points of the face that are zero where two segments meet.
    pub fn switches(&self) -> impl Iterator<Item = impl Fn(&Vec3) -> f64> {
        // Each is zero on a line of the profile's plane. In an extrusion that is a normal, which opposite joints often share.
        let mut lines: Vec<(Point, f64)> = Vec::new();
        for [joint, normal] in self.drawn().into_iter().flat_map(Profile::joints) {
            let direction = if self.sweep.is_revolved { joint.normalize() } else { normal };
            let is_same = |(other, offset): &(Point, f64)| {
                other.perp(&direction).abs().max((other.perp(&joint) - offset).abs()) < SAME_PLANE
            };
            if !lines.iter().any(is_same) {
                lines.push((direction, direction.perp(&joint)));
            }
        }
        lines
            .into_iter()
            .map(move |(direction, offset)| move |y: &Vec3| direction.perp(&self.sweep.project(y)) - offset)
    }
}
