//! Legacy VTK, versions 2 to 5.1, in text and in binary.

use super::{Lists, POLY_SECTIONS, add_cells, other_dataset, scalar};
use crate::cursor::{Cursor, Scalar};
use crate::error::Result;
use crate::raw::RawMesh;

const INT: Scalar = Scalar::Signed(4);

pub(crate) fn read(bytes: &[u8]) -> Result<RawMesh> {
    let mut cursor = Cursor::new(bytes);
    cursor.line();
    cursor.line();
    let binary = cursor.seek(&["ASCII", "BINARY"])? == 1;
    cursor.seek(&["DATASET"])?;
    let dataset = String::from_utf8_lossy(cursor.word().unwrap_or_default()).to_uppercase();
    if dataset != "UNSTRUCTURED_GRID" && dataset != "POLYDATA" {
        return Err(other_dataset(&dataset));
    }
    cursor.binary = binary.then_some(true);
    let mut mesh = RawMesh::new(format!("legacy VTK {}", if binary { "binary" } else { "ASCII" }));
    cursor.seek(&["POINTS"])?;
    let count = cursor.count("points")?;
    typed_array(&mut cursor, 3 * count)?.chunks(3).try_for_each(|x| mesh.add_node([x[0], x[1], x[2]]))?;

    let sections = [&POLY_SECTIONS.map(|section| section.0)[..], &["CELLS", "POINT_DATA", "CELL_DATA"]].concat();
    let mut section = cursor.seek(&sections)?;
    while section <= POLY_SECTIONS.len() {
        let cells = lists(&mut cursor)?;
        let types = match POLY_SECTIONS.get(section) {
            Some(&(.., vtk)) => vec![vtk; cells.ends.len()],
            None => {
                cursor.seek(&["CELL_TYPES"])?;
                let count = cursor.count("cell types")?;
                array(&mut cursor, count, INT)?
            }
        };
        add_cells(&mut mesh, 0, &types, &cells.slices()?)?;
        section = cursor.seek(&sections).unwrap_or(usize::MAX);
    }
    Ok(mesh)
}

/// Version 5 stores offsets, and earlier ones the length before each cell.
fn lists(cursor: &mut Cursor) -> Result<Lists> {
    let (count, size) = (cursor.count("cells")?, cursor.count("cell entries")?);
    if cursor.peek().is_some_and(|word| word.eq_ignore_ascii_case(b"OFFSETS")) {
        cursor.word();
        let ends = typed_array(cursor, count)?.into_iter().skip(1).collect();
        cursor.seek(&["CONNECTIVITY"])?;
        return Ok(Lists { ends, items: typed_array(cursor, size)? });
    }
    let lists = Lists::counted(&array(cursor, size, INT)?).map_err(|error| cursor.place(error))?;
    if lists.ends.len() < count {
        return Err(cursor.error(format!("the header claims {count} cells, but their list holds {}", lists.ends.len())));
    }
    Ok(lists)
}

fn typed_array(cursor: &mut Cursor, count: usize) -> Result<Vec<f64>> {
    let name = String::from_utf8_lossy(cursor.word().unwrap_or_default());
    let scalar = scalar(&name).ok_or_else(|| cursor.error(format!("`{name:.30}` is not a type of number")))?;
    array(cursor, count, scalar)
}

fn array(cursor: &mut Cursor, count: usize, scalar: Scalar) -> Result<Vec<f64>> {
    if cursor.binary.is_some() {
        cursor.line();
    }
    (0..count).map(|_| cursor.number(scalar)).collect()
}
