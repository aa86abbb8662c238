//! A discrete solution as a function on the whole domain.

mod joined;
pub(crate) mod stored;
mod transfer;

use std::sync::Arc;

use blowup_dense::exponentiate;
use blowup_mesh::{BoundaryPoint, Mesh, Place, Vec3, grid_index};
use blowup_model::internal::ExitStrip;
use blowup_model::{Problem, WallKind};

use crate::Basis;
use crate::kernels::tensor::Table;

/// u = c + F·w on a mesh, continued from the rim to the boundary by the boundary law, or by an open wall's condition.
#[derive(Clone)]
pub struct Function {
    pub(crate) problem: Problem,
    pub(crate) mesh: Arc<Mesh>,
    pub(crate) order: usize,
    pub(crate) c: f64,
    /// Nodal values, cell by cell.
    pub(crate) w: Vec<f64>,
    pub(crate) log_factor: Vec<f64>,
    /// A density is a sum of test functions, which carry the clock as a further factor.
    pub(crate) is_density: bool,
    /// If there are any, these stand in for the values.
    pub(crate) parts: Vec<Function>,
}

/// The gradient at merged corners is the mean over points this share of the distance away.
const AROUND: f64 = 1e-4;
/// A share of a cell that changes no digit that counts, and keeps clear of merged corners.
const HAIR: f64 = 1e-7;

