//! Gmsh 2.2 and 4.1, in text and in binary.

mod elements;
mod model;

use rustc_hash::FxHashMap;

use crate::cursor::{Cursor, Scalar};
use crate::error::Result;
use crate::raw::RawMesh;
use model::{DOUBLE, INT, Model};

const DAMAGED: &str = "the file is damaged or cut off; export it again";

struct Reader<'a> {
    cursor: Cursor<'a>,
    mesh: RawMesh,
    model: Model,
    /// Tags may be sparse and in any order.
    index_of: FxHashMap<usize, usize>,
    /// The first node of the present section.
    first_of_section: usize,
    /// The bytes of a tag or a count in binary data.
    width: usize,
}

pub(super) fn read(bytes: &[u8]) -> Result<RawMesh> {
    let mut cursor = Cursor::new(bytes);
    cursor.seek(&["$MeshFormat"])?;
    let (version, binary, size) = (cursor.written()?, cursor.written()? != 0.0, cursor.index(4)?);
    if !((2.0..3.0).contains(&version) || version == 4.1) || ![4, 8].contains(&size) {
        return Err(cursor
            .error(format!("Gmsh format {version} with data size {size} is not read"))
            .with_help("convert it with `gmsh old.msh -save -format msh41 -o new.msh`"));
    }
    cursor.line();
    if binary {
        cursor.binary = Some(false);
        cursor.binary = Some(cursor.number(INT)? != 1.0);
    }
    let mesh = RawMesh::new(format!("Gmsh {version} {}", if binary { "binary" } else { "ASCII" }));
    let width = if version < 3.0 { 4 } else { size };
    let mut reader =
        Reader { cursor, mesh, model: Model::default(), index_of: FxHashMap::default(), first_of_section: 0, width };
    reader.sections(version < 3.0)?;
    let Reader { mut mesh, model, .. } = reader;
    model.check(&mut mesh)?;
    // The old format does not describe the model, so a side that was saved alone looks like an interval.
    mesh.may_be_partial = version < 3.0 && !mesh.labels.is_empty();
    Ok(mesh)
}

