//! A multifrontal LU factorisation (Duff and Reid, 1983) that works straight from the elements' matrices.
//!
//! Each node of the dissection sums its elements, or its two halves, into a dense *front*, and eliminates the unknowns that
//! no other element touches. It does not pivot, so each such block must be regular, as that of a Dirichlet problem is.
//! The caller must follow a solve by a true residual, which would show a failure.

use std::ops::Range;

use blowup_dense::{Elimination, Real, threads};

use crate::dissection::{Dissection, Part};

/// Summing an entry into a front costs as much as this many multiplications in a product.
const PER_ENTRY: f64 = 30.0;

/// Factors of fewer numbers are applied sooner than a second thread can join in.
const WORTH_A_SHARED_SOLVE: f64 = 3e4;

/// The work, in multiplications, above which two halves go to two threads.
const WORTH_A_THREAD: f64 = 2e5;

/// The pattern of a matrix that is a sum of dense element matrices.
pub struct Elements<'a> {
    /// The size of the matrix.
    pub size: usize,
    /// The unknowns of each element, in ascending order.
    pub unknowns: Vec<&'a [u32]>,
    /// The multiplications that forming one element's matrix takes, and the numbers that it leaves in memory.
    pub cost: [f64; 2],
    /// Whether large parts may go to other threads.
    pub is_parallel: bool,
}

/// The structure of a front and of those below it, which depends only on the pattern.
pub struct Front {
    /// Those eliminated here, then the rest, each in ascending order.
    unknowns: Vec<u32>,
    eliminated: usize,
    /// Those eliminated here and below.
    all_eliminated: usize,
    source: Source,
    /// For each input, where its unknowns stand in this front.
    runs: Vec<Box<[Run]>>,
    /// Whether the two halves go to two threads.
    is_shared: bool,
    /// Multiplications, here and below.
    work: f64,
    /// Numbers stored in the factors, here and below.
    stored: f64,
    /// The most numbers in one front, here or below.
    largest: f64,
}

/// Unknowns that follow each other both in an input and in the front.
#[derive(Clone, Copy)]
struct Run {
    from: u32,
    to: u32,
    length: u32,
}

impl Run {
    fn at(self, start: u32) -> Range<usize> {
        start as usize..(start + self.length) as usize
    }
}

enum Source {
    Cells(Vec<usize>),
    Halves(Box<[Front; 2]>),
}

/// The factors of a front and of those below it.
pub struct FrontFactors<T> {
    own: Elimination<T>,
    halves: Vec<FrontFactors<T>>,
}

/// Unknowns in ascending order, each with the number of its cells that have not been summed.
type Open = Vec<(u32, u32)>;

impl Front {
    /// Plans the elimination.
    pub fn analyse(elements: &Elements, dissection: &Dissection) -> Self {
        let mut cells_at = vec![0; elements.size];
        elements.unknowns.iter().copied().flatten().for_each(|&unknown| cells_at[unknown as usize] += 1);
        Self::build(elements, dissection, &cells_at, &mut vec![0; elements.size]).0
    }

    /// The multiplications of a factorisation.
    pub fn work(&self) -> f64 {
        self.work
    }

    /// The most numbers that a factorisation holds at one time.
    pub fn memory(&self) -> f64 {
        self.stored + 2.0 * self.largest
    }

    /// How many of those are the factors themselves.
    pub fn stored(&self) -> f64 {
        self.stored
    }

