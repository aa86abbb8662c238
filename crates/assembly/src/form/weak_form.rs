//! The weak form of the blow-up equation at one point, apart from any loop.
//!
//! With the trial function u = c + F·w and the test function v = W·φ, it is
//!
//! ```text
//! ∫ A∇u·∇v + (div A − μ)·∇u v + [b h(|∇u|) + a u − f] v dx = ∫ n·A∇u v ds
//! ```
//!
//! The left side is here, as factors of φ and ∇φ. The right side is the rim's.

use blowup_dense::Lanes;

use super::linearisation::Frozen;
use super::points::Point;
use crate::kernels::vectors::{Vector, dot, times, transpose_times, vector};

/// The trial function without its constant.
pub(crate) struct Trial {
    /// F·w.
    pub u: Lanes,
    pub grad_u: Vector,
    /// ∇u in the cell's coordinates.
    pub grad_u_in_cell: Vector,
}

impl Trial {
    /// From w, and its gradient in the cell's coordinates.
    #[inline(always)]
    pub fn new(point: &Point, w: Lanes, grad_w: &Vector) -> Self {
        let d = point.x.len();
        let grad_u_in_cell = vector(
            d,
            #[inline(always)]
            |axis| (grad_w[axis] + point.grad_ln_factor[axis] * w) * point.factor,
        );
        Self { u: point.factor * w, grad_u: times(point.to_space, &grad_u_in_cell[..d]), grad_u_in_cell }
    }
}

/// The factors of φ and of ∇φ, given the `source`: the terms in square brackets.
#[inline(always)]
pub(crate) fn weak_form(point: &Point, trial: &Trial, source: Lanes) -> (Lanes, Vector) {
    // ∇v = W (∇φ + φ ∇ln W), so the flux meets φ too.
    let a_grad_u = point.flux_dx(&trial.grad_u);
    let transport = dot(point.transport, &trial.grad_u);
    (dot(point.grad_ln_weight, &a_grad_u) + (transport + source) * point.weight_dx, a_grad_u)
}

/// The same for the source Λu − ξ·∇u, as the factors of (φ, ∇φ) × (w, ∇w). `entry` gets each with its row and column.
#[inline(always)]
pub(crate) fn bilinear_form(
    point: &Point,
    Frozen { control, lambda }: &Frozen,
    mut entry: impl FnMut(usize, usize, Lanes),
) {
    let d = point.x.len();
    let drift = vector(
        d,
        #[inline(always)]
        |axis| (point.transport[axis] - control[axis]) * point.weight_dx,
    );
    let drift = transpose_times(point.to_space, &drift[..d]);
    let diffusion_dx = point.diffusion_dx();
    let a_grad_ln_weight = times(&diffusion_dx, point.grad_ln_weight);
    let a_grad_ln_factor = times(&diffusion_dx, point.grad_ln_factor);
    let mut phi_w = point.weight_dx * *lambda;
    for i in 0..d {
        let phi_grad_w = drift[i] + a_grad_ln_weight[i];
        phi_w = phi_w + phi_grad_w * point.grad_ln_factor[i];
        entry(0, i + 1, phi_grad_w * point.factor);
        entry(i + 1, 0, a_grad_ln_factor[i] * point.factor);
        for j in 0..d {
            entry(i + 1, j + 1, diffusion_dx[i * d + j] * point.factor);
        }
    }
    entry(0, 0, phi_w * point.factor);
}
