//! A plane grid of triangles between scaled copies of the boundary, each copy with its own points.
//!
//! VTK's probe looks for a cell only around the nearest point, and so misses in cells that are long and slanted, as a
//! lattice's are. Here the interior has no obtuse triangles to speak of.

use std::cell::Cell;

use blowup_dense::threads;
use blowup_mesh::{BoundaryPoint, Vec3};
use vtkio::model::CellType;

use super::file::Piece;
use super::filling;
use super::spacing::{INTERIOR, Spacing, spread};

/// Points on a ring are at most this many times as far apart as the rings, so that no apex is obtuse.
pub(super) const ASPECT: f64 = 1.9;
/// So many spans of a ring are judged together. The error falls at least in proportion to the length.
const RUN: usize = 6;

/// The grid in local coordinates. `None` if it would take more than `most` points, or would fold.
pub(super) fn piece(spacing: &Spacing, aspect: f64, most: usize) -> Option<Piece> {
    let (domain, tolerance) = (spacing.solution.domain(), spacing.tolerance);
    // The first scale of a convex domain is its centre.
    let first = usize::from(domain.is_convex());
    // Points are so close along the rings that the other direction may take most of the error.
    let scales = Spacing { tolerance: 1.3 * tolerance, ..*spacing }.scales();
    let parts = 64_usize.div_ceil(domain.facets());
    let boundary = |facet: usize, t: f64| domain.boundary(facet, [t, 0.0]);
    // For each part of each facet: its ends, and the depth of its anchor.
    let part = |facet: usize, k: usize| {
        let [start, middle, end] = [0.0, 0.5, 1.0].map(|t| boundary(facet, (k as f64 + t) / parts as f64));
        ([start, end], middle.depth(2))
    };
    let shape: Vec<Vec<_>> = (0..domain.facets()).map(|facet| (0..parts).map(|k| part(facet, k)).collect()).collect();
    let step =
        |ring: usize| scales[ring.max(1) - 1..].windows(2).take(2).map(|pair| pair[1] - pair[0]).fold(1.0, f64::min);
    let counts = |ring: usize, facet: usize| {
        let count = |&([start, end], height): &([BoundaryPoint; 2], f64)| {
            let depth = 1.05 * (1.0 - scales[ring]) * height / (INTERIOR * domain.inradius());
            let length = (end.scaled(scales[ring]) - start.scaled(scales[ring])).norm();
            length / (aspect * step(ring) * height) * depth.min(1.0).powi(4)
        };
        shape[facet].iter().map(count).collect::<Vec<_>>()
    };
    let arcs = || (first..scales.len()).flat_map(|ring| (0..domain.facets()).map(move |facet| (ring, facet)));
    (arcs().map(|(ring, facet)| counts(ring, facet).iter().sum::<f64>().ceil()).sum::<f64>() < most as f64)
        .then_some(())?;
    let arc = |(ring, facet): (usize, usize)| {
        let curve = |t: f64| boundary(facet, t).scaled(scales[ring]);
        // A chord must also keep clear of the next ring.
        let sag = |[low, high]: [f64; 2]| {
            let middle = boundary(facet, 0.5 * (low + high));
            let (normal, chord) = (middle.normal(2), 0.5 * (curve(low) + curve(high)));
            (normal.dot(&(middle.scaled(scales[ring]) - chord)) / middle.depth(2)).abs() / (0.3 * step(ring))
        };
        let last = Cell::default();
        let error = |span| spacing.error_after(span, curve, &last).max(tolerance * sag(span));
        let (stops, mut nodes) = (spread(&counts(ring, facet)), vec![0.0]);
        for start in (0..stops.len() - 1).step_by(RUN) {
            let run = &stops[start..stops.len().min(start + RUN + 1)];
            match error([run[0], run[run.len() - 1]]) <= tolerance * (run.len() - 1) as f64 {
                true => nodes.extend(&run[1..]),
                false => nodes.extend(&spacing.divide(run, error)[1..]),
            }
        }
        nodes.into_iter().map(curve).collect::<Vec<_>>()
    };
    let arcs: Vec<_> = arcs().collect();
    let arcs = threads::map(true, arcs.len(), |k| arc(arcs[k]));
    let mut piece = Piece { points: vec![Vec3::zeros(); first], ..Piece::default() };
    let mut inner = vec![vec![0]; first * domain.facets()];
    for ring in arcs.chunks(domain.facets()) {
        let add = |arc: &Vec<Vec3>| {
            piece.points.extend(&arc[..arc.len() - 1]);
            piece.points.len() + 1 - arc.len()..piece.points.len()
        };
        let own: Vec<_> = ring.iter().map(add).collect();
        let closed = |facet: usize| own[facet].clone().chain([own[domain.facet_corners(facet)[1]].start]).collect();
        let outer: Vec<Vec<usize>> = (0..domain.facets()).map(closed).collect();
        if inner.is_empty() {
            filling::fill(&mut piece, &outer, spacing, most)?;
        }
        inner.iter().zip(&outer).try_for_each(|(inner, outer)| stitch(&mut piece, inner, outer))?;
        inner = outer;
    }
    (piece.points.len() <= most).then_some(piece)
}

/// Fills the strip between two counter-clockwise arcs, by the shorter diagonal where both would do.
fn stitch<'a>(piece: &mut Piece, mut inner: &'a [usize], mut outer: &'a [usize]) -> Option<()> {
    while inner.len() + outer.len() > 2 {
        let (a, b) = (piece.points[inner[0]], piece.points[outer[0]]);
        let diagonal = |arc: &[usize], from: Vec3| {
            let next = piece.points[*arc.get(1)?];
            ((b - a).cross(&(next - a)).z > 0.0).then(|| (next - from).norm())
        };
        let corners = [inner[0], outer[0]];
        let arc = match (diagonal(inner, b), diagonal(outer, a)) {
            (None, None) => return None,
            (Some(inward), outward) if outward.is_none_or(|outward| inward < outward) => &mut inner,
            _ => &mut outer,
        };
        *arc = &arc[1..];
        piece.add_cell(CellType::Triangle, [corners[0], corners[1], arc[0]]);
    }
    Some(())
}
