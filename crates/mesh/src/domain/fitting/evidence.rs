//! What the facets of one smooth face say of it.
//!
//! Its nodes alone are not enough: every barrel passes through the two rims of a cylinder.

use rustc_hash::FxHashMap;

use crate::Vec3;

/// A fit reads at most about this many nodes, and as many facets.
const MOST_ROWS: usize = 1500;
/// A side of a facet gets a sample for each such length, where the solid is about the unit ball.
const SPACING: f64 = 0.3;
/// The multiples of this irrational number shift them along it.
const STAGGER: f64 = std::f64::consts::FRAC_1_SQRT_2;
/// On average a surface may miss the samples by this multiple of their bulge. Normals at a border are one-sided, and show only half.
const UNCERTAINTY: f64 = 1.5;
/// No more is expected, however the facets turn. It is about that of a ball over the sides of 30 triangles.
const MOST_BULGE: f64 = 0.1;
/// A side is straight if the facets at its ends reach beyond it by less than this share of its length.
const SHORT: f64 = 0.4;

pub(super) fn some<T>(items: &[T]) -> impl Iterator<Item = &T> {
    items.iter().step_by(items.len().div_ceil(MOST_ROWS).max(1))
}

/// Twice the area of a triangle, along its normal.
pub(super) fn normal([a, b, c]: &[Vec3; 3]) -> Vec3 {
    (b - a).cross(&(c - a))
}

/// Where the surface is expected above a side of a facet, from how the facets turn.
pub(super) struct Sample {
    pub point: Vec3,
    /// Its height above that side, as a share of its distance from the centre.
    bulge: f64,
    area: f64,
}

/// What all faces must leave within them.
pub(super) struct Whole {
    pub nodes: Vec<Vec3>,
    /// The middles of the triangles, for a flat end may have no node but on its rim.
    pub middles: Vec<Vec3>,
}

/// In coordinates about the centre in which the solid is round.
pub(super) struct Evidence<'a> {
    pub own: Vec<Vec3>,
    pub whole: &'a Whole,
    pub triangles: Vec<[Vec3; 3]>,
    pub between: Vec<Sample>,
    /// The triangles whose first two sides are straight, and the area of all.
    strips: Vec<[Vec3; 3]>,
    area: f64,
}

/// The triangles that are far longer than their neighbours, as a mesher makes them only where a surface is straight.
/// Each has its shortest side last.
fn strips(nodes: &[Vec3], triangles: &[[usize; 3]]) -> Vec<[Vec3; 3]> {
    let mut neighbours: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for triangle in triangles {
        triangle.iter().for_each(|&node| neighbours.entry(node).or_default().extend(triangle));
    }
    let ends_at = |from: usize, to: usize| {
        let side = nodes[to] - nodes[from];
        neighbours[&to].iter().all(|&next| (nodes[next] - nodes[to]).dot(&side) < SHORT * side.norm_squared())
    };
    let strip = |triangle: &[usize; 3]| {
        let turns = [0, 1, 2].map(|k| [k, k + 1, k + 2].map(|k| triangle[k % 3]));
        let base = |[a, _, c]: &[usize; 3]| (nodes[*a] - nodes[*c]).norm();
        let [a, tip, c] = turns.into_iter().min_by(|s, t| base(s).total_cmp(&base(t)))?;
        [a, c].into_iter().all(|end| ends_at(end, tip) && ends_at(tip, end)).then(|| [a, tip, c].map(|k| nodes[k]))
    };
    triangles.iter().filter_map(strip).collect()
}

