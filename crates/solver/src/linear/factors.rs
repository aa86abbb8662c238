//! The factors of an operator: condensed inside the cells, and then factored on the skeleton.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use blowup_assembly::{Discrete, Interiors, Linearisation, Tearing};
use blowup_dense::{Condensation, Real};
use blowup_sparse::{Front, FrontFactors, Inverse, LinearSolver};
use nalgebra::DVector;
use nalgebra_sparse::{CooMatrix, CsrMatrix};

use crate::SolveError;

/// The pin's diagonal entry is multiplied by this, which holds it as a penalty would, and costs three digits at most.
const PIN_PENALTY: f64 = 1e3;

pub(super) struct Factors<T> {
    interiors: Interiors<T>,
    skeleton: Skeleton<T>,
    /// What was added to the pin's diagonal entry, if the cells are torn.
    pub penalty: f64,
}

enum Skeleton<T> {
    Fronts(Arc<Front>, FrontFactors<T>),
    /// The factors of the torn cells, with each copy's share of its unknown.
    Torn(Arc<Front>, FrontFactors<T>, Arc<Tearing>, Vec<f64>),
}

/// The same with another solver on the skeleton, whose factors need not suit threads.
pub(super) struct Assembled(Interiors<f64>, Inverse);

/// Hands out each cell's condensed matrix once. A batch is condensed when it is first asked for, so that few of the
/// matrices are alive at a time.
pub(super) struct Cells<'a, T> {
    discrete: &'a Discrete,
    operator: &'a Linearisation,
    transposed: bool,
    /// If the factors are shortened, whether they are fine.
    short: Option<bool>,
    batches: Vec<Mutex<Option<Condensed<T>>>>,
}

type Condensed<T> = (Condensation<T>, Vec<Vec<T>>);

impl<'a, T: Real> Cells<'a, T> {
    pub fn new(discrete: &'a Discrete, operator: &'a Linearisation, transposed: bool) -> Self {
        Self {
            discrete,
            operator,
            transposed,
            short: None,
            batches: (0..discrete.weighted().batches()).map(|_| Mutex::new(None)).collect(),
        }
    }

    fn take(&self, cell: usize) -> Vec<T> {
        let (discrete, (batch, lane)) = (self.discrete, self.discrete.weighted().seat(cell));
        let mut condensed = self.batches[batch].lock().unwrap_or_else(PoisonError::into_inner);
        let (_, matrices) = condensed.get_or_insert_with(|| {
            let (factors, matrices) = discrete.condense(batch, self.operator, self.transposed);
            (self.short.into_iter().fold(factors, Condensation::shortened), matrices)
        });
        let (mut matrix, unknowns) = (std::mem::take(&mut matrices[lane]), discrete.space().cell_unknowns(cell));
        // A step is zero at the pin, so its column is free to change. This makes even an ergodic matrix regular.
        if let Some(k) = discrete
            .pin()
            .filter(|_| !discrete.problem().is_upwinded())
            .and_then(|pin| unknowns.binary_search(&(pin as u32)).ok())
        {
            matrix[k * unknowns.len() + k] *= T::rounded(PIN_PENALTY);
        }
        matrix
    }

    fn interiors(self) -> Interiors<T> {
        let batches = self.batches.into_iter().filter_map(|batch| batch.into_inner().ok().flatten());
        self.discrete.interiors(batches.map(|(factors, _)| factors).collect())
    }

    pub fn by_fronts(self, root: &Arc<Front>) -> Factors<T> {
        let factors = root.factor(&|cell| self.take(cell));
        Factors { interiors: self.interiors(), skeleton: Skeleton::Fronts(root.clone(), factors), penalty: 0.0 }
    }

    /// A rough inverse. The stiffer side of a torn face has the greater say in it.
    ///
    /// Where single precision will do, a byte or two for each number do as well.
    pub fn torn(mut self, root: &Arc<Front>, tearing: &Arc<Tearing>, is_fine: bool) -> Factors<T> {
        self.short = (size_of::<T>() == size_of::<f32>()).then_some(is_fine);
        let diagonals: Vec<OnceLock<Vec<f64>>> = tearing.cells.iter().map(|_| OnceLock::new()).collect();
        let matrix = |cell: usize| {
            let matrix = self.take(cell);
            diagonals[cell]
                .get_or_init(|| matrix.iter().step_by(tearing.cells[cell].len() + 1).map(|&x| x.into()).collect());
            matrix
        };
        let factors = self.short.map_or_else(|| root.factor(&matrix), |is_fine| root.factor_roughly(&matrix, is_fine));
        let mut shares = vec![0.0; tearing.size()];
        for (copies, diagonal) in tearing.cells.iter().zip(diagonals) {
            copies
                .iter()
                .zip(diagonal.into_inner().unwrap_or_default())
                .for_each(|(&copy, entry)| shares[copy as usize] += entry);
        }
        let at_pin = self.discrete.pin().and_then(|pin| tearing.copies().nth(pin)).map_or(0.0, |pin| shares[pin.start]);
        for copies in tearing.copies() {
            let sum: f64 = shares[copies.clone()].iter().map(|entry| entry.abs()).sum();
            shares[copies].iter_mut().for_each(|entry| *entry = entry.abs() / sum);
        }
        let penalty = at_pin * (1.0 - PIN_PENALTY.recip());
        let skeleton = Skeleton::Torn(root.clone(), factors, tearing.clone(), shares);
        Factors { interiors: self.interiors(), skeleton, penalty }
    }
}

impl Cells<'_, f64> {
    pub fn by_solver(self, solver: &dyn LinearSolver) -> Result<Assembled, SolveError> {
        let space = self.discrete.space();
        let mut entries = CooMatrix::new(space.skeleton(), space.skeleton());
        for cell in 0..space.mesh().cells().len() {
            let unknowns = space.cell_unknowns(cell);
            for (column, &j) in self.take(cell).chunks(unknowns.len()).zip(unknowns) {
                column.iter().zip(unknowns).for_each(|(&value, &i)| entries.push(i as usize, j as usize, value));
            }
        }
        Ok(Assembled(self.interiors(), Inverse::new(solver, CsrMatrix::from(&entries))?))
    }
}

impl<T: Real> Factors<T> {
    pub fn solve(&self, mut x: Vec<f64>) -> Vec<f64> {
        self.interiors.solve(&mut x, |x| match &self.skeleton {
            Skeleton::Fronts(root, factors) => root.solve(factors, x),
            Skeleton::Torn(root, factors, tearing, shares) => {
                let mut copies = shares.clone();
                tearing.copies().zip(&*x).for_each(|(own, x)| copies[own].iter_mut().for_each(|copy| *copy *= x));
                root.solve(factors, &mut copies);
                tearing.copies().zip(x).for_each(|(own, x)| *x = own.map(|k| shares[k] * copies[k]).sum());
            }
        });
        x
    }
}

impl Assembled {
    pub fn solve(&self, mut x: Vec<f64>) -> Result<Vec<f64>, SolveError> {
        let (Self(interiors, inverse), mut outcome) = (self, Ok(()));
        interiors.solve(&mut x, |x| {
            // An iteration that has diverged is no fault of the linear solver's, and its NaN must reach the caller.
            if !x.iter().all(|value| value.is_finite()) {
                return x.fill(f64::NAN);
            }
            let solved = inverse.solve_backward_stably(&DVector::from_column_slice(x));
            outcome = solved.map(|solved| x.copy_from_slice(solved.as_slice()));
        });
        Ok(outcome.map(|()| x)?)
    }
}
