//! Closed chains of curves with the domain on their left, and the nearest point of them.

use std::ops::Range;

use super::search::{Nearest, Search, box_around};
use crate::domain::boundary::cross;
use crate::domain::curve::{Curve, turn};
use crate::{Vec3, bisect};

/// The first chain runs counter-clockwise, and those of the holes clockwise.
#[derive(Clone, Debug)]
pub(crate) struct Outlines {
    pub sides: Vec<Curve>,
    /// The sides of each chain.
    pub chains: Vec<Range<usize>>,
    pub search: Search,
}

impl Outlines {
    pub fn new(chains: Vec<Vec<Curve>>) -> Self {
        let (mut sides, mut ranges) = (Vec::new(), Vec::new());
        for chain in chains {
            ranges.push(sides.len()..sides.len() + chain.len());
            sides.extend(chain);
        }
        Self { search: Search::new(&sides, |_| true), sides, chains: ranges }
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

    /// Whether a side starts at a fan.
    pub fn is_at_fan(&self, side: usize) -> bool {
        self.sides[side].is_fan() || self.sides[self.previous(side)].is_fan()
    }

    /// The first that is no fan, of this side and those that `step` leads to.
    pub fn beyond_fan(&self, side: usize, step: fn(&Self, usize) -> usize) -> usize {
        let sides = std::iter::successors(Some(side), |&side| Some(step(self, side)));
        sides.take(self.sides.len()).find(|&side| !self.sides[side].is_fan()).unwrap_or(side)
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
        self.search.nearest(&self.sides, x)
    }

    /// Whether the point whose nearest one this is lies on the left of the chains.
    pub fn is_inside(&self, &Nearest { side, t, offset }: &Nearest) -> bool {
        match t {
            0.0 | 1.0 if self.is_at_fan(if t == 0.0 { side } else { self.next(side) }) => true,
            0.0 => self.bisector(side).dot(&offset) > 0.0,
            1.0 => self.bisector(self.next(side)).dot(&offset) > 0.0,
            _ => cross(&offset, &self.sides[side].direction(t)) > 0.0,
        }
    }

    /// The side and its parameter at which the segment between two points first leaves the domain.
    pub fn first_exit(&self, from: &Vec3, to: &Vec3) -> Option<(usize, f64)> {
        let (step, mut first) = (to - from, None::<(f64, usize, f64)>);
        for side in self.search.boxes.meeting(box_around([*from, *to].into_iter(), 0.0)) {
            let curve = &self.sides[side];
            let is_left = |t: f64| cross(&step, &(curve.point(t) - from)) > 0.0;
            // Where the segment leaves, the side passes from its right to its left.
            for (low, high) in curve.samples().zip(curve.samples().skip(1)).filter(|&(a, b)| !is_left(a) && is_left(b))
            {
                let t = bisect([low, high], f64::MANTISSA_DIGITS, |t| !is_left(t))[0];
                let share = (curve.point(t) - from).dot(&step) / step.norm_squared();
                if (0.0..=first.map_or(1.0, |first| first.0)).contains(&share) {
                    first = Some((share, side, t));
                }
            }
        }
        first.map(|(_, side, t)| (side, t))
    }
}
