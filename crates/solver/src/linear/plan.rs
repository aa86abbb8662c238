//! Choosing how the linear systems of one space are solved.

use std::sync::Arc;

use blowup_assembly::{Numbering, RimCondition, Tearing};
use blowup_sparse::{Elements, Front, LinearSolver, SparseLu};

use crate::budget::{point_memory, require_memory};
use crate::discretisation::Discretisation;
use crate::{Backend, Method, Settings, SolveError};

/// The multiplications of a factorisation that takes a good part of a second.
const COSTLY: f64 = 1e9;
/// Below this γ, a bounded u varies too little across the last layers for single precision.
const FLAT_GAMMA: f64 = -0.05;
/// Iterating costs as much as this many multiplications of a factorisation, for each number in the torn factors.
const PER_STORED: f64 = 300.0;

/// Under a facet that is this many times as long as wide, torn factors are fine if there is room, and then in any case.
const THIN: [f64; 2] = [8.0, 50.0];

pub(super) struct Plan {
    pub root: Arc<Front>,
    /// If the fronts are those of torn cells. Their factors then only precondition an iteration.
    pub tearing: Option<Arc<Tearing>>,
    /// Whether to try factors in single precision, for half the time and memory.
    pub is_single: bool,
    /// Whether torn factors are to be [fine](blowup_dense::Condensation::shortened).
    pub is_fine: bool,
}

impl Plan {
    /// Refuses what is beyond the budget of memory.
    pub fn new(numbering: &Numbering, on: &Discretisation, settings: &Settings) -> Result<Self, SolveError> {
        let (space, problem) = (numbering.space(), on.problem());
        let (order, dimension) = (space.order() as f64, on.mesh().dimension() as i32);
        let (nodes, inner) = ((order + 1.0).powi(dimension), (order - 1.0).powi(dimension));
        let analyse = |size: usize, unknowns: Vec<&[u32]>| {
            // A cell's matrix is formed by sum factorisation and then condensed, which leaves the factors of its inside.
            let cost = [nodes * nodes * (4.0 * order + 0.5 * inner), inner * (2.0 * nodes - inner)];
            let elements = Elements { size, unknowns, cost, is_parallel: on.weighted.is_large() };
            Arc::new(Front::analyse(&elements, &on.dissection))
        };
        let root =
            analyse(space.skeleton(), (0..on.mesh().cells().len()).map(|cell| space.cell_unknowns(cell)).collect());
        let is_delicate = problem.law().least(|face| face.gamma) < FLAT_GAMMA && root.work() < COSTLY;
        // Newton's method corrects a rough inverse, unless there is a well that is seldom left, or a room of a region.
        let may_be_rough = settings.method == Method::Newton
            && !problem.is_upwinded()
            && problem.domain().is_convex()
            && assembled_solver(settings).is_none();
        // Single precision also lacks the digits for the thin layers at an open wall, and for the lesser terms of a sum.
        // So it does for the plates and needles of a solid product.
        let is_delicate = is_delicate || (dimension == 3 && on.mesh().is_product());
        let is_single =
            may_be_rough && !is_delicate && problem.walls().is_none() && !problem.law().has_several_powers();
        let afford = |plan: Self| plan.afford(numbering, plan.is_single, settings.max_memory).map(|()| plan);
        let (work, direct) = (root.work(), afford(Self { root, tearing: None, is_single, is_fine: false }));
        let may_tear = may_be_rough && dimension == 3 && settings.boundary == RimCondition::Asymptotic;
        let is_forced = settings.linear == Backend::Iterative;
        if !may_tear || !(is_forced || (settings.linear == Backend::Automatic && (work > COSTLY || direct.is_err()))) {
            return direct;
        }
        let tearing = Tearing::new(space, &problem.balance().typical_diffusion);
        let root = analyse(tearing.size(), tearing.cells.iter().map(Vec::as_slice).collect());
        if !is_forced && direct.is_ok() && work < root.work() + PER_STORED * root.memory() {
            return direct;
        }
        let tearing = Some(Arc::new(tearing));
        let torn = |is_fine: bool| afford(Self { root: root.clone(), tearing: tearing.clone(), is_single, is_fine });
        let aspect = problem.domain().greatest_aspect();
        torn(aspect > THIN[0]).or_else(|refusal| if aspect > THIN[1] { Err(refusal) } else { torn(false) })
    }

    pub fn afford(&self, numbering: &Numbering, is_single: bool, max_memory: Option<f64>) -> Result<(), SolveError> {
        require_memory(self.bytes(numbering, is_single), max_memory)
    }

    /// The memory of the factors and the points.
    pub fn bytes(&self, numbering: &Numbering, is_single: bool) -> f64 {
        // The bytes of a number. Rough factors have a scale for every sixteen, and some padding.
        let [in_fronts, stored] = match (is_single, self.tearing.is_some()) {
            (true, true) => [4.0, if self.is_fine { 2.4 } else { 1.35 }],
            (true, false) => [4.0; 2],
            (false, _) => [8.0; 2],
        };
        let factors = stored * self.root.stored() + in_fronts * (self.root.memory() - self.root.stored());
        factors + point_memory(numbering.weighted(), numbering.space().order())
    }
}

/// The solver that is to get the assembled matrix, if the settings ask for one.
pub(super) fn assembled_solver(settings: &Settings) -> Option<Arc<dyn LinearSolver>> {
    settings.linear_solver.clone().or_else(|| match settings.linear {
        Backend::SparseLu => Some(Arc::new(SparseLu) as _),
        #[cfg(feature = "umfpack")]
        Backend::Umfpack => Some(Arc::new(blowup_sparse::Umfpack) as _),
        _ => None,
    })
}
