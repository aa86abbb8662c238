//! A grid for a region in any order: the cells of a mesh that is refined for the picture, each with points of its own.

use blowup_dense::threads;
use blowup_mesh::Mesh;

use super::cells;
use super::file::Piece;
use super::spacing::{Spacing, outer_gap};

/// Across one layer the gap falls by at most this factor, so that a cell's polynomial map does not fold.
const RATIO: f64 = 3.0;
/// The error along an axis is judged on these lines.
const TRACKS: [f64; 3] = [0.02, 0.5, 0.98];

/// The coarsest grid within the tolerance, or the finest within `most` points, in local coordinates.
pub(super) fn piece(spacing: &Spacing, most: usize) -> Option<Piece> {
    let (edge, order) = (outer_gap(spacing.solution), spacing.order);
    let layers = ((0.5 / edge).ln() / RATIO.ln()).ceil();
    let gaps: Vec<f64> = (0..=layers as usize).map(|k| edge * (0.5 / edge).powf(1.0 - k as f64 / layers)).collect();
    let mut mesh = Mesh::layered(spacing.solution.domain(), &gaps).ok()?;
    let mut pending: Vec<usize> = (0..mesh.cells().len()).collect();
    while !pending.is_empty() && (mesh.cells().len() + 3 * pending.len()) * (order + 1).pow(2) <= most {
        let is_long = |cell: usize, axis: usize| {
            let line = |across: f64, t: f64| {
                mesh.map(cell, &std::array::from_fn(|k| if k == axis { t } else { across })).point
            };
            axis < 2 && TRACKS.iter().any(|&across| spacing.error([0.0, 1.0], |t| line(across, t)) > spacing.tolerance)
        };
        let marks =
            threads::map(true, pending.len(), |k| (pending[k], std::array::from_fn(|axis| is_long(pending[k], axis))));
        pending = mesh.refine_further(marks);
    }
    Some(cells::of_mesh(&mesh, order))
}
