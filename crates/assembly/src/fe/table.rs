//! A function that is known only by its values on a mesh, as a closure is once it has been saved.

use std::sync::Arc;

use blowup_mesh::{Centred, Mesh, Place};
use serde::{Deserialize, Serialize};

use crate::{Basis, MAX_ORDER, gauss};

/// The values of a function at the Gauss points of each cell, in the order in which the mesh is stored.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tabulation {
    /// The points along each axis of a cell.
    points: usize,
    values: Vec<f64>,
}

impl Tabulation {
    /// The points at which to tabulate, so that the table is as accurate as a solution of this order.
    pub fn points(mesh: &Mesh, order: usize) -> Vec<Centred> {
        let nodes = gauss(order.min(MAX_ORDER) + 2).0;
        mesh.store().1.into_iter().flat_map(|cell| mesh.map_grid(cell, &nodes)).map(|at| Centred(at.point)).collect()
    }

    /// From the values at those [points](Tabulation::points).
    pub fn new(order: usize, values: Vec<f64>) -> Self {
        Self { points: order.min(MAX_ORDER) + 2, values }
    }

    /// The function on the restored mesh. `None` if the table is not one of that mesh.
    ///
    /// In a layer, a function of one sign is interpolated by its logarithm, which is exact for a power of the distance,
    /// and it goes on as that power beyond the rim.
    pub fn interpolant(self, mesh: Arc<Mesh>) -> Option<impl Fn(Centred) -> f64 + Send + Sync + 'static> {
        /// A function whose logarithm has a greater second difference than this passes near zero, and is no power.
        const MOST_BEND: f64 = 1.0;
        let Self { points, mut values } = self;
        (2..=MAX_ORDER + 2).contains(&points).then_some(())?;
        let (dimension, count, basis) =
            (mesh.dimension(), points.pow(mesh.dimension() as u32), Basis::on(gauss(points).0));
        (values.len() == count * mesh.cells().len()).then_some(())?;
        let to_logarithms = |(cell, values): (usize, &mut [f64])| {
            let sign = values[0].signum();
            let logs: Vec<f64> = values.iter().map(|value| (value * sign).ln()).collect();
            let is_straight = |k: usize, stride: usize| {
                k / stride % points + 2 >= points
                    || (logs[k] - 2.0 * logs[k + stride] + logs[k + 2 * stride]).abs() < MOST_BEND
            };
            let is_power = (0..count)
                .all(|k| logs[k].is_finite() && (0..dimension).all(|axis| is_straight(k, points.pow(axis as u32))));
            (is_power && mesh.gaps_of(cell).is_some()).then(|| {
                values.copy_from_slice(&logs);
                sign
            })
        };
        let signs: Vec<Option<f64>> = values.chunks_mut(count).enumerate().map(to_logarithms).collect();
        Some(move |x: Centred| {
            let at = |place: Place| {
                let value = basis.value(dimension, &values[place.cell * count..][..count], &place.xi);
                signs[place.cell].map_or(value, |sign| sign * value.exp())
            };
            let Some(place) = mesh.locate(&x) else { return f64::NAN };
            let (on_rim, beyond) = (at(place), place.gap / mesh.delta());
            if beyond >= 1.0 || signs[place.cell].is_none() {
                return on_rim;
            }
            // The logarithm goes on as c + power·ln t + rate·t, through its values at the gaps δ, 2δ and 4δ.
            let inward = |times: f64| mesh.locate(&mesh.domain().at_gap(&x, (times * mesh.delta()).min(1.0)));
            let [first, second] = [2.0, 4.0].map(|times| inward(times).map_or(0.0, |place| (at(place) / on_rim).ln()));
            let rate = second - 2.0 * first;
            let growth = (first - rate) * beyond.log2() + rate * (beyond - 1.0);
            if growth.is_finite() { on_rim * growth.exp() } else { on_rim }
        })
    }
}