impl Reader<'_> {
    /// Any section may be repeated, and unknown ones are passed over.
    fn sections(&mut self, is_old: bool) -> Result<()> {
        let mut has_elements = false;
        while let Some(word) = self.cursor.word() {
            let Some(name) = word.strip_prefix(b"$").filter(|name| !name.starts_with(b"End")) else { continue };
            self.first_of_section = self.mesh.nodes.len();
            match name {
                b"Nodes" | b"ParametricNodes" if is_old => self.old_nodes(name != b"Nodes")?,
                b"Nodes" => self.blocks("nodes", Self::node_block)?,
                b"Elements" => {
                    if is_old { self.old_elements() } else { self.blocks("elements", Self::element_block) }?;
                    if self.cursor.word() != Some(b"$EndElements") {
                        return Err(self
                            .cursor
                            .error("the elements do not end where their header says")
                            .with_help(DAMAGED));
                    }
                    has_elements = true;
                    continue;
                }
                // A mesh is whole without these, and programs other than Gmsh write them loosely.
                b"PhysicalNames" => drop(model::read_names(self.cursor.clone(), &mut self.mesh)),
                b"Entities" | b"PartitionedEntities" => {
                    drop(self.model.read(self.cursor.clone(), self.width, name != b"Entities", &mut self.mesh));
                }
                _ => {}
            }
            if !self.cursor.pass(&[b"$End", name].concat()) {
                let name = String::from_utf8_lossy(&name[..name.len().min(40)]);
                if !has_elements || name == "Nodes" {
                    return Err(self.cursor.error(format!("the section ${name} does not end")).with_help(DAMAGED));
                }
                self.mesh.notes.warn(format!("the file ends inside ${name}, so more cells may have been cut off"));
                break;
            }
        }
        if has_elements { Ok(()) } else { Err(self.cursor.error("the file ends without $Elements").with_help(DAMAGED)) }
    }

    /// A later section may repeat a node, but not move it.
    fn node(&mut self, tag: usize) -> Result<()> {
        let point = self.cursor.point(3, DOUBLE)?;
        let index = *self.index_of.entry(tag).or_insert(self.mesh.nodes.len());
        match self.mesh.nodes.get(index) {
            None => self.mesh.add_node(point),
            Some(&known) if known == point && index < self.first_of_section => Ok(()),
            Some(_) => Err(self.cursor.error(format!("the node {tag} is defined twice"))),
        }
    }

    fn element(&mut self, code: usize) -> Result<()> {
        let count = elements::node_count(code).map_err(|error| self.cursor.place(error))?;
        let mut nodes = [0; elements::MOST_NODES];
        for node in &mut nodes[..count] {
            let tag = self.cursor.index(self.width)?;
            *node = *self
                .index_of
                .get(&tag)
                .ok_or_else(|| self.cursor.error(format!("an element uses the node {tag}, which is not defined")))?;
        }
        elements::add(&mut self.mesh, code, &nodes[..count])
    }

    fn old_nodes(&mut self, parametric: bool) -> Result<()> {
        let count = self.cursor.count("nodes")?;
        self.cursor.line();
        for _ in 0..count {
            let tag = self.cursor.index(self.width)?;
            self.node(tag)?;
            if parametric {
                let dimension = self.cursor.index(4)?;
                self.cursor.skip(1, INT)?;
                self.cursor.skip(dimension % 3, DOUBLE)?;
            }
        }
        Ok(())
    }

    fn old_elements(&mut self) -> Result<()> {
        let mut left = self.cursor.count("elements")?;
        self.cursor.line();
        while left > 0 {
            // Text gives each element's number first. Binary data has a header for each run of one type.
            let binary = usize::from(self.cursor.binary.is_some());
            let [first, second, tags] = [self.cursor.index(4)?, self.cursor.index(4)?, self.cursor.index(4)?];
            let (code, run) = if binary == 1 { (first, second.clamp(1, left)) } else { (second, 1) };
            for _ in 0..run {
                self.cursor.skip(binary, INT)?;
                // The first tag is the physical group.
                self.mesh.labels.select_tag(if tags > 0 { self.cursor.number(INT)?.abs() } else { 0.0 });
                self.cursor.skip(tags.saturating_sub(1), INT)?;
                self.element(code)?;
            }
            left -= run;
        }
        Ok(())
    }

    fn size(&mut self, what: &str) -> Result<usize> {
        let count = self.cursor.number(Scalar::Unsigned(self.width))?;
        self.cursor.plausible(count, what)
    }

    /// `block` takes the entity's dimension and tag, the block's third number, and its count.
    fn blocks(&mut self, what: &str, block: fn(&mut Self, (usize, i64), usize, usize) -> Result<()>) -> Result<()> {
        self.cursor.line();
        let (blocks, _) = (self.size("blocks")?, self.size(what)?);
        self.cursor.skip(2, Scalar::Unsigned(self.width))?;
        for _ in 0..blocks {
            let (dimension, tag, third, count) =
                (self.cursor.index(4)?, self.cursor.number(INT)?, self.cursor.index(4)?, self.size(what)?);
            block(self, (dimension, tag as i64), third, count)?;
        }
        Ok(())
    }

    fn node_block(&mut self, (dimension, _): (usize, i64), parametric: usize, count: usize) -> Result<()> {
        for tag in (0..count).map(|_| self.cursor.index(self.width)).collect::<Result<Vec<_>>>()? {
            self.node(tag)?;
            self.cursor.skip(if parametric == 0 { 0 } else { dimension }, DOUBLE)?;
        }
        Ok(())
    }

    fn element_block(&mut self, entity: (usize, i64), code: usize, count: usize) -> Result<()> {
        self.mesh.labels.select_entity(entity.0, entity.1);
        (0..count).try_for_each(|_| self.cursor.index(self.width).and_then(|_| self.element(code)))?;
        let end = self.mesh.cells.len();
        self.model.blocks.extend((count > 0).then_some((entity, end.saturating_sub(count)..end)));
        Ok(())
    }
}
