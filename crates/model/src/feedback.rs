//! The optimal control, which is all that the gradient term stands for.
//!
//! b h(|p|) is the most that −ξ·p − b h*(|ξ|/b) can be, over all controls ξ. The best ξ is minus its derivative by p, and
//! by the same identity that control costs −ξ·p − b h(|p|).

use std::ops::{Mul, Neg};

use blowup_dense::{LANES, Lanes};
use blowup_mesh::{Centred, Vec3};

use crate::equation::legendre;
use crate::equation::site::Sites;
use crate::{Local, Problem, Site, Term};

/// The best control at one point.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Feedback {
    /// The control ξ*.
    pub control: Vec3,
    /// The rate at which cost accrues under it, f included.
    pub running_cost: f64,
    /// The rate at which cost is discounted: a, and with an absorption ∂g/∂u too. The cost then has u ∂g/∂u − g in it.
    pub discount: f64,
}

/// ξ* = −b h′(|p|) p/|p|, for one point or for one in each lane.
#[inline(always)]
fn steer<T: Copy + Mul<Output = T> + Neg<Output = T>>(b: T, slope_of_h_over_s: T, p: &[T; 3]) -> [T; 3] {
    let pull = -(b * slope_of_h_over_s);
    [p[0] * pull, p[1] * pull, p[2] * pull]
}

impl Problem {
    /// The best control and its cost at a point where the solution has this value and this gradient.
    pub fn feedback(&self, x: Centred, u: f64, gradient: &Vec3) -> Feedback {
        self.feedback_with(x, &self.local(&x), u, gradient)
    }

    /// The same where the coefficients are known already.
    pub fn feedback_with(&self, x: Centred, local: &Local, u: f64, gradient: &Vec3) -> Feedback {
        let site = Site::new(self.domain(), &x);
        let (mut value, mut control) = match &self.equation.hamiltonian {
            Some(h) => (local.b * h.value(&site, u, gradient), h.derivatives(&site, u, gradient).1 * -local.b),
            None => self.gradient_term(local.b, gradient),
        };
        let (absorbed, rate) = self.equation.absorption(&site, u);
        for term in &self.equation.terms {
            value += term.value(&site, u, gradient);
            control -= term.derivatives(&site, u, gradient).1;
        }
        Feedback {
            control,
            running_cost: local.f - value - control.dot(gradient) + (rate * u - absorbed),
            discount: local.a + rate,
        }
    }

    /// The best control ξ* = −b h′(|∇u|) ∇u/|∇u|. For a [general](Problem::is_general) equation, use [`Problem::feedback`].
    pub fn control(&self, b: f64, gradient: &Vec3) -> Vec3 {
        self.gradient_term(b, gradient).1
    }

    /// The cost rate b h*(|ξ|/b) of using the control ξ, without f.
    pub fn control_cost(&self, b: f64, control: &Vec3) -> f64 {
        let effort = control.norm();
        b * self.equation.h.conjugate(if effort == 0.0 { 0.0 } else { effort / b })
    }

    /// What another `control` costs where u has this value and gradient. The cost is infinite if H does not allow the
    /// control. An absorption keeps its best discount, and added terms are left out.
    pub fn feedback_of(&self, control: Vec3, x: Centred, local: &Local, u: f64, gradient: &Vec3) -> Feedback {
        let site = Site::new(self.domain(), &x);
        let cost = match &self.equation.hamiltonian {
            Some(h) => {
                let convex = |p: &Vec3| (local.b * h.value(&site, u, p), h.derivatives(&site, u, p).1 * local.b);
                legendre::transform(self.domain().dimension(), convex, &-control, gradient.norm() + 1.0)
            }
            None => self.control_cost(local.b, &control),
        };
        let (absorbed, rate) = self.equation.absorption(&site, u);
        Feedback { control, running_cost: local.f + cost + (rate * u - absorbed), discount: local.a + rate }
    }

    /// b h(|p|), and the best control against p.
    fn gradient_term(&self, b: f64, p: &Vec3) -> (f64, Vec3) {
        let s = p.norm();
        let (h, slope) = self.equation.h.eval(s);
        (b * h, if s == 0.0 { Vec3::zeros() } else { steer(b, slope / s, p.as_ref()).into() })
    }

    /// The same in each lane, in `d` dimensions.
    #[doc(hidden)]
    #[inline(always)]
    pub fn gradient_term_lanes(&self, d: usize, b: Lanes, p: &[Lanes; 3]) -> (Lanes, [Lanes; 3]) {
        let mut square = p[0] * p[0];
        for &component in &p[1..d] {
            square = square + component * component;
        }
        let (h, slope_over_s) = self.equation.h.of_square(square);
        (b * h, steer(b, slope_over_s, p))
    }

    /// The sum S of all nonlinear terms in each lane, ∂S/∂u, and the control −∂S/∂p, for a general equation.
    #[doc(hidden)]
    pub fn general_terms_lanes(&self, sites: &Sites, b: Lanes, u: Lanes, p: &[Lanes; 3]) -> (Lanes, Lanes, [Lanes; 3]) {
        let (of_gradient, mut control) = match &self.equation.hamiltonian {
            Some(h) => {
                let (value, _, by_p) = h.at_lanes(sites, u, p);
                (value * b, by_p.map(|slope| -(slope * b)))
            }
            None => self.gradient_term_lanes(self.domain().dimension(), b, p),
        };
        let (absorbed, mut rate) = self.equation.absorption_lanes(sites, u);
        let mut value = of_gradient + absorbed;
        for (term, lane) in self.equation.terms.iter().flat_map(|term| (0..LANES).map(move |lane| (term, lane))) {
            let (site, gradient) = (&sites.each()[lane], Vec3::from_fn(|axis, _| p[axis].0[lane]));
            let (by_u, by_gradient) = term.derivatives(site, u.0[lane], &gradient);
            value.0[lane] += term.value(site, u.0[lane], &gradient);
            rate.0[lane] += by_u;
            control.iter_mut().zip(&by_gradient).for_each(|(control, slope)| control.0[lane] -= slope);
        }
        (value, rate, control)
    }
}
