//! Where a ray leaves a level set, by Newton's method within a bracket.
//!
//! The caller evaluates the function, and so can do that for several rays at once.

use crate::Vec3;

/// Enough to double and then to bisect across every scale.
const MOST_STEPS: usize = 300;

/// The search along `from + t·direction`.
pub(super) struct Ray {
    from: Vec3,
    direction: Vec3,
    t: f64,
    /// The greatest t that is known to be inside, and the least outside.
    bracket: [f64; 2],
    /// What rounding leaves of t.
    rounding: f64,
    /// The last gradient that was finite.
    gradient: Vec3,
    steps: usize,
}

impl Ray {
    /// `origin` is added to points before the function sees them.
    #[inline]
    pub fn new(from: &Vec3, direction: &Vec3, guess: f64, origin: &Vec3) -> Self {
        Self {
            from: *from,
            direction: *direction,
            t: guess,
            bracket: [0.0, f64::INFINITY],
            rounding: 2.0 * f64::EPSILON * (from.amax() + origin.amax()) / direction.amax(),
            gradient: Vec3::zeros(),
            steps: 0,
        }
    }

    /// Where the function is wanted next.
    #[inline]
    pub fn point(&self) -> Vec3 {
        self.from + self.direction * self.t
    }

    /// Takes the function there. In the end gives the t of the exit, which is infinite if there is none, and the gradient.
    #[inline]
    pub fn step(&mut self, v: f64, gradient: Vec3) -> Option<(f64, Vec3)> {
        self.bracket[if v > 0.0 { 0 } else { 1 }] = self.t;
        let (t, [inside, outside], slope) = (self.t, self.bracket, gradient.dot(&self.direction));
        let newton = t - v / slope;
        if slope.is_finite() && v.is_finite() {
            self.gradient = gradient;
            if slope < 0.0 && (newton - t).abs() <= 1e-14 * t + self.rounding {
                return Some((newton, gradient));
            }
        }
        if outside - inside <= 1e-15 * inside + self.rounding {
            return Some((inside, self.gradient));
        }
        // Every other late step bisects, because Newton's method crawls down a steep power such as x^100.
        let is_due = self.steps < 8 || self.steps.is_multiple_of(2);
        let is_trusted = slope < 0.0 && newton > inside && newton < outside.min(2.0 * t) && is_due;
        self.t = if is_trusted { newton } else { (2.0 * t).min(0.5 * (inside + outside)) };
        self.steps += 1;
        (self.steps == MOST_STEPS).then(|| (if outside.is_finite() { inside } else { f64::INFINITY }, self.gradient))
    }
}
