//! A discrete solution as a function on the whole domain.

use std::sync::Arc;

use blowup_dense::exponentiate;
use blowup_mesh::{Mapped, Mesh, MeshData, Place, Vec3, grid_index};
use serde::{Deserialize, Serialize};

use crate::tensor::Table;
use crate::{Basis, MAX_ORDER, Problem};

/// u = c + F·w on a mesh, continued from the rim to the boundary by the boundary law.
#[derive(Clone)]
pub struct Function {
    pub(crate) problem: Problem,
    pub(crate) mesh: Arc<Mesh>,
    pub(crate) order: usize,
    pub(crate) c: f64,
    /// Nodal values, cell by cell.
    pub(crate) w: Vec<f64>,
    pub(crate) log_factor: Vec<f64>,
}

/// A [`Function`] without its problem, for storage.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FunctionData {
    mesh: MeshData,
    order: usize,
    c: f64,
    w: Vec<f64>,
    log_factor: Vec<f64>,
}

impl Function {
    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The mesh.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// The order of the elements.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The constant c of u, or in an ergodic problem the long-run cost λ.
    pub fn constant(&self) -> f64 {
        self.c
    }

    /// F·w and its gradient in the cell's coordinates.
    fn unfold(&self, cell: usize, xi: &[f64; 3]) -> (f64, Vec3) {
        let dimension = self.mesh.dimension();
        let eval = |order: usize, values: &[f64]| {
            let n = (order + 1).pow(dimension as u32);
            Basis::of(order).interpolate(dimension, &values[cell * n..][..n], xi)
        };
        let ((w, slope), (log_factor, rate)) = (eval(self.order, &self.w), eval(2, &self.log_factor));
        let factor = log_factor.exp();
        (factor * w, (slope + rate * w) * factor)
    }

    /// The *variation* F·w, which is u less its constant, at the point `xi` of a cell.
    pub fn variation_in_cell(&self, cell: usize, xi: &[f64; 3]) -> f64 {
        let dimension = self.mesh.dimension();
        let value = |order: usize, values: &[f64]| {
            let n = (order + 1).pow(dimension as u32);
            Basis::of(order).value(dimension, &values[cell * n..][..n], xi)
        };
        value(self.order, &self.w) * value(2, &self.log_factor).exp()
    }

    /// The variation and ∇u at the point `xi` of a cell.
    pub fn in_cell(&self, cell: usize, xi: &[f64; 3]) -> (f64, Vec3) {
        if !self.mesh.is_pinched(cell, xi) {
            return self.in_regular_cell(cell, xi);
        }
        // Where corners merge, the gradient depends on the direction of approach, by the discretisation error.
        let (x, domain) = (self.mesh.map(cell, xi).point, self.mesh.domain());
        let radius = 1e-4 * domain.d(&x);
        let offsets = [[0.8, 0.5, 0.3], [-0.5, 0.8, 0.3], [0.3, -0.5, 0.8]]
            .map(|e| blowup_mesh::pad(&e[..domain.dimension()]) * radius);
        let around =
            offsets[..domain.dimension()].iter().flat_map(|e| [x + e, x - e]).filter_map(|y| self.mesh.locate(&y));
        let sum: Vec3 = around.map(|place| self.in_regular_cell(place.cell, &place.xi).1).sum();
        (self.variation_in_cell(cell, xi), sum / (2 * domain.dimension()) as f64)
    }

    fn in_regular_cell(&self, cell: usize, xi: &[f64; 3]) -> (f64, Vec3) {
        let (value, slope) = self.unfold(cell, xi);
        (value, self.mesh.map(cell, xi).jacobian.try_inverse().unwrap_or_default().tr_mul(&slope))
    }

    /// The variation and ∇u at a located point.
    pub fn at(&self, place: &Place) -> (f64, Vec3) {
        let (value, gradient) = self.in_cell(place.cell, &place.xi);
        let delta = self.mesh.delta();
        let Some(facet) = self.mesh.facet_of(place.cell).filter(|_| place.gap < delta) else {
            return (value, gradient);
        };
        // The middle of a triangle's apex has no normal; a hair inside it has the same plane.
        let at = self.mesh.boundary_behind(place.cell, &[place.xi[0], place.xi[1].min(1.0 - 1e-7), 1.0]);
        let normal = at.normal(self.mesh.dimension());
        let [on_rim, here] = [delta, place.gap].map(|gap| self.problem.law_slope(facet, &at, gap));
        // Between the two ends the slope is a power of the gap, whose integral is a logarithmic mean.
        let growth = (here * place.gap / (on_rim * delta)).ln();
        let mean = if growth.abs() < 1e-12 { 1.0 } else { growth.exp_m1() / growth };
        let rise = on_rim * delta * normal.dot(&at.point) * (delta / place.gap).ln() * mean;
        let along = gradient - normal * normal.dot(&gradient);
        (value + rise, normal * (normal.dot(&gradient) - on_rim + here) + along * growth.max(0.0).exp())
    }

