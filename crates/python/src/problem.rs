//! A problem, stated as a file or by keywords.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use blowup_fem::summary::Geometry;
use blowup_fem::{Centred, ProblemFile, Vec3};
use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use serde_json::json;

use crate::callable::{Fault, Points};
use crate::error::{Failure, Outcome};
use crate::worker;

type Callables = BTreeMap<String, Py<PyAny>>;

#[pyclass(frozen, module = "blowup_fem._core")]
#[derive(Clone)]
pub struct Problem {
    pub file: Arc<ProblemFile>,
    pub fault: Fault,
}

impl Problem {
    fn build(
        py: Python<'_>,
        fault: Fault,
        job: impl FnOnce() -> Outcome<ProblemFile> + Send + 'static,
    ) -> Outcome<Self> {
        worker::run(py, None, move |_| Ok(Self { file: Arc::new(fault.guard(job)?), fault }))
    }
}

/// The rows of an array, one after another.
pub fn rows(points: &PyReadonlyArray2<f64>) -> Vec<f64> {
    points.as_array().iter().copied().collect()
}

#[pymethods]
impl Problem {
    #[staticmethod]
    fn parse(py: Python<'_>, text: String) -> Outcome<Self> {
        Self::build(py, Fault::default(), move || ProblemFile::parse(&text, &[]).map_err(Failure::of_keywords))
    }

    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf) -> Outcome<Self> {
        Self::build(py, Fault::default(), move || Ok(ProblemFile::read(path, &[])?))
    }

    fn restated(&self, py: Python<'_>, text: String, callables: Callables) -> Outcome<Self> {
        let (file, fault) = (self.file.clone(), Fault::default());
        let closures = fault.closures(callables);
        Self::build(py, fault, move || file.restated(&text, closures).map_err(Failure::of_keywords))
    }

    fn changed(&self, py: Python<'_>, overrides: Vec<String>, callables: Callables) -> Outcome<Self> {
        let (file, closures) = (self.file.clone(), self.fault.closures(callables));
        Self::build(py, self.fault.clone(), move || {
            file.with_closures(&overrides, closures).map_err(Failure::of_keywords)
        })
    }

    /// The domain as JSON, and in words.
    fn describe(&self) -> (String, String) {
        let (geometry, domain) = (Geometry::of(&self.file), self.file.problem().domain());
        let mut json = json!(geometry);
        json["centre"] = json!(domain.to_user(&Vec3::zeros()));
        (json["inradius"], json["axes"]) = (json!(domain.inradius()), json!(self.file.axes()));
        (json.to_string(), geometry.text())
    }

    fn text(&self) -> String {
        let recipe = self.file.recipe();
        recipe.overrides.iter().fold(recipe.text.clone(), |text, setting| format!("{text}\n# {setting}"))
    }

    fn gauge<'py>(&self, py: Python<'py>, points: PyReadonlyArray2<f64>) -> Bound<'py, PyArray1<f64>> {
        let domain = self.file.problem().domain();
        let gauge =
            |at: &[f64]| if at.iter().all(|x| x.is_finite()) { domain.gauge(&domain.centred(at)) } else { f64::NAN };
        PyArray1::from_vec(py, rows(&points).chunks(domain.dimension()).map(gauge).collect())
    }

    /// Some points all over the domain, or `only` one of them.
    fn samples(&self, only: Option<usize>) -> Points {
        const RAYS: usize = 16;
        const SCALES: [f64; 4] = [0.13, 0.41, 0.73, 0.97];
        let domain = self.file.problem().domain();
        let ends = domain.boundary_samples(2);
        let rays = ends.iter().step_by(ends.len().div_ceil(RAYS));
        let all = rays.flat_map(|(_, at)| SCALES.map(|scale| Centred(at.scaled(scale))));
        Points::new(domain, all.skip(only.unwrap_or(0)).take(only.map_or(usize::MAX, |_| 1)).collect())
    }
}
