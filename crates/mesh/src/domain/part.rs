//! The distance to some of the facets.

use super::region::search::Search;
use crate::{Domain, Vec3, Wall, grid_index};

/// The most steps toward the nearest point of a facet. From near the boundary it takes two.
const MOST_STEPS: usize = 12;
/// The search ends at a step of this share of the distance, which leaves the distance twelve digits.
const SETTLED: f64 = 1e-6;
/// A curved facet reaches this many times as far from its middle as its corners do, at most.
const BULGE: f64 = 1.3;

/// A part of a domain's boundary.
#[derive(Clone, Debug)]
pub struct BoundaryPart {
    domain: Domain,
    /// Each facet in ascending order, with the centre and the radius of a ball that holds it.
    balls: Vec<(usize, Vec3, f64)>,
    /// In a region, the search among them.
    search: Option<Search>,
}

impl BoundaryPart {
    /// The facets that `belongs` accepts.
    pub fn new(domain: &Domain, belongs: impl Fn(usize) -> bool) -> Self {
        let ball = |facet: usize| {
            let middle = domain.boundary(facet, [0.5; 2]).point;
            let rim = (0..9).map(|k| grid_index(k, 3).map(|i| i as f64 / 2.0));
            let reach = rim.map(|[s, t, _]| (domain.boundary(facet, [s, t]).point - middle).norm()).fold(0.0, f64::max);
            (facet, middle, BULGE * reach)
        };
        let search = domain.collar.as_ref().map(|collar| Search::new(&collar.outlines.sides, &belongs));
        Self {
            domain: domain.clone(),
            balls: (0..domain.facets()).filter(|&facet| belongs(facet)).map(ball).collect(),
            search,
        }
    }

    /// Whether it has no facet.
    pub fn is_empty(&self) -> bool {
        self.balls.is_empty()
    }

    /// Whether it has this one.
    pub fn contains(&self, facet: usize) -> bool {
        self.balls.binary_search_by_key(&facet, |ball| ball.0).is_ok()
    }

    /// The vector from a local point, inside or not, to the nearest point of the part.
    pub fn nearest(&self, x: &Vec3) -> Option<Vec3> {
        if let Some((collar, search)) = self.domain.collar.as_ref().zip(self.search.as_ref()) {
            return (!self.is_empty()).then(|| search.nearest(&collar.outlines.sides, x).offset);
        }
        let (behind, xi, _) = self.domain.polar(x);
        let bound = |(_, middle, radius): &(usize, Vec3, f64)| (middle - x).norm() - radius;
        let closest = || self.balls.iter().min_by(|a, b| bound(a).total_cmp(&bound(b))).map(|ball| ball.0);
        let first = if self.contains(behind) { behind } else { closest()? };
        let mut best = self.descend(first, if first == behind { xi } else { [0.5; 2] }, x);
        for ball in &self.balls {
            if ball.0 != first && bound(ball) < best.norm() {
                best =
                    Some(self.descend(ball.0, [0.5; 2], x)).filter(|other| other.norm() < best.norm()).unwrap_or(best);
            }
        }
        Some(best)
    }

    /// The distance to it, which is infinite if it is empty.
    pub fn distance(&self, x: &Vec3) -> f64 {
        self.nearest(x).map_or(f64::INFINITY, |offset| offset.norm())
    }

    /// The part as it is felt from a local point inside: not at all, from more than the inradius away.
    pub fn wall(&self, x: &Vec3) -> Wall {
        let none = Wall { depth: f64::INFINITY, pull: Vec3::zeros() };
        self.nearest(x).map_or(none, |offset| Wall::at_offset(&offset, self.domain.inradius()))
    }

    /// The method of Gauss and Newton within a facet's parameters, from `xi`.
    fn descend(&self, facet: usize, mut xi: [f64; 2], x: &Vec3) -> Vec3 {
        let mut at = self.domain.boundary(facet, xi);
        for _ in 0..MOST_STEPS * usize::from(self.domain.dimension() > 1) {
            let ([s, t], offset) = (at.tangents, at.point - x);
            let alone = |along: Vec3, offset: Vec3| -along.dot(&offset) / along.norm_squared().max(f64::MIN_POSITIVE);
            let within = |axis: usize, step: f64| (xi[axis] + step).clamp(0.0, 1.0) - xi[axis];
            let mut step = [within(0, alone(s, offset)), 0.0];
            if self.domain.dimension() == 3 {
                // The best step is free, or ends on a side of the square.
                let across = t - s * -alone(s, t);
                let then_first = |second: f64| [within(0, alone(s, offset + t * second)), second];
                let then_second = |first: f64| [first, within(1, alone(t, offset + s * first))];
                let trials =
                    [then_first(within(1, alone(across, offset))), then_second(-xi[0]), then_second(1.0 - xi[0])];
                let left = |step: &[f64; 2]| (offset + s * step[0] + t * step[1]).norm();
                step = trials.into_iter().min_by(|a, b| left(a).total_cmp(&left(b))).unwrap_or(step);
            }
            if (s * step[0] + t * step[1]).norm() <= SETTLED * offset.norm() {
                break;
            }
            let trials = [1.0, 0.5, 0.25, 0.05].map(|share| [0, 1].map(|k| xi[k] + share * step[k]));
            let mut trials = trials.into_iter().map(|xi| (xi, self.domain.boundary(facet, xi)));
            let Some(better) = trials.find(|(_, at)| (at.point - x).norm() < offset.norm()) else { break };
            (xi, at) = better;
        }
        at.point - x
    }
}
