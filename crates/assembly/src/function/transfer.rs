//! Between the unknowns of a discrete equation and functions.

use blowup_dense::{Lanes, exponentiate, threads};
use blowup_mesh::{Mapped, Mesh, Outward, Place, Vec3, grid_index};

use crate::kernels::tensor::{Jet, Table};
use crate::{Basis, Discrete, Function, State, gauss};

impl Discrete {
    /// The state with the nodal values of a function on a mesh with the same patches, or with fewer layers.
    pub fn interpolate(&self, function: &Function) -> State {
        let nodes = Basis::of(self.space.order()).nodes();
        let whole = [function.order, 2].map(|order| Table::new(1, Basis::of(order), nodes));
        let cells = threads::map(self.weighted.is_large(), self.weighted.mesh.cells().len(), |cell| {
            function.variation_under(&self.weighted.mesh, cell, nodes, &whole)
        });
        let mut w: Vec<f64> = self
            .space
            .dofs
            .owners
            .iter()
            .zip(&self.scales)
            .map(|(&(cell, node), scales)| cells[cell as usize][node as usize] / scales.0)
            .collect();
        self.rim.impose(&mut w);
        State { w, c: function.c }
    }

    /// For each cell, how far a function lies from its `interpolant` at the Gauss points, which are between the nodes.
    pub fn interpolation_errors(&self, function: &Function, interpolant: &State) -> Vec<f64> {
        let (mesh, points, own) = (&self.weighted.mesh, gauss(self.space.order()).0, self.function(interpolant));
        let both = [function, &own].map(|of| (of, [of.order, 2].map(|order| Table::new(1, Basis::of(order), &points))));
        threads::map(self.weighted.is_large(), mesh.cells().len(), |cell| {
            let [exact, held] = both.each_ref().map(|(of, whole)| of.variation_under(mesh, cell, &points, whole));
            exact.iter().zip(held).map(|(exact, held)| (exact - held).abs()).fold(0.0, f64::max)
        })
    }

    /// The function that a state stands for.
    pub fn function(&self, state: &State) -> Function {
        let mut w = Vec::with_capacity(self.space.dofs.layout.len() * self.weighted.mesh.cells().len());
        (0..self.weighted.mesh.cells().len()).for_each(|cell| w.extend(self.space.dofs.gather(cell, &state.w)));
        let log_factor = self.weighted.scales.iter().flat_map(|scales| &scales.factor).copied().collect();
        Function {
            problem: self.problem().clone(),
            mesh: self.weighted.mesh.clone(),
            order: self.space.order(),
            c: state.c,
            w,
            log_factor,
            is_density: false,
            parts: Vec::new(),
        }
    }

    /// The sum of the test functions with these weights, scaled to the integral 1.
    pub fn density(&self, weights: Vec<f64>) -> Function {
        self.density_in_sector(weights).unfolded()
    }

    /// The same on this mesh, which may be [folded](blowup_mesh::Mesh::folded).
    pub fn density_in_sector(&self, weights: Vec<f64>) -> Function {
        let mut state = State { w: weights, c: 0.0 };
        let mass = |batch: usize, jet: Jet| {
            let points = self.points[batch].open();
            let share = |k: usize| {
                let point = points.at(self.table.dimension, k);
                point.weight_dx * point.clock * jet[0][k]
            };
            let masses = (0..self.rule.count).fold(Lanes::default(), |sum, k| sum + share(k));
            masses.0[..self.weighted.batch(batch).len()].iter().sum::<f64>()
        };
        let total = self.each_batch(&state.w, mass).into_iter().sum::<f64>() * self.weighted.mesh.copies() as f64;
        state.w.iter_mut().for_each(|weight| *weight /= total);
        let log_factor = self.weighted.scales.iter().flat_map(|scales| &scales.weight).copied().collect();
        Function { log_factor, is_density: true, ..self.function(&state) }
    }
}

impl Function {
    /// The variation on a tensor grid in a cell of a mesh that was refined, coarsened or extended from this function's.
    /// `whole` tabulates the bases of w and of ln F at the `nodes`, which serves along axes that were not split.
    fn variation_under(&self, finer: &Mesh, cell: usize, nodes: &[f64], whole: &[Table; 2]) -> Vec<f64> {
        let (small, dimension) = (&finer.cells()[cell], finer.dimension());
        if !self.parts.is_empty() {
            return finer.map_grid(cell, nodes).iter().map(|at| self.of_parts(&at.point).0).collect();
        }
        if small.patch >= self.mesh.patches() {
            let beyond = |at: &Mapped| self.continued(&at.point).unwrap_or(f64::NAN);
            // A node on a mirror could be found on its far side.
            let inside: Vec<f64> = nodes.iter().map(|node| node.clamp(1e-6, 1.0 - 1e-6)).collect();
            return finer.map_grid(cell, &inside).iter().map(beyond).collect();
        }
        let (cell, _) =
            self.mesh.descend(small.patch, &std::array::from_fn(|k| small.lower[k] + 0.5 * small.widths[k]));
        let large = &self.mesh.cells()[cell];
        if (0..dimension).any(|k| small.widths[k] > large.widths[k]) {
            let value = |k: usize| {
                let xi = grid_index(k, nodes.len()).map(|i| nodes[i].clamp(1e-12, 1.0 - 1e-12));
                let (cell, xi) = self.mesh.descend(small.patch, &small.in_patch(&xi));
                self.variation_in_cell(cell, &xi)
            };
            return (0..nodes.len().pow(dimension as u32)).map(value).collect();
        }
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

    /// The variation beyond the rim, as a start for further layers. In the corner of a box each wall adds its own rise.
    fn continued(&self, x: &Vec3) -> Option<f64> {
        let Some(reaches) = self.mesh.reaches() else { return self.mesh.locate(x).map(|place| self.at(&place).0) };
        let (share, edge) = (|reach: &Vec3| reach.dot(x) / reach.norm_squared(), 1.0 - self.mesh.delta());
        let Place { cell, xi, .. } =
            self.mesh.locate(&reaches.iter().map(|reach| reach * share(reach).clamp(-edge, edge)).sum())?;
        let rise = |side: Outward| {
            let ((facet, at), gap) = (self.mesh.behind(cell, side, &xi), 1.0 - share(&reaches[side.axis]).abs());
            if gap < self.mesh.delta() {
                self.rise(facet, &at, self.variation_in_cell(cell, &xi), gap).height
            } else {
                0.0
            }
        };
        Some(self.variation_in_cell(cell, &xi) + self.mesh.rim_sides(cell).map(rise).sum::<f64>())
    }
}
