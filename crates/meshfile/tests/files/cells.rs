//! Strips, and cells that are inside out.

use nalgebra::{Matrix3, Vector3};

use crate::{fixture, hexahedron, is_box, read, refusal, vtk};

#[test]
fn strips_are_read_beside_polygons_and_across_their_joints() {
    let start =
        "# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\nPOINTS 6 int\n0 0 0 0 1 0 1 0 0 1 1 0 2 0 0 2 1 0\n";
    for cells in [
        "POLYGONS 1 5\n4 0 2 3 1\nTRIANGLE_STRIPS 1 5\n4 2 3 4 5\n",
        "TRIANGLE_STRIPS 1 11\n10 0 1 2 3 3 4 4 5 2 3\n",
        "LINES 1 3\n2 0 1\nTRIANGLE_STRIPS 1 9\n8 0 0 1 2 3 4 5 5\nCELL_DATA 2\n",
    ] {
        assert!(is_box(&read(format!("{start}{cells}")).unwrap(), &[2.0, 1.0]), "{cells}");
    }
}

#[test]
fn a_curved_cell_of_too_high_an_order_is_refused() {
    let corners = [[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]];
    let edges =
        [[1.0, -0.3], [2.0, -0.4], [3.0, -0.3], [3.0, 1.0], [2.0, 2.0], [1.0, 3.0], [0.0, 3.0], [0.0, 2.0], [0.0, 1.0]];
    let nodes = [&corners[..], &edges, &[[1.0, 1.0], [2.0, 1.0], [1.0, 2.0]]].concat();
    assert!(
        refusal(vtk(&[(69, nodes.iter().map(|&[x, y]| [x, y, 0.0]).collect())])).contains("curved cell of VTK type 69")
    );
}

/// The nodes of VTK's reference cells, in units of 1/6.
const REFERENCE: [(u8, &str); 11] = [
    (5, "000 600 060"),
    (7, "000 600 630 360 060"),
    (22, "000 600 060 300 330 030"),
    (69, "000 600 060 200 400 420 240 040 020 220"),
    (28, "000 600 660 060 300 630 360 030 330"),
    (70, "000 600 660 060 200 400 620 640 260 460 020 040 220 420 240 440"),
    (24, "000 600 060 006 300 330 030 003 303 033"),
    (27, "000 600 660 060 006 300 630 360 030 003 303 333 033"),
    (13, "000 600 060 006 606 066"),
    (32, "000 600 060 006 606 066 300 330 030 306 336 036 003 603 063 303 333 033"),
    (29, "000 600 660 060 006 606 666 066 300 630 360 030 306 636 366 036 003 603 663 063 033 633 303 363 330 336 333"),
];

#[test]
fn a_mirrored_cell_comes_out_with_a_positive_jacobian() {
    for (kind, places) in REFERENCE {
        let place = |digits: &str| Vector3::from_iterator(digits.bytes().map(|digit| f64::from(digit - b'0')));
        let reference: Vec<Vector3<f64>> = places.split(' ').map(place).collect();
        let region = read(vtk(&[(kind, reference.iter().map(|x| [-x.x, x.y, x.z]).collect())])).unwrap();
        let (_, nodes) = region.cells.iter().next().unwrap();
        let found: Vec<Vector3<f64>> = nodes.iter().map(|&node| region.nodes[node as usize].into()).collect();
        let step = |axis: usize| match reference.iter().position(|x| *x == Vector3::ith(axis, 6.0)) {
            Some(k) => (found[k] - found[0]) / 6.0,
            None => Vector3::z(),
        };
        let jacobian = Matrix3::from_columns(&[step(0), step(1), step(2)]);
        assert!(jacobian.determinant() > 0.0, "type {kind}");
        // Every other node must be where that map puts it, unless the cell has no such symmetry.
        assert!(
            kind == 7 || reference.iter().zip(&found).all(|(x, y)| (found[0] + jacobian * x - y).norm() < 1e-9),
            "type {kind}"
        );
    }
}

#[test]
fn both_orders_of_a_lagrange_hexahedron_are_read() {
    let place = |digits: &str| [0, 1, 2].map(|axis| f64::from(digits.as_bytes()[axis] - b'0'));
    let mut nodes: Vec<[f64; 3]> = REFERENCE[10].1.split(' ').map(place).collect();
    assert_eq!(nodes[..8], hexahedron([0.0, 6.0], [0.0, 6.0], [0.0, 6.0]).1);
    for _ in 0..2 {
        let region = read(vtk(&[(72, nodes.clone())])).unwrap();
        let (_, cell) = region.cells.iter().next().unwrap();
        assert!(is_box(&region, &[6.0; 3]) && region.nodes[cell[18] as usize] == [6.0, 6.0, 3.0]);
        nodes.swap(18, 19);
    }
    assert!(is_box(&read(std::fs::read(fixture("cases/lagrange-hexahedra.vtu")).unwrap()).unwrap(), &[2.0, 1.0, 1.0]));
}
