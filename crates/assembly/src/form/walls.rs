//! The flux through the rim in front of exits and reflecting walls.
//!
//! With N = n·An, the flux n·A∇u is N ∂u/∂n + t·∇u, where t = An − N n lies along the wall. A reflecting wall gives ∂u/∂n,
//! or with a conormal push the whole flux. In front of an exit, ∂u/∂n follows from how much more than u the exit costs.

use blowup_dense::{Lanes, Real};
use blowup_mesh::{BoundaryPoint, InputError, grid_index};
use blowup_model::internal::ExitStrip;
use blowup_model::{Problem, Push, WallKind};

use crate::fe::quadrature::Rule;
use crate::fe::rim::RimSide;
use crate::kernels::element;
use crate::kernels::tensor::Table;
use crate::{Basis, Space, WeightedMesh};

/// What a policy does at the exits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exits {
    /// Whichever is cheaper.
    Best,
    /// It lets the process run into them.
    Taken,
    /// It treats them as constraints, where they could be such.
    Avoided,
}

struct WallPoint {
    /// The test weight, times the area element and the quadrature weight.
    weight_ds: f64,
    factor: f64,
    /// N.
    noise: f64,
    /// At an exit its cost, and otherwise the part of the flux that is given.
    cost: f64,
    strip: Option<ExitStrip>,
    /// t·∇(F w) as factors of w and of its derivatives along the side.
    slide: [f64; 3],
}

struct WallSide {
    on: RimSide,
    /// The cell's nodes that are on it.
    nodes: Vec<usize>,
    points: Vec<WallPoint>,
}

/// The sides of cells in front of open walls. An operator has a *rate* for each of their points: the fall of the flux as u rises.
#[derive(Default)]
pub(crate) struct OpenSides {
    sides: Vec<WallSide>,
    /// At each point of a side, each basis function's value and its derivatives along the side.
    basis: Vec<Vec<[f64; 3]>>,
}

/// Whether t·∇u counts at a constraint too. It does where a neighbouring face has a steeper law of its own, whose slope
/// along this one outweighs this one's own far from the corner.
pub(crate) fn constraints_slide(problem: &Problem) -> bool {
    !problem.has_usual_law() && problem.law().differs_by_face()
}

