//! Wavefront OBJ: its vertices, faces and lines.

use crate::cursor::{Cursor, Scalar};
use crate::error::{Error, Result};
use crate::raw::{Content, RawMesh};

/// The statements with which a file may start.
const OPENINGS: [&[u8]; 8] = [b"v", b"vn", b"vt", b"o", b"g", b"s", b"mtllib", b"usemtl"];

/// Whether a file starts with a statement and has a vertex, which a list with a column `v` does not.
pub(super) fn is_obj(bytes: &[u8]) -> bool {
    let is_vertex = |line: &[u8]| {
        let mut cursor = Cursor::new(line);
        cursor.word() == Some(b"v") && cursor.written().is_ok()
    };
    Cursor::new(bytes).word().is_some_and(|first| OPENINGS.contains(&first))
        && bytes.split(|&byte| byte == b'\n').any(is_vertex)
}

pub(super) fn read(bytes: &[u8]) -> Result<RawMesh> {
    let (mut cursor, mut mesh) =
        (Cursor::new(bytes), RawMesh { content: Content::Facets, ..RawMesh::new("Wavefront OBJ") });
    let mut nodes = Vec::new();
    while let Some(statement) = cursor.word() {
        let start = cursor.clone();
        match statement {
            b"v" => {
                let [x, y, _] = cursor.point(2, Scalar::Float(8))?;
                mesh.add_node([x, y, cursor.on_line()?.unwrap_or(0.0)])?;
                cursor.line();
            }
            b"f" | b"l" => {
                nodes.clear();
                let listed = references(&mut cursor, mesh.nodes.len(), &mut nodes);
                let vtk = if statement == b"f" { 7 } else { 4 };
                listed.and_then(|()| mesh.add_cell(vtk, &nodes)).map_err(|error| start.place(error))?;
            }
            b"surf" | b"curv" => {
                return Err(cursor
                    .error("free-form curves and surfaces are not read")
                    .with_help("export them as polygons"));
            }
            _ => drop(cursor.line()),
        }
    }
    Ok(mesh)
}

/// Reads `vertex/texture/normal` to the end of a line, which a backslash continues. A negative one counts backward.
fn references(cursor: &mut Cursor, count: usize, nodes: &mut Vec<usize>) -> Result<()> {
    loop {
        let line = String::from_utf8_lossy(cursor.line());
        let data = line.split('#').next().unwrap_or_default();
        for word in data.trim_end_matches('\\').split_whitespace() {
            let number = word.split('/').next().and_then(|number| number.parse::<isize>().ok());
            let number =
                number.ok_or_else(|| Error::new(format!("expected the number of a vertex, and found `{word:.40}`")))?;
            nodes.push(if number < 0 { count.wrapping_add_signed(number) } else { (number as usize).wrapping_sub(1) });
        }
        if !data.ends_with('\\') {
            return Ok(());
        }
    }
}
