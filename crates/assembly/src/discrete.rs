//! The discrete equation: its unknowns, and the functions that they stand for.

use std::sync::Arc;

use blowup_dense::{LANES, Lanes, exponentiate, threads};
use blowup_mesh::{InputError, grid_index};

use crate::points::{Points, Rule};
use crate::rim::Rim;
use crate::space::Space;
use crate::tensor::{Jet, Table};
use crate::{Basis, Function, Grid, Numbering, Problem, RimCondition};

/// The unknowns of u = c + F·w.
///
/// The constant is kept apart because a small discount makes it large, and F·w could only approximate it. To make up
/// for the extra unknown, w is held fixed at [`Discrete::pin`].
#[derive(Clone, Debug)]
pub struct State {
    /// The nodal values of w.
    pub w: Vec<f64>,
    /// The constant c; in an ergodic problem, where a constant in u is free, the long-run cost λ instead.
    pub c: f64,
}

impl State {
    /// This state plus a multiple of a step.
    #[must_use]
    pub fn moved(&self, length: f64, step: &State) -> State {
        State {
            w: self.w.iter().zip(&step.w).map(|(w, step)| w + length * step).collect(),
            c: self.c + length * step.c,
        }
    }
}

/// The equation in the space of one order on one grid.
pub struct Discrete {
    pub(crate) grid: Arc<Grid>,
    pub(crate) space: Arc<Space>,
    pub(crate) rule: Rule,
    pub(crate) table: Table,
    /// By batch.
    pub(crate) points: Vec<Points>,
    pub(crate) rim: Rim,
    /// By batch and lane, the errors that quadrature leaves in cut cells.
    cut_errors: Vec<[[f64; 3]; LANES]>,
    /// F and d at the nodes, cell by cell.
    nodal: [Vec<f64>; 2],
    /// The same at each unknown.
    scales: Vec<(f64, f64)>,
    pin: Option<usize>,
}

impl Discrete {
    /// Evaluates the coefficients for elements of an order from 1 to [`MAX_ORDER`](crate::MAX_ORDER).
    pub fn new(grid: &Arc<Grid>, order: usize, condition: RimCondition) -> Result<Self, InputError> {
        let (dimension, batches, basis) = (grid.mesh.dimension(), grid.batches(), Basis::of(order));
        let rule = Rule::new(dimension, grid.points_per_axis(order));
        let space = || (Space::new(&grid.mesh, &grid.topology, order), nodal_scales(grid, basis));
        let points = || {
            threads::map(grid.is_large(), batches, |batch| rule.points(grid, batch))
                .into_iter()
                .collect::<Result<(Vec<_>, Vec<_>), _>>()
        };
        let ((space, nodal), points) = threads::join(grid.is_large(), space, points);
        let (points, cut_errors) = points?;
        let places = space.homes.iter().map(|&(cell, node)| cell as usize * space.layout.len() + node as usize);
        let mut discrete = Self {
            scales: places.map(|place| (nodal[0][place], nodal[1][place])).collect(),
            grid: grid.clone(),
            table: Table::new(dimension, basis, &rule.nodes),
            space: Arc::new(space),
            rule,
            points,
            cut_errors,
            rim: Rim::default(),
            nodal,
            pin: None,
        };
        discrete.rim = Rim::new(&discrete, condition)?;
        if condition == RimCondition::Asymptotic {
            let depth = |&unknown: &usize| discrete.scales(unknown).1;
            discrete.pin = discrete.vertices().max_by(|a, b| depth(a).total_cmp(&depth(b)));
        }
        Ok(discrete)
    }

    /// The grid.
    pub fn grid(&self) -> &Arc<Grid> {
        &self.grid
    }

    /// The numbering of the unknowns.
    pub fn numbering(&self) -> Numbering {
        Numbering { grid: self.grid.clone(), space: self.space.clone() }
    }

    /// The problem.
    #[inline]
    pub fn problem(&self) -> &Problem {
        &self.grid.problem
    }

    /// The order of the elements.
    #[inline]
    pub fn order(&self) -> usize {
        self.space.order
    }

    /// The number of unknowns, which is also the number of equations.
    pub fn unknowns(&self) -> usize {
        self.space.len()
    }

    /// The unknown of w that never changes. Under a Dirichlet condition there is none, and c stays 0.
    pub fn pin(&self) -> Option<usize> {
        self.pin
    }

    /// The number of unknowns on the sides of cells. They come first.
    pub fn skeleton(&self) -> usize {
        self.space.skeleton
    }

    /// The unknowns that the values on a cell's sides depend on, in ascending order.
    pub fn cell_unknowns(&self, cell: usize) -> &[u32] {
        &self.space.stencils[cell].unknowns
    }

    /// The unknowns at the vertices of the mesh.
    pub fn vertices(&self) -> impl Iterator<Item = usize> {
        let is_corner = |node: usize| grid_index(node, self.order() + 1).iter().all(|&i| i == 0 || i == self.order());
        let corners: Vec<bool> = (0..self.space.layout.len()).map(is_corner).collect();
        (0..self.skeleton()).filter(move |&unknown| corners[self.space.homes[unknown].1 as usize])
    }

