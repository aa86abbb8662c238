//! The terms of the equation, as the user states them.

use blowup_mesh::Mat3;

use crate::{Coefficient, Hamiltonian};

/// The equation −tr(A D²u) − μ·∇u + b h(|∇u|) + a u = f, with A = σσᵀ/2.
///
/// It starts as −Δu + |∇u|^q + u = 0, and each method replaces one term.
#[derive(Clone)]
#[must_use]
pub struct Equation {
    pub(crate) q: f64,
    pub(crate) a: Coefficient,
    pub(crate) b: Coefficient,
    pub(crate) f: Coefficient,
    pub(crate) h: Hamiltonian,
    pub(crate) sigma: Volatility,
    pub(crate) mu: Vec<Coefficient>,
    /// Added to A, on the way from an easier problem to the true one.
    pub(crate) added_noise: Option<Mat3>,
}

#[derive(Clone)]
pub(crate) enum Volatility {
    /// √2, which makes A the identity without rounding.
    Standard,
    Scalar(Coefficient),
    Matrix(Vec<Vec<Coefficient>>),
}

impl Equation {
    /// The equation whose gradient term grows with the power `q` > 1.
    pub fn new(q: f64) -> Self {
        Self {
            q,
            a: 1.0.into(),
            b: 1.0.into(),
            f: 0.0.into(),
            h: Hamiltonian::power(1.0, q),
            sigma: Volatility::Standard,
            mu: Vec::new(),
            added_noise: None,
        }
    }

    /// The discount rate a ≥ 0. With a = 0 the problem is ergodic, and a constant λ takes the place of a u.
    pub fn a(self, a: impl Into<Coefficient>) -> Self {
        Self { a: a.into(), ..self }
    }

    /// The weight b of the gradient term, which may vanish at the boundary like a power of the distance.
    pub fn b(self, b: impl Into<Coefficient>) -> Self {
        Self { b: b.into(), ..self }
    }

    /// The running cost f of the state.
    pub fn f(self, f: impl Into<Coefficient>) -> Self {
        Self { f: f.into(), ..self }
    }

    /// The function h of the slope, in place of s^q.
    pub fn h(self, h: Hamiltonian) -> Self {
        Self { h, ..self }
    }

    /// One volatility for all axes, in place of √2.
    pub fn sigma(self, sigma: impl Into<Coefficient>) -> Self {
        Self { sigma: Volatility::Scalar(sigma.into()), ..self }
    }

    /// A matrix of volatilities, with a row for each axis and a column for each source of noise.
    pub fn sigma_matrix<C: Into<Coefficient>>(
        self,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = C>>,
    ) -> Self {
        Self {
            sigma: Volatility::Matrix(rows.into_iter().map(|row| row.into_iter().map(Into::into).collect()).collect()),
            ..self
        }
    }

    /// The background drift, with one entry for each axis.
    pub fn mu<C: Into<Coefficient>>(self, mu: impl IntoIterator<Item = C>) -> Self {
        Self { mu: mu.into_iter().map(Into::into).collect(), ..self }
    }
}
