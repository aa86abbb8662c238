//! Polytopes with rounded corners.

use blowup_dense::{LANES, Lanes, vectorised};

use super::halfspaces::{Outline, Plane};
use super::implicit::{self, Origin};
use super::level_set::{LevelSet, Smooth};
use crate::{Domain, InputError, Mat3, Vec3};

/// Beyond this many faces the rounded polytope is better served by directions of its own.
const MOST_FACETS: usize = 24;

struct SoftMinimum {
    dimension: usize,
    planes: Vec<Plane>,
    /// Their normals and then their offsets, side by side. Planes that are infinitely far fill the last lanes.
    packed: Vec<[Lanes; 4]>,
    epsilon: f64,
}

impl SoftMinimum {
    fn new(dimension: usize, planes: &[Plane], epsilon: f64) -> Self {
        let pack = |planes: &[Plane]| {
            let row = |lane: usize| {
                planes.get(lane).map_or(Vec3::zeros().push(f64::INFINITY), |plane| plane.normal.push(plane.offset))
            };
            [0, 1, 2, 3].map(|k| Lanes::from_fn(|lane| row(lane)[k]))
        };
        Self { dimension, planes: planes.into(), packed: planes.chunks(LANES).map(pack).collect(), epsilon }
    }

    /// Where v is greatest, by Newton's method with step halving.
    fn summit(&self) -> Vec3 {
        let mut x = Vec3::zeros();
        for _ in 0..100 {
            let (v, gradient) = self.v_and_gradient(&x);
            let spread = |(total, sum): (f64, Mat3), (n, w): (Vec3, f64)| {
                (total + w, sum + (n + gradient) * (n + gradient).transpose() * w)
            };
            let weights =
                self.planes.iter().map(|plane| (plane.normal, ((v - plane.distance(&x)) / self.epsilon).exp()));
            let (total, sum) = weights.fold((0.0, Mat3::zeros()), spread);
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
        /// A face that is farther than the nearest by this many times ε has a weight below rounding.
        const FAR: f64 = 40.0;
        vectorised(
            #[inline(always)]
            || {
                let mut least = Lanes::splat(f64::INFINITY);
                for planes in &self.packed {
                    let next = distances(planes, x);
                    least =
                        Lanes::from_fn(|lane| if next.0[lane] < least.0[lane] { next.0[lane] } else { least.0[lane] });
                }
                let (least, rate) = (least.0.into_iter().fold(f64::INFINITY, f64::min), self.epsilon.recip());
                let mut sums = [Lanes::splat(0.0); 4];
                for planes in &self.packed {
                    let powers = (Lanes::splat(least) - distances(planes, x)) * rate;
                    if !powers.all(|power| power < -FAR) {
                        let weights = powers.map(|power| if power < -FAR { -2.0 * FAR } else { power }).exp();
                        for (sum, factor) in sums.iter_mut().zip([planes[0], planes[1], planes[2], Lanes::splat(1.0)]) {
                            *sum = *sum + weights * factor;
                        }
                    }
                }
                let [along @ .., total] = sums.map(|sum| sum.0.iter().sum::<f64>());
                (least - self.epsilon * total.ln(), -Vec3::from(along) / total)
            },
        )
    }
}

#[inline(always)]
fn distances([first, second, third, offsets]: &[Lanes; 4], x: &Vec3) -> Lanes {
    *offsets - (*first * x.x + *second * x.y + *third * x.z)
}

pub(super) fn build(mut outline: Outline, epsilon: f64) -> Result<Domain, InputError> {
    if !(epsilon > 0.0 && epsilon.is_finite()) {
        let message = format!("`smoothing` is {epsilon}, but it must be positive");
        return Err(InputError::new("smoothing", message, "leave it out for sharp corners"));
    }
    let dimension = outline.boundary.dimension;
    let soft = |outline: &Outline| SoftMinimum::new(dimension, &outline.planes, epsilon);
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
