//! The sides that only one cell has.

use crate::Cells;
use crate::kinds::Kind;

/// A side of a cell.
pub(crate) struct Side<'a> {
    pub kind: Kind,
    /// All the nodes of its cell.
    pub nodes: &'a [u32],
    /// Which of the cell's sides it is.
    pub number: usize,
}

impl Side<'_> {
    pub fn corners(&self) -> impl Iterator<Item = usize> {
        self.kind.side(self.number).map(|k| self.nodes[k] as usize)
    }
}

/// Pads the name of a side or a cell that has few corners.
pub(crate) const NO_NODE: u32 = u32::MAX;

/// The four least distinct numbers in ascending order, padded with [`NO_NODE`].
pub(crate) fn least_four(numbers: impl Iterator<Item = u32>) -> [u32; 4] {
    numbers.fold([NO_NODE; 4], |mut least, mut number| {
        if !least.contains(&number) {
            least.iter_mut().for_each(|kept| (*kept, number) = (number.min(*kept), number.max(*kept)));
        }
        least
    })
}

/// Sorts names of nodes in linear time: by their first node, and then within the few that share it.
pub(crate) fn sorted<T: Copy + Ord + Default>(names: Vec<([u32; 4], T)>) -> Vec<([u32; 4], T)> {
    let mut starts = vec![0; names.iter().map(|name| name.0[0] as usize + 2).max().unwrap_or(0)];
    names.iter().for_each(|name| starts[name.0[0] as usize + 1] += 1);
    (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
    let mut sorted = vec![Default::default(); names.len()];
    for name in names {
        let place: &mut usize = &mut starts[name.0[0] as usize];
        sorted[*place] = name;
        *place += 1;
    }
    sorted.chunk_by_mut(|a: &([u32; 4], T), b| a.0[0] == b.0[0]).for_each(<[_]>::sort_unstable);
    sorted
}

/// The sides that an odd number of cells have, which in a sound mesh is one.
pub(crate) fn unshared(cells: &Cells) -> Vec<Side<'_>> {
    let side = |cell: u32, number: u32| {
        let ((vtk, nodes), number) = (cells.get(cell as usize), number as usize);
        Kind::of(vtk, nodes.len()).filter(|kind| number < kind.sides()).map(|kind| Side { kind, nodes, number })
    };
    let mut names = Vec::new();
    for cell in 0..cells.len() as u32 {
        for side in (0..).map_while(|number| side(cell, number)) {
            let name = least_four(side.corners().map(|node| node as u32));
            // A side of a collapsed cell may have too few distinct corners to be one.
            if name[side.kind.dimension.max(1) - 1] != NO_NODE {
                names.push((name, (cell, side.number as u32)));
            }
        }
    }
    let names = sorted(names);
    let odd = names.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() % 2 == 1);
    odd.filter_map(|run| side(run[0].1.0, run[0].1.1)).collect()
}
