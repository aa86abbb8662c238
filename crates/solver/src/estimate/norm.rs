//! The norms in which changes of the solution are measured: that of the tolerance, and that of the iterations.

use blowup_assembly::{Discrete, State};
use blowup_model::WallKind;

use super::room::Room;

/// The tolerance holds where the distance is at least this share of the inradius.
pub const ZONE: f64 = 0.01;

/// The gap at which the core ends, so that the core is the "inner half" of the tolerance's definition.
pub(crate) const CORE: f64 = 0.5;

/// An error fades toward the zone like this power of the distance, or faster.
pub(crate) const FADING: i32 = 3;
/// In the iterations' norm, even the nodes nearest the wall have this weight, so that they cannot run away unseen.
const LEAST_WEIGHT: f64 = 1e-3;
/// An error at this share of the inradius from the wall reaches the whole interior.
const FULL_REACH: f64 = 0.25;

/// Above this γ, u is steep: the density has a narrow peak, and added noise would raise u by its γ-th power.
pub(crate) const STEEP: f64 = 5.0;

/// The range of u counts as at least this share of its rise toward the wall.
const FLATTEST: f64 = 0.01;
/// Where u is below this share of its range, as where it is exponentially small, its error is absolute.
const FLOOR: f64 = 1e-5;
/// λ may be exponentially small too. Below this share of what it costs the drift to climb u's range, its error is absolute.
const CONSTANT_FLOOR: f64 = 1e-11;
/// At a free exit u vanishes, and the tolerance holds up to it. So the share is then this.
const FLOOR_AT_EXITS: f64 = 0.1;
/// Where nothing makes u rise, its range counts as at least this share of its level.
const LEAST_RANGE: f64 = 1e-3;
/// u passes through zero in earnest once it falls below zero by this share of its range. Less may be its own error.
const CROSSING: f64 = 0.01;
/// The side of a cell may miss the core's by this much, and still be it.
const ROUNDING: f64 = 5e-4;

/// The greater of two numbers, or NaN if either is, so that a failure cannot pass for a small error.
pub(crate) fn worse(a: f64, b: f64) -> f64 {
    if a.is_nan() || a > b { a } else { b }
}

/// The greatest magnitude, or NaN if there is one. The bits of magnitudes are in their order, with NaN above all.
pub(crate) fn greatest(values: impl Iterator<Item = f64>) -> f64 {
    f64::from_bits(values.map(|value| value.abs().to_bits()).max().unwrap_or(0))
}

/// The size below which errors of u are absolute, from its least value and its range.
pub(crate) fn floor_of(least: f64, range: f64) -> f64 {
    (-least / CROSSING).max(FLOOR * range).min(range)
}

fn iteration_weight(nearness: f64) -> f64 {
    nearness.powi(2).max(LEAST_WEIGHT)
}

/// How much each unknown counts in the iterations' norm, for its distance from the wall.
pub(crate) fn iteration_weights(discrete: &Discrete) -> impl Iterator<Item = f64> {
    let per_zone = (ZONE * discrete.problem().thickness()).recip();
    discrete.all_scales().iter().map(move |(_, distance)| iteration_weight((distance * per_zone).min(1.0)))
}

/// The sizes of one state, against which changes are measured.
pub(crate) struct Norm<'a> {
    discrete: &'a Discrete,
    /// F·w at each unknown.
    variation: Vec<f64>,
    /// Added to that, this gives u.
    offset: f64,
    /// The unknown at which u is least.
    lowest: usize,
    /// The range of u over the inner half of the domain, or of the [`Room`] in which u is least.
    range: f64,
    /// Where u is smaller than this, its error is absolute.
    floor: f64,
    /// The size against which c is measured.
    constant: f64,
    /// The same, if it is λ's floor.
    constant_floor: Option<f64>,
    per_zone: f64,
}

