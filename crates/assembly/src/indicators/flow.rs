//! How strongly the drift in each cell reacts to errors of the solution.

use blowup_dense::Lanes;
use blowup_mesh::{Centred, Vec3};

use crate::form::weak_form::Trial;
use crate::kernels::vectors::dot;
use crate::{Basis, Discrete, Function, State};

/// The controlled process along one axis of a cell, in the cell's coordinate.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Flow {
    /// The mean magnitude of the slope of u, over F.
    pub slope: f64,
    /// How much the cell's Péclet number changes with that slope.
    pub sensitivity: f64,
    /// The greatest jump of that slope across the cell's sides.
    ///
    /// Under a strong drift a kink of u on a side costs the weak form next to nothing, and no cell shows it within.
    pub jump: f64,
    /// The share of the cell over which the noise would round such a kink.
    pub layer: f64,
    /// The Péclet numbers of the drift that enters through the two sides, and of the drift that goes on beyond them.
    pub inflow: f64,
    /// See [`Flow::inflow`]. Where this is far smaller, the process gathers in the cell.
    pub outflow: f64,
}

struct Kink {
    jump: f64,
    layer: f64,
    /// The Péclet numbers of the outward drift, on this side and beyond.
    outward: [f64; 2],
}

impl Discrete {
    /// The flow along each axis of each cell.
    pub fn flows(&self, state: &State) -> Vec<[Flow; 3]> {
        let (mut flows, function, mesh) = (self.mean_flows(state), self.function(state), &*self.weighted.mesh);
        let sides = |cell: usize| {
            let all = (0..mesh.dimension()).flat_map(|axis| [(axis, false), (axis, true)]);
            all.filter_map(|(axis, upper)| Some((axis, self.kink(&function, cell, axis, upper)?))).collect::<Vec<_>>()
        };
        for (cell, sides) in self
            .problem()
            .map_in_bulk(self.weighted.is_large(), flows.len(), 2 * mesh.dimension(), sides)
            .into_iter()
            .enumerate()
        {
            for (axis, Kink { jump, layer, outward: [own, beyond] }) in sides {
                let flow = &mut flows[cell][axis];
                (flow.inflow, flow.outflow) = (flow.inflow + (-own).max(0.0), flow.outflow + own.min(beyond).max(0.0));
                if jump > flow.jump {
                    (flow.jump, flow.layer) = (jump, layer);
                }
            }
        }
        flows
    }

    /// The kink on one side of a cell, unless that is on the rim.
    fn kink(&self, function: &Function, cell: usize, axis: usize, upper: bool) -> Option<Kink> {
        /// The neighbour is looked for this far beyond the side, as a share of the cell.
        const BEYOND: f64 = 1e-6;
        /// The middle of a side may be a hanging node.
        const OFF_MIDDLE: f64 = 0.45;
        let (mesh, problem) = (&*self.weighted.mesh, self.problem());
        let xi = std::array::from_fn(|k| {
            if k != axis {
                OFF_MIDDLE
            } else if upper {
                1.0 + BEYOND
            } else {
                -BEYOND
            }
        });
        let is_rim = mesh.rim_sides(cell).any(|side| (side.axis, side.upper) == (axis, upper));
        (!is_rim).then_some(())?;
        if mesh.is_pinched(cell, &xi) {
            // In a tiny cell the other sides are that near the point too.
            let is_merged = (axis + 1 == mesh.dimension() && !upper) || (mesh.dimension() == 3 && axis == 1 && upper);
            return self.tip(function, cell, axis, upper).filter(|_| is_merged);
        }
        let at = mesh.map(cell, &xi);
        let across = at.jacobian.try_inverse()?.row(axis).transpose();
        let (own, normal) = (function.in_cell(cell, &xi).1, across.normalize());
        // Where there is no cell, there is a mirror.
        let other = mesh
            .locate(&at.point)
            .map_or(own - normal * (2.0 * normal.dot(&own)), |place| function.in_cell(place.cell, &place.xi).1);
        let local = problem.local(&at.point);
        let per_drift =
            (normal.dot(&(local.diffusion * normal)) * across.norm()).recip() * if upper { 1.0 } else { -1.0 };
        let control = |p: Vec3| problem.feedback_with(Centred(at.point), &local, function.constant(), &p).control;
        let outward = [own, other].map(|p| normal.dot(&(local.mu + control(p))) * per_drift);
        let factor = Basis::of(2).value(mesh.dimension(), &self.weighted.scales[cell].factor, &xi).exp();
        Some(Kink {
            jump: normal.dot(&(own - other)).abs() / (across.norm() * factor),
            layer: 2.0 / (outward[0].abs() + outward[1].abs()),
            outward,
        })
    }

