//! A shape about another centre than its own, as a saved solution may ask for.

use std::sync::Arc;

use crate::domain::curve::Curve;
use crate::domain::region::outlines::Outlines;
use crate::domain::shape::Shape;
use crate::{Vec3, Wall};

/// Newton's method takes a handful of steps, even from far off.
const MOST_STEPS: usize = 30;

pub(crate) struct Shifted {
    pub inner: Arc<dyn Shape>,
    /// The new centre, in the inner shape's coordinates.
    pub shift: Vec3,
}

impl Shape for Shifted {
    fn defining(&self, x: &Vec3) -> f64 {
        self.inner.defining(&(x + self.shift))
    }

    fn distance(&self, x: &Vec3) -> f64 {
        self.inner.distance(&(x + self.shift))
    }

    fn wall(&self, x: &Vec3, inradius: f64) -> Wall {
        self.inner.wall(&(x + self.shift), inradius)
    }

    fn has_corners(&self) -> bool {
        self.inner.has_corners()
    }

    fn rounding(&self) -> Option<f64> {
        self.inner.rounding()
    }

    fn v_is_smooth(&self) -> bool {
        self.inner.v_is_smooth()
    }

    fn outlines(&self) -> Option<Outlines> {
        let moved = |chain: Vec<_>| chain.into_iter().map(|side: Curve| side.about(&self.shift)).collect();
        Some(Outlines::new(self.inner.outlines()?.to_chains().into_iter().map(moved).collect()))
    }

    /// Goes to where the ray meets the tangent plane behind its last point, which by convexity is never too short.
    fn project(&self, x: &Vec3, _: bool) -> Option<(f64, Vec3)> {
        let (mut scale, mut point, mut normal) = (f64::INFINITY, *x, *x);
        for _ in 0..MOST_STEPS {
            let to_boundary;
            (to_boundary, normal) = self.inner.project(&point, false)?;
            let next = normal.dot(&(point * to_boundary - self.shift)) / normal.dot(x);
            if next >= scale {
                break;
            }
            (scale, point) = (next, self.shift + x * next);
        }
        Some((scale, normal))
    }
}
