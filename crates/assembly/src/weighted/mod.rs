//! A mesh with the scales of its trial and test functions, and with the places where its coefficients are not smooth.
//!
//! The logarithms of the scales are interpolated by quadratics. That is nearly exact in the layers, needs no derivative
//! of b, and keeps F smooth inside each cell even where b has a kink.

pub(crate) mod cut;
pub(crate) mod kinks;
mod weights;

use std::sync::Arc;

use blowup_dense::{LANES, Lanes, threads};
use blowup_mesh::{InputError, Mesh, Topology, grid_index};
use blowup_model::Problem;
use blowup_model::internal::TERMS;
use rustc_hash::FxHashMap;

use crate::Space;
use crate::fe::basis::MAX_NODES;
use crate::fe::dofs::DofMap;
use kinks::QuadratureProbe;
use weights::Weights;

/// A quadrature error below this share of the tolerance is left alone.
const NEGLIGIBLE: f64 = 0.02;

/// The weights are steep in a cell across which ln d changes by more than this.
const STEEP: f64 = 0.2;

/// A mesh prepared for one problem, shared by the spaces of every order.
pub struct WeightedMesh {
    pub(crate) problem: Problem,
    /// The problem whose terms are projected. If it has no clock, the projections are multiplied by the clock.
    pub(crate) projected: Problem,
    pub(crate) mesh: Arc<Mesh>,
    pub(crate) topology: Topology,
    quadratics: DofMap,
    /// The logarithms of the scales at its unknowns.
    logarithms: Vec<[f64; 3]>,
    pub(crate) scales: Vec<Scales>,
    /// By cell and axis, the error of plain quadrature; zero where it is negligible.
    defects: Vec<[f64; 3]>,
    /// The same for A, which is not projected.
    noise_defects: Vec<[f64; 3]>,
    /// By cell, the features of the formulas that cross it.
    pub(crate) cuts: Vec<Vec<usize>>,
    /// Closer to the boundary than this, errors count for less.
    zone: f64,
    /// The tolerance for which it was scanned, if it was.
    tolerance: Option<f64>,
    mean_discount: f64,
    has_steep_weights: bool,
    /// The cells in the order in which they are put in batches, and each cell's place in that order.
    queue: Vec<usize>,
    seats: Vec<usize>,
}

/// Logarithms at a cell's quadratic nodes.
#[derive(PartialEq)]
pub(crate) struct Scales {
    /// The factor F of the trial functions.
    pub factor: Vec<f64>,
    /// The weight of the test functions.
    pub weight: Vec<f64>,
    /// The distance to the boundary.
    pub distance: Vec<f64>,
}

/// A patch, and the bits of some coordinates in it.
type Place = (usize, [u64; 3]);

/// The cell that owns an unknown of the quadratics, and its coordinates there.
fn node(quadratics: &DofMap, unknown: usize) -> (usize, [f64; 3]) {
    let (cell, node) = quadratics.owners[unknown];
    (cell as usize, grid_index(node as usize, 3).map(|i| i as f64 / 2.0))
}

fn place(mesh: &Mesh, quadratics: &DofMap, unknown: usize) -> Place {
    let (cell, xi) = node(quadratics, unknown);
    (mesh.cells()[cell].patch, mesh.cells()[cell].in_patch(&xi).map(f64::to_bits))
}

fn is_large(mesh: &Mesh) -> bool {
    /// The cells, by dimension, whose work takes about as long as handing it to a thread that is awake.
    const CELLS: [usize; 3] = [1000, 8, 4];
    mesh.cells().len() > CELLS[mesh.dimension() - 1]
}

/// The mean of a times the clock, by the midpoint rule, with a weight that keeps its growth at the wall out.
fn mean_discount(problem: &Problem, mesh: &Mesh) -> f64 {
    let middle = |cell: usize| {
        let at = mesh.map(cell, &[0.5; 3]);
        (at.point, at.jacobian.determinant().abs() * mesh.gaps_of(cell).map_or(1.0, |[_, outer]| outer * outer))
    };
    let (points, weights): (Vec<_>, Vec<f64>) = (0..mesh.cells().len()).map(middle).unzip();
    problem.unchecked_terms(&points)[0].iter().zip(&weights).map(|(a, weight)| a * weight).sum::<f64>()
        / weights.iter().sum::<f64>()
}

impl WeightedMesh {
    /// Prepares a mesh of the problem's domain.
    pub fn new(problem: &Problem, mesh: Mesh) -> Result<Self, InputError> {
        Self::with_known(problem, mesh, &FxHashMap::default())
    }

