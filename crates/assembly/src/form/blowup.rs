//! The blow-up equation with vectors and sparse matrices, for iterations that are written by hand.

use std::sync::Arc;

use blowup_dense::Lanes;
use blowup_mesh::{InputError, Mesh};
use blowup_model::{Coefficient, Problem, Site};
use nalgebra::DVector;
use nalgebra_sparse::{CooMatrix, CsrMatrix};

use super::linearisation::Frozen;
use super::points::Point;
use crate::kernels::element;
use crate::{Discrete, Form, Function, Linearisation, RimCondition, State, WeightedMesh};

/// The weak form of a [`Problem`] on a mesh with layers, with the boundary law's flux on the rim.
///
/// It seeks u = c + F·w, where F is the law's scale and w is in a [`Space`](crate::Space). A vector of unknowns holds the
/// nodal values of w, but at the [pin](BlowupForm::pin) it holds c, or in an ergodic problem λ.
pub struct BlowupForm {
    discrete: Discrete,
    pin: usize,
    /// The value at which w is held there.
    pinned: f64,
}

impl BlowupForm {
    /// Evaluates the coefficients for elements of an order from 1 to [`MAX_ORDER`](crate::MAX_ORDER).
    pub fn new(problem: &Problem, mesh: Mesh, order: usize) -> Result<Self, InputError> {
        if !mesh.domain().has_same_facets(problem.domain()) {
            return Err(InputError::new("mesh", "the mesh is of another domain", "build it on `problem.domain()`"));
        }
        let discrete = Discrete::new(&Arc::new(WeightedMesh::new(problem, mesh)?), order, RimCondition::Asymptotic)?;
        Ok(Self { pin: discrete.pin().unwrap_or(0), pinned: 0.0, discrete })
    }

    /// The form on the mesh of a solution, and the unknowns of that solution.
    pub fn of(solution: &Function) -> Result<(Self, DVector<f64>), InputError> {
        if !solution.parts().is_empty() {
            let message = "this solution was found one axis at a time, and has no mesh of the whole box";
            return Err(InputError::new("symmetry", message, "solve with symmetry = \"ignore\""));
        }
        let form = Self::new(solution.problem(), solution.mesh().clone(), solution.order())?;
        let state = form.discrete.interpolate(solution);
        let form = Self { pinned: state.w[form.pin], ..form };
        let u = form.vector(state);
        Ok((form, u))
    }

    /// The same equation as the adaptive solver sees it.
    pub fn discrete(&self) -> &Discrete {
        &self.discrete
    }

    /// The unknown that holds the constant: that of the vertex farthest from the boundary.
    pub fn pin(&self) -> usize {
        self.pin
    }

    /// The vector of a state. Its w at the pin is dropped.
    pub fn vector(&self, State { mut w, c }: State) -> DVector<f64> {
        w[self.pin] = c;
        w.into()
    }

    /// The state of a vector.
    pub fn state(&self, u: &DVector<f64>) -> Result<State, InputError> {
        self.discrete.space.check(u)?;
        let mut w = u.as_slice().to_vec();
        let c = std::mem::replace(&mut w[self.pin], self.pinned);
        Ok(State { w, c })
    }

    /// The function that a vector stands for, continued to the boundary by the law.
    pub fn function(&self, u: &DVector<f64>) -> Result<Function, InputError> {
        if let Some(k) = u.iter().position(|value| !value.is_finite()) {
            return Err(InputError::new(
                "u",
                format!("entry {k} of the vector is {}", u[k]),
                "has the iteration diverged?",
            ));
        }
        Ok(self.discrete.function(&self.state(u)?).unfolded())
    }

    /// The matrix of −tr(A D²·) − μ·∇ + Λ, which is the left side of the monotone iteration.
    ///
    /// For ordered iterates Λ must be at least a + |ξ*|²/(n·An), which is about a + (q (γ + 1)/d)² n·An at the boundary.
    pub fn lambda_matrix(&self, lambda: impl Into<Coefficient>) -> Result<CsrMatrix<f64>, InputError> {
        let (lambda, discrete, domain) = (lambda.into(), &self.discrete, self.discrete.problem().domain());
        let at = |point: Point| {
            let values = Lanes::from_fn(|lane| lambda.at(&Site::new(domain, &point.position(lane))));
            match values.0.iter().position(|value| !value.is_finite()) {
                None => Ok(Frozen { control: Default::default(), lambda: values * point.clock }),
                Some(lane) => {
                    let message = format!("Λ is {} at {}", values.0[lane], domain.show(&point.position(lane)));
                    Err(InputError::new("lambda", message, "it must be finite everywhere inside"))
                }
            }
        };
        let batch = |batch: usize| {
            let points = discrete.points[batch].open();
            (0..discrete.rule.count).map(|k| at(points.at(discrete.table.dimension, k))).collect()
        };
        Ok(self.matrix(&Linearisation(
            (0..discrete.points.len()).map(batch).collect::<Result<_, _>>()?,
            discrete.rim.open.steady_rates(),
        )))
    }

    /// The matrix of any linear operator of this form's [`Discrete`] equation.
    pub fn matrix(&self, operator: &Linearisation) -> CsrMatrix<f64> {
        self.bordered(|batch| self.discrete.cell_matrices(batch, operator), self.discrete.border(operator))
    }

    /// The mass matrix: what a Λ of 1 adds to the [Λ-matrix](BlowupForm::lambda_matrix).
    pub fn mass_matrix(&self) -> CsrMatrix<f64> {
        let discrete = &self.discrete;
        let cells = |batch: usize| {
            let points = discrete.points[batch].open();
            element::matrices(&discrete.table, |d, k, factors| {
                let point = points.at(d, k);
                factors.set(0, 0, point.weight_dx * point.clock * point.factor);
            })
        };
        let is_ergodic = discrete.problem().law().ergodic;
        self.bordered(cells, if is_ergodic { Vec::new() } else { discrete.unit_load() })
    }

    /// The sum of the matrices of each batch, with the column of the constant in the place of the pin's.
    fn bordered(&self, cells: impl Fn(usize) -> Vec<Lanes>, column: Vec<f64>) -> CsrMatrix<f64> {
        let Discrete { space, table, weighted, .. } = &self.discrete;
        let of_w = space.sum_matrices(
            table,
            (0..weighted.batches()).map(|batch| (weighted.batch(batch), cells(batch))),
            |_| false,
        );
        let mut all = CooMatrix::new(space.unknowns(), space.unknowns());
        of_w.triplet_iter().filter(|entry| entry.1 != self.pin).for_each(|(i, j, &value)| all.push(i, j, value));
        column.into_iter().enumerate().for_each(|(i, value)| all.push(i, self.pin, value));
        CsrMatrix::from(&all)
    }
}

impl Form for BlowupForm {
    fn unknowns(&self) -> usize {
        self.discrete.space.unknowns()
    }

    fn residual(&self, u: &DVector<f64>) -> Result<DVector<f64>, InputError> {
        Ok(self.discrete.residual(&self.state(u)?).0.into())
    }

    fn jacobian(&self, u: &DVector<f64>) -> Result<CsrMatrix<f64>, InputError> {
        Ok(self.matrix(&self.discrete.residual(&self.state(u)?).1))
    }
}
