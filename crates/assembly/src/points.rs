//! Geometry and coefficients at the quadrature points, evaluated once for each mesh and order.

use blowup_dense::{LANES, Lanes};
use blowup_mesh::{InputError, Mapped, Vec3, grid_index};

use crate::clock::{CLOCK, TERMS};
use crate::coefficient::Sites;
use crate::features::cut::{self, Projection};
use crate::kinks::Projector;
use crate::tensor::Table;
use crate::vectors::{dot, in_dimension, inverse, times};
use crate::{Basis, Grid, divergence, gauss};

/// One quadrature point in each cell of a batch.
///
/// Vectors are covariant components in the cell's own coordinates unless they say otherwise. Matrices are by rows.
#[derive(Clone, Copy)]
pub(crate) struct Point<'a> {
    /// The quadrature weight, times the volume element and the test weight.
    pub measure: Lanes,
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
    pub factor_rate: &'a [Lanes],
    pub weight_rate: &'a [Lanes],
    /// Takes a gradient in the cell's coordinates to the true gradient.
    pub to_space: &'a [Lanes],
    /// A in the cell's coordinates, times the measure.
    pub stiffness: &'a [Lanes],
}

/// The points of a batch, each as the fields of [`Point`] in their order.
pub(crate) struct Points(Vec<Lanes>);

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
        let (to_space, stiffness) = matrices.split_at(d * d);
        Point {
            measure: all[0],
            factor: all[1],
            a: all[2],
            b: all[3],
            f: all[4],
            clock: all[5],
            transport: vector(0),
            x: vector(1),
            factor_rate: vector(2),
            weight_rate: vector(3),
            to_space,
            stiffness,
        }
    }

    pub fn transport_mut(&mut self, d: usize, k: usize) -> &mut [Lanes] {
        &mut self.0[k * fields(d) + SCALARS..][..d]
    }
}

/// A tensor Gauss rule.
pub(crate) struct Rule {
    pub nodes: Vec<f64>,
    pub weights: Vec<f64>,
    /// The points in a cell.
    pub count: usize,
    quadratics: Table,
}

impl Rule {
    pub fn new(dimension: usize, n: usize) -> Self {
        let (nodes, weights) = gauss(n);
        let quadratics = Table::new(dimension, Basis::of(2), &nodes);
        Self { quadratics, count: n.pow(dimension as u32), nodes, weights }
    }

    /// The weight of point `k` of the rule in `dimension` dimensions.
    #[inline]
    pub fn weight(&self, dimension: usize, k: usize) -> f64 {
        grid_index(k, self.nodes.len())[..dimension].iter().map(|&i| self.weights[i]).product()
    }

    /// Also gives, for each cell, the relative error of u that its cut quadrature leaves along each axis.
    pub fn points(&self, grid: &Grid, batch: usize) -> Result<(Points, [[f64; 3]; LANES]), InputError> {
        let (cells, problem, dimension) = (grid.batch(batch), &grid.problem, grid.mesh.dimension());
        let mapped: Vec<Vec<Mapped>> = cells.iter().map(|&cell| grid.mesh.map_grid(cell, &self.nodes)).collect();
        let factor = self.quadratics.expand(grid.scales_in(batch, |scales| &scales.factor));
        let weight = self.quadratics.expand(grid.scales_in(batch, |scales| &scales.weight));
        let (mut projector, mut projected, mut cut_errors) = (None, Vec::new(), [[0.0; 3]; LANES]);
        for (lane, &cell) in cells.iter().enumerate() {
            let Projection { terms, errors } = self.projection(grid, cell, &mut projector)?;
            projected.extend(terms.into_iter().map(|(term, values)| (lane, term, values)));
            if errors != [0.0; TERMS] {
                cut_errors[lane] = grid.cut_error(cell, &errors);
            }
        }
        let (mut all, mut diffusions) = (Vec::with_capacity(self.count * fields(dimension)), Vec::new());
        let varies = problem.scaled_diffusion_varies();
        in_dimension(
            dimension,
            #[inline(always)]
            |d| {
                for k in 0..self.count {
                    let at: [&Mapped; LANES] = std::array::from_fn(|lane| &mapped[lane.min(cells.len() - 1)][k]);
                    let positions = at.map(|at| at.point);
                    let mut local = problem.checked_lanes(d, &Sites::new(problem.domain(), &positions))?;
                    let clock =
                        if grid.projected.clock == problem.clock { Lanes::splat(1.0) } else { local.terms[CLOCK] };
                    for (lane, term, values) in &projected {
                        local.terms[*term].0[*lane] = values[k] * clock.0[*lane];
                    }
                    // The transpose of the Jacobian, whose inverse is `to_space`.
                    let mut tangents = [Lanes::default(); 9];
                    for (entry, tangent) in tangents[..d * d].iter_mut().enumerate() {
                        *tangent = Lanes::from_fn(|lane| at[lane].jacobian[(entry % d, entry / d)]);
                    }
                    let (to_space, volume) = inverse(d, &tangents);
                    let measure = volume.map(f64::abs) * weight[0][k].exp() * self.weight(d, k);
                    all.extend_from_slice(&[measure, factor[0][k].exp()]);
                    all.extend_from_slice(&local.terms[..3]);
                    all.push(local.terms[CLOCK]);
                    (0..d).for_each(|axis| all.push(-local.terms[3 + axis]));
                    (0..d).for_each(|axis| all.push(Lanes::from_fn(|lane| positions[lane][axis])));
                    all.extend_from_slice(&factor.gradient(d, k)[..d]);
                    all.extend_from_slice(&weight.gradient(d, k)[..d]);
                    all.extend_from_slice(&to_space[..d * d]);
                    let column = |j: usize| [0, 1, 2].map(|i| to_space[i.min(d - 1) * d + j]);
                    for i in 0..d {
                        let spread = times(&local.diffusion[..d * d], &column(i)[..d]);
                        for j in 0..d {
                            all.push(dot(&column(j)[..d], &spread) * measure);
                        }
                    }
                    if varies {
                        diffusions.push(local.diffusion);
                    }
                }
                Ok::<_, InputError>(())
            },
        )?;
        let mut points = Points(all);
        if varies {
            divergence::add(self, grid, batch, &diffusions, &mut points);
        }
        Ok((points, cut_errors))
    }

    /// Where the coefficients of a cell are not smooth, their projections.
    fn projection(
        &self,
        grid: &Grid,
        cell: usize,
        projector: &mut Option<Projector>,
    ) -> Result<Projection, InputError> {
        if !grid.cuts[cell].is_empty() {
            return cut::project(&grid.projected, &grid.mesh, cell, &grid.cuts[cell], self.nodes.len());
        }
        let mut projection = Projection { terms: Vec::new(), errors: [0.0; TERMS] };
        if grid.is_kinked(cell) {
            let projector =
                projector.get_or_insert_with(|| Projector::new(grid.mesh.dimension(), &self.nodes, &self.weights));
            projection.terms.extend(projector.project(&grid.projected, &grid.mesh, cell));
        }
        Ok(projection)
    }
}

impl Point<'_> {
    /// The position in one lane.
    pub fn position(&self, lane: usize) -> Vec3 {
        crate::vectors::lane_of(self.x, lane)
    }
}
