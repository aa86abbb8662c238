//! The edges of a boundary: those that meet in a seam, and the loops that the rest form.

use rstar::AABB;

use crate::embedding::SAVE_ALL;
use crate::error::{Error, Result};
use crate::frame::Frame;
use crate::point::Point;
use crate::sides::Side;
use crate::weld::{self, GAP_OF_EDGE};

/// The search for hanging nodes looks at so many for each edge, and so many more, which keeps its time linear.
const VISITS: [usize; 2] = [64, 10_000_000];
/// Newton's steps toward the nearest point of an edge, which is nearly straight.
const PROJECTION_STEPS: usize = 6;

#[derive(Clone)]
pub(crate) struct Edge {
    pub ends: [usize; 2],
    /// The nodes between them.
    pub inner: Vec<usize>,
    /// Of a cubic Bézier curve.
    pub control: [Point; 4],
}

/// The point of a cubic Bézier curve at the parameter `t`.
pub(crate) fn along(edge: &[Point; 4], t: f64) -> Point {
    let [b, c, d] = [1, 2, 3].map(|k| edge[k] - edge[0]);
    edge[0] + b * (3.0 * t * (1.0 - t).powi(2)) + c * (3.0 * t * t * (1.0 - t)) + d * t.powi(3)
}

/// The cubic Bézier form of the polynomial through two to four equally spaced nodes.
pub(crate) fn bezier(nodes: &[Point]) -> [Point; 4] {
    let (a, b) = (nodes[0], nodes[nodes.len() - 1]);
    let off = |k: usize| nodes[k] - a.lerp(&b, k as f64 / (nodes.len() - 1) as f64);
    let [first, second] = match nodes.len() {
        3 => [off(1) * (4.0 / 3.0); 2],
        4 => [off(1) * 3.0 - off(2) * 1.5, off(2) * 3.0 - off(1) * 1.5],
        _ => [Point::zeros(); 2],
    };
    [a, a.lerp(&b, 1.0 / 3.0) + first, a.lerp(&b, 2.0 / 3.0) + second, b]
}

impl Edge {
    /// Through nodes from end to end.
    pub fn through(frame: &Frame, path: &[usize]) -> Self {
        let points: Vec<Point> = path.iter().map(|&node| frame.point(node)).collect();
        Self {
            ends: [path[0], path[path.len() - 1]],
            inner: path[1..path.len() - 1].to_vec(),
            control: bezier(&points),
        }
    }

    pub fn of_side(frame: &Frame, side: &Side) -> Self {
        Self::through(frame, &side.kind.edge(side.number).iter().map(|&k| side.nodes[k] as usize).collect::<Vec<_>>())
    }

    /// A line cell of an outline. One of an order above 3 must be straight.
    pub fn of_line(frame: &Frame, nodes: &[u32]) -> Result<Self> {
        let path: Vec<usize> =
            [&nodes[..1], &nodes[2..], &nodes[1..2]].concat().into_iter().map(|node| node as usize).collect();
        let edge = Self::through(frame, &path);
        let control = edge.control.map(|x| frame.precision.in_gaps(&x));
        let is_off = |&&node: &&usize| project(&control, &frame.precision.in_gaps(&frame.point(node))).1 > 1.0;
        match edge.inner.iter().find(is_off).filter(|_| path.len() > 4) {
            Some(&node) => {
                Err(Error::new(format!("the curved line at {} is of an order above 3", frame.show_node(node)))
                    .with_help("use lines of order 1 to 3"))
            }
            None => Ok(edge),
        }
    }

    fn reverse(&mut self) {
        self.ends.reverse();
        self.inner.reverse();
        self.control.reverse();
    }
}

/// The parameter of the point of a curve that is nearest to `x`, and its distance.
fn project(control: &[Point; 4], x: &Point) -> (f64, f64) {
    let chord = control[3] - control[0];
    let step = |t: f64, _| {
        let [a, b, c] = [0, 1, 2].map(|k| control[k + 1] - control[k]);
        let tangent = 3.0 * a.lerp(&b, t).lerp(&b.lerp(&c, t), t);
        (t + (x - along(control, t)).dot(&tangent) / tangent.norm_squared()).clamp(0.0, 1.0)
    };
    let t = (0..PROJECTION_STEPS).fold(((x - control[0]).dot(&chord) / chord.norm_squared()).clamp(0.0, 1.0), step);
    (t, (x - along(control, t)).norm())
}

