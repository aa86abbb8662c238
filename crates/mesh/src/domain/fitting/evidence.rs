//! What the facets of one smooth face say of it.
//!
//! Its nodes alone are not enough: every barrel passes through the two rims of a cylinder.

use rustc_hash::FxHashMap;

use crate::Vec3;

/// A fit reads at most about this many nodes, and as many facets.
const MOST_ROWS: usize = 1500;
/// A side of a facet gets a sample for each such length, where the solid is about the unit ball.
const SPACING: f64 = 0.3;
/// On average a surface may miss the samples by this multiple of their bulge. Normals at a border are one-sided, and show only half.
const UNCERTAINTY: f64 = 1.5;
/// No more is expected, however the facets turn. It is about that of a ball over the sides of 30 triangles.
const MOST_BULGE: f64 = 0.1;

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

/// In coordinates about the centre in which the solid is round.
pub(super) struct Evidence<'a> {
    pub own: Vec<Vec3>,
    /// The nodes of all faces.
    pub all: &'a [Vec3],
    pub triangles: Vec<[Vec3; 3]>,
    pub between: Vec<Sample>,
}

impl<'a> Evidence<'a> {
    /// The face's `triangles` are given by the numbers of their `nodes`. A node is a tip, and bends no facet, if one leans
    /// there by more than `angle` degrees against their mean.
    pub fn new(own: Vec<Vec3>, all: &'a [Vec3], nodes: &[Vec3], triangles: &[[usize; 3]], angle: f64) -> Self {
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
            between.extend((1..=count as usize).map(|k| {
                let t = k as f64 / (count + 1.0);
                let on_side = nodes[a] + side * t;
                let bulge = (0.5 * turn * t * (1.0 - t) / unit.dot(&on_side)).min(MOST_BULGE);
                Sample { point: on_side * (1.0 + bulge), bulge, area: outward(triangle).norm() / count }
            }));
        }
        Self { own, all, triangles: triangles.iter().map(corners).collect(), between }
    }

    /// How much farther a surface with this `gauge` lies from the samples than they are uncertain: on average, or from one
    /// of them than any could be.
    pub fn straying(&self, gauge: impl Fn(&Vec3) -> f64) -> f64 {
        let (mut excess, mut area, mut farthest) = (0.0, 0.0, 0.0_f64);
        for sample in &self.between {
            let distance = (gauge(&sample.point) - 1.0).abs();
            excess += sample.area * (distance - UNCERTAINTY * sample.bulge);
            (area, farthest) = (area + sample.area, farthest.max(distance));
        }
        (excess / area).max(farthest - UNCERTAINTY * MOST_BULGE).max(0.0)
    }

    /// How far it is from the face's nodes, cuts off others, or strays, as a share of the distance from the centre.
    pub fn miss(&self, gauge: impl Fn(&Vec3) -> f64) -> f64 {
        let cuts = some(self.all).map(|y| gauge(y) - 1.0);
        let misses = some(&self.own).map(|y| (gauge(y) - 1.0).abs()).chain(cuts);
        misses.map(|miss| if miss.is_nan() { f64::INFINITY } else { miss }).fold(self.straying(&gauge), f64::max)
    }
}
