//! One mesh, with what the spaces of all orders share.

use std::sync::{Arc, Mutex};

use blowup_assembly::{Discrete, RimCondition, WeightedMesh};
use blowup_mesh::{InputError, Mesh};
use blowup_model::Problem;
use blowup_sparse::Dissection;

use crate::ZONE;

/// The cells that are eliminated together, by dimension. More would fill a front with zeros, and fewer waste calls.
const GROUP: [usize; 3] = [8, 4, 2];

/// A mesh with its weights, and the order in which its cells are eliminated.
#[derive(Clone)]
pub(crate) struct Discretisation {
    pub weighted: Arc<WeightedMesh>,
    pub dissection: Arc<Dissection>,
    /// The equation on the mesh that this was refined from, until the first on this one has copied from it.
    earlier: Arc<Mutex<Option<Arc<Discrete>>>>,
}

impl Discretisation {
    /// Kinks that no formula shows are integrated finely if they matter at this `tolerance`.
    pub fn new(problem: &Problem, mesh: Mesh, tolerance: f64) -> Result<Self, InputError> {
        Ok(Self::of(WeightedMesh::new(problem, mesh)?, tolerance))
    }

    pub fn of(weighted: WeightedMesh, tolerance: f64) -> Self {
        Self::scanned(weighted, None, tolerance)
    }

    /// For a mesh that was refined from that of an `earlier` equation.
    pub fn after(earlier: &Arc<Discrete>, mesh: Mesh, tolerance: f64) -> Result<Self, InputError> {
        let on = Self::scanned(earlier.weighted().refined(mesh)?, Some(earlier.weighted()), tolerance);
        Ok(Self { earlier: Arc::new(Mutex::new(Some(earlier.clone()))), ..on })
    }

    fn scanned(weighted: WeightedMesh, earlier: Option<&WeightedMesh>, tolerance: f64) -> Self {
        let zone = ZONE * weighted.problem().thickness();
        Self::unscanned(weighted.scanned_after(earlier, tolerance, zone))
    }

    /// Without the search for such kinks.
    pub fn unscanned(weighted: WeightedMesh) -> Self {
        let group = GROUP[weighted.mesh().dimension() - 1];
        let keys = cutting_coordinates(weighted.mesh());
        let dissection = match weighted.mesh().has_columns() {
            true => Dissection::in_blocks(weighted.couplings(), keys, &columns(weighted.mesh())),
            false => Dissection::new(weighted.couplings(), keys, group),
        };
        Self {
            weighted: Arc::new(weighted.queued(dissection.order())),
            dissection: Arc::new(dissection),
            earlier: Arc::default(),
        }
    }

    /// Evaluates the equation at an order.
    pub fn equation(&self, order: usize, condition: RimCondition) -> Result<Discrete, InputError> {
        let earlier = self.earlier.lock().ok().and_then(|mut earlier| earlier.take());
        Discrete::after(earlier.as_deref(), &self.weighted, order, condition)
    }

    pub fn mesh(&self) -> &Mesh {
        self.weighted.mesh()
    }

    /// With small noise, this is the upwinded problem.
    pub fn problem(&self) -> &Problem {
        self.weighted.problem()
    }
}

/// The facet over each cell. Once the cells are [torn](blowup_assembly::Tearing), those under one are best kept together.
fn columns(mesh: &Mesh) -> Vec<usize> {
    (0..mesh.cells().len()).map(|cell| mesh.facet_of(cell).unwrap_or(0)).collect()
}

/// Coordinates along which a layered mesh falls apart with few shared sides, each with a value for every cell.
fn cutting_coordinates(mesh: &Mesh) -> Vec<Vec<f64>> {
    let (dimension, count) = (mesh.dimension(), mesh.cells().len());
    let coordinates = |cell: usize| {
        let (found, middle) = (&mesh.cells()[cell], mesh.map(cell, &[0.5; 3]).point);
        if let Some(reaches) = mesh.reaches() {
            return reaches.iter().map(|reach| reach.dot(&middle)).collect();
        }
        let facet = mesh.facet_of(cell).map_or(middle, |facet| mesh.domain().boundary(facet, [0.5; 2]).point);
        let unstretched = [0, 1].map(|k| found.lower[k] + 0.5 * found.widths[k]);
        let layered = mesh.facet_of(cell).filter(|_| dimension == 3 || mesh.gaps_of(cell).is_some());
        let ray = layered.map_or(middle, |facet| mesh.domain().boundary(facet, unstretched).point);
        let mut keys: Vec<f64> = (0..dimension).flat_map(|k| [ray[k], facet[k]]).collect();
        keys.extend((0..dimension - 1).map(|k| found.lower[k]));
        keys.push(mesh.gaps_of(cell).map_or(2.0 - found.lower[dimension - 1], |gaps| gaps[0]));
        keys
    };
    let by_cell: Vec<Vec<f64>> = (0..count).map(coordinates).collect();
    (0..by_cell[0].len()).map(|k| by_cell.iter().map(|keys| keys[k]).collect()).collect()
}
