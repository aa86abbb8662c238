//! The part of a boundary that the cells of a mesh's group cover.

use std::collections::{BTreeMap, BTreeSet};

use blowup_mesh::{Domain, Mat3, Vec3};

/// Whether a direction passes through one of some simplices.
pub(super) fn covers(dimension: usize, cells: &[Vec<Vec3>], direction: &Vec3) -> bool {
    const ROUNDING: f64 = 1e-9;
    cells.iter().any(|corners| {
        let column = |k: usize| if k < dimension { corners[k] } else { Vec3::ith(k, 1.0) };
        let inverse = Mat3::from_columns(&[0, 1, 2].map(column)).try_inverse();
        inverse.is_some_and(|inverse| (inverse * direction).min() >= -ROUNDING)
    })
}

/// Whether some triangles cover each facet of a solid. `None` if they cover a part of a face.
///
/// Their border must be made of chords of the faces' edges, so points that are close to it have no say.
pub(super) fn whole_faces(domain: &Domain, triangles: &[Vec<Vec3>]) -> Option<Vec<bool>> {
    /// An arc of up to 70° stays within this share of its chord's length from it.
    const SAG: f64 = 0.16;
    let mut unpaired = BTreeMap::new();
    for ends in triangles.iter().flat_map(|corners| [0, 1, 2].map(|k| [corners[k], corners[(k + 1) % 3]])) {
        let mut key = ends.map(|end| <[u64; 3]>::from(end.map(f64::to_bits)));
        key.sort_unstable();
        if unpaired.remove(&key).is_none() {
            unpaired.insert(key, ends);
        }
    }
    let faces = domain.pieces();
    unpaired.values().all(|chord| spans_edge(domain, &faces, chord)).then_some(())?;
    let is_near = |x: &Vec3, [a, b]: &[Vec3; 2]| {
        let share = ((x - a).dot(&(b - a)) / (b - a).norm_squared()).clamp(0.0, 1.0);
        (x - a.lerp(b, share)).norm() < SAG * (b - a).norm()
    };
    // For each face: the points outside and inside that have a say, and then those that have none.
    let mut votes = vec![[[0; 2]; 2]; domain.facets()];
    for (facet, at) in domain.boundary_samples(if domain.has_many_facets() { 3 } else { 9 }) {
        let is_close = unpaired.values().any(|chord| is_near(&at.point, chord));
        votes[faces[facet]][usize::from(is_close)][usize::from(covers(3, triangles, &at.point))] += 1;
    }
    let verdict = |&face: &usize| match votes[face] {
        [[0, 0], [outside, inside]] => Some(inside > outside),
        [[outside, inside], _] => (outside == 0 || inside == 0).then_some(inside > 0),
    };
    faces.iter().map(verdict).collect()
}

/// Whether both ends of a chord lie on the edge between the same two `faces`.
fn spans_edge(domain: &Domain, faces: &[usize], [a, b]: &[Vec3; 2]) -> bool {
    /// A fitted edge may miss a node by this share of the chord.
    const MISS: f64 = 0.01;
    const DIRECTIONS: u8 = 16;
    let around = |end: &Vec3| {
        let east = end.cross(&(b - a)).normalize() * MISS * (b - a).norm();
        let face = |k: u8| {
            let (sin, cos) = (std::f64::consts::TAU * f64::from(k) / f64::from(DIRECTIONS)).sin_cos();
            faces[domain.polar(&(end + east * cos + end.normalize().cross(&east) * sin)).0]
        };
        (0..DIRECTIONS).map(face).collect::<BTreeSet<usize>>()
    };
    a != b && around(a).intersection(&around(b)).count() > 1
}

/// The number of the facet behind a point of a plane domain, plus the parameter there.
pub(super) fn position(domain: &Domain, x: &Vec3) -> f64 {
    let (facet, xi, _) = domain.polar(x);
    facet as f64 + xi[0]
}

/// For each segment, the shorter way along the boundary between its ends.
pub(super) fn stretches(domain: &Domain, segments: &[Vec<Vec3>]) -> Vec<[f64; 2]> {
    /// A way that is longer than this many times the segment passes around a part of the domain, which the segment crosses.
    const LONGEST: f64 = 1.3;
    let chord =
        |facet: usize| (domain.boundary(facet, [1.0, 0.0]).point - domain.boundary(facet, [0.0; 2]).point).norm();
    let length = |&[from, to]: &[f64; 2]| {
        let share = |facet: usize| (to - facet as f64).min(1.0) - (from - facet as f64).max(0.0);
        (from as usize..to.ceil() as usize).map(|facet| share(facet) * chord(facet)).sum::<f64>()
    };
    let (chains, mut found) = (domain.chains(), Vec::new());
    for segment in segments {
        let [a, b] = [0, 1].map(|end| domain.polar(&segment[end]));
        let Some(chain) = chains.iter().find(|chain| chain.contains(&a.0) && chain.contains(&b.0)) else { continue };
        let [a, b] = [a, b].map(|(facet, xi, _)| facet as f64 + xi[0]);
        let ways = [vec![[a.min(b), a.max(b)]], vec![[chain.start as f64, a.min(b)], [a.max(b), chain.end as f64]]];
        let is_direct =
            |way: &Vec<[f64; 2]>| way.iter().map(length).sum::<f64>() < LONGEST * (segment[1] - segment[0]).norm();
        found.extend(ways.into_iter().find(is_direct).into_iter().flatten());
    }
    found
}
