//! The point arrays of a solution.

use std::io;

use blowup_dense::threads;
use blowup_mesh::{Centred, Vec3};
use blowup_model::Feedback;

use super::file::Array;
use crate::Solution;

/// The arrays, of which so many are scalars, and the rest vectors.
const NAMES: [&str; 7] = ["u_scaled", "u", "running_cost", "density", "drift_scaled", "gradient", "drift"];
const SCALARS: usize = 4;

/// Scales that turn a solution which blows up into a readable picture.
pub(super) struct Palette {
    least: f64,
    /// How far u typically rises from its least value to 80 % of the way to the boundary.
    rise: f64,
    /// The size of the control there.
    effort: f64,
    /// A length like the domain's, so that ParaView's default scale factors suit.
    length: f64,
}

impl Palette {
    pub fn new(solution: &Solution) -> Self {
        let domain = solution.domain();
        let least = solution.sample(&domain.to_local(&solution.resting_state())).map_or(0.0, |sample| sample.u);
        // Rounding must not pass for a positive least value.
        let least = if solution.ergodic_constant().is_some() { 0.0 } else { least };
        let scale = (1.0 - solution.mesh().delta()).min(0.8);
        let ring = domain.boundary_samples(3).into_iter().map(|(_, at)| at.scaled(scale));
        let measure = |x: Vec3| Some((solution.sample(&x)?.u - least, solution.feedback(Centred(x))?.control.norm()));
        let (rises, efforts): (Vec<f64>, Vec<f64>) = ring.filter_map(measure).unzip();
        let median = |mut values: Vec<f64>| {
            values.sort_by(f64::total_cmp);
            values.get(values.len() / 2).map_or(1.0, |value| value.max(1e-300))
        };
        let [low, high] = domain.bounds();
        Self { least, rise: median(rises), effort: median(efforts), length: 0.5 * (high - low).max() }
    }

    /// The size against which an error of u is measured. A large constant in u must not make the picture coarse.
    pub fn size(&self, u: f64) -> f64 {
        let floor = if self.least > 0.0 { 0.0 } else { 0.25 * self.rise };
        u.abs().max(floor).min(10.0 * (u - self.least + self.rise))
    }
}

/// Rounds to a share of the value. The bits that this clears would be noise, and half of a compressed file.
pub(super) fn rounding(share: f64) -> impl Fn(f64) -> f64 + Copy {
    let unit = 1_u64 << (share / f64::EPSILON).log2().clamp(0.0, 40.0) as u32;
    move |value| if value.is_finite() { f64::from_bits((value.to_bits() + unit / 2) & !(unit - 1)) } else { value }
}

/// The arrays at local points.
pub(super) fn evaluate(
    solution: &Solution,
    points: &[Vec3],
    palette: &Palette,
    with_density: bool,
) -> io::Result<Vec<Array>> {
    /// The scaled arrays, and the density, are rounded to this share. The others but u are rounded to the second times the
    /// estimated error, if that is less.
    const FOR_PICTURES: f64 = 1e-6;
    const OF_ERROR: f64 = 0.1;
    let (problem, coarse) = (solution.problem(), rounding(FOR_PICTURES));
    let fine = rounding((OF_ERROR * solution.report().error_estimate).min(FOR_PICTURES));
    // u is worth writing even if the process has no density, or none that can be found.
    let density = with_density.then(|| solution.quick_density().ok()).flatten();
    let row = |x: &Vec3| {
        let sample = solution.sample(x)?;
        let Feedback { control: drift, running_cost, .. } = problem.feedback(Centred(*x), sample.u, &sample.gradient);
        let rise = sample.u - palette.least;
        let scaled = palette.length * rise / (rise.abs() + palette.rise);
        Some((
            [coarse(scaled), sample.u, fine(running_cost), coarse(density.map_or(0.0, |density| density.at(x)))],
            [(drift / (drift.norm() + palette.effort)).map(coarse), sample.gradient.map(fine), drift.map(fine)],
        ))
    };
    let rows = solution.map_points(points.len(), |k| row(&points[k]));
    if rows.iter().any(Option::is_none) {
        return Err(io::Error::other("a point of the grid is outside the domain"));
    }
    let array = |k: usize| {
        let components = if k < SCALARS { 1 } else { 3 };
        let mut values = Vec::with_capacity(components * rows.len());
        for (scalars, vectors) in rows.iter().flatten() {
            values.extend_from_slice(if k < SCALARS { &scalars[k..=k] } else { vectors[k - SCALARS].as_slice() });
        }
        Array::new(NAMES[k], components as u32, values)
    };
    let written: Vec<usize> = (0..NAMES.len()).filter(|&k| density.is_some() || NAMES[k] != "density").collect();
    Ok(threads::map(true, written.len(), |k| array(written[k])))
}
