//! Which unknowns each cell couples.

use std::sync::Arc;

use crate::{Space, WeightedMesh};

/// The unknowns of one order on one mesh: enough to plan a factorisation, with no coefficient evaluated.
pub struct Numbering {
    pub(crate) weighted: Arc<WeightedMesh>,
    pub(crate) space: Space,
}

impl Numbering {
    /// The numbering that a [`Discrete`](crate::Discrete) of this order would have.
    pub fn new(weighted: &Arc<WeightedMesh>, order: usize) -> Self {
        Self { weighted: weighted.clone(), space: weighted.space(order) }
    }

    /// The mesh.
    pub fn weighted(&self) -> &WeightedMesh {
        &self.weighted
    }

    /// The space.
    pub fn space(&self) -> &Space {
        &self.space
    }
}
