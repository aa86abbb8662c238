//! The geometry behind a Gmsh mesh, which shows whether all of it was saved.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::cursor::{Cursor, Scalar};
use crate::embedding::SAVE_ALL;
use crate::error::{Error, Result};
use crate::notes::counted;
use crate::raw::RawMesh;

pub(super) const INT: Scalar = Scalar::Signed(4);
pub(super) const DOUBLE: Scalar = Scalar::Float(8);

const ENTITIES: [&str; 4] = ["point", "curve", "surface", "volume"];

#[derive(Default)]
pub(super) struct Model {
    /// The tags of the entities that bound each entity, by its dimension and tag.
    boundaries: BTreeMap<(usize, i64), Vec<i64>>,
    /// The entity of each block of elements and, if they are of the highest dimension, their places among the cells.
    pub blocks: Vec<((usize, i64), Range<usize>)>,
    /// The entity of the model that each part of a partitioned mesh belongs to.
    parents: BTreeMap<(usize, i64), (usize, i64)>,
}

/// `$PhysicalNames` is text even in a binary file.
pub(super) fn read_names(mut cursor: Cursor, mesh: &mut RawMesh) -> Result<()> {
    cursor.binary = None;
    for _ in 0..cursor.count("names")? {
        let (dimension, tag) = (cursor.index(4)?, cursor.written()? as i64);
        let name = crate::decode_text(cursor.line())?.trim_matches('"').to_owned();
        mesh.labels.names.insert((dimension, tag), name);
        mesh.model_dimension = mesh.model_dimension.max(dimension.min(3));
    }
    Ok(())
}

impl Model {
    pub fn read(&mut self, mut cursor: Cursor, width: usize, is_partitioned: bool, mesh: &mut RawMesh) -> Result<()> {
        let tags = |cursor: &mut Cursor| -> Result<Vec<i64>> {
            (0..cursor.index(width)?).map(|_| Ok(cursor.number(INT)?.abs() as i64)).collect()
        };
        cursor.line();
        if is_partitioned {
            cursor.skip(1, Scalar::Unsigned(width))?;
            let ghosts = cursor.index(width)?;
            cursor.skip(ghosts.saturating_mul(2), INT)?;
        }
        let counts = [cursor.index(width)?, cursor.index(width)?, cursor.index(width)?, cursor.index(width)?];
        for dimension in (0..4).flat_map(|dimension| std::iter::repeat_n(dimension, counts[dimension])) {
            let entity = (dimension, cursor.number(INT)? as i64);
            if is_partitioned {
                self.parents.insert(entity, (cursor.index(4)?, cursor.number(INT)? as i64));
                tags(&mut cursor)?;
            }
            cursor.skip(if dimension == 0 { 3 } else { 6 }, DOUBLE)?;
            mesh.labels.tags_of_part.insert(entity, tags(&mut cursor)?);
            let boundary = if dimension == 0 { Vec::new() } else { tags(&mut cursor)? };
            if !is_partitioned {
                self.boundaries.insert(entity, boundary);
            }
        }
        Ok(())
    }

    /// Refuses a file that has neither the inside of the model nor all its boundary, and drops walls inside that.
    pub fn check(&self, mesh: &mut RawMesh) -> Result<()> {
        let Some(&(top, _)) = self.boundaries.keys().next_back() else { return Ok(()) };
        // Names may outlive what they named, so the entities have the last word.
        mesh.model_dimension = top;
        let whole = |entity: &(usize, i64)| *self.parents.get(entity).unwrap_or(entity);
        let saved: FxHashSet<(usize, i64)> = self.blocks.iter().map(|block| whole(&block.0)).collect();
        // An entity without a boundary is a label that a converter made up, and no part of a geometry.
        let parts = self.boundaries.range((top, i64::MIN)..).filter(|(_, boundary)| !boundary.is_empty());
        // Parts with one boundary are copies of each other.
        let all = parts.clone().map(|part| part.1).collect::<FxHashSet<_>>().len();
        let read =
            parts.clone().filter(|part| saved.contains(part.0)).map(|part| part.1).collect::<FxHashSet<_>>().len();
        if mesh.dimension == top && (1..all).contains(&read) {
            mesh.notes.warn(format!(
                "the model has {}, of which {} saved and read; {SAVE_ALL}",
                counted(all, ENTITIES[top]),
                if read == 1 { "1 was".into() } else { format!("{read} were") }
            ));
        }
        if mesh.dimension + 1 != top || mesh.dimension == 0 {
            return Ok(());
        }
        let mut bounding: Vec<i64> = parts.flat_map(|(_, boundary)| boundary).copied().collect();
        bounding.sort_unstable();
        let outer: Vec<i64> = bounding.chunk_by(|a, b| a == b).filter(|run| run.len() == 1).map(|run| run[0]).collect();
        if let Some(tag) = outer.iter().find(|&&tag| !saved.contains(&(top - 1, tag))) {
            let (part, side) = (ENTITIES[top], ENTITIES[top - 1]);
            let cause =
                format!("the model has a {part}, but only a part of its boundary was saved: {side} {tag} is missing");
            return Err(Error::new(cause).with_help(SAVE_ALL));
        }
        // What bounds two parts of the model lies inside it.
        let is_inner = |(dimension, tag): (usize, i64)| {
            dimension + 1 == top && bounding.binary_search(&tag).is_ok() && outer.binary_search(&tag).is_err()
        };
        let mut inner = vec![false; mesh.cells.len()];
        for (_, cells) in self.blocks.iter().filter(|block| block.0.0 == mesh.dimension && is_inner(whole(&block.0))) {
            inner.iter_mut().take(cells.end).skip(cells.start).for_each(|cell| *cell = true);
        }
        let count = inner.iter().filter(|&&cell| cell).count();
        if count > 0 {
            mesh.cells.retain(|cell, _| !inner[cell]);
            mesh.notes.repair(format!(
                "ignored {} between the {}s of the model",
                counted(count, "cell"),
                ENTITIES[top]
            ));
        }
        Ok(())
    }
}
