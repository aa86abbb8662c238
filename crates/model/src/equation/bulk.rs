//! Closures that are called on many points at once, as one in an interpreted language must be.
//!
//! The code that reads coefficients asks for one point at a time. So a *job* is first rehearsed: each point that it asks
//! for is noted, and gets a stand-in value. The closures are then called once, and the job runs again on their values.
//! A point that was not foreseen is evaluated by itself, so the result never depends on the rehearsal.

use std::cell::RefCell;
use std::sync::Arc;

use blowup_mesh::{Centred, Domain};
use rustc_hash::FxHashMap;

pub(super) type Closure = Arc<dyn Fn(&Domain, &[Centred]) -> Vec<f64> + Send + Sync>;

/// A job whose later points depend on its earlier values is rehearsed again, at most so often in all.
const MOST_REHEARSALS: usize = 3;
/// A value that every coefficient may have.
const STAND_IN: f64 = 1.0;

/// What the running job knows of one closure.
struct Entry {
    closure: Closure,
    /// The points that were asked for, and the values of as many of them as have been evaluated.
    points: Vec<Centred>,
    values: Vec<f64>,
    /// The place after that of the last point. A job mostly asks in the order of its rehearsal.
    next: usize,
    /// The places of the points, for when it does not. It is filled when it is first needed.
    places: FxHashMap<[u64; 3], usize>,
}

impl Entry {
    fn find(&mut self, x: &Centred) -> Option<f64> {
        let known = &self.points[..self.values.len()];
        let place = if known.get(self.next).is_some_and(|next| key(next) == key(x)) {
            self.next
        } else {
            if self.places.is_empty() {
                self.places.extend(known.iter().map(key).zip(0..));
            }
            *self.places.get(&key(x))?
        };
        self.next = place + 1;
        Some(self.values[place])
    }
}

#[derive(Default)]
struct Store {
    is_rehearsal: bool,
    entries: Vec<Entry>,
}

thread_local! {
    static STORE: RefCell<Option<Store>> = const { RefCell::new(None) };
}

fn key(x: &Centred) -> [u64; 3] {
    [x.x, x.y, x.z].map(f64::to_bits)
}

/// Puts back the store that this thread had before, even after a panic.
struct Restore(Option<Store>);

impl Drop for Restore {
    fn drop(&mut self) {
        STORE.set(self.0.take());
    }
}

/// Calls a closure. It may solve or evaluate other problems, which must not see this job's store.
pub(super) fn call(closure: &Closure, domain: &Domain, points: &[Centred]) -> Vec<f64> {
    let _restore = Restore(STORE.take());
    Some(closure(domain, points))
        .filter(|values| values.len() == points.len())
        .unwrap_or_else(|| vec![f64::NAN; points.len()])
}

pub(super) fn value(closure: &Closure, domain: &Domain, x: Centred) -> f64 {
    let stored = STORE.with_borrow_mut(|store| {
        let store = store.as_mut()?;
        let entry = store.entries.iter_mut().find(|entry| Arc::ptr_eq(&entry.closure, closure))?;
        entry.find(&x).or_else(|| {
            store.is_rehearsal.then(|| {
                entry.points.push(x);
                STAND_IN
            })
        })
    });
    stored.unwrap_or_else(|| call(closure, domain, &[x])[0])
}

impl Store {
    fn new(closures: Vec<Closure>, wanted: &[Centred]) -> Self {
        let entry = |closure| Entry {
            closure,
            points: wanted.to_vec(),
            values: Vec::new(),
            next: 0,
            places: FxHashMap::default(),
        };
        Self { is_rehearsal: false, entries: closures.into_iter().map(entry).collect() }
    }

    /// Evaluates what is wanted, and says whether anything was.
    fn fill(&mut self, domain: &Domain) -> bool {
        let pending = self.entries.iter_mut().filter(|entry| entry.values.len() < entry.points.len());
        let fill = |entry: &mut Entry| {
            entry.values.extend(call(&entry.closure, domain, &entry.points[entry.values.len()..]));
            entry.places.clear();
        };
        pending.map(fill).count() > 0
    }

    fn run<T>(&mut self, job: impl FnOnce() -> T) -> T {
        self.entries.iter_mut().for_each(|entry| entry.next = 0);
        let _restore = Restore(STORE.replace(Some(std::mem::take(self))));
        let result = job();
        *self = STORE.take().unwrap_or_default();
        result
    }
}

/// Whether a job is running on this thread, which any job within it joins.
fn is_running() -> bool {
    STORE.with_borrow(Option::is_some)
}

/// Runs a job, which must have no effect but its result, and must stay on this thread.
pub(super) fn rehearsed<T>(closures: Vec<Closure>, domain: &Domain, job: &dyn Fn() -> T) -> T {
    if is_running() {
        return job();
    }
    let mut store = Store { is_rehearsal: true, ..Store::new(closures, &[]) };
    for _ in 0..MOST_REHEARSALS {
        let result = store.run(job);
        if !store.fill(domain) {
            return result;
        }
    }
    store.is_rehearsal = false;
    store.run(job)
}

/// Runs a job whose points are known, and so needs no rehearsal.
pub(super) fn foreseen<T>(closures: Vec<Closure>, domain: &Domain, points: &[Centred], job: impl FnOnce() -> T) -> T {
    if is_running() {
        return job();
    }
    let mut store = Store::new(closures, points);
    store.fill(domain);
    store.run(job)
}
