//! Geometry and coefficients at the quadrature points, as the kernels read them.

use blowup_dense::{LANES, Lanes};
use blowup_mesh::Vec3;

use crate::kernels::vectors::{Vector, dot, lane_of, times, transpose_times, vector};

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
    /// A, in space.
    pub diffusion: &'a [Lanes],
}

/// The points of a batch.
#[derive(Clone, Default)]
pub(crate) struct Points {
    /// `weight_dx`, `factor`, `b`, `x`, `grad_ln_factor`, `grad_ln_weight` and `to_space`, for each point in turn.
    pub own: Vec<Lanes>,
    pub a: Field,
    pub f: Field,
    /// `clock` and `transport`.
    pub motion: Field,
    pub diffusion: Field,
    /// For each cell, the relative error of u that its cut quadrature leaves along each axis.
    pub cut_errors: [[f64; 3]; LANES],
}

/// Some numbers for each point. While they are the same at all, they are stored once.
#[derive(Clone, Default)]
pub(crate) struct Field {
    values: Vec<Lanes>,
    /// From one point's numbers to the next one's, or 0.
    stride: usize,
}

impl Field {
    /// Adds the numbers of point `k` of `count`.
    #[inline(always)]
    pub fn push(&mut self, k: usize, count: usize, values: &[Lanes]) {
        if self.stride == 0 && k > 0 {
            let same =
                |all: bool, (a, b): (&Lanes, &Lanes)| a.0.iter().zip(b.0).fold(all, |all, (a, b)| all & (*a == b));
            if self.values.iter().zip(values).fold(true, same) {
                return;
            }
            self.spread(k, count);
        }
        self.values.extend_from_slice(values);
    }

    /// Gives the first points copies of their own, and leaves room for `count`.
    fn spread(&mut self, first: usize, count: usize) {
        self.stride = self.values.len();
        self.values.reserve_exact((count - 1) * self.stride);
        (1..first).for_each(|_| self.values.extend_from_within(..self.stride));
    }

    /// One lane from each of several others.
    fn gathered(sources: [(&Self, usize); LANES], count: usize, width: usize) -> Self {
        let (mut field, mut values) = (Self::default(), vec![Lanes::default(); width]);
        for k in 0..if sources.iter().all(|source| source.0.stride == 0) { 1 } else { count } {
            let rows = sources.map(|(source, lane)| (source.at(k, width), lane));
            values.iter_mut().enumerate().for_each(|(i, value)| *value = Lanes(rows.map(|(row, lane)| row[i].0[lane])));
            field.push(k, count, &values);
        }
        field
    }

    #[inline(always)]
    fn at(&self, k: usize, width: usize) -> &[Lanes] {
        &self.values[k * self.stride..][..width]
    }
}

/// The fields of `own` that are no vectors or matrices.
const SCALARS: usize = 3;

/// How many numbers of its own a point has.
#[inline(always)]
pub(super) fn width(d: usize) -> usize {
    SCALARS + 3 * d + d * d
}

impl Points {
    pub fn with_capacity(d: usize, count: usize) -> Self {
        Self { own: Vec::with_capacity(count * width(d)), ..Self::default() }
    }

    /// The points of cells that have been evaluated in other batches, each given with its lane there.
    pub fn gathered(d: usize, sources: [(&Self, usize); LANES]) -> Self {
        let numbers = sources[0].0.own.len();
        let own = sources.map(|(source, _)| &source.own[..numbers]);
        let field = |pick: fn(&Self) -> &Field, size: usize| {
            Field::gathered(sources.map(|(source, lane)| (pick(source), lane)), numbers / width(d), size)
        };
        Self {
            own: (0..numbers).map(|i| Lanes::from_fn(|k| own[k][i].0[sources[k].1 % LANES])).collect(),
            cut_errors: sources.map(|(source, lane)| source.cut_errors[lane]),
            a: field(|points| &points.a, 1),
            f: field(|points| &points.f, 1),
            motion: field(|points| &points.motion, 1 + d),
            diffusion: field(|points| &points.diffusion, d * d),
        }
    }

    #[inline(always)]
    pub fn at(&self, d: usize, k: usize) -> Point<'_> {
        let (own, motion) = (&self.own[k * width(d)..][..width(d)], self.motion.at(k, 1 + d));
        let (vectors, to_space) = own[SCALARS..].split_at(3 * d);
        let vector = |which: usize| &vectors[which * d..][..d];
        Point {
            weight_dx: own[0],
            factor: own[1],
            b: own[2],
            a: self.a.at(k, 1)[0],
            f: self.f.at(k, 1)[0],
            clock: motion[0],
            transport: &motion[1..],
            x: vector(0),
            grad_ln_factor: vector(1),
            grad_ln_weight: vector(2),
            to_space,
            diffusion: self.diffusion.at(k, d * d),
        }
    }

    pub fn transport_mut(&mut self, d: usize, k: usize) -> &mut [Lanes] {
        if self.motion.stride == 0 {
            let count = self.own.len() / width(d);
            self.motion.spread(count, count);
        }
        &mut self.motion.values[k * self.motion.stride + 1..][..d]
    }
}

impl Point<'_> {
    /// A times a true gradient, in the cell's coordinates and times `weight_dx`.
    #[inline(always)]
    pub fn flux_dx(&self, gradient: &Vector) -> Vector {
        let d = self.x.len();
        let flux = times(self.diffusion, &gradient[..d]);
        let weighted = vector(
            d,
            #[inline(always)]
            |axis| flux[axis] * self.weight_dx,
        );
        transpose_times(self.to_space, &weighted[..d])
    }

    /// A in the cell's coordinates, times `weight_dx`.
    #[inline(always)]
    pub fn diffusion_dx(&self) -> [Lanes; 9] {
        let (d, mut matrix) = (self.x.len(), [Lanes::default(); 9]);
        let column = |j: usize| [self.to_space[j], self.to_space[1.min(d - 1) * d + j], self.to_space[(d - 1) * d + j]];
        for i in 0..d {
            let spread = times(self.diffusion, &column(i)[..d]);
            for j in 0..=i {
                matrix[i * d + j] = dot(&column(j)[..d], &spread) * self.weight_dx;
                matrix[j * d + i] = matrix[i * d + j];
            }
        }
        matrix
    }

    /// The position in one lane.
    pub fn position(&self, lane: usize) -> Vec3 {
        lane_of(self.x, lane)
    }
}
