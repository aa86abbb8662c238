//! The facets of a boundary in space, and those that meet in a seam.

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use crate::error::{Error, Result};
use crate::frame::Frame;
use crate::kinds::Kind;
use crate::point::Point;
use crate::sides::Side;
use crate::weld::GAP_OF_EDGE;
use crate::{Cells, conversion};

/// The search for seams looks at so many facets for each, and so many more, which keeps its time linear.
const VISITS: [usize; 2] = [200, 10_000_000];
/// Two facets face each other if the cosine between their normals is below this.
const OPPOSITE: f64 = -0.9;
/// A facet is tested at its middle, and at this share of the way from there to each corner.
const SAMPLE_REACH: f64 = 0.6;

/// A triangle or a quadrilateral.
#[derive(Clone)]
pub(crate) struct Facet {
    /// A triangle repeats its last.
    ring: [u32; 4],
    count: u8,
    /// At the second order, the node after each corner, and that in the middle of a quadrilateral if it has one.
    pub curved: Option<([u32; 4], Option<u32>)>,
}

pub(crate) fn area([a, b, c]: &[Point; 3]) -> Point {
    (b - a).cross(&(c - a)) / 2.0
}

impl Facet {
    /// From the places of its corners among the `nodes` of a cell.
    fn new(kind: Kind, nodes: &[u32], corners: &[usize], centre: Option<usize>) -> Self {
        let ring = [corners[0], corners[1], corners[2], corners[corners.len() - 1]];
        let middle = |k: usize| nodes[kind.middle(ring[k], ring[(k + 1) % 4]).unwrap_or(ring[k])];
        let centre = centre.filter(|_| corners.len() == 4).map(|k| nodes[k]);
        let curved = (kind.inner == 1).then(|| ([0, 1, 2, 3].map(middle), centre));
        Self { ring: ring.map(|k| nodes[k]), count: corners.len() as u8, curved }
    }

    /// The side of a solid cell, counter-clockwise from outside.
    pub fn of_side(frame: &Frame, side: &Side) -> Self {
        let point = |k: usize| frame.point(side.nodes[k] as usize);
        let mut corners: Vec<usize> = side.kind.side(side.number).collect();
        let inward: Point = (0..side.kind.corners).map(|k| point(k) - point(corners[0])).sum();
        let normal =
            (point(corners[2]) - point(corners[0])).cross(&(point(corners[corners.len() - 1]) - point(corners[1])));
        if normal.dot(&inward) > 0.0 {
            corners.reverse();
        }
        Self::new(side.kind, side.nodes, &corners, side.kind.centre(side.number))
    }

    /// The cells of a surface, which run as the file has them.
    pub fn of_surface(frame: &Frame, cells: &Cells) -> Result<Vec<Self>> {
        let mut facets = Vec::with_capacity(cells.len());
        for (vtk, nodes) in cells.iter() {
            let Some(kind) = Kind::of(vtk, nodes.len()) else { continue };
            let indices = || nodes.iter().map(|&node| node as usize).collect::<Vec<_>>();
            if kind.inner > 1 && conversion::straightened(frame.nodes, vtk.into(), &indices()).is_none() {
                let at = frame.show_node(nodes[0] as usize);
                return Err(
                    Error::new(format!("the curved surface at {at} is of order 3")).with_help("use order 1 or 2")
                );
            }
            match kind.corners {
                corners @ ..=4 => {
                    facets.push(Self::new(kind, nodes, &[0, 1, 2, 3][..corners], (nodes.len() == 9).then_some(8)))
                }
                corners => facets.extend((2..corners).map(|k| Self::new(kind, nodes, &[0, k - 1, k], None))),
            }
        }
        Ok(facets)
    }

    pub fn corners(&self) -> impl Iterator<Item = usize> + Clone {
        self.ring[..self.count.into()].iter().map(|&node| node as usize)
    }

    /// The four corners, of which a triangle repeats its last.
    pub fn ring(&self) -> [usize; 4] {
        self.ring.map(|node| node as usize)
    }

    pub fn is_triangle(&self) -> bool {
        self.count == 3
    }

    pub fn nodes(&self) -> impl Iterator<Item = usize> {
        let further = self.curved.iter().flat_map(|(middles, centre)| middles.iter().chain(centre));
        self.corners().chain(further.map(|&node| node as usize))
    }

    pub fn links(&self) -> impl Iterator<Item = [usize; 2]> + Clone {
        let ring = self.ring();
        (0..4).map(move |k| [ring[k], ring[(k + 1) % 4]]).filter(|[a, b]| a != b)
    }

