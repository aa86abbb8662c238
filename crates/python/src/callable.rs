//! Python's callables as coefficients.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use blowup_fem::{Centred, Closures, Coefficient, Domain};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::error::Outcome;

/// The points at which a callable is wanted. Each attribute is a NumPy array with one entry for each point.
#[pyclass(frozen, module = "blowup_fem")]
pub struct Points {
    domain: Domain,
    points: Vec<Centred>,
    /// v and d, once they are known.
    distances: [OnceLock<Vec<f64>>; 2],
}

impl Points {
    pub fn new(domain: &Domain, points: Vec<Centred>) -> Self {
        Self { domain: domain.clone(), points, distances: Default::default() }
    }

    fn distance(&self, kind: usize) -> &[f64] {
        let measure = [Domain::v, Domain::d][kind];
        self.distances[kind].get_or_init(|| self.points.iter().map(|x| measure(&self.domain, x)).collect())
    }

    fn each<'py>(&self, py: Python<'py>, value: impl Fn(&Centred) -> f64) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_vec(py, self.points.iter().map(value).collect())
    }

    fn along<'py>(&self, py: Python<'py>, axis: usize) -> Bound<'py, PyArray1<f64>> {
        let centre = self.domain.centre()[axis];
        self.each(py, |x| x[axis] + centre)
    }
}

#[pymethods]
impl Points {
    /// The first coordinate.
    #[getter]
    fn x<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        self.along(py, 0)
    }

    /// The second coordinate, or zeros.
    #[getter]
    fn y<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        self.along(py, 1)
    }

    /// The third coordinate, or zeros.
    #[getter]
    fn z<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        self.along(py, 2)
    }

    /// The distance from the origin.
    #[getter]
    fn r<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        self.each(py, |x| (**x + self.domain.centre()).norm())
    }

    /// The domain's defining function.
    #[getter]
    fn v<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_slice(py, self.distance(0))
    }

    /// The distance to the boundary.
    #[getter]
    fn d<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_slice(py, self.distance(1))
    }

    fn __len__(&self) -> usize {
        self.points.len()
    }
}

/// The first exception from one problem's callables.
///
/// The library knows no exceptions. So a callable that raises one gives NaN, as all do from then on, and the exception
/// takes the place of whatever the library makes of that.
#[derive(Clone, Default)]
pub struct Fault(Arc<Mutex<Option<PyErr>>>);

impl Fault {
    fn slot(&self) -> MutexGuard<'_, Option<PyErr>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs a job that may call the callables.
    pub fn guard<T>(&self, job: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
        let outcome = job();
        let raised = self.slot().take();
        raised.map_or(outcome, |error| Err(error.into()))
    }

    /// Each callable must give an array of floats with one entry for each point.
    pub fn closures(&self, callables: BTreeMap<String, Py<PyAny>>) -> Closures {
        let mut closures = Closures::default();
        closures.coefficients.extend(callables.into_iter().map(|(name, callable)| (name, self.coefficient(callable))));
        closures
    }

    fn coefficient(&self, callable: Py<PyAny>) -> Coefficient {
        let (fault, reads) = (self.clone(), [false; 2].map(AtomicBool::new));
        Coefficient::in_bulk(move |domain, points| {
            // The distances that it read last time are found before the interpreter's lock is taken.
            let points = Points::new(domain, points.to_vec());
            (0..2).filter(|&kind| reads[kind].load(Ordering::Relaxed)).for_each(|kind| _ = points.distance(kind));
            let call = |py: Python<'_>| -> PyResult<Vec<f64>> {
                let points = Bound::new(py, points)?;
                let result = callable.bind(py).call1((&points,))?;
                for (reads, found) in reads.iter().zip(&points.get().distances) {
                    reads.store(found.get().is_some(), Ordering::Relaxed);
                }
                Ok(result.extract::<PyReadonlyArray1<f64>>()?.as_array().to_vec())
            };
            let is_sound = fault.slot().is_none();
            // A solve that was interrupted may outlive the interpreter.
            match is_sound.then(|| Python::try_attach(call)).flatten() {
                Some(Ok(values)) => return values,
                Some(Err(error)) => _ = fault.slot().get_or_insert(error),
                None => {}
            }
            Vec::new()
        })
    }
}
