//! The nearest among the planes of many faces, by a tree of bounds.

use super::halfspaces::Plane;
use crate::Vec3;

/// So few planes are quicker to try than to bound.
const FEW: usize = 16;

/// Planes with similar normals. As a point leaves a `base`, its distance from each falls at nearly the same rate.
pub(super) struct Planes {
    base: Vec3,
    /// The least distance from the base.
    least: f64,
    /// The mean of the normals, and the most that one differs from it.
    normal: Vec3,
    spread: f64,
    content: Content,
}

enum Content {
    Few(Vec<Plane>),
    Halves(Box<[Planes; 2]>),
}

impl Planes {
    /// From one or more planes, each with a point of its face.
    pub fn new(mut faces: Vec<(Plane, Vec3)>) -> Self {
        let mean = |part: fn(&(Plane, Vec3)) -> Vec3| faces.iter().map(part).sum::<Vec3>() / faces.len() as f64;
        let (base, normal) = (mean(|face| face.1), mean(|face| face.0.normal));
        let least = faces.iter().map(|(plane, _)| plane.distance(&base)).fold(f64::INFINITY, f64::min);
        let deviations = faces.iter().map(|(plane, _)| plane.normal - normal);
        let spread = deviations.clone().map(|deviation| deviation.norm()).fold(0.0, f64::max);
        let widest = deviations.map(|deviation| deviation.abs()).sum::<Vec3>().imax();
        let content = if faces.len() <= FEW {
            Content::Few(faces.into_iter().map(|face| face.0).collect())
        } else {
            faces.sort_by(|a, b| a.0.normal[widest].total_cmp(&b.0.normal[widest]));
            let second = faces.split_off(faces.len() / 2);
            Content::Halves(Box::new([faces, second].map(Self::new)))
        };
        Self { base, least, normal, spread, content }
    }

    /// The least of the signed distances from a point.
    pub fn distance(&self, x: &Vec3) -> f64 {
        self.improve(x, f64::INFINITY)
    }

    fn improve(&self, x: &Vec3, best: f64) -> f64 {
        let halves = match &self.content {
            Content::Few(planes) => return planes.iter().map(|plane| plane.distance(x)).fold(best, f64::min),
            Content::Halves(halves) => halves,
        };
        let bounds = halves.each_ref().map(|half| half.bound(x));
        let first = usize::from(bounds[1] < bounds[0]);
        [first, 1 - first]
            .into_iter()
            .fold(best, |best, k| if bounds[k] < best { halves[k].improve(x, best) } else { best })
    }

    /// No plane is nearer than this.
    fn bound(&self, x: &Vec3) -> f64 {
        let offset = x - self.base;
        self.least - self.normal.dot(&offset) - self.spread * offset.norm()
    }
}
