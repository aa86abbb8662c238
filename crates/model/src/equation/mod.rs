//! The terms of the equation, as the user states them.

mod absorption;
mod bulk;
pub(crate) mod checks;
pub(crate) mod coefficient;
pub(crate) mod convexity;
pub(crate) mod hamiltonian;
pub(crate) mod legendre;
pub(crate) mod nonlinearity;
pub(crate) mod site;
pub(crate) mod symmetry;
pub(crate) mod term;
pub(crate) mod values;
pub(crate) mod wall;

use std::sync::Arc;

use blowup_mesh::{Centred, Domain, Mat3};

use crate::{Coefficient, Hamiltonian, Nonlinearity, Term, Wall};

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
    pub(crate) terms: Vec<Arc<dyn Term>>,
    pub(crate) g: Option<Nonlinearity>,
    /// g is as stated from this u upward, and is continued below it by reflection.
    pub(crate) least_u: f64,
    /// With it, `h` and `q` are only a power of its size, for rough guesses.
    pub(crate) hamiltonian: Option<Nonlinearity>,
    pub(crate) walls: Vec<Wall>,
    /// Whether closures have been replaced by their values on one solution.
    pub(crate) is_tabulated: bool,
    /// Added to A, on the way from an easier problem to the true one.
    pub(crate) added_noise: Option<Mat3>,
}

/// The forms that σ may take.
#[derive(Clone)]
pub enum Volatility {
    /// √2, which makes A the identity without rounding.
    Standard,
    /// One for all axes.
    Scalar(Coefficient),
    /// By rows.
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
            terms: Vec::new(),
            g: None,
            least_u: f64::NEG_INFINITY,
            hamiltonian: None,
            walls: Vec::new(),
            is_tabulated: false,
            added_noise: None,
        }
    }

    /// Marks an equation some of whose terms hold only at one solution, as in a saved file. It is not solved again.
    #[doc(hidden)]
    pub fn tabulated(self, is_tabulated: bool) -> Self {
        Self { is_tabulated, ..self }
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

    /// A convex H(x, ∇u) in place of h(|∇u|), and of q. b multiplies it, and the best control is −b ∇H.
    pub fn hamiltonian(self, hamiltonian: impl Into<Nonlinearity>) -> Self {
        Self { hamiltonian: Some(hamiltonian.into()), ..self }
    }

    /// Adds an absorption g(x, u), which rises with u, to the left side. b may then be 0, and a = 0 is not ergodic.
    pub fn g(self, g: impl Into<Nonlinearity>) -> Self {
        Self { g: Some(g.into()), ..self }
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

    /// Adds a term S(x, u, ∇u) to the left side.
    ///
    /// The best control is then −∂(b h + S)/∂∇u. If S depends on u, a = 0 is not the ergodic problem.
    pub fn plus(self, term: impl Term) -> Self {
        self.plus_shared(Arc::new(term))
    }

    /// Puts a wall on a part of the boundary. With an exit, a = 0 means the cost until the exit, and is not ergodic.
    pub fn wall(mut self, wall: Wall) -> Self {
        self.walls.push(wall);
        self
    }

    #[doc(hidden)]
    pub fn plus_shared(mut self, term: Arc<dyn Term>) -> Self {
        self.terms.push(term);
        self
    }
}

/// Which coefficient is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "these are the names in the equation")]
pub enum Key {
    A,
    B,
    F,
    Mu(usize),
    Sigma,
}

impl Key {
    /// Its name in a problem file.
    pub fn name(self) -> &'static str {
        match self {
            Self::A => "a",
            Self::B => "b",
            Self::F => "f",
            Self::Mu(_) => "mu",
            Self::Sigma => "sigma",
        }
    }
}

/// The parts of an equation, for code that writes it down.
#[expect(missing_docs, reason = "these are the names in the equation")]
pub struct Parts<'a> {
    pub q: f64,
    pub a: &'a Coefficient,
    pub b: &'a Coefficient,
    pub f: &'a Coefficient,
    pub h: &'a Hamiltonian,
    pub sigma: &'a Volatility,
    pub mu: &'a [Coefficient],
    pub terms: &'a [Arc<dyn Term>],
    pub walls: &'a [Wall],
    pub g: Option<&'a Nonlinearity>,
    pub hamiltonian: Option<&'a Nonlinearity>,
}

impl Equation {
    pub(crate) fn nonlinearities(&self) -> impl Iterator<Item = &Nonlinearity> {
        self.g.iter().chain(&self.hamiltonian)
    }

    fn bulk_closures(&self) -> Vec<bulk::Closure> {
        self.coefficients().filter_map(|(_, coefficient)| coefficient.bulk()).collect()
    }

    pub(crate) fn in_bulk<T>(&self, domain: &Domain, job: impl Fn() -> T) -> T {
        match self.bulk_closures() {
            closures if closures.is_empty() => job(),
            closures => bulk::rehearsed(closures, domain, &job),
        }
    }

    pub(crate) fn foreseen<T>(
        &self,
        domain: &Domain,
        points: impl Iterator<Item = Centred>,
        job: impl FnOnce() -> T,
    ) -> T {
        match self.bulk_closures() {
            closures if closures.is_empty() => job(),
            closures => bulk::foreseen(closures, domain, &points.collect::<Vec<_>>(), job),
        }
    }

    pub(crate) fn has_bulk_closures(&self) -> bool {
        !self.bulk_closures().is_empty()
    }

    #[doc(hidden)]
    pub fn parts(&self) -> Parts<'_> {
        let Self { q, a, b, f, h, sigma, mu, terms, walls, g, hamiltonian, .. } = self;
        Parts { q: *q, a, b, f, h, sigma, mu, terms, walls, g: g.as_ref(), hamiltonian: hamiltonian.as_ref() }
    }

    pub(crate) fn coefficients(&self) -> impl Iterator<Item = (Key, &Coefficient)> {
        let sigma: Vec<&Coefficient> = match &self.sigma {
            Volatility::Standard => Vec::new(),
            Volatility::Scalar(sigma) => vec![sigma],
            Volatility::Matrix(rows) => rows.iter().flatten().collect(),
        };
        let mu = self.mu.iter().enumerate().map(|(axis, mu)| (Key::Mu(axis), mu));
        [(Key::A, &self.a), (Key::B, &self.b), (Key::F, &self.f)]
            .into_iter()
            .chain(mu)
            .chain(sigma.into_iter().map(|entry| (Key::Sigma, entry)))
    }
}