    /// Also gives the unknowns that remain. `place` is scratch space.
    fn build(elements: &Elements, dissection: &Dissection, cells_at: &[u32], place: &mut [u32]) -> (Self, Open) {
        let (source, inputs): (Source, Vec<Open>) = match &dissection.0 {
            Part::Group(cells) => {
                let open = |&unknown: &u32| (unknown, cells_at[unknown as usize] - 1);
                let inputs = cells.iter().map(|&cell| elements.unknowns[cell].iter().map(open).collect());
                (Source::Cells(cells.clone()), inputs.collect())
            }
            Part::Halves(halves) => {
                let [first, second] = [0, 1].map(|k| Self::build(elements, &halves[k], cells_at, place));
                (Source::Halves(Box::new([first.0, second.0])), vec![first.1, second.1])
            }
        };
        let mut open = inputs[1..].iter().fold(inputs[0].clone(), |open, input| merge(&open, input, cells_at));
        let mut unknowns = Vec::with_capacity(open.len());
        unknowns.extend(open.iter().filter(|entry| entry.1 == 0).map(|entry| entry.0));
        let eliminated = unknowns.len();
        open.retain(|entry| entry.1 > 0);
        unknowns.extend(open.iter().map(|entry| entry.0));
        unknowns.iter().enumerate().for_each(|(k, &unknown)| place[unknown as usize] = k as u32);
        let runs = inputs.iter().map(|input| runs(input.iter().map(|entry| place[entry.0 as usize]))).collect();
        let (n, kept) = (unknowns.len() as f64, open.len() as f64);
        let (mut work, mut stored, mut largest) =
            ((n.powi(3) - kept.powi(3)) / 3.0 + PER_ENTRY * n * n, n * n - kept * kept, n * n);
        let mut all_eliminated = eliminated;
        match &source {
            Source::Halves(halves) => {
                for half in halves.iter() {
                    all_eliminated += half.all_eliminated;
                    (work, stored, largest) = (work + half.work, stored + half.stored, largest.max(half.largest));
                }
            }
            Source::Cells(cells) => {
                work += cells.len() as f64 * elements.cost[0];
                stored += cells.len() as f64 * elements.cost[1];
            }
        }
        let is_shared = work > WORTH_A_THREAD && elements.is_parallel;
        (Self { unknowns, eliminated, all_eliminated, source, runs, is_shared, work, stored, largest }, open)
    }

    /// Factors the sum of the elements' matrices. Each is asked for once, and is given by columns.
    pub fn factor<T: Real>(&self, element_matrix: &(impl Fn(usize) -> Vec<T> + Sync)) -> FrontFactors<T> {
        self.eliminate(element_matrix, Elimination::new).0
    }

    /// The same with [short](Elimination::short) factors.
    pub fn factor_roughly<T: Real>(
        &self,
        element_matrix: &(impl Fn(usize) -> Vec<T> + Sync),
        is_fine: bool,
    ) -> FrontFactors<T> {
        self.eliminate(element_matrix, if is_fine { Elimination::short::<true> } else { Elimination::short::<false> }).0
    }

    /// Also gives columns that end in the Schur complement.
    fn eliminate<T: Real>(
        &self,
        cell_matrix: &(dyn Fn(usize) -> Vec<T> + Sync),
        dense: fn(usize, Vec<T>, &mut [T]) -> Elimination<T>,
    ) -> (FrontFactors<T>, Vec<T>) {
        let (n, e) = (self.unknowns.len(), self.eliminated);
        let blank = || [e, n - e].map(|columns| vec![T::default(); n * columns]);
        let (halves, [first, mut rest]) = match &self.source {
            Source::Cells(cells) => {
                let add = |front, (k, &cell): (usize, &usize)| {
                    let matrix = cell_matrix(cell);
                    self.add(front, k, matrix.chunks_exact(matrix.len().isqrt()))
                };
                (Vec::new(), cells.iter().enumerate().fold(blank(), add))
            }
            Source::Halves(halves) => {
                let factor = |k: usize| halves[k].eliminate::<T>(cell_matrix, dense);
                let (first, second) = threads::join(self.is_shared, || factor(0), || factor(1));
                let add = |front, (k, input): (usize, Vec<T>)| {
                    let columns = input.chunks_exact(halves[k].unknowns.len());
                    self.add(front, k, columns.map(|column| &column[halves[k].eliminated..]))
                };
                (vec![first.0, second.0], [first.1, second.1].into_iter().enumerate().fold(blank(), add))
            }
        };
        (FrontFactors { own: dense(n, first, &mut rest), halves }, rest)
    }

    /// Adds the columns of an input to a front, which is kept as its eliminated columns and the rest.
    fn add<'a, T: Real + 'a>(
        &self,
        mut front: [Vec<T>; 2],
        input: usize,
        columns: impl Iterator<Item = &'a [T]>,
    ) -> [Vec<T>; 2] {
        let (n, e, runs) = (self.unknowns.len(), self.eliminated, &self.runs[input]);
        for (column, j) in columns.zip(runs.iter().flat_map(|run| run.at(run.to))) {
            let target = if j < e { &mut front[0][j * n..] } else { &mut front[1][(j - e) * n..] };
            for run in runs {
                let pairs = target[run.at(run.to)].iter_mut().zip(&column[run.at(run.from)]);
                pairs.for_each(|(entry, &value)| *entry += value);
            }
        }
        front
    }

