//! Where features cross a line, and which of them run along the mesh.

use std::ops::RangeInclusive;

use blowup_formula::Profile;
use blowup_mesh::{Centred, Vec3};

use super::samples::{Probe, slots, wanted};
use super::{Feature, are_parallel};
use crate::Problem;

/// A transition that takes less than this share of a line is one panel of a quadrature rule.
const THIN: f64 = 1e-5;
/// A smooth transition gets a side of a cell if its argument changes by this much between the centre and the wall.
const STEEP: f64 = 200.0;
/// If it [bends u](Feature::bends_u), so do its flanks, at its level in this range. In a longer cell every order would miss that bend
/// alike, and so agree on a wrong u. That error falls with the square of the width, and is gone at this slope.
const FLANK: RangeInclusive<f64> = 6.0..=7.0;
const ABRUPT: f64 = 1e6;
/// Lines end this close to the wall. Nearer than that, the boundary law is all that counts.
const NEAREST: f64 = 1e-10;
/// Crossings of different lines at gaps that are this close are the same.
pub(super) const SAME: f64 = 1e-11;
/// The most pieces in which one line is searched.
const MOST_PIECES: usize = 5000;

/// The root of a function that changes its sign between two pairs of argument and value, by the Illinois method.
fn root(function: impl Fn(f64) -> f64, [mut a, mut b]: [[f64; 2]; 2]) -> f64 {
    /// The share of the first bracket to which the root is found.
    const ACCURACY: f64 = 1e-13;
    let enough = ACCURACY * (b[0] - a[0]).abs() + f64::EPSILON * b[0].abs();
    for step in 0..200 {
        let secant = b[0] - b[1] * (b[0] - a[0]) / (b[1] - a[1]);
        // An argument that has steps or flat parts of its own needs bisection.
        let t = if secant.is_finite() && (step < 8 || step % 2 == 0) { secant } else { 0.5 * (a[0] + b[0]) };
        if (b[0] - a[0]).abs() <= enough || (step > 0 && (t - b[0]).abs() <= enough && b[1].abs() < 1e-6 * a[1].abs()) {
            return t;
        }
        let next = [t, function(t)];
        a = if (next[1] > 0.0) == (b[1] > 0.0) { [a[0], 0.5 * a[1]] } else { b };
        b = next;
    }
    b[0]
}

/// The samples of a function, with the vertex of the parabola through any three that turn toward zero.
fn with_turns(function: impl Fn(f64) -> f64, mut samples: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    for k in 2..samples.len() {
        let [a, b, c] = [samples[k - 2], samples[k - 1], samples[k]];
        let [before, after] = [(b[1] - a[1]) / (b[0] - a[0]), (c[1] - b[1]) / (c[0] - b[0])];
        let vertex = 0.5 * (a[0] + b[0]) + 0.5 * (c[0] - a[0]) * before / (before - after);
        if vertex > a[0] && vertex < c[0] && (after - before) * b[1] > 0.0 {
            samples.push([vertex, function(vertex)]);
        }
    }
    samples.sort_by(|a, b| a[0].total_cmp(&b[0]));
    samples
}

/// Where the features pass their levels on a line from 0 to 1, each with its feature and its level.
///
/// The crossings of one feature are samples for the next, whose argument may turn there.
pub fn crossings<'a>(features: &[&'a Feature], at: impl Fn(f64) -> [f64; 5]) -> Vec<(f64, &'a Feature, f64)> {
    let (mut found, mut points) = (Vec::new(), [0.0, 0.25, 0.5, 0.75, 1.0].map(|t| (t, at(t))).to_vec());
    for (number, &feature) in features.iter().enumerate() {
        let argument = |t: f64| feature.argument.eval(&at(t));
        let samples = with_turns(argument, points.iter().map(|(t, at)| [*t, feature.argument.eval(at)]).collect());
        let known = found.len();
        for pair in samples.windows(2).filter(|pair| !(pair[0][1] + pair[1][1]).is_nan()) {
            let levels: Vec<f64> = feature
                .levels()
                .iter()
                .copied()
                .filter(|&level| (pair[0][1] > level) != (pair[1][1] > level))
                .collect();
            let cross = |level: f64| {
                (root(|t| argument(t) - level, [pair[0], pair[1]].map(|[t, g]| [t, g - level])), feature, level)
            };
            match levels[..] {
                [first, ref inner @ .., last] => {
                    let ends = [cross(first), cross(last)];
                    let is_thin = feature.profile != Profile::Bell && (ends[0].0 - ends[1].0).abs() < THIN;
                    found
                        .extend(inner.iter().copied().filter(|&level| !is_thin || level == 0.0).map(cross).chain(ends));
                }
                _ => found.extend(levels.into_iter().map(cross)),
            }
        }
        if feature.is_sharp() && number + 1 < features.len() {
            points.extend(found[known..].iter().map(|&(t, ..)| (t, at(t))));
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            points.dedup_by(|a, b| a.0 == b.0);
        }
    }
    found
}

