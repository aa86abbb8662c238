//! The convex boundary of a region in space.

use crate::dents::{allowed_depth, on_plane};
use crate::error::{Error, Result};
use crate::facets::{Facet, area};
use crate::frame::Frame;
use crate::notes::Notes;
use crate::planes::{Plane, Planes};
use crate::point::Point;
use crate::{Boundary, concurrence, hull, patches, volume};

/// A face between such nodes may sink this share of its longest edge, as it does across a twisted strip.
const FACE_DEPTH: f64 = 0.15;
/// It may lean by this many degrees against the nearest face of the hull.
const FACE_TILT: f64 = 40.0;
/// The mesh must fill this share of its hull.
const FILLING: f64 = 0.95;
/// The least change of volume that a note shows, in per cent: its last digit.
const LEAST_GROWTH: f64 = 0.001;
/// The most triangles in the hull.
const MOST_FACES: usize = 20_000;

const CLOUD: &str = "all points of a list must lie on the boundary; for the hull of a cloud of data, list only its vertices, \
                     such as those of scipy.spatial.ConvexHull";

/// The boundary that outward `facets` enclose. Without any, it is that through all the nodes.
pub(crate) fn boundary(frame: &Frame, facets: &[Facet], notes: &mut Notes) -> Result<Boundary> {
    let mut is_corner = vec![facets.is_empty(); frame.nodes.len()];
    facets.iter().flat_map(Facet::corners).for_each(|node| is_corner[node] = true);
    let points: Vec<Point> =
        (0..is_corner.len()).filter(|&node| is_corner[node]).map(|node| frame.point(node)).collect();
    let Hull { triangles: hull, planes, incidences } = faces_of_hull(frame, &points)?;
    let (tree, mut nearest) = (Planes::new(&mut planes.clone()), planes[0]);
    // How deep a point is, if that is more than rounding. Most points are on the plane of the one before.
    let mut depth_of = |x: &Point| {
        let is_off = |plane: &Plane| plane.depth(x) > on_plane(frame, &plane.normal);
        if is_off(&nearest) {
            tree.improve(x, &mut nearest);
        }
        is_off(&nearest).then(|| (nearest.depth(x), nearest.normal))
    };
    let dents = points.iter().filter_map(|x| Some((x, depth_of(x)?)));
    let deepest_node = dents.max_by(|a, b| {
        let [a, b] = [a, b].map(|(_, (depth, normal))| depth / allowed_depth(frame, normal));
        a.total_cmp(&b)
    });
    if let Some((x, (depth, _))) = deepest_node.filter(|(_, (depth, normal))| *depth > allowed_depth(frame, normal)) {
        let dent = frame.dent(x, depth);
        return Err(if facets.is_empty() { dent.with_help(CLOUD) } else { dent });
    }
    let cone = |triangle: &[Point; 3]| area(triangle).dot(&(triangle[0] - points[0])) / 3.0;
    let mut deepest = deepest_node.map_or((points[0], 0.0), |(x, (depth, _))| (*x, depth));
    for triangle in facets.iter().flat_map(|facet| facet.triangles(|node| frame.point(node))) {
        let middle = triangle.iter().sum::<Point>() / 3.0;
        let Some((depth, normal)) = depth_of(&middle) else { continue };
        let longest = (0..3).map(|k| (triangle[k] - triangle[(k + 1) % 3]).norm()).fold(0.0, f64::max);
        let is_faceting = depth <= FACE_DEPTH * longest && normal.angle(&area(&triangle)).to_degrees() <= FACE_TILT;
        if depth > allowed_depth(frame, &normal) && !is_faceting {
            return Err(frame.dent(&middle, depth));
        }
        deepest = if depth > deepest.1 { (middle, depth) } else { deepest };
    }
    let volume = if deepest.1 > 0.0 {
        volume::enclosed(frame, facets, &points[0])
    } else {
        facets.iter().flat_map(|facet| facet.triangles(|node| frame.point(node))).map(|triangle| cone(&triangle)).sum()
    };
    let filling = if facets.is_empty() { 1.0 } else { volume / hull.iter().map(cone).sum::<f64>() };
    if filling < FILLING {
        return Err(frame.dent(&deepest.0, deepest.1));
    }
    if let Some(faces) = patches::curved_surface(frame, facets, notes)? {
        return Ok(Boundary::Surface(faces));
    }
    if deepest.1 > 0.0 && facets.is_empty() {
        notes.repair(format!(
            "the point {} lies {:.1e} inside the convex hull of the others, which is the domain",
            frame.show(&deepest.0),
            deepest.1
        ));
    } else if deepest.1 > 0.0 {
        let growth = 100.0 * (1.0 / filling - 1.0);
        let growth = if growth < LEAST_GROWTH { format!("less than {LEAST_GROWTH}") } else { format!("{growth:.3}") };
        notes.repair(format!("the facets dent the boundary by up to {:.1e}, so the domain is their convex hull, whose volume is {growth} % larger", deepest.1));
    }
    let allowed = |normal: &Point| on_plane(frame, normal);
    let planes = concurrence::meeting(&planes, &points, incidences, &frame.precision.sizes, allowed).unwrap_or(planes);
    Ok(Boundary::Polyhedron(planes.iter().map(|Plane { normal: n, on }| [n.x, n.y, n.z, n.dot(on)]).collect()))
}

