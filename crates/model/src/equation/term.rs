//! Terms that a user adds to the equation.

use blowup_mesh::Vec3;

use crate::Site;

/// The step of a central difference, relative to its argument: the cube root of the rounding unit.
const STEP: f64 = 6e-6;
/// Below this size of u or of ∇u, the step is no longer relative.
const LEAST_SCALE: f64 = 1e-3;

/// A further term S(x, u, ∇u) on the left of the equation. A closure `|p: &Site, u: f64, gradient: &Vec3| …` is one.
///
/// Toward the boundary it must fade beside diffusion, so that the boundary law stands; that is checked. It should be
/// smooth in x, must not fall as u rises, and is best convex in u and ∇u, for then Newton's method converges from any start.
pub trait Term: Send + Sync + 'static {
    /// S. Components of the gradient beyond the dimension are zero.
    fn value(&self, site: &Site, u: f64, gradient: &Vec3) -> f64;

    /// ∂S/∂u and ∂S/∂∇u. Unless this is replaced, they are central differences, good to ten digits.
    fn derivatives(&self, site: &Site, u: f64, gradient: &Vec3) -> (f64, Vec3) {
        let [by_u, x, y, z] = differences(site, u, gradient, |u, gradient| self.value(site, u, gradient));
        (by_u, Vec3::new(x, y, z))
    }
}

impl<F: Fn(&Site, f64, &Vec3) -> f64 + Send + Sync + 'static> Term for F {
    fn value(&self, site: &Site, u: f64, gradient: &Vec3) -> f64 {
        self(site, u, gradient)
    }
}

/// The derivatives of a function by u, and by each component of ∇u, as central differences.
pub fn differences<T>(site: &Site, u: f64, gradient: &Vec3, function: impl Fn(f64, &Vec3) -> T) -> [T; 4]
where
    T: Default + std::ops::Sub<Output = T> + std::ops::Div<f64, Output = T>,
{
    let [du, dp] = [u.abs(), gradient.norm()].map(|size| STEP * size.max(LEAST_SCALE));
    std::array::from_fn(|k| match k.checked_sub(1) {
        None => (function(u + du, gradient) - function(u - du, gradient)) / (2.0 * du),
        Some(axis) if axis < site.domain().dimension() => {
            let step = Vec3::ith(axis, dp);
            (function(u, &(gradient + step)) - function(u, &(gradient - step))) / (2.0 * dp)
        }
        Some(_) => T::default(),
    })
}