impl Problem {
    /// The gaps at which kinks and steps cross the line `start + (1 − gap)·reach`, however close together they are.
    pub(crate) fn breaks_on(&self, start: &Vec3, reach: &Vec3) -> Vec<f64> {
        let features = &self.features.list;
        let wanted = wanted(features.iter());
        let at = |gap: f64| slots(self.domain(), &(start + reach * (1.0 - gap)), wanted);
        let (mut pending, mut breaks) = (std::collections::VecDeque::from([[NEAREST, 1.0]]), Vec::new());
        for _ in 0..MOST_PIECES {
            let Some([low, high]) = pending.pop_front() else { break };
            let probe = Probe::new(1, |xi| at(low + (high - low) * xi[0]));
            let shown: Vec<_> = features.iter().filter_map(|feature| Some((feature, probe.sample(feature)?))).collect();
            if high - low > SAME && shown.iter().any(|(feature, samples)| samples.hiding(feature).is_some()) {
                // Off the middle, so that features at round numbers do not fall between two pieces.
                let middle = low + 0.498_731 * (high - low);
                pending.extend([[low, middle], [middle, high]]);
                continue;
            }
            let shown: Vec<&Feature> = shown.into_iter().map(|(feature, _)| feature).collect();
            for (t, feature, level) in crossings(&shown, |t| at(low + (high - low) * t)) {
                let gap = low + (high - low) * t;
                let [before, after] =
                    [(gap - NEAREST).max(0.5 * gap), gap + NEAREST].map(|gap| feature.argument.eval(&at(gap)));
                let slope = (after - before).abs() / (2.0 * NEAREST);
                let is_flank = FLANK.contains(&level.abs()) && feature.bends_u() && slope < ABRUPT;
                if (level == 0.0 || is_flank) && (feature.is_sharp() || slope > STEEP) {
                    breaks.push(gap);
                }
            }
        }
        breaks.sort_by(|a, b| b.total_cmp(a));
        breaks.dedup_by(|a, b| *b - *a < SAME);
        breaks
    }

    /// Whether every kink, step and steep transition lies on planes across one of these axes.
    pub fn has_only_breaks_across(&self, axes: &[Vec3]) -> bool {
        let mut breaks =
            self.features.list.iter().filter(|feature| feature.is_sharp() || feature.profile == Profile::Sigmoid);
        let is_axis = |normal: Vec3| axes.iter().any(|axis| are_parallel(&axis.normalize(), &normal));
        breaks.all(|feature| feature.normal(self.domain()).is_some_and(is_axis))
    }

    /// The gaps, in falling order, at which kinks and steps run across a family of lines `start + (1 − gap)·reach`.
    ///
    /// A gap counts if a third of the lines are crossed there.
    pub fn common_breaks(&self, lines: &[(Centred, Vec3)]) -> Vec<f64> {
        if self.features.list.is_empty() {
            return Vec::new();
        }
        let mut all: Vec<f64> = lines.iter().flat_map(|(start, reach)| self.breaks_on(start, reach)).collect();
        all.sort_by(|a, b| b.total_cmp(a));
        let groups = all.chunk_by(|a, b| a - b < SAME).filter(|group| 3 * group.len() >= lines.len());
        groups.map(|group| group[group.len() / 2]).collect()
    }
}
