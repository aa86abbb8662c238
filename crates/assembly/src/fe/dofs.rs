//! The degrees of freedom of continuous piecewise polynomials: which unknowns give each cell's nodal values.

use blowup_mesh::{Mesh, Topology, grid_index};

use super::constraints::{Constraints, Patterns, Row};
use crate::Basis;

/// The unknowns on the cells' sides come first, and then those inside each cell in turn.
#[derive(Debug)]
pub(crate) struct DofMap {
    pub order: usize,
    /// The number of unknowns on the sides.
    pub skeleton: usize,
    /// The number of unknowns inside a cell.
    pub inner: usize,
    /// A cell's nodes: the inner ones, and then the outer ones.
    pub layout: Vec<usize>,
    pub constraints: Vec<Constraints>,
    /// For each unknown, a cell and the node of that cell whose value it is.
    pub owners: Vec<(u32, u32)>,
}

/// The nodes on the sides of all cells, numbered so that those which do not hang come first and are the unknowns.
struct Nodes<'a> {
    mesh: &'a Mesh,
    topology: &'a Topology,
    basis: &'static Basis,
    /// For each cell, its outer nodes at their places in its grid.
    of_cells: Vec<Vec<u32>>,
    /// Each node's entity, and its index in the entity's owner.
    places: Vec<(usize, usize)>,
    free: usize,
    /// Each hanging node as a sum of unknowns, once it is known.
    rows: Vec<Vec<(u32, f64)>>,
}

impl DofMap {
    /// The number of unknowns that the space of this order would have.
    pub fn count(topology: &Topology, order: usize) -> usize {
        topology
            .entities()
            .iter()
            .filter(|entity| entity.master.is_none())
            .map(|entity| (order - 1).pow(entity.dimension as u32))
            .sum()
    }

    pub fn new(mesh: &Mesh, topology: &Topology, order: usize) -> Self {
        let dimension = mesh.dimension();
        let is_inner = |&node: &usize| grid_index(node, order + 1)[..dimension].iter().all(|i| (1..order).contains(i));
        let (inner, outer): (Vec<usize>, Vec<usize>) = (0..(order + 1).pow(dimension as u32)).partition(is_inner);
        let mut nodes = Nodes::number(mesh, topology, order, &outer);
        (nodes.free..nodes.places.len()).for_each(|node| nodes.resolve(node));
        let mut scratch = (vec![u32::MAX; nodes.free], Patterns::default());
        let constraints = nodes.of_cells.iter().map(|cell| nodes.constraints(cell, &outer, &mut scratch)).collect();
        let owner = |&(entity, local): &(usize, usize)| (topology.entities()[entity].owner.0 as u32, local as u32);
        let mut owners = Vec::with_capacity(nodes.free + mesh.cells().len() * inner.len());
        owners.extend(nodes.places[..nodes.free].iter().map(owner));
        (0..mesh.cells().len()).for_each(|cell| owners.extend(inner.iter().map(|&node| (cell as u32, node as u32))));
        Self { order, skeleton: nodes.free, inner: inner.len(), layout: [inner, outer].concat(), constraints, owners }
    }

    pub fn len(&self) -> usize {
        self.owners.len()
    }

    /// A cell's nodal values.
    pub fn gather(&self, cell: usize, values: &[f64]) -> Vec<f64> {
        let ((inner, outer), mut nodal) = (self.layout.split_at(self.inner), vec![0.0; self.layout.len()]);
        inner.iter().zip(&values[self.skeleton + cell * self.inner..]).for_each(|(&k, &value)| nodal[k] = value);
        self.constraints[cell].gather(values, |k, value| nodal[outer[k]] = value);
        nodal
    }

    /// Tells `term` each node of a cell, with an unknown that it depends on and the weight of that unknown.
    #[inline(always)]
    pub fn for_each_term(&self, cell: usize, mut term: impl FnMut(usize, usize, f64)) {
        let (inner, outer) = self.layout.split_at(self.inner);
        inner.iter().zip(self.skeleton + cell * self.inner..).for_each(|(&node, unknown)| term(node, unknown, 1.0));
        self.constraints[cell].for_each_term(|k, unknown, weight| term(outer[k], unknown, weight));
    }

    /// The same as a list.
    pub fn terms(&self, cell: usize) -> Vec<(usize, usize, f64)> {
        let mut terms = Vec::with_capacity(self.layout.len());
        self.for_each_term(cell, |node, unknown, weight| terms.push((node, unknown, weight)));
        terms
    }

    /// Adds the transpose of [`DofMap::gather`] to `sums`.
    #[inline(always)]
    pub fn scatter(&self, cell: usize, sums: &mut [f64], nodal: impl Fn(usize) -> f64) {
        self.for_each_term(cell, |node, unknown, weight| sums[unknown] += weight * nodal(node));
    }
}

