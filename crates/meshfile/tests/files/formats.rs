//! Each format, as its own programs write it and as its specification allows.

use std::path::PathBuf;

use blowup_meshfile::{Boundary, Region};

use crate::{corners, fixture, is_box, read, refusal, warnings};

fn folder(name: &str) -> Vec<(PathBuf, Region)> {
    let paths = std::fs::read_dir(fixture(name)).unwrap().map(|entry| entry.unwrap().path());
    let regions: Vec<_> =
        paths.map(|path| (path.clone(), blowup_meshfile::read(&path, &Default::default()).unwrap())).collect();
    assert!(regions.len() > 2 && regions.iter().all(|(_, region)| warnings(region).is_empty()));
    regions
}

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(fixture(name)).unwrap()
}

#[test]
fn every_writer_gives_the_shape_that_was_drawn() {
    for (name, upper) in [("rectangle", &[2.0, 1.0][..]), ("box", &[2.0, 1.0, 1.0])] {
        folder(name)
            .iter()
            .for_each(|(path, region)| assert!(is_box(region, upper), "{path:?}: {:?}", region.boundary));
    }
    for (path, region) in folder("turned-box") {
        let Boundary::Polyhedron(planes) = region.boundary else { panic!("{path:?}") };
        let mut offsets: Vec<f64> = planes.iter().map(|plane| (plane[3] * 1e4).round() / 1e4).collect();
        offsets.sort_by(f64::total_cmp);
        assert_eq!(offsets, [0.0, 0.0, 0.0, 1.0, 1.0, 2.0], "{path:?}");
    }
    for (path, region) in folder("disc") {
        let Boundary::Curve(edges) = region.boundary else { panic!("{path:?}") };
        let middle =
            |edge: &[[f64; 2]; 4], k: usize| (edge[0][k] + 3.0 * edge[1][k] + 3.0 * edge[2][k] + edge[3][k]) / 8.0;
        assert!(edges.iter().all(|edge| (middle(edge, 0).hypot(middle(edge, 1)) - 1.0).abs() < 1e-4), "{path:?}");
    }
    for (path, region) in folder("ball") {
        let Boundary::Surface(faces) = region.boundary else { panic!("{path:?}") };
        for points in faces.iter().map(|face| face.points.map(nalgebra::Vector3::from)) {
            assert!(points.iter().all(|x| (x.norm() - 1.0).abs() < 0.02), "{path:?}");
            assert!((points[5] - points[3]).cross(&(points[7] - points[1])).dot(&points[4]) > 0.0, "{path:?}");
        }
    }
}

#[test]
fn a_model_that_was_saved_in_part_is_refused_or_warned_of() {
    for (name, cause) in [
        ("one-face-saved.msh", "the model has a volume"),
        ("five-faces-saved.msh", "open"),
        ("only-the-hole-saved.msh", "is missing"),
        ("drilled-sheet.stl", "not convex"),
    ] {
        assert!(refusal(bytes(&format!("unfit/{name}"))).contains(cause), "{name}");
    }
    for name in ["one-side-saved-2.2.msh", "one-part-saved.msh"] {
        assert!(warnings(&read(bytes(&format!("unfit/{name}"))).unwrap()).contains("saved"), "{name}");
    }
}

#[test]
fn gmsh_sections_may_be_repeated_or_unknown() {
    let text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Comments\n$Nodes are below\n$EndComments\n\
        $Nodes\n3\n1 0 0 0\n2 2 0 0\n3 2 1 0\n$EndNodes\n$Elements\n1\n1 2 0 1 2 3\n$EndElements\n\
        $Nodes\n2\n3 2 1 0\n4 0 1 0\n$EndNodes\n$Elements\n1\n2 2 0 1 3 4\n$EndElements\n";
    assert!(is_box(&read(text).unwrap(), &[2.0, 1.0]));
    assert!(refusal(text.replace("2\n3 2 1 0", "2\n3 2 2 0")).contains("node 3 is defined twice"));
    assert!(refusal(&text[..text.len() - 16]).contains("ends too early"));
}

#[test]
fn signed_integers_keep_their_sign_at_every_width() {
    for (name, width) in [("char", 1), ("short", 2), ("int", 4), ("vtktypeint64", 8)] {
        let numbers = |values: &[i64], width: usize| -> Vec<u8> {
            values.iter().flat_map(|x| x.to_be_bytes()[8 - width..].to_vec()).collect()
        };
        let head = format!("# vtk DataFile Version 3.0\n\nBINARY\nDATASET POLYDATA\nPOINTS 3 {name}\n");
        let file = [
            head.into_bytes(),
            numbers(&[-2, -1, 0, 3, -1, 0, 0, 4, 0], width),
            b"\nPOLYGONS 1 4\n".into(),
            numbers(&[3, 0, 1, 2], 4),
        ];
        assert_eq!(corners(&read(file.concat()).unwrap()), [[-2.0, -1.0], [0.0, 4.0], [3.0, -1.0]], "{name}");
    }
}

