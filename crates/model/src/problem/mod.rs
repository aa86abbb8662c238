//! An equation on a domain, checked and with its boundary law measured.

mod clock;
mod level;
mod pose;
mod sampling;
mod separation;
mod terms;
mod version_1;
mod walls;

use std::sync::Arc;

use blowup_formula::{Formula, Profile};
use blowup_mesh::{Domain, InputError, Mat3, Seam, Vec3};

use crate::equation::symmetry;
use crate::features::Features;
use crate::law::open::OpenLaw;
use crate::{Balance, Equation, FaceLaw, Hamiltonian, Law, Local, Nonlinearity, Site, WallKind, Walls};
use clock::Clock;

/// An equation on a domain, ready to solve. Cloning is cheap.
#[derive(Clone)]
pub struct Problem {
    domain: Domain,
    pub(crate) equation: Arc<Equation>,
    law: Arc<Law>,
    has_usual_law: bool,
    pub(crate) features: Arc<Features>,
    walls: Option<Arc<Walls>>,
    /// By facet, if there are walls.
    pub(crate) open: Arc<[OpenLaw]>,
    /// The re-entrant corners at which the data do not jump.
    reentrant: Arc<[Seam]>,
    is_undiscounted: bool,
    clock: Clock,
    balance: Arc<Balance>,
    upwinded: bool,
    /// If this is one axis of a box, the inradius of that.
    whole_inradius: Option<f64>,
}

impl Problem {
    /// How the terms compare in size. Noise that was [added](Problem::with_added_noise) does not count.
    pub fn balance(&self) -> &Balance {
        &self.balance
    }

    /// The inradius by which nearness to the boundary is judged. One axis of a [separated](Problem::separated) problem
    /// has that of the whole box.
    pub fn thickness(&self) -> f64 {
        self.whole_inradius.unwrap_or_else(|| self.domain.inradius())
    }

    /// Whether the weak form is upwinded in cells where the drift outweighs the noise, as it is if that is expected.
    #[inline]
    pub fn is_upwinded(&self) -> bool {
        self.upwinded
    }

    /// [`Law::is_usual`], without reading every face again.
    #[inline]
    pub fn has_usual_law(&self) -> bool {
        self.has_usual_law
    }

    /// The problem with `noise` added to A, and upwinded. More noise makes thicker layers.
    #[must_use]
    pub fn with_added_noise(&self, noise: Mat3) -> Self {
        let equation = Arc::new(Equation { added_noise: Some(noise), ..Equation::clone(&self.equation) });
        Self { equation, upwinded: true, ..self.clone() }
    }

    /// Whether a formula has kinks, steps, steep transitions, bumps or ripples.
    pub fn has_features(&self) -> bool {
        self.equation.coefficients().any(|(term, _)| self.features.are_in(term.name()))
    }

    /// Whether the equation has [further terms](Equation::plus).
    #[inline]
    pub fn has_added_terms(&self) -> bool {
        !self.equation.terms.is_empty()
    }

    /// Whether it has those, an absorption g or a general Hamiltonian.
    #[inline]
    pub fn is_general(&self) -> bool {
        self.has_added_terms() || self.equation.g.is_some() || self.equation.hamiltonian.is_some()
    }

    /// Whether the controlled process goes on for ever, and so has a stationary density.
    pub fn is_confined(&self) -> bool {
        !self.has_wall(WallKind::Exit) && self.law.faces.iter().all(FaceLaw::repels)
    }

    /// Refuses to give a stationary density to a process that is not [confined](Self::is_confined).
    pub fn require_confined(&self) -> Result<(), InputError> {
        let message = "a process that may end at an exit, or at a wall that only g defends, has no stationary density";
        let refusal = || InputError::new("density", message, "make that wall a reflecting one, or use `simulate`");
        self.is_confined().then_some(()).ok_or_else(refusal)
    }

    /// Whether it is that of a saved solution whose closures are known only by their values there.
    pub fn is_tabulated(&self) -> bool {
        self.equation.is_tabulated
    }

