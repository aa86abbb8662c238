//! The strip along a region's boundary: each facet, with the *spokes* from its anchors to its points.

use serde::{Deserialize, Serialize};

use super::outlines::Outlines;
use super::search::{Boxes, box_around};
use crate::domain::boundary::{Anchor, BoundaryMesh, Facet, FacetMap, cross};
use crate::domain::curve::Curve;
use crate::{BoundaryPoint, Vec3};

/// The spokes cover the strip just once out to this gap, where the core begins.
pub(crate) const CORE_GAP: f64 = 0.5;
/// The ends of two facets may miss each other by this share of the domain's size.
const ROUNDING: f64 = 1e-14;
/// The anchors of a ring, which follow the normals of fitted curves, may miss by this many times as much.
const MEETING: f64 = 1e3;
/// Newton's method takes two to five steps.
const MOST_STEPS: usize = 60;

/// What a facet has beside its curve.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Post {
    /// From the anchor to the start of the facet.
    pub spoke: Vec3,
    /// Whether a face or a wall ends there. That is in the middle of a fan.
    pub is_corner: bool,
    pub face: usize,
}

/// A collar in a form for storage: each chain of facets.
pub(crate) type Chains = Vec<Vec<(Curve, Post)>>;

#[derive(Debug)]
pub(crate) struct Collar {
    pub outlines: Outlines,
    pub posts: Vec<Post>,
    /// At each end of each facet, the spoke's parts along the tangent and the outward normal. They are linear between,
    /// so that around a circle the spokes are radii.
    parts: Vec<[[f64; 2]; 2]>,
    /// Around each facet's strip.
    strips: Boxes,
    slack: f64,
    pub slenderness: f64,
    /// Whether the strips of a hole and of the outline meet at their anchors, and leave no core between them. Facets then
    /// face each other in pairs: the first and the last, and so on.
    pub is_ring: bool,
}

impl Collar {
    /// [`Collar::holders`] finds points out to the gap `reach`.
    pub fn new(outlines: Outlines, posts: Vec<Post>, reach: f64) -> Self {
        let parts = |(facet, curve): (usize, &Curve)| {
            let spokes = [facet, outlines.next(facet)].map(|post| posts[post].spoke);
            [0, 1].map(|end| Self::parts_of(&spokes[end], &curve.direction(end as f64)))
        };
        let parts: Vec<[[f64; 2]; 2]> = outlines.sides.iter().enumerate().map(parts).collect();
        let least = parts.as_flattened().iter().map(|[_, depth]| *depth).fold(f64::INFINITY, f64::min);
        let (slack, slenderness) = (ROUNDING * outlines.extent(), outlines.extent() / least);
        let mut collar =
            Self { outlines, posts, parts, strips: Boxes::new(std::iter::empty()), slack, slenderness, is_ring: false };
        let last = collar.posts.len() - 1;
        let meets = |facet: usize| {
            let miss = |t: f64| (collar.at(facet, t).anchor() - collar.at(last - facet, 1.0 - t).anchor()).norm();
            [0.0, 0.3, 0.5, 1.0].into_iter().all(|t| miss(t) <= MEETING * slack)
        };
        collar.is_ring = collar.outlines.chains.len() == 2 && (0..=last).all(meets);
        let reach = if collar.is_ring { reach.max(1.0) } else { reach };
        let strip = |(facet, curve): (usize, &Curve)| {
            let ends: Vec<[Vec3; 2]> =
                curve.samples().map(|t| collar.at(facet, t)).map(|at| [at.point, at.inward(reach)]).collect();
            // A curve strays from the chords between its samples by an eighth of their second difference.
            let bends = ends.windows(3).flat_map(|three| [0, 1].map(|k| three[0][k] + three[2][k] - three[1][k] * 2.0));
            let margin = bends.map(|bend| 0.25 * bend.norm()).fold(slack, f64::max);
            (facet, box_around(ends.into_iter().flatten(), margin))
        };
        collar.strips = Boxes::new(collar.outlines.sides.iter().enumerate().map(strip));
        collar
    }

