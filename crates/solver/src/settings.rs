//! What the user may ask of the solver.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use blowup_assembly::{MAX_ORDER, RimCondition};
use blowup_mesh::{Domain, InputError};
use blowup_sparse::LinearSolver;
use serde::{Deserialize, Serialize};

/// The most unknowns that any setting allows.
pub(crate) const MOST_UNKNOWNS: usize = 20_000_000;
/// The default budget, which about fills the default budget of memory.
const UNKNOWNS: usize = 1_000_000;
/// Under many facets each unknown takes less, and the budget is so many for each gigabyte.
const UNKNOWNS_IN_COLUMNS: f64 = 8e5;
/// The default budget of memory in gigabytes.
pub(crate) const MEMORY: f64 = 4.0;
/// The default tolerance, by dimension: what takes a second or less.
const TOLERANCES: [f64; 3] = [1e-6, 1e-6, 1e-4];

/// The nonlinear iteration.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Newton's method with step control, which for this equation is policy iteration.
    #[default]
    Newton,
    /// The ordered iteration (−Δ + Λ)(u_next − u) = −ω·residual(u).
    Monotone,
}

/// Where the monotone iteration starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// From a subsolution, rising.
    #[default]
    Below,
    /// From a supersolution, falling.
    Above,
    /// Both, which brackets the discrete solution.
    Both,
}

/// The sparse linear solver: [`Backend::Automatic`] unless another is chosen.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// The released name of [`Backend::Automatic`]. It stays the variant, since programs may import it by name.
    #[default]
    #[doc(hidden)]
    Faer,
    /// faer's general sparse LU factorisation, which pivots.
    SparseLu,
    /// UMFPACK, in builds with the feature `umfpack`.
    Umfpack,
    /// blowup's own multifrontal LU factorisation, which works straight from the cells.
    Multifrontal,
    /// GMRES with the BDDC preconditioner, for Newton's method in a solid without thin layers. All else is factored.
    Iterative,
}

impl Backend {
    /// Whichever of [`Backend::Multifrontal`] and [`Backend::Iterative`] takes less work, and the first if the second stalls.
    #[expect(non_upper_case_globals, reason = "it is used, and matched, as a variant")]
    pub const Automatic: Self = Self::Faer;
}

impl std::fmt::Debug for Backend {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(["Automatic", "SparseLu", "Umfpack", "Multifrontal", "Iterative"][*self as usize])
    }
}

/// A switch that ends a solve at its next step, from any thread. Its clones are the same switch.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Makes every solve that has this switch in its [`Settings`] end with [`SolveError::Cancelled`](crate::SolveError).
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether that has been done.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// What to do about mirrors that the domain and the equation share.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symmetry {
    /// Solve in one sector between them, unless `mesh_size` is given, and reflect the result.
    #[default]
    Use,
    /// Solve in the whole domain.
    Ignore,
}

/// The solver's settings. What is `None` is chosen by the solver.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The relative error allowed in u wherever d is at least 1 % of the inradius: 1e-6, or in 3D 1e-4.
    pub tolerance: Option<f64>,
    /// The nonlinear iteration.
    pub method: Method,
    /// Where the monotone iteration starts.
    pub start: Start,
    /// The share ω of each step that is taken, in (0, 1].
    pub damping: Option<f64>,
    /// The order of the elements, from 1 to 9.
    pub order: Option<usize>,
    /// The greatest length of a cell. Giving it turns adaptive refinement off.
    pub mesh_size: Option<f64>,
    /// The mesh ends at the boundary scaled by 1 − δ.
    pub delta: Option<f64>,
    /// The condition where the mesh ends.
    pub boundary: RimCondition,
    /// The sparse linear solver.
    pub linear: Backend,
    /// A linear solver of the caller's own, in place of `linear`. It gets the matrix of the unknowns on the cells' sides.
    pub linear_solver: Option<Arc<dyn LinearSolver>>,
    /// Whether to solve in one sector of a symmetric problem.
    pub symmetry: Symmetry,
    /// The budget of unknowns: 1,000,000, or 2,200,000 in a solid of many faces, or 20,000,000 where `mesh_size` is given.
    pub max_unknowns: Option<usize>,
    /// The budget of steps in one iteration: 100 for Newton's method, or 30,000 for the monotone one.
    pub max_iterations: Option<usize>,
    /// The budget of memory in gigabytes: 4, or 80 % of what is free if that is less.
    pub max_memory: Option<f64>,
    /// A switch by which the solve can be ended early.
    pub cancel: Option<Cancel>,
}