impl<'a> Norm<'a> {
    pub fn new(discrete: &'a Discrete, state: &State) -> Self {
        let (problem, mesh) = (discrete.problem(), discrete.weighted().mesh());
        let variation: Vec<f64> = state.w.iter().enumerate().map(|(i, w)| w * discrete.scales(i).0).collect();
        let zone = ZONE * discrete.problem().thickness();
        let counts = |i: &usize| discrete.scales(*i).1 >= 0.5 * zone;
        let lowest =
            (0..variation.len()).filter(counts).min_by(|&a, &b| variation[a].total_cmp(&variation[b])).unwrap_or(0);
        let core: Vec<bool> = (0..mesh.cells().len())
            .map(|cell| mesh.gaps_of(cell).is_none_or(|[_, outer]| outer > CORE - ROUNDING))
            .collect();
        let has_rooms = !problem.domain().is_convex() && problem.has_wall(WallKind::Constraint);
        let room = has_rooms.then(|| Room::around(discrete, lowest));
        let nearby =
            (0..variation.len()).filter(|&i| room.as_ref().is_none_or(|room| room.cells[discrete.space().cell_of(i)]));
        let depth = room.as_ref().map_or(0.0, |room| room.depth);
        let is_inner = |i: &usize| core[discrete.space().cell_of(*i)] && discrete.scales(*i).1 >= depth;
        let inner = nearby.clone().filter(is_inner).map(|i| variation[i]);
        let [low, high] = inner.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], u| [low.min(u), high.max(u)]);
        // With thin layers u may be flat over the inner half. What it does toward the wall, without its growth, then counts.
        // In a sum, F does not show that growth.
        let unseen = problem.law().has_several_powers().then(|| problem.law().steepest().gamma.max(0.0));
        let rise = |i: usize| {
            let [low, here] = [lowest, i].map(|i| discrete.scales(i));
            (variation[i] - variation[lowest])
                * unseen.map_or(low.0 / here.0, |gamma| (here.1 / low.1).powf(gamma)).min(1.0)
        };
        let range = nearby.map(|i| FLATTEST * rise(i)).fold(high - low, f64::max).max(f64::MIN_POSITIVE);
        let ergodic = problem.law().ergodic;
        // Without a constraint, u may be constant.
        let level = if ergodic { state.c / problem.balance().slowest_rate() } else { state.c + variation[lowest] };
        let range = if problem.has_wall(WallKind::Constraint) { range } else { range.max(LEAST_RANGE * level.abs()) };
        let offset = if ergodic { -variation[lowest] } else { state.c };
        let at_exits = if problem.has_wall(WallKind::Exit) { FLOOR_AT_EXITS * range } else { 0.0 };
        let floor = if ergodic { range } else { floor_of(offset + variation[lowest], range).max(at_exits) };
        let least = CONSTANT_FLOOR * range * problem.balance().speed / problem.domain().inradius();
        let constant = if ergodic {
            // λ, too, may pass through zero: where f at the resting state cancels what the noise costs there.
            let (cell, xi) = discrete.space().node(lowest);
            let of_noise = (state.c - problem.local(&mesh.map(cell, &xi).point).f).abs();
            state.c.abs().max(if of_noise.is_finite() { CROSSING * of_noise } else { 0.0 }).max(f64::MIN_POSITIVE)
        } else {
            state.c.abs() + variation[lowest].abs() + range
        };
        let constant_floor = (ergodic && constant < least).then_some(least);
        let constant = constant_floor.unwrap_or(constant);
        Self { discrete, variation, offset, lowest, range, floor, constant, constant_floor, per_zone: zone.recip() }
    }

    /// The size of u at a node with this variation, as the tolerance defines it.
    #[inline]
    pub fn size(&self, variation: f64) -> f64 {
        (self.offset + variation).abs().max(self.floor)
    }

    /// The size below which errors of u are absolute, if u comes below it.
    pub fn floor(&self) -> Option<f64> {
        (self.offset + self.variation[self.lowest] < self.floor).then_some(self.floor)
    }

    /// The same for λ.
    pub fn constant_floor(&self) -> Option<f64> {
        self.constant_floor
    }

    /// The size against which a shift of the whole solution counts: the least size of u, or that of λ.
    pub fn level(&self) -> f64 {
        if self.discrete.problem().law().ergodic { self.constant } else { self.size(self.variation[self.lowest]) }
    }

    /// Whether the level of u magnifies small errors from many cells, of either sign.
    ///
    /// It does if f nearly cancels what the noise costs where the process rests, and a small discount divides what is left.
    /// It also does in a region where u is steep, for the density then has a peak that the test functions do not follow.
    pub fn has_delicate_level(&self) -> bool {
        /// The least such magnification that counts.
        const MAGNIFIED: f64 = 3.0;
        let (problem, (cell, xi)) = (self.discrete.problem(), self.discrete.space().node(self.lowest));
        let cancels = || {
            let local = problem.local(&self.discrete.weighted().mesh().map(cell, &xi).point);
            -local.f > MAGNIFIED * local.a * self.level()
        };
        let is_peaked = !problem.domain().is_convex() && problem.law().steepest().gamma > STEEP;
        problem.is_confined() && (is_peaked || (!problem.law().ergodic && cancels()))
    }

    /// The size of u without its constant part, which is what matters to the control.
    #[inline]
    pub fn variation_size(&self, variation: f64) -> f64 {
        (variation - self.variation[self.lowest]).abs() + self.range
    }

    /// How far inside the zone of the tolerance a distance is: 1 within it, and less toward the boundary.
    #[inline]
    pub fn nearness(&self, distance: f64) -> f64 {
        (distance * self.per_zone).min(1.0)
    }

    /// The share of a cell's error that reaches the interior, from the distances of its nodes.
    pub fn share(&self, distances: &[f64]) -> f64 {
        (distances.iter().copied().fold(0.0, f64::max) / FULL_REACH / self.discrete.problem().domain().inradius())
            .min(1.0)
    }

    /// A change at each node, as the tolerance measures it. Nodes just outside the zone stand in for its edge.
    pub fn relative(&self, change: &State) -> impl Iterator<Item = f64> {
        let ergodic = self.discrete.problem().law().ergodic;
        let shift = if ergodic { -self.discrete.scales(self.lowest).0 * change.w[self.lowest] } else { change.c };
        self.nodes(change)
            .map(move |(variation, change, nearness)| (shift + change) / self.size(variation) * nearness.powi(FADING))
    }

    /// At each unknown: the variation, its change, and the nearness.
    fn nodes(&self, change: &State) -> impl Iterator<Item = (f64, f64, f64)> {
        let nodes = self.variation.iter().zip(&change.w).zip(self.discrete.all_scales());
        nodes.map(|((&variation, w), &(factor, distance))| (variation, factor * w, self.nearness(distance)))
    }

    /// The relative change of the ergodic constant, if there is one.
    pub fn constant_error(&self, change: &State) -> f64 {
        if self.discrete.problem().law().ergodic { change.c.abs() / self.constant } else { 0.0 }
    }

    /// A change as the tolerance measures it.
    pub fn error(&self, change: &State) -> f64 {
        worse(self.constant_error(change), greatest(self.relative(change)))
    }

    /// A change as the iterations measure it: with the constant apart, and with some weight on every node.
    pub fn change(&self, change: &State) -> f64 {
        let relative = |(variation, change, nearness): (f64, f64, f64)| {
            change / self.variation_size(variation) * iteration_weight(nearness)
        };
        worse(change.c.abs() / self.constant, greatest(self.nodes(change).map(relative)))
    }
}