fn dot(a: &[f64; 3], b: &[f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

impl WallPoint {
    /// The derivative of minus the weighted flux by w and by its derivatives.
    fn linearised(&self, rate: f64) -> [f64; 3] {
        [rate * self.factor - self.slide[0], -self.slide[1], -self.slide[2]].map(|part| part * self.weight_ds)
    }
}

impl WallSide {
    fn new(
        weighted: &WeightedMesh,
        order: usize,
        rule: &Rule,
        on: RimSide,
        facet: usize,
    ) -> Result<Option<Self>, InputError> {
        let (problem, mesh, dimension) = (&weighted.problem, &weighted.mesh, weighted.mesh.dimension());
        let walls = problem.walls().filter(|_| problem.kind_of(facet) != WallKind::Constraint);
        if walls.is_none() && !constraints_slide(problem) {
            return Ok(None);
        }
        let places: Vec<[f64; 3]> =
            (0..rule.nodes.len().pow(dimension as u32 - 1)).map(|k| on.point(rule, k)).collect();
        let feet: Vec<BoundaryPoint> = places.iter().map(|xi| mesh.behind(on.cell, on.side, xi).1).collect();
        // At a constraint, the rest of the flux is in the rim's load.
        let costs = walls.map_or(Ok(vec![0.0; feet.len()]), |walls| walls.costs(facet, &feet, mesh.delta()))?;
        let (is_exit, scales) = (problem.kind_of(facet) == WallKind::Exit, &weighted.scales[on.cell]);
        let is_normal = is_exit || walls.is_none_or(|walls| walls.of(facet).push == Push::Normal);
        let point = |k: usize| {
            let (xi, normal, mapped) = (&places[k], feet[k].normal(dimension), mesh.map(on.cell, &places[k]));
            let (conormal, (ln_factor, grad_ln_factor)) = (
                problem.scaled_diffusion(&mapped.point) * normal,
                Basis::of(2).interpolate(dimension, &scales.factor, xi),
            );
            let (noise, factor) = (normal.dot(&conormal), ln_factor.exp());
            let mut slide = [0.0; 3];
            if is_normal {
                let mut frame = mapped.jacobian;
                frame.set_column(on.side.axis, &normal);
                let along = frame.try_inverse().unwrap_or_default() * conormal * factor;
                for (k, axis) in (0..dimension).filter(|&axis| axis != on.side.axis).enumerate() {
                    (slide[0], slide[k + 1]) = (slide[0] + along[axis] * grad_ln_factor[axis], along[axis]);
                }
            }
            let area = mesh.rim_area(on.cell, &feet[k]) * rule.weight(dimension - 1, k);
            let strip = is_exit.then(|| problem.exit_strip(facet, &feet[k], mesh.delta()));
            let per_cost = if strip.is_some() {
                1.0
            } else if is_normal {
                noise
            } else {
                conormal.norm()
            };
            let weight_ds = area * Basis::of(2).value(dimension, &scales.weight, xi).exp();
            WallPoint { weight_ds, factor, noise, cost: per_cost * costs[k], strip, slide }
        };
        let nodes = (0..(order + 1).pow(dimension as u32)).filter(|&node| on.place_of(order, node).is_some()).collect();
        Ok(Some(Self { on, nodes, points: problem.in_bulk(|| (0..places.len()).map(point).collect()) }))
    }
}

impl OpenSides {
    pub fn new(weighted: &WeightedMesh, space: &Space, rule: &Rule) -> Result<Self, InputError> {
        if weighted.problem.walls().is_none() && !constraints_slide(&weighted.problem) {
            return Ok(Self::default());
        }
        let side = |on: RimSide| WallSide::new(weighted, space.order(), rule, on, on.facet(&weighted.mesh)).transpose();
        let (axes, n) = (weighted.mesh.dimension() - 1, space.order() + 1);
        let line = Table::new(1, Basis::of(space.order()), &rule.nodes);
        let function = |k: usize, node: usize| {
            let (k, node) = (grid_index(k, rule.nodes.len()), grid_index(node, n));
            [0, 1, 2]
                .map(|part| (0..axes).map(|axis| line.by_point(part == axis + 1)[k[axis] * n + node[axis]]).product())
        };
        let at = |k: usize| (0..n.pow(axes as u32)).map(|node| function(k, node)).collect();
        let basis = (0..rule.nodes.len().pow(axes as u32)).map(at).collect();
        Ok(Self { sides: space.rim_sides().filter_map(side).collect::<Result<_, _>>()?, basis })
    }

    /// Adds, for each point, what `job` makes of its number and of w's value and derivatives, as factors of the test function's.
    fn integrate(
        &self,
        space: &Space,
        w: &[f64],
        sums: &mut [f64],
        mut job: impl FnMut(usize, &WallPoint, [f64; 3]) -> [f64; 3],
    ) {
        for (number, side) in self.sides.iter().enumerate() {
            let values = space.dofs.gather(side.on.cell, w);
            let mut nodal = vec![0.0; values.len()];
            for (k, (point, functions)) in side.points.iter().zip(&self.basis).enumerate() {
                let pairs = || side.nodes.iter().zip(functions);
                let jet = [0, 1, 2].map(|part| pairs().map(|(&node, function)| values[node] * function[part]).sum());
                let factors = job(number * self.basis.len() + k, point, jet);
                pairs().for_each(|(&node, function)| nodal[node] += dot(&factors, function));
            }
            space.dofs.scatter(side.on.cell, sums, |node| nodal[node]);
        }
    }

    /// Takes the flux of u = c + F·w from a residual, and gives the rates.
    pub fn close(&self, space: &Space, (w, c): (&[f64], f64), exits: Exits, residual: &mut [f64]) -> Vec<f64> {
        let mut rates = Vec::new();
        self.integrate(space, w, residual, |_, point, jet| {
            let rise = point.cost - c - point.factor * jet[0];
            let slope = point.strip.map(|strip| match (exits, strip.law) {
                (Exits::Best, _) => strip.slope(rise),
                (Exits::Avoided, Some((_, law))) => (law, 0.0),
                _ => ExitStrip { law: None, ..strip }.slope(rise),
            });
            rates.push(slope.map_or(0.0, |(_, rate)| point.noise * rate));
            let flux = slope.map_or(point.cost, |(slope, _)| point.noise * slope) + dot(&point.slide, &jet);
            [-flux * point.weight_ds, 0.0, 0.0]
        });
        rates
    }

    /// Adds an operator's product with w, or that of its transpose.
    pub fn apply(&self, space: &Space, rates: &[f64], w: &[f64], transposed: bool, product: &mut [f64]) {
        self.integrate(space, w, product, |k, point, jet| {
            let factors = point.linearised(rates.get(k).copied().unwrap_or(0.0));
            if transposed { factors.map(|factor| factor * jet[0]) } else { [dot(&factors, &jet), 0.0, 0.0] }
        });
    }

    /// Adds to an operator's column of c.
    pub fn add_border(&self, space: &Space, rates: &[f64], column: &mut [f64]) {
        if !rates.is_empty() {
            self.integrate(space, &vec![0.0; column.len()], column, |k, point, _| {
                [rates[k] * point.weight_ds, 0.0, 0.0]
            });
        }
    }

    /// Adds to the matrices of some cells, as [`element::matrices`] lays them out.
    pub fn add_matrices<T: Real>(&self, table: &Table, rates: &[f64], cells: &[usize], entries: &mut [Lanes<T>]) {
        for (lane, &cell) in cells.iter().enumerate() {
            let first = self.sides.partition_point(|side| side.on.cell < cell);
            for (number, side) in self.sides.iter().enumerate().skip(first).take_while(|(_, side)| side.on.cell == cell)
            {
                let offsets: Vec<usize> = side.nodes.iter().map(|&node| element::offset(table, node)).collect();
                for (k, (point, functions)) in side.points.iter().zip(&self.basis).enumerate() {
                    let factors = point.linearised(rates.get(number * self.basis.len() + k).copied().unwrap_or(0.0));
                    for (trial, image) in offsets.iter().zip(functions.iter().map(|function| dot(&factors, function))) {
                        for (test, function) in offsets.iter().zip(functions).filter(|_| image != 0.0) {
                            let entry = &mut entries[test + trial * table.nodes].0[lane];
                            *entry += T::rounded(image * function[0]);
                        }
                    }
                }
            }
        }
    }

    /// The rates of exits that are taken.
    pub fn steady_rates(&self) -> Vec<f64> {
        let points = self.sides.iter().flat_map(|side| &side.points);
        points.map(|point| point.strip.map_or(0.0, |strip| point.noise / strip.depth)).collect()
    }
}
