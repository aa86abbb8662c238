//! *Seams* of an implicit solid: curves across which its curvature jumps and its normal does not, as where a fillet begins.
//!
//! u is not smooth under one, so the mesh must follow it as it does an edge. Each lies where a
//! [switch](super::LevelSet::switches) is zero. Tilting the normal by the sign of that switch makes a crease of it for the tracer.

use super::Switch;
use super::level_set::Smooth;
use crate::point::spiral;
use crate::{Mat3, Vec3, bisect};

/// The directions that are sampled, and the angle within which they are neighbours.
const SAMPLES: (u16, f64) = (300, 0.3);
/// A switch is judged at about so many of its zeros.
const CROSSINGS: usize = 24;
/// The angle over which a slope is measured, and that for a curvature, which in a tight fillet changes fast without jumping.
const STEP: f64 = 1e-4;
const SHORT_STEP: f64 = 1e-7;
/// At a seam the curvature jumps by more than this share of the unit sphere's, and the normal by less than the second, as
/// it may in a fit to rounded nodes.
const LEAST_JUMP: f64 = 0.05;
const MOST_TURN: f64 = 2e-2;
/// The tilt to either side, which is enough to be traced and too little to mislead the tracing of a true edge.
const TILT: f64 = 0.02;
/// It has faded at this distance from the seam.
const REACH: f64 = 0.1;

/// A solid that a `frame` has made about as round as the unit ball.
pub(super) struct Round<'a> {
    shape: &'a Smooth,
    frame: &'a Mat3,
    seams: Vec<Switch<'a>>,
}

impl<'a> Round<'a> {
    pub fn new(shape: &'a Smooth, frame: &'a Mat3) -> Self {
        Self { shape, frame, seams: Vec::new() }
    }

    /// The same with its seams, and short arcs across them. `None` if it has none.
    pub fn with_seams(&self) -> Option<(Self, Vec<[Vec3; 2]>)> {
        let points: Vec<Vec3> = (0..SAMPLES.0).map(|k| self.surface(&spiral(k, SAMPLES.0)).0).collect();
        let (mut seams, mut arcs) = (Vec::new(), Vec::new());
        for switch in self.shape.function.switches() {
            let zeros = self.zeros(&switch, &points);
            if zeros.iter().any(|(at, across)| self.has_seam_at(at, across)) {
                arcs.extend(zeros.iter().map(|(at, across)| [at - across * STEP, at + across * STEP]));
                seams.push(switch);
            }
        }
        (!seams.is_empty()).then_some((Self { seams, ..*self }, arcs))
    }

    /// The point of the surface in a direction, and the outward unit normal there.
    pub fn surface(&self, direction: &Vec3) -> (Vec3, Vec3) {
        let (scale, gradient) = self.shape.ray(&Vec3::zeros(), &(self.frame * direction.normalize()), direction.norm());
        (direction.normalize() * scale, -self.frame.tr_mul(&gradient).normalize())
    }

    /// The same with a normal that jumps across each seam.
    pub fn tilted(&self, direction: &Vec3) -> (Vec3, Vec3) {
        let (point, normal) = self.surface(direction);
        let tilt = |switch: &Switch| {
            let here = self.value(switch, &point);
            let slope = Vec3::from_fn(|axis, _| self.value(switch, &(point + Vec3::ith(axis, STEP))) - here);
            // It fades away from the seam, where the switch may have kinks of its own.
            let along = (slope - normal * normal.dot(&slope)) / STEP;
            let nearness = (1.0 - here.abs() / (REACH * along.norm())).max(0.0);
            along.try_normalize(0.0).map_or(Vec3::zeros(), |across| across * (TILT * nearness * here.signum()))
        };
        (point, (normal + self.seams.iter().map(tilt).sum::<Vec3>()).normalize())
    }

    fn value(&self, switch: &Switch, point: &Vec3) -> f64 {
        switch(&(self.shape.origin + self.frame * point))
    }

    /// Some directions in which a switch is zero, each with a unit vector that crosses there.
    fn zeros(&self, switch: &Switch, points: &[Vec3]) -> Vec<(Vec3, Vec3)> {
        let (above, below): (Vec<Vec3>, Vec<Vec3>) = points.iter().partition(|point| self.value(switch, point) > 0.0);
        let pairs = above.iter().flat_map(|a| below.iter().map(move |b| [a, b].map(Vec3::normalize)));
        let pairs: Vec<[Vec3; 2]> = pairs.filter(|[a, b]| a.dot(b) > SAMPLES.1.cos()).collect();
        let zero = |[a, b]: &[Vec3; 2]| {
            let share = bisect([0.0, 1.0], 36, |t| self.value(switch, &self.surface(&a.lerp(b, t)).0) > 0.0)[0];
            (a.lerp(b, share), (b - a).normalize())
        };
        pairs.iter().step_by(pairs.len().div_ceil(CROSSINGS).max(1)).map(zero).collect()
    }

    fn has_seam_at(&self, at: &Vec3, across: &Vec3) -> bool {
        let [a, b, c, d] = [-2.0, -1.0, 1.0, 2.0].map(|steps| self.surface(&(at + across * (steps * SHORT_STEP))).1);
        (c - b).norm() < MOST_TURN && ((d - c) - (b - a)).norm() > LEAST_JUMP * SHORT_STEP
    }
}