    /// The same for a mesh that was refined from this one. The scales, which may take a search of the boundary, are kept.
    pub fn refined(&self, mesh: Mesh) -> Result<Self, InputError> {
        // A product numbers its patches anew when it gains a layer.
        if mesh.is_product() {
            return Self::new(&self.problem, mesh);
        }
        let places = (0..self.quadratics.len()).map(|unknown| place(&self.mesh, &self.quadratics, unknown));
        Self::with_known(&self.problem, mesh, &places.zip(self.logarithms.iter().copied()).collect())
    }

    fn with_known(problem: &Problem, mesh: Mesh, known: &FxHashMap<Place, [f64; 3]>) -> Result<Self, InputError> {
        if mesh.layers() == 0 {
            let message = "a plain mesh reaches the boundary, where the solution is infinite";
            return Err(InputError::new("mesh", message, "give it layers, with `Mesh::new`"));
        }
        let topology = Topology::new(&mesh);
        let quadratics = DofMap::new(&mesh, &topology, 2);
        let weights = problem.in_bulk(|| Weights::new(problem, &mesh));
        let point = |unknown: usize| {
            let (cell, xi) = node(&quadratics, unknown);
            mesh.map(cell, &xi).point
        };
        let at = |unknown: usize| {
            known.get(&place(&mesh, &quadratics, unknown)).copied().unwrap_or_else(|| weights.at(&point(unknown)))
        };
        let values = problem.map_in_bulk(is_large(&mesh), quadratics.len(), 1, at);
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
        let scales: Vec<Scales> = (0..mesh.cells().len()).map(scales).collect();
        let has_steep_weights =
            scales.iter().any(|cell| cell.distance.iter().any(|log| (log - cell.distance[0]).abs() > STEEP));
        let defects = vec![[0.0; 3]; mesh.cells().len()];
        let projected = problem.to_project_on(&mesh);
        let cuts = threads::map(is_large(&mesh) && problem.has_features(), defects.len(), |cell| {
            cut::features_in(&projected, &mesh, cell)
        });
        let (noise_defects, zone) = (defects.clone(), f64::MIN_POSITIVE);
        let mean_discount = if problem.may_have_kinks() { mean_discount(problem, &mesh) } else { 0.0 };
        let queue: Vec<usize> = (0..mesh.cells().len()).collect();
        let (problem, seats) = (problem.clone(), queue.clone());
        Ok(Self {
            problem,
            projected,
            mesh: Arc::new(mesh),
            topology,
            quadratics,
            logarithms: values,
            scales,
            defects,
            noise_defects,
            cuts,
            zone,
            tolerance: None,
            mean_discount,
            has_steep_weights,
            queue,
            seats,
        })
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

    /// The cells of all batches in turn.
    pub(crate) fn queue(&self) -> &[usize] {
        &self.queue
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

    /// One of the scales in some cells, each in a lane. The last cell fills the lanes that are left.
    pub(crate) fn scales_of(&self, cells: &[usize], pick: impl Fn(&Scales) -> &[f64]) -> Vec<Lanes> {
        let logs: [&[f64]; LANES] = std::array::from_fn(|lane| pick(&self.scales[cells[lane.min(cells.len() - 1)]]));
        (0..logs[0].len()).map(|node| Lanes::from_fn(|lane| logs[lane][node])).collect()
    }

    /// The same in a batch.
    pub(crate) fn scales_in(&self, batch: usize, pick: impl Fn(&Scales) -> &[f64]) -> Vec<Lanes> {
        self.scales_of(self.batch(batch), pick)
    }

    /// Finds the cells whose coefficients have kinks that matter at this tolerance, so that they are integrated finely.
    /// Closer to the boundary than `zone`, errors count for less.
    #[must_use]
    pub fn scanned(self, tolerance: f64, zone: f64) -> Self {
        self.scanned_after(None, tolerance, zone)
    }

    /// The same for a mesh that was refined from an `earlier` one of the same problem, whose cells need no second look.
    #[must_use]
    pub fn scanned_after(self, earlier: Option<&Self>, tolerance: f64, zone: f64) -> Self {
        if !self.problem.may_defeat_quadrature() {
            return Self { tolerance: Some(tolerance), ..self };
        }
        let earlier = earlier.filter(|earlier| earlier.tolerance == Some(tolerance));
        let scan = |cell: usize| {
            if let Some((earlier, same)) = earlier.and_then(|earlier| Some((earlier, self.number_in(earlier, cell)?))) {
                return [earlier.defects[same], earlier.noise_defects[same]];
            }
            let probe = self.probe(cell);
            let plain = if self.cuts[cell].is_empty() { probe.defects() } else { [0.0; 3] };
            [plain, probe.noise_defects()].map(|defects| {
                let counted = defects.map(|defect| defect * (probe.distance / zone).min(1.0).powi(2));
                counted.map(|defect| if defect > NEGLIGIBLE * tolerance { defect } else { 0.0 })
            })
        };
        let (defects, noise_defects) = self
            .problem
            .map_in_bulk(self.is_large(), self.scales.len(), kinks::PROBE_POINTS, scan)
            .into_iter()
            .map(<(_, _)>::from)
            .unzip();
        Self { defects, noise_defects, zone, tolerance: Some(tolerance), ..self }
    }

    /// The number that a cell had in an `earlier` mesh, if it was there with the same scales.
    pub(crate) fn number_in(&self, earlier: &Self, cell: usize) -> Option<usize> {
        self.mesh.number_in(&earlier.mesh, cell).filter(|&same| earlier.scales[same] == self.scales[cell])
    }

    fn probe(&self, cell: usize) -> QuadratureProbe<'_> {
        let Scales { factor, distance, .. } = &self.scales[cell];
        let distance = distance.iter().copied().fold(f64::NEG_INFINITY, f64::max).exp();
        QuadratureProbe {
            problem: &self.problem,
            mesh: &self.mesh,
            cell,
            factor: factor[factor.len() / 2].exp(),
            distance,
            mean_discount: self.mean_discount,
        }
    }

    /// A coefficient whose formula has a kink, a step or a bump inside a cell.
    pub fn feature_in(&self, cell: usize) -> Option<&'static str> {
        let cut = self.cuts[cell].first().map(|&feature| self.problem.features().list[feature].terms[0].name());
        (self.noise_defects[cell] != [0.0; 3]).then_some("sigma").or(cut)
    }

