//! Physical groups: the parts of a mesh that its author named or numbered.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::Cells;

/// Marks a node that the mesh does not keep.
pub(crate) const UNUSED: u32 = u32::MAX;

/// A physical group of Gmsh, or the cells that share a label in Medit's, FreeFEM's or Triangle's format.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Group {
    /// The dimension of its cells.
    pub dimension: usize,
    /// Its number.
    pub tag: i64,
    /// Its name, if it has one.
    pub name: Option<String>,
    /// A part that lies in several groups is stored once.
    parts: Vec<Arc<Cells>>,
}

impl Group {
    /// Each cell's VTK type id and its indices into [`Reading::nodes`](crate::Reading::nodes).
    pub fn cells(&self) -> impl Iterator<Item = (u8, &[u32])> {
        self.parts.iter().flat_map(|part| part.iter())
    }
}

/// Collects the groups while a file is read.
#[derive(Default)]
pub(crate) struct Labels {
    /// By dimension and tag.
    pub names: FxHashMap<(usize, i64), String>,
    /// The tags of each part that is not labelled by a tag itself, by its dimension and number.
    pub tags_of_part: FxHashMap<(usize, i64), Vec<i64>>,
    /// The part to which new cells belong.
    present: Option<Part>,
    parts: BTreeMap<(usize, Part), Cells>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Tag(i64),
    Entity(i64),
}

impl Labels {
    /// The next cells are in the group of this tag, or in none if it is 0.
    pub fn select_tag(&mut self, tag: f64) {
        self.present = (tag != 0.0).then_some(Part::Tag(tag as i64));
    }

    /// The next cells are in the groups of this entity of the model.
    pub fn select_entity(&mut self, dimension: usize, entity: i64) {
        let has_groups = self.tags_of_part.get(&(dimension, entity)).is_some_and(|tags| !tags.is_empty());
        self.present = has_groups.then_some(Part::Entity(entity));
    }

    pub fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    pub fn add(&mut self, dimension: usize, vtk: u8, nodes: &[usize]) {
        if let Some(part) = self.present {
            self.parts.entry((dimension, part)).or_default().push(vtk, nodes.iter().map(|&node| node as u32));
        }
    }

    pub fn renumber(&mut self, numbers: &[u32]) {
        for cells in self.parts.values_mut() {
            cells.nodes.iter_mut().for_each(|node| *node = numbers[*node as usize]);
            if cells.nodes.contains(&UNUSED) {
                cells.retain(|_, nodes| !nodes.contains(&UNUSED));
            }
        }
    }

    pub fn into_groups(mut self) -> Vec<Group> {
        let mut groups: BTreeMap<(usize, i64), Vec<Arc<Cells>>> = BTreeMap::new();
        for ((dimension, part), cells) in self.parts {
            let tags = match part {
                Part::Tag(tag) => vec![tag],
                Part::Entity(entity) => self.tags_of_part.remove(&(dimension, entity)).unwrap_or_default(),
            };
            let cells = Arc::new(cells);
            tags.into_iter().for_each(|tag| groups.entry((dimension, tag)).or_default().push(cells.clone()));
        }
        let group =
            |((dimension, tag), parts)| Group { dimension, tag, name: self.names.remove(&(dimension, tag)), parts };
        groups.into_iter().map(group).collect()
    }
}
