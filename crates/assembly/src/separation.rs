//! Separation of variables: problems in a box whose axes do not affect each other.
//!
//! With h = l s² and constant a and b, the equation is a sum of one equation for each axis, if f is a sum, and each
//! drift and each volatility belongs to its own axis. u is then the sum of their solutions, and the density the product.

use std::sync::Arc;

use blowup_mesh::{Mesh, Vec3};

use crate::equation::Volatility;
use crate::{Coefficient, Equation, Function, Problem};

impl Coefficient {
    /// The terms along each axis.
    fn separated(&self, dimension: usize) -> Option<Vec<Self>> {
        match self.as_constant() {
            Some(value) => Some((0..dimension).map(|axis| if axis == 0 { value } else { 0.0 }.into()).collect()),
            None => Some(self.formula()?.separated(dimension)?.into_iter().map(Self::from).collect()),
        }
    }

    /// The coefficient as one of a problem on a line, if it reads no other axis.
    fn along(&self, axis: usize) -> Option<Self> {
        let is_own = (0..5).all(|slot| slot == axis || !self.may_use(slot));
        if self.may_use(axis) {
            self.separated(axis + 1).filter(|_| is_own)?.pop()
        } else {
            is_own.then(|| self.clone())
        }
    }
}

impl Problem {
    /// The problem along each axis, if the form of the coefficients shows that this one is their sum.
    pub fn separated(&self) -> Option<Vec<Problem>> {
        let (equation, dimension) = (&*self.equation, self.domain().dimension());
        let is_plain = equation.q == 2.0 && equation.h.is_power() && equation.added_noise.is_none();
        (dimension > 1 && is_plain && equation.a.as_constant().and(equation.b.as_constant()).is_some()).then_some(())?;
        let along = |(axis, f): (usize, Coefficient)| {
            let sigma = match &equation.sigma {
                Volatility::Standard => Volatility::Standard,
                Volatility::Scalar(sigma) => Volatility::Scalar(sigma.as_constant()?.into()),
                Volatility::Matrix(rows) => {
                    let is_apart = |(j, entry): (usize, &Coefficient)| j == axis || entry.as_constant() == Some(0.0);
                    rows[axis].iter().enumerate().all(is_apart).then_some(())?;
                    Volatility::Scalar(rows[axis].get(axis)?.along(axis)?)
                }
            };
            let mu = equation.mu.get(axis).map_or(Some(Vec::new()), |mu| Some(vec![mu.along(axis)?]))?;
            let mut part =
                Problem::new(self.domain().side(axis)?, Equation { f, sigma, mu, ..equation.clone() }).ok()?;
            part.whole_inradius = Some(self.domain().inradius());
            Some(part)
        };
        equation.f.separated(dimension)?.into_iter().enumerate().map(along).collect()
    }
}

impl Function {
    /// The sum of solutions of a [separated](Problem::separated) problem, or the product of their densities.
    ///
    /// Its mesh has no values of its own: it is the coarsest product, and only locates points.
    pub fn joined(problem: &Problem, parts: Vec<Function>) -> Option<Self> {
        let delta = parts.iter().map(|part| part.mesh.delta()).fold(0.01, f64::min);
        let gaps = vec![0.5, delta.sqrt(), delta];
        let mesh = Mesh::product(problem.domain(), &vec![[gaps.clone(), gaps]; parts.len()])?;
        Some(Self {
            problem: problem.clone(),
            mesh: Arc::new(mesh),
            order: parts.iter().map(|part| part.order).max()?,
            c: parts.iter().map(|part| part.c).sum(),
            w: Vec::new(),
            log_factor: Vec::new(),
            is_density: parts[0].is_density,
            parts,
        })
    }

    /// The functions along each axis that this one is [joined](Function::joined) from, if it is.
    pub fn parts(&self) -> &[Function] {
        &self.parts
    }

    /// The variation and its gradient at a local point of a joined function.
    pub(crate) fn of_parts(&self, x: &Vec3) -> (f64, Vec3) {
        let along = |(axis, part): (usize, &Function)| {
            let found = part.mesh.locate(&(Vec3::x() * x[axis])).map(|place| part.at(&place));
            found.map_or((f64::NAN, Vec3::zeros()), |(value, slope)| (value, Vec3::ith(axis, slope.x)))
        };
        let all = self.parts.iter().enumerate().map(along);
        let join = |(u, p): (f64, Vec3), (v, q): (f64, Vec3)| {
            if self.is_density { (u * v, p * v + q * u) } else { (u + v, p + q) }
        };
        all.reduce(join).unwrap_or_default()
    }
}
