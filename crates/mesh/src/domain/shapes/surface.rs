//! The faces of a polyhedron as facets.

use rustc_hash::FxHashMap;

use crate::Vec3;
use crate::domain::boundary::{BoundaryMesh, Facet, FacetMap};

/// Up to this many faces, cells crowd toward the edges anyway, so more facets of a better shape cost nothing.
pub(super) const MOST_QUARTERED: usize = 100;

/// Each ring lists a face's vertices in order. Up to `most_quartered` faces are cut into a facet at each vertex.
/// `None` if they do not close up.
pub(super) fn facets(mut vertices: Vec<Vec3>, rings: &[&[usize]], most_quartered: usize) -> Option<BoundaryMesh> {
    let edge = |ring: &[usize], k: usize| {
        let (a, b) = (ring[k % ring.len()], ring[(k + 1) % ring.len()]);
        (a.min(b), a.max(b))
    };
    let mut uses: FxHashMap<(usize, usize), usize> = FxHashMap::default();
    rings.iter().for_each(|ring| (0..ring.len()).for_each(|k| *uses.entry(edge(ring, k)).or_default() += 1));
    (rings.len() >= 4 && uses.values().all(|&count| count == 2)).then_some(())?;
    let quartered = rings.len() <= most_quartered && rings.iter().any(|ring| ring.len() != 4);
    let (mut facets, mut halfway) = (Vec::new(), FxHashMap::default());
    for (face, &ring) in rings.iter().enumerate() {
        let (n, mut add) = (ring.len(), |corners| facets.push(Facet { corners, map: FacetMap::Flat, face }));
        if quartered {
            let middle = add_mean(&mut vertices, ring);
            for (k, &vertex) in ring.iter().enumerate() {
                let [before, after] = [edge(ring, k + n - 1), edge(ring, k)]
                    .map(|(a, b)| *halfway.entry((a, b)).or_insert_with(|| add_mean(&mut vertices, &[a, b])));
                add([vertex, after, before, middle]);
            }
        } else if n == 3 {
            let length = |k: usize| (vertices[ring[k]] - vertices[ring[(k + 1) % 3]]).norm();
            let k = (0..3).min_by(|&i, &j| length(i).total_cmp(&length(j)))?;
            add([k, k + 1, k + 2, k + 2].map(|k| ring[k % 3]));
        } else if n == 4 {
            add([ring[0], ring[1], ring[3], ring[2]]);
        } else {
            let middle = add_mean(&mut vertices, ring);
            (0..n).for_each(|k| add([ring[k], ring[(k + 1) % n], middle, middle]));
        }
    }
    let mut boundary = BoundaryMesh::new(3, vertices, facets);
    boundary.quartered = quartered;
    Some(boundary)
}

/// Adds the mean of some vertices, and gives its number.
fn add_mean(vertices: &mut Vec<Vec3>, among: &[usize]) -> usize {
    vertices.push(among.iter().map(|&i| vertices[i]).sum::<Vec3>() / among.len() as f64);
    vertices.len() - 1
}
