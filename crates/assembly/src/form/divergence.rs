//! div A, which turns tr(A D²u) into divergence form.
//!
//! It is the derivative of the polynomial through A's values at a cell's Gauss points. That converges as the solution
//! does, and closures need supply no derivative. Where A has a kink or a step, the polynomials of two cells disagree on
//! their common side. Their jump to one common value is then lifted into the derivative, as in a discontinuous Galerkin
//! method (Bassi and Rebay, 1997), which supplies the term that integration by parts leaves there.

use blowup_mesh::{Mat3, Vec3, grid_index};

use super::points::Points;
use crate::fe::quadrature::Rule;
use crate::kernels::tensor::Table;
use crate::kernels::vectors::times;
use crate::{Basis, WeightedMesh};

/// The common value is the mean of A this far to either side, as a share of the inradius, which clears any step.
const BESIDE: f64 = 1e-7;

/// Adds div A to the transport at a batch's points.
pub(crate) fn add(rule: &Rule, weighted: &WeightedMesh, cells: &[usize], points: &mut Points) {
    let (d, basis) = (weighted.mesh.dimension(), Basis::on(rule.nodes.clone()));
    let collocation = Table::new(d, &basis, &rule.nodes);
    for (i, j) in (0..d).flat_map(|i| (0..d).map(move |j| (i, j))) {
        let entry = collocation.expand((0..rule.count).map(|k| points.at(d, k).diffusion[i * d + j]).collect());
        for k in 0..rule.count {
            let slope = times(points.at(d, k).to_space, &entry.gradient(d, k)[..d])[i];
            let transport = &mut points.transport_mut(d, k)[j];
            *transport = *transport + slope;
        }
    }
    if weighted.problem.scaled_diffusion_is_rough() {
        for (lane, &cell) in cells.iter().enumerate() {
            let entry = |k: usize, i: usize, j: usize| points.at(d, k).diffusion[i * d + j].0[lane];
            let matrix = |k: usize| Mat3::from_fn(|i, j| if i.max(j) < d { entry(k, i, j) } else { 0.0 });
            let lifts = weighted.problem.in_bulk(|| lifts(rule, &basis, weighted, cell, &matrix));
            for (k, lift) in lifts.iter().enumerate() {
                points.transport_mut(d, k).iter_mut().zip(lift).for_each(|(transport, lift)| transport.0[lane] += lift);
            }
        }
    }
}

/// At each point of a cell, the vector whose integral against a polynomial is that of the jump of An over the sides.
fn lifts(
    rule: &Rule,
    basis: &Basis,
    weighted: &WeightedMesh,
    cell: usize,
    diffusion: &dyn Fn(usize) -> Mat3,
) -> Vec<Vec3> {
    let (mesh, problem, n) = (&weighted.mesh, &weighted.problem, rule.nodes.len());
    let volumes: Vec<f64> = mesh.map_grid(cell, &rule.nodes).iter().map(|at| at.jacobian.determinant().abs()).collect();
    let mut lifts = vec![Vec3::zeros(); rule.count];
    for (axis, end) in (0..mesh.dimension()).flat_map(|axis| [(axis, 0.0), (axis, 1.0)]) {
        let (stride, shares) = (n.pow(axis as u32), basis.values(end));
        for first in (0..rule.count).filter(|&k| grid_index(k, n)[axis] == 0) {
            let mut xi = grid_index(first, n).map(|i| rule.nodes[i]);
            xi[axis] = end;
            let at = mesh.map(cell, &xi);
            let area = at.jacobian.column((axis + 1) % 3).cross(&at.jacobian.column((axis + 2) % 3));
            let area = area * ((2.0 * end - 1.0) * area.dot(&at.jacobian.column(axis)).signum());
            let reach = (BESIDE * mesh.domain().inradius()).min(0.5 * mesh.domain().d(&at.point));
            let Some(step) = area.try_normalize(0.0).map(|normal| normal * reach) else { continue };
            let common =
                0.5 * (problem.scaled_diffusion(&(at.point + step)) + problem.scaled_diffusion(&(at.point - step)));
            let jump = (0..n).fold(common, |jump, i| jump - diffusion(first + i * stride) * shares[i]) * area;
            for (i, k) in (0..n).map(|i| (i, first + i * stride)) {
                lifts[k] += jump * (shares[i] / (rule.weights[i] * volumes[k]));
            }
        }
    }
    lifts
}
