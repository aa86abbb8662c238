//! The nodes and the quadrature points on the rim, where a mesh ends.

use blowup_mesh::{Mesh, Outward, grid_index};

use super::quadrature::Rule;
use crate::kernels::tensor::Table;
use crate::{Basis, Space};

/// A side of a cell on the rim.
#[derive(Clone, Copy)]
pub(crate) struct RimSide {
    pub cell: usize,
    pub side: Outward,
}

impl RimSide {
    /// The facet behind it.
    pub fn facet(&self, mesh: &Mesh) -> usize {
        mesh.behind(self.cell, self.side, &[0.5; 3]).0
    }

    /// The number of a node of the cell among the nodes on this side, if it is one of them.
    pub fn place_of(&self, order: usize, node: usize) -> Option<usize> {
        let stride = (order + 1).pow(self.side.axis as u32);
        let (within, outer) = (node % stride, node / stride);
        (outer % (order + 1) == order * usize::from(self.side.upper)).then_some(within + stride * (outer / (order + 1)))
    }

    /// Those of the cell's nodal values that are on this side.
    pub fn restrict(&self, order: usize, nodal: &[f64]) -> Vec<f64> {
        (0..nodal.len()).filter(|&node| self.place_of(order, node).is_some()).map(|node| nodal[node]).collect()
    }

    /// The cell's coordinates of point `k` of a rule on this side.
    pub fn point(&self, rule: &Rule, k: usize) -> [f64; 3] {
        let mut xi = grid_index(k, rule.nodes.len()).map(|i| rule.nodes[i]);
        xi[self.side.axis..].rotate_right(1);
        xi[self.side.axis] = f64::from(self.side.upper);
        xi
    }
}

impl Space {
    pub(crate) fn rim_sides(&self) -> impl Iterator<Item = RimSide> {
        (0..self.mesh.cells().len()).flat_map(|cell| self.mesh.rim_sides(cell).map(move |side| RimSide { cell, side }))
    }

    /// The integrals over the rim of a function against each basis function. `values` gives it at a side's points.
    pub(crate) fn rim_load(&self, rule: &Rule, mut values: impl FnMut(RimSide, &[[f64; 3]]) -> Vec<f64>) -> Vec<f64> {
        self.sum_over_rim(rule, self.rim_sides().map(|on| self.weigh_on_rim(rule, on, &mut values)))
    }

    /// The values at one side's points, times their shares of its area.
    pub(crate) fn weigh_on_rim(
        &self,
        rule: &Rule,
        on: RimSide,
        values: impl FnOnce(RimSide, &[[f64; 3]]) -> Vec<f64>,
    ) -> Vec<f64> {
        let (mesh, last) = (&self.mesh, self.mesh.dimension() - 1);
        let points: Vec<[f64; 3]> = (0..rule.nodes.len().pow(last as u32)).map(|k| on.point(rule, k)).collect();
        let mut values = values(on, &points);
        for (k, (value, xi)) in values.iter_mut().zip(&points).enumerate() {
            *value *= mesh.rim_area(on.cell, &mesh.behind(on.cell, on.side, xi).1) * rule.weight(last, k);
        }
        values
    }

    /// The load of those `weighed` values, for each side in turn.
    pub(crate) fn sum_over_rim(&self, rule: &Rule, weighed: impl IntoIterator<Item = Vec<f64>>) -> Vec<f64> {
        let table = Table::new(self.mesh.dimension() - 1, Basis::of(self.order()), &rule.nodes);
        let mut load = vec![0.0; self.unknowns()];
        for (on, values) in self.rim_sides().zip(weighed) {
            let moments = table.moments(&values);
            self.dofs
                .scatter(on.cell, &mut load, |node| on.place_of(self.order(), node).map_or(0.0, |node| moments[node]));
        }
        load
    }
}
