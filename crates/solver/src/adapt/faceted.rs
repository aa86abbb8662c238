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
    let most = settings.unknowns_budget(mesh.domain()) / (order + 1).pow(3);
    if mesh.domain().has_blunt_edges() && tolerance <= UNSPLIT[0] {
        split_quartered(mesh, most);
    } else if mesh.domain().has_whole_faces() && tolerance <= UNSPLIT[1] {
        split_triangles(mesh, tolerance, most);
    }
}

/// Quarters the cells that hold the edge of the zone, and halves those beside them under long facets.
fn split_quartered(mesh: &mut Mesh, most: usize) {
    /// A facet is long beyond this share of the inradius, which is that on an even ball of 300 faces.
    const LONG: f64 = 0.14;
    /// Its ripples then reach the layer that ends at this gap.
    const REACH: f64 = 6.0 * ZONE;
    /// That repays only if some facet is this many times as long as the mean.
    const UNEVEN: f64 = 2.0;
    let holds_edge = |[inner, outer]: [f64; 2]| (outer..inner).contains(&ZONE);
    split_within(mesh, most, |_, _, gaps| [holds_edge(gaps); 2]);
    let domain = mesh.domain();
    let of_facet = |facet: usize| {
        let at = |xi: [f64; 2]| domain.boundary(facet, xi).scaled(1.0) / domain.inradius();
        [at([1.0, 0.5]) - at([0.0, 0.5]), at([0.5, 1.0]) - at([0.5, 0.0])].map(|span| span.norm())
    };
    let spans: Vec<[f64; 2]> = (0..domain.facets()).map(of_facet).collect();
    let all = spans.as_flattened();
    let uneven = UNEVEN * all.iter().sum::<f64>() / all.len() as f64;
    if all.iter().any(|&span| span > uneven) {
        split_within(mesh, most, |mesh, cell, gaps| {
            let facet = mesh.facet_of(cell).filter(|_| gaps[1] < REACH && !holds_edge(gaps));
            facet.map_or([false; 2], |facet| spans[facet].map(|span| span > LONG))
        });
    }
}

/// Parts the base of each triangle from its merged corner near the wall, and halves the cells that are then wide.
fn split_triangles(mesh: &mut Mesh, tolerance: f64, most: usize) {
    /// A cell of this share of the inradius leaves this error, which grows with the square of its width.
    const NARROW: f64 = 0.06;
    const OF_NARROW: f64 = 1e-4;
    let is_due = |mesh: &Mesh, cell: usize, [_, outer]: [f64; 2]| {
        outer < ZONE && mesh.facet_of(cell).is_some_and(|facet| mesh.domain().is_triangle(facet))
    };
    // The merged corner defeats the quadrature until it has a cell of its own. That is worth even an order.
    split_within(mesh, usize::MAX, |mesh, cell, gaps| [false, is_due(mesh, cell, gaps)]);
    let widest = NARROW * (tolerance / OF_NARROW).sqrt() * mesh.domain().inradius();
    split_within(mesh, most, |mesh, cell, gaps| [is_due(mesh, cell, gaps) && mesh.lengths(cell)[0] > widest, false]);
}

/// Halves each cell of the layers along the `axes` that it and its gaps call for, unless that makes more than `most`.
fn split_within(mesh: &mut Mesh, most: usize, axes: impl Fn(&Mesh, usize, [f64; 2]) -> [bool; 2]) {
    let mark = |cell: usize| {
        let [first, second] = axes(mesh, cell, mesh.gaps_of(cell)?);
        Some((cell, [first, second, false]))
    };
    let mut finer = mesh.clone();
    if finer.refine(&(0..mesh.cells().len()).filter_map(mark).collect::<Vec<_>>()) && finer.cells().len() <= most {
        *mesh = finer;
    }
}