impl Settings {
    /// The default settings with this tolerance.
    pub fn with_tolerance(tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..Self::default() }
    }

    pub(crate) fn tolerance_in(&self, dimension: usize) -> f64 {
        self.tolerance.unwrap_or(TOLERANCES[dimension - 1])
    }

    pub(crate) fn unknowns_budget(&self, domain: &Domain) -> usize {
        let in_columns =
            ((UNKNOWNS_IN_COLUMNS * self.max_memory.unwrap_or(MEMORY)) as usize).clamp(UNKNOWNS, MOST_UNKNOWNS);
        let usual = if domain.is_finely_faceted() { in_columns } else { UNKNOWNS };
        self.max_unknowns.unwrap_or(if self.mesh_size.is_some() { MOST_UNKNOWNS } else { usual })
    }

    /// Whether the solver chooses both the mesh and the order.
    pub(crate) fn is_free(&self) -> bool {
        self.mesh_size.is_none() && self.order.is_none()
    }

    /// The keys by which the user has limited the solver, for a message.
    pub(crate) fn given_limits(&self) -> Option<String> {
        let given = [
            self.order.is_some(),
            self.mesh_size.is_some(),
            self.max_iterations.is_some() && self.method == Method::Newton,
        ];
        let keys = ["`order`", "`mesh_size`", "`max_iterations`"].into_iter().zip(given).filter(|key| key.1);
        Some(keys.map(|key| key.0).collect::<Vec<_>>().join(" and ")).filter(|keys| !keys.is_empty())
    }

    pub(crate) fn check(&self) -> Result<(), InputError> {
        let require = |key: &'static str, value: Option<f64>, holds: &dyn Fn(f64) -> bool, range: &str| match value {
            Some(value) if !holds(value) => {
                Err(InputError::new(key, format!("`{key}` = {value} is out of range"), format!("use {range}")))
            }
            _ => Ok(()),
        };
        let count = |value: Option<usize>| value.map(|n| n as f64);
        let positive = |x: f64| x > 0.0 && x.is_finite();
        require("tolerance", self.tolerance, &positive, "a positive number, such as 1e-6")?;
        require("damping", self.damping, &|x| x > 0.0 && x <= 1.0, "a number above 0 and at most 1")?;
        require("order", count(self.order), &|x| x >= 1.0 && x <= MAX_ORDER as f64, "an order from 1 to 9")?;
        require("mesh_size", self.mesh_size, &positive, "a positive length")?;
        require("delta", self.delta, &|x| (1e-12..1.0).contains(&x), "a number from 1e-12 to below 1")?;
        require(
            "max_unknowns",
            count(self.max_unknowns),
            &|x| x >= 1.0 && x <= MOST_UNKNOWNS as f64,
            "a count from 1 to 20000000",
        )?;
        require("max_iterations", count(self.max_iterations), &positive, "a positive count")?;
        require("max_memory", self.max_memory, &positive, "a positive number of gigabytes")?;
        if self.linear == Backend::Umfpack && !cfg!(feature = "umfpack") {
            return Err(InputError::new(
                "linear",
                "this build has no UMFPACK",
                "build with `--features umfpack`, or use \"multifrontal\"",
            ));
        }
        Ok(())
    }
}
