//! The convex hull in space, by Quickhull.

use rustc_hash::FxHashMap;

use crate::point::Point;
use crate::precision::Precision;

struct Face {
    corners: [usize; 3],
    /// The points that are still beyond it.
    beyond: Vec<usize>,
    alive: bool,
}

/// Triangles that run counter-clockwise from outside. Points within rounding of one are taken to be on it.
/// `None` if the points are in one plane. The work stops, with a part of the hull, once that has `most` triangles.
pub(crate) fn triangles(points: &[Point], precision: &Precision, most: usize) -> Option<Vec<[usize; 3]>> {
    let normal = |[a, b, c]: [usize; 3]| (points[b] - points[a]).cross(&(points[c] - points[a])).normalize();
    let height = |corners: [usize; 3]| {
        let (normal, on) = (normal(corners), points[corners[0]]);
        move |x: usize| normal.dot(&(points[x] - on))
    };
    let tolerance = |corners: [usize; 3]| precision.rounding(&normal(corners));
    // Which faces go is decided exactly, so that they always form a disc.
    let sees = |corners: [usize; 3], x: usize| {
        let [a, b, c, x] = [corners[0], corners[1], corners[2], x].map(|k| robust::Coord3D {
            x: points[k].x,
            y: points[k].y,
            z: points[k].z,
        });
        robust::orient3d(a, b, c, x) < 0.0
    };
    let best = |score: &dyn Fn(usize) -> f64| {
        (0..points.len()).map(|k| (k, score(k))).max_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0)
    };
    let a = best(&|k| (points[k] - points[0]).norm())?;
    let b = best(&|k| (points[k] - points[a]).norm())?;
    let c = best(&|k| (points[k] - points[a]).cross(&(points[b] - points[a])).norm())?;
    let above = height([a, b, c]);
    let d = best(&|k| above(k).abs()).filter(|&d| above(d).abs() > 2.0 * tolerance([a, b, c]))?;
    let (b, c) = if sees([a, b, c], d) { (c, b) } else { (b, c) };

    let (mut faces, mut owner): (Vec<Face>, FxHashMap<(usize, usize), usize>) = Default::default();
    let (mut fresh, mut loose) =
        (vec![[a, b, c], [b, a, d], [c, b, d], [a, c, d]], (0..points.len()).collect::<Vec<_>>());
    let edges = |[a, b, c]: [usize; 3]| [(a, b), (b, c), (c, a)];
    let mut alive = 0;
    for next in 0.. {
        alive += fresh.len();
        for corners in fresh.drain(..) {
            owner.extend(edges(corners).map(|edge| (edge, faces.len())));
            let (above, tolerance) = (height(corners), tolerance(corners));
            let beyond = loose.extract_if(.., |&mut x| above(x) > tolerance && sees(corners, x)).collect();
            faces.push(Face { corners, beyond, alive: true });
        }
        loose.clear();
        let Some(face) = faces.get(next).filter(|_| alive < most) else { break };
        let above = height(face.corners);
        let Some(&top) = face.beyond.iter().max_by(|&&i, &&j| above(i).total_cmp(&above(j))) else {
            continue;
        };
        let mut pending = vec![next];
        faces[next].alive = false;
        while let Some(gone) = pending.pop() {
            alive -= 1;
            loose.extend(std::mem::take(&mut faces[gone].beyond));
            for (from, to) in edges(faces[gone].corners) {
                let neighbour = *owner.get(&(to, from))?;
                if !sees(faces[neighbour].corners, top) {
                    fresh.push([from, to, top]);
                } else if std::mem::take(&mut faces[neighbour].alive) {
                    pending.push(neighbour);
                }
            }
        }
    }
    Some(faces.iter().filter(|face| face.alive).map(|face| face.corners).collect())
}