/// Cuts each edge at the ends of others that lie on it.
fn split_at_hanging_nodes(frame: &Frame, edges: Vec<Edge>) -> Vec<Edge> {
    let mut ends: Vec<usize> = edges.iter().flat_map(|edge| edge.ends).collect();
    ends.sort_unstable();
    ends.dedup();
    let (tree, mut visits) = (weld::tree(frame, ends.into_iter()), VISITS[0] * edges.len() + VISITS[1]);
    let mut pieces = Vec::new();
    for edge in edges {
        let control = edge.control.map(|x| frame.precision.in_gaps(&x));
        let corners = control.iter().flat_map(|x| [x.add_scalar(-1.0).into(), x.add_scalar(1.0).into()]);
        let around = AABB::from_points(&corners.collect::<Vec<[f64; 3]>>());
        let (length, mut cuts) = ((control[3] - control[0]).norm(), Vec::new());
        for node in tree.locate_in_envelope(around).take(visits) {
            visits -= 1;
            let (t, gap) = project(&control, &Point::from(*node.geom()));
            if !edge.ends.contains(&node.data) && gap < (GAP_OF_EDGE * length * t.min(1.0 - t)).min(1.0) {
                cuts.push((t, node.data));
            }
        }
        if cuts.is_empty() {
            pieces.push(edge);
            continue;
        }
        cuts.extend([(0.0, edge.ends[0]), (1.0, edge.ends[1])]);
        cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
        pieces.extend(cuts.windows(2).map(|pair| {
            let ((from, a), (to, b)) = (pair[0], pair[1]);
            let third = |k: f64| along(&edge.control, from + (to - from) * k / 3.0);
            let control = bezier(&[frame.point(a), third(1.0), third(2.0), frame.point(b)]);
            Edge { ends: [a, b], inner: Vec::new(), control }
        }));
    }
    pieces
}

/// The edges that remain when those that lie on each other go, and the middle of each pair that went.
///
/// In the plane the cells are on the left of their edges, so two that run the same way belong to overlapping cells.
pub(crate) fn close_seams(frame: &Frame, edges: Vec<Edge>) -> Result<(Vec<Edge>, Vec<Point>)> {
    let mut edges = split_at_hanging_nodes(frame, edges);
    let name = |edge: &Edge| (edge.ends[0].min(edge.ends[1]), edge.ends[0].max(edge.ends[1]));
    edges.sort_by_key(name);
    let (mut kept, mut seams): (Vec<Edge>, _) = (Vec::new(), Vec::new());
    for edge in edges {
        let middle = along(&edge.control, 0.5);
        let lies_on = |other: &mut Edge| {
            let control = other.control.map(|x| frame.precision.in_gaps(&x));
            name(other) == name(&edge) && project(&control, &frame.precision.in_gaps(&middle)).1 <= 2.0
        };
        match kept.pop_if(lies_on) {
            Some(other) if frame.dimension == 2 && other.ends == edge.ends => {
                return Err(Error::new(format!("cells overlap at {}", frame.show(&middle)))
                    .with_help("fuse the parts before meshing them"));
            }
            Some(_) => seams.push(middle),
            None => kept.push(edge),
        }
    }
    Ok((kept, seams))
}

/// Twice the area on the left of a loop's control polygon.
fn twice_area(edges: &[Edge]) -> f64 {
    let origin = edges[0].control[0];
    edges
        .iter()
        .flat_map(|edge| edge.control.windows(2))
        .map(|pair| (pair[0] - origin).cross(&(pair[1] - origin)).z)
        .sum()
}

/// Joins edges into counter-clockwise loops, the largest first. `has_inside` says that they are the sides of cells.
pub(crate) fn loops(frame: &Frame, edges: Vec<Edge>, has_inside: bool) -> Result<Vec<Vec<Edge>>> {
    let mut at = vec![(0_usize, [0; 2]); frame.nodes.len()];
    for (number, node) in edges.iter().enumerate().flat_map(|(number, edge)| edge.ends.map(|node| (number, node))) {
        let (count, numbers) = &mut at[node];
        numbers[(*count).min(1)] = number;
        *count += 1;
    }
    if let Some(node) = at.iter().position(|(count, _)| ![0, 2].contains(count)) {
        let (cause, help) = match at[node].0 {
            _ if has_inside => (
                "the boundary touches itself",
                "the domain must be one piece, whose cells do not overlap, and whose holes are apart from each other and the outline",
            ),
            1 => ("the lines form a curve, and no region: it is open", SAVE_ALL),
            _ => (
                "the outline branches",
                "it is unclear which parts are inside: mesh them, or save only the outer lines",
            ),
        };
        return Err(Error::new(format!("{cause} at {}", frame.show_node(node))).with_help(help));
    }
    let (mut unused, mut loops): (Vec<Option<Edge>>, _) = (edges.into_iter().map(Some).collect(), Vec::new());
    for first in 0..unused.len() {
        let (mut chain, mut number): (Vec<Edge>, _) = (Vec::new(), first);
        while let Some(mut edge) = unused[number].take() {
            if chain.last().is_some_and(|last| last.ends[1] != edge.ends[0]) {
                edge.reverse();
            }
            let [one, other] = at[edge.ends[1]].1;
            number = if one == number { other } else { one };
            chain.push(edge);
        }
        if !chain.is_empty() {
            loops.push(counter_clockwise(chain));
        }
    }
    largest_first(&mut loops);
    Ok(loops)
}

pub(crate) fn largest_first(loops: &mut [Vec<Edge>]) {
    loops.sort_by_cached_key(|chain| std::cmp::Reverse(twice_area(chain).abs().to_bits()));
}

pub(crate) fn counter_clockwise(mut chain: Vec<Edge>) -> Vec<Edge> {
    if twice_area(&chain) < 0.0 {
        chain.reverse();
        chain.iter_mut().for_each(Edge::reverse);
    }
    chain
}
