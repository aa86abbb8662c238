//! The patches of the core: a Delaunay triangulation in the plane, and cones to the centre otherwise.

use spade::{AngleLimit, ConstrainedDelaunayTriangulation, Point2, RefinementParameters, Triangulation};

use crate::cells::patch::{Form, Patch};
use crate::{Domain, Mat3, Vec3};

/// Fills the domain scaled by `scale`. Vertex i of the boundary mesh keeps its number, and inner vertices follow.
pub(crate) fn patches(domain: &Domain, scale: f64) -> Vec<Patch> {
    let delaunay = if domain.dimension() == 2 { triangulate(domain, scale) } else { None };
    delaunay.unwrap_or_else(|| {
        let centre = domain.boundary.vertices.len() as u32;
        (0..domain.facets()).map(|facet| cone(domain, facet, scale, (centre, Vec3::zeros()))).collect()
    })
}

fn cone(domain: &Domain, facet: usize, scale: f64, (number, apex): (u32, Vec3)) -> Patch {
    let half = 1 << (domain.dimension() - 1);
    let base = domain.boundary.facets[facet].corners;
    let corners = std::array::from_fn(|c| if c < half { number } else { base[c % half] as u32 });
    Patch::new(Form::Cone { facet, scale, apex }, corners)
}

/// `None` where vertices are too close for spade to tell apart.
fn triangulate(domain: &Domain, scale: f64) -> Option<Vec<Patch>> {
    let n = domain.facets();
    let mut points: Vec<Vec3> = (0..n).map(|facet| domain.boundary(facet, [0.0; 2]).point * scale).collect();
    // The solution in a long domain varies slowly along it, so triangles are judged after making the domain round.
    let mut spread: Mat3 = points.iter().map(|x| x * x.transpose() / n as f64).sum();
    spread[(2, 2)] = spread.trace();
    let frame = spread.cholesky()?.l();
    let to_round = frame.try_inverse()?;
    points.push(Vec3::zeros());
    let mut cdt = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
    for (i, x) in points.iter().enumerate() {
        let y = to_round * x;
        (cdt.insert(spade::mitigate_underflow(Point2::new(y.x, y.y))).ok()?.index() == i).then_some(())?;
    }
    let handles: Vec<_> = cdt.fixed_vertices().collect();
    for i in 0..n {
        (cdt.try_add_constraint(handles[i], handles[(i + 1) % n]).len() == 1).then_some(())?;
    }
    // Needles are harmless and a fan is full of them. Only flat triangles call for more vertices.
    let is_flat = |corners: [Point2<f64>; 3]| {
        let side =
            |i: usize, j: usize| Vec3::new(corners[j % 3].x - corners[i].x, corners[j % 3].y - corners[i].y, 0.0);
        (0..3).any(|i| side(i, i + 1).angle(&side(i, i + 2)) > 140_f64.to_radians())
    };
    if cdt.inner_faces().any(|face| is_flat(face.positions())) {
        let parameters = RefinementParameters::new()
            .keep_constraint_edges()
            .with_angle_limit(AngleLimit::from_deg(15.0))
            .with_max_additional_vertices(4 * n);
        cdt.refine(parameters).refinement_complete.then_some(())?;
    }
    points.extend(
        cdt.vertices().skip(n + 1).map(|vertex| frame * Vec3::new(vertex.position().x, vertex.position().y, 0.0)),
    );

    let on_rim = |a: usize, b: usize| a < n && b == (a + 1) % n;
    let mut patches = Vec::new();
    let mut pending: Vec<[usize; 3]> =
        cdt.inner_faces().map(|face| face.vertices().map(|vertex| vertex.index())).collect();
    while let Some(triangle) = pending.pop() {
        let turns = [0, 1, 2].map(|k| [k, k + 1, k + 2].map(|k| triangle[k % 3]));
        // A triangle behind a rim edge lies outside the core, which happens where rounding dents a straight stretch.
        (!turns.iter().any(|t| on_rim(t[1], t[0]))).then_some(())?;
        match turns.iter().filter(|t| on_rim(t[0], t[1])).collect::<Vec<_>>()[..] {
            [] => {
                let length =
                    |t: &[usize; 3]| if t[2] == n { 0.0 } else { (to_round * (points[t[0]] - points[t[1]])).norm() };
                let [a, b, apex] = turns.into_iter().min_by(|s, t| length(s).total_cmp(&length(t)))?;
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
    Some(patches)
}
