//! The blow-up equation in one space, with all that its quadrature needs.

use std::sync::Arc;

use blowup_dense::{LANES, exponentiate, threads};
use blowup_mesh::InputError;
use blowup_model::Problem;

use super::packing::Kept;
use super::rim::Rim;
use super::sampler::Sampler;
use crate::fe::basis::MAX_NODES;
use crate::fe::batch::BatchMap;
use crate::fe::quadrature::Rule;
use crate::fe::space::check_order;
use crate::kernels::tensor::Table;
use crate::{Basis, Numbering, RimCondition, Space, State, WeightedMesh};

/// The blow-up equation in the space of one order on one mesh, as the adaptive solver uses it: without a matrix.
///
/// [`BlowupForm`](crate::BlowupForm) is the same with vectors and sparse matrices.
pub struct Discrete {
    pub(crate) weighted: Arc<WeightedMesh>,
    pub(crate) space: Space,
    pub(crate) rule: Rule,
    pub(crate) table: Table,
    /// By batch.
    pub(crate) points: Vec<Kept>,
    pub(crate) maps: Arc<[BatchMap]>,
    pub(crate) rim: Rim,
    /// F and d at the nodes, cell by cell.
    nodal: [Vec<f64>; 2],
    /// The same at each unknown.
    pub(crate) scales: Vec<(f64, f64)>,
    pin: Option<usize>,
}

impl Discrete {
    /// Evaluates the coefficients for elements of an order from 1 to [`MAX_ORDER`](crate::MAX_ORDER).
    pub fn new(weighted: &Arc<WeightedMesh>, order: usize, condition: RimCondition) -> Result<Self, InputError> {
        Self::after(None, weighted, order, condition)
    }

    /// The same on a mesh that was refined from that of an `earlier` equation of the same problem. What that has
    /// evaluated is copied.
    pub fn after(
        earlier: Option<&Self>,
        weighted: &Arc<WeightedMesh>,
        order: usize,
        condition: RimCondition,
    ) -> Result<Self, InputError> {
        Self::with_points(weighted, order, condition, weighted.points_per_axis(order), earlier)
    }

    /// The same equation under another rule, which is finer unless this is the finest. Its residual at a solution of this
    /// one is the error of quadrature.
    pub fn integrated_finely(&self) -> Result<Self, InputError> {
        let points = self.rule.nodes.len();
        // In a solid twice as many would be too dear, and one more errs in a way of its own.
        let more = if self.table.dimension == 3 { points + 1 } else { 2 * points }.min(MAX_NODES);
        let more = if more > points { more } else { points - 1 };
        let condition = if self.pin.is_some() { RimCondition::Asymptotic } else { RimCondition::Dirichlet };
        Self::with_points(&self.weighted, self.space.order(), condition, more, None)
    }

    fn with_points(
        weighted: &Arc<WeightedMesh>,
        order: usize,
        condition: RimCondition,
        points: usize,
        earlier: Option<&Self>,
    ) -> Result<Self, InputError> {
        check_order(order)?;
        let (dimension, basis, is_large) = (weighted.mesh.dimension(), Basis::of(order), weighted.is_large());
        let rule = Rule::new(dimension, points);
        let sampler = Sampler::new(dimension, &rule);
        let space = || {
            let space = weighted.space(order);
            let maps = (0..weighted.batches()).map(|batch| BatchMap::new(&space.dofs, weighted.batch(batch))).collect();
            let nodal = nodal_scales(weighted, basis);
            let places =
                space.dofs.owners.iter().map(|&(cell, node)| cell as usize * space.dofs.layout.len() + node as usize);
            let scales: Vec<(f64, f64)> = places.map(|place| (nodal[0][place], nodal[1][place])).collect();
            (Rim::new(weighted, &space, &rule, &scales, condition), space, maps, nodal, scales)
        };
        let earlier = earlier.filter(|earlier| earlier.rule.count == rule.count);
        let points = || sampler.batches(weighted, earlier.map(|earlier| (&*earlier.weighted, &earlier.points[..])));
        let ((rim, space, maps, nodal, scales), points) = threads::join(is_large, space, points);
        let points = points?;
        let deepest = space.vertices().max_by(|&a, &b| scales[a].1.total_cmp(&scales[b].1));
        Ok(Self {
            weighted: weighted.clone(),
            table: Table::new(dimension, basis, &rule.nodes),
            rim: rim?,
            pin: deepest.filter(|_| condition == RimCondition::Asymptotic),
            space,
            rule,
            points,
            maps,
            nodal,
            scales,
        })
    }

    /// The mesh, with its weights.
    pub fn weighted(&self) -> &Arc<WeightedMesh> {
        &self.weighted
    }

    /// The space of w.
    #[inline]
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// The numbering of the unknowns.
    pub fn numbering(&self) -> Numbering {
        Numbering { weighted: self.weighted.clone(), space: self.space.clone() }
    }

    /// The problem.
    #[inline]
    pub fn problem(&self) -> &Problem {
        &self.weighted.problem
    }

    /// The unknown of w that never changes. Under a Dirichlet condition there is none, and c stays 0.
    pub fn pin(&self) -> Option<usize> {
        self.pin
    }

    /// F and the distance to the boundary at an unknown's node.
    #[inline]
    pub fn scales(&self, unknown: usize) -> (f64, f64) {
        self.scales[unknown]
    }

    /// The same for all unknowns.
    #[inline]
    pub fn all_scales(&self) -> &[(f64, f64)] {
        &self.scales
    }

    /// w, F and the distance to the boundary at each node of a cell.
    pub fn cell_nodes(&self, cell: usize, state: &State) -> (Vec<f64>, &[f64], &[f64]) {
        let [factor, distance] = self
            .nodal
            .each_ref()
            .map(|all| &all[cell * self.space.dofs.layout.len()..][..self.space.dofs.layout.len()]);
        (self.space.dofs.gather(cell, &state.w), factor, distance)
    }

    /// About how large a relative error of u the kinks of the coefficients cause along each axis of a cell.
    pub fn quadrature_error(&self, cell: usize) -> [f64; 3] {
        let (plain, (batch, lane)) =
            (self.weighted.quadrature_error(cell, self.rule.nodes.len()), self.weighted.seat(cell));
        std::array::from_fn(|axis| plain[axis] + self.points[batch].cut_errors(lane)[axis])
    }

    /// The constant in u.
    pub fn offset(&self, state: &State) -> f64 {
        if self.problem().law().ergodic { 0.0 } else { state.c }
    }

    /// The state that is zero but for Dirichlet values on the rim.
    pub fn zero(&self) -> State {
        let mut w = vec![0.0; self.space.unknowns()];
        self.rim.impose(&mut w);
        State { w, c: 0.0 }
    }
}

/// F and d at the nodes of a basis, cell by cell.
fn nodal_scales(weighted: &WeightedMesh, basis: &Basis) -> [Vec<f64>; 2] {
    let table = Table::new(weighted.mesh.dimension(), Basis::of(2), basis.nodes());
    let n = basis.nodes().len().pow(table.dimension as u32);
    [true, false].map(|is_factor| {
        let mut all = vec![0.0; n * weighted.mesh.cells().len()];
        for batch in 0..weighted.batches() {
            let values = table
                .values(&weighted.scales_in(batch, |scales| if is_factor { &scales.factor } else { &scales.distance }));
            for (lane, &cell) in weighted.batch(batch).iter().enumerate() {
                all[cell * n..].iter_mut().zip(&values).for_each(|(entry, value)| *entry = value.0[lane % LANES]);
            }
        }
        exponentiate(&mut all);
        all
    })
}
