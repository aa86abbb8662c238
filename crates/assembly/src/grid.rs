//! A mesh with the scales that factor the singularity out of the trial and the test functions.
//!
//! The boundary law makes u vary on the scale F = d·s. It is built from b itself, so it follows exponents that differ by
//! face and constants that vary along one. Its logarithm is interpolated by quadratics. That is nearly exact in the
//! layers, needs no derivative of b, and keeps F smooth inside each cell even where b has a kink.

use std::sync::Arc;

use blowup_dense::{LANES, Lanes, threads};
use blowup_mesh::{InputError, Mesh, Topology, Vec3, grid_index};

use crate::space::Space;
use crate::{Problem, kinks};

/// A mesh prepared for one problem, shared by the spaces of every order.
pub struct Grid {
    pub(crate) problem: Problem,
    pub(crate) mesh: Arc<Mesh>,
    pub(crate) topology: Topology,
    quadratics: Space,
    pub(crate) scales: Vec<Scales>,
    /// By cell and axis, the error of plain quadrature; zero where it is negligible.
    defects: Vec<[f64; 3]>,
    /// The cells in the order in which they are put in batches, and each cell's place in that order.
    queue: Vec<usize>,
    seats: Vec<usize>,
}

/// Logarithms at a cell's quadratic nodes.
pub(crate) struct Scales {
    /// The factor F of the trial functions.
    pub factor: Vec<f64>,
    /// The weight of the test functions.
    pub weight: Vec<f64>,
    /// The distance to the boundary.
    pub distance: Vec<f64>,
}

/// The formula for the scales.
struct Profile<'a> {
    problem: &'a Problem,
    /// A value of b from the inner part of the domain.
    typical_b: f64,
    /// ln F never falls below this.
    floor: f64,
    /// The test weight is D^power/F.
    power: f64,
}

impl<'a> Profile<'a> {
    fn new(problem: &'a Problem) -> Self {
        let (domain, law) = (problem.domain(), problem.law());
        let inner = (0..domain.facets())
            .step_by(domain.facets().div_ceil(8))
            .map(|facet| domain.boundary(facet, [0.4; 2]).point * 0.4);
        let typical_b = inner.map(|x| problem.b(&x)).fold(f64::MIN_POSITIVE, f64::max);
        // The density of the optimal process, d^k, makes the Jacobian symmetric. Within bounds, the weight follows it;
        // beyond them it would vary too much across a layer for the quadrature.
        let power = law.least(|face| 2.0 + face.beta - face.gamma.abs()).clamp(1.0, 2.5);
        let mut profile = Self { problem, typical_b, floor: 0.0, power };
        // Where u does not grow like a power, F stays constant unless the law's scale far outgrows its central value.
        let margin = if law.steepest().gamma > 0.05 { -1.0 } else { 1.5 };
        profile.floor = profile.law_scale(&Vec3::zeros()).0 + margin;
        profile
    }

    /// ln(D·s) and ln D, with D the smoothed distance.
    fn law_scale(&self, x: &Vec3) -> (f64, f64) {
        let (domain, law) = (self.problem.domain(), self.problem.law());
        let (wall, diffusion) = (domain.wall(x), self.problem.diffusion(x));
        // A zero of b far from the boundary makes no singularity, so it must not make one in F.
        let b =
            self.problem.b(x).max(0.0) + 0.1 * self.typical_b * (2.0 * wall.depth / domain.inradius()).min(1.0).powi(6);
        let rate = (law.steepest().gamma + 1.0) * crate::operator::noise_along(domain, &diffusion, &wall.pull)
            / (law.l * b * wall.depth);
        (wall.depth.ln() + rate.ln() / (law.q - 1.0), wall.depth.ln())
    }

    fn at(&self, x: &Vec3) -> [f64; 3] {
        let (scale, depth) = self.law_scale(x);
        let factor = scale.max(self.floor);
        let depth = depth - self.problem.domain().inradius().ln();
        [factor, self.power * depth - factor, self.problem.domain().d(x).ln()]
    }
}

fn is_large(mesh: &Mesh) -> bool {
    mesh.cells().len() > [1000, 32, 4][mesh.dimension() - 1]
}

