//! Gmsh's element types.

use crate::error::{Error, Result};
use crate::point::Point;
use crate::raw::{ORDERS, RawMesh};

/// The most nodes in an element that is read.
pub(super) const MOST_NODES: usize = 27;

/// The VTK type of an element type, its number of nodes, and their VTK order where that differs.
fn shape(code: usize) -> Option<(usize, usize, &'static [usize])> {
    const HEXAHEDRON: [usize; 27] =
        [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15, 22, 23, 21, 24, 20, 25, 26];
    const WEDGE: [usize; 18] = [0, 1, 2, 3, 4, 5, 6, 9, 7, 12, 14, 13, 8, 10, 11, 15, 17, 16];
    const PYRAMID: [usize; 13] = [0, 1, 2, 3, 4, 5, 8, 10, 6, 7, 9, 11, 12];
    Some(match code {
        15 => (1, 1, &[]),
        1 => (3, 2, &[]),
        8 => (21, 3, &[]),
        26 => (35, 4, &[]),
        2 => (5, 3, &[]),
        9 => (22, 6, &[]),
        20 => (69, 9, &[]),
        21 => (69, 10, &[]),
        3 => (9, 4, &[]),
        16 => (23, 8, &[]),
        10 => (28, 9, &[]),
        36 => (70, 16, &[0, 1, 2, 3, 4, 5, 6, 7, 9, 8, 11, 10, 12, 13, 15, 14]),
        39 => (70, 12, &[0, 1, 2, 3, 4, 5, 6, 7, 9, 8, 11, 10]),
        4 => (10, 4, &[]),
        11 => (24, 10, &[0, 1, 2, 3, 4, 5, 6, 7, 9, 8]),
        5 => (12, 8, &[]),
        17 => (25, 20, &HEXAHEDRON[..20]),
        12 => (29, 27, &HEXAHEDRON),
        6 => (13, 6, &[]),
        18 => (26, 15, &WEDGE[..15]),
        13 => (32, 18, &WEDGE),
        7 => (14, 5, &[]),
        19 => (27, 13, &PYRAMID),
        14 => (27, 14, &PYRAMID),
        _ => return None,
    })
}

pub(super) fn node_count(code: usize) -> Result<usize> {
    let unknown = || Error::new(format!("Gmsh's element type {code} is not supported")).with_help(ORDERS);
    shape(code).map(|shape| shape.1).ok_or_else(unknown)
}

/// Adds an element with as many nodes as [`node_count`] says.
pub(super) fn add(mesh: &mut RawMesh, code: usize, nodes: &[usize]) -> Result<()> {
    let (vtk, _, order) = shape(code).unwrap_or_default();
    let is_incomplete = matches!(code, 20 | 39);
    if order.is_empty() && !is_incomplete {
        return mesh.add_cell(vtk, nodes);
    }
    let mut nodes: Vec<usize> =
        if order.is_empty() { nodes.to_vec() } else { order.iter().map(|&k| nodes[k]).collect() };
    if is_incomplete {
        for point in inner_points(&nodes.iter().map(|&node| mesh.point(node)).collect::<Vec<_>>()) {
            nodes.push(mesh.new_node(point)?);
        }
    }
    mesh.add_cell(vtk, &nodes)
}

/// The nodes that an incomplete cubic cell lacks, from those on its edges in VTK's order.
fn inner_points(x: &[Point]) -> Vec<Point> {
    // Taken from the first node, so that a coordinate that all share stays exact.
    let at = |k: usize| x[k] - x[0];
    if x.len() == 9 {
        return vec![x[0] + (3..9).map(at).sum::<Point>() / 4.0 - (0..3).map(at).sum::<Point>() / 6.0];
    }
    // Coons's patch.
    let blend = |(i, j): (usize, usize)| {
        let [s, t] = [i, j].map(|k| (k + 1) as f64 / 3.0);
        let corners = at(0).lerp(&at(1), s).lerp(&at(3).lerp(&at(2), s), t);
        x[0] + at(4 + i).lerp(&at(8 + i), t) + at(10 + j).lerp(&at(6 + j), s) - corners
    };
    [(0, 0), (1, 0), (0, 1), (1, 1)].map(blend).into()
}
