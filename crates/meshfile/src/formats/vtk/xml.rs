//! VTK's XML unstructured grids and polygonal data.

use roxmltree::{Document, Node};

use super::arrays::Arrays;
use super::{Lists, POLY_SECTIONS, POLYHEDRON, add_cells, other_dataset};
use crate::cursor::whole;
use crate::error::{Error, Result};
use crate::raw::RawMesh;

/// The most tags and texts in a document, which is ample for hundreds of pieces.
const MOST_XML_NODES: u32 = 20_000;

pub(crate) fn read(bytes: &[u8]) -> Result<RawMesh> {
    // Raw appended data are no XML, so the document is closed before them.
    let (head, tail) = bytes.split_at(memchr::memmem::find(bytes, b"<AppendedData").unwrap_or(bytes.len()));
    let text = String::from_utf8_lossy(head) + if tail.is_empty() { "" } else { "</VTKFile>" };
    let limits = roxmltree::ParsingOptions { nodes_limit: MOST_XML_NODES, ..Default::default() };
    let document = Document::parse_with_options(&text, limits)
        .map_err(|error| Error::new(format!("the XML is damaged: {error}")))?;
    let root = document.root_element();
    let dataset = root.attribute("type").unwrap_or("UnstructuredGrid");
    if !["UnstructuredGrid", "PolyData"].contains(&dataset) {
        return Err(other_dataset(dataset));
    }
    let (tag, data) = tail.split_at(memchr::memchr(b'_', tail).map_or(0, |at| at + 1));
    let arrays = &Arrays { root, appended: (data, memchr::memmem::find(tag, b"raw").is_some()) };
    let mut mesh = RawMesh::new("VTK XML");
    for node in root.descendants().filter(|node| node.has_tag_name("Piece")) {
        let (piece, first) = (Piece { node, arrays }, mesh.nodes.len());
        if piece.claim("Points") == Some("0") {
            continue;
        }
        piece.add_points(&mut mesh)?;
        if dataset == "PolyData" { piece.add_polygons(&mut mesh, first) } else { piece.add_grid(&mut mesh, first) }?;
    }
    Ok(mesh)
}

struct Piece<'a> {
    node: Node<'a, 'a>,
    arrays: &'a Arrays<'a>,
}

impl<'a> Piece<'a> {
    fn find(&self, parent: &str, name: Option<&str>) -> Option<Node<'a, 'a>> {
        let children = self.node.children().filter(|node| node.has_tag_name(parent)).flat_map(|node| node.children());
        children
            .filter(|node| node.has_tag_name("DataArray"))
            .find(|node| name.is_none() || node.attribute("Name") == name)
    }

    fn array(&self, parent: &str, name: Option<&str>) -> Result<Vec<f64>> {
        let found = self.find(parent, name);
        let line = || self.node.document().text_pos_at(found.unwrap_or(self.node).range().start).row as usize;
        found
            .ok_or_else(|| Error::new(format!("a piece has no {}", name.unwrap_or(parent))))
            .and_then(|node| self.arrays.decode(node))
            .map_err(|error| error.at_line(line()))
    }

    fn lists(&self, parent: &str, ends: &str, items: &str) -> Result<Lists> {
        Ok(Lists { ends: self.array(parent, Some(ends))?, items: self.array(parent, Some(items))? })
    }

    fn claim(&self, what: &str) -> Option<&str> {
        self.node.attribute(&*format!("NumberOf{what}")).map(str::trim)
    }

    fn require_count(&self, what: &str, found: usize) -> Result<()> {
        match self.claim(what).filter(|claimed| claimed.parse() != Ok(found)) {
            Some(claimed) => Err(Error::new(format!(
                "the header claims NumberOf{what}=\"{claimed:.30}\", but the data hold {found}"
            ))),
            None => Ok(()),
        }
    }

    fn add_points(&self, mesh: &mut RawMesh) -> Result<()> {
        let is_plane =
            self.find("Points", None).is_some_and(|array| array.attribute("NumberOfComponents") == Some("2"));
        let (values, components) = (self.array("Points", None)?, if is_plane { 2 } else { 3 });
        self.require_count("Points", values.len() / components)?;
        values.chunks_exact(components).try_for_each(|x| mesh.add_node([x[0], x[1], x.get(2).copied().unwrap_or(0.0)]))
    }

    fn add_polygons(&self, mesh: &mut RawMesh, first: usize) -> Result<()> {
        for (_, section, vtk) in POLY_SECTIONS {
            if self.claim(section).map_or(self.find(section, None).is_some(), |count| count != "0") {
                let cells = self.lists(section, "offsets", "connectivity")?;
                self.require_count(section, cells.ends.len())?;
                add_cells(mesh, first, &vec![vtk; cells.ends.len()], &cells.slices()?)?;
            }
        }
        Ok(())
    }

    fn add_grid(&self, mesh: &mut RawMesh, first: usize) -> Result<()> {
        let (types, lists) = (self.array("Cells", Some("types"))?, self.lists("Cells", "offsets", "connectivity")?);
        self.require_count("Cells", types.len())?;
        let faces = if types.contains(&POLYHEDRON) { self.faces()? } else { Lists::default() };
        let (mut cells, faces) = (lists.slices()?, faces.slices()?);
        for (k, cell) in cells.iter_mut().enumerate().filter(|(k, _)| types.get(*k) == Some(&POLYHEDRON)) {
            *cell = faces.get(k).copied().unwrap_or_default();
        }
        add_cells(mesh, first, &types, &cells)
    }

    /// For each cell its count of faces and each face with its length, as files before version 2.3 store them.
    fn faces(&self) -> Result<Lists> {
        if self.find("Cells", Some("faces")).is_some() {
            return self.lists("Cells", "faceoffsets", "faces");
        }
        let faces = self.lists("Cells", "face_offsets", "face_connectivity")?;
        let cells = self.lists("Cells", "polyhedron_offsets", "polyhedron_to_faces")?;
        let (faces, mut streams) = (faces.slices()?, Lists::default());
        let mut uses = vec![0; faces.len()];
        for cell in cells.slices()? {
            streams.items.push(cell.len() as f64);
            for &number in cell {
                let face = whole(number).filter(|&face| uses.get(face).is_some_and(|&uses| uses < 2));
                let face = face.ok_or_else(|| {
                    Error::new(format!("the face {number} is missing, or in more than two polyhedra"))
                })?;
                uses[face] += 1;
                streams.items.push(faces[face].len() as f64);
                streams.items.extend(faces[face]);
            }
            streams.ends.push(streams.items.len() as f64);
        }
        Ok(streams)
    }
}
