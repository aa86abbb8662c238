//! Estimating the balance from samples of the coefficients.

use blowup_mesh::{Centred, Vec3};

use crate::{Balance, Balancing, Local, Problem, WallKind};

/// The inner part of the domain ends at this gauge.
const INNER: f64 = 0.6;
/// A discount below this share of the strongest cannot hold u at a value that it would take long to reach.
const WEAKEST_DISCOUNT: f64 = 0.01;
/// A discount a makes layers as a drift of this share of a·length does: they are as thin as the root of the noise only.
const DISCOUNT_AS_DRIFT: f64 = 0.1;

/// Whether f grows without bound toward the wall, and not because of a feature there.
fn has_singular_source(problem: &Problem, samples: &[(f64, Vec3, Local)]) -> bool {
    /// At each of these gaps a singular f is this many times what it is at the last, or at first in the inner part.
    /// A feature could mimic the first two, so the others count if f has any.
    const GAPS: [f64; 4] = [1e-3, 1e-5, 1e-7, 1e-9];
    const GROWTH: f64 = 30.0;
    let inner = samples.iter().filter(|sample| sample.0 < INNER).map(|sample| sample.2.f.abs()).fold(0.0, f64::max);
    let near = |gap: &f64| problem.spokes().map(|at| problem.local(&at.inward(*gap)).f.abs()).fold(0.0, f64::max);
    let gaps = if problem.features.are_in("f") && problem.law().is_usual() { &GAPS[..] } else { &GAPS[..2] };
    inner > 0.0 && gaps.iter().map(near).try_fold(inner, |last, size| (size > GROWTH * last).then_some(size)).is_some()
}

impl Balance {
    /// From the coefficients at points with these gauges.
    pub(crate) fn new(problem: &Problem, samples: &[(f64, Vec3, Local)]) -> Self {
        let (domain, q) = (problem.domain(), problem.law().q);
        // A source that blows up is balanced by the noise acting on u's own singularity, and makes no layer.
        let is_singular = problem.in_bulk(|| has_singular_source(problem, samples));
        let central: Vec<_> = samples.iter().filter(|sample| is_singular && sample.0 < INNER).copied().collect();
        let samples = if is_singular { &central } else { samples };
        let rate = q * (problem.law().steepest().gamma + 1.0);
        // To rest near a wall the process must be held off it, at a cost that outweighs any reward there in the end.
        let rest = |(gauge, x, local): &(f64, Vec3, Local)| {
            let room = if domain.is_convex() { domain.inradius() * (1.0 - gauge) } else { domain.d(x) };
            let (is_near, weight) = (room < (1.0 - INNER) * domain.inradius(), problem.law().l * local.b);
            let noise = (0..domain.dimension()).map(|axis| local.diffusion[(axis, axis)]).fold(f64::INFINITY, f64::min);
            let holding = if is_near && local.f < 0.0 && weight > 0.0 {
                weight * (rate * noise / (weight * room)).powf(q / (q - 1.0))
            } else {
                0.0
            };
            (local.f + holding) / if problem.law().ergodic { 1.0 } else { local.a }
        };
        let inner = || samples.iter().filter(|sample| sample.0 < INNER).map(|sample| &sample.2);
        let strongest = samples.iter().map(|sample| sample.2.a).fold(0.0, f64::max);
        let resting = samples
            .iter()
            .filter(|sample| sample.2.a >= WEAKEST_DISCOUNT * strongest)
            .map(rest)
            .fold(f64::INFINITY, f64::min);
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
                .find(|(_, _, local)| {
                    local.f < 0.0 && local.a == 0.0 && !problem.law().ergodic && problem.equation.g.is_none()
                })
                .map(|sample| Centred(sample.1)),
            ..Self::default()
        };
        for (gauge, x, local) in
            samples.iter().filter(|sample| sample.2.b > 0.0 || problem.is_general() || problem.walls().is_some())
        {
            let (length, weight) = (
                if is_singular { domain.inradius() } else { (x.norm() / gauge).max(domain.inradius()) } * (1.0 - gauge),
                problem.law().l * local.b,
            );
            let length = if domain.is_convex() { length } else { domain.d(x) };
            let slope = if weight > 0.0 { (balance.excess(problem, local) / weight).powf(q.recip()) } else { 0.0 };
            let mut noise = f64::INFINITY;
            for ((_, least), n) in balance.axes.iter_mut().zip(&units) {
                let along = n.dot(&(local.diffusion * n));
                (*least, noise) = (least.min(along), noise.min(along));
            }
            balance.greatest_noise = balance.greatest_noise.max(local.diffusion.trace());
            // The drift is to be felt against the noise over this length, and the discount over its square.
            let carried = length * (local.mu.norm() + q * weight * slope.powf(q - 1.0));
            balance.peclet = balance.peclet.max(carried / noise).max(length * (local.a / noise).sqrt());
            balance.speed =
                balance.speed.max(carried.max(DISCOUNT_AS_DRIFT * local.a * length * length) * (1.0 - gauge) / length);
            if *gauge < INNER {
                balance.variation =
                    balance.variation.max((slope * domain.inradius()).min(balance.excess(problem, local) / local.a));
            }
        }
        balance
    }

    /// What the gradient term has to balance at a point, if u is near its resting value.
    fn excess(&self, problem: &Problem, local: &Local) -> f64 {
        (local.f - self.resting * if problem.law().ergodic { 1.0 } else { local.a }).abs()
    }
}

impl Problem {
    /// About the most that n·An can be.
    #[doc(hidden)]
    pub fn greatest_noise(&self) -> f64 {
        self.balance().greatest_noise + self.equation.added_noise.map_or(0.0, |added| added.trace())
    }

    /// The gap within which diffusion and the gradient term outweigh all else, so that the boundary law holds.
    pub fn layer_gap(&self) -> f64 {
        /// The search goes down by this factor, and to this gap.
        const STEP: f64 = 0.5;
        const LEAST: f64 = 1e-12;
        /// Up to this many facets get three rays along each axis, and there are at most this many in all.
        const FEW_FACETS: usize = 12;
        const MOST_RAYS: usize = 64;
        let (domain, samples) =
            (self.domain(), self.domain().boundary_samples(if self.domain().facets() > FEW_FACETS { 1 } else { 3 }));
        let mut gap = 1.0;
        let rays = samples.iter().step_by(samples.len().div_ceil(MOST_RAYS));
        for (facet, at) in rays.filter(|(facet, _)| self.kind_of(*facet) == WallKind::Constraint) {
            let normal = at.normal(domain.dimension());
            let holds = |gap: f64| {
                let (local, d) = (self.local(&at.inward(gap)), gap * normal.dot(&at.spoke()));
                let slope = self.law_slope(*facet, at, gap);
                let is_driven = self.law_of(*facet).terms.contains(&Balancing::Source);
                let source = if is_driven { 0.0 } else { self.balance().excess(self, &local) };
                let others = (local.mu.dot(&normal).abs() + local.a * d) * slope + source;
                others <= normal.dot(&(local.diffusion * normal)) * slope / d
            };
            while gap > LEAST && !holds(STEP * gap) {
                gap *= STEP;
            }
        }
        gap
    }
}
