//! One loop as the boundary of a plane region.

use crate::edges::{Edge, along, bezier};
use crate::error::{Error, Result};
use crate::frame::Frame;
use crate::notes::{Notes, counted};
use crate::point::Point;
use crate::polygon::{Hull, area, left_of, simplify};
use crate::precision::Precision;
use crate::{Boundary, Options, smooth};

/// A dent counts as faceting up to this share of the domain's size, and of the boundary's edges around it.
const DENT_OF_SIZE: f64 = 1e-3;
const DENT_OF_EDGE: f64 = 0.05;
/// A dent counts as rounding to a visible last digit up to this share of the size.
const GRAIN_OF_SIZE: f64 = 5e-3;
/// In a mesh it must also be below this share of the edges around it, or it is a missing cell.
const GRAIN_OF_EDGE: f64 = 0.25;
/// A shallower dent, as a share of the size, is not worth a note.
const NEGLIGIBLE: f64 = 1e-10;
/// A loop that does not cross itself encloses the area of its hull to this share.
const AREA_MISMATCH: f64 = 0.05;
/// The samples along a curved edge.
const CURVE_SAMPLES: usize = 4;

fn bulges(edge: &[Point; 4], precision: &Precision) -> bool {
    edge[1..3].iter().any(|x| left_of(&edge[0], &edge[3], x).abs() > 3.0 * precision.across(&edge[0], &edge[3]))
}

fn is_curved(chain: &[Edge], precision: &Precision) -> bool {
    chain.iter().any(|edge| !edge.inner.is_empty() && bulges(&edge.control, precision))
}

fn in_plane(edges: Vec<[Point; 4]>) -> Vec<[[f64; 2]; 4]> {
    edges.iter().map(|edge| edge.map(|x| [x.x, x.y])).collect()
}

/// A loop with all its dents, and with each straight stretch as one edge. `None` if it encloses no area.
pub(crate) fn as_it_is(frame: &Frame, chain: &[Edge], options: &Options) -> Option<Vec<[[f64; 2]; 4]>> {
    let (precision, edges) = (frame.precision, chain.iter().map(|edge| edge.control));
    if is_curved(chain, precision) {
        let tidied = |edge: [Point; 4]| if bulges(&edge, precision) { edge } else { bezier(&[edge[0], edge[3]]) };
        return Some(in_plane(merge_straight(edges.map(tidied).collect(), precision)));
    }
    let samples: Vec<Point> = edges.map(|edge| edge[0]).collect();
    let corners = Some(simplify(&samples, precision)).filter(|corners| corners.len() >= 3)?;
    let rounded = options.smooth.then(|| smooth::through(&corners, &samples, precision, options.corner_degrees()));
    let side = |k: usize| bezier(&[corners[k], corners[(k + 1) % corners.len()]]);
    Some(in_plane(rounded.flatten().unwrap_or_else(|| (0..corners.len()).map(side).collect())))
}

/// The convex boundary inside one counter-clockwise loop. The points of a list, `in_any_order`, need not follow it.
pub(crate) fn boundary(
    frame: &Frame,
    chain: &[Edge],
    in_any_order: bool,
    options: &Options,
    notes: &mut Notes,
) -> Result<Boundary> {
    let (precision, edges) = (frame.precision, chain.iter().map(|edge| edge.control));
    let curved = is_curved(chain, precision);
    let steps = if curved { CURVE_SAMPLES } else { 1 };
    let samples: Vec<Point> =
        edges.clone().flat_map(|edge| (0..steps).map(move |k| along(&edge, k as f64 / steps as f64))).collect();
    let hull = Hull::of(&samples).map(|hull| (simplify(&hull.ring, precision), hull));
    let Some((corners, hull)) = hull.filter(|(corners, _)| corners.len() >= 3) else {
        return Err(Error::new("the boundary encloses no area")
            .with_help("give at least three points that are not on one line"));
    };
    check_dents(frame, &samples, &hull, steps as f64, in_any_order, notes)?;
    if !in_any_order && (area(&samples) / area(&hull.ring) - 1.0).abs() > AREA_MISMATCH {
        let across = |edge: &[Point; 4]| (along(edge, 0.5), hull.depth(&along(edge, 0.5)).0);
        let (x, _) = edges.map(|edge| across(&edge)).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        return Err(Error::new(format!("the boundary crosses itself, and passes through {}", frame.show(&x)))
            .with_help("join the nodes in their order around the domain"));
    }
    let flat = |edges: Vec<[Point; 4]>| Boundary::Curve(in_plane(edges));
    Ok(if curved {
        flat(merge_straight(edges.collect(), precision))
    } else {
        let rounded = options.smooth.then(|| smooth::through(&corners, &samples, precision, options.corner_degrees()));
        rounded.flatten().map_or_else(|| Boundary::Polygon(corners.iter().map(|x| [x.x, x.y]).collect()), flat)
    })
}

