//! Faces that are too small or too shallow for a search by normals, as where a constraint barely cuts a ball.
//!
//! Each lies where one of the [switches](super::LevelSet::switches) dips through zero.

use std::f64::consts::TAU;

use super::level_set::Smooth;
use crate::point::spiral;
use crate::{Mat3, Vec3, bisect};

/// The directions that are sampled, in the plane and in space, and the angle within which they are neighbours.
const SAMPLES: [(u16, f64); 2] = [(90, 0.11), (700, 0.22)];
/// A dip is followed until the steps are this short, or this many.
const SHORTEST: f64 = 1e-7;
const MOST_STEPS: usize = 200;

/// Pairs of directions, before the `frame` is applied, that are a hair apart on either side of the borders of such faces.
pub(super) fn borders(shape: &Smooth, frame: &Mat3) -> Vec<[Vec3; 2]> {
    let (switches, is_solid) = (shape.function.switches(), shape.function.dimension() == 3);
    let ((count, near), mut found) = (SAMPLES[usize::from(is_solid)], Vec::new());
    if switches.is_empty() || shape.function.dimension() == 1 {
        return found;
    }
    let around = |k: u16| (TAU * (f64::from(k) + 0.3) / f64::from(count)).sin_cos();
    let sample = |k: u16| if is_solid { spiral(k, count) } else { Vec3::new(around(k).1, around(k).0, 0.0) };
    let point = |unit: &Vec3| shape.origin + frame * unit * shape.ray(&Vec3::zeros(), &(frame * unit), 1.0).0;
    let units: Vec<Vec3> = (0..count).map(sample).collect();
    let (points, least): (Vec<Vec3>, f64) = (units.iter().map(point).collect(), near.cos());
    let beside = |unit: &Vec3| (0..units.len()).filter(|&k| units[k].dot(unit) > least).collect::<Vec<_>>();
    let neighbours: Vec<Vec<usize>> = units.iter().map(beside).collect();
    for (switch, sign) in switches.iter().flat_map(|switch| [(switch, 1.0), (switch, -1.0)]) {
        let (height, heights) =
            (|unit: &Vec3| sign * switch(&point(unit)), points.iter().map(|x| sign * switch(x)).collect::<Vec<_>>());
        for (k, neighbours) in neighbours.iter().enumerate() {
            let highest = neighbours.iter().map(|&other| heights[other]).fold(0.0, f64::max);
            // A dip is no deeper than the samples around it are high.
            let may_dip = neighbours.iter().all(|&other| heights[other] >= heights[k]) && 2.0 * heights[k] < highest;
            let Some(inside) = may_dip.then(|| descend(&height, units[k], near, is_solid)).flatten() else { continue };
            for outside in neighbours.iter().filter(|&&other| heights[other] > 0.0).map(|&other| units[other]) {
                let ends = bisect([0.0, 1.0], 36, |t| height(&inside.lerp(&outside, t)) < 0.0);
                // Rounding blurs the sign within the last bracket.
                let hair = ends[1] - ends[0];
                found.push([ends[0] - 20.0 * hair, ends[1] + 20.0 * hair].map(|t| inside.lerp(&outside, t)));
            }
        }
    }
    found
}

/// A direction in which a `height` is negative, by a compass search.
fn descend(height: &dyn Fn(&Vec3) -> f64, start: Vec3, mut stride: f64, is_solid: bool) -> Option<Vec3> {
    let east = start.cross(&if is_solid { Vec3::ith(start.iamin(), 1.0) } else { Vec3::z() }).normalize();
    let ways = &[east, -east, start.cross(&east), east.cross(&start)][..if is_solid { 4 } else { 2 }];
    let mut best = (start, height(&start));
    for _ in 0..MOST_STEPS {
        if best.1 < 0.0 || stride < SHORTEST {
            break;
        }
        let mut trials = ways.iter().map(|way| (best.0 + way * stride).normalize()).map(|x| (x, height(&x)));
        match trials.find(|trial| trial.1 < best.1) {
            Some(trial) => best = trial,
            None => stride *= 0.4,
        }
    }
    (best.1 < 0.0).then_some(best.0)
}
