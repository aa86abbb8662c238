//! Meshes of one sector of a symmetric domain, and the whole meshes that they stand for.
//!
//! A symmetric solution has no flux through a mirror, which is the weak form's natural condition. So a mesh that leaves
//! out the cells beyond the mirrors gives the same solution.

use std::sync::Arc;

use crate::cells::cell::Node;
use crate::symmetry::sector::{Image, Part, Sector, Turn};
use crate::{Mesh, Vec3};

impl Mesh {
    /// The cells between those mirrors of the domain whose unit normals pass `allows`. `None` if there is no such mirror.
    ///
    /// Only points in that sector can be located in the result. [`Mesh::unfolded`] makes it whole again.
    pub fn folded(&self, allows: &dyn Fn(&Vec3) -> bool) -> Option<Mesh> {
        if let Some(product) = &self.product {
            return self.fold_product(product, allows);
        }
        let core = &self.patches[..self.core_patches()];
        let is_fan = self.domain.is_convex()
            && core.len() == self.domain.facets()
            && core.iter().all(|patch| patch.apex() == Vec3::zeros());
        (is_fan && self.sector.is_none()).then_some(())?;
        let sector = Arc::new(Sector::find(&self.domain, allows)?);
        let mut mesh = Self::around(&self.domain, core.to_vec(), &self.gaps, Some(sector));
        mesh.copy_trees(self);
        Some(mesh)
    }

    /// Splits each cell as it is split in a mesh with the same patches.
    pub(crate) fn copy_trees(&mut self, from: &Mesh) {
        for cell in 0..self.cells().len() {
            self.copy_splits(cell, from, from.roots[self.cells()[cell].patch], Turn::NONE, &mut |_, _| {});
        }
    }

    /// Splits a cell as the image of a `patch` of another mesh, and notes the origin of each piece.
    pub(crate) fn copy_image(
        &mut self,
        cell: usize,
        from: &Mesh,
        patch: usize,
        turn: Turn,
        origins: &mut Vec<(usize, Turn)>,
    ) {
        self.copy_splits(cell, from, from.roots[patch], turn, &mut |cell, origin| {
            origins.resize(origins.len().max(cell + 1), (0, turn));
            origins[cell] = (origin, turn);
        });
    }

    /// How many copies of this mesh fill the domain.
    pub fn copies(&self) -> usize {
        let of_product = || self.product.as_ref().map_or(1, |product| product.copies());
        self.sector.as_ref().map_or_else(of_product, |sector| sector.copies)
    }

    /// The whole mesh, and for each of its cells the one here whose image it is. `None` if this one is whole.
    pub fn unfolded(&self) -> Option<(Mesh, Vec<(usize, Turn)>)> {
        if let Some(product) = &self.product {
            return self.unfold_product(product);
        }
        let (sector, facets) = (self.sector.as_ref()?, self.domain.facets());
        let mut whole = Self::around(&self.domain, self.patches[..facets].to_vec(), &self.gaps, None);
        let mut origins = Vec::new();
        for first in (0..self.patches.len()).step_by(facets) {
            for &Image { source, part, turn } in &sector.tiles {
                let cell = whole.cell_of_part(first + part.facet, &part);
                whole.copy_image(cell, self, first + source, turn, &mut origins);
            }
        }
        Some((whole, origins))
    }

    /// The cell that is a part of a patch, which is cut for that if need be.
    fn cell_of_part(&mut self, patch: usize, part: &Part) -> usize {
        for axis in (0..2).filter(|&axis| part.is_cut(axis)) {
            let cell = self.descend(patch, &part.middle).0;
            if self.cells()[cell].widths[axis] == 1.0 {
                self.split(cell, axis);
            }
        }
        self.descend(patch, &part.middle).0
    }

    /// Splits a cell as the image of a tree in another mesh is split, and tells `found` each piece with its origin.
    fn copy_splits(&mut self, cell: usize, from: &Mesh, node: usize, turn: Turn, found: &mut dyn FnMut(usize, usize)) {
        let (along, at, first) = match from.nodes[node] {
            Node::Split { axis, at, first } => (axis, at, first),
            Node::Leaf { cell: origin } => return found(cell, origin),
            Node::Absent => return,
        };
        let axis = if turn.0[along].0 == along { along } else { 1 - along };
        let (backward, whole) = (turn.0[axis].1, self.cells()[cell]);
        let offset = if backward { 1.0 - at } else { at } - whole.lower[axis];
        let half = |upper: bool| first + usize::from(upper != backward);
        if offset <= 0.0 || offset >= whole.widths[axis] {
            return self.copy_splits(cell, from, half(offset <= 0.0), turn, found);
        }
        let [lower, upper] = self.split(cell, axis);
        self.copy_splits(lower, from, half(false), turn, found);
        self.copy_splits(upper, from, half(true), turn, found);
    }

    /// Adds the marks that keep a sector as symmetric as it is, so that its copies fit together.
    pub(crate) fn with_twins(&self, marks: Vec<(usize, [bool; 3])>) -> Vec<(usize, [bool; 3])> {
        let Some(sector) = self.sector.as_ref().filter(|sector| !sector.twins.is_empty()) else { return marks };
        let mut all = vec![[false; 3]; self.cells().len()];
        for (cell, axes) in marks {
            let found = &self.cells()[cell];
            let (facet, middle) =
                (found.patch % self.domain.facets(), std::array::from_fn(|k| found.lower[k] + 0.5 * found.widths[k]));
            let twins = sector.twins.iter().filter(|twin| twin.source == facet).map(|twin| {
                (self.descend(found.patch - facet + twin.part.facet, &twin.turn.apply(&middle)).0, twin.turn)
            });
            for (cell, turn) in twins.chain([(cell, Turn::NONE)]) {
                (0..3).for_each(|k| all[cell][k] |= axes[turn.0[k].0]);
            }
        }
        all.into_iter().enumerate().filter(|(_, axes)| axes.contains(&true)).collect()
    }
}
