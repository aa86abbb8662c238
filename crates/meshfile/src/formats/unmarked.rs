//! Formats with no mark, only a first line of counts: FreeFEM's, and Triangle's and TetGen's.

use std::path::Path;

use super::triangle;
use crate::cursor::{Cursor, Scalar};
use crate::error::Result;
use crate::raw::RawMesh;

const NUMBER: Scalar = Scalar::Float(8);

/// The words of each line that holds data.
fn rows(bytes: &[u8]) -> impl Iterator<Item = impl Iterator<Item = &[u8]>> {
    let lines =
        bytes.split(|&byte| byte == b'\n').map(|line| line.split(|&byte| byte == b'#').next().unwrap_or_default());
    let lines = lines.filter(|line| !line.trim_ascii().is_empty());
    lines.map(|line| line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()))
}

/// `None` if the file is in none of them.
pub(super) fn read(path: &Path, bytes: &[u8]) -> Option<Result<RawMesh>> {
    let whole = |word: &[u8]| std::str::from_utf8(word).ok()?.parse::<u64>().ok();
    let mut opening = rows(bytes);
    let header: Vec<u64> = opening.next()?.map(whole).collect::<Option<_>>()?;
    let row: Vec<Option<u64>> = opening.next()?.map(whole).collect();
    let (numbered, length) = (matches!(row.first(), Some(Some(0 | 1))), row.len() as u64);
    let has_sibling = |ending: &str| path.with_extension(ending).is_file() && path.with_extension(ending) != path;
    let is_named = |ending: &str| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(ending));
    // A list of points can start like any of these, but all its rows hold as many numbers.
    let is_ragged = || {
        let numbers = |row: &mut dyn Iterator<Item = &[u8]>| {
            row.take_while(|word| !word[0].is_ascii_alphabetic() && !b"%/".contains(&word[0])).count()
        };
        rows(bytes).map(|mut row| numbers(&mut row)).any(|count| count > 0 && count != header.len())
    };
    match header[..] {
        [_, nodes @ (3 | 4 | 6 | 10), extra @ 0..=9]
            if numbered && length == 1 + nodes + extra && (has_sibling("node") || extra == 0) =>
        {
            Some(triangle::from_cells(path))
        }
        [(3..), dimension @ (2 | 3), extra, marked @ (0 | 1)]
            if numbered
                && length == (1 + dimension + marked).saturating_add(extra)
                && (has_sibling("ele") || is_ragged()) =>
        {
            Some(triangle::from_nodes(path, bytes))
        }
        [0, 2 | 3, _, 0 | 1] if has_sibling("node") => Some(triangle::from_nodes(path, bytes)),
        // These files may leave out the later counts, and the markers that those promise.
        [_] | [_, 2 | 3, ..] if (is_named("poly") || is_named("node")) && (header.len() == 4 || is_ragged()) => {
            Some(triangle::from_nodes(path, bytes))
        }
        [(3..), (1..), _]
            if (3..=4).contains(&length) && rows(bytes).any(|row| row.filter_map(whole).count() > 3) && is_ragged() =>
        {
            Some(freefem(bytes, row.len() - 1))
        }
        _ => None,
    }
}

fn freefem(bytes: &[u8], dimension: usize) -> Result<RawMesh> {
    let (mut cursor, mut mesh) = (Cursor::new(bytes), RawMesh::new("FreeFEM"));
    let (nodes, cells, sides) = (cursor.count("nodes")?, cursor.count("cells")?, cursor.written()?);
    for _ in 0..nodes {
        mesh.add_node(cursor.point(dimension, NUMBER)?)?;
        cursor.skip(1, NUMBER)?;
    }
    let mut simplices = |count: usize, dimension: usize| {
        (0..count).try_for_each(|_| {
            let nodes = (0..=dimension).map(|_| Ok(cursor.index(8)?.wrapping_sub(1))).collect::<Result<Vec<_>>>()?;
            mesh.labels.select_tag(cursor.written()?);
            mesh.add_cell([3, 5, 10][dimension - 1], &nodes).map_err(|error| cursor.place(error))
        })
    };
    simplices(cells, dimension)?;
    if simplices(sides as usize, dimension - 1).is_err() {
        mesh.notes.repair("the labelled sides after the cells are damaged, and were ignored from there on");
    }
    Ok(mesh)
}
