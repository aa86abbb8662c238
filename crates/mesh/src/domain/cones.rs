//! The cones from the centre of a solid over its facets, and which of them holds a direction.

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use crate::Vec3;

/// So few cones are quicker to try than to look up.
const FEW: usize = 24;

#[derive(Clone, Debug, Default)]
pub(crate) struct Cones {
    /// The inward normals of the planes that bound each cone.
    sides: Vec<Vec<Vec3>>,
    /// Unless they are few, a box around each cone's part of the unit sphere.
    boxes: RTree<GeomWithData<Rectangle<[f64; 3]>, usize>>,
}

impl Cones {
    /// From the corners of each facet, at (0,0), (1,0), (0,1) and (1,1).
    pub fn new(facets: &[[Vec3; 4]]) -> Self {
        let sides = |corners: &[Vec3; 4]| {
            let (middle, ends) =
                (corners.iter().sum::<Vec3>(), [[0, 1], [1, 3], [3, 2], [2, 0]].map(|side| side.map(|k| corners[k])));
            let normals = ends.iter().filter(|[a, b]| a != b).map(|[a, b]| a.cross(b));
            normals.map(|n| n.normalize() * n.dot(&middle).signum()).collect()
        };
        let around = |(facet, corners): (usize, &[Vec3; 4])| {
            let units = corners.map(|corner| corner.normalize());
            let axis = units.iter().sum::<Vec3>().normalize();
            // The sphere bulges beyond the corners' hull by no more than this.
            let bulge = Vec3::repeat(units.iter().map(|unit| 1.0 - unit.dot(&axis)).fold(0.0, f64::max));
            let [low, high] = units.iter().fold([axis; 2], |[low, high], x| [low.inf(x), high.sup(x)]);
            GeomWithData::new(Rectangle::from_corners((low - bulge).into(), (high + bulge).into()), facet)
        };
        let boxes = facets
            .iter()
            .enumerate()
            .filter(|(_, corners)| facets.len() > FEW && corners.iter().all(|x| x.norm().is_normal()));
        Self { sides: facets.iter().map(sides).collect(), boxes: RTree::bulk_load(boxes.map(around).collect()) }
    }

    /// The first cone that holds a direction, or else the one that it misses by the least.
    pub fn holding(&self, direction: &Vec3) -> usize {
        let depth = |facet: usize| self.sides[facet].iter().fold(f64::INFINITY, |least, n| least.min(n.dot(direction)));
        let near = self.boxes.locate_all_at_point(direction.normalize().into()).map(|found| found.data);
        let all = 0..self.sides.len();
        (near.filter(|&facet| depth(facet) >= 0.0).min())
            .or_else(|| all.clone().find(|&facet| depth(facet) >= 0.0))
            .unwrap_or_else(|| all.rev().max_by(|&a, &b| depth(a).total_cmp(&depth(b))).unwrap_or(0))
    }
}
