//! The nodes of a mesh as points of the domain's space, and how messages show them.

use crate::error::Error;
use crate::point::Point;
use crate::precision::Precision;

/// Messages show this many decimals below the first digit of the size.
const SHOWN_DIGITS: f64 = 6.0;

pub(crate) struct Frame<'a> {
    pub nodes: &'a [[f64; 3]],
    pub dimension: usize,
    pub precision: &'a Precision,
}

impl Frame<'_> {
    pub fn point(&self, node: usize) -> Point {
        Point::from_fn(|axis, _| if axis < self.dimension { self.nodes[node][axis] } else { 0.0 })
    }

    pub fn show(&self, point: &Point) -> String {
        let coordinate = |axis: usize| {
            let grain = 10_f64.powf(SHOWN_DIGITS - self.precision.sizes[axis].log10().floor());
            format!("{}", (point[axis] * grain).round() / grain + 0.0)
        };
        format!("({})", (0..self.dimension).map(coordinate).collect::<Vec<_>>().join(", "))
    }

    pub fn show_node(&self, node: usize) -> String {
        self.show(&self.point(node))
    }

    pub fn dent(&self, point: &Point, depth: f64) -> Error {
        let cause =
            format!("the domain is not convex: its boundary has a dent of depth {depth:.3e} at {}", self.show(point));
        let help = match self.dimension {
            3 => "fill the dent, for a solid must be convex",
            _ => {
                "it may have dents and holes if its points are listed in their order, and each outline ends with its first point again"
            }
        };
        Error::new(cause).with_help(help)
    }

    /// Refuses a boundary in several parts. Each of the `links` joins two of its nodes.
    pub fn require_one_piece(&self, links: impl Iterator<Item = [usize; 2]> + Clone) -> Result<(), Error> {
        let mut parents: Vec<usize> = (0..self.nodes.len()).collect();
        let find = |parents: &mut [usize], mut node: usize| {
            while parents[node] != node {
                parents[node] = parents[parents[node]];
                node = parents[node];
            }
            node
        };
        for [a, b] in links.clone() {
            let root = find(&mut parents, a);
            parents[root] = find(&mut parents, b);
        }
        let corners = links.flatten();
        let Some(leftmost) = corners.clone().min_by(|&a, &b| self.nodes[a][0].total_cmp(&self.nodes[b][0])) else {
            return Err(Error::new("the cells close on themselves, and have no boundary"));
        };
        let root = find(&mut parents, leftmost);
        let Some(stray) = corners.clone().find(|&node| find(&mut parents, node) != root) else { return Ok(()) };
        let outer: Vec<Point> =
            corners.filter(|&node| find(&mut parents, node) == root).map(|node| self.point(node)).collect();
        // A point is inside a convex part if that part reaches beyond it, seen from the part's middle.
        let (x, middle) = (self.point(stray), outer.iter().sum::<Point>() / outer.len() as f64);
        let cause = if outer.iter().any(|node| (node - x).dot(&(x - middle)) >= 0.0) {
            "the domain has a hole or an inner seam"
        } else {
            "the domain is in more than one piece, with another"
        };
        Err(Error::new(format!("{cause} at {}", self.show(&x)))
            .with_help("the domain must be one convex piece; fuse parts whose sides do not meet within rounding"))
    }
}
