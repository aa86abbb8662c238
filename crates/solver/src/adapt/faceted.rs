//! The first mesh of a solid with hundreds or thousands of facets.
//!
//! u ripples along the wall there, about as far inward as a facet is long. Only the layers that hold those ripples are
//! split along the wall. Finding them by refinement would cost a third of the solve, and twice the cells.

use blowup_mesh::{Domain, Mesh};

use crate::{Settings, ZONE};

/// Under more whole faces than this, the ripples are so short and slight that one layer holds them all.
const SLIGHT: usize = 3000;

/// Gaps at which layers end, each with the greatest span of ln d in those inside it.
pub(super) fn stops(domain: &Domain) -> &'static [(f64, f64)] {
    /// One layer holds the whole edge of the zone.
    const QUARTERED: [(f64, f64); 3] = [(0.22, 1.0), (5.0 * ZONE, 1.6), (0.2 * ZONE, 3.3)];
    /// Cells that cannot crowd toward the edges need halving farther in and out.
    const WHOLE: [(f64, f64); 3] = [(0.22, 1.0), (7.0 * ZONE, 1.6), (0.6 * ZONE, 3.3)];
    const UNDER_SLIGHT: [(f64, f64); 2] = [(0.22, 1.0), (4.5 * ZONE, 1.6)];
    match (domain.has_whole_faces(), has_slight_edges(domain)) {
        (false, _) => &QUARTERED,
        (true, false) => &WHOLE,
        (true, true) => &UNDER_SLIGHT,
    }
}

/// Whether the edges bend u so little that the layers may be as long as under a smooth wall.
pub(super) fn has_slight_edges(domain: &Domain) -> bool {
    domain.has_whole_faces() && domain.facets() > SLIGHT
}

/// Splits along the wall as far as the tolerance will need and the budget allows. The result will be of one `order` more.
pub(super) fn split(mesh: &mut Mesh, order: usize, tolerance: f64, settings: &Settings) {
    /// What unsplit cells leave: those that crowd toward the edges, on a ball of some hundred faces, and others.
    const UNSPLIT: [f64; 2] = [1.5e-4, 1.5e-3];
    /// What cells of whole faces leave if they are at most this share of the inradius wide.
    const OF_NARROW: f64 = 1e-4;
    const NARROW: f64 = 0.06;
    let (domain, budget) = (mesh.domain().clone(), settings.unknowns_budget(mesh.domain()));
    let marked = |mesh: &Mesh, axes: &dyn Fn(usize, [f64; 2]) -> [bool; 3]| {
        let in_layers = (0..mesh.cells().len()).filter_map(|cell| Some((cell, axes(cell, mesh.gaps_of(cell)?))));
        in_layers.collect::<Vec<_>>()
    };
    let marks = if domain.has_blunt_edges() && tolerance <= UNSPLIT[0] {
        marked(mesh, &|_, [inner, outer]| [0, 1, 2].map(|axis| axis < 2 && (outer..inner).contains(&ZONE)))
    } else if domain.has_whole_faces() && tolerance <= UNSPLIT[1] {
        // A triangle's merged corner defeats the quadrature until it has a cell of its own. That is worth even an order.
        let is_due = |mesh: &Mesh, cell: usize, outer: f64| {
            outer < ZONE
                && mesh.facet_of(cell).map(|facet| domain.facet_corners(facet)).is_some_and(|at| at[2] == at[3])
        };
        mesh.refine(&marked(mesh, &|cell, [_, outer]| [false, is_due(mesh, cell, outer), false]));
        // The ripples are in proportion to the square of the width.
        let widest = NARROW * (tolerance / OF_NARROW).sqrt() * domain.inradius();
        marked(mesh, &|cell, [_, outer]| [is_due(mesh, cell, outer) && mesh.lengths(cell)[0] > widest, false, false])
    } else {
        return;
    };
    let mut finer = mesh.clone();
    if finer.refine(&marks) && (order + 1).pow(3) * finer.cells().len() <= budget {
        *mesh = finer;
    }
}
