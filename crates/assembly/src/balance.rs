//! How the terms of the equation compare in size, before anything is solved.
//!
//! Where the noise is small, u follows the equation without noise nearly up to the wall. The slope that this takes, and
//! the drift that goes with it, tell how thin the layers are and how much u varies.

use blowup_mesh::{Mat3, Vec3};

use crate::{Local, Problem};

/// The typical sizes of a problem, from samples of its coefficients.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Balance {
    /// The greatest ratio of drift or discount to noise, over the distance to the boundary.
    pub peclet: f64,
    /// The greatest speed of the drift, or that which would match the discount.
    pub speed: f64,
    /// The domain's axes, from its centre to its edge, each with the least n·An along it.
    pub axes: Vec<(Vec3, f64)>,
    /// About how much u would vary over the inner part of the domain, were there no noise.
    pub variation: f64,
    /// A point at which f is negative and a is 0. If the process can be kept there, u is as low as one likes.
    pub free_reward: Option<Vec3>,
    /// The least f/a, which u would rest at; or in an ergodic problem the least f, which λ would be.
    pub(crate) resting: f64,
    /// The greatest trace of A.
    greatest_noise: f64,
    /// The geometric means of b and of A along each axis over the inner part of the domain.
    pub(crate) typical_b: f64,
    pub(crate) typical_diffusion: Mat3,
}

/// The inner part of the domain ends at this gauge.
const INNER: f64 = 0.6;

/// Whether f grows without bound toward the wall, and not because of a feature there.
fn has_singular_source(problem: &Problem, samples: &[(f64, Vec3, Local)]) -> bool {
    /// Within these two gaps of the wall, a singular f is this many times what it is in the inner part, and then in the first.
    const GAPS: [f64; 2] = [1e-3, 1e-5];
    const GROWTH: f64 = 30.0;
    let inner = samples.iter().filter(|sample| sample.0 < INNER).map(|sample| sample.2.f.abs()).fold(0.0, f64::max);
    let near =
        |gap: f64| problem.spokes().map(|reach| problem.local(&(reach * (1.0 - gap))).f.abs()).fold(0.0, f64::max);
    !problem.features.shape("f")
        && inner > 0.0
        && near(GAPS[0]) > GROWTH * inner
        && near(GAPS[1]) > GROWTH * near(GAPS[0])
}

