//! Linear systems in w and the constant c.

mod dissection;
mod factors;
mod multifrontal;
#[cfg(feature = "umfpack")]
mod umfpack;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use blowup_assembly::{Discrete, Grid, Linearisation, Numbering, State};

pub(crate) use dissection::Dissection;
use factors::Cells;
use multifrontal::Front;

use crate::measure::greatest;
use crate::{Backend, Settings, SolveError};

/// The multiplications of a factorisation that takes a good part of a second.
const COSTLY: f64 = 1e9;

/// A discrete equation with its elimination order.
pub(crate) struct System {
    pub discrete: Discrete,
    root: Arc<Front>,
    backend: Backend,
    /// Whether to try factors in single precision.
    single: AtomicBool,
    max_memory: Option<f64>,
}

/// A factored linear operator.
pub(crate) struct Inverse {
    factors: Factors,
    /// The pinned unknown, and the solution for the column of c.
    border: Option<(usize, Vec<f64>)>,
}

/// A factored transpose, without the column of c.
pub(crate) struct Transposed(Factors);

enum Factors {
    Double(factors::Factors<f64>),
    Single(factors::Factors<f32>),
}

impl System {
    /// Analyses the elimination, and refuses one that would not fit in memory.
    ///
    /// If the inverse need not be `exact`, as in Newton's method, single precision is tried, for half the time and memory.
    pub fn new(
        discrete: Discrete,
        dissection: &Dissection,
        settings: &Settings,
        exact: bool,
    ) -> Result<Self, SolveError> {
        let (root, single) = Self::plan(&discrete.numbering(), dissection, settings, exact)?;
        let (backend, max_memory) = (settings.linear, settings.max_memory);
        Ok(Self { discrete, root: Arc::new(root), backend, single: single.into(), max_memory })
    }

    /// The analysis and the refusal alone. Also says whether to try single precision.
    pub fn plan(
        numbering: &Numbering,
        dissection: &Dissection,
        settings: &Settings,
        exact: bool,
    ) -> Result<(Front, bool), SolveError> {
        let root = Front::analyse(numbering, dissection);
        // A bounded u varies too little across the last layers for single precision, so that is only risked to save much.
        let is_delicate = numbering.grid().problem().law().least(|face| face.gamma) < -0.05 && root.work < COSTLY;
        // Nor has it the digits for a well from which the process seldom escapes.
        let single =
            !exact && !numbering.grid().problem().is_upwinded() && !is_delicate && settings.linear == Backend::Faer;
        require_memory(bytes(numbering, &root, if single { 4.0 } else { 8.0 }), settings.max_memory)?;
        Ok((root, single))
    }

    /// About what forming and factoring one operator costs, in multiplications.
    pub fn work(&self) -> f64 {
        /// What the coefficients, the residuals and the estimates cost at one quadrature point.
        const PER_POINT: f64 = 2.5e4;
        /// A cell on a line costs as much as this many points, for what is done once in each cell.
        const LEAST_POINTS: f64 = 25.0;
        let grid = self.discrete.grid();
        self.root.work
            + PER_POINT * points(grid, self.discrete.order()).max(LEAST_POINTS * grid.mesh().cells().len() as f64)
    }

    pub fn factor(&self, operator: &Linearisation) -> Result<Inverse, SolveError> {
        let regular = self.regularised(operator).filter(|_| self.discrete.problem().law().ergodic);
        let operator = regular.as_ref().unwrap_or(operator);
        let factors = self.economise(operator)?.map_or_else(|| self.factor_exactly(operator, false), Ok)?;
        let border =
            self.discrete.pin().map(|pin| Ok::<_, SolveError>((pin, factors.solve(self.discrete.border(operator))?)));
        Ok(Inverse { border: border.transpose()?, factors })
    }

    /// The step that cancels a residual, corrected by its own residual, and refused unless that correction is small.
    pub fn checked_step(&self, operator: &Linearisation, residual: Vec<f64>) -> Result<State, SolveError> {
        let (inverse, discrete) = (self.factor(operator)?, &self.discrete);
        let step = inverse.step(residual.clone())?;
        let images = discrete.apply(operator, &step.w).into_iter().zip(discrete.border(operator));
        let correction =
            inverse.step(images.zip(residual).map(|((of_w, of_c), given)| of_w + of_c * step.c + given).collect())?;
        require_small(greatest(correction.w.iter().copied()), greatest(step.w.iter().copied()))?;
        Ok(step.moved(1.0, &correction))
    }

    /// With little noise the process may never come to the pin, which then cannot make an undiscounted matrix regular.
    /// A discount does, and one that is slow beside diffusion across the domain changes the inverse very little.
    fn regularised(&self, operator: &Linearisation) -> Option<Linearisation> {
        const SLOW: f64 = 1e-4;
        let problem = self.discrete.problem();
        problem.is_upwinded().then(|| self.discrete.discounted(operator, SLOW * problem.balance().slowest_rate()))
    }

