//! Polytopes with rounded corners.

use super::halfspaces::{Outline, Plane};
use super::implicit::{self, Origin};
use super::level_set::{LevelSet, Smooth};
use crate::{Domain, InputError, Mat3, Vec3};

/// Beyond this many faces the rounded polytope is better served by directions of its own.
const MOST_FACETS: usize = 24;

struct SoftMinimum {
    dimension: usize,
    planes: Vec<Plane>,
    epsilon: f64,
}

impl SoftMinimum {
    /// The least distance, and each face's normal with its weight relative to the nearest face.
    fn weights(&self, x: &Vec3) -> (f64, impl Iterator<Item = (Vec3, f64)>) {
        let least = self.planes.iter().map(|plane| plane.distance(x)).fold(f64::INFINITY, f64::min);
        let rate = self.epsilon.recip();
        // The nearest face needs no exponential, and nor does one whose weight is below rounding.
        let weight = move |excess: f64| {
            if excess == 0.0 {
                1.0
            } else if excess * rate > 40.0 {
                0.0
            } else {
                (-excess * rate).exp()
            }
        };
        (least, self.planes.iter().map(move |plane| (plane.normal, weight(plane.distance(x) - least))))
    }

    /// Where v is greatest, by Newton's method with step halving.
    fn summit(&self) -> Vec3 {
        let mut x = Vec3::zeros();
        for _ in 0..100 {
            let (v, gradient) = self.v_and_gradient(&x);
            let spread = |(total, sum): (f64, Mat3), (n, w): (Vec3, f64)| {
                (total + w, sum + (n + gradient) * (n + gradient).transpose() * w)
            };
            let (total, sum) = self.weights(&x).1.fold((0.0, Mat3::zeros()), spread);
            let step =
                (sum / total + Mat3::identity() * 1e-6).try_inverse().unwrap_or_default() * gradient * self.epsilon;
            match (0..40).map(|k| x + step * 0.5_f64.powi(k)).find(|y| self.v_and_gradient(y).0 > v) {
                Some(higher) => x = higher,
                None => break,
            }
        }
        x
    }
}

impl LevelSet for SoftMinimum {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn may_have_edges(&self) -> bool {
        false
    }

    fn v_and_gradient(&self, x: &Vec3) -> (f64, Vec3) {
        let (least, weights) = self.weights(x);
        let (total, sum) = weights.fold((0.0, Vec3::zeros()), |(total, sum), (n, w)| (total + w, sum - n * w));
        (least - self.epsilon * total.ln(), sum / total)
    }
}

pub(super) fn build(mut outline: Outline, epsilon: f64) -> Result<Domain, InputError> {
    if !(epsilon > 0.0 && epsilon.is_finite()) {
        let message = format!("`smoothing` is {epsilon}, but it must be positive");
        return Err(InputError::new("smoothing", message, "leave it out for sharp corners"));
    }
    let dimension = outline.boundary.dimension;
    let soft = |outline: &Outline| SoftMinimum { dimension, planes: outline.planes.clone(), epsilon };
    let function = soft(&outline);
    let summit = function.summit();
    let peak = function.v_and_gradient(&summit).0;
    let room = outline.planes.iter().map(|plane| plane.offset).fold(f64::INFINITY, f64::min);
    if peak <= 1e-6 * room {
        let message = format!("`smoothing` = {epsilon} rounds the whole domain away");
        let help = format!("use a value well below {:.3e}", room / (outline.planes.len() as f64).ln());
        return Err(InputError::new("smoothing", message, help));
    }
    if function.v_and_gradient(&Vec3::zeros()).0 < 0.5 * peak {
        outline = outline.recentre(&summit);
    }
    if outline.planes.len() > MOST_FACETS {
        return implicit::about(soft(&outline), outline.origin, Vec3::zeros(), Origin::Stated);
    }
    let function = soft(&outline);
    let mut boundary = outline.boundary;
    boundary.facets.iter_mut().for_each(|facet| facet.face = 0);
    let shape = Smooth::new(function, Vec3::zeros(), room).sampled(&boundary, Some(epsilon));
    Ok(Domain::new(shape, boundary, outline.origin))
}
