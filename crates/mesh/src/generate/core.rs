//! The patches of the core: a constrained Delaunay triangulation in the plane, and cones to the centre otherwise.

use spade::handles::FixedVertexHandle;
use spade::{AngleLimit, ConstrainedDelaunayTriangulation, Point2, RefinementParameters, Triangulation};

use crate::cells::patch::{Form, Patch};
use crate::domain::boundary::cross;
use crate::{Domain, InputError, Mat3, Vec3};

type Cdt = ConstrainedDelaunayTriangulation<Point2<f64>>;

/// In a convex domain needles are harmless, and a fan is full of them. Only an angle above this calls for more vertices.
const FLAT: f64 = 140.0;
/// Vertices are then added until no angle is below this: in a convex domain, and in a region.
const LEAST_ANGLES: [f64; 2] = [15.0, 20.0];
/// There are at most this many of them for each facet.
const MOST_ADDED: usize = 4;
/// A curved base keeps at least this share of the angle under which its apex sees its chord.
const LEAST_FACING: f64 = 0.2;

/// Fills the domain scaled by `scale`. Vertex i of the boundary mesh keeps its number, and inner vertices follow.
pub(crate) fn patches(domain: &Domain, scale: f64) -> Result<Vec<Patch>, InputError> {
    if domain.is_ring() {
        return Ok((0..domain.facets()).map(|facet| strip(domain, facet, scale)).collect());
    }
    let delaunay = if domain.dimension() == 2 { triangulate(domain, scale) } else { Err(Vec::new()) };
    delaunay.or_else(|faults| {
        if let Some(&facet) = faults.first().filter(|_| !domain.is_convex()) {
            let message =
                format!("the domain cannot be meshed near {}", domain.show(&domain.boundary(facet, [0.0; 2]).point));
            return Err(InputError::new(
                "shape",
                message,
                "widen the gap there, or move the end of a wall away from it",
            ));
        }
        let centre = domain.boundary.vertices.len() as u32;
        Ok((0..domain.facets()).map(|facet| cone(domain, facet, scale, (centre, Vec3::zeros()))).collect())
    })
}

fn cone(domain: &Domain, facet: usize, scale: f64, (number, apex): (u32, Vec3)) -> Patch {
    let half = 1 << (domain.dimension() - 1);
    let base = domain.boundary.facets[facet].corners;
    let corners = std::array::from_fn(|c| if c < half { number } else { base[c % half] as u32 });
    Patch::new(Form::Cone { facet, scale, apex }, corners)
}

/// The anchors take their numbers from the outer chain. The last facet ends opposite the start of the first.
fn strip(domain: &Domain, facet: usize, scale: f64) -> Patch {
    let (n, [start, end, ..]) = (domain.facets(), domain.facet_corners(facet));
    let anchor = |vertex: usize| n + if 2 * vertex < n { vertex } else { (n - vertex) % (n / 2) };
    Patch::new(
        Form::Strip { facet, scale },
        [anchor(start), anchor(end), start, end, start, end, start, end].map(|i| i as u32),
    )
}

/// The patches of a plane core, or else some facets at which there are none.
pub(crate) fn triangulate(domain: &Domain, scale: f64) -> Result<Vec<Patch>, Vec<usize>> {
    let (n, all) = (domain.facets(), || (0..domain.facets()).collect::<Vec<_>>());
    let mut points: Vec<Vec3> = (0..n).map(|facet| domain.boundary(facet, [0.0; 2]).scaled(scale)).collect();
    // The solution in a long convex domain varies slowly along it, so triangles are judged after making the domain round.
    let mut spread: Mat3 = points.iter().map(|x| x * x.transpose() / n as f64).sum();
    spread[(2, 2)] = spread.trace();
    let frame = if domain.is_convex() {
        spread.cholesky().ok_or_else(all)?.l()
    } else {
        Mat3::identity() * spread[(2, 2)].sqrt()
    };
    let to_round = frame.try_inverse().ok_or_else(all)?;
    points.extend(domain.is_convex().then(Vec3::zeros));
    let cdt = refined(domain, points.iter().map(|x| to_round * x))?;
    let added = cdt.vertices().skip(points.len()).map(|vertex| vertex.position());
    points.extend(added.map(|at| frame * Vec3::new(at.x, at.y, 0.0)).collect::<Vec<_>>());

    let on_rim = |a: usize, b: usize| a < n && b == domain.facet_corners(a)[1];
    let (mut patches, mut pending) = (Vec::new(), triangles(domain, &cdt)?);
    while let Some(triangle) = pending.pop() {
        let turns = [0, 1, 2].map(|k| [k, k + 1, k + 2].map(|k| triangle[k % 3]));
        // A triangle behind a rim edge lies outside the core, which happens where rounding dents a straight stretch.
        if let Some(turn) = turns.iter().find(|t| on_rim(t[1], t[0])) {
            return Err(vec![turn[1]]);
        }
        match turns.iter().filter(|t| on_rim(t[0], t[1])).collect::<Vec<_>>()[..] {
            [] => {
                let is_centre = |vertex: usize| vertex == n && domain.is_convex();
                let length = |t: &[usize; 3]| {
                    if is_centre(t[2]) { 0.0 } else { (to_round * (points[t[0]] - points[t[1]])).norm() }
                };
                let [a, b, apex] = turns.into_iter().min_by(|s, t| length(s).total_cmp(&length(t))).unwrap_or(triangle);
                let corners = [apex, apex, a, b, a, b, a, b].map(|i| i as u32);
                patches.push(Patch::new(Form::Triangle { base: [points[a], points[b]], apex: points[apex] }, corners));
            }
            [&[facet, _, apex]] => patches.push(cone(domain, facet, scale, (apex as u32, points[apex]))),
            // A patch has one curved side, so an ear is cut in three.
            _ => {
                points.push(triangle.iter().map(|&i| points[i]).sum::<Vec3>() / 3.0);
                pending.extend(turns.map(|t| [t[0], t[1], points.len() - 1]));
            }
        }
    }
    patches.sort_by_key(|patch| patch.facet().unwrap_or(n));
    let is_folded = |&facet: &usize| !domain.is_convex() && !faces_apex(domain, facet, scale, &patches[facet].apex());
    let folded: Vec<usize> = (0..n).filter(is_folded).collect();
    if folded.is_empty() { Ok(patches) } else { Err(folded) }
}

