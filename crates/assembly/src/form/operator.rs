//! The seam for a new equation: a flux and a source at one point.

use blowup_mesh::{Mat3, Vec3};
use blowup_model::internal::differences;
use blowup_model::{Problem, Site};

/// The equation −div flux(x, u, ∇u) + source(x, u, ∇u) = 0, whose weak form is ∫ flux·∇v + source·v dx = 0.
///
/// Components of vectors beyond the dimension are zero.
pub trait Operator: Sync {
    /// The flux: ∇u, for the Laplacian.
    fn flux(&self, site: &Site, u: f64, gradient: &Vec3) -> Vec3;

    /// The source: −f, for Poisson's equation.
    fn source(&self, site: &Site, u: f64, gradient: &Vec3) -> f64;

    /// The derivatives of both. Unless this is replaced, they are central differences, good to ten digits.
    fn derivatives(&self, site: &Site, u: f64, gradient: &Vec3) -> Derivatives {
        let [flux_by_u, columns @ ..] = differences(site, u, gradient, |u, gradient| self.flux(site, u, gradient));
        let [source_by_u, slopes @ ..] = differences(site, u, gradient, |u, gradient| self.source(site, u, gradient));
        Derivatives {
            flux_by_u,
            flux_by_gradient: Mat3::from_columns(&columns),
            source_by_u,
            source_by_gradient: slopes.into(),
        }
    }
}

/// The derivatives of an [`Operator`] at one point. The default is all zeros.
#[derive(Clone, Copy, Debug, Default)]
pub struct Derivatives {
    /// ∂flux/∂u.
    pub flux_by_u: Vec3,
    /// ∂flux/∂∇u, with a row for each component of the flux.
    pub flux_by_gradient: Mat3,
    /// ∂source/∂u.
    pub source_by_u: f64,
    /// ∂source/∂∇u.
    pub source_by_gradient: Vec3,
}

/// The paper's equation, for boundary values that are finite. [`BlowupForm`](crate::BlowupForm) is the same operator with
/// the boundary law, evaluated eight cells at a time. σ must be smooth here, and an ergodic problem has no λ.
impl Operator for Problem {
    fn flux(&self, site: &Site, _: f64, gradient: &Vec3) -> Vec3 {
        self.diffusion(&site.centred()) * gradient
    }

    fn source(&self, site: &Site, u: f64, gradient: &Vec3) -> f64 {
        /// The step of the central differences for div A, as a share of the distance to the boundary.
        const STEP: f64 = 1e-4;
        let (x, step) = (site.centred(), STEP * site.d());
        let column = |axis: usize| {
            let [ahead, behind] = [step, -step].map(|step| self.diffusion(&(*x + Vec3::ith(axis, step))));
            (ahead - behind).column(axis) / (2.0 * step)
        };
        let (local, div_a) = (self.local(&x), (0..self.domain().dimension()).map(column).sum::<Vec3>());
        let best = self.feedback_with(x, &local, u, gradient);
        (div_a - local.mu - best.control).dot(gradient) + local.a * u - best.running_cost
    }
}