/// The nodes of each triangle of the hull of all nodes.
pub(crate) fn hull_of_list(frame: &Frame) -> Vec<[usize; 3]> {
    let points: Vec<Point> = (0..frame.nodes.len()).map(|node| frame.point(node)).collect();
    hull::triangles(&points, frame.precision, 2 * MOST_FACES).unwrap_or_default()
}

/// A convex hull.
struct Hull {
    triangles: Vec<[Point; 3]>,
    /// Those that the triangles lie in.
    planes: Vec<Plane>,
    /// For each corner of each triangle, the numbers of its point and of its plane.
    incidences: Vec<[usize; 2]>,
}

fn faces_of_hull(frame: &Frame, points: &[Point]) -> Result<Hull> {
    // A growing hull can lose a few triangles again, but never half.
    let mut hull =
        hull::triangles(points, frame.precision, 2 * MOST_FACES).filter(|hull| !hull.is_empty()).ok_or_else(|| {
            Error::new("the nodes lie in one plane in space, and enclose no volume")
                .with_help("lay a plane domain in the x-y, x-z or y-z plane")
        })?;
    if hull.len() > MOST_FACES {
        return Err(Error::new(format!(
            "the boundary has more than the limit of {MOST_FACES} faces that are not coplanar"
        ))
        .with_help("use a coarser mesh, best of the second order"));
    }
    let triangle = |corners: &[usize; 3]| corners.map(|k| points[k]);
    // Large triangles fix their planes best, and smaller ones in the same plane are dropped.
    hull.sort_by(|a, b| area(&triangle(b)).norm().total_cmp(&area(&triangle(a)).norm()));
    let (mut planes, mut incidences): (Vec<(Plane, f64)>, _) = (Vec::new(), Vec::new());
    for (corners, triangle) in hull.iter().map(|corners| (corners, triangle(corners))) {
        let holds = |(plane, tolerance): &(Plane, f64)| triangle.iter().all(|x| plane.depth(x).abs() <= *tolerance);
        let number = planes.iter().position(holds).unwrap_or_else(|| {
            let normal = area(&triangle).normalize();
            planes.push((Plane { normal, on: triangle[0] }, on_plane(frame, &normal)));
            planes.len() - 1
        });
        incidences.extend(corners.map(|point| [point, number]));
    }
    let planes = planes.into_iter().map(|(plane, _)| plane).collect();
    Ok(Hull { triangles: hull.iter().map(triangle).collect(), planes, incidences })
}
