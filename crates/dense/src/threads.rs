//! Threads, where the work repays them. A small solve never starts any.

use std::sync::OnceLock;

use rayon::prelude::*;

static START: OnceLock<fn()> = OnceLock::new();

/// Has `start` called before any work here goes to other threads, so that a program can build its pool only then.
pub fn on_demand(start: fn()) {
    START.get_or_init(|| start);
}

fn demand() {
    START.get().inspect(|start| start());
}

/// Runs two jobs, at the same time if that is `worthwhile`.
pub fn join<A: Send, B: Send>(
    worthwhile: bool,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if !worthwhile {
        return (first(), second());
    }
    demand();
    rayon::join(first, second)
}

/// Runs a job on each item, with its number, on all threads if that is `worthwhile`.
pub fn each<T: Send>(worthwhile: bool, items: &mut [T], job: impl Fn((usize, &mut T)) + Sync + Send) {
    if !worthwhile || items.len() < 2 {
        return items.iter_mut().enumerate().for_each(job);
    }
    demand();
    items.par_iter_mut().enumerate().for_each(job);
}

/// Runs a job for each number below `count`, on all threads if that is `worthwhile`.
pub fn map<T: Send>(worthwhile: bool, count: usize, job: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    if !worthwhile || count < 2 {
        return (0..count).map(job).collect();
    }
    demand();
    (0..count).into_par_iter().map(job).collect()
}
