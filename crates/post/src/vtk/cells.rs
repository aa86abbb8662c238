//! VTK's cell types and node orders for tensor cells.

use std::borrow::Cow;
use std::sync::LazyLock;

use blowup_mesh::Mesh;
use vtkio::model::CellType;

use super::file::Piece;

/// Each cell of a mesh with evenly spaced points of its own, in local coordinates.
pub(super) fn of_mesh(mesh: &Mesh, order: usize) -> Piece {
    let (nodes, mut piece) = ((0..=order).map(|i| i as f64 / order as f64).collect::<Vec<_>>(), Piece::default());
    for cell in 0..mesh.cells().len() {
        let (first, mirrored) = (piece.points.len(), mesh.map(cell, &[0.5; 3]).jacobian.determinant() < 0.0);
        piece.points.extend(mesh.map_grid(cell, &nodes).iter().map(|at| at.point));
        add(&mut piece, mesh.dimension(), order, mirrored, |[i, j, k]| first + i + (order + 1) * (j + (order + 1) * k));
    }
    piece
}

/// Adds the tensor cell whose node at each index is given by `node`. `mirrored` says that its axes are left-handed.
pub(super) fn add(
    piece: &mut Piece,
    dimension: usize,
    order: usize,
    mirrored: bool,
    node: impl Fn([usize; 3]) -> usize,
) {
    static LINEAR: LazyLock<[Vec<[usize; 3]>; 3]> =
        LazyLock::new(|| [1, 2, 3].map(|dimension| vtk_order(dimension, 1)));
    let indices = if order == 1 { Cow::from(&LINEAR[dimension - 1]) } else { vtk_order(dimension, order).into() };
    let mut nodes: Vec<usize> =
        indices.iter().map(|&[i, j, k]| node([if mirrored { order - i } else { i }, j, k])).collect();
    if order > 1 {
        return piece.add_cell(
            [CellType::LagrangeCurve, CellType::LagrangeQuadrilateral, CellType::LagrangeHexahedron][dimension - 1],
            nodes,
        );
    }
    // A linear cell with merged corners becomes the simpler cell that it is.
    nodes.dedup();
    match (dimension, &nodes[..]) {
        (1, _) => piece.add_cell(CellType::Line, nodes),
        (2, [_, _, _]) => piece.add_cell(CellType::Triangle, nodes),
        (2, _) => piece.add_cell(CellType::Quad, nodes),
        (_, [_, _, _, _]) => piece.add_cell(CellType::Tetra, nodes),
        (_, &[apex, a, b, c, d]) => piece.add_cell(CellType::Pyramid, [a, d, c, b, apex]),
        (_, [_, _, _, _, _, _]) => piece.add_cell(CellType::Wedge, nodes),
        _ => piece.add_cell(CellType::Hexahedron, nodes),
    }
}

/// Tensor indices in VTK's order: corners, then the insides of edges, of faces and of the cell.
fn vtk_order(dimension: usize, order: usize) -> Vec<[usize; 3]> {
    // Each part is low (0), inside (1) or high (2) along each axis.
    let parts = match dimension {
        1 => "000 200 100",
        2 => "000 200 220 020 100 210 120 010 110",
        _ => {
            "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021 011 211 101 121 110 112 111"
        }
    };
    let mut indices = Vec::new();
    for part in parts.split(' ').take(if order == 1 { 1 << dimension } else { 27 }) {
        let [x, y, z] =
            [0, 1, 2].map(|axis| [0..1, 1..order, order..order + 1][usize::from(part.as_bytes()[axis] - b'0')].clone());
        z.for_each(|k| y.clone().for_each(|j| indices.extend(x.clone().map(|i| [i, j, k]))));
    }
    indices
}
