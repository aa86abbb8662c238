//! Telling a file's format from its content.

mod foreign;
mod gmsh;
mod medit;
mod obj;
mod stl;
mod triangle;
mod unmarked;
mod vtk;

use std::path::Path;

use crate::cursor::Cursor;
use crate::error::{Error, Result};
use crate::parts::Listing;
use crate::raw::{Content, RawMesh};
use crate::{Layout, table, text};

/// A format shows itself within so many bytes.
const OPENING: usize = 4096;
/// The arrays in which Gmsh and meshio keep physical groups in a VTK file.
const GROUP_ARRAYS: [&[u8]; 2] = [b"CellEntityIds", b"gmsh:physical"];

pub(crate) fn read(path: &Path, layout: &Layout) -> Result<RawMesh> {
    let mut bytes = text::load(path)?;
    let is_binary_stl = stl::is_binary(&bytes);
    if !is_binary_stl && (text::declared_encoding(&bytes).is_some() || !bytes.contains(&b'\n') && !bytes.contains(&0)) {
        bytes = text::decode_text(&bytes)?.into_bytes();
    }
    let start = bytes.trim_ascii_start();
    if start.is_empty() {
        return Err(Error::new("the file is empty").with_help("export it again"));
    }
    let opening = &start[..start.len().min(OPENING)];
    let holds = |word: &[u8]| memchr::memmem::find(opening, word).is_some();
    let first = Cursor::new(start).word().unwrap_or_default();
    let is_named = |ending: &str| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(ending));
    let is_solid = first.get(..5).is_some_and(|word| word.eq_ignore_ascii_case(b"solid"));
    let mesh = if holds(b"$MeshFormat") {
        gmsh::read(&bytes)
    } else if start.get(..5).is_some_and(|start| start.eq_ignore_ascii_case(b"# vtk")) {
        vtk::legacy::read(start)
    } else if holds(b"<VTKFile") {
        vtk::xml::read(start)
    } else if first.eq_ignore_ascii_case(b"MeshVersionFormatted") {
        medit::read(&bytes)
    } else if is_binary_stl || ((is_solid || is_named("stl")) && opening.contains(&0)) {
        stl::binary(&bytes)
    } else if is_solid && (holds(b"facet") || holds(b"FACET") || is_named("stl")) {
        stl::text(&bytes)
    } else if obj::is_obj(start) {
        obj::read(&bytes)
    } else if let Some(error) = foreign::recognise(opening) {
        Err(error)
    } else {
        // Only a list of points has columns and a header.
        let is_list = layout.columns.is_some() || layout.header.is_some();
        let Some(mesh) = (!is_list).then(|| unmarked::read(path, &bytes)).flatten() else {
            return points(&bytes, layout);
        };
        mesh
    };
    let mut mesh = mesh?;
    mesh.may_be_partial |=
        mesh.dimension == 1 && GROUP_ARRAYS.iter().any(|name| memchr::memmem::find(&bytes, name).is_some());
    if layout.columns.is_some() || layout.header.is_some() || layout.decimal.is_some() {
        mesh.notes.repair("`header`, `columns` and `decimal` apply only to a list of points, and were ignored");
    }
    Ok(mesh)
}

/// A list of boundary points has no cells.
fn points(bytes: &[u8], layout: &Layout) -> Result<RawMesh> {
    let text = text::decode_text(bytes).map_err(|_| foreign::unknown("in an unknown binary format"))?;
    let points = table::points(&text, layout, None).map_err(|error| {
        if error.help().is_some() { error } else { foreign::unknown("in no known format, and holds no row of numbers") }
    })?;
    let (count, columns) = (points.rows.len(), points.rows[0].len());
    let mut mesh = RawMesh::new("a list of points");
    mesh.notes.0 = points.notes;
    if columns == 1 && count > 2 {
        let cause = format!(
            "the list has one column of numbers, which gives {} here, but {count} points, and an interval has two ends",
            points.rows[2][0]
        );
        let help = "give x and y in each row, with the same separator between all its fields";
        return Err(mesh.notes.explain(Error::new(cause).at_line(points.lines[2]).with_help(help)));
    }
    let certain_axes = if layout.columns.is_some() {
        columns
    } else if count > 2 {
        2
    } else {
        1
    };
    mesh.content = Content::List { certain_axes };
    mesh.listing = Listing { lines: points.lines, breaks: points.breaks };
    points
        .rows
        .iter()
        .try_for_each(|row| mesh.add_node(std::array::from_fn(|axis| row.get(axis).copied().unwrap_or(0.0))))?;
    Ok(mesh)
}
