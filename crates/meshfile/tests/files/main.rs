//! Files as people bring them. The expected shapes are those that were drawn.

mod cells;
mod formats;
mod lists;
mod precision;
mod rows;
mod seams;
mod shapes;

use std::path::{Path, PathBuf};

use blowup_meshfile::{Boundary, Error, Layout, Reading, Region, inspect, is_warning};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/data/files").join(name)
}

fn inspect_with(bytes: impl AsRef<[u8]>, layout: &Layout) -> Result<Reading, Error> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), bytes).unwrap();
    inspect(file.path(), &Default::default(), layout)
}

fn read(bytes: impl AsRef<[u8]>) -> Result<Region, Error> {
    inspect_with(bytes, &Layout::default())?.region
}

/// The message and the help with which a file is refused.
#[track_caller]
fn refusal(bytes: impl AsRef<[u8]>) -> String {
    let error = read(bytes).map(|region| region.boundary).unwrap_err();
    format!("{error}; {}", error.help().unwrap_or_default())
}

fn warnings(region: &Region) -> String {
    region.notes.iter().filter(|note| is_warning(note)).cloned().collect()
}

/// The corners of a polygon, in ascending order.
#[track_caller]
fn corners(region: &Region) -> Vec<[f64; 2]> {
    let Boundary::Polygon(mut corners) = region.boundary.clone() else { panic!("{:?} is no polygon", region.boundary) };
    corners.sort_by(|a, b| a.partial_cmp(b).unwrap());
    corners
}

/// Whether the region is the rectangle or the box from the origin to `upper`, to five digits along each axis.
fn is_box(region: &Region, upper: &[f64]) -> bool {
    let is_side = |axis: usize, x: f64| [0.0, 1.0].iter().any(|side| (x / upper[axis] - side).abs() < 1e-5);
    match &region.boundary {
        Boundary::Polygon(corners) => {
            upper.len() == 2 && corners.len() == 4 && corners.iter().all(|x| is_side(0, x[0]) && is_side(1, x[1]))
        }
        Boundary::Polyhedron(planes) => {
            let is_face =
                |plane: &[f64; 4]| (0..3).any(|axis| plane[axis].abs() > 1.0 - 1e-9 && is_side(axis, plane[3]));
            upper.len() == 3 && planes.len() == 6 && planes.iter().all(is_face)
        }
        _ => false,
    }
}

/// A legacy VTK file in which each cell has its own copies of its nodes.
fn vtk(cells: &[(u8, Vec<[f64; 3]>)]) -> String {
    let count: usize = cells.iter().map(|cell| cell.1.len()).sum();
    let mut text = format!("# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS {count} double\n");
    text.extend(cells.iter().flat_map(|cell| &cell.1).map(|[x, y, z]| format!("{x} {y} {z}\n")));
    text += &format!("CELLS {} {}\n", cells.len(), cells.len() + count);
    let mut numbers = 0..;
    for (_, nodes) in cells {
        text += &numbers.by_ref().take(nodes.len()).fold(nodes.len().to_string(), |row, node| format!("{row} {node}"));
        text += "\n";
    }
    cells.iter().fold(text + &format!("CELL_TYPES {}\n", cells.len()), |text, cell| format!("{text}{}\n", cell.0))
}

fn quadrilateral([x0, x1]: [f64; 2], [y0, y1]: [f64; 2]) -> (u8, Vec<[f64; 3]>) {
    (9, vec![[x0, y0, 0.0], [x1, y0, 0.0], [x1, y1, 0.0], [x0, y1, 0.0]])
}

fn hexahedron(x: [f64; 2], y: [f64; 2], z: [f64; 2]) -> (u8, Vec<[f64; 3]>) {
    (12, z.iter().flat_map(|&z| quadrilateral(x, y).1.into_iter().map(move |[x, y, _]| [x, y, z])).collect())
}
