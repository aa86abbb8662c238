//! The assembled matrices of a solution, as the arrays of compressed sparse rows.

use blowup_fem::fem::{BlowupForm, CsrMatrix, Form};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::Outcome;
use crate::solution::Solution;

/// Λ is this multiple of what the solution's own control needs, as in the monotone method.
const MARGIN: f64 = 2.0;

#[pyfunction]
pub fn matrices<'py>(py: Python<'py>, solution: &Solution) -> Outcome<Bound<'py, PyDict>> {
    let (matrices, vectors, pin) = solution.run(py, None, |_, solution, _| {
        let (form, u) = BlowupForm::of(solution.function())?;
        let (discrete, domain) = (form.discrete(), solution.domain());
        let monotone = discrete.lambda_linearisation(&discrete.residual(&form.state(&u)?).1, MARGIN);
        let matrices: [(&str, CsrMatrix<f64>); 4] = [
            ("jacobian", form.jacobian(&u)?),
            ("monotone", form.matrix(&monotone)),
            ("mass", form.mass_matrix()),
            ("stiffness", form.lambda_matrix(0.0)?),
        ];
        let vectors: [(&str, Vec<f64>); 4] = [
            ("residual", form.residual(&u)?.as_slice().into()),
            ("nodes", (0..u.len()).flat_map(|k| domain.to_user(&discrete.space().site(k).centred())).collect()),
            ("factor", discrete.all_scales().iter().map(|scales| scales.0).collect()),
            ("unknowns", u.as_slice().into()),
        ];
        Ok((matrices, vectors, (form.pin(), form.state(&u)?.w[form.pin()])))
    })?;
    let all = PyDict::new(py);
    for (name, matrix) in matrices {
        let (offsets, columns, values) = matrix.disassemble();
        let indices = |list: Vec<usize>| PyArray1::from_iter(py, list.into_iter().map(|k| k as i64));
        all.set_item(name, (PyArray1::from_vec(py, values), indices(columns), indices(offsets)))?;
    }
    vectors.into_iter().try_for_each(|(name, values)| all.set_item(name, PyArray1::from_vec(py, values)))?;
    all.set_item("pin", pin)?;
    Ok(all)
}