    pub fn of_chains(chains: Chains) -> Self {
        let posts = chains.iter().flatten().map(|facet| facet.1).collect();
        let curves = chains.into_iter().map(|chain| chain.into_iter().map(|facet| facet.0).collect());
        Self::new(Outlines::new(curves.collect()), posts, CORE_GAP)
    }

    pub fn to_chains(&self) -> Chains {
        let facet = |facet: usize| (self.outlines.sides[facet].clone(), self.posts[facet]);
        self.outlines.chains.iter().map(|chain| chain.clone().map(facet).collect()).collect()
    }

    /// The greatest gap at which the core may end.
    pub fn reach(&self) -> f64 {
        if self.is_ring { 1.0 } else { CORE_GAP }
    }

    /// The side of a corner that a facet of its fan belongs with, and otherwise the facet itself.
    pub fn stand_in(&self, facet: usize) -> usize {
        let is_second_half = std::iter::successors(Some(facet), |&k| Some(self.outlines.previous(k)))
            .take_while(|&k| self.outlines.sides[k].is_fan())
            .any(|k| self.posts[k].is_corner);
        self.outlines.beyond_fan(facet, if is_second_half { Outlines::next } else { Outlines::previous })
    }

    /// Whether cells should crowd toward the start of a facet.
    pub fn is_singular(&self, facet: usize) -> bool {
        self.posts[facet].is_corner || self.outlines.is_at_fan(facet)
    }

    /// How its facets are joined.
    pub fn boundary_mesh(&self) -> BoundaryMesh {
        let facet = |(start, post): (usize, &Post)| {
            let end = self.outlines.next(start);
            Facet { corners: [start, end, start, end], map: FacetMap::Flat, face: post.face }
        };
        let vertices = self.outlines.sides.iter().map(Curve::start).collect();
        BoundaryMesh::new(2, vertices, self.posts.iter().enumerate().map(facet).collect())
    }

    /// The parts of a spoke along a unit tangent and the outward normal.
    pub fn parts_of(spoke: &Vec3, tangent: &Vec3) -> [f64; 2] {
        [spoke.dot(tangent), cross(spoke, tangent)]
    }

    /// The point of a curve whose spokes have these `parts` at its ends.
    #[inline]
    pub fn point_of(curve: &Curve, [first, last]: &[[f64; 2]; 2], t: f64) -> BoundaryPoint {
        let [point, velocity, bend] = curve.jet(t);
        let (tangent, turning) = (velocity.normalize(), cross(&velocity, &bend) / velocity.norm_squared());
        let normal = Vec3::new(tangent.y, -tangent.x, 0.0);
        let changes = [last[0] - first[0], last[1] - first[1]];
        let [along, depth] = [0, 1].map(|k| first[k] + t * changes[k]);
        let swing = tangent * (changes[0] + depth * turning) + normal * (changes[1] - along * turning);
        let anchor = Anchor { point: point - tangent * along - normal * depth, tangent: velocity - swing };
        BoundaryPoint { point, tangents: [velocity, Vec3::zeros()], anchor: Some(anchor) }
    }

    #[inline]
    pub fn at(&self, facet: usize, t: f64) -> BoundaryPoint {
        Self::point_of(&self.outlines.sides[facet], &self.parts[facet], t)
    }

    /// The facets whose spokes pass through a point, each with its parameter and the gap. Only those with a gap from 0 to
    /// the collar's reach are sure to be found.
    pub fn holders(&self, x: &Vec3) -> impl Iterator<Item = (usize, f64, f64)> {
        self.strips.holding(x).filter_map(|facet| self.invert(facet, x).map(|(t, gap)| (facet, t, gap)))
    }

