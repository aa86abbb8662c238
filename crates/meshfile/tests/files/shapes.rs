//! Files whose convex hull is not the shape that they show.

use std::f64::consts::TAU;

use blowup_meshfile::{Column, Layout};

use crate::{inspect_with, is_box, quadrilateral, read, refusal, vtk, warnings};

fn square(label: &str, x: i32) -> String {
    [(x, 0), (x + 1, 0), (x + 1, 1), (x, 1)].map(|(x, y)| format!("{label}{x},{y}\n")).concat()
}

fn cube(x: i32) -> String {
    (0..8).map(|k| format!("{},{},{}\n", x + k / 4, k / 2 % 2, k % 2)).collect()
}

#[test]
fn two_outlines_do_not_pass_for_their_hull() {
    for gap in ["", "\n"] {
        let text = format!("{}0,0\n{gap}{}3,0\n", square("", 0), square("", 3));
        assert!(refusal(text).contains("2 closed outlines"));
    }
    for text in [
        format!("{}\n{}", square("", 0), square("", 3)),
        format!("part,x,y\n{}{}", square("1,", 0), square("2,", 3)),
        format!("ring,a,b\n{}{}", square("1,", 0), square("2,", 3)),
        format!("{}{}", square("west,", 0), square("east,", 3)),
    ] {
        let region = read(&text).unwrap();
        assert!(is_box(&region, &[4.0, 1.0]) && warnings(&region).contains("2 separate outlines"), "{text}");
    }
    assert!(read(square("", 0) + &square("", 3)).unwrap().notes.concat().contains("convex hull"));
    assert!(warnings(&read(format!("{}\n{}", cube(0), cube(3))).unwrap()).contains("2 separate bodies"));
}

#[test]
fn one_outline_may_come_in_parts() {
    for text in [
        "0,0\n1,0\n2,0\n\n2,1\n1,1\n0,1\n".into(),
        "2,0\n2,1\n1,1\n\n0,1\n0,0\n1,0\n".into(),
        format!("{}0,0\n{}1,0\n", square("", 0), square("", 1)),
        "0,0\n2,0\n2,1\n0,1\n0,0\n".repeat(2),
    ] {
        let region = read(&text).unwrap();
        assert!(is_box(&region, &[2.0, 1.0]) && warnings(&region).is_empty(), "{text}");
    }
}

#[test]
fn a_flat_list_does_not_pass_for_a_solid() {
    let slanting = |decimals: usize| -> String {
        let point = |k: u8| (TAU * f64::from(k) / 14.0).sin_cos();
        let row = |(y, x): (f64, f64)| format!("{x:.decimals$},{y:.decimals$},{:.decimals$}\n", 0.37 * x + 0.61 * y);
        (0..14).map(point).map(row).collect()
    };
    [3, 4, 6].into_iter().for_each(|decimals| assert!(refusal(slanting(decimals)).contains("one plane")));
    let coarse = read(slanting(1)).map_or_else(|_| refusal(slanting(1)), |region| warnings(&region));
    assert!(coarse.contains("plane"), "{coarse}");
    for text in ["0,0,0\n200,0,0.002\n200,100,0\n0,100,0.001\n", "0.1,0,0\n0,200,0\n0.2,200,100\n0,0,100\n"] {
        assert!(warnings(&read(text).unwrap()).contains("may be noise"), "{text}");
        let mut layout = Layout::default();
        layout.columns = Some((1..=3).map(Column::Numbered).collect());
        assert_eq!(warnings(&inspect_with(text, &layout).unwrap().region.unwrap()), "");
    }
    let plate: String = (0..8).map(|k| format!("{},{},0.{}\n", k / 4 * 200, k / 2 % 2 * 100, k % 2)).collect();
    assert!(read(plate).unwrap().notes.is_empty());
}

#[test]
fn a_third_coordinate_may_have_another_name() {
    for name in ["height", "stock"] {
        let text = format!("x,y,{name}\n{}", cube(0));
        assert!(warnings(&read(&text).unwrap()).contains(&format!("`{name}` may be a third")));
        let mut layout = Layout::default();
        layout.axes = ["x", "y", name].map(String::from).into();
        let region = inspect_with(&text, &layout).unwrap().region.unwrap();
        assert!(is_box(&region, &[1.0; 3]) && region.notes.is_empty());
    }
}

#[test]
fn one_saved_side_does_not_pass_for_an_interval() {
    let line = vtk(&[(3, vec![[0.0; 3], [2.0, 0.0, 0.0]])]);
    let medit = "MeshVersionFormatted 2\nDimension 3\nVertices 2\n0 0 0 1\n2 0 0 2\nEdges 1\n1 2 1\nEnd\n";
    for text in [&format!("{line}CELL_DATA 1\nSCALARS CellEntityIds int 1\nLOOKUP_TABLE default\n1\n"), medit] {
        assert!(warnings(&read(text).unwrap()).contains("only lines were saved"), "{text}");
    }
    assert!(read(line).unwrap().notes.is_empty());
}

#[test]
fn lines_beyond_the_faces_are_not_ignored_in_silence() {
    let nodes = "v 0 0 0\nv 2 0 0\nv 2 1 0\nv 0 1 0\nv 1 0.5 0\n";
    for cells in ["f 1 2 3\nl 1 2 3 4 1\n", "l 1 2 3 4 1\nf 1 2 3\n"] {
        assert!(warnings(&read(format!("{nodes}{cells}")).unwrap()).contains("to (0, 1, 0)"));
    }
    assert_eq!(warnings(&read(format!("{nodes}f 1 2 3 4\nl 1 2 3 4 1 5\n")).unwrap()), "");
    let with_copies = vtk(&[quadrilateral([0.0, 2.0], [0.0, 1.0]), (3, vec![[0.0; 3], [2.0, 0.0, 0.0]])]);
    assert_eq!(warnings(&read(with_copies).unwrap()), "");
}

#[test]
fn the_volume_of_a_pocket_is_told_rightly() {
    let ring = |low: i32, high: i32, z: f64| {
        [(low, low), (high, low), (high, high), (low, high)].map(|(x, y)| format!("v {x} {y} {z}\n")).concat()
    };
    let mut text = [ring(0, 100, 0.0), ring(0, 100, 100.0), ring(30, 70, 100.0), ring(30, 70, 99.9)].concat();
    for (level, k) in (0..12).map(|k| (k / 4 * 4 + 1, k % 4)) {
        let (a, b) = (level + k, level + (k + 1) % 4);
        text += &format!("f {a} {b} {} {}\n", b + 4, a + 4);
    }
    // 40 × 40 × 0.1 of 100³.
    let notes = read(text + "f 1 2 3 4\nf 13 14 15 16\n").unwrap().notes.concat();
    assert!(notes.contains("is 0.016 % larger"), "{notes}");
}

#[test]
fn a_lost_fin_is_named() {
    let solid = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 2 2 0\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n";
    assert!(warnings(&read(format!("{solid}f 2 3 5\nf 3 2 5\n")).unwrap()).contains("stops short of (2, 2, 0)"));
}

#[test]
fn decks_are_named_with_a_conversion() {
    for deck in [
        "$ plate\nGRID    1       0       0.00E+000.00E+002.000000\n",
        "GRID,1,,0.,0.,0.\nGRID,2,,1.,0.,0.\n",
        "SOL 101\nCEND\nBEGIN BULK\n",
    ] {
        assert!(refusal(deck).contains("Nastran"), "{deck}");
    }
    assert!(refusal("*Heading\n*ELEMENT, type=CPS6\n").contains("STRI65"));
}
