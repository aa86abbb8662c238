//! Geometry and coefficients at the quadrature points, as the kernels read them.

use blowup_dense::Lanes;
use blowup_mesh::Vec3;

use crate::kernels::vectors::lane_of;

/// One quadrature point in each cell of a batch.
///
/// Vectors are covariant components in the cell's own coordinates unless they say otherwise. Matrices are by rows.
#[derive(Clone, Copy)]
pub(crate) struct Point<'a> {
    /// The test weight W, times the volume element and the quadrature weight.
    pub weight_dx: Lanes,
    /// The factor F of the trial functions.
    pub factor: Lanes,
    pub a: Lanes,
    pub b: Lanes,
    pub f: Lanes,
    /// The factor by which the whole equation is multiplied. The coefficients here have it already.
    pub clock: Lanes,
    /// div A − μ, in space. The first part turns tr(A D²u) into divergence form.
    pub transport: &'a [Lanes],
    /// The position, in local coordinates.
    pub x: &'a [Lanes],
    pub grad_ln_factor: &'a [Lanes],
    pub grad_ln_weight: &'a [Lanes],
    /// Takes a gradient in the cell's coordinates to the true gradient.
    pub to_space: &'a [Lanes],
    /// A in the cell's coordinates, times `weight_dx`.
    pub diffusion_dx: &'a [Lanes],
}

/// The points of a batch, each as the fields of [`Point`] in their order.
pub(crate) struct Points(pub Vec<Lanes>);

/// The fields of a point that are no vectors or matrices.
const SCALARS: usize = 6;

/// How many numbers a point has.
#[inline(always)]
pub(crate) fn fields(dimension: usize) -> usize {
    SCALARS + 4 * dimension + 2 * dimension * dimension
}

impl Points {
    #[inline(always)]
    pub fn at(&self, d: usize, k: usize) -> Point<'_> {
        let all = &self.0[k * fields(d)..][..fields(d)];
        let (vectors, matrices) = all[SCALARS..].split_at(4 * d);
        let vector = |which: usize| &vectors[which * d..][..d];
        let (to_space, diffusion_dx) = matrices.split_at(d * d);
        Point {
            weight_dx: all[0],
            factor: all[1],
            a: all[2],
            b: all[3],
            f: all[4],
            clock: all[5],
            transport: vector(0),
            x: vector(1),
            grad_ln_factor: vector(2),
            grad_ln_weight: vector(3),
            to_space,
            diffusion_dx,
        }
    }

    pub fn transport_mut(&mut self, d: usize, k: usize) -> &mut [Lanes] {
        &mut self.0[k * fields(d) + SCALARS..][..d]
    }
}

impl Point<'_> {
    /// The position in one lane.
    pub fn position(&self, lane: usize) -> Vec3 {
        lane_of(self.x, lane)
    }
}
