//! Closed chains of curves with the domain on their left, and the nearest point of them.

use std::ops::Range;

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::curve::{Curve, turn};
use crate::Vec3;
use crate::domain::boundary::cross;

/// So few curves are quicker to try than to search.
const FEW: usize = 12;

/// Numbered boxes, in a tree that finds those near a point in logarithmic time.
#[derive(Clone, Debug)]
pub(crate) struct Boxes(RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>);

/// The box around some points, with a margin.
pub(crate) fn box_around(points: impl Iterator<Item = Vec3>, margin: f64) -> AABB<[f64; 2]> {
    let empty = [f64::INFINITY, f64::NEG_INFINITY].map(Vec3::repeat);
    let [low, high] = points.fold(empty, |[low, high], x| [low.inf(&x), high.sup(&x)]);
    AABB::from_corners([low.x - margin, low.y - margin], [high.x + margin, high.y + margin])
}

impl Boxes {
    pub fn new(boxes: impl Iterator<Item = (usize, AABB<[f64; 2]>)>) -> Self {
        Self(RTree::bulk_load(boxes.map(|(k, around)| GeomWithData::new(Rectangle::from_aabb(around), k)).collect()))
    }

    pub fn meeting(&self, around: AABB<[f64; 2]>) -> impl Iterator<Item = usize> {
        self.0.locate_in_envelope_intersecting(around).map(|found| found.data)
    }

    pub fn holding(&self, x: &Vec3) -> impl Iterator<Item = usize> + use<'_> {
        self.meeting(AABB::from_point([x.x, x.y]))
    }
}

/// The nearest point of some curves.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Nearest {
    pub side: usize,
    pub t: f64,
    /// The vector to it.
    pub offset: Vec3,
}

/// The first chain runs counter-clockwise, and those of the holes clockwise.
#[derive(Clone, Debug)]
pub(crate) struct Outlines {
    pub sides: Vec<Curve>,
    /// The sides of each chain.
    pub chains: Vec<Range<usize>>,
    pub boxes: Boxes,
}

impl Outlines {
    pub fn new(chains: Vec<Vec<Curve>>) -> Self {
        let (mut sides, mut ranges) = (Vec::new(), Vec::new());
        for chain in chains {
            ranges.push(sides.len()..sides.len() + chain.len());
            sides.extend(chain);
        }
        Self { boxes: Self::boxes_of(&sides, |_| true), sides, chains: ranges }
    }

    pub fn box_of(side: &Curve) -> AABB<[f64; 2]> {
        box_around(side.samples().map(|t| side.point(t)), side.sag_between_samples())
    }

    pub fn boxes_of(sides: &[Curve], belongs: impl Fn(usize) -> bool) -> Boxes {
        Boxes::new((0..sides.len()).filter(|&side| belongs(side)).map(|side| (side, Self::box_of(&sides[side]))))
    }

    pub fn to_chains(&self) -> Vec<Vec<Curve>> {
        self.chains.iter().map(|chain| self.sides[chain.clone()].to_vec()).collect()
    }

    pub fn chain_of(&self, side: usize) -> usize {
        self.chains.partition_point(|chain| chain.end <= side)
    }

    pub fn next(&self, side: usize) -> usize {
        let chain = &self.chains[self.chain_of(side)];
        if side + 1 == chain.end { chain.start } else { side + 1 }
    }

    pub fn previous(&self, side: usize) -> usize {
        let chain = &self.chains[self.chain_of(side)];
        if side == chain.start { chain.end - 1 } else { side - 1 }
    }

    /// The angle by which the chain turns at the start of a side. It is negative at a re-entrant corner.
    pub fn turn_at(&self, side: usize) -> f64 {
        turn(&self.sides[self.previous(side)].direction(1.0), &self.sides[side].direction(0.0))
    }

    /// The outward unit vector that halves the angle at the start of a side.
    pub fn bisector(&self, side: usize) -> Vec3 {
        (self.sides[self.previous(side)].direction(1.0) + self.sides[side].direction(0.0)).cross(&Vec3::z()).normalize()
    }

    /// The greatest distance of a vertex from the origin.
    pub fn extent(&self) -> f64 {
        self.sides.iter().map(|side| side.start().norm()).fold(0.0, f64::max)
    }

    pub fn nearest(&self, x: &Vec3) -> Nearest {
        self.nearest_among(&self.boxes, x)
    }

    /// The offset is infinite if there are no `boxes`.
    pub fn nearest_among(&self, boxes: &Boxes, x: &Vec3) -> Nearest {
        let mut best = Nearest { side: 0, t: 0.0, offset: Vec3::repeat(f64::INFINITY) };
        let improve = |best: &mut Nearest, side: usize| {
            let (t, offset) = self.sides[side].nearest(x);
            if offset.norm_squared() < best.offset.norm_squared() {
                *best = Nearest { side, t, offset };
            }
        };
        if boxes.0.size() <= FEW && boxes.0.iter().all(|found| self.sides[found.data].is_straight()) {
            boxes.0.iter().for_each(|found| improve(&mut best, found.data));
        } else if x.norm_squared().is_finite() {
            for (found, bound) in boxes.0.nearest_neighbor_iter_with_distance_2([x.x, x.y]) {
                if bound >= best.offset.norm_squared() {
                    break;
                }
                improve(&mut best, found.data);
            }
        }
        best
    }

    /// Whether the point whose nearest one this is lies on the left of the chains.
    pub fn is_inside(&self, &Nearest { side, t, offset }: &Nearest) -> bool {
        match t {
            0.0 => self.bisector(side).dot(&offset) > 0.0,
            1.0 => self.bisector(self.next(side)).dot(&offset) > 0.0,
            _ => cross(&offset, &self.sides[side].direction(t)) > 0.0,
        }
    }

    /// The side and its parameter at which the segment between two points first leaves the domain.
    pub fn first_exit(&self, from: &Vec3, to: &Vec3) -> Option<(usize, f64)> {
        let (step, mut first) = (to - from, None::<(f64, usize, f64)>);
        for side in self.boxes.meeting(box_around([*from, *to].into_iter(), 0.0)) {
            let curve = &self.sides[side];
            let is_left = |t: f64| cross(&step, &(curve.point(t) - from)) > 0.0;
            // Where the segment leaves, the side passes from its right to its left.
            for (low, high) in curve.samples().zip(curve.samples().skip(1)).filter(|&(a, b)| !is_left(a) && is_left(b))
            {
                let halve = |[low, high]: [f64; 2], _| {
                    if is_left(0.5 * (low + high)) { [low, 0.5 * (low + high)] } else { [0.5 * (low + high), high] }
                };
                let t = (0..f64::MANTISSA_DIGITS).fold([low, high], halve)[0];
                let share = (curve.point(t) - from).dot(&step) / step.norm_squared();
                if (0.0..=first.map_or(1.0, |first| first.0)).contains(&share) {
                    first = Some((share, side, t));
                }
            }
        }
        first.map(|(_, side, t)| (side, t))
    }
}
