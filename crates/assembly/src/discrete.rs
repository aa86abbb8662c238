//! The discrete equation: its unknowns, its residual and its linearisations.

use std::sync::Arc;

use blowup_mesh::{InputError, Vec3, grid_index};

use crate::element::Pairs;
use crate::operator::{self, Linear};
use crate::points::{Point, Rule};
use crate::rim::Rim;
use crate::space::Space;
use crate::tensor::{Jet, Table};
use crate::{Basis, Function, Grid, Linearisation, Problem, RimCondition, WORTH_THREADS, map_cells};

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
    pub(crate) space: Space,
    pub(crate) rule: Rule,
    table: Table,
    pairs: Pairs,
    points: Vec<Vec<Point>>,
    rim: Rim,
    /// F and d at each cell's nodes.
    nodal: Vec<[Vec<f64>; 2]>,
    /// The same at each unknown.
    scales: Vec<(f64, f64)>,
    pin: Option<usize>,
}

impl Discrete {
    /// Evaluates the coefficients for elements of an order from 1 to [`MAX_ORDER`](crate::MAX_ORDER).
    pub fn new(grid: &Arc<Grid>, order: usize, condition: RimCondition) -> Result<Self, InputError> {
        let (dimension, cells, basis) = (grid.mesh.dimension(), grid.mesh.cells().len(), Basis::of(order));
        let rule = Rule::new(dimension, grid.points_per_axis(order));
        let work = cells * rule.nodes.len().pow(dimension as u32);
        let space = || Space::new(&grid.mesh, &grid.topology, order);
        let points = || map_cells(cells, work, |cell| rule.points(grid, cell)).into_iter().collect::<Result<_, _>>();
        let (space, points) = if work > WORTH_THREADS { rayon::join(space, points) } else { (space(), points()) };
        let (table, at_nodes) =
            (Table::new(dimension, basis, &rule.nodes), Table::new(dimension, Basis::of(2), basis.nodes()));
        let nodal: Vec<[Vec<f64>; 2]> = map_cells(cells, work, |cell| {
            [&grid.scales[cell].factor, &grid.scales[cell].distance]
                .map(|logs| at_nodes.values(logs).into_iter().map(f64::exp).collect())
        });
        let scales = space
            .homes
            .iter()
            .map(|&(cell, node)| nodal[cell as usize].each_ref().map(|values| values[node as usize]).into())
            .collect();
        let mut discrete = Self {
            scales,
            grid: grid.clone(),
            pairs: Pairs::new(&table),
            table,
            space,
            rule,
            points: points?,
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

    /// The unknowns that a cell's matrix acts on, in ascending order.
    pub fn cell_unknowns(&self, cell: usize) -> &[u32] {
        &self.space.stencils[cell].unknowns
    }

    /// The unknowns at the vertices of the mesh.
    pub fn vertices(&self) -> impl Iterator<Item = usize> {
        let is_corner = |node: u32| grid_index(node as usize, self.order() + 1).iter().all(|i| i % self.order() == 0);
        (0..self.unknowns()).filter(move |&unknown| is_corner(self.space.homes[unknown].1))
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

    /// w, F and the distance to the boundary at each node of a cell.
    pub fn cell_nodes(&self, cell: usize, state: &State) -> (Vec<f64>, &[f64], &[f64]) {
        (self.space.gather(cell, &state.w), &self.nodal[cell][0], &self.nodal[cell][1])
    }

    /// About how large a relative error of u the kinks of the coefficients cause along each axis of a cell.
    pub fn quadrature_error(&self, cell: usize) -> [f64; 3] {
        self.grid.quadrature_error(cell, self.rule.nodes.len())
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

    /// The state with the nodal values of a function on this mesh or on one that it was refined from.
    pub fn interpolate(&self, function: &Function) -> State {
        let nodes = Basis::of(self.order()).nodes();
        let whole = [function.order, 2].map(|order| Table::new(1, Basis::of(order), nodes));
        let cells = map_cells(self.points.len(), self.unknowns(), |cell| {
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
        let w = (0..self.points.len()).flat_map(|cell| self.space.gather(cell, &state.w)).collect();
        let log_factor = self.grid.scales.iter().flat_map(|scales| &scales.factor).copied().collect();
        Function {
            problem: self.problem().clone(),
            mesh: self.grid.mesh.clone(),
            order: self.order(),
            c: state.c,
            w,
            log_factor,
        }
    }

    /// The sum of the test functions with these weights, scaled to the integral 1.
    pub fn density(&self, weights: Vec<f64>) -> Function {
        let mut state = State { w: weights, c: 0.0 };
        let mass =
            |points: &[Point], _, jet: Jet| points.iter().zip(&jet[0]).map(|(point, z)| point.measure * z).sum::<f64>();
        let total = self.each_cell(&state, mass).into_iter().sum::<f64>() * self.grid.mesh.copies() as f64;
        state.w.iter_mut().for_each(|weight| *weight /= total);
        let log_factor = self.grid.scales.iter().flat_map(|scales| &scales.weight).copied().collect();
        Function { log_factor, ..self.function(&state) }.unfolded()
    }

    /// Runs `job` on each cell with its points, its face's γ, and w with its derivatives at those points.
    pub(crate) fn each_cell<T: Send>(
        &self,
        state: &State,
        job: impl Fn(&[Point], f64, Jet) -> T + Sync + Send,
    ) -> Vec<T> {
        let (law, mesh) = (self.problem().law(), &self.grid.mesh);
        map_cells(self.points.len(), self.points.len() * self.points[0].len(), |cell| {
            let face =
                mesh.facet_of(cell).map_or_else(|| law.steepest(), |facet| &law.faces[mesh.domain().face_of(facet)]);
            job(&self.points[cell], face.gamma, self.table.expand(self.space.gather(cell, &state.w)))
        })
    }

    /// The residual, with the gradient term and its control given by `term` from the point, γ and ∇u.
    fn assemble(
        &self,
        state: &State,
        term: impl Fn(&Point, f64, &Vec3) -> (f64, Vec3) + Sync,
    ) -> (Vec<f64>, Linearisation) {
        let offset = self.offset(state);
        let long_run_cost = state.c - offset;
        let cells = self.each_cell(state, |points, gamma, mut jet| {
            let mut linear = Vec::with_capacity(points.len());
            for (k, point) in points.iter().enumerate() {
                let (u, p, in_cell) = operator::unfold(point, jet[0][k], &jet.gradient(k));
                let (cost, control) = term(point, gamma, &p);
                let lower_order = point.transport.dot(&p) + cost + point.a * (offset + u) + long_run_cost - point.f;
                let (value, flux) = operator::weak_form(point, &in_cell, lower_order);
                jet[0][k] = value;
                (0..self.table.dimension).for_each(|axis| jet[axis + 1][k] = flux[axis]);
                linear.push(Linear { control, rate: point.a });
            }
            (self.table.test(jet), linear)
        });
        let mut residual = self.space.scatter(cells.iter().map(|cell| &cell.0));
        self.rim.close(&state.w, &mut residual);
        (residual, Linearisation(cells.into_iter().map(|cell| cell.1).collect()))
    }

    /// The residual of a state, and the Jacobian there.
    pub fn residual(&self, state: &State) -> (Vec<f64>, Linearisation) {
        self.assemble(state, |point, _, p| operator::gradient_term(self.problem(), point, p))
    }

    /// The residual and the operator of the linear equation for the cost of the boundary law's own control.
    ///
    /// No control costs less than the best, so its solution is a supersolution, and it has the right growth.
    pub fn policy_residual(&self, state: &State) -> (Vec<f64>, Linearisation) {
        self.assemble(state, |point, gamma, p| self.policy_term(point, gamma, p))
    }

    /// The tangent to the gradient term at the law's gradient.
    fn policy_term(&self, point: &Point, gamma: f64, p: &Vec3) -> (f64, Vec3) {
        let guess = operator::law_gradient(self.problem(), point, gamma);
        let (cost, control) = operator::gradient_term(self.problem(), point, &guess);
        (cost - control.dot(&(p - guess)), control)
    }

    /// The least M for which θ·u − M has a residual ≤ 0 at every quadrature point, or for θ > 1 the greatest for which
    /// it is ≥ 0. u must solve the equation of [`Discrete::policy_residual`], which gives its second derivatives.
    pub fn barrier_shift(&self, policy_cost: &State, theta: f64) -> f64 {
        let side = (1.0 - theta).signum();
        let cells = self.each_cell(policy_cost, |points, gamma, jet| {
            let needed = |(k, point): (usize, &Point)| {
                let p = operator::unfold(point, jet[0][k], &jet.gradient(k)).1;
                let cost = operator::gradient_term(self.problem(), point, &(p * theta)).0;
                side * (cost - theta * self.policy_term(point, gamma, &p).0 - (1.0 - theta) * point.f) / point.a
            };
            points.iter().enumerate().map(needed).fold(f64::NEG_INFINITY, f64::max)
        });
        side * cells.into_iter().fold(f64::NEG_INFINITY, f64::max)
    }

    /// The monotone iteration's operator −tr(A D²·) − μ·∇ + Λ, with Λ above `margin` times the square of the controls in
    /// `jacobian`, as well as above the square of the law's drift.
    pub fn shifted(&self, jacobian: &Linearisation, margin: f64) -> Linearisation {
        let gammas = self.each_cell(&self.zero(), |_, gamma, _| gamma);
        let cell = |((points, linear), gamma): ((&Vec<Point>, &Vec<Linear>), f64)| {
            let rate = |(point, linear): (&Point, &Linear)| {
                operator::shift(self.problem(), point, gamma, &(linear.control * margin.sqrt()))
            };
            points.iter().zip(linear).map(|pair| Linear { control: Vec3::zeros(), rate: rate(pair) }).collect()
        };
        Linearisation(self.points.iter().zip(&jacobian.0).zip(gammas).map(cell).collect())
    }

    /// A cell's matrix of a linear operator, by columns. Rows of Dirichlet nodes are those of the identity.
    pub fn cell_matrix(&self, cell: usize, operator: &Linearisation) -> Vec<f64> {
        let forms = self.points[cell]
            .iter()
            .zip(&operator.0[cell])
            .map(|(point, linear)| operator::bilinear_form(point, linear));
        let mut matrix = self.pairs.matrix(forms, &self.space.stencils[cell]);
        self.rim.fix_rows(self.cell_unknowns(cell), &mut matrix);
        matrix
    }

    /// The column of a linear operator that belongs to c.
    pub fn border(&self, operator: &Linearisation) -> Vec<f64> {
        let ergodic = self.problem().law().ergodic;
        let cell = |(points, linear): (&Vec<Point>, &Vec<Linear>)| {
            let density = points
                .iter()
                .zip(linear)
                .map(|(point, linear)| point.measure * if ergodic { 1.0 } else { linear.rate });
            self.table.moments(&density.collect::<Vec<_>>())
        };
        self.space.scatter(&self.points.iter().zip(&operator.0).map(cell).collect::<Vec<_>>())
    }
}