#[test]
fn stl_is_told_by_its_length_and_never_read_in_part() {
    let mut binary = bytes("box/binary.stl");
    binary[..12].copy_from_slice(b"solid facet\n");
    assert!(is_box(&read(&binary).unwrap(), &[2.0, 1.0, 1.0]));
    assert!(refusal(&binary[..binary.len() - 60]).contains("claims 24 facets"));
    let text = String::from_utf8(bytes("cases/box.stl")).unwrap();
    assert!(is_box(&read(text.to_uppercase().replace('\n', "\r\n")).unwrap(), &[2.0, 1.0, 1.0]));
    assert!(refusal(&text[..text.rfind("facet normal").unwrap()]).contains("open"));
}

#[test]
fn obj_takes_every_form_of_reference() {
    let vertices = "# a plate\nmtllib a.mtl\no plate\nv 0 0 0 1 0 0\nv 2 0 0\nv 2 1 0\nv 0 1 0\nvn 0 0 1\n";
    for cells in ["f 1/1/1 2//1 3/2 4\n", "f -4 -3 -2 # half\nf 1 \\\n 3 4", "l 1 2 3\nl 3 4 1\n"] {
        assert!(is_box(&read(format!("{vertices}{cells}")).unwrap(), &[2.0, 1.0]), "{cells}");
    }
    assert!(refusal(format!("{vertices}f 1 2 5\n")).contains("line 9"));
}

#[test]
fn a_poly_file_has_holes_only_where_it_lists_them() {
    let poly = |holes: &str| {
        format!(
            "7 2 0 0\n0 0 0\n1 2 0\n2 2 1\n3 0 1\n4 .5 .25\n5 1 .25\n6 1 .75\n\
             7 1\n0 0 1 5\n1 1 2 5\n2 2 3 5\n3 3 0 5\n4 4 5 0\n5 5 6 0\n6 6 4 0\n{holes}"
        )
    };
    assert!(is_box(&read(poly("0\n")).unwrap(), &[2.0, 1.0]));
    assert!(refusal(poly("1\n0 .9 .4\n")).contains("hole"));
    let solid = "8 3 0 0\n1 0 0 0\n2 2 0 0\n3 2 1 0\n4 0 1 0\n5 0 0 1\n6 2 0 1\n7 2 1 1\n8 0 1 1\n6 1\n\
        1 0 7\n4 1 2 3 4\n1\n4 5 6 7 8\n1\n4 1 2 6 5\n1\n4 2 3 7 6\n1\n4 3 4 8 7\n1\n4 4 1 5 8\n0\n0\n";
    assert!(is_box(&read(solid).unwrap(), &[2.0, 1.0, 1.0]));
}

#[test]
fn a_medit_ordering_may_follow_its_cells_but_must_fit_them() {
    let text = String::from_utf8(bytes("cases/ordering.mesh")).unwrap();
    let ordering = &text[text.find("TrianglesP2Ordering").unwrap()..text.find("TrianglesP2\n").unwrap()];
    assert!(is_box(&read(text.replace(ordering, "").replace("End", ordering)).unwrap(), &[2.0, 1.0]));
    assert!(refusal(text.replace("0 1 1\n1 0 1", "0 1 1\n0 1 1")).contains("Ordering"));
    assert!(refusal(text.replace("End", "TrianglesP4\n1\n")).contains("TrianglesP4"));
}

#[test]
fn other_formats_are_named_with_a_way_to_convert_them() {
    for (text, name, way) in [
        ("** plate\n*NODE, NSET=all\n1, 0, 0\n", "Abaqus", "meshio"),
        ("    -1\n  2411\n 1 1 1 11\n 0.0D+00 0.0D+00 1.0D+00\n", "UNV", "gmsh"),
        ("  0\r\nSECTION\r\n  2\r\nHEADER\r\n", "DXF", "ezdxf"),
        ("999\nby hand\n0\nSECTION\n", "DXF", "ezdxf"),
        ("# Generated by NETGEN\n\nmesh3d\ndimension\n3\n", "Netgen", "Export"),
        ("* square\nH-representation\nbegin\n3 3 integer\n0 1 0\n0 0 1\n1 -1 -1\nend\n", "cdd", "halfspaces"),
        ("begin\n3 3 real\n0 1 0\n0 0 1\n1 -1 -1\nend\n", "cdd", "halfspaces"),
        ("V-representation\nbegin\n3 3 real\n1 0 0\n1 1 0\n1 0 1\nend\n", "cdd", "list of points"),
        ("ply\nformat ascii 1.0\n", "PLY", "meshio"),
        ("# a cube\nOFF 8 6 0\n", "OFF", "gmsh"),
    ] {
        assert!(refusal(text).contains(name) && refusal(text).contains(way), "{}", refusal(text));
    }
    for header in ["plywood,nails", "OFFSET,rate", "solid,liquid", "v w"] {
        let text = format!("{header}\n0,0\n2,0\n2,1\n0,1\n");
        assert!(
            is_box(&read(if header == "v w" { text.replace(',', " ") } else { text }).unwrap(), &[2.0, 1.0]),
            "{header}"
        );
    }
}