    /// Whether it has features or added terms, or is upwinded, so that u's coefficients need not decay steadily.
    pub fn is_rough(&self) -> bool {
        self.has_features() || self.is_upwinded() || self.has_rough_nonlinearity()
    }

    /// Whether g, H or an added term may have a kink, which then lies wherever the solution puts it.
    pub fn has_rough_nonlinearity(&self) -> bool {
        let bends = |profile: Profile| !matches!(profile, Profile::Exponential | Profile::Wave | Profile::Sigmoid);
        let may_bend = |term: &Nonlinearity| {
            term.formula().is_none_or(|formula| formula.features().any(|found| bends(found.profile)))
        };
        self.has_added_terms() || self.equation.nonlinearities().any(may_bend)
    }

    /// Whether a coefficient is a closure, whose features only samples can show.
    pub fn has_closures(&self) -> bool {
        self.closures().next().is_some()
    }

    /// Whether a formula reads the distance d, or a v that is the distance.
    pub fn reads_distance(&self) -> bool {
        let reads = |formula: &Formula| formula.uses(4) || (formula.uses(3) && !self.domain.v_is_smooth());
        self.equation.coefficients().any(|(_, coefficient)| coefficient.formula().is_some_and(reads))
    }

    /// The domain.
    #[inline]
    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    /// The equation.
    pub fn equation(&self) -> &Equation {
        &self.equation
    }

    /// How the solution behaves at the boundary.
    #[inline]
    pub fn law(&self) -> &Law {
        &self.law
    }

    /// The function h.
    #[inline]
    pub fn hamiltonian(&self) -> &Hamiltonian {
        &self.equation.h
    }

    /// The coefficients at a local point inside the domain.
    pub fn local(&self, x: &Vec3) -> Local {
        self.equation.local(&self.domain, x)
    }

    /// Whether some coefficient may depend on x, y or z other than through v and d.
    pub fn depends_on_position(&self) -> bool {
        self.may_use(&[0, 1, 2]) || self.equation.diffusion_varies()
    }

    /// Whether some coefficient may fail to be smooth inside the domain.
    pub fn may_have_kinks(&self) -> bool {
        self.may_use(&[0, 1, 2, 4]) || (self.may_use(&[3]) && !self.domain.v_is_smooth())
    }

    /// Whether that, or a fast variation, could defeat a quadrature rule. Polynomials of a low degree cannot.
    #[doc(hidden)]
    pub fn may_defeat_quadrature(&self) -> bool {
        const LOW: u32 = 4;
        let is_plain = |formula: Option<&Formula>| {
            formula.and_then(|formula| formula.degree_in(3)).is_some_and(|degree| degree <= LOW)
        };
        let are_plain =
            self.equation.coefficients().all(|(_, each)| each.as_constant().is_some() || is_plain(each.formula()));
        self.may_have_kinks() && (!are_plain || self.is_general() || self.has_features() || self.reads_distance())
    }

    /// Whether the equation is sure to stay the same under reflection in the plane through the centre with this normal.
    pub fn has_mirror(&self, normal: &Vec3) -> bool {
        let is_even = |cost: &crate::Coefficient| symmetry::is_even(&self.domain, normal, cost);
        symmetry::has_mirror(&self.domain, &self.equation, normal)
            && self.walls().is_none_or(|walls| walls.has_mirror(normal, is_even))
    }

    fn may_use(&self, variables: &[usize]) -> bool {
        self.equation.nonlinearities().any(|term| variables.iter().any(|&variable| term.may_use(variable)))
            || self
                .equation
                .coefficients()
                .any(|(_, coefficient)| variables.iter().any(|&variable| coefficient.may_use(variable)))
    }

    /// The weight b alone, at a local point.
    pub fn b(&self, x: &Vec3) -> f64 {
        self.equation.b.at(&Site::new(&self.domain, x))
    }
}
