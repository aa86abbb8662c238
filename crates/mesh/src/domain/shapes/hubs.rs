//! Facets for a polyhedron that is all quadrilaterals but around some *hubs*, as a prism, a cone or a lathed part is.
//!
//! A hub is the middle of a polygon, or a vertex of many triangles. Each sector around one becomes a quadrilateral at its rim and a
//! triangle inside. Cells can then crowd toward the rim, and unlike those of a quartered sliver they are not sheared.

use rustc_hash::FxHashMap;

use super::surface::{self, add_mean};
use crate::Vec3;
use crate::domain::boundary::{BoundaryMesh, Facet, FacetMap};

/// With fewer sectors around each hub, quartering the faces serves as well.
const LEAST_SECTORS: usize = 16;
/// Around a tip with more, the cells are needles on which Newton's method fails.
const MOST_AT_TIPS: usize = 64;
/// The quadrilaterals reach this share of the way to the hub.
const REACH: f64 = 0.45;

/// The part of a face between a piece of a rim and its hub.
struct Sector {
    rim: [usize; 2],
    hub: usize,
    face: usize,
}

/// The facets around hubs if a polyhedron has them, and otherwise the [usual ones](surface::facets).
pub(super) fn cover(vertices: Vec<Vec3>, rings: &[&[usize]]) -> Option<BoundaryMesh> {
    let around_hubs = facets(&vertices, rings);
    surface::facets(vertices, rings, surface::MOST_QUARTERED).map(|usual| around_hubs.unwrap_or(usual))
}

/// Each ring lists a face's vertices in order. `None` unless the polyhedron is of that kind.
fn facets(vertices: &[Vec3], rings: &[&[usize]]) -> Option<BoundaryMesh> {
    let (mut vertices, mut facets, mut sectors) = (vertices.to_vec(), Vec::new(), Vec::new());
    // For each vertex, its triangles and its other faces.
    let mut counts = vec![[0; 2]; vertices.len()];
    rings.iter().for_each(|ring| ring.iter().for_each(|&vertex| counts[vertex][usize::from(ring.len() > 3)] += 1));
    let is_tip = |vertex: usize| {
        counts
            .get(vertex)
            .is_some_and(|&[triangles, others]| (LEAST_SECTORS..=MOST_AT_TIPS).contains(&triangles) && others == 0)
    };
    for (face, &ring) in rings.iter().enumerate() {
        let rim = |k: usize| [k, k + 1].map(|k| ring[k % ring.len()]);
        match ring.len() {
            3 => {
                let tip =
                    ring.iter().position(|&vertex| is_tip(vertex)).filter(|k| !rim(k + 1).into_iter().any(is_tip))?;
                sectors.push(Sector { rim: rim(tip + 1), hub: ring[tip], face });
            }
            4 => facets.push(Facet { corners: [0, 1, 3, 2].map(|k| ring[k]), map: FacetMap::Flat, face }),
            LEAST_SECTORS.. => {
                let hub = add_mean(&mut vertices, ring);
                sectors.extend((0..ring.len()).map(|k| Sector { rim: rim(k), hub, face }));
            }
            _ => return None,
        }
    }
    (!sectors.is_empty()).then_some(())?;
    let mut on_spokes = FxHashMap::default();
    for Sector { rim: [a, b], hub, face } in sectors {
        let [c, d] = [a, b].map(|end| {
            *on_spokes.entry((end, hub)).or_insert_with(|| {
                vertices.push(vertices[end].lerp(&vertices[hub], REACH));
                vertices.len() - 1
            })
        });
        for (corners, across) in [([a, b, c, d], [true, false]), ([c, d, hub, hub], [false, is_tip(hub)])] {
            facets.push(Facet { corners, map: FacetMap::Sector { creases: [[is_tip(hub); 2], across] }, face });
        }
    }
    Some(BoundaryMesh::new(3, vertices, facets))
}
