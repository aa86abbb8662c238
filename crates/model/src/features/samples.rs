//! The argument of a feature on a small tensor grid, and what that shows of its shape.

use blowup_formula::{Formula, Profile};
use blowup_mesh::{Domain, Vec3, grid_index};

use super::Feature;

/// Five even steps, and a short one at each end that shows the slope there.
const NODES: [f64; 7] = [0.0, 1e-6, 0.25, 0.5, 0.75, 1.0 - 1e-6, 1.0];
/// The evenly spaced ones among them.
const EVEN: [usize; 5] = [0, 2, 3, 4, 6];
/// An argument whose least slope along an axis is this share of its greatest has no turning point nearby.
const STEADY: f64 = 0.1;
/// A feature with this share of the samples on each of its sides is not narrow.
const BROAD: f64 = 0.3;
/// An axis matters if the argument varies along it by this share of the most that it does along any.
const MATTERS: f64 = 0.25;

fn node(k: usize) -> [f64; 3] {
    grid_index(k, NODES.len()).map(|i| NODES[i])
}

/// x, y, z, v and d at a local point. The last two are found only where they are `wanted`.
pub fn slots(domain: &Domain, x: &Vec3, wanted: [bool; 2]) -> [f64; 5] {
    let at = x + domain.centre();
    [at.x, at.y, at.z, if wanted[0] { domain.v(x) } else { 0.0 }, if wanted[1] { domain.d(x) } else { 0.0 }]
}

/// Whether any of the features reads v, and d.
pub fn wanted<'a>(features: impl Iterator<Item = &'a Feature> + Clone) -> [bool; 2] {
    [3, 4].map(|slot| features.clone().any(|feature| feature.argument.uses(slot)))
}

/// The slots on the tensor grid of `NODES` in a part of a line, a plane or space.
pub struct Probe {
    dimension: usize,
    slots: Vec<[f64; 5]>,
    ranges: [[f64; 2]; 5],
}

/// A function on that grid.
pub struct Samples {
    dimension: usize,
    /// The values, the first axis running fastest.
    pub values: Vec<f64>,
}

impl Probe {
    /// From the slots at each point of the unit cube.
    pub fn new(dimension: usize, slots_at: impl Fn(&[f64; 3]) -> [f64; 5]) -> Self {
        let point = |k: usize| slots_at(&node(k));
        let slots: Vec<[f64; 5]> = (0..NODES.len().pow(dimension as u32)).map(point).collect();
        let range = |slot: usize| Samples { dimension, values: slots.iter().map(|at| at[slot]).collect() }.enclosure();
        Self { dimension, ranges: std::array::from_fn(range), slots }
    }

    /// Ranges that hold the slots.
    pub fn ranges(&self) -> &[[f64; 2]] {
        &self.ranges
    }

    /// A formula, if it may come within `reach` of zero here.
    pub(super) fn near_zero(&self, formula: &Formula, reach: f64) -> Option<Samples> {
        let is_near = |[low, high]: [f64; 2]| low < reach && high > -reach;
        is_near(formula.bounds(&self.ranges)).then_some(())?;
        let values = self.slots.iter().map(|at| formula.eval(at)).collect();
        Some(Samples { dimension: self.dimension, values }).filter(|samples| is_near(samples.enclosure()))
    }

    /// A feature's argument, if the feature may show here.
    pub fn sample(&self, feature: &Feature) -> Option<Samples> {
        feature.may_show_in(feature.argument.bounds(&self.ranges)).then_some(())?;
        let values = self.slots.iter().map(|at| feature.argument.eval(at)).collect();
        Some(Samples { dimension: self.dimension, values }).filter(|samples| feature.shows_in(samples.enclosure()))
    }
}

impl Samples {
    /// Of a function on the unit cube.
    pub(super) fn of(dimension: usize, function: impl Fn(&[f64; 3]) -> f64) -> Self {
        Self { dimension, values: (0..NODES.len().pow(dimension as u32)).map(|k| function(&node(k))).collect() }
    }

    /// Where the function times `sign` is greatest, and how great.
    pub(super) fn peak(&self, sign: f64) -> ([f64; 3], f64) {
        let all = self.values.iter().enumerate().map(|(k, value)| (node(k), sign * value));
        all.fold(([0.5; 3], f64::NEG_INFINITY), |best, next| if next.1 > best.1 { next } else { best })
    }

    pub(super) fn varying_axes(&self) -> [bool; 3] {
        self.variations().map(|variation| variation.is_nan() || variation > MATTERS)
    }

