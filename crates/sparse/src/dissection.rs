//! Nested dissection (George, 1973) of the elements of a mesh.
//!
//! A set of elements is cut where the fewest entities are shared, among cuts along a few given coordinates. That takes
//! far less time than a general graph partitioner, and serves every order.

use blowup_dense::threads;

/// Halves of so many elements go to two threads, each with scratch space of its own.
const WORTH_A_THREAD: usize = 10_000;

/// Each side of a cut keeps at least one part in this many, so that the tree stays shallow.
const LEAST_PART: usize = 6;

/// Elements, grouped in halves.
pub struct Dissection(pub(crate) Part);

pub(crate) enum Part {
    /// So few elements that they are best eliminated together.
    Group(Vec<usize>),
    Halves(Box<[Dissection; 2]>),
}

#[derive(Clone)]
struct Cutter<'a> {
    couplings: &'a [&'a [u32]],
    /// The candidate coordinates, each with a value for every cell.
    keys: &'a [Vec<f64>],
    /// The first and the last position of each entity in the present ordering.
    spans: Vec<(usize, usize)>,
    /// The most cells in a group.
    group: usize,
    /// The block of each cell, or nothing.
    blocks: &'a [usize],
}

impl Dissection {
    /// Halves the elements until at most `group` are together.
    ///
    /// `couplings` numbers the entities, such as vertices and edges, that each element has. Each of the `keys` is a
    /// coordinate along which to try a cut, with a value for every element.
    pub fn new(couplings: Vec<&[u32]>, keys: Vec<Vec<f64>>, group: usize) -> Self {
        Self::of(&couplings, &keys, group.max(1), &[])
    }

    /// The same down to single elements, where the cuts run between `blocks` for as long as they can.
    ///
    /// `blocks` has a number for every element.
    pub fn in_blocks(couplings: Vec<&[u32]>, keys: Vec<Vec<f64>>, blocks: &[usize]) -> Self {
        Self::of(&couplings, &keys, 1, blocks)
    }

    fn of(couplings: &[&[u32]], keys: &[Vec<f64>], group: usize, blocks: &[usize]) -> Self {
        let entities = couplings.iter().copied().flatten().max().map_or(0, |&last| last as usize + 1);
        let mut all: Vec<usize> = (0..couplings.len()).collect();
        Cutter { couplings, keys, spans: vec![(usize::MAX, 0); entities], group, blocks }.dissect(&mut all)
    }

    /// The elements in the order in which they are eliminated.
    pub fn order(&self) -> Vec<usize> {
        match &self.0 {
            Part::Group(group) => group.clone(),
            Part::Halves(halves) => halves.iter().flat_map(Self::order).collect(),
        }
    }
}

impl Cutter<'_> {
    fn dissect(&mut self, cells: &mut [usize]) -> Dissection {
        if cells.len() <= self.group {
            return Dissection(Part::Group(cells.to_vec()));
        }
        let mut best = (f64::INFINITY, cells.len() / 2);
        let (mut ordered, mut keyed) = (cells.to_vec(), Vec::with_capacity(cells.len()));
        let blocks = self.blocks;
        let has_blocks = !blocks.is_empty() && cells.iter().any(|&cell| blocks[cell] != blocks[cells[0]]);
        for key in self.keys {
            keyed.clear();
            keyed.extend(ordered.iter().map(|&cell| (key[cell], cell)));
            if has_blocks {
                keyed.sort_by_key(|keyed| blocks[keyed.1]);
                for block in keyed.chunk_by_mut(|a, b| blocks[a.1] == blocks[b.1]) {
                    let mean = block.iter().map(|keyed| keyed.0).sum::<f64>() / block.len() as f64;
                    block.iter_mut().for_each(|keyed| keyed.0 = mean);
                }
            }
            keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
            ordered.iter_mut().zip(&keyed).for_each(|(cell, keyed)| *cell = keyed.1);
            let cut = self.best_cut(&ordered, has_blocks);
            if cut.0 < best.0 {
                best = cut;
                cells.copy_from_slice(&ordered);
            }
        }
        let (first, second) = cells.split_at_mut(best.1);
        let halves = match first.len().min(second.len()) {
            ..WORTH_A_THREAD => (self.dissect(first), self.dissect(second)),
            _ => {
                let mut other = self.clone();
                threads::join(true, || self.dissect(first), || other.dissect(second))
            }
        };
        Dissection(Part::Halves(Box::new(halves.into())))
    }

    /// The score and the position of the best cut through cells in this order.
    fn best_cut(&mut self, cells: &[usize], has_blocks: bool) -> (f64, usize) {
        let n = cells.len();
        let entities = || {
            cells
                .iter()
                .enumerate()
                .flat_map(|(position, &cell)| self.couplings[cell].iter().map(move |&e| (position, e as usize)))
        };
        entities().for_each(|(position, entity)| self.spans[entity] = (self.spans[entity].0.min(position), position));
        let mut changes = vec![0_i32; n + 1];
        for (_, entity) in entities() {
            let (first, last) = std::mem::replace(&mut self.spans[entity], (usize::MAX, 0));
            if first < last {
                changes[first + 1] += 1;
                changes[last + 1] -= 1;
            }
        }
        let (mut shared, mut best) = (0, (f64::INFINITY, n / 2));
        for (position, change) in changes.iter().enumerate().take(n).skip(1) {
            shared += change;
            let score = f64::from(shared + 1) / (position * (n - position)) as f64;
            let is_allowed = !has_blocks || self.blocks[cells[position - 1]] != self.blocks[cells[position]];
            if is_allowed && LEAST_PART * position.min(n - position) >= n && score < best.0 {
                best = (score, position);
            }
        }
        best
    }
}
