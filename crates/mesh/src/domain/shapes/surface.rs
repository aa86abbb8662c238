//! The faces of a polyhedron, or of a surface of quadratic pieces, as facets.

use rustc_hash::FxHashMap;

use crate::Vec3;
use crate::domain::boundary::{BoundaryMesh, Facet, FacetMap};

/// Cells can crowd toward the edges only on quadrilaterals. Beyond this many faces, three times the facets cost too much.
pub(crate) const MOST_QUARTERED: usize = 1300;
/// Beyond this many, they do not repay it if there are many slivers.
const ALWAYS_QUARTERED: usize = 100;
/// That is so if more than one face in so many is this much longer than wide: half, as on a fine prism, or some that are extreme.
const MANY_SLIVERS: [(usize, f64); 2] = [(2, 8.0), (10, 50.0)];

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
    let slivers = |aspect: f64| rings.iter().filter(|ring| is_sliver(&vertices, ring, aspect)).count();
    let are_few = |&(one_in, aspect): &(usize, f64)| one_in * slivers(aspect) <= rings.len();
    let is_worthwhile = rings.len() <= ALWAYS_QUARTERED || MANY_SLIVERS.iter().all(are_few);
    let quartered = rings.len() <= most_quartered && is_worthwhile && rings.iter().any(|ring| ring.len() != 4);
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

/// Cuts each quadratic facet into one at each vertex, which is the same surface. `None` if that would not repay its cost.
pub(super) fn quartered(whole: &BoundaryMesh) -> Option<BoundaryMesh> {
    /// Their edges are so slight that beyond this many, halving the cells is cheaper.
    const MOST: usize = 200;
    let count = whole.facets.len();
    (count <= MOST && (0..count).any(|facet| whole.is_triangle(facet))).then_some(())?;
    let (mut vertices, mut facets, mut halfway) = (whole.vertices.clone(), Vec::new(), FxHashMap::default());
    for (number, facet) in whole.facets.iter().enumerate() {
        let is_triangle = whole.is_triangle(number);
        // A triangle is quadratic in its own coordinates, of which the first shrinks toward the merged corner.
        let point = |at: Vec3| {
            let along = if is_triangle && at.y < 1.0 { at.x / (1.0 - at.y) } else { at.x };
            whole.eval(number, [along, at.y]).point
        };
        let ring: &[usize] = if is_triangle { &[0, 1, 2] } else { &[0, 1, 3, 2] };
        let place = |corner: usize| Vec3::new((corner % 2) as f64, (corner / 2) as f64, 0.0);
        let middle = ring.iter().map(|&corner| place(corner)).sum::<Vec3>() / ring.len() as f64;
        vertices.push(point(middle));
        let centre = vertices.len() - 1;
        for (k, &corner) in ring.iter().enumerate() {
            let [(after, ahead), (before, behind)] = [k + 1, k + ring.len() - 1].map(|other| {
                let other = ring[other % ring.len()];
                let (a, b, at) = (facet.corners[corner], facet.corners[other], 0.5 * (place(corner) + place(other)));
                let add = || {
                    vertices.push(point(at));
                    vertices.len() - 1
                };
                (*halfway.entry((a.min(b), a.max(b))).or_insert_with(add), at)
            });
            let points = std::array::from_fn(|node| {
                let [s, t] = [node % 3, node / 3].map(|i| 0.5 * i as f64);
                point(place(corner).lerp(&ahead, s).lerp(&behind.lerp(&middle, s), t))
            });
            let (corners, map) =
                ([facet.corners[corner], after, before, centre], FacetMap::Biquadratic(Box::new(points)));
            facets.push(Facet { corners, map, face: facet.face });
        }
    }
    let mut boundary = BoundaryMesh::new(3, vertices, facets);
    boundary.quartered = true;
    Some(boundary)
}

fn is_sliver(vertices: &[Vec3], ring: &[usize], aspect: f64) -> bool {
    let from_first = |k: usize| vertices[ring[k % ring.len()]] - vertices[ring[0]];
    let twice_area: f64 = (1..ring.len()).map(|k| from_first(k).cross(&from_first(k + 1)).norm()).sum();
    let longest = (0..ring.len()).map(|k| (from_first(k + 1) - from_first(k)).norm()).fold(0.0, f64::max);
    longest * longest > aspect * twice_area
}

/// Adds the mean of some vertices, and gives its number.
pub(super) fn add_mean(vertices: &mut Vec<Vec3>, among: &[usize]) -> usize {
    vertices.push(among.iter().map(|&i| vertices[i]).sum::<Vec3>() / among.len() as f64);
    vertices.len() - 1
}
