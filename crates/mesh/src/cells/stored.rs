//! Meshes in a form for storage.

use serde::{Deserialize, Serialize};

use super::cell::Node;
use super::gaps_are_valid;
use super::interval::Interval;
use super::patch::{Form, Patch};
use super::product::Product;
use crate::{Domain, Mesh};

/// All that defines a mesh of a given domain, for storage.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct MeshData {
    core: Vec<Patch>,
    gaps: Vec<f64>,
    /// The trees in preorder: the axis of each split as a digit, and a full stop for each cell.
    splits: String,
    /// Each patch's stretches. Version 1 of the saved solution has none, and means the rule in `stretch.rs`.
    #[serde(default, rename = "warps")]
    stretches: Vec<[[f64; 2]; 2]>,
    #[serde(default)]
    product: Option<Product>,
}

impl Mesh {
    /// The mesh in a form for storage, and its cells in the order in which [`Mesh::restore`] numbers them.
    pub fn store(&self) -> (MeshData, Vec<usize>) {
        let (mut splits, mut order) = (String::new(), Vec::new());
        let mut pending: Vec<usize> = self.roots.iter().rev().copied().collect();
        while let Some(node) = pending.pop() {
            match self.nodes[node] {
                Node::Leaf { cell } => {
                    splits.push('.');
                    order.push(cell);
                }
                Node::Split { axis, first, .. } => {
                    splits.push(char::from(b'0' + axis as u8));
                    pending.extend([first + 1, first]);
                }
                Node::Absent => splits.push('-'),
            }
        }
        let core = self.patches.iter().filter(|patch| !matches!(patch.form, Form::Layer { .. })).cloned().collect();
        let stretches = self.patches.iter().map(|patch| patch.stretches).collect();
        (MeshData { core, gaps: self.gaps.clone(), splits, stretches, product: self.product.clone() }, order)
    }

    /// The mesh that was stored, or `None` if the data describe no mesh of this domain.
    pub fn restore(domain: &Domain, data: &MeshData) -> Option<Self> {
        gaps_are_valid(&data.gaps).then_some(())?;
        let mut mesh = match &data.product {
            Some(product) => Self::of_product(domain, &data.gaps, product.clone().checked(domain)?),
            None => Self::restore_star(domain, data)?,
        };
        let mut pending: Vec<usize> = (0..mesh.cells.len()).rev().collect();
        let mut cells = Vec::new();
        for symbol in data.splits.chars() {
            let cell = pending.pop()?;
            if symbol == '.' {
                cells.push(mesh.cells[cell]);
                continue;
            }
            let axis = symbol.to_digit(10).map(|axis| axis as usize).filter(|&axis| axis < domain.dimension())?;
            (mesh.cells[cell].intervals[axis].depth() < Interval::DEEPEST).then_some(())?;
            pending.extend(mesh.split(cell, axis).into_iter().rev());
        }
        cells.iter().enumerate().for_each(|(cell, leaf)| mesh.nodes[leaf.node] = Node::Leaf { cell });
        pending.is_empty().then_some(Self { cells, ..mesh })
    }

    fn restore_star(domain: &Domain, data: &MeshData) -> Option<Self> {
        let facets = domain.facets();
        let in_place = |(i, patch): (usize, &Patch)| {
            let numbered = patch.corners.iter().all(|&corner| corner < 1 << 30);
            numbered && !matches!(patch.form, Form::Layer { .. }) && patch.facet() == (i < facets).then_some(i)
        };
        let fits = data.core.len() >= facets && data.gaps.len().checked_mul(facets)? <= data.splits.len();
        (fits && data.core.iter().enumerate().all(in_place)).then_some(())?;
        let mut mesh = Self::around(domain, data.core.clone(), &data.gaps, None);
        (data.stretches.is_empty() || data.stretches.len() == mesh.patches.len()).then_some(())?;
        mesh.patches.iter_mut().zip(&data.stretches).for_each(|(patch, stretches)| patch.stretches = *stretches);
        Some(mesh)
    }
}