    /// Solves with the factors in place.
    pub fn solve<T: Real>(&self, factors: &FrontFactors<T>, x: &mut [f64]) {
        let mut found = vec![0.0; self.all_eliminated];
        let local = self.forward(factors, x, &mut found);
        self.backward(factors, local, &mut found);
        self.put_back(&found, x);
    }

    /// Runs a `job` on each half, with its number and its part of a vector that is in the order of elimination.
    fn each_half<R: Send>(
        &self,
        below: &mut [f64],
        job: impl Fn(usize, &Front, &mut [f64]) -> R + Sync,
    ) -> Option<[(&Front, R); 2]> {
        let Source::Halves(halves) = &self.source else { return None };
        let (first, second) = below.split_at_mut(halves[0].all_eliminated);
        let is_shared = self.is_shared && self.stored > WORTH_A_SHARED_SOLVE;
        let (first, second) = threads::join(is_shared, || job(0, &halves[0], first), || job(1, &halves[1], second));
        Some([(&halves[0], first), (&halves[1], second)])
    }

    /// Solves with L into `found`. Gives a vector over the front, which ends in what is to be added to the next one's.
    fn forward<T: Real>(&self, factors: &FrontFactors<T>, right: &[f64], found: &mut [f64]) -> Vec<f64> {
        let (own, below) = found.split_at_mut(self.eliminated);
        let inputs = self.each_half(below, |k, half, found| half.forward(&factors.halves[k], right, found));
        let mut local = Vec::with_capacity(self.unknowns.len());
        local.extend(self.unknowns[..self.eliminated].iter().map(|&i| right[i as usize]));
        local.resize(self.unknowns.len(), 0.0);
        for ((half, input), runs) in inputs.iter().flatten().zip(&self.runs) {
            for run in runs {
                let pairs = local[run.at(run.to)].iter_mut().zip(&input[half.eliminated..][run.at(run.from)]);
                pairs.for_each(|(entry, value)| *entry += value);
            }
        }
        factors.own.forward(&mut local);
        own.copy_from_slice(&local[..self.eliminated]);
        local
    }

    /// Solves with U in `found`. The `local` vector over the front ends in the solution for the unknowns that remain.
    fn backward<T: Real>(&self, factors: &FrontFactors<T>, mut local: Vec<f64>, found: &mut [f64]) {
        let (own, below) = found.split_at_mut(self.eliminated);
        local[..self.eliminated].copy_from_slice(own);
        factors.own.backward(&mut local);
        own.copy_from_slice(&local[..self.eliminated]);
        self.each_half(below, |k, half, found| {
            let mut part = Vec::with_capacity(half.unknowns.len());
            part.resize(half.eliminated, 0.0);
            self.runs[k].iter().for_each(|run| part.extend_from_slice(&local[run.at(run.to)]));
            half.backward(&factors.halves[k], part, found);
        });
    }

    /// From the order of elimination to that of the unknowns.
    fn put_back(&self, found: &[f64], x: &mut [f64]) {
        let (own, below) = found.split_at(self.eliminated);
        self.unknowns.iter().zip(own).for_each(|(&i, &value)| x[i as usize] = value);
        if let Source::Halves(halves) = &self.source {
            let (first, second) = below.split_at(halves[0].all_eliminated);
            halves[0].put_back(first, x);
            halves[1].put_back(second, x);
        }
    }
}

fn merge(first: &Open, second: &Open, cells_at: &[u32]) -> Open {
    let (mut merged, mut second) = (Vec::with_capacity(first.len() + second.len()), second.iter().copied().peekable());
    for &(unknown, missing) in first {
        merged.extend(std::iter::from_fn(|| second.next_if(|entry| entry.0 < unknown)));
        let supplied =
            second.next_if(|entry| entry.0 == unknown).map_or(0, |entry| cells_at[unknown as usize] - entry.1);
        merged.push((unknown, missing - supplied));
    }
    merged.extend(second);
    merged
}

fn runs(places: impl Iterator<Item = u32>) -> Box<[Run]> {
    let mut runs: Vec<Run> = Vec::with_capacity(16);
    for (from, to) in (0..).zip(places) {
        match runs.last_mut() {
            Some(run) if run.to + run.length == to => run.length += 1,
            _ => runs.push(Run { from, to, length: 1 }),
        }
    }
    runs[..].into()
}