    /// Newton's method, within a bracket, for the spoke of a facet that passes through a point.
    fn invert(&self, facet: usize, x: &Vec3) -> Option<(f64, f64)> {
        // How far the point is ahead of a spoke, times the length of that.
        let ahead = |at: &BoundaryPoint| cross(&at.spoke(), &(x - at.point));
        let posts = [facet, self.outlines.next(facet)].map(|k| (self.posts[k].spoke, self.outlines.sides[k].start()));
        let ends = posts.map(|(spoke, start)| cross(&spoke, &(x - start)));
        (ends[0] >= -self.slack * posts[0].0.amax() && ends[1] <= self.slack * posts[1].0.amax()).then_some(())?;
        let (mut t, mut bracket) = ((ends[0] / (ends[0] - ends[1]).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0), [0.0, 1.0]);
        let mut at = self.at(facet, t);
        for _ in 0..MOST_STEPS {
            let swing = at.tangents[0] - at.anchor?.tangent;
            let step = ahead(&at) / (cross(&at.spoke(), &at.tangents[0]) - cross(&swing, &(x - at.point)));
            bracket[usize::from(ahead(&at) < 0.0)] = t;
            let next = Some(t + step).filter(|next| (bracket[0]..=bracket[1]).contains(next));
            let next = next.unwrap_or(0.5 * (bracket[0] + bracket[1]));
            if (next - t).abs() * (at.tangents[0].norm() + swing.norm()) <= f64::EPSILON * at.point.amax() || next == t
            {
                break;
            }
            (t, at) = (next, self.at(facet, next));
        }
        Some((t, cross(&(at.point - x), &at.tangents[0]) / cross(&at.spoke(), &at.tangents[0])))
    }

    /// As [`Domain::polar`](crate::Domain::polar). Beyond the strip, the gauge follows the nearest point of the boundary.
    pub fn polar(&self, x: &Vec3) -> (usize, [f64; 2], f64) {
        /// A point at a smaller gap that no spoke passes through was lost to rounding, and is not in the core.
        const LOST: f64 = 1e-3;
        if let Some((facet, t, gap)) = self.holders(x).find(|found| (0.0..=self.reach()).contains(&found.2)) {
            return (facet, [t, 0.0], 1.0 - gap);
        }
        let nearest = self.outlines.nearest(x);
        let gap = nearest.offset.norm() / self.at(nearest.side, nearest.t).depth(2);
        let gap = match self.outlines.is_inside(&nearest) && gap.is_finite() {
            true if gap > LOST => gap.clamp(self.reach(), 1.0),
            true => gap,
            false => -gap,
        };
        (nearest.side, [nearest.t, 0.0], 1.0 - gap)
    }

    /// The parameters at which each facet must be cut, if it is to be cut at these `stops`. A ring's stay in pairs.
    pub fn paired(&self, stops: &[Vec<f64>]) -> Vec<Vec<f64>> {
        /// Two that are closer than this are one.
        const SAME: f64 = 1e-12;
        let with_twin = |facet: usize| {
            let twins = stops[stops.len() - 1 - facet].iter().filter(|_| self.is_ring).map(|t| 1.0 - t);
            let mut all: Vec<f64> = twins.filter(|t| stops[facet].iter().all(|own| (own - t).abs() > SAME)).collect();
            all.extend(&stops[facet]);
            all.sort_by(f64::total_cmp);
            all
        };
        (0..stops.len())
            .map(|facet| if self.outlines.sides[facet].is_fan() { vec![0.0, 1.0] } else { with_twin(facet) })
            .collect()
    }

    /// The same strip with further vertices. `stops` has the parameters of each facet's, with 0 and 1.
    pub fn cut(&self, stops: &[Vec<f64>]) -> Self {
        let pieces = |facet: usize| {
            stops[facet].windows(2).map(move |span| {
                let cut = Post { spoke: self.at(facet, span[0]).spoke(), is_corner: true, ..self.posts[facet] };
                (
                    self.outlines.sides[facet].section([span[0], span[1]]),
                    if span[0] == 0.0 { self.posts[facet] } else { cut },
                )
            })
        };
        Self::of_chains(self.outlines.chains.iter().map(|chain| chain.clone().flat_map(pieces).collect()).collect())
    }
}
