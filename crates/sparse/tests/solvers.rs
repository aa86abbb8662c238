//! Each solver against nalgebra's dense LU, and each check against a case that must fail it.

use blowup_sparse::{Dissection, Elements, Factors, Front, Inverse, LinearError, LinearSolver, SparseLu, gmres};
use nalgebra::{DMatrix, DVector, dmatrix, dvector};
use nalgebra_sparse::CsrMatrix;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn solvers() -> Vec<Box<dyn LinearSolver>> {
    vec![
        Box::new(SparseLu),
        #[cfg(feature = "umfpack")]
        Box::new(blowup_sparse::Umfpack),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_grid_of_elements_is_solved_as_a_dense_matrix_is(n in 1..7_u32, phase in 0.0..6.0_f64, group in 1..5_usize) {
        let corners = |k: u32| [0, 1, n + 1, n + 2].map(|corner| k + k / n + corner);
        let unknowns: Vec<[u32; 4]> = (0..n * n).map(corners).collect();
        let size = ((n + 1) * (n + 1)) as usize;
        let entry = |element: usize, k: usize| (phase + (16 * element + k) as f64).sin() + 5.0 * f64::from(k.is_multiple_of(5));
        let mut dense = DMatrix::zeros(size, size);
        for (element, k) in (0..unknowns.len()).flat_map(|element| (0..16).map(move |k| (element, k))) {
            dense[(unknowns[element][k % 4] as usize, unknowns[element][k / 4] as usize)] += entry(element, k);
        }
        let right = DVector::from_fn(size, |i, _| (i as f64).cos());
        let expected = dense.clone().lu().solve(&right).unwrap();

        let lists: Vec<&[u32]> = unknowns.iter().map(|list| &list[..]).collect();
        let keys = vec![(0..n * n).map(|k| f64::from(k % n)).collect(), (0..n * n).map(|k| f64::from(k / n)).collect()];
        let dissection = Dissection::new(lists.clone(), keys, group);
        let front = Front::analyse(&Elements { size, unknowns: lists, cost: [0.0; 2], is_parallel: false }, &dissection);
        let matrix = |element: usize| (0..16).map(|k| entry(element, k)).collect();
        let [rough, fine] = [false, true].map(|is_fine| front.factor_roughly(&matrix, is_fine));
for (factors, allowed) in [(front.factor(&matrix), 1e-13), (rough, 2e-3), (fine, 2e-5)] {
            let mut x = right.clone();
            front.solve(&factors, x.as_mut_slice());
            prop_assert!((x - &expected).amax() < allowed);
        }
        for solver in solvers() {
            let x = Inverse::new(&*solver, CsrMatrix::from(&dense)).unwrap().solve(&right).unwrap();
            prop_assert!((x - &expected).amax() < 1e-13);
        }
    }
}

#[test]
fn a_singular_matrix_is_refused() {
    // The second is singular but for rounding.
    for matrix in
        [dmatrix![1.0, 2.0, 0.0; 2.0, 4.0, 0.0; 0.0, 0.0, 1.0], dmatrix![0.1, 0.2, 0.3; 0.4, 0.5, 0.6; 0.7, 0.8, 0.9]]
    {
        for solver in solvers() {
            let found =
                Inverse::new(&*solver, CsrMatrix::from(&matrix)).and_then(|lu| lu.solve(&dvector![1.0, 0.0, 0.0]));
            assert!(matches!(found, Err(LinearError::Singular(_) | LinearError::Failed(_))), "{solver:?}: {found:?}");
        }
    }
}

#[cfg(feature = "umfpack")]
#[test]
fn an_error_of_umfpack_is_passed_on() {
    let found = Inverse::new(&blowup_sparse::Umfpack, CsrMatrix::from(&dmatrix![1.0, 2.0; 2.0, 4.0]));
    assert!(found.err().unwrap().to_string().starts_with("UMFPACK failed"));
}

#[derive(Clone, Copy, Debug)]
struct Scaling(f64);

impl LinearSolver for Scaling {
    fn factor(&self, _: &CsrMatrix<f64>) -> Result<Box<dyn Factors>, LinearError> {
        Ok(Box::new(*self))
    }
}

impl Factors for Scaling {
    fn solve(&self, x: &mut [f64]) -> Result<(), LinearError> {
        x.iter_mut().for_each(|x| *x *= self.0);
        Ok(())
    }
}

#[test]
fn a_wrong_answer_is_refused() {
    let solve = |factor| Inverse::new(&Scaling(factor), CsrMatrix::identity(2) * 2.0)?.solve(&dvector![2.0, 4.0]);
    assert_eq!(solve(0.5), Ok(dvector![1.0, 2.0]));
    for factor in [0.0, 0.50001] {
        assert!(matches!(solve(factor), Err(LinearError::Residual { .. })));
    }
    assert!(solve(f64::NAN).is_err());
}

#[test]
fn bad_input_names_its_place() {
    let refusal = |matrix: DMatrix<f64>, right: DVector<f64>| {
        Inverse::new(&SparseLu, CsrMatrix::from(&matrix)).and_then(|lu| lu.solve(&right)).unwrap_err().to_string()
    };
    assert!(refusal(dmatrix![1.0, 2.0], dvector![1.0]).contains("1 rows and 2 columns"));
    assert!(refusal(dmatrix![1.0, f64::NAN; 0.0, 1.0], dvector![1.0, 1.0]).contains("row 0 and column 1"));
    assert!(refusal(dmatrix![1.0, 1.0; 0.0, 0.0], dvector![1.0, 1.0]).contains("row 1 is zero"));
    assert!(refusal(dmatrix![1.0], dvector![1.0, 1.0]).contains("2 entries"));
}

#[test]
fn gmres_solves_or_says_that_it_stalls() {
    // A rotation of the entries gains nothing before the last step.
    let rotate = |x: &[f64]| Ok::<_, LinearError>([&x[1..], &x[..1]].concat());
    let right = || vec![3.0, 0.0, 0.0, 0.0];
    assert!((DVector::from(gmres(rotate, right(), 1e-9, 4).unwrap().0) - dvector![0.0, 3.0, 0.0, 0.0]).norm() < 1e-12);
    assert!(matches!(gmres(rotate, right(), 1e-9, 3), Err(LinearError::Stalled { steps: 3, .. })));
    assert!(gmres(rotate, vec![f64::NAN, 0.0], 1e-9, 3).unwrap().0.iter().all(|x| x.is_nan()));
}

#[test]
fn gmres_is_not_misled_by_a_right_side_that_is_far_too_large() {
    // One step removes all but a thousandth of this residual, and leaves half of the solution unfound.
    let stretch = |x: &[f64]| Ok::<_, LinearError>(vec![1e3 * x[0], x[1]]);
    let found = gmres(stretch, vec![1e3, 1.0], 1e-2, 5).unwrap().0;
    assert!((DVector::from(found) - dvector![1.0, 1.0]).norm() < 1e-2);
}