    /// The values on each line along an axis.
    fn lines(&self, axis: usize) -> impl Iterator<Item = [f64; NODES.len()]> {
        let (n, stride) = (NODES.len(), NODES.len().pow(axis as u32));
        let starts = (0..self.values.len()).step_by(n * stride).flat_map(move |block| block..block + stride);
        starts.map(move |start| std::array::from_fn(|i| self.values[start + i * stride]))
    }

    fn range(&self) -> [f64; 2] {
        self.values.iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], &x| [low.min(x), high.max(x)])
    }

    /// The range, widened by what the function may do between samples along the axes where it turns.
    pub(super) fn enclosure(&self) -> [f64; 2] {
        let bend = |line: [f64; NODES.len()]| {
            let turns = !(line.is_sorted() || line.iter().rev().is_sorted());
            let second = |k: usize| (line[EVEN[k]] - 2.0 * line[EVEN[k + 1]] + line[EVEN[k + 2]]).abs();
            if turns { (0..3).map(second).fold(0.0, f64::max) } else { 0.0 }
        };
        let margin: f64 = (0..self.dimension).map(|axis| self.lines(axis).map(bend).fold(0.0, f64::max)).sum();
        let [low, high] = self.range();
        [low - margin, high + margin]
    }

    /// The least and the greatest slope along an axis.
    fn slopes(&self, axis: usize) -> [f64; 2] {
        let steps = |line: [f64; NODES.len()]| {
            (1..NODES.len()).map(move |i| (line[i] - line[i - 1]) / (NODES[i] - NODES[i - 1]))
        };
        self.lines(axis)
            .flat_map(steps)
            .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| [low.min(x), high.max(x)])
    }

    /// The gradients at the corners.
    fn corner_gradients(&self) -> impl Iterator<Item = Vec3> {
        let n = NODES.len();
        (0..1_usize << self.dimension).map(move |corner| {
            let is_upper = |axis: usize| corner >> axis & 1 == 1;
            let stride = |axis: usize| n.pow(axis as u32);
            let at: usize = (0..self.dimension).filter(|&axis| is_upper(axis)).map(|axis| (n - 1) * stride(axis)).sum();
            let rise = |axis: usize| {
                let lower = at - stride(axis) * usize::from(is_upper(axis));
                self.values[lower + stride(axis)] - self.values[lower]
            };
            Vec3::from_fn(|axis, _| if axis < self.dimension { rise(axis) / NODES[1] } else { 0.0 })
        })
    }

    /// About how much the function changes along a level set of an `other`, from side to side.
    pub(super) fn drift_along(&self, other: &Self) -> f64 {
        let pairs = self.corner_gradients().zip(other.corner_gradients());
        pairs.map(|(own, other)| own.cross(&other).norm() / other.norm()).fold(0.0, f64::max)
    }

    /// The least slope along an axis over the greatest: 1 if it is constant, and below 0 if it changes its sign.
    pub fn steadiness(&self, axis: usize) -> f64 {
        let [low, high] = self.slopes(axis);
        if high > -low { low / high } else { high / low }
    }

    /// How much the function varies on a line along each axis, as a share of the most that it does along any.
    pub fn variations(&self) -> [f64; 3] {
        let total = |line: [f64; NODES.len()]| {
            line.windows(2).map(|pair| (pair[1] - pair[0]).abs()).filter(|step| !step.is_nan()).sum()
        };
        let along =
            |axis: usize| if axis < self.dimension { self.lines(axis).map(total).fold(0.0, f64::max) } else { 0.0 };
        let all = [0, 1, 2].map(along);
        all.map(|variation| variation / all.into_iter().fold(f64::MIN_POSITIVE, f64::max))
    }

    /// The axes to halve, if the feature may be too narrow to be followed from these samples.
    pub fn hiding(&self, feature: &Feature) -> Option<[bool; 3]> {
        let axes = self.varying_axes();
        let is_steady = |least: f64| (0..self.dimension).any(|axis| axes[axis] && self.steadiness(axis) >= least);
        let is_plain = match feature.profile {
            Profile::Wave => false,
            // Its flanks reach far, and show it. Only a peak between the samples is a danger.
            Profile::Pole => is_steady(-1e-3),
            _ => is_steady(STEADY) || (feature.is_sharp() && (BROAD..=1.0 - BROAD).contains(&self.positive_share())),
        };
        (!is_plain && axes.contains(&true)).then_some(axes)
    }

    fn positive_share(&self) -> f64 {
        let is_even = |k: &usize| grid_index(*k, NODES.len()).iter().all(|i| EVEN.contains(i));
        let positive = (0..self.values.len()).filter(is_even).filter(|&k| self.values[k] > 0.0).count();
        positive as f64 / EVEN.len().pow(self.dimension as u32) as f64
    }
}