/// The triangulation of some points, of which the first are joined as the facets are.
fn refined(domain: &Domain, points: impl Iterator<Item = Vec3>) -> Result<Cdt, Vec<usize>> {
    let (mut cdt, n) = (Cdt::new(), domain.facets());
    for (i, x) in points.enumerate() {
        let inserted = cdt.insert(spade::mitigate_underflow(Point2::new(x.x, x.y)));
        inserted.ok().filter(|vertex| vertex.index() == i).ok_or_else(|| vec![i.min(n - 1)])?;
    }
    let is_blocked = |&facet: &usize| {
        let [from, to] = [0, 1].map(|end| FixedVertexHandle::from_index(domain.facet_corners(facet)[end]));
        cdt.try_add_constraint(from, to).len() != 1
    };
    let blocked: Vec<usize> = (0..n).filter(is_blocked).collect();
    if !blocked.is_empty() {
        return Err(blocked);
    }
    let is_flat = |corners: [Point2<f64>; 3]| {
        let side =
            |i: usize, j: usize| Vec3::new(corners[j % 3].x - corners[i].x, corners[j % 3].y - corners[i].y, 0.0);
        (0..3).any(|i| side(i, i + 1).angle(&side(i, i + 2)) > FLAT.to_radians())
    };
    if !domain.is_convex() || cdt.inner_faces().any(|face| is_flat(face.positions())) {
        let parameters = RefinementParameters::new()
            .keep_constraint_edges()
            .exclude_outer_faces(!domain.is_convex())
            .with_angle_limit(AngleLimit::from_deg(LEAST_ANGLES[usize::from(!domain.is_convex())]))
            .with_max_additional_vertices(MOST_ADDED * n);
        // A convex domain has the fan to fall back on.
        if !cdt.refine(parameters).refinement_complete && domain.is_convex() {
            return Err(Vec::new());
        }
    }
    Ok(cdt)
}

/// The triangles that can be reached from the left of the facets, without crossing one.
fn triangles(domain: &Domain, cdt: &Cdt) -> Result<Vec<[usize; 3]>, Vec<usize>> {
    let mut is_inside = vec![domain.is_convex(); cdt.num_all_faces()];
    for facet in (0..domain.facets()).filter(|_| !domain.is_convex()) {
        let [from, to] = [0, 1].map(|end| FixedVertexHandle::from_index(domain.facet_corners(facet)[end]));
        let mut pending = vec![cdt.get_edge_from_neighbors(from, to).ok_or_else(|| vec![facet])?];
        while let Some(edge) = pending.pop() {
            let face = edge.face().as_inner().ok_or_else(|| vec![facet])?;
            if !std::mem::replace(&mut is_inside[face.index()], true) {
                pending.extend(
                    face.adjacent_edges().iter().filter(|edge| !edge.is_constraint_edge()).map(|edge| edge.rev()),
                );
            }
        }
    }
    let inside = cdt.inner_faces().filter(|face| is_inside[face.index()]);
    Ok(inside.map(|face| face.vertices().map(|vertex| vertex.index())).collect())
}

/// Whether an apex sees all of a scaled facet, which may bulge toward it.
fn faces_apex(domain: &Domain, facet: usize, scale: f64, apex: &Vec3) -> bool {
    const SAMPLES: u8 = 6;
    let [start, end] = [0.0, 1.0].map(|t| domain.boundary(facet, [t, 0.0]).scaled(scale));
    let of_chord = cross(&(start - apex), &(end - start).normalize());
    let mut points = (0..=SAMPLES).map(|k| domain.boundary(facet, [f64::from(k) / f64::from(SAMPLES), 0.0]));
    points
        .all(|at| cross(&(at.scaled(scale) - apex), &at.tangent_at(1.0 - scale).normalize()) > LEAST_FACING * of_chord)
}