    /// The factors of the transpose of an operator that may have no discount.
    pub fn factor_transposed(&self, operator: &Linearisation) -> Result<Transposed, SolveError> {
        self.factor_exactly(self.regularised(operator).as_ref().unwrap_or(operator), true).map(Transposed)
    }

    fn factor_exactly(&self, operator: &Linearisation, transposed: bool) -> Result<Factors, SolveError> {
        let cells = Cells::new(&self.discrete, operator, transposed);
        match self.backend {
            #[cfg(feature = "umfpack")]
            Backend::Umfpack => cells.by_umfpack().map(Factors::Double),
            _ => Ok(Factors::Double(cells.by_fronts(&self.root))),
        }
    }

    /// Factors in single precision, unless they miss a known solution. Then there must be room for better ones.
    fn economise(&self, operator: &Linearisation) -> Result<Option<Factors>, SolveError> {
        /// The error on that solution with which Newton's method still gains a digit in each step.
        const ALLOWED: f64 = 0.05;
        let discrete = &self.discrete;
        if !self.single.load(Ordering::Relaxed) {
            return Ok(None);
        }
        let factors = Cells::new(discrete, operator, false).by_fronts(&self.root);
        // Rounding harms a constant most, since the stiffest couplings cancel on it.
        let known: Vec<f64> = (0..discrete.unknowns()).map(|i| f64::from(Some(i) != discrete.pin())).collect();
        let found = factors.solve(discrete.apply(operator, &known))?;
        if found.iter().zip(known).all(|(found, known)| (found - known).abs() < ALLOWED) {
            return Ok(Some(Factors::Single(factors)));
        }
        require_memory(bytes(&discrete.numbering(), &self.root, 8.0), self.max_memory)?;
        self.single.store(false, Ordering::Relaxed);
        Ok(None)
    }
}

/// Refuses the answer of a linear solve whose residual calls for a `correction` that is not small beside its `size`.
pub(crate) fn require_small(correction: f64, size: f64) -> Result<(), SolveError> {
    const ALLOWED: f64 = 1e-3;
    if correction <= ALLOWED * size {
        return Ok(());
    }
    Err(SolveError::Linear(format!(
        "a linear solve failed its check: its residual calls for a correction of {:.1e} times its result",
        correction / size
    )))
}

impl Factors {
    fn solve(&self, x: Vec<f64>) -> Result<Vec<f64>, SolveError> {
        match self {
            Self::Double(factors) => factors.solve(x),
            Self::Single(factors) => factors.solve(x),
        }
    }
}

impl Transposed {
    pub fn solve(&self, x: Vec<f64>) -> Result<Vec<f64>, SolveError> {
        self.0.solve(x)
    }
}

impl Inverse {
    /// The step that cancels a residual.
    pub fn step(&self, residual: Vec<f64>) -> Result<State, SolveError> {
        let mut w = self.factors.solve(residual)?;
        let Some((pin, column)) = &self.border else {
            w.iter_mut().for_each(|w| *w = -*w);
            return Ok(State { w, c: 0.0 });
        };
        let c = -w[*pin] / column[*pin];
        w.iter_mut().zip(column).for_each(|(w, column)| *w = -*w - c * column);
        Ok(State { w, c })
    }
}

/// The memory that solving takes, with factors of this many bytes a number.
fn bytes(numbering: &Numbering, root: &Front, width: f64) -> f64 {
    width * (root.stored + 2.0 * root.largest) + point_memory(numbering.grid(), numbering.order())
}

/// Roughly the bytes that the quadrature points and the vectors of a space take, with the copies of its solution.
pub(crate) fn point_memory(grid: &Grid, order: usize) -> f64 {
    (400.0 + 10.0 * grid.mesh().copies() as f64) * points(grid, order)
}

fn points(grid: &Grid, order: usize) -> f64 {
    grid.mesh().cells().len() as f64 * (grid.points_per_axis(order) as f64).powi(grid.mesh().dimension() as i32)
}

pub(crate) fn require_memory(bytes: f64, max_memory: Option<f64>) -> Result<(), SolveError> {
    let needed = bytes / 1e9;
    let budget = max_memory
        .unwrap_or_else(|| if needed > 0.2 { free_memory().map_or(4.0, |free| (0.8 * free).min(4.0)) } else { 4.0 });
    if needed <= budget {
        return Ok(());
    }
    Err(SolveError::TooLarge(format!(
        "the next factorisation needs about {needed:.2} GB, and the budget is {budget:.2} GB; \
         loosen `tolerance`, use a larger `mesh_size` or a lower `order`, or raise `max_memory`"
    )))
}

/// Gigabytes that the process may still take, where Linux tells.
pub(crate) fn free_memory() -> Option<f64> {
    let info = std::fs::read_to_string("/proc/meminfo").ok()?;
    let kilobytes: f64 =
        info.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?.split_whitespace().next()?.parse().ok()?;
    let container = std::fs::read_to_string("/sys/fs/cgroup/memory.max").ok().and_then(|text| text.trim().parse().ok());
    Some((1024.0 * kilobytes).min(container.unwrap_or(f64::INFINITY)) / 1e9)
}
