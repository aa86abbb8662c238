//! Copies of a node that differ by rounding.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::frame::Frame;
use crate::sides::Side;

/// A gap is at most this share of the edges beside it, so that closing it collapses nothing.
pub(crate) const GAP_OF_EDGE: f64 = 0.1;

/// A node, in the coordinates of [`Precision::in_gaps`](crate::precision::Precision::in_gaps).
pub(crate) type Located = GeomWithData<[f64; 3], usize>;

pub(crate) fn tree(frame: &Frame, nodes: impl Iterator<Item = usize>) -> RTree<Located> {
    RTree::bulk_load(nodes.map(|node| Located::new(frame.precision.in_gaps(&frame.point(node)).into(), node)).collect())
}

/// For each node, the one that it is a copy of, or itself. Only the corners of unshared `sides` can be copies.
pub(crate) fn originals(frame: &Frame, sides: &[Side]) -> Vec<usize> {
    let at = |node: usize| frame.precision.in_gaps(&frame.point(node));
    let mut reach = vec![f64::INFINITY; frame.nodes.len()];
    for side in sides {
        // The side of a line is a point, so the line itself is the edge beside it.
        let ring: Vec<usize> = if side.kind.dimension == 1 {
            side.nodes[..2].iter().map(|&node| node as usize).collect()
        } else {
            side.corners().collect()
        };
        for (&a, &b) in ring.iter().zip(ring.iter().cycle().skip(1)).filter(|(a, b)| a != b) {
            let most = (GAP_OF_EDGE * (at(a) - at(b)).norm()).min(1.0);
            [a, b].into_iter().for_each(|node| reach[node] = reach[node].min(most));
        }
    }
    let loose = || (0..reach.len()).filter(|&node| reach[node].is_finite());
    let (tree, mut originals) = (tree(frame, loose()), (0..reach.len()).collect::<Vec<usize>>());
    for node in loose() {
        if originals[node] != node {
            continue;
        }
        for other in tree.locate_within_distance(at(node).into(), reach[node].powi(2)).map(|found| found.data) {
            if other > node && originals[other] == other && (at(other) - at(node)).norm() <= reach[other] {
                originals[other] = node;
            }
        }
    }
    originals
}