    pub(crate) fn is_kinked(&self, cell: usize) -> bool {
        self.defects[cell] != [0.0; 3]
    }

    /// About how large a relative error kinks leave along each axis of a cell, with `points` on each axis.
    pub(crate) fn quadrature_error(&self, cell: usize, points: usize) -> [f64; 3] {
        let left_over = kinks::left_over(self.mesh.dimension(), points);
        std::array::from_fn(|axis| self.defects[cell][axis] * left_over + self.noise_defects[cell][axis])
    }

    /// The same for a cut cell whose terms have means that are off by these `errors`.
    pub(crate) fn cut_error(&self, cell: usize, errors: &[f64; TERMS]) -> [f64; 3] {
        let (probe, middle) = (self.probe(cell), self.problem.diffusion(&self.mesh.map(cell, &[0.5; 3]).point));
        let clock = self.problem.clock_at(&middle) / self.projected.clock_at(&middle);
        QuadratureProbe { problem: &self.projected, mean_discount: self.mean_discount / clock, ..probe }
            .effect_of(errors)
            .map(|error| error * (probe.distance / self.zone).min(1.0).powi(2))
    }

    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The mesh.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// The space of an order from 1 to [`MAX_ORDER`](crate::MAX_ORDER).
    pub(crate) fn space(&self, order: usize) -> Space {
        Space { mesh: self.mesh.clone(), dofs: Arc::new(DofMap::new(&self.mesh, &self.topology, order)) }
    }

    /// The quadrature points along each axis of a cell at an order.
    pub fn points_per_axis(&self, order: usize) -> usize {
        // In a solid, points across a kink of g or H cost less than the cells that would do as much.
        if self.mesh.dimension() == 3 && self.problem.has_rough_nonlinearity() {
            return MAX_NODES.min(order + 3);
        }
        // Without the extra point, the steep weights in a corner's last cells leave modes that nothing controls.
        // At the corner of a solid product they are steep along all three axes.
        let is_steep = self.has_steep_weights && (order < 4 || (self.mesh.dimension() == 3 && self.mesh.is_product()));
        order + 1 + usize::from(is_steep || self.mesh.is_warped())
    }

    /// Whether so many quadrature points in each cell are kept in single precision. Under many facets they are, once their
    /// memory matters, unless the equation reads their positions, or some cells are very thin.
    pub fn packs(&self, per_cell: usize) -> bool {
        /// These take 400 MB.
        const MANY: usize = 2_400_000;
        /// Rounding changes u by far less than this.
        const FINEST: f64 = 1e-5;
        /// But it does more under a facet that is this many times as long as wide.
        const THIN: f64 = 50.0;
        let problem = &self.problem;
        self.mesh.has_columns()
            && per_cell * self.mesh.cells().len() > MANY
            && self.tolerance.is_none_or(|tolerance| tolerance >= FINEST)
            && !(problem.is_general() || problem.is_upwinded() || problem.walls().is_some())
            && problem.domain().greatest_aspect() < THIN
    }

    /// The number of unknowns at an order.
    pub fn unknowns(&self, order: usize) -> usize {
        DofMap::count(&self.topology, order)
    }

    /// For each cell, a number for each vertex, edge and face whose unknowns it depends on, at any order.
    pub fn couplings(&self) -> Vec<&[u32]> {
        self.quadratics.constraints.iter().map(|cell| &cell.unknowns[..]).collect()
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
