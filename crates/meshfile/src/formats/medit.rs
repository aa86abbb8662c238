//! Medit's text format.

use rustc_hash::FxHashMap;

use crate::cursor::{Cursor, Scalar};
use crate::error::Result;
use crate::raw::{ORDERS, RawMesh};

const NUMBER: Scalar = Scalar::Float(8);

/// The keyword of each kind of cell, its VTK type, and the place of each of VTK's nodes as an ordering section gives it.
const KINDS: [(&str, usize, &str); 15] = [
    ("edges", 3, "0 1"),
    ("edgesp2", 21, "0 2 1"),
    ("edgesp3", 35, "0 3 1 2"),
    ("triangles", 5, "100 010 001"),
    ("trianglesp2", 22, "200 020 002 110 011 101"),
    ("trianglesp3", 69, "300 030 003 210 120 021 012 102 201 111"),
    ("quadrilaterals", 9, "00 10 11 01"),
    ("quadrilateralsq2", 28, "00 20 22 02 10 21 12 01 11"),
    ("quadrilateralsq3", 70, "00 30 33 03 10 20 31 32 13 23 01 02 11 21 12 22"),
    ("tetrahedra", 10, "1000 0100 0010 0001"),
    ("tetrahedrap2", 24, "2000 0200 0020 0002 1100 0110 1010 1001 0101 0011"),
    ("pyramids", 14, "000 100 110 010 001"),
    ("prisms", 13, "1000 0100 0010 1001 0101 0011"),
    ("hexahedra", 12, "000 100 110 010 001 101 111 011"),
    (
        "hexahedraq2",
        29,
        "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021 011 211 101 121 110 112 111",
    ),
];
/// Writers differ in the order of these, so it must be given.
const NEED_ORDERING: [&str; 2] = ["quadrilateralsq3", "hexahedraq2"];

/// The kind that a keyword such as `trianglesp2` or `trianglesp1` names.
fn kind(keyword: &str) -> Option<usize> {
    let keyword = keyword.strip_suffix("p1").or(keyword.strip_suffix("q1")).unwrap_or(keyword);
    KINDS.iter().position(|kind| kind.0 == keyword)
}

/// Whether a keyword names cells of a higher order.
fn names_cells(keyword: &str) -> bool {
    let stem = keyword.strip_suffix(|c: char| c.is_ascii_digit()).and_then(|rest| rest.strip_suffix(['p', 'q']));
    stem.and_then(kind).is_some()
}

pub(super) fn read(bytes: &[u8]) -> Result<RawMesh> {
    let (mut cursor, mut mesh, mut dimension) = (Cursor::new(bytes), RawMesh::new("Medit"), 3);
    // Cells wait for the end, since their vertices and their ordering may follow them.
    let (mut sections, mut orders) = (Vec::new(), FxHashMap::default());
    // The numbers of other sections pass by as words that mean nothing.
    while let Some(word) = cursor.word().filter(|word| !word.eq_ignore_ascii_case(b"end")) {
        if !word[0].is_ascii_alphabetic() {
            continue;
        }
        let keyword = String::from_utf8_lossy(word).to_lowercase();
        if let Some(kind) = keyword.strip_suffix("ordering").and_then(kind) {
            orders.insert(kind, ordering(&mut cursor, KINDS[kind].2)?);
        } else if let Some(kind) = kind(&keyword) {
            sections.push((kind, cursor.count("cells")?, cursor.clone()));
        } else if keyword == "vertices" {
            for _ in 0..cursor.count("vertices")? {
                mesh.add_node(cursor.point(dimension, NUMBER)?)?;
                cursor.skip(1, NUMBER)?;
            }
        } else if keyword == "dimension" {
            dimension = Some(cursor.index(8)?)
                .filter(|dimension| (1..=3).contains(dimension))
                .ok_or_else(|| cursor.error("the dimension must be 2 or 3"))?;
        } else if (names_cells(&keyword) || keyword == "bezierbasis") && cursor.written()? != 0.0 {
            let name = String::from_utf8_lossy(word);
            return Err(cursor.error(format!("the section {name} is not supported")).with_help(ORDERS));
        }
    }
    for (kind, count, mut cursor) in sections {
        let (keyword, vtk, places) = KINDS[kind];
        if count > 0 && NEED_ORDERING.contains(&keyword) && !orders.contains_key(&kind) {
            return Err(cursor
                .error("these cells have no Ordering section")
                .with_help("add one, or save the mesh for Gmsh"));
        }
        let mut nodes = vec![0; places.split(' ').count()];
        for _ in 0..count {
            for k in 0..nodes.len() {
                nodes[orders.get(&kind).map_or(k, |order: &Vec<usize>| order[k])] = cursor.index(8)?.wrapping_sub(1);
            }
            mesh.labels.select_tag(cursor.written()?);
            mesh.add_cell(vtk, &nodes).map_err(|error| cursor.place(error))?;
        }
    }
    // Gmsh writes this format with no sign of itself or of its model.
    mesh.may_be_partial = dimension > 1 && !mesh.labels.is_empty();
    Ok(mesh)
}

/// For each node of a cell in the file, its place in VTK's order.
fn ordering(cursor: &mut Cursor, places: &str) -> Result<Vec<usize>> {
    let (places, mut order): (Vec<&str>, _) = (places.split(' ').collect(), Vec::new());
    if cursor.count("nodes")? != places.len() {
        return Err(cursor.error(format!("this Ordering section must list {} nodes", places.len())));
    }
    for _ in 0..places.len() {
        let place = (0..places[0].len()).map(|_| Ok(cursor.index(8)?.to_string())).collect::<Result<String>>()?;
        let found = places.iter().position(|known| *known == place).filter(|k| !order.contains(k));
        order.push(
            found.ok_or_else(|| {
                cursor.error("this Ordering section repeats a node, or lists one that the cell lacks")
            })?,
        );
    }
    Ok(order)
}
