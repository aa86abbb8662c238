//! The volume inside a closed surface that is not quite convex.

use crate::facets::{Facet, area};
use crate::frame::Frame;
use crate::point::Point;

/// The facets face away from the middle, which is inward on the wall of a pocket. So each takes its side from its
/// neighbours, and each connected sheet faces as most of it does.
pub(crate) fn enclosed(frame: &Frame, facets: &[Facet], origin: &Point) -> f64 {
    let key = |[a, b]: [usize; 2]| [a.min(b) as u32, a.max(b) as u32];
    let mut links: Vec<([u32; 2], usize, bool)> = (facets.iter().enumerate())
        .flat_map(|(k, facet)| facet.links().map(move |link| (key(link), k, link[0] < link[1])))
        .collect();
    links.sort_unstable();
    let mut neighbours: Vec<Vec<(usize, bool)>> = vec![Vec::new(); facets.len()];
    for run in links.chunk_by(|a, b| a.0 == b.0) {
        // Facets on one side of a surface run along their common edge in opposite ways.
        if let &[(_, a, forward), (_, b, also_forward)] = run {
            neighbours[a].push((b, forward == also_forward));
            neighbours[b].push((a, forward == also_forward));
        }
    }
    let (mut is_seen, mut total) = (vec![false; facets.len()], 0.0);
    for start in 0..facets.len() {
        let (mut pending, mut volume, mut vote) = (vec![(start, 1.0)], 0.0, 0.0_f64);
        while let Some((k, sign)) = pending.pop() {
            if std::mem::replace(&mut is_seen[k], true) {
                continue;
            }
            for triangle in facets[k].triangles(|node| frame.point(node)) {
                volume += sign * area(&triangle).dot(&(triangle[0] - origin)) / 3.0;
                vote += sign * area(&triangle).norm();
            }
            pending.extend(neighbours[k].iter().map(|&(next, is_turned)| (next, if is_turned { -sign } else { sign })));
        }
        total += vote.signum() * volume;
    }
    total
}
