//! Triangle's and TetGen's `.node`, `.ele` and `.poly` files.

use std::path::Path;

use crate::cursor::{Cursor, Scalar};
use crate::error::{Error, Result};
use crate::raw::{Content, ORDERS, RawMesh};
use crate::text;

const NUMBER: Scalar = Scalar::Float(8);

/// The nodes of a file, and how it numbers them.
struct Nodes {
    mesh: RawMesh,
    first: usize,
    dimension: usize,
}

/// Reads a file that belongs with the one that was named.
fn with_file<T>(path: &Path, read: impl FnOnce(&mut Cursor) -> Result<T>) -> Result<T> {
    let text = text::load(path).and_then(|bytes| text::decode_text(&bytes));
    let text = text.map_err(|error| error.with_help("the .node file must lie beside its .ele or .poly file"));
    text.and_then(|text| read(&mut Cursor::new(text.as_bytes()))).map_err(|error| error.in_file(path))
}

/// Reads from the `.ele` file, or one whose name does not tell.
pub(super) fn from_cells(path: &Path) -> Result<RawMesh> {
    let nodes = with_file(&path.with_extension("node"), Nodes::read)?;
    with_file(path, |cursor| nodes.with_cells(cursor))
}

/// Reads from a `.node` or a `.poly` file. The cells of an `.ele` file beside it come before any outline.
pub(super) fn from_nodes(path: &Path, bytes: &[u8]) -> Result<RawMesh> {
    let mut cursor = Cursor::new(bytes);
    let mut nodes = Nodes::read(&mut cursor)?;
    if nodes.mesh.nodes.is_empty() {
        nodes = with_file(&path.with_extension("node"), Nodes::read)?;
    }
    let [cells, outline] = ["ele", "poly"].map(|ending| path.with_extension(ending));
    match cursor.peek() {
        Some(_) if !cells.is_file() => nodes.with_outline(&mut cursor),
        None if !cells.is_file() && outline.is_file() && outline != path => with_file(&outline, |cursor| {
            let own = Nodes::read(cursor)?;
            if own.mesh.nodes.is_empty() { nodes } else { own }.with_outline(cursor)
        }),
        _ => with_file(&cells, |cursor| nodes.with_cells(cursor)),
    }
}

impl Nodes {
    fn read(cursor: &mut Cursor) -> Result<Self> {
        let (count, dimension) = (cursor.count("nodes")?, if cursor.on_line()? == Some(3.0) { 3 } else { 2 });
        let (mut mesh, mut first) = (RawMesh::new("Triangle or TetGen"), None);
        cursor.line();
        for index in 0..count {
            let number = cursor.index(8)?;
            if number.wrapping_sub(index) != *first.get_or_insert(number) {
                return Err(cursor.error("the nodes are not numbered consecutively"));
            }
            mesh.add_node(cursor.point(dimension, NUMBER)?)?;
            cursor.line();
        }
        Ok(Self { mesh, first: first.unwrap_or(0), dimension })
    }

    fn numbers(&self, cursor: &mut Cursor, count: usize) -> Result<Vec<usize>> {
        (0..count).map(|_| Ok(cursor.index(8)?.wrapping_sub(self.first))).collect()
    }

    fn with_cells(mut self, cursor: &mut Cursor) -> Result<RawMesh> {
        let (count, nodes, dimension) = (cursor.count("cells")?, cursor.index(8)?, self.dimension);
        let (vtk, order): (usize, &[usize]) = match (dimension, nodes) {
            (2, 3) => (5, &[0, 1, 2]),
            // Each of the later nodes is opposite the corner of the same rank.
            (2, 6) => (22, &[0, 1, 2, 5, 3, 4]),
            (3, 4) => (10, &[0, 1, 2, 3]),
            (3, 10) => (24, &[0, 1, 2, 3, 6, 7, 9, 5, 8, 4]),
            _ => {
                return Err(Error::new(format!("cells of {nodes} nodes in {dimension} dimensions are not supported"))
                    .with_help(ORDERS));
            }
        };
        for _ in 0..count {
            cursor.line();
            cursor.skip(1, NUMBER)?;
            let listed = self.numbers(cursor, nodes)?;
            let cell: Vec<usize> = order.iter().map(|&k| listed[k]).collect();
            self.mesh.add_cell(vtk, &cell).map_err(|error| cursor.place(error))?;
        }
        Ok(self.mesh)
    }

    /// Reads the segments or the facets of a `.poly` file, and its holes.
    fn with_outline(mut self, cursor: &mut Cursor) -> Result<RawMesh> {
        for _ in 0..cursor.count("segments or facets")? {
            cursor.line();
            if self.dimension == 2 { self.segment(cursor) } else { self.facet(cursor) }
                .map_err(|error| cursor.place(error))?;
        }
        cursor.line();
        if self.mesh.cells.is_empty() {
            return Err(cursor
                .error("the file has no segments or facets")
                .with_help("join the nodes, or give them as a list of points"));
        }
        // The holes are counted even if there are none, so without the count the file was cut off.
        match cursor.peek().map(|_| cursor.count("holes")).transpose()? {
            Some(0) => (self.mesh.content, self.mesh.holes) = (Content::FilledOutline, Some(Vec::new())),
            Some(_) if self.dimension == 3 => {
                return Err(cursor.error("the domain has a hole").with_help("a solid must be convex"));
            }
            Some(count) => {
                let hole = |_| {
                    cursor.line();
                    cursor.skip(1, NUMBER)?;
                    Ok(cursor.point(2, NUMBER)?.into())
                };
                self.mesh.holes = Some((0..count).map(hole).collect::<Result<_>>()?);
            }
            None => {}
        }
        Ok(self.mesh)
    }

    fn segment(&mut self, cursor: &mut Cursor) -> Result<()> {
        cursor.skip(1, NUMBER)?;
        let ends = self.numbers(cursor, 2)?;
        self.mesh.labels.select_tag(cursor.on_line()?.unwrap_or(0.0));
        self.mesh.add_cell(3, &ends)
    }

    fn facet(&mut self, cursor: &mut Cursor) -> Result<()> {
        let polygons = cursor.count("polygons")?;
        if cursor.on_line()?.is_some_and(|holes| holes != 0.0) {
            return Err(
                Error::new("a facet has a hole").with_help("mesh the solid with `tetgen -p`, and name the .ele file")
            );
        }
        self.mesh.labels.select_tag(cursor.on_line()?.unwrap_or(0.0));
        for _ in 0..polygons {
            let count = cursor.count("corners")?;
            let corners = self.numbers(cursor, count)?;
            // A facet may also list points and segments that lie in it.
            if count > 2 {
                self.mesh.add_cell(7, &corners)?;
            }
        }
        Ok(())
    }
}
