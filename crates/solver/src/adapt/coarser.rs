//! A solution on a coarser mesh, where the user's own is large.
//!
//! That gives a start (nested iteration). At a few orders more it is also a
//! [`Reference`](crate::estimate::Reference), and a far cheaper one than the next order on the mesh itself.

use blowup_assembly::MAX_ORDER;

use super::first_mesh::first_mesh;
use crate::Settings;
use crate::discretisation::Discretisation;

/// From so many unknowns on, the cells are made this many times as long, and the order is raised by this.
const LARGE: usize = 200_000;
const COARSER: f64 = 6.0;
const HIGHER: usize = 3;

/// The coarser mesh and its order, if they are worth solving.
pub(super) fn mesh(
    on: &Discretisation,
    order: usize,
    settings: &Settings,
    goal: f64,
) -> Option<(Discretisation, usize)> {
    let unknowns = on.weighted.unknowns(order);
    let size = settings.mesh_size.filter(|_| !on.problem().is_upwinded() && unknowns >= LARGE)?;
    let weighted = first_mesh(on.problem(), &Settings { mesh_size: Some(COARSER * size), ..settings.clone() }).ok()?;
    let saves = COARSER * weighted.unknowns(order) as f64 <= unknowns as f64;
    saves.then(|| (Discretisation::of(weighted, goal), MAX_ORDER.min(order + HIGHER)))
}