    /// The cell and the coordinates in it of an unknown's node.
    pub fn node(&self, unknown: usize) -> (usize, [f64; 3]) {
        let ((cell, node), nodes) = (self.space.homes[unknown], Basis::of(self.order()).nodes());
        (cell as usize, grid_index(node as usize, nodes.len()).map(|i| nodes[i]))
    }

    /// A cell that has an unknown's node.
    #[inline]
    pub fn cell_of(&self, unknown: usize) -> usize {
        self.space.homes[unknown].0 as usize
    }

    /// The values at a cell's nodes of a quantity that is given at the unknowns.
    pub fn at_nodes(&self, cell: usize, values: &[f64]) -> Vec<f64> {
        self.space.gather(cell, values)
    }

    /// F and the distance to the boundary at an unknown's node.
    #[inline]
    pub fn scales(&self, unknown: usize) -> (f64, f64) {
        self.scales[unknown]
    }

    /// The same for all unknowns.
    #[inline]
    pub fn all_scales(&self) -> &[(f64, f64)] {
        &self.scales
    }

    /// w, F and the distance to the boundary at each node of a cell.
    pub fn cell_nodes(&self, cell: usize, state: &State) -> (Vec<f64>, &[f64], &[f64]) {
        let [factor, distance] =
            self.nodal.each_ref().map(|all| &all[cell * self.space.layout.len()..][..self.space.layout.len()]);
        (self.space.gather(cell, &state.w), factor, distance)
    }

    /// About how large a relative error of u the kinks of the coefficients cause along each axis of a cell.
    pub fn quadrature_error(&self, cell: usize) -> [f64; 3] {
        let (plain, (batch, lane)) = (self.grid.quadrature_error(cell, self.rule.nodes.len()), self.grid.seat(cell));
        std::array::from_fn(|axis| plain[axis] + self.cut_errors[batch][lane][axis])
    }

    /// The constant in u.
    pub fn offset(&self, state: &State) -> f64 {
        if self.problem().law().ergodic { 0.0 } else { state.c }
    }

    /// The state that is zero but for Dirichlet values on the rim.
    pub fn zero(&self) -> State {
        let mut w = vec![0.0; self.unknowns()];
        self.rim.impose(&mut w);
        State { w, c: 0.0 }
    }

    /// The state with the nodal values of a function on a mesh with the same patches, or with fewer layers.
    pub fn interpolate(&self, function: &Function) -> State {
        let nodes = Basis::of(self.order()).nodes();
        let whole = [function.order, 2].map(|order| Table::new(1, Basis::of(order), nodes));
        let cells = threads::map(self.grid.is_large(), self.grid.mesh.cells().len(), |cell| {
            function.variation_under(&self.grid.mesh, cell, nodes, &whole)
        });
        let mut w: Vec<f64> = self
            .space
            .homes
            .iter()
            .zip(&self.scales)
            .map(|(&(cell, node), scales)| cells[cell as usize][node as usize] / scales.0)
            .collect();
        self.rim.impose(&mut w);
        State { w, c: function.c }
    }

    /// The function that a state stands for.
    pub fn function(&self, state: &State) -> Function {
        let mut w = Vec::with_capacity(self.nodal[0].len());
        (0..self.grid.mesh.cells().len()).for_each(|cell| w.extend(self.space.gather(cell, &state.w)));
        let log_factor = self.grid.scales.iter().flat_map(|scales| &scales.factor).copied().collect();
        Function {
            problem: self.problem().clone(),
            mesh: self.grid.mesh.clone(),
            order: self.order(),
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
            let share = |k: usize| {
                let point = self.points[batch].at(self.table.dimension, k);
                point.measure * point.clock * jet[0][k]
            };
            let masses = (0..self.rule.count).fold(Lanes::default(), |sum, k| sum + share(k));
            masses.0[..self.grid.batch(batch).len()].iter().sum::<f64>()
        };
        let total = self.each_batch(&state.w, mass).into_iter().sum::<f64>() * self.grid.mesh.copies() as f64;
        state.w.iter_mut().for_each(|weight| *weight /= total);
        let log_factor = self.grid.scales.iter().flat_map(|scales| &scales.weight).copied().collect();
        Function { log_factor, is_density: true, ..self.function(&state) }
    }
}

/// F and d at the nodes of a basis, cell by cell.
fn nodal_scales(grid: &Grid, basis: &Basis) -> [Vec<f64>; 2] {
    let table = Table::new(grid.mesh.dimension(), Basis::of(2), basis.nodes());
    let n = basis.nodes().len().pow(table.dimension as u32);
    [true, false].map(|is_factor| {
        let mut all = vec![0.0; n * grid.mesh.cells().len()];
        for batch in 0..grid.batches() {
            let values = table
                .values(&grid.scales_in(batch, |scales| if is_factor { &scales.factor } else { &scales.distance }));
            for (lane, &cell) in grid.batch(batch).iter().enumerate() {
                all[cell * n..].iter_mut().zip(&values).for_each(|(entry, value)| *entry = value.0[lane % LANES]);
            }
        }
        exponentiate(&mut all);
        all
    })
}
