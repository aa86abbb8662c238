//! Nested dissection of the cells.
//!
//! A set of cells is cut where the fewest vertices, edges and faces are shared, among cuts along a few coordinates that
//! suit a layered mesh. That takes far less time than a general graph partitioner, and serves every order.

use blowup_assembly::Grid;

/// Cells, grouped in halves.
pub(crate) enum Dissection {
    /// So few cells that they are best eliminated together.
    Group(Vec<usize>),
    Halves(Box<[Dissection; 2]>),
}

struct Cutter<'a> {
    couplings: Vec<&'a [u32]>,
    /// The candidate coordinates, each with a value for every cell.
    keys: Vec<Vec<f64>>,
    /// The first and the last position of each entity in the present ordering.
    spans: Vec<(usize, usize)>,
    /// The most cells in a group.
    group: usize,
}

impl Dissection {
    pub fn new(grid: &Grid) -> Self {
        let (mesh, couplings) = (grid.mesh(), grid.couplings());
        let (dimension, count) = (mesh.dimension(), mesh.cells().len());
        let coordinates = |cell: usize| {
            let (found, middle) = (&mesh.cells()[cell], mesh.map(cell, &[0.5; 3]).point);
            if let Some(reaches) = mesh.reaches() {
                return reaches.iter().map(|reach| reach.dot(&middle)).collect();
            }
            let facet = mesh.facet_of(cell).map_or(middle, |facet| mesh.domain().boundary(facet, [0.5; 2]).point);
            let unwarped = [0, 1].map(|k| found.lower[k] + 0.5 * found.widths[k]);
            let layered = mesh.facet_of(cell).filter(|_| dimension == 3 || mesh.gaps_of(cell).is_some());
            let ray = layered.map_or(middle, |facet| mesh.domain().boundary(facet, unwarped).point);
            let mut keys: Vec<f64> = (0..dimension).flat_map(|k| [ray[k], facet[k]]).collect();
            keys.extend((0..dimension - 1).map(|k| found.lower[k]));
            keys.push(mesh.gaps_of(cell).map_or(2.0 - found.lower[dimension - 1], |gaps| gaps[0]));
            keys
        };
        let by_cell: Vec<Vec<f64>> = (0..count).map(coordinates).collect();
        let keys = (0..by_cell[0].len()).map(|k| by_cell.iter().map(|keys| keys[k]).collect()).collect();
        Cutter { couplings, keys, spans: vec![(usize::MAX, 0); grid.unknowns(2)], group: [8, 4, 2][dimension - 1] }
            .dissect(&mut (0..count).collect::<Vec<_>>())
    }

    /// Appends the cells in the order in which they are eliminated.
    pub fn list(&self, cells: &mut Vec<usize>) {
        match self {
            Self::Group(group) => cells.extend(group),
            Self::Halves(halves) => halves.iter().for_each(|half| half.list(cells)),
        }
    }
}

impl Cutter<'_> {
    fn dissect(&mut self, cells: &mut [usize]) -> Dissection {
        if cells.len() <= self.group {
            return Dissection::Group(cells.to_vec());
        }
        let mut best = (f64::INFINITY, cells.len() / 2);
        let mut ordered = cells.to_vec();
        for key in 0..self.keys.len() {
            ordered.sort_by(|&a, &b| self.keys[key][a].total_cmp(&self.keys[key][b]));
            let cut = self.best_cut(&ordered);
            if cut.0 < best.0 {
                best = cut;
                cells.copy_from_slice(&ordered);
            }
        }
        let (first, second) = cells.split_at_mut(best.1);
        Dissection::Halves(Box::new([self.dissect(first), self.dissect(second)]))
    }

    /// The score and the position of the best cut through cells in this order.
    fn best_cut(&mut self, cells: &[usize]) -> (f64, usize) {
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
            if 6 * position.min(n - position) >= n && score < best.0 {
                best = (score, position);
            }
        }
        best
    }
}
