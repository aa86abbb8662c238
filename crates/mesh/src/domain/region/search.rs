//! Finding the curves that are near a point, at a cost that hardly grows with their number.

use std::sync::{Arc, OnceLock};

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::Vec3;
use crate::domain::curve::Curve;

/// The grid has about this many squares for each curve, and between these numbers in all.
const SQUARES_PER_CURVE: usize = 100;
const SQUARES: [usize; 2] = [1000, 100_000];
/// A square with more candidates than this leaves the search to the tree.
const MOST_CANDIDATES: usize = 24;

/// Numbered boxes in an R-tree.
#[derive(Clone, Debug)]
pub(crate) struct Boxes(RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>);

/// The box around some points, with a margin.
pub(crate) fn box_around(points: impl Iterator<Item = Vec3>, margin: f64) -> AABB<[f64; 2]> {
    let empty = [f64::INFINITY, f64::NEG_INFINITY].map(Vec3::repeat);
    let [low, high] = points.fold(empty, |[low, high], x| [low.inf(&x), high.sup(&x)]);
    AABB::from_corners([low.x - margin, low.y - margin], [high.x + margin, high.y + margin])
}

pub(crate) fn box_of(curve: &Curve) -> AABB<[f64; 2]> {
    box_around(curve.samples().map(|t| curve.point(t)), curve.sag_between_samples())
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

    /// Each with its distance from a point, the nearest first.
    fn by_distance(&self, x: &Vec3) -> impl Iterator<Item = (usize, f64)> + use<'_> {
        self.0.nearest_neighbor_iter_with_distance_2([x.x, x.y]).map(|(found, square)| (found.data, square.sqrt()))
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

/// The curves that may be the nearest to some point of a square, by their distance from its middle, if they are few.
type Candidates = Option<Box<[(usize, f64)]>>;

/// Some of a list of curves, with a grid over them all whose squares learn their candidates when they are first asked.
#[derive(Clone, Debug)]
pub(crate) struct Search {
    pub boxes: Boxes,
    corner: Vec3,
    /// The side of a square, and their numbers along each axis.
    step: f64,
    counts: [usize; 2],
    squares: Arc<OnceLock<Vec<OnceLock<Candidates>>>>,
}

impl Search {
    pub fn new(curves: &[Curve], belongs: impl Fn(usize) -> bool) -> Self {
        let boxes = Boxes::new((0..curves.len()).filter(|&k| belongs(k)).map(|k| (k, box_of(&curves[k]))));
        let around = box_around(curves.iter().flat_map(|curve| curve.samples().map(|t| curve.point(t))), 0.0);
        let (low, sides) = (around.lower(), [0, 1].map(|axis| around.upper()[axis] - around.lower()[axis]));
        let squares = (SQUARES_PER_CURVE * curves.len()).clamp(SQUARES[0], SQUARES[1]) as f64;
        let step = (sides[0] * sides[1] / squares).sqrt().max(sides[0].max(sides[1]) / squares);
        let counts = sides.map(|side| (side / step) as usize + 1);
        Self { boxes, corner: Vec3::new(low[0], low[1], 0.0), step, counts, squares: Arc::default() }
    }

    /// `curves` must be those that it was made from. The offset is infinite if none of them belongs.
    pub fn nearest(&self, curves: &[Curve], x: &Vec3) -> Nearest {
        /// Each candidate comes with a lower bound on its distance, and these rise.
        fn best_of(curves: &[Curve], x: &Vec3, candidates: impl Iterator<Item = (usize, f64)>) -> Nearest {
            let (mut best, mut least) =
                (Nearest { side: 0, t: 0.0, offset: Vec3::repeat(f64::INFINITY) }, f64::INFINITY);
            for (side, bound) in candidates {
                if bound * bound.abs() >= least {
                    break;
                }
                let (t, offset) = curves[side].nearest(x);
                if offset.norm_squared() < least {
                    (best, least) = (Nearest { side, t, offset }, offset.norm_squared());
                }
            }
            best
        }
        match self.candidates(curves, x) {
            Some((list, aside)) => best_of(curves, x, list.iter().map(|&(side, distance)| (side, distance - aside))),
            None if x.norm_squared().is_finite() => best_of(curves, x, self.boxes.by_distance(x)),
            None => best_of(curves, x, std::iter::empty()),
        }
    }

    /// Those of the square that holds a point, and the point's distance from its middle.
    fn candidates(&self, curves: &[Curve], x: &Vec3) -> Option<(&[(usize, f64)], f64)> {
        let place = ((x - self.corner) / self.step).map(f64::floor);
        (0..2).all(|axis| (0.0..self.counts[axis] as f64).contains(&place[axis])).then_some(())?;
        let middle = self.corner + (place + Vec3::new(0.5, 0.5, 0.0)) * self.step;
        let find = || {
            let (diagonal, mut list, mut least) = (self.step * std::f64::consts::SQRT_2, Vec::new(), f64::INFINITY);
            for (side, bound) in self.boxes.by_distance(&middle) {
                if bound > least + diagonal {
                    break;
                }
                let distance = curves[side].nearest(&middle).1.norm();
                least = least.min(distance);
                list.push((side, distance));
                (list.len() <= MOST_CANDIDATES).then_some(())?;
            }
            list.retain(|candidate| candidate.1 <= least + diagonal);
            list.sort_by(|a, b| a.1.total_cmp(&b.1));
            Some(list.into())
        };
        let squares = self.squares.get_or_init(|| vec![OnceLock::new(); self.counts[0] * self.counts[1]]);
        let list = squares[place.x as usize + self.counts[0] * place.y as usize].get_or_init(find).as_deref()?;
        Some((list, (x - middle).norm()))
    }
}
