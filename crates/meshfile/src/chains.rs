//! The boundary of a plane region that is not convex, or has holes.

use crate::edges::{self, Edge, along};
use crate::error::{Error, Result};
use crate::frame::Frame;
use crate::notes::{Notes, counted};
use crate::point::Point;
use crate::polygon::area;
use crate::raw::RawMesh;
use crate::{Boundary, Options, plane};

/// A hole whose mean width is below the first share of its length is a seam that did not close. Below the second it may be.
const SEAM: [f64; 2] = [1e-4, 3e-3];

/// The region inside the first of some counter-clockwise loops. `None` if that encloses no area.
pub(crate) fn boundary(
    mesh: &RawMesh,
    frame: &Frame,
    loops: &[Vec<Edge>],
    options: &Options,
    notes: &mut Notes,
) -> Option<Result<Boundary>> {
    let listed = if mesh.is_list() { Some(of_list(mesh, frame, notes)?) } else { None };
    let loops = listed.as_deref().unwrap_or(loops);
    let ring = |chain: &Vec<Edge>| chain.iter().flat_map(|edge| [0.0, 0.5].map(|t| along(&edge.control, t))).collect();
    let rings: Vec<Vec<Point>> = loops.iter().map(ring).collect();
    let holes = match holes(mesh, frame, &rings, notes) {
        Ok(holes) => holes,
        Err(error) => return Some(Err(error)),
    };
    let chain = |number: usize| {
        let mut edges = plane::as_it_is(frame, &loops[number], options)?;
        if number > 0 {
            edges.reverse();
            edges.iter_mut().for_each(|edge| edge.reverse());
        }
        Some(edges)
    };
    Some(Ok(Boundary::of_chains([0].into_iter().chain(holes).map(chain).collect::<Option<Vec<_>>>()?)))
}

/// The points of a list, joined in their order. `None` if it is unclear where one outline ends.
fn of_list(mesh: &RawMesh, frame: &Frame, notes: &mut Notes) -> Option<Vec<Vec<Edge>>> {
    let chain = |part: std::ops::Range<usize>| {
        let nodes: Vec<usize> = part.collect();
        let edges = (0..nodes.len()).map(|k| Edge::through(frame, &[nodes[k], nodes[(k + 1) % nodes.len()]]));
        let edges: Vec<Edge> = edges.filter(|edge| edge.control[0] != edge.control[3]).collect();
        let doubles_back = edges.iter().zip(edges.iter().cycle().skip(1)).any(|(a, b)| a.control[0] == b.control[3]);
        (!edges.is_empty() && !doubles_back).then(|| edges::counter_clockwise(edges))
    };
    let mut loops = mesh.listing.outlines(frame)?.into_iter().map(chain).collect::<Option<Vec<_>>>()?;
    edges::largest_first(&mut loops);
    notes.warn("the points are not those of a convex outline, so they are joined in their order; if you meant their convex hull, remove those inside it");
    Some(loops)
}

/// Whether a ring of points winds around another point.
fn holds(ring: &[Point], x: &Point) -> bool {
    let sides = ring.iter().zip(ring.iter().cycle().skip(1)).filter(|(a, b)| (a.y > x.y) != (b.y > x.y));
    sides.filter(|(a, b)| a.x + (b.x - a.x) * (x.y - a.y) / (b.y - a.y) > x.x).count() % 2 == 1
}

/// Which of the rings after the first are holes. They fall in size.
fn holes(mesh: &RawMesh, frame: &Frame, rings: &[Vec<Point>], notes: &mut Notes) -> Result<Vec<usize>> {
    let innermost = |x: &Point, below: usize| (0..below).rfind(|&ring| holds(&rings[ring], x));
    let marked: Option<Vec<_>> =
        mesh.holes.as_ref().map(|points| points.iter().map(|x| innermost(x, rings.len())).collect());
    if let Some(k) = marked.iter().flatten().position(|&ring| ring == Some(0)) {
        let at = mesh.holes.iter().flatten().nth(k).map(|x| frame.show(x)).unwrap_or_default();
        return Err(Error::new(format!("the hole at {at} has no outline of its own")).with_help("close its segments"));
    }
    let mut holes = Vec::new();
    for (number, ring) in rings.iter().enumerate().skip(1) {
        let (around, at) = (innermost(&ring[0], number), frame.show(&ring[0]));
        if around.is_none_or(|around| holes.contains(&around)) {
            return Err(Error::new(format!("the domain is in more than one piece, with another at {at}"))
                .with_help("the domain must be one piece; fuse parts whose sides do not meet within rounding"));
        }
        if marked.as_ref().is_some_and(|marked| !marked.contains(&Some(number))) {
            continue;
        }
        let length = 0.5 * ring.iter().zip(ring.iter().cycle().skip(1)).map(|(a, b)| (b - a).norm()).sum::<f64>();
        let width = area(ring).abs() / length;
        if width < SEAM[0] * length {
            return Err(Error::new(format!("the domain has an inner seam, or a hole with hardly any width, at {at}"))
                .with_help("fuse parts whose sides do not meet within rounding, or widen the hole"));
        }
        if width < SEAM[1] * length {
            notes.warn(format!(
                "the hole at {at} is only {width:.1e} wide; if it is a seam between two parts, fuse them"
            ));
        }
        holes.push(number);
    }
    let ignored = rings.len() - 1 - holes.len();
    if ignored > 0 {
        notes.repair(format!("ignored {} in which the file lists no hole", counted(ignored, "inner outline")));
    }
    Ok(holes)
}