impl Balance {
    /// From the coefficients at points with these gauges.
    pub(crate) fn new(problem: &Problem, samples: &[(f64, Vec3, Local)]) -> Self {
        let (domain, q) = (problem.domain(), problem.law().q);
        // A source that blows up is balanced by the noise acting on u's own singularity, and makes no layer.
        let is_singular = has_singular_source(problem, samples);
        let central: Vec<_> = samples.iter().filter(|sample| is_singular && sample.0 < INNER).copied().collect();
        let samples = if is_singular { &central } else { samples };
        let rate = q * (problem.law().steepest().gamma + 1.0);
        // To rest near a wall the process must be held off it, at a cost that outweighs any reward there in the end.
        let rest = |(gauge, _, local): &(f64, Vec3, Local)| {
            let (room, weight) = (domain.inradius() * (1.0 - gauge), problem.law().l * local.b);
            let noise = (0..domain.dimension()).map(|axis| local.diffusion[(axis, axis)]).fold(f64::INFINITY, f64::min);
            let holding = if *gauge > INNER && local.f < 0.0 {
                weight * (rate * noise / (weight * room)).powf(q / (q - 1.0))
            } else {
                0.0
            };
            (local.f + holding) / if problem.law().ergodic { 1.0 } else { local.a }
        };
        let inner = || samples.iter().filter(|sample| sample.0 < INNER).map(|sample| &sample.2);
        // A discount that is nearly zero cannot hold u at a value that it would take long to reach.
        let strongest = samples.iter().map(|sample| sample.2.a).fold(0.0, f64::max);
        let resting =
            samples.iter().filter(|sample| sample.2.a >= 0.01 * strongest).map(rest).fold(f64::INFINITY, f64::min);
        let mean = |value: &dyn Fn(&Local) -> f64| {
            let logs: Vec<f64> = inner().map(value).filter(|&value| value > 0.0).map(f64::ln).collect();
            (logs.iter().sum::<f64>() / logs.len().max(1) as f64).exp()
        };
        let spans = || {
            let [low, high] = domain.bounds();
            (0..domain.dimension()).map(|axis| Vec3::ith(axis, 0.5 * (high - low)[axis])).collect()
        };
        let reaches: Vec<Vec3> = domain.reaches().unwrap_or_else(spans);
        let units: Vec<Vec3> = reaches.iter().map(Vec3::normalize).collect();
        let mut balance = Self {
            resting: if resting.is_finite() { resting } else { 0.0 },
            typical_b: mean(&|local| local.b),
            typical_diffusion: units
                .iter()
                .map(|n| n * n.transpose() * mean(&|local| n.dot(&(local.diffusion * n))))
                .sum(),
            axes: reaches.into_iter().map(|reach| (reach, f64::INFINITY)).collect(),
            free_reward: samples
                .iter()
                .find(|(_, _, local)| local.f < 0.0 && local.a == 0.0 && !problem.law().ergodic)
                .map(|sample| sample.1),
            ..Self::default()
        };
        for (gauge, x, local) in samples.iter().filter(|sample| sample.2.b > 0.0) {
            let (length, weight) = (
                if is_singular { domain.inradius() } else { (x.norm() / gauge).max(domain.inradius()) } * (1.0 - gauge),
                problem.law().l * local.b,
            );
            let slope = (balance.excess(problem, local) / weight).powf(q.recip());
            let mut noise = f64::INFINITY;
            for ((_, least), n) in balance.axes.iter_mut().zip(&units) {
                let along = n.dot(&(local.diffusion * n));
                (*least, noise) = (least.min(along), noise.min(along));
            }
            balance.greatest_noise = balance.greatest_noise.max(local.diffusion.trace());
            // The drift is to be felt against the noise over this length, and the discount over its square.
            let carried = length * (local.mu.norm() + q * weight * slope.powf(q - 1.0));
            balance.peclet = balance.peclet.max(carried / noise).max(length * (local.a / noise).sqrt());
            balance.speed = balance.speed.max(carried.max(0.1 * local.a * length * length) * (1.0 - gauge) / length);
            if *gauge < INNER {
                balance.variation =
                    balance.variation.max((slope * domain.inradius()).min(balance.excess(problem, local) / local.a));
            }
        }
        balance
    }

    /// Whether u has layers. The process then gathers in wells, and no longer spreads over the domain.
    pub fn has_layers(&self) -> bool {
        /// The Péclet number above which it has.
        const LAYERED: f64 = 20.0;
        self.peclet > LAYERED
    }

    /// The least rate at which noise carries the state across the domain, along any axis.
    pub fn slowest_rate(&self) -> f64 {
        self.axes.iter().map(|(reach, noise)| noise / reach.norm_squared()).fold(f64::INFINITY, f64::min)
    }

    /// What the gradient term has to balance at a point, if u is near its resting value.
    fn excess(&self, problem: &Problem, local: &Local) -> f64 {
        (local.f - self.resting * if problem.law().ergodic { 1.0 } else { local.a }).abs()
    }
}

impl Problem {
    /// About the most that n·An can be.
    pub(crate) fn greatest_noise(&self) -> f64 {
        self.balance().greatest_noise + self.equation.added_noise.map_or(0.0, |added| added.trace())
    }

    /// The gap within which diffusion and the gradient term outweigh all else, so that the boundary law holds.
    pub fn layer_gap(&self) -> f64 {
        /// The search goes down by this factor, and to this gap.
        const STEP: f64 = 0.5;
        const LEAST: f64 = 1e-12;
        let (domain, samples) =
            (self.domain(), self.domain().boundary_samples(if self.domain().facets() > 12 { 1 } else { 3 }));
        let mut gap = 1.0;
        for (facet, at) in samples.iter().step_by(samples.len().div_ceil(64)) {
            let normal = at.normal(domain.dimension());
            let holds = |gap: f64| {
                let (local, d) = (self.local(&(at.point * (1.0 - gap))), gap * normal.dot(&at.point));
                let slope = self.law_slope(*facet, at, gap);
                let others = (local.mu.dot(&normal).abs() + local.a * d) * slope + self.balance().excess(self, &local);
                others <= normal.dot(&(local.diffusion * normal)) * slope / d
            };
            while gap > LEAST && !holds(STEP * gap) {
                gap *= STEP;
            }
        }
        gap
    }
}
