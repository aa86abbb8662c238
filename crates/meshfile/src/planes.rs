//! The nearest of many planes to a point inside them all.

use crate::point::Point;

/// So few planes are quicker to try than to divide.
const LEAF: usize = 8;

#[derive(Clone, Copy)]
pub(crate) struct Plane {
    /// Outward, and of unit length.
    pub normal: Point,
    pub on: Point,
}

impl Plane {
    pub fn depth(&self, x: &Point) -> f64 {
        self.normal.dot(&(self.on - x))
    }
}

/// A tree of planes with similar normals.
pub(crate) struct Planes {
    /// The least and the greatest components of the normals.
    normals: [Point; 2],
    /// A point near the planes, and its least depth.
    anchor: (Point, f64),
    below: Below,
}

enum Below {
    Leaf(Vec<Plane>),
    Halves(Box<[Planes; 2]>),
}

impl Planes {
    /// There must be at least one.
    pub fn new(planes: &mut [Plane]) -> Self {
        let first = [planes[0].normal; 2];
        let normals = planes.iter().fold(first, |[low, high], plane| [low.inf(&plane.normal), high.sup(&plane.normal)]);
        let anchor = planes.iter().map(|plane| plane.on).sum::<Point>() / planes.len() as f64;
        let least = planes.iter().map(|plane| plane.depth(&anchor)).fold(f64::INFINITY, f64::min);
        let below = if planes.len() <= LEAF {
            Below::Leaf(planes.to_vec())
        } else {
            let axis = (normals[1] - normals[0]).imax();
            planes.sort_by(|a, b| a.normal[axis].total_cmp(&b.normal[axis]));
            let (low, high) = planes.split_at_mut(planes.len() / 2);
            Below::Halves(Box::new([Self::new(low), Self::new(high)]))
        };
        Self { normals, anchor: (anchor, least), below }
    }

    fn least_possible_depth(&self, x: &Point) -> f64 {
        let step = self.anchor.0 - x;
        self.anchor.1 + self.normals[0].component_mul(&step).inf(&self.normals[1].component_mul(&step)).sum()
    }

    /// Replaces `nearest` with any plane that is nearer to `x`.
    pub fn improve(&self, x: &Point, nearest: &mut Plane) {
        match &self.below {
            Below::Leaf(planes) => {
                for plane in planes {
                    if plane.depth(x) < nearest.depth(x) {
                        *nearest = *plane;
                    }
                }
            }
            Below::Halves(halves) => {
                let bounds = halves.each_ref().map(|half| half.least_possible_depth(x));
                let first = usize::from(bounds[1] < bounds[0]);
                for half in [first, 1 - first] {
                    if bounds[half] < nearest.depth(x) {
                        halves[half].improve(x, nearest);
                    }
                }
            }
        }
    }
}
