//! Separation of variables: problems in a box whose axes do not affect each other.
//!
//! With h = l s² and constant a and b, the equation is a sum of one equation for each axis, if f is a sum, and each
//! drift and each volatility belongs to its own axis. u is then the sum of their solutions, and the density the product.

use blowup_mesh::Vec3;

use crate::equation::Volatility;
use crate::features::are_parallel;
use crate::{Coefficient, Equation, Problem, Wall, WallKind};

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
    /// Whether the domain is a box at whose edges u is nearly a sum, with a term in ln d for each wall.
    ///
    /// That needs h = l s², a constant b, no drift, and noise that is constant and independent between the axes. a and f
    /// need only be smooth up to the walls, which those in v or d are not.
    pub fn is_sum_at_edges(&self) -> bool {
        let (equation, domain) = (&*self.equation, self.domain());
        let is_smooth = |coefficient: &Coefficient| !(coefficient.may_use(3) || coefficient.may_use(4));
        let is_independent = |reaches: Vec<Vec3>| {
            let diffusion = self.diffusion(&Vec3::zeros());
            reaches.iter().all(|reach| are_parallel(&reach.normalize(), &(diffusion * reach).normalize()))
        };
        self.is_quadratic()
            && self.walls().is_none()
            && equation.b.as_constant().is_some()
            && !equation.diffusion_varies()
            && equation.mu.iter().all(|mu| mu.as_constant() == Some(0.0))
            && self.law().least(|face| face.accuracy) >= 1.0
            && equation.coefficients().all(|(_, coefficient)| is_smooth(coefficient))
            && domain.reaches().is_some_and(is_independent)
    }

    /// Whether h = l s² in more than one dimension, with nothing added to the paper's equation.
    fn is_quadratic(&self) -> bool {
        self.domain().dimension() > 1
            && self.equation.q == 2.0
            && self.equation.h.is_power()
            && self.equation.added_noise.is_none()
            && !self.is_general()
            && self.law().is_usual()
    }

    /// The problem along each axis, if the form of the coefficients shows that this one is their sum.
    pub fn separated(&self) -> Option<Vec<Problem>> {
        let (equation, dimension) = (&*self.equation, self.domain().dimension());
        (self.is_quadratic() && equation.a.as_constant().and(equation.b.as_constant()).is_some()).then_some(())?;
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
            let (side, reach) = (self.domain().side(axis)?, *self.domain().reaches()?.get(axis)?);
            let wall = |end: Vec3| {
                let wall = self.walls()?.of(self.domain().polar(&end).0).clone();
                Some(wall.at(&side.to_user(&(Vec3::x() * end[axis]))))
            };
            let walls: Vec<Wall> = [-reach, reach].into_iter().filter_map(wall).collect();
            walls.iter().all(|wall| wall.kind != WallKind::Exit && wall.cost.as_constant().is_some()).then_some(())?;
            let mut part = Problem::new(side, Equation { f, sigma, mu, walls, ..equation.clone() }).ok()?;
            part.whole_inradius = Some(self.domain().inradius());
            Some(part)
        };
        equation.f.separated(dimension)?.into_iter().enumerate().map(along).collect()
    }
}
