//! Linear systems in w and the constant c.

mod dissection;
mod multifrontal;
#[cfg(feature = "umfpack")]
mod umfpack;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use blowup_assembly::{Discrete, Grid, Linearisation, State};

pub(crate) use dissection::Dissection;
use multifrontal::Front;

use crate::{Backend, Settings, SolveError};

/// The multiplications above which a factorisation is tried in single precision, for half the time and memory.
const WORTH_SINGLE: f64 = 1e9;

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

enum Factors {
    Double(Arc<Front>, multifrontal::Factors<f64>),
    Single(Arc<Front>, multifrontal::Factors<f32>),
    #[cfg(feature = "umfpack")]
    Umfpack(umfpack::Factors),
}

impl System {
    /// Analyses the elimination, and refuses one that would not fit in memory.
    ///
    /// If the inverse need not be `exact`, as in Newton's method, a large system is factored in single precision.
    pub fn new(
        discrete: Discrete,
        dissection: &Dissection,
        settings: &Settings,
        exact: bool,
    ) -> Result<Self, SolveError> {
        let root = Front::analyse(&discrete, dissection);
        let single = !exact && root.work > WORTH_SINGLE && settings.linear == Backend::Faer;
        let system = Self {
            discrete,
            root: Arc::new(root),
            backend: settings.linear,
            single: single.into(),
            max_memory: settings.max_memory,
        };
        require_memory(system.bytes(if single { 4.0 } else { 8.0 }), settings.max_memory)?;
        Ok(system)
    }

    /// The memory that solving takes, with factors of this many bytes a number.
    fn bytes(&self, width: f64) -> f64 {
        width * (self.root.stored + 2.0 * self.root.largest) + point_memory(self.discrete.grid(), self.discrete.order())
    }

    /// `None` if the back end finds the operator singular.
    pub fn factor(&self, operator: &Linearisation) -> Option<Inverse> {
        let factors = self.factor_cells(|cell| self.discrete.cell_matrix(cell, operator))?;
        let border = self.discrete.pin().map(|pin| (pin, factors.solve(self.discrete.border(operator))));
        Some(Inverse { factors, border })
    }

    /// The combination of the equations that vanishes on every unknown but the pin.
    pub fn left_null_vector(&self, operator: &Linearisation) -> Option<Vec<f64>> {
        let transposed = |cell: usize| {
            let (matrix, n) = (self.discrete.cell_matrix(cell, operator), self.discrete.cell_unknowns(cell).len());
            (0..n * n).map(|k| matrix[k % n * n + k / n]).collect()
        };
        let pin = self.discrete.pin()?;
        Some(self.factor_cells(transposed)?.solve((0..self.discrete.unknowns()).map(|i| f64::from(i == pin)).collect()))
    }

    fn factor_cells(&self, cell_matrix: impl Fn(usize) -> Vec<f64> + Sync) -> Option<Factors> {
        let discrete = &self.discrete;
        let pinned = |cell: usize| {
            let (mut matrix, unknowns) = (cell_matrix(cell), discrete.cell_unknowns(cell));
            // A step is zero at the pin, so its column is free to change. This makes even an ergodic matrix regular.
            if let Some(k) = discrete.pin().and_then(|pin| unknowns.binary_search(&(pin as u32)).ok()) {
                matrix[k * unknowns.len() + k] *= 1e3;
            }
            matrix
        };
        match self.backend {
            #[cfg(feature = "umfpack")]
            Backend::Umfpack => umfpack::Factors::new(discrete, &pinned).map(Factors::Umfpack),
            _ => self
                .economise(&pinned)
                .or_else(|| Some(Factors::Double(self.root.clone(), self.root.factor(&pinned).0))),
        }
    }

    /// Factors in single precision, unless they miss a known solution and there is room for better ones.
    fn economise(&self, cell_matrix: &(impl Fn(usize) -> Vec<f64> + Sync)) -> Option<Factors> {
        let discrete = self.single.load(Ordering::Relaxed).then_some(&self.discrete)?;
        // The right side for the solution 1. Rounding harms that most, since the stiffest couplings cancel on it.
        let row_sums = Mutex::new(vec![0.0; discrete.unknowns()]);
        let summing = |cell: usize| {
            let (matrix, unknowns) = (cell_matrix(cell), discrete.cell_unknowns(cell));
            let mut sums = vec![0.0; unknowns.len()];
            matrix
                .chunks(sums.len())
                .for_each(|column| sums.iter_mut().zip(column).for_each(|(sum, entry)| *sum += entry));
            let mut row_sums = row_sums.lock().unwrap_or_else(PoisonError::into_inner);
            unknowns.iter().zip(sums).for_each(|(&i, sum)| row_sums[i as usize] += sum);
            matrix
        };
        let factors = Factors::Single(self.root.clone(), self.root.factor(&summing).0);
        let ones = factors.solve(row_sums.into_inner().ok()?);
        let serves = ones.iter().all(|one| (one - 1.0).abs() < 0.05)
            || require_memory(self.bytes(8.0), self.max_memory).is_err();
        self.single.store(serves, Ordering::Relaxed);
        serves.then_some(factors)
    }
}

impl Factors {
    fn solve(&self, mut x: Vec<f64>) -> Vec<f64> {
        match self {
            Self::Double(root, factors) => root.solve(factors, &mut x),
            Self::Single(root, factors) => root.solve(factors, &mut x),
            #[cfg(feature = "umfpack")]
            Self::Umfpack(factors) => factors.solve(&mut x),
        }
        x
    }
}

impl Inverse {
    /// The step that cancels a residual.
    pub fn step(&self, residual: Vec<f64>) -> State {
        let mut w = self.factors.solve(residual);
        let Some((pin, column)) = &self.border else {
            w.iter_mut().for_each(|w| *w = -*w);
            return State { w, c: 0.0 };
        };
        let c = -w[*pin] / column[*pin];
        w.iter_mut().zip(column).for_each(|(w, column)| *w = -*w - c * column);
        State { w, c }
    }
}

/// Roughly the bytes that the quadrature points and the vectors of a space take, with the copies of its solution.
pub(crate) fn point_memory(grid: &Grid, order: usize) -> f64 {
    let mesh = grid.mesh();
    let points = mesh.cells().len() as f64 * (grid.points_per_axis(order) as f64).powi(mesh.dimension() as i32);
    (470.0 + 10.0 * mesh.copies() as f64) * points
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
