//! Figures that describe a mesh.

use serde::Serialize;

use crate::Mesh;

/// The size and the shape of a mesh's cells.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Quality {
    /// The number of cells.
    pub cells: usize,
    /// How many of them are in the core.
    pub core_cells: usize,
    /// The number of layers, before their cells were split.
    pub layers: usize,
    /// The mesh ends at the boundary scaled by 1 − δ.
    pub delta: f64,
    /// The length, area or volume of the mesh.
    pub measure: f64,
    /// The greatest ratio of two lengths of one cell. Layers are thin by design, so this is about 1/δ.
    pub max_aspect_ratio: f64,
    /// The least Jacobian determinant over the product of the axes' lengths: 1 at right angles, negative if folded.
    pub min_scaled_jacobian: f64,
}

impl Mesh {
    /// Measures the mesh.
    pub fn quality(&self) -> Quality {
        // Composite two-point Gauss rules, all of whose weights are equal.
        let pieces = [32, 8, 3][self.dimension() - 1];
        let nodes: Vec<f64> = (0..2 * pieces)
            .map(|k| ((k / 2) as f64 + 0.5 + [-0.5, 0.5][k % 2] / 3_f64.sqrt()) / pieces as f64)
            .collect();
        let (mut measure, mut max_aspect_ratio, mut min_scaled_jacobian) = (0.0, 1.0_f64, 1.0_f64);
        for cell in 0..self.cells().len() {
            let grid = self.map_grid(cell, &nodes);
            let sign = grid[0].jacobian.determinant().signum();
            for jacobian in grid.iter().map(|mapped| mapped.jacobian) {
                let size = sign * jacobian.determinant();
                measure += size / grid.len() as f64;
                min_scaled_jacobian =
                    min_scaled_jacobian.min(size / jacobian.column_iter().map(|axis| axis.norm()).product::<f64>());
            }
            let lengths = &self.lengths(cell)[..self.dimension()];
            max_aspect_ratio =
                lengths.iter().flat_map(|a| lengths.iter().map(move |b| a / b)).fold(max_aspect_ratio, f64::max);
        }
        Quality {
            cells: self.cells().len(),
            core_cells: (0..self.cells().len()).filter(|&cell| self.gaps_of(cell).is_none()).count(),
            layers: self.layers(),
            delta: self.delta(),
            measure,
            max_aspect_ratio,
            min_scaled_jacobian,
        }
    }
}