    /// The variation on a tensor grid in a cell of a mesh that was refined or extended from this function's.
    /// `whole` tabulates the bases of w and of ln F at the `nodes`, which serves along axes that were not split.
    pub(crate) fn variation_under(&self, finer: &Mesh, cell: usize, nodes: &[f64], whole: &[Table; 2]) -> Vec<f64> {
        let (small, dimension) = (&finer.cells()[cell], finer.dimension());
        if small.patch >= self.mesh.patches() {
            let beyond = |at: &Mapped| self.mesh.locate(&at.point).map_or(f64::NAN, |place| self.at(&place).0);
            // A node on a mirror could be found on its far side.
            let inside: Vec<f64> = nodes.iter().map(|node| node.clamp(1e-6, 1.0 - 1e-6)).collect();
            return finer.map_grid(cell, &inside).iter().map(beyond).collect();
        }
        let (cell, _) =
            self.mesh.descend(small.patch, &std::array::from_fn(|k| small.lower[k] + 0.5 * small.widths[k]));
        let large = &self.mesh.cells()[cell];
        let on_grid = |order: usize, values: &[f64], whole: &Table| {
            let n = (order + 1).pow(dimension as u32);
            (0..dimension).rev().fold(values[cell * n..][..n].to_vec(), |values, k| {
                if small.widths[k] == large.widths[k] {
                    return whole.values(&values);
                }
                let points: Vec<f64> = nodes
                    .iter()
                    .map(|t| (small.lower[k] + small.widths[k] * t - large.lower[k]) / large.widths[k])
                    .collect();
                Table::new(1, Basis::of(order), &points).values(&values)
            })
        };
        let mut values = on_grid(2, &self.log_factor, &whole[1]);
        exponentiate(&mut values);
        values.iter_mut().zip(on_grid(self.order, &self.w, &whole[0])).for_each(|(value, w)| *value *= w);
        values
    }

    /// The node where the variation is least: its cell, and its coordinates there.
    pub fn lowest_node(&self) -> (usize, [f64; 3]) {
        let (dimension, nodes) = (self.mesh.dimension(), Basis::of(self.order).nodes());
        let (table, quadratic) = (Table::new(dimension, Basis::of(2), nodes), 3_usize.pow(dimension as u32));
        let mut best = (f64::INFINITY, 0, 0);
        let cells = self.w.chunks(nodes.len().pow(dimension as u32)).zip(self.log_factor.chunks(quadratic));
        for (cell, (w, logs)) in cells.enumerate() {
            // Between its nodes, a quadratic leaves their range by at most an eighth of it on each axis.
            let [low, high] = logs.iter().fold([logs[0]; 2], |[low, high], &log| [low.min(log), high.max(log)]);
            let least = w.iter().fold(w[0], |least, &w| if w < least { w } else { least });
            let margin = 0.5 * (high - low);
            if least * if least < 0.0 { high + margin } else { low - margin }.exp() >= best.0 {
                continue;
            }
            let mut factors = table.values(logs);
            exponentiate(&mut factors);
            for (node, value) in w.iter().zip(factors).map(|(w, factor)| w * factor).enumerate() {
                best = if value < best.0 { (value, cell, node) } else { best };
            }
        }
        (best.1, grid_index(best.2, nodes.len()).map(|i| nodes[i]))
    }

    /// The function on the whole domain, if its mesh is [folded](Mesh::folded).
    #[must_use]
    pub fn unfolded(self) -> Self {
        let Some((mesh, origins)) = self.mesh.unfolded() else { return self };
        let copy = |order: usize, values: &[f64]| {
            let n = (order + 1).pow(mesh.dimension() as u32);
            let mut whole = Vec::with_capacity(n * origins.len());
            origins.iter().for_each(|(cell, turn)| turn.carry(&values[cell * n..][..n], order + 1, &mut whole));
            whole
        };
        Self { w: copy(self.order, &self.w), log_factor: copy(2, &self.log_factor), mesh: Arc::new(mesh), ..self }
    }

    /// The function in a form for storage.
    pub fn store(&self) -> FunctionData {
        let (mesh, cells) = self.mesh.store();
        let reorder = |values: &[f64]| {
            let n = values.len() / cells.len();
            cells.iter().flat_map(|cell| &values[cell * n..][..n]).copied().collect()
        };
        FunctionData { mesh, order: self.order, c: self.c, w: reorder(&self.w), log_factor: reorder(&self.log_factor) }
    }

    /// The function that was stored, or `None` if the data do not fit the problem's domain.
    pub fn restore(problem: &Problem, data: FunctionData) -> Option<Self> {
        let FunctionData { mesh, order, c, w, log_factor } = data;
        let mesh = Arc::new(Mesh::restore(problem.domain(), &mesh)?);
        let count = |order: usize| mesh.cells().len() * (order + 1).pow(mesh.dimension() as u32);
        let fits = (1..=MAX_ORDER).contains(&order) && w.len() == count(order) && log_factor.len() == count(2);
        fits.then(|| Self { problem: problem.clone(), mesh, order, c, w, log_factor })
    }
}
