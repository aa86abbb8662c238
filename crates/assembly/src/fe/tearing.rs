//! A solid's cells, joined only along their edges: the space of the BDDC preconditioner (Dohrmann, 2003).
//!
//! Each unknown inside a face gets a copy for each side. Far fewer unknowns then part the mesh, so the factors are small.

use blowup_mesh::{Mat3, grid_index};

use crate::Space;

/// A cell is a plate if it is thinner than this share of its width. Its two broad faces couple too strongly to be torn.
const PLATE: f64 = 0.8;
/// So do the faces across two axes whose normals have a cosine above this, as where a layer slides toward a corner.
const SHEARED: f64 = 0.99;

/// The copies of the unknowns on the sides of cells.
pub struct Tearing {
    /// The copies of an unknown run from its entry to the next.
    first: Vec<u32>,
    /// The copy that each cell has of each of its [unknowns](Space::cell_unknowns).
    pub cells: Vec<Vec<u32>>,
}

impl Tearing {
    /// Lengths are measured in the time that this `diffusion` takes to cross them.
    pub fn new(space: &Space, diffusion: &Mat3) -> Self {
        let (mesh, order) = (space.mesh(), space.order());
        let is_in_face = |unknown: usize| {
            let (cell, xi) = space.node(unknown);
            xi.iter().filter(|&&t| t == 0.0 || t == 1.0).count() == 1 && !mesh.is_pinched(cell, &xi)
        };
        let (mut may_tear, mut is_shared) =
            ((0..space.skeleton()).map(is_in_face).collect::<Vec<_>>(), vec![false; space.skeleton()]);
        for cell in 0..mesh.cells().len() {
            let gradients = mesh.map(cell, &[0.5; 3]).jacobian.try_inverse().unwrap_or_default();
            let metric = gradients * diffusion * gradients.transpose();
            let stiffness = metric.diagonal();
            let cosine = |i: usize, j: usize| metric[(i, j)].abs() / (stiffness[i] * stiffness[j]).sqrt();
            let thin = stiffness.imax();
            let is_plate = (0..3).all(|axis| axis == thin || stiffness[axis] < PLATE * PLATE * stiffness[thin]);
            let is_joined = [0, 1, 2].map(|axis| {
                (is_plate && axis == thin) || (0..3).any(|other| other != axis && cosine(axis, other) > SHEARED)
            });
            for (node, unknown, _) in space.dofs.terms(cell).into_iter().filter(|term| term.1 < space.skeleton()) {
                let index = grid_index(node, order + 1);
                let is_across =
                    |across: usize| (0..3).all(|axis| index[axis].is_multiple_of(order) == (axis == across));
                may_tear[unknown] &= !(0..3).any(|axis| is_joined[axis] && is_across(axis));
                is_shared[unknown] |= space.cell_of(unknown) != cell;
            }
        }
        let mut first = vec![0];
        for (may_tear, is_shared) in may_tear.into_iter().zip(is_shared) {
            first.push(first[first.len() - 1] + 1 + u32::from(may_tear && is_shared));
        }
        // The cells that hang on a face share one copy, since each sees only a part of it.
        let copy = |cell: usize, k: usize| if space.cell_of(k) == cell { first[k] } else { first[k + 1] - 1 };
        let copies = |cell: usize| space.cell_unknowns(cell).iter().map(|&k| copy(cell, k as usize)).collect();
        Self { cells: (0..mesh.cells().len()).map(copies).collect(), first }
    }

    /// The number of copies.
    pub fn size(&self) -> usize {
        self.first[self.first.len() - 1] as usize
    }

    /// The copies of each unknown in turn.
    pub fn copies(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        self.first.windows(2).map(|pair| pair[0] as usize..pair[1] as usize)
    }
}