    /// Where a side has merged into a point, u may have the tip of a cone: its gradient then turns with the direction.
    fn tip(&self, function: &Function, cell: usize, axis: usize, upper: bool) -> Option<Kink> {
        /// The gradient is taken this share of the cell from the point.
        const NEAR: f64 = 1e-4;
        let (mesh, problem) = (&*self.weighted.mesh, self.problem());
        let xi = |around: f64, out: f64| {
            std::array::from_fn(|k| {
                if k != axis {
                    around
                } else if upper {
                    1.0 - out
                } else {
                    out
                }
            })
        };
        let [first, last] = [0.1, 0.9].map(|around| {
            let ray = (mesh.map(cell, &xi(around, NEAR)).point - mesh.map(cell, &xi(around, 0.0)).point) / NEAR;
            (ray, function.in_cell(cell, &xi(around, NEAR)).1)
        });
        let (along, length) = (first.0.try_normalize(0.0)?, first.0.norm());
        let slope = (first.1 - last.1).norm() / (along - last.0.try_normalize(0.0)?).norm();
        let x = mesh.map(cell, &xi(0.5, NEAR)).point;
        let local = problem.local(&x);
        let control = problem.feedback_with(Centred(x), &local, function.constant(), &(along * slope)).control;
        let layer = along.dot(&(local.diffusion * along)) / (length * control.norm());
        // The curvature of a cone falls only like 1/r, so each octave between the layer and the nodes adds as much again.
        let octaves = 1.0 + (mesh.dimension() - 1) as f64 * (layer * self.space.order().pow(2) as f64).recip().ln_1p();
        let factor = Basis::of(2).value(mesh.dimension(), &self.weighted.scales[cell].factor, &xi(0.5, 0.0)).exp();
        Some(Kink { jump: 2.0 * slope * length / factor, layer: layer * octaves, outward: [0.0; 2] })
            .filter(|kink| kink.jump.is_finite())
    }

    /// The same without the jumps.
    pub fn mean_flows(&self, state: &State) -> Vec<[Flow; 3]> {
        let d = self.table.dimension;
        let batches = self.each_batch(&state.w, |batch, jet| {
            // The slope; and the whole control and the whole gradient, each in the units of the axis.
            let mut sums = [[Lanes::default(); 3]; 3];
            let points = self.points[batch].open();
            for k in 0..self.rule.count {
                let (point, weight) = (points.at(d, k), self.rule.weight(d, k));
                let Trial { u, grad_u: p, grad_u_in_cell: in_cell, .. } =
                    Trial::new(&point, jet[0][k], &jet.gradient(d, k));
                let control = self.nonlinear_terms(&point, u, &p).1.control;
                let [gradient, control] = [p, control].map(|vector| dot(&vector[..d], &vector).map(f64::sqrt));
                let diffusion_dx = point.diffusion_dx();
                for (axis, sums) in sums[..d].iter_mut().enumerate() {
                    let column = [0, 1, 2].map(|i| point.to_space[i.min(d - 1) * d + axis]);
                    let per_length = dot(&column[..d], &column).map(f64::sqrt);
                    let terms = [
                        in_cell[axis].map(f64::abs) / point.factor,
                        control * per_length * point.weight_dx / diffusion_dx[axis * (d + 1)],
                        gradient / (per_length * point.factor),
                    ];
                    *sums = [0, 1, 2].map(|term| sums[term] + terms[term] * weight);
                }
            }
            sums
        });
        let flows = |cell: usize| {
            let (batch, lane) = self.weighted.seat(cell);
            batches[batch].map(|sums| {
                let [slope, control, gradient] = sums.map(|sum| sum.0[lane]);
                Flow { slope, sensitivity: if gradient > 0.0 { control / gradient } else { 0.0 }, ..Flow::default() }
            })
        };
        (0..self.weighted.mesh.cells().len()).map(flows).collect()
    }
}