    pub fn triangles(&self, point: impl Fn(usize) -> Point) -> impl Iterator<Item = [Point; 3]> {
        let [a, b, c, d] = self.ring().map(point);
        [[a, b, c], [a, c, d]].into_iter().take(usize::from(self.count) - 2)
    }

    /// Makes it run counter-clockwise as seen from away from `inside`.
    pub fn face_away(&mut self, frame: &Frame, inside: &Point) {
        let normal: Point = self.triangles(|node| frame.point(node)).map(|triangle| area(&triangle)).sum();
        if normal.dot(&(frame.point(self.ring[0] as usize) - inside)) < 0.0 {
            let ([a, b, c, d], is_triangle) = (self.ring, self.is_triangle());
            self.ring = if is_triangle { [b, a, c, c] } else { [b, a, d, c] };
            self.curved.iter_mut().for_each(|(middles, _)| middles.swap(1, 3));
        }
    }
}

/// A facet in the coordinates in which a seam is at most 1 wide.
struct Patch {
    triangles: Vec<[Point; 3]>,
    middle: Point,
    normal: Point,
    /// How far its triangles may be from the twisted quadrilateral that they stand for.
    twist: f64,
}

impl Patch {
    fn new(frame: &Frame, facet: &Facet) -> Self {
        let point = |node: usize| frame.precision.in_gaps(&frame.point(node));
        let triangles: Vec<[Point; 3]> = facet.triangles(point).collect();
        let normal = triangles.iter().map(area).sum::<Point>().normalize();
        let [a, b, c, d] = facet.ring().map(point);
        let twist = if facet.is_triangle() { 0.0 } else { normal.dot(&(a - b + c - d)).abs() / 4.0 };
        Self { triangles, middle: facet.corners().map(point).sum::<Point>() / f64::from(facet.count), normal, twist }
    }

    fn covers(&self, x: &Point, gap: f64) -> bool {
        self.triangles.iter().any(|triangle| {
            let normal = area(triangle).normalize();
            let is_within = |k: usize| {
                normal.cross(&(triangle[(k + 1) % 3] - triangle[k])).normalize().dot(&(x - triangle[k])) >= -gap
            };
            normal.dot(&(x - triangle[0])).abs() <= gap + self.twist && (0..3).all(is_within)
        })
    }
}

/// Drops the facets that others cover from the opposite side, and gives the middle of each.
pub(crate) fn close_seams(frame: &Frame, facets: &mut Vec<Facet>) -> Vec<Point> {
    let patches: Vec<Patch> = facets.iter().map(|facet| Patch::new(frame, facet)).collect();
    let envelope = |points: &mut dyn Iterator<Item = &Point>, margin: f64| {
        let corners = points.flat_map(|x| [x.add_scalar(-margin).into(), x.add_scalar(margin).into()]);
        rstar::AABB::from_points(&corners.collect::<Vec<[f64; 3]>>())
    };
    let boxes = patches.iter().filter(|patch| patch.twist.is_finite()).map(|patch| {
        GeomWithData::new(
            Rectangle::from_aabb(envelope(&mut patch.triangles.iter().flatten(), 1.0 + patch.twist)),
            patch,
        )
    });
    let (tree, mut visits) = (RTree::bulk_load(boxes.collect()), VISITS[0] * facets.len() + VISITS[1]);
    let mut is_covered = |patch: &Patch| {
        let corners = patch.triangles.iter().flatten();
        let width = corners.clone().map(|x| (x - patch.middle).norm()).fold(0.0, f64::max);
        let gap = (GAP_OF_EDGE * width).min(1.0) + patch.twist;
        let mut samples = [patch.middle].into_iter().chain(corners.map(|x| patch.middle.lerp(x, SAMPLE_REACH)));
        patch.normal.norm().is_finite()
            && samples.all(|x| {
                let around = envelope(&mut [x].iter(), patch.twist);
                let mut near = tree.locate_in_envelope_intersecting(around).take(visits).inspect(|_| visits -= 1);
                near.any(|other| other.data.normal.dot(&patch.normal) < OPPOSITE && other.data.covers(&x, gap))
            })
    };
    let mut covered = patches.iter().map(&mut is_covered).collect::<Vec<_>>().into_iter();
    let seams = facets.extract_if(.., |_| covered.next() == Some(true));
    seams.map(|facet| facet.corners().map(|node| frame.point(node)).sum::<Point>() / f64::from(facet.count)).collect()
}
