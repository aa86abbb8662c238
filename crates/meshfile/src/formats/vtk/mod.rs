//! What VTK's legacy and XML formats share.

mod arrays;
pub(super) mod legacy;
pub(super) mod xml;

use crate::conversion::add_polyhedron;
use crate::cursor::{Scalar, whole};
use crate::error::{Error, Result};
use crate::notes::counted;
use crate::raw::RawMesh;

const POLYHEDRON: f64 = 42.0;

/// The sections of polygonal data, by their legacy and their XML names, with the type of their cells.
const POLY_SECTIONS: [(&str, &str, f64); 4] = [
    ("VERTICES", "Verts", 2.0),
    ("LINES", "Lines", 4.0),
    ("POLYGONS", "Polys", 7.0),
    ("TRIANGLE_STRIPS", "Strips", 6.0),
];

fn other_dataset(kind: &str) -> Error {
    Error::new(format!("the file is a VTK {kind:.30}, which is not read"))
        .with_help("apply ParaView's Append Datasets filter, and save the result as .vtu")
}

/// The binary form of one of VTK's type names, legacy or XML.
fn scalar(name: &str) -> Option<Scalar> {
    let name = name.to_lowercase();
    let name = name.trim_start_matches("vtktype").trim_start_matches("signed_");
    let unsigned = name.strip_prefix("unsigned_").or(name.strip_prefix('u'));
    let width = match unsigned.unwrap_or(name) {
        "float" | "float32" => return Some(Scalar::Float(4)),
        "double" | "float64" => return Some(Scalar::Float(8)),
        "char" | "int8" => 1,
        "short" | "int16" => 2,
        "int" | "int32" | "vtkidtype" => 4,
        "long" | "int64" => 8,
        _ => return None,
    };
    Some(if unsigned.is_some() { Scalar::Unsigned(width) } else { Scalar::Signed(width) })
}

/// Lists of numbers, stored end to end.
#[derive(Default)]
struct Lists {
    /// Where each ends. One that a file marks as absent by −1 is empty.
    ends: Vec<f64>,
    items: Vec<f64>,
}

impl Lists {
    /// From lists that each start with their length.
    fn counted(mut stream: &[f64]) -> Result<Self> {
        let mut lists = Self::default();
        while let [count, rest @ ..] = stream {
            let (items, after) = whole(*count)
                .and_then(|count| rest.split_at_checked(count))
                .ok_or_else(|| Error::new(format!("a cell claims {count} nodes, which its list does not hold")))?;
            lists.items.extend(items);
            lists.ends.push(lists.items.len() as f64);
            stream = after;
        }
        Ok(lists)
    }

    fn slices(&self) -> Result<Vec<&[f64]>> {
        let mut start = 0;
        let slice = |(k, &end): (usize, &f64)| {
            let end = if end == -1.0 { Some(start) } else { whole(end) };
            let found = end.and_then(|end| self.items.get(std::mem::replace(&mut start, end)..end));
            found.ok_or_else(|| Error::new(format!("the offset of cell {k} is out of order")))
        };
        self.ends.iter().enumerate().map(slice).collect()
    }
}

/// Adds cells with node numbers that start at `first`. A polyhedron lists its count of faces, and each with its length.
fn add_cells(mesh: &mut RawMesh, first: usize, types: &[f64], cells: &[&[f64]]) -> Result<()> {
    if types.len() != cells.len() {
        return Err(Error::new(format!("there are {} cells, but {} cell types", cells.len(), types.len())));
    }
    // Nodes that are added on the way are not the file's to name.
    let count = mesh.nodes.len() - first;
    let index = |node: &f64| whole(*node).filter(|&node| node < count).map_or(usize::MAX, |node| first + node);
    let mut nodes = Vec::new();
    for (&vtk, cell) in types.iter().zip(cells) {
        if vtk == POLYHEDRON {
            let faces = Lists::counted(cell.get(1..).unwrap_or_default())?;
            add_polyhedron(
                mesh,
                &faces.slices()?.iter().map(|face| face.iter().map(index).collect()).collect::<Vec<_>>(),
            )?;
            continue;
        }
        nodes.clear();
        nodes.extend(cell.iter().map(index));
        mesh.add_cell(whole(vtk).unwrap_or(usize::MAX), &nodes)?;
    }
    let polyhedra = types.iter().filter(|&&vtk| vtk == POLYHEDRON).count();
    if polyhedra > 0 {
        mesh.notes.repair(format!("split {} into pyramids and tetrahedra", counted(polyhedra, "polyhedral cell")));
    }
    Ok(())
}