/// Drops the segments that only part a convex outline. If the outer ones do not close up, all stay.
pub(crate) fn drop_partitions(frame: &Frame, edges: &mut Vec<Edge>, notes: &mut Notes) {
    let ends: Vec<Point> = edges.iter().flat_map(|edge| edge.ends).map(|node| frame.point(node)).collect();
    let Some(hull) = Hull::of(&ends) else { return };
    let is_outer = |edge: &Edge| {
        let (depth, normal) = hull.depth(&along(&edge.control, 0.5));
        depth <= 2.0 * frame.precision.rounding(&normal)
    };
    let mut degrees = vec![0; frame.nodes.len()];
    edges.iter().filter(|edge| is_outer(edge)).flat_map(|edge| edge.ends).for_each(|node| degrees[node] += 1);
    let inner = edges.iter().filter(|edge| !is_outer(edge)).count();
    if (1..edges.len()).contains(&inner) && degrees.iter().all(|degree| [0, 2].contains(degree)) {
        edges.retain(is_outer);
        notes.repair(format!("ignored {} inside the outline, for the file lists no hole", counted(inner, "segment")));
    }
}

fn check_dents(
    frame: &Frame,
    samples: &[Point],
    hull: &Hull,
    per_edge: f64,
    is_list: bool,
    notes: &mut Notes,
) -> Result<()> {
    let precision = frame.precision;
    let measure = |(k, x): (usize, &Point)| {
        let (depth, normal) = hull.depth(x);
        let neighbours = [k + 1, k + samples.len() - 1].map(|other| (samples[other % samples.len()] - x).norm());
        let (edge, size) = (neighbours[0].max(neighbours[1]) * per_edge, precision.size(&normal));
        let faceting = (DENT_OF_EDGE * edge).min(DENT_OF_SIZE * size);
        let grain =
            precision.grain(&normal).min(GRAIN_OF_SIZE * size).min(if is_list { size } else { GRAIN_OF_EDGE * edge });
        (depth > NEGLIGIBLE * size).then(|| (*x, depth, faceting.max(grain).max(2.0 * precision.rounding(&normal))))
    };
    let dents: Vec<(Point, f64, f64)> = samples.iter().enumerate().filter_map(measure).collect();
    let deepest = |only_real: bool| {
        dents.iter().filter(|(_, depth, allowed)| !only_real || depth > allowed).max_by(|a, b| a.1.total_cmp(&b.1))
    };
    if let Some((x, depth, _)) = deepest(true) {
        return Err(frame.dent(x, *depth));
    }
    if let Some((x, depth, allowed)) = deepest(false) {
        notes.repair(format!("the boundary is dented by {depth:.1e} at {}, within the {allowed:.1e} allowed for rounding and faceting; it is taken as convex", frame.show(x)));
    }
    Ok(())
}

fn merge_straight(mut edges: Vec<[Point; 4]>, precision: &Precision) -> Vec<[Point; 4]> {
    let bulges = |edge: &[Point; 4]| bulges(edge, precision);
    // Starting at a curved edge, no straight run is cut in two.
    let first = edges.iter().position(bulges).unwrap_or(0);
    edges.rotate_left(first);
    let mut merged: Vec<[Point; 4]> = Vec::new();
    for edge in edges {
        match merged.last_mut() {
            Some(last)
                if !bulges(last)
                    && !bulges(&edge)
                    && left_of(&last[0], &edge[3], &edge[0]).abs() <= precision.across(&last[0], &edge[3]) =>
            {
                *last = bezier(&[last[0], edge[3]])
            }
            _ => merged.push(edge),
        }
    }
    merged
}