impl Grid {
    /// Prepares a mesh of the problem's domain.
    pub fn new(problem: &Problem, mesh: Mesh) -> Result<Self, InputError> {
        let topology = Topology::new(&mesh);
        let quadratics = Space::new(&mesh, &topology, 2);
        let profile = Profile::new(problem);
        let point = |unknown: usize| {
            let (cell, node) = quadratics.homes[unknown];
            mesh.map(cell as usize, &grid_index(node as usize, 3).map(|i| i as f64 / 2.0)).point
        };
        let values = threads::map(is_large(&mesh), quadratics.len(), |unknown| profile.at(&point(unknown)));
        if let Some(unknown) = values.iter().position(|logs| !logs.iter().sum::<f64>().is_finite()) {
            problem.checked(&point(unknown))?;
            let message = format!("b is zero at {}, near the boundary", problem.domain().show(&point(unknown)));
            return Err(InputError::new("b", message, "b must be positive inside the domain"));
        }
        let [factor, weight, distance] = [0, 1, 2].map(|k| values.iter().map(|logs| logs[k]).collect::<Vec<_>>());
        let scales = |cell| Scales {
            factor: quadratics.gather(cell, &factor),
            weight: quadratics.gather(cell, &weight),
            distance: quadratics.gather(cell, &distance),
        };
        let scales = (0..mesh.cells().len()).map(scales).collect();
        let defects = vec![[0.0; 3]; mesh.cells().len()];
        let queue: Vec<usize> = (0..mesh.cells().len()).collect();
        let (problem, seats) = (problem.clone(), queue.clone());
        Ok(Self { problem, mesh: Arc::new(mesh), topology, quadratics, scales, defects, queue, seats })
    }

    /// Forms the batches from the cells in this order, which must list each once.
    #[must_use]
    pub fn queued(mut self, queue: Vec<usize>) -> Self {
        queue.iter().enumerate().for_each(|(seat, &cell)| self.seats[cell] = seat);
        Self { queue, ..self }
    }

    /// Whether work on the cells repays waking other threads.
    pub fn is_large(&self) -> bool {
        is_large(&self.mesh)
    }

    /// The number of *batches*: groups of cells that are worked on together, one in each lane.
    pub fn batches(&self) -> usize {
        self.queue.len().div_ceil(LANES)
    }

    /// The cells of a batch.
    #[inline]
    pub fn batch(&self, batch: usize) -> &[usize] {
        &self.queue[batch * LANES..self.queue.len().min((batch + 1) * LANES)]
    }

    /// A cell's batch and its lane.
    pub fn seat(&self, cell: usize) -> (usize, usize) {
        (self.seats[cell] / LANES, self.seats[cell] % LANES)
    }

    /// One of the scales in a batch's cells. The last cell fills the lanes that are left.
    pub(crate) fn scales_in(&self, batch: usize, pick: impl Fn(&Scales) -> &[f64]) -> Vec<Lanes> {
        let cells = self.batch(batch);
        let logs: [&[f64]; LANES] = std::array::from_fn(|lane| pick(&self.scales[cells[lane.min(cells.len() - 1)]]));
        (0..logs[0].len()).map(|node| Lanes::from_fn(|lane| logs[lane][node])).collect()
    }

    /// Finds the cells whose coefficients have kinks that matter at this tolerance, so that they are integrated finely.
    /// Closer to the boundary than `zone`, errors count for less.
    #[must_use]
    pub fn scanned(self, tolerance: f64, zone: f64) -> Self {
        if !self.problem.may_have_kinks() {
            return self;
        }
        let defects = threads::map(self.is_large(), self.scales.len(), |cell| {
            let Scales { factor, distance, .. } = &self.scales[cell];
            let distance = distance.iter().copied().fold(f64::NEG_INFINITY, f64::max).exp();
            let defects = kinks::defects(&self.problem, &self.mesh, cell, factor[factor.len() / 2].exp(), distance);
            defects
                .map(|defect| defect * (distance / zone).min(1.0).powi(2))
                .map(|defect| if defect > 0.02 * tolerance { defect } else { 0.0 })
        });
        Self { defects, ..self }
    }

    pub(crate) fn is_kinked(&self, cell: usize) -> bool {
        self.defects[cell] != [0.0; 3]
    }

    /// About how large a relative error kinks leave along each axis of a cell, with `points` on each axis.
    pub(crate) fn quadrature_error(&self, cell: usize, points: usize) -> [f64; 3] {
        self.defects[cell].map(|defect| defect * kinks::left_over(self.mesh.dimension(), points))
    }

    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The mesh.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// The quadrature points along each axis of a cell at an order.
    pub fn points_per_axis(&self, order: usize) -> usize {
        // Without the extra point, the steep weights in a corner's last cells leave modes that nothing controls.
        order + 1 + usize::from(order < 4 || self.mesh.is_warped())
    }

    /// The number of unknowns at an order.
    pub fn unknowns(&self, order: usize) -> usize {
        Space::count(&self.topology, order)
    }

    /// For each cell, a number for each vertex, edge and face whose unknowns it depends on, at any order.
    pub fn couplings(&self) -> Vec<&[u32]> {
        self.quadratics.stencils.iter().map(|stencil| &stencil.unknowns[..]).collect()
    }

    /// How far ln F is from linear along each axis of a cell: its greatest second difference.
    pub fn bend(&self, cell: usize) -> [f64; 3] {
        let factor = &self.scales[cell].factor;
        std::array::from_fn(|axis| {
            let stride = 3_usize.pow(axis as u32);
            let middles = (0..factor.len()).filter(|&k| grid_index(k, 3)[axis] == 1);
            middles.map(|k| (factor[k - stride] - 2.0 * factor[k] + factor[k + stride]).abs()).fold(0.0, f64::max)
        })
    }
}
