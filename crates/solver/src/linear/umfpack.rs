//! The second back end: the assembled matrix of the skeleton, factored by UMFPACK.

use std::cell::RefCell;

use blowup_assembly::Discrete;
use nalgebra_sparse::{CooMatrix, CscMatrix};
use russell_lab::Vector;
use russell_sparse::{Genie, LinSolver, Sym};

pub(crate) struct Factors(RefCell<LinSolver<'static>>);

impl Factors {
    /// `None` if UMFPACK finds the matrix singular.
    pub fn new(discrete: &Discrete, cell_matrix: &impl Fn(usize) -> Vec<f64>) -> Option<Self> {
        let n = discrete.skeleton();
        let mut entries = CooMatrix::new(n, n);
        for cell in 0..discrete.grid().mesh().cells().len() {
            let unknowns = discrete.cell_unknowns(cell);
            for (column, &j) in cell_matrix(cell).chunks(unknowns.len()).zip(unknowns) {
                column.iter().zip(unknowns).for_each(|(&value, &i)| entries.push(i as usize, j as usize, value));
            }
        }
        let summed = CscMatrix::from(&entries);
        let mut matrix = russell_sparse::CooMatrix::new(n, n, summed.nnz(), Sym::No).ok()?;
        summed.triplet_iter().try_for_each(|(i, j, &value)| matrix.put(i, j, value)).ok()?;
        let mut solver = LinSolver::new(Genie::Umfpack).ok()?;
        solver.actual.preprocess(&matrix, None).ok()?;
        Some(Self(RefCell::new(solver)))
    }

    /// A failure gives NaN, which the iterations treat as divergence.
    pub fn solve(&self, right: &mut [f64]) {
        let mut x = Vector::new(right.len());
        match self.0.borrow_mut().actual.solve(&mut x, &Vector::from(&right.to_vec()), false) {
            Ok(()) => right.copy_from_slice(x.as_data()),
            Err(_) => right.fill(f64::NAN),
        }
    }
}
