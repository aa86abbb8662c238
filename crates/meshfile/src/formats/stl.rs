//! STL, in text and in binary. Its normals are ignored, for many writers leave them zero.

use crate::cursor::{Cursor, Scalar};
use crate::error::Result;
use crate::raw::{Content, RawMesh};

/// The bytes of the title, of the title and the count, and of each facet in a binary file.
const TITLE: usize = 80;
const HEADER: usize = 84;
const FACET: usize = 50;

fn claimed_facets(bytes: &[u8]) -> Option<usize> {
    Some(Scalar::Unsigned(4).decode(bytes.get(TITLE..HEADER)?, false) as usize)
}

/// Binary STL has no mark, and may even start with `solid`, but its length follows from its count of facets.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    // Some writers end the file with a line break or other padding.
    let spare = |count: usize| (bytes.len() - HEADER).checked_sub(count.saturating_mul(FACET));
    claimed_facets(bytes).filter(|&count| count > 0).and_then(spare).is_some_and(|spare| spare < FACET)
        && bytes.contains(&0)
}

fn add_facet(mesh: &mut RawMesh, corners: [[f64; 3]; 3]) -> Result<()> {
    let first = mesh.nodes.len();
    corners.into_iter().try_for_each(|corner| mesh.add_node(corner))?;
    mesh.add_cell(5, &[first, first + 1, first + 2])
}

pub(super) fn binary(bytes: &[u8]) -> Result<RawMesh> {
    let mut mesh = RawMesh { content: Content::Facets, ..RawMesh::new("STL binary") };
    if !is_binary(bytes) {
        let (claimed, held) = (claimed_facets(bytes).unwrap_or(0), bytes.len().saturating_sub(HEADER) / FACET);
        return Err(crate::Error::new(format!(
            "the header of this binary STL claims {claimed} facets, but it holds {held}"
        ))
        .at_byte(TITLE)
        .with_help("the file is damaged or cut off; export it again"));
    }
    for facet in bytes[HEADER..].chunks_exact(FACET) {
        let number = |k: usize| Scalar::Float(4).decode(&facet[4 * k..][..4], false);
        add_facet(&mut mesh, [3, 6, 9].map(|first| [first, first + 1, first + 2].map(number)))?;
    }
    Ok(mesh)
}

/// A file may hold several solids.
pub(super) fn text(bytes: &[u8]) -> Result<RawMesh> {
    let (mut cursor, mut mesh) =
        (Cursor::new(bytes), RawMesh { content: Content::Facets, ..RawMesh::new("STL ASCII") });
    let mut corners = Vec::new();
    while let Some(word) = cursor.word() {
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
        if is("vertex") {
            corners.push(cursor.point(3, Scalar::Float(8))?);
        } else if is("endloop") {
            let wrong = |_| cursor.error(format!("a facet has {} vertices, and must have 3", corners.len()));
            add_facet(&mut mesh, corners[..].try_into().map_err(wrong)?)?;
            corners.clear();
        } else if is("solid") || is("endsolid") {
            cursor.line();
        }
    }
    if corners.is_empty() { Ok(mesh) } else { Err(cursor.truncated()) }
}
