//! Running long work away from the interpreter, which meanwhile answers Ctrl-C and shows progress.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use blowup_fem::Cancel;
use pyo3::prelude::*;
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

use crate::error::{Failure, Outcome};

/// How often the interpreter looks up from waiting.
const TICK: Duration = Duration::from_millis(100);
/// As for a main thread, since a callable may run any Python on it.
const STACK_BYTES: usize = 8 << 20;

/// How a job hears of an interruption, and tells of its progress.
#[derive(Clone, Default)]
pub struct Line {
    pub cancel: Cancel,
    status: Arc<Mutex<String>>,
}

impl Line {
    pub fn tell(&self, status: String) {
        *self.status.lock().unwrap_or_else(PoisonError::into_inner) = status;
    }
}

/// This process's threads. A forked child has none of its parent's, and would wait for them for ever.
fn pool() -> Outcome<&'static ThreadPool> {
    static POOL: Mutex<Option<(u32, &'static ThreadPool)>> = Mutex::new(None);
    let mut pool = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, pool)) = pool.filter(|(owner, _)| *owner == std::process::id()) {
        return Ok(pool);
    }
    // Each keeps its place in the interpreter, since making one costs more than most calls of a callable.
    let spawn = |worker: ThreadBuilder| {
        let run = move || Python::try_attach(|py| py.detach(|| worker.run()));
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run).map(drop)
    };
    let threads = ThreadPoolBuilder::new().spawn_handler(spawn).build().map_err(Failure::solver)?;
    Ok(pool.insert((std::process::id(), Box::leak(Box::new(threads)))).1)
}

/// Runs a job without the interpreter's lock, and calls `progress` with its status now and then.
///
/// An exception, such as that of Ctrl-C, comes out at once. The job is then cancelled, and ends by itself.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    progress: Option<&Bound<'_, PyAny>>,
    job: impl FnOnce(&Line) -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    let line = Line::default();
    if rayon::current_thread_index().is_some() {
        // This is a callable, and all other threads may be waiting for it.
        return py.detach(|| job(&line));
    }
    let ((sender, mut receiver), own) = (channel(), line.clone());
    pool()?.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| job(&own))))));
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(TICK)) {
            Ok(Ok(outcome)) => return outcome,
            Err(RecvTimeoutError::Timeout) => {}
            _ => return Err(Failure::solver("blowup has a bug, of which it has printed the place; please report it")),
        }
        let status = line.status.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let shown = || progress.map_or(Ok(()), |progress| progress.call1((status,)).map(drop));
        py.check_signals().and_then(|()| shown()).inspect_err(|_| line.cancel.cancel())?;
    }
}
