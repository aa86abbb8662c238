//! Threads, where the work repays them. A small solve never starts any.
//!
//! Jobs reach rayon through pointers. A copy of its scheduler for each would be a fifth of the code to compile.

use std::ops::Range;
use std::sync::OnceLock;

/// Work is cut into at most this many parts, which is enough to keep many threads evenly busy.
const MOST_PARTS: usize = 256;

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
    let (mut first, mut second, mut results) = (Some(first), Some(second), (None, None));
    both(worthwhile, &mut || results.0 = first.take().map(|job| job()), &mut || {
        results.1 = second.take().map(|job| job())
    });
    results.0.zip(results.1).expect("both jobs have run")
}

#[inline(never)]
fn both(worthwhile: bool, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    if worthwhile {
        demand();
        rayon::join(first, second);
    } else {
        first();
        second();
    }
}

/// The same where the first job must stay on this thread.
pub fn beside<A, B: Send>(worthwhile: bool, here: impl FnOnce() -> A, other: impl FnOnce() -> B + Send) -> (A, B) {
    let (mut here, mut other, mut results) = (Some(here), Some(other), (None, None));
    both_in_place(worthwhile, &mut || results.0 = here.take().map(|job| job()), &mut || {
        results.1 = other.take().map(|job| job())
    });
    results.0.zip(results.1).expect("both jobs have run")
}

#[inline(never)]
fn both_in_place(worthwhile: bool, here: &mut dyn FnMut(), other: &mut (dyn FnMut() + Send)) {
    if worthwhile {
        demand();
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| other());
            here();
        });
    } else {
        here();
        other();
    }
}

/// Runs a job on each item, with its number, on all threads if that is `worthwhile`.
pub fn each<T: Send>(worthwhile: bool, items: &mut [T], job: impl Fn((usize, &mut T)) + Sync + Send) {
    let length = part_length(worthwhile, items.len());
    in_halves(items, 0, length, &|first, part| (first..).zip(part).for_each(&job));
}

/// Halves some items until at most `length` are left, and runs a job on those, with the number of the first.
fn in_halves<T: Send>(items: &mut [T], first: usize, length: usize, job: &(dyn Fn(usize, &mut [T]) + Sync)) {
    if items.len() <= length {
        return job(first, items);
    }
    let middle = items.len() / 2;
    let (lower, upper) = items.split_at_mut(middle);
    both(true, &mut || in_halves(lower, first, length, job), &mut || in_halves(upper, first + middle, length, job));
}

fn part_length(worthwhile: bool, count: usize) -> usize {
    if worthwhile { count.div_ceil(MOST_PARTS) } else { count }
}

/// Runs a job for each number below `count`, on all threads if that is `worthwhile`.
pub fn map<T: Send>(worthwhile: bool, count: usize, job: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    in_parts(count, part_length(worthwhile, count), &|numbers| numbers.map(&job).collect())
}

#[inline(never)]
fn in_parts<T: Send>(count: usize, length: usize, job: &(dyn Fn(Range<usize>) -> Vec<T> + Sync)) -> Vec<T> {
    if count <= length {
        return job(0..count);
    }
    let mut parts: Vec<Vec<T>> = (0..count.div_ceil(length)).map(|_| Vec::new()).collect();
    in_halves(&mut parts, 0, 1, &|k, part| part[0] = job(k * length..count.min((k + 1) * length)));
    let mut all = Vec::with_capacity(count);
    parts.into_iter().for_each(|mut part| all.append(&mut part));
    all
}