impl<'a> Evidence<'a> {
    /// The face's `triangles` are given by the numbers of their `nodes`. A node is a tip, and bends no facet, if one leans
    /// there by more than `angle` degrees against their mean.
    pub fn new(own: Vec<Vec3>, whole: &'a Whole, nodes: &[Vec3], triangles: &[[usize; 3]], angle: f64) -> Self {
        let corners = |triangle: &[usize; 3]| triangle.map(|node| nodes[node]);
        let outward = |triangle: &[usize; 3]| {
            let normal = normal(&corners(triangle));
            normal * normal.dot(&nodes[triangle[0]]).signum()
        };
        let mut normals: FxHashMap<usize, Vec3> = FxHashMap::default();
        for triangle in triangles {
            triangle.iter().for_each(|&node| *normals.entry(node).or_default() += outward(triangle));
        }
        let mut between = Vec::new();
        for (triangle, k) in some(triangles).flat_map(|triangle| [0, 1, 2].map(|k| (triangle, k))) {
            let [a, b] = [triangle[k], triangle[(k + 1) % 3]];
            let (side, Some(unit)) = (nodes[b] - nodes[a], outward(triangle).try_normalize(0.0)) else { continue };
            let at =
                |node: usize| Some(normals[&node].normalize()).filter(|mean| mean.angle(&unit).to_degrees() <= angle);
            let turn = (at(b).unwrap_or(unit) - at(a).unwrap_or(unit)).dot(&side).max(0.0);
            let count = (side.norm() / SPACING).ceil();
            // If they lay in rings, a polynomial could swing between those unseen.
            let shift = (between.len() as f64 * STAGGER).fract() - 0.5;
            between.extend((1..=count as usize).map(|k| {
                let t = (k as f64 + if count > 1.0 { shift } else { 0.0 }) / (count + 1.0);
                let on_side = nodes[a] + side * t;
                let bulge = (0.5 * turn * t * (1.0 - t) / unit.dot(&on_side)).min(MOST_BULGE);
                Sample { point: on_side * (1.0 + bulge), bulge, area: outward(triangle).norm() / count }
            }));
        }
        let area = triangles.iter().map(|triangle| outward(triangle).norm()).sum();
        let strips = strips(nodes, triangles);
        Self { own, whole, triangles: triangles.iter().map(corners).collect(), between, strips, area }
    }

    /// How much farther a surface with this `gauge` lies from the samples than they are uncertain: on average, or from one
    /// of them than any could be. Or else how deep it cuts into any facet, beyond what it misses its nodes by.
    pub fn straying(&self, gauge: impl Fn(&Vec3) -> f64) -> f64 {
        let (mut excess, mut area, mut farthest) = (0.0, 0.0, 0.0_f64);
        for sample in &self.between {
            let distance = (gauge(&sample.point) - 1.0).abs();
            excess += sample.area * (distance - UNCERTAINTY * sample.bulge);
            (area, farthest) = (area + sample.area, farthest.max(distance));
        }
        let deepest = |points: &[Vec3]| some(points).map(|y| gauge(y) - 1.0).fold(0.0, f64::max);
        let cut = deepest(&self.whole.middles) - deepest(&self.whole.nodes);
        (excess / area).max(farthest - UNCERTAINTY * MOST_BULGE).max(cut).max(self.barrelling(gauge)).max(0.0)
    }

    /// How much more it bulges along the strips than across them, on average over the face.
    fn barrelling(&self, gauge: impl Fn(&Vec3) -> f64) -> f64 {
        let height = |a: &Vec3, b: &Vec3| 1.0 - gauge(&a.lerp(b, 0.5));
        let excess = |strip @ [a, tip, c]: &[Vec3; 3]| {
            normal(strip).norm() * (height(a, tip).min(height(c, tip)) - UNCERTAINTY * height(a, c).abs()).max(0.0)
        };
        let sampled = some(&self.strips).count().max(1) as f64;
        some(&self.strips).map(excess).sum::<f64>() * self.strips.len() as f64 / sampled / self.area
    }

    /// How far it is from the face's nodes, cuts off others, or strays, as a share of the distance from the centre.
    pub fn miss(&self, gauge: impl Fn(&Vec3) -> f64) -> f64 {
        let cuts = some(&self.whole.nodes).map(|y| gauge(y) - 1.0);
        let misses = some(&self.own).map(|y| (gauge(y) - 1.0).abs()).chain(cuts);
        misses.map(|miss| if miss.is_nan() { f64::INFINITY } else { miss }).fold(self.straying(&gauge), f64::max)
    }
}
