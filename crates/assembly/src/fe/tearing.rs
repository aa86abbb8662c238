//! A solid's cells, joined only along some of their edges: the space of the BDDC preconditioner (Dohrmann, 2003).
//!
//! Each unknown inside a face gets a copy for each side. Far fewer unknowns then part the mesh, so the factors are small.
//! Under many facets the mesh is like a plane one of columns, and it is enough to join those along their corners.

use blowup_mesh::{Mat3, Mesh, grid_index};

use crate::Space;

/// A cell is a plate if it is thinner than this share of its width. Its two broad faces couple too strongly to be torn.
const PLATE: f64 = 0.3;
/// So do the faces across two axes whose normals have a cosine above this, as where a layer slides toward a corner.
const SHEARED: f64 = 0.99;
/// The side of a column stays joined only for a cell this thin, since each that does makes the factors much larger.
const FLAT_COLUMN: f64 = 0.3;

/// The copies of the unknowns on the sides of cells.
pub struct Tearing {
    /// The copies of an unknown run from its entry to the next.
    first: Vec<u32>,
    /// The copy that each cell has of each of its [unknowns](Space::cell_unknowns).
    pub cells: Vec<Vec<u32>>,
}

/// Where an unknown lies.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// Inside a face between two cells.
    Face,
    /// On the side between two columns, but not at a corner.
    Side,
    Joint,
}

impl Place {
    fn of(space: &Space, unknown: usize, has_columns: bool) -> Self {
        let (mesh, (cell, xi)) = (space.mesh(), space.node(unknown));
        let ends = |xi: &[f64]| xi.iter().filter(|&&t| t == 0.0 || t == 1.0).count();
        if mesh.is_pinched(cell, &xi) {
            Self::Joint
        } else if has_columns && ends(&mesh.cells()[cell].in_patch(&xi)[..2]) == 1 {
            Self::Side
        } else if ends(&xi) == 1 {
            Self::Face
        } else {
            Self::Joint
        }
    }
}

/// The axes across which a cell's faces stay joined.
fn joined_axes(mesh: &Mesh, cell: usize, diffusion: &Mat3, has_columns: bool) -> [bool; 3] {
    let gradients = mesh.map(cell, &[0.5; 3]).jacobian.try_inverse().unwrap_or_default();
    let metric = gradients * diffusion * gradients.transpose();
    let stiffness = metric.diagonal();
    let cosine = |i: usize, j: usize| metric[(i, j)].abs() / (stiffness[i] * stiffness[j]).sqrt();
    [0, 1, 2].map(|axis| {
        let thin = if has_columns && axis < 2 { FLAT_COLUMN } else { PLATE };
        let mut others = (0..3).filter(|&other| other != axis);
        others.clone().all(|other| stiffness[other] < thin * thin * stiffness[axis])
            || others.any(|other| cosine(axis, other) > SHEARED)
    })
}

impl Tearing {
    /// Lengths are measured in the time that this `diffusion` takes to cross them.
    pub fn new(space: &Space, diffusion: &Mat3) -> Self {
        let (mesh, order) = (space.mesh(), space.order());
        let has_columns = mesh.has_columns();
        let mut places: Vec<Place> =
            (0..space.skeleton()).map(|unknown| Place::of(space, unknown, has_columns)).collect();
        let facets: Vec<_> = (0..mesh.cells().len()).map(|cell| mesh.facet_of(cell)).collect();
        // The cells that hang on a face share one copy, since each sees only a part of it.
        let is_beyond = |place: Place, cell: usize, unknown: usize| match place {
            Place::Side => facets[space.cell_of(unknown)] != facets[cell],
            _ => space.cell_of(unknown) != cell,
        };
        let outer = space.dofs.layout[space.dofs.inner..].iter();
        let ends: Vec<_> = outer.map(|&node| grid_index(node, order + 1).map(|i| i.is_multiple_of(order))).collect();
        let mut is_shared = vec![false; space.skeleton()];
        for cell in 0..mesh.cells().len() {
            let is_joined = joined_axes(mesh, cell, diffusion, has_columns);
            space.dofs.constraints[cell].for_each_term(|node, unknown, _| {
                let is_at_end = ends[node];
                let is_across = |across: usize| match places[unknown] {
                    Place::Side => across < 2 && is_at_end[across],
                    _ => (0..3).all(|axis| is_at_end[axis] == (axis == across)),
                };
                if (0..3).any(|axis| is_joined[axis] && is_across(axis)) {
                    places[unknown] = Place::Joint;
                }
                is_shared[unknown] |= is_beyond(places[unknown], cell, unknown);
            });
        }
        let mut first = vec![0];
        for (place, is_shared) in places.iter().zip(is_shared) {
            first.push(first[first.len() - 1] + 1 + u32::from(*place != Place::Joint && is_shared));
        }
        let copy = |cell: usize, k: usize| if is_beyond(places[k], cell, k) { first[k + 1] - 1 } else { first[k] };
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
