//! The absorption g(x, u), and the Hamiltonian H(x, ∇u).

use std::sync::Arc;

use blowup_dense::{LANES, Lanes};
use blowup_formula::{Formula, Scope};
use blowup_mesh::Vec3;

use super::site::Sites;
use crate::{Coefficient, Site, Term};

/// The slots of u and of the first component of ∇u. Those of a coefficient come before them.
pub(crate) const U: usize = 5;
pub(crate) const P: usize = 6;

/// A function of the position and of u or ∇u, for [`Equation::g`](crate::Equation::g) and
/// [`Equation::hamiltonian`](crate::Equation::hamiltonian).
#[derive(Clone)]
pub struct Nonlinearity(Kind);

#[derive(Clone)]
enum Kind {
    /// With its derivatives by u and by each component of ∇u, and whether it reads each slot of a coefficient.
    Formula(Arc<(Formula, [Option<Formula>; 4], [bool; U])>),
    Code(Arc<dyn Term>),
}

/// The value, and the derivatives by u and by each component of ∇u.
pub(crate) type Jet<T> = (T, T, [T; 3]);

/// (px² + py²)^0.75 has a slope at 0, though the formula for that has no value there.
fn or_zero(derivative: f64) -> f64 {
    if derivative.is_nan() { 0.0 } else { derivative }
}

impl Nonlinearity {
    /// The variables of g's formula: those of [a coefficient](Coefficient::scope), and `u`.
    pub fn scope_of_g(dimension: usize) -> Scope {
        Coefficient::scope(dimension).alias("u", U)
    }

    /// The variables of H's formula: those of a coefficient, and as many of `px`, `py` and `pz` as there are dimensions.
    pub fn scope_of_hamiltonian(dimension: usize) -> Scope {
        let names = ["px", "py", "pz"].into_iter().take(dimension).zip(P..);
        names.fold(Coefficient::scope(dimension), |scope, (name, slot)| scope.alias(name, slot))
    }

    /// g as a closure. Its derivative is a central difference.
    pub fn of_u(g: impl Fn(&Site, f64) -> f64 + Send + Sync + 'static) -> Self {
        Self::of_term(Arc::new(move |site: &Site, u: f64, _: &Vec3| g(site, u)))
    }

    /// H as a closure. Its derivatives are central differences.
    pub fn of_gradient(h: impl Fn(&Site, &Vec3) -> f64 + Send + Sync + 'static) -> Self {
        Self::of_term(Arc::new(move |site: &Site, _: f64, gradient: &Vec3| h(site, gradient)))
    }

    /// Either of them, with derivatives of its own.
    pub fn of_term(term: Arc<dyn Term>) -> Self {
        Self(Kind::Code(term))
    }

    /// The formula, unless this is code.
    pub fn formula(&self) -> Option<&Formula> {
        if let Kind::Formula(parts) = &self.0 { Some(&parts.0) } else { None }
    }

    /// Whether it may depend on u.
    pub fn reads_u(&self) -> bool {
        self.may_use(U)
    }

    pub(crate) fn may_use(&self, slot: usize) -> bool {
        self.formula().is_none_or(|formula| formula.uses(slot))
    }

    pub(crate) fn at_lanes(&self, sites: &Sites, u: Lanes, p: &[Lanes; 3]) -> Jet<Lanes> {
        let Kind::Formula(parts) = &self.0 else {
            let each: [(f64, (f64, Vec3)); LANES] = std::array::from_fn(|lane| {
                let (site, gradient) = (&sites.each()[lane], Vec3::from_fn(|axis, _| p[axis].0[lane]));
                (self.value(site, u.0[lane], &gradient), self.derivatives(site, u.0[lane], &gradient))
            });
            let by_p = [0, 1, 2].map(|axis| Lanes::from_fn(|lane| each[lane].1.1[axis]));
            return (Lanes::from_fn(|lane| each[lane].0), Lanes::from_fn(|lane| each[lane].1.0), by_p);
        };
        let [x, y, z, v, d] = sites.slots(&parts.2);
        let slots = [x, y, z, v, d, u, p[0], p[1], p[2]];
        let [by_u, by_p @ ..] = parts
            .1
            .each_ref()
            .map(|part| part.as_ref().map_or_else(Lanes::default, |part| part.eval_lanes(&slots).map(or_zero)));
        (parts.0.eval_lanes(&slots), by_u, by_p)
    }
}

fn slots(site: &Site, uses: &[bool; U], u: f64, p: &Vec3) -> [f64; 9] {
    [
        site.x,
        site.y,
        site.z,
        if uses[3] { site.v() } else { 0.0 },
        if uses[4] { site.d() } else { 0.0 },
        u,
        p.x,
        p.y,
        p.z,
    ]
}

impl Term for Nonlinearity {
    fn value(&self, site: &Site, u: f64, gradient: &Vec3) -> f64 {
        match &self.0 {
            Kind::Formula(parts) => parts.0.eval(&slots(site, &parts.2, u, gradient)),
            Kind::Code(term) => term.value(site, u, gradient),
        }
    }

    fn derivatives(&self, site: &Site, u: f64, gradient: &Vec3) -> (f64, Vec3) {
        let parts = match &self.0 {
            Kind::Formula(parts) => parts,
            Kind::Code(term) => return term.derivatives(site, u, gradient),
        };
        let slots = slots(site, &parts.2, u, gradient);
        let [by_u, by_p @ ..] =
            parts.1.each_ref().map(|part| part.as_ref().map_or(0.0, |part| or_zero(part.eval(&slots))));
        (by_u, by_p.into())
    }
}

/// The formula must have been parsed in [`Nonlinearity::scope_of_g`] or [`Nonlinearity::scope_of_hamiltonian`].
impl From<Formula> for Nonlinearity {
    fn from(formula: Formula) -> Self {
        let derivatives = std::array::from_fn(|k| formula.uses(U + k).then(|| formula.derivative(U + k)));
        let uses = std::array::from_fn(|slot| formula.uses(slot));
        Self(Kind::Formula(Arc::new((formula, derivatives, uses))))
    }
}
