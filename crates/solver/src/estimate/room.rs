//! The part of a region in which the process rests.
//!
//! Behind a narrow passage u may be greater by many powers of ten. Its range there must not loosen the tolerance here.

use blowup_assembly::Discrete;

/// A passage ends the room if it is narrower than this share of it.
const NARROW: f64 = 0.5;

/// The surroundings of one unknown, as far as they can be reached without coming much nearer to a wall.
pub(super) struct Room {
    /// Its nodes are at least this far from the walls.
    pub depth: f64,
    /// For each cell, whether it holds a part of the room, or lies between that and a wall.
    pub cells: Vec<bool>,
}

impl Room {
    pub fn around(discrete: &Discrete, unknown: usize) -> Self {
        let (space, mesh) = (discrete.space(), discrete.weighted().mesh());
        let (count, depth) = (mesh.cells().len(), NARROW * discrete.scales(unknown).1);
        let mut neighbours = vec![Vec::new(); count];
        for cell in 0..count {
            let shared = space.cell_unknowns(cell).iter().map(|&k| k as usize);
            for other in shared.filter(|&k| discrete.scales(k).1 >= depth).map(|k| space.cell_of(k)) {
                if other != cell && neighbours[cell].last() != Some(&other) {
                    neighbours[cell].push(other);
                    neighbours[other].push(cell);
                }
            }
        }
        let (mut cells, mut walls) = (vec![false; count], vec![false; mesh.domain().facets()]);
        let mut pending = vec![space.cell_of(unknown)];
        while let Some(cell) = pending.pop() {
            if !std::mem::replace(&mut cells[cell], true) {
                mesh.facet_of(cell).into_iter().for_each(|facet| walls[facet] = true);
                pending.extend(&neighbours[cell]);
            }
        }
        for (cell, is_in) in cells.iter_mut().enumerate() {
            *is_in |= mesh.facet_of(cell).is_some_and(|facet| walls[facet]);
        }
        Self { depth, cells }
    }
}
