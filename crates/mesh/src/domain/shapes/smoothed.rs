//! Polytopes with rounded corners.

use std::sync::Arc;

use blowup_dense::{Lanes, vectorised};

use super::halfspaces::{Outline, Plane, PlaneLanes};
use super::implicit::{self, Origin};
use super::level_set::{LevelSet, Smooth};
use crate::domain::boundary::BoundaryMesh;
use crate::{Domain, InputError, Mat3, Vec3};

/// Beyond this many faces the rounded polytope is better served by directions of its own.
const MOST_FACETS: usize = 24;

struct SoftMinimum {
    dimension: usize,
    planes: Vec<Plane>,
    packed: Vec<PlaneLanes>,
    epsilon: f64,
}

impl SoftMinimum {
    fn new(dimension: usize, planes: &[Plane], epsilon: f64) -> Self {
        Self { dimension, planes: planes.into(), packed: PlaneLanes::of(planes), epsilon }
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

    fn in_lanes(&self, x: &[Lanes; 3]) -> [Lanes; 4] {
        vectorised(
            #[inline(always)]
            || {
                let mut least = Lanes::splat(f64::INFINITY);
                for plane in &self.planes {
                    least = lesser(plane.distances(x), least);
                }
                let (rate, mut sums) = (self.epsilon.recip(), [Lanes::default(); 4]);
                for plane in &self.planes {
                    if let Some(weights) = weights((least - plane.distances(x)) * rate) {
                        for (sum, factor) in sums.iter_mut().zip(&plane.normal.push(1.0)) {
                            *sum = *sum + weights * *factor;
                        }
                    }
                }
                let ([first, second, third, total], minus) = (sums, Lanes::splat(-1.0) / sums[3]);
                [first * minus, second * minus, third * minus, least - total.ln() * self.epsilon]
            },
        )
    }

    fn v_and_gradient(&self, x: &Vec3) -> (f64, Vec3) {
        vectorised(
            #[inline(always)]
            || {
                let mut least = Lanes::splat(f64::INFINITY);
                for planes in &self.packed {
                    least = lesser(planes.distances(x), least);
                }
                let (least, rate) = (least.0.into_iter().fold(f64::INFINITY, f64::min), self.epsilon.recip());
                let mut sums = [Lanes::splat(0.0); 4];
                for planes in &self.packed {
                    if let Some(weights) = weights((Lanes::splat(least) - planes.distances(x)) * rate) {
                        planes.add_weighted(weights, &mut sums);
                    }
                }
                let [along @ .., total] = sums.map(Lanes::sum);
                (least - self.epsilon * total.ln(), -Vec3::from(along) / total)
            },
        )
    }
}

#[inline(always)]
fn lesser(a: Lanes, b: Lanes) -> Lanes {
    Lanes::from_fn(|lane| if a.0[lane] < b.0[lane] { a.0[lane] } else { b.0[lane] })
}

/// The exponentials of how much farther some faces are than the nearest, in units of −ε. `None` if all are below rounding.
#[inline(always)]
fn weights(powers: Lanes) -> Option<Lanes> {
    const FAR: f64 = 40.0;
    if powers.all(|power| power < -FAR) {
        return None;
    }
    Some(powers.map(|power| if power < -FAR { -2.0 * FAR } else { power }).exp())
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
        return implicit::about(Arc::new(soft(&outline)), outline.origin, Vec3::zeros(), Origin::Stated);
    }
    let (function, origin) = (Arc::new(soft(&outline)), outline.origin);
    let on = |mut boundary: BoundaryMesh| {
        boundary.facets.iter_mut().for_each(|facet| facet.face = 0);
        Domain::new(
            Smooth::new(function.clone(), Vec3::zeros(), room).sampled(&boundary, Some(epsilon)),
            boundary,
            origin,
        )
    };
    Ok(Domain { version_1: outline.version_1.map(on).map(Arc::new), ..on(outline.boundary) })
}
