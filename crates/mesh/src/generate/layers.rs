//! A core, and the scaled copies of the boundary around it.

use std::sync::Arc;

use super::core;
use crate::cells::cell::Node;
use crate::cells::gaps_are_valid;
use crate::cells::patch::{Form, Patch};
use crate::domain::region::collar::CORE_GAP;
use crate::symmetry::sector::Sector;
use crate::{Domain, InputError, Mesh};

impl Mesh {
    /// The coarsest mesh whose layers lie between the boundary scaled by 1 − gap, for each of the `gaps`.
    ///
    /// The core of a domain that is neither convex nor a ring always ends at the gap ½, and greater gaps are left out.
    pub fn layered(domain: &Domain, gaps: &[f64]) -> Result<Self, InputError> {
        if !gaps_are_valid(gaps) {
            let message = format!("the gaps {gaps:?} must fall from below 1 to above 0, and be two or more");
            return Err(InputError::new("gaps", message, "try [0.5, 0.1, 1e-2, 1e-4]"));
        }
        let beyond_core = gaps.iter().copied().filter(|&gap| gap < CORE_GAP);
        let gaps: Vec<f64> = if domain.is_convex() || domain.is_ring() {
            gaps.into()
        } else {
            [CORE_GAP].into_iter().chain(beyond_core).collect()
        };
        if gaps.len() < 2 {
            let message = format!("in a domain that is not convex, δ must be below {CORE_GAP}");
            return Err(InputError::new("delta", message, "use a smaller one, such as 0.05"));
        }
        Ok(Self::around(domain, core::patches(domain, 1.0 - gaps[0])?, &gaps, None))
    }

    /// [`Mesh::layered`], for gaps that are known to be valid.
    ///
    /// # Panics
    /// If they are not.
    pub fn new(domain: &Domain, gaps: &[f64]) -> Self {
        Self::layered(domain, gaps).unwrap_or_else(|error| panic!("{error}"))
    }

    /// The coarsest mesh that fills the domain up to its boundary, without layers. It suits a solution that stays finite.
    ///
    /// # Panics
    /// If a curved hole comes so close to another wall that no triangle fits between them.
    pub fn plain(domain: &Domain) -> Self {
        let mut mesh = Self::empty(domain, &[0.0]);
        core::patches(domain, 1.0)
            .unwrap_or_else(|error| panic!("{error}"))
            .into_iter()
            .for_each(|patch| mesh.add_patch(patch));
        mesh
    }

    /// Whether this is a solid of so many facets that it is like a plane mesh of *columns*, each of the cells under one facet.
    pub fn has_columns(&self) -> bool {
        self.dimension() == 3 && self.domain.has_many_facets()
    }

    pub(crate) fn around(domain: &Domain, core: Vec<Patch>, gaps: &[f64], sector: Option<Arc<Sector>>) -> Self {
        let mut mesh = Self { sector, ..Self::empty(domain, &gaps[..1]) };
        for patch in core {
            let outer = patch.facet().map_or([0.0; 2], |facet| mesh.crowding.strengths(domain, facet, gaps[0]));
            // Two strips must agree along their anchors.
            let inner = if matches!(patch.form, Form::Strip { .. }) { [0.0; 2] } else { outer };
            mesh.add_patch(Patch { stretches: [inner, outer], ..patch });
        }
        gaps[1..].iter().for_each(|&gap| mesh.add_layer(gap));
        mesh
    }

    fn add_patch(&mut self, patch: Patch) {
        let kept = self.sector.as_ref().zip(patch.facet()).map(|(sector, facet)| sector.middles[facet]);
        let (cell, middle) = (self.cells.len(), kept.unwrap_or(Some([0.5; 3])));
        let ends = patch.facet().map_or(patch.ends, |facet| self.crowding.ends(facet));
        self.patches.push(Patch { ends, ..patch });
        self.add_root(middle.is_some());
        let Some(middle) = middle else { return };
        for axis in (0..2).filter(|&axis| middle[axis] != 0.5) {
            let beyond = self.split(cell, axis)[usize::from(middle[axis] < 0.5)];
            self.nodes[self.cells.swap_remove(beyond).node] = Node::Absent;
            self.nodes[self.cells[cell].node] = Node::Leaf { cell };
        }
    }

    fn add_layer(&mut self, gap: f64) {
        let boundary = self.domain.boundary.clone();
        let half = 1 << (self.dimension() - 1);
        let next = self
            .patches
            .iter()
            .flat_map(|patch| patch.corners)
            .max()
            .map_or(0, |last| last + 1)
            .max(boundary.vertices.len() as u32);
        for (facet, base) in boundary.facets.iter().enumerate() {
            let below = if self.gaps.len() == 1 { facet } else { self.patches.len() - boundary.facets.len() };
            let inner = self.patches[below].corners;
            let corners =
                std::array::from_fn(|c| if c < half { inner[c + half] } else { next + base.corners[c % half] as u32 });
            let stretches = [self.patches[below].stretches[1], self.crowding.strengths(&self.domain, facet, gap)];
            self.add_patch(Patch {
                stretches,
                ..Patch::new(Form::Layer { facet, gaps: [self.delta(), gap] }, corners)
            });
        }
        self.gaps.push(gap);
    }

    /// Adds a layer out to the smaller `gap`, cut along the boundary as the present rim is.
    ///
    /// # Panics
    /// If `gap` is not between 0 and [`Mesh::delta`].
    pub fn extend(&mut self, gap: f64) {
        assert!(gap > 0.0 && gap < self.delta(), "a new layer must lie beyond the last");
        if self.product.is_some() {
            return self.extend_product(gap);
        }
        let (old, facets, last) = (self.patches.len(), self.domain.facets(), self.dimension() - 1);
        self.add_layer(gap);
        (old..old + facets).rev().for_each(|patch| self.continue_splits(patch - facets, patch, last, true));
    }

    /// Splits a patch as its neighbour `model` is split on their common side: the `upper` or lower one along `across`.
    pub(crate) fn continue_splits(&mut self, model: usize, patch: usize, across: usize, upper: bool) {
        let mut pending = vec![(self.roots[model], self.roots[patch])];
        while let Some((model, node)) = pending.pop() {
            match (self.nodes[model], self.nodes[node]) {
                (Node::Split { axis, first, .. }, _) if axis == across => {
                    pending.push((first + usize::from(upper), node))
                }
                (Node::Split { axis, first, .. }, Node::Leaf { cell }) => {
                    let halves = self.split(cell, axis).map(|cell| self.cells[cell].node);
                    pending.extend([(first, halves[0]), (first + 1, halves[1])]);
                }
                (Node::Split { first, .. }, Node::Split { first: own, .. }) => {
                    pending.extend([(first, own), (first + 1, own + 1)]);
                }
                _ => {}
            }
        }
    }
}
