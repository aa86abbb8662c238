//! The factors of an operator: condensed inside the cells, and then factored on the skeleton.

use std::sync::{Arc, Mutex, PoisonError};

use blowup_assembly::{Discrete, Interiors, Linearisation};
use blowup_dense::{Condensation, Real};

use super::multifrontal::{self, Front};
use crate::SolveError;

pub(super) struct Factors<T> {
    interiors: Interiors<T>,
    skeleton: Skeleton<T>,
}

enum Skeleton<T> {
    Fronts(Arc<Front>, multifrontal::Factors<T>),
    #[cfg(feature = "umfpack")]
    Umfpack(super::umfpack::Factors),
}

/// Hands out each cell's condensed matrix once. A batch is condensed when it is first asked for, so that few of the
/// matrices are alive at a time.
pub(super) struct Cells<'a, T> {
    discrete: &'a Discrete,
    operator: &'a Linearisation,
    transposed: bool,
    batches: Vec<Mutex<Option<Condensed<T>>>>,
}

type Condensed<T> = (Condensation<T>, Vec<Vec<T>>);

impl<'a, T: Real> Cells<'a, T> {
    pub fn new(discrete: &'a Discrete, operator: &'a Linearisation, transposed: bool) -> Self {
        Self {
            discrete,
            operator,
            transposed,
            batches: (0..discrete.grid().batches()).map(|_| Mutex::new(None)).collect(),
        }
    }

    fn take(&self, cell: usize) -> Vec<T> {
        let (discrete, (batch, lane)) = (self.discrete, self.discrete.grid().seat(cell));
        let mut condensed = self.batches[batch].lock().unwrap_or_else(PoisonError::into_inner);
        let (_, matrices) = condensed.get_or_insert_with(|| discrete.condense(batch, self.operator, self.transposed));
        let (mut matrix, unknowns) = (std::mem::take(&mut matrices[lane]), discrete.cell_unknowns(cell));
        // A step is zero at the pin, so its column is free to change. This makes even an ergodic matrix regular.
        if let Some(k) = discrete
            .pin()
            .filter(|_| !discrete.problem().is_upwinded())
            .and_then(|pin| unknowns.binary_search(&(pin as u32)).ok())
        {
            matrix[k * unknowns.len() + k] *= T::rounded(1e3);
        }
        matrix
    }

    fn with(self, skeleton: Skeleton<T>) -> Factors<T> {
        let batches = self.batches.into_iter().filter_map(|batch| batch.into_inner().ok().flatten());
        Factors { interiors: self.discrete.interiors(batches.map(|(factors, _)| factors).collect()), skeleton }
    }

    pub fn by_fronts(self, root: &Arc<Front>) -> Factors<T> {
        let factors = root.factor(&|cell| self.take(cell)).0;
        self.with(Skeleton::Fronts(root.clone(), factors))
    }
}

#[cfg(feature = "umfpack")]
impl Cells<'_, f64> {
    pub fn by_umfpack(self) -> Result<Factors<f64>, SolveError> {
        let factors = super::umfpack::Factors::new(self.discrete, &|cell| self.take(cell))?;
        Ok(self.with(Skeleton::Umfpack(factors)))
    }
}

impl<T: Real> Factors<T> {
    pub fn solve(&self, mut x: Vec<f64>) -> Result<Vec<f64>, SolveError> {
        let mut outcome = Ok(());
        self.interiors.solve(&mut x, |x| {
            outcome = match &self.skeleton {
                Skeleton::Fronts(root, factors) => {
                    root.solve(factors, x);
                    Ok(())
                }
                #[cfg(feature = "umfpack")]
                Skeleton::Umfpack(factors) => factors.solve(x),
            };
        });
        outcome.map(|()| x)
    }
}
