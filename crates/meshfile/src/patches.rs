//! A surface of facets of the second order.

use crate::SurfaceFace;
use crate::dents::{allowed_depth, on_plane};
use crate::error::{Error, Result};
use crate::facets::{Facet, area};
use crate::frame::Frame;
use crate::notes::Notes;
use crate::point::Point;

/// The patches of outward `facets`, unless all are flat.
pub(crate) fn curved_surface(frame: &Frame, facets: &[Facet], notes: &mut Notes) -> Result<Option<Vec<SurfaceFace>>> {
    let faces: Vec<SurfaceFace> = facets.iter().filter_map(|facet| patch(frame, facet)).collect();
    let bulges = |face: &SurfaceFace| {
        let [a, b, c] = [0, 2, 6].map(|k| Point::from(face.points[k]));
        let normal = area(&[a, b, c]).normalize();
        face.points.iter().any(|&x| normal.dot(&(Point::from(x) - a)).abs() > 2.0 * on_plane(frame, &normal))
    };
    if !faces.iter().any(bulges) {
        return Ok(None);
    }
    if faces.len() < facets.len() {
        notes.repair("only some facets are of the second order, so all are taken as flat");
        return Ok(None);
    }
    require_whole_edges(frame, facets)?;
    for points in faces.iter().map(|face| face.points.map(Point::from)) {
        // A curved face must not sag below its corners.
        let normal = (points[8] - points[0]).cross(&(points[6] - points[2])).normalize();
        let sags = [(1, 0, 2), (3, 0, 6), (5, 2, 8), (7, 6, 8)]
            .map(|(k, a, b)| (k, normal.dot(&((points[a] + points[b]) / 2.0 - points[k]))));
        if let Some(&(k, depth)) = sags.iter().find(|sag| sag.1 > allowed_depth(frame, &normal)) {
            return Err(frame.dent(&points[k], depth));
        }
    }
    Ok(Some(faces))
}

fn require_whole_edges(frame: &Frame, facets: &[Facet]) -> Result<()> {
    let mut edges: Vec<[usize; 2]> = facets.iter().flat_map(Facet::links).map(|[a, b]| [a.min(b), a.max(b)]).collect();
    edges.sort_unstable();
    match edges.chunk_by(|a, b| a == b).find(|run| run.len() != 2) {
        Some(run) => {
            Err(Error::new(format!("the curved facets do not share whole edges at {}", frame.show_node(run[0][0])))
                .with_help("mesh the surface without hanging nodes, or at the first order"))
        }
        None => Ok(()),
    }
}

fn patch(frame: &Frame, facet: &Facet) -> Option<SurfaceFace> {
    let ((middles, centre), corners) = (facet.curved?, facet.ring());
    let [a, b, c, d] = corners.map(|node| frame.point(node));
    let [south, east, north, west] = middles.map(|node| frame.point(node as usize));
    let centre = match centre {
        // The value of the six-node triangle at the barycentric point (1/4, 1/4, 1/2).
        _ if facet.is_triangle() => (east + west) / 2.0 + south / 4.0 - (a + b) / 8.0,
        Some(node) => frame.point(node as usize),
        None => (south + east + north + west) / 2.0 - (a + b + c + d) / 4.0,
    };
    let points = [a, south, b, west, centre, east, d, north, c].map(Into::into);
    Some(SurfaceFace { corners: [0, 1, 3, 2].map(|k| corners[k]), points })
}