impl<'a> Nodes<'a> {
    fn number(mesh: &'a Mesh, topology: &'a Topology, order: usize, outer: &[usize]) -> Self {
        let (entities, dimension) = (topology.entities(), mesh.dimension());
        let free = DofMap::count(topology, order) - mesh.cells().len() * (order - 1).pow(dimension as u32);
        let mut next = [0, free];
        let starts: Vec<usize> = (entities.iter())
            .map(|entity| {
                let count = if entity.dimension < dimension { (order - 1).pow(entity.dimension as u32) } else { 0 };
                let next = &mut next[usize::from(entity.master.is_some())];
                std::mem::replace(next, *next + count)
            })
            .collect();
        let mut places = vec![(0, 0); next[1]];
        let layout = |local: usize| {
            let index = grid_index(local, order + 1);
            (index, index.iter().rev().fold(0, |side, &i| 3 * side + usize::from(i > 0) + usize::from(i == order)))
        };
        let layout: Vec<_> = outer.iter().copied().map(layout).collect();
        let of_cell = |cell: usize| {
            let mut nodes = vec![u32::MAX; outer[outer.len() - 1] + 1];
            for (&local, &(index, which)) in outer.iter().zip(&layout) {
                let side = &topology.sides(cell)[which];
                let along = |&(axis, backward): &(u8, bool)| {
                    if backward { order - index[usize::from(axis)] } else { index[usize::from(axis)] }
                };
                let node = starts[side.entity]
                    + side.axes.iter().flatten().rev().fold(0, |sum, axis| sum * (order - 1) + along(axis) - 1);
                if entities[side.entity].owner == (cell, which) {
                    places[node] = (side.entity, local);
                }
                nodes[local] = node as u32;
            }
            nodes
        };
        let of_cells = (0..mesh.cells().len()).map(of_cell).collect();
        Self {
            mesh,
            topology,
            basis: Basis::of(order),
            of_cells,
            rows: vec![Vec::new(); places.len() - free],
            places,
            free,
        }
    }

    /// A hanging node takes the value that its master's polynomial has there.
    #[inline]
    fn resolve(&mut self, node: usize) {
        if node >= self.free && self.rows[node - self.free].is_empty() {
            self.hang(node);
        }
    }

    fn hang(&mut self, node: usize) {
        let (entity, local) = self.places[node];
        let Some(master) = self.topology.entities()[entity].master else { return };
        let (n, dimension) = (self.basis.nodes().len(), self.mesh.dimension());
        let xi = self.topology.carry(self.mesh, entity, master, &grid_index(local, n).map(|i| self.basis.nodes()[i]));
        let weights = |axis: usize| {
            let values = if axis < dimension { self.basis.values(xi[axis]) } else { Basis::CONSTANT };
            (0..n).map(move |i| (i, values[i])).filter(|(_, weight)| weight.abs() > 1e-14)
        };
        let (along, across, outward) = (weights(0), weights(1), weights(2));
        let (owner, mut row) = (self.topology.entities()[master].owner.0, Vec::with_capacity(n));
        for (k, z) in outward {
            for (j, y) in across.clone() {
                for (i, x) in along.clone() {
                    let source = self.of_cells[owner][i + n * (j + n * k)];
                    self.resolve(source as usize);
                    self.for_each_term(source, |unknown, share| row.push((unknown, x * y * z * share)));
                }
            }
        }
        row.sort_unstable_by_key(|term| term.0);
        row.dedup_by(|term, kept| {
            kept.1 += if term.0 == kept.0 { term.1 } else { 0.0 };
            term.0 == kept.0
        });
        self.rows[node - self.free] = row;
    }

    #[inline]
    fn for_each_term(&self, node: u32, mut visit: impl FnMut(u32, f64)) {
        match (node as usize).checked_sub(self.free) {
            Some(hanging) => self.rows[hanging].iter().for_each(|&(unknown, share)| visit(unknown, share)),
            None => visit(node, 1.0),
        }
    }

    /// `column_of` is scratch space with an entry for each unknown.
    fn constraints(
        &self,
        nodes: &[u32],
        outer: &[usize],
        (column_of, patterns): &mut (Vec<u32>, Patterns),
    ) -> Constraints {
        let nodes = outer.iter().map(|&local| nodes[local]);
        let mut unknowns = Vec::with_capacity(nodes.len());
        nodes.clone().for_each(|node| self.for_each_term(node, |unknown, _| unknowns.push(unknown)));
        unknowns.sort_unstable();
        unknowns.dedup();
        unknowns.iter().enumerate().for_each(|(column, &unknown)| column_of[unknown as usize] = column as u32);
        let row = |node: u32| match (node as usize).checked_sub(self.free) {
            None => Row::Unknown(node),
            Some(hanging) => {
                let master = self.topology.entities()[self.places[node as usize].0].master;
                Row::Hanging { master: master.unwrap_or_default(), terms: &self.rows[hanging] }
            }
        };
        Constraints::new(unknowns, column_of, nodes.map(row), patterns)
    }
}