struct Rise {
    height: f64,
    /// The law's slopes at both ends.
    slopes: [f64; 2],
    /// The logarithm of the factor by which the law's scale grows.
    growth: f64,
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
        let factor = log_factor.exp() * self.clock(cell, xi);
        (factor * w, (slope + rate * w) * factor)
    }

    #[inline]
    fn clock(&self, cell: usize, xi: &[f64; 3]) -> f64 {
        if self.is_density && self.problem.has_clock() {
            return self.problem.clock_at(&self.problem.diffusion(&self.mesh.map(cell, xi).point));
        }
        1.0
    }

    /// The *variation* F·w, which is u less its constant, at the point `xi` of a cell.
    pub fn variation_in_cell(&self, cell: usize, xi: &[f64; 3]) -> f64 {
        if !self.parts.is_empty() {
            return self.in_cell(cell, xi).0;
        }
        let dimension = self.mesh.dimension();
        let value = |order: usize, values: &[f64]| {
            let n = (order + 1).pow(dimension as u32);
            Basis::of(order).value(dimension, &values[cell * n..][..n], xi)
        };
        value(self.order, &self.w) * value(2, &self.log_factor).exp() * self.clock(cell, xi)
    }

    /// The variation and ∇u at the point `xi` of a cell.
    pub fn in_cell(&self, cell: usize, xi: &[f64; 3]) -> (f64, Vec3) {
        if !self.parts.is_empty() {
            return self.of_parts(&self.mesh.map(cell, xi).point);
        }
        if !self.mesh.is_pinched(cell, xi) {
            return self.in_regular_cell(cell, xi);
        }
        // Where corners merge, the gradient depends on the direction of approach, by the discretisation error.
        let (x, domain) = (self.mesh.map(cell, xi).point, self.mesh.domain());
        let radius = AROUND * domain.d(&x);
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
        let delta = self.mesh.delta();
        if !self.parts.is_empty() {
            return self.of_parts(
                &(self.mesh.map(place.cell, &place.xi).point * ((1.0 - place.gap) / (1.0 - delta)).max(1.0)),
            );
        }
        let (value, gradient) = self.in_cell(place.cell, &place.xi);
        if place.gap >= delta || self.mesh.gaps_of(place.cell).is_none() {
            return (value, gradient);
        }
        // The middle of a triangle's apex has no normal; a hair inside it has the same plane.
        let xi = if self.mesh.is_product() { place.xi } else { [place.xi[0], place.xi[1].min(1.0 - HAIR), 1.0] };
        let (facet, at) = self.mesh.behind(place.cell, self.mesh.outward(place.cell, &xi), &xi);
        let normal = at.normal(self.mesh.dimension());
        let Rise { height, slopes: [on_rim, here], growth } = match self.problem.kind_of(facet) {
            WallKind::Reflecting => Rise {
                height: normal.dot(&gradient) * normal.dot(&at.spoke()) * (delta - place.gap),
                slopes: [0.0; 2],
                growth: 0.0,
            },
            _ => self.rise(facet, &at, value, place.gap),
        };
        let along = gradient - normal * normal.dot(&gradient);
        // Toward an open wall the ray also moves along it.
        let is_open = self.problem.kind_of(facet) != WallKind::Constraint;
        let aside = if is_open { along.dot(&at.spoke()) * (delta - place.gap) } else { 0.0 };
        (value + height + aside, normal * (normal.dot(&gradient) - on_rim + here) + along * growth.max(0.0).exp())
    }

    /// How much more than u on the rim an exit costs, and the strip between the two, if the facet is an exit.
    fn before_exit(&self, facet: usize, at: &BoundaryPoint, variation: f64) -> Option<(f64, ExitStrip)> {
        let walls = self.problem.walls().filter(|walls| walls.of(facet).kind == WallKind::Exit)?;
        let cost = walls.costs(facet, &[*at], self.mesh.delta()).ok()?[0];
        Some((cost - self.c - variation, self.problem.exit_strip(facet, at, self.mesh.delta())))
    }

    /// The same for any point of the boundary.
    fn exit_at(&self, facet: usize, at: &BoundaryPoint) -> Option<(f64, ExitStrip)> {
        let place = self.mesh.locate(&at.inward(self.mesh.delta()))?;
        self.before_exit(facet, at, self.variation_in_cell(place.cell, &place.xi))
    }

    /// Whether a point of the boundary is on an exit that is not worth taking, so that it acts as a constraint.
    pub fn declines(&self, facet: usize, at: &BoundaryPoint) -> bool {
        self.exit_at(facet, at).is_some_and(|(rise, strip)| strip.is_declined(rise))
    }

    /// Whether it is on an exit that is declined, or so dear that the boundary law holds as far as the rim.
    pub fn shuns(&self, facet: usize, at: &BoundaryPoint) -> bool {
        self.exit_at(facet, at).is_some_and(|(rise, strip)| strip.is_dear(rise))
    }

    /// What is added between the rim, where the variation is this, and a smaller gap.
    fn rise(&self, facet: usize, at: &BoundaryPoint, variation: f64, gap: f64) -> Rise {
        let delta = self.mesh.delta();
        if self.problem.kind_of(facet) != WallKind::Constraint {
            // The slope on the rim is good to all its digits, and that of the strip has lost most of its own.
            let (height, slopes) = self.before_exit(facet, at, variation).map_or((0.0, [0.0; 2]), |(rise, strip)| {
                let (height, slope) = strip.within(rise, gap / delta);
                (height, [strip.within(rise, 1.0).1, slope])
            });
            return Rise { height, slopes, growth: 0.0 };
        }
        let [on_rim, here] = [delta, gap].map(|gap| self.problem.law_slope(facet, at, gap));
        // Between the two ends the slope is a power of the gap, whose integral is a logarithmic mean.
        let growth = (here * gap / (on_rim * delta)).ln();
        let mean = if growth.abs() < 1e-12 { 1.0 } else { growth.exp_m1() / growth };
        let height = on_rim * delta * at.depth(self.mesh.dimension()) * (delta / gap).ln() * mean;
        Rise { height, slopes: [on_rim, here], growth }
    }

    /// w and its factor at the nodes of a cell.
    ///
    /// # Panics
    /// If the function has [parts](Function::parts), and so no nodes.
    pub fn at_nodes(&self, cell: usize) -> (Vec<f64>, Vec<f64>) {
        let (dimension, nodes) = (self.mesh.dimension(), Basis::of(self.order).nodes());
        let [count, quadratic] = [nodes.len(), 3].map(|n| n.pow(dimension as u32));
        let mut factors =
            Table::new(dimension, Basis::of(2), nodes).values(&self.log_factor[cell * quadratic..][..quadratic]);
        let clock = self.clock(cell, &[0.5; 3]);
        factors.iter_mut().for_each(|factor| *factor = factor.exp() * clock);
        (self.w[cell * count..][..count].to_vec(), factors)
    }

    /// The node where the variation is least: its cell, and its coordinates there.
    pub fn lowest_node(&self) -> (usize, [f64; 3]) {
        if !self.parts.is_empty() {
            let along = |(axis, part): (usize, &Function)| {
                let (cell, xi) = part.lowest_node();
                Vec3::ith(axis, part.mesh.map(cell, &xi).point.x)
            };
            let place = self.mesh.locate(&self.parts.iter().enumerate().map(along).sum());
            return place.map_or((0, [0.5; 3]), |place| (place.cell, place.xi));
        }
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
}
