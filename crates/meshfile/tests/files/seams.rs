//! Cells that touch without sharing their nodes, and gaps that are real.

use blowup_meshfile::{Layout, inspect};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{fixture, hexahedron, inspect_with, is_box, quadrilateral, read, refusal, vtk};

/// The unit interval in equal parts.
fn parts(count: u8) -> impl Iterator<Item = [f64; 2]> + Clone {
    (0..count).map(move |k| [k, k + 1].map(|k| f64::from(k) / f64::from(count)))
}

/// Two unit squares or cubes, each in its own number of cells along y and z.
fn two_parts(is_solid: bool, counts: [u8; 2], gap: f64) -> Vec<(u8, Vec<[f64; 3]>)> {
    let mut cells = Vec::new();
    for (x, count) in [[0.0, 1.0], [1.0 + gap, 2.0]].into_iter().zip(counts) {
        for y in parts(count) {
            if is_solid {
                cells.extend(parts(count).map(|z| hexahedron(x, y, z)))
            } else {
                cells.push(quadrilateral(x, y))
            }
        }
    }
    cells
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(13), failure_persistence: None, ..Default::default() })]

    #[test]
    fn parts_that_touch_are_one_domain(is_solid: bool, counts in [1_u8..6, 1_u8..6], noise in prop::collection::vec(-1e-12..1e-12, 97)) {
        let (mut cells, mut noise) = (two_parts(is_solid, counts, 0.0), noise.iter().cycle());
        let dimension = 2 + usize::from(is_solid);
        cells.iter_mut().flat_map(|cell| &mut cell.1).flat_map(|node| &mut node[..dimension]).for_each(|x| *x += noise.next().unwrap());
        let region = read(vtk(&cells)).unwrap();
        prop_assert!(is_box(&region, &[2.0, 1.0, 1.0][..dimension]), "{:?}", region.boundary);
        prop_assert!(region.notes.iter().any(|note| note.contains("seam") && note.contains("slit")));
        for (node, on_boundary) in region.nodes.iter().zip(region.on_boundary) {
            let is_outer = (0..dimension).any(|axis| node[axis].abs().min((node[axis] - [2.0, 1.0, 1.0][axis]).abs()) < 1e-9);
            prop_assert_eq!(on_boundary, is_outer);
        }
    }

    #[test]
    fn a_real_gap_or_overlap_is_refused(is_solid: bool, counts in [1_u8..6, 1_u8..6], gap in prop::sample::select(&[1e-3, 0.01, -0.25])) {
        prop_assert!(refusal(vtk(&two_parts(is_solid, counts, gap))).contains(" at ("));
    }
}

#[test]
fn closing_a_seam_leaves_a_hole_open() {
    let mut plane = two_parts(false, [2, 3], 0.0);
    plane.extend([quadrilateral([2.0, 3.0], [0.0, 1.0])]);
    plane.remove(3);
    let reading = inspect_with(vtk(&plane), &Layout::default()).unwrap();
    assert!(reading.loops.len() == 2 && reading.region.unwrap_err().to_string().contains("hole"));
    let mut solid = two_parts(true, [2, 3], 0.0);
    solid.extend([hexahedron([2.0, 3.0], [0.0, 1.0], [0.0, 1.0])]);
    solid.remove(8);
    assert!(refusal(vtk(&solid)).contains(" at ("));
}

#[test]
fn a_surface_may_have_hanging_nodes_but_no_opening() {
    let corners = hexahedron([0.0, 2.0], [0.0, 1.0], [0.0, 1.0]).1;
    let mut faces: Vec<_> = [[0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7], [4, 5, 6, 7]]
        .map(|face| (9, face.map(|k| corners[k]).to_vec()))
        .into();
    faces.push(quadrilateral([0.0, 0.5], [0.0, 1.0]));
    assert!(refusal(vtk(&faces)).contains("open"));
    faces.push(quadrilateral([0.5, 2.0], [0.0, 1.0]));
    assert!(is_box(&read(vtk(&faces)).unwrap(), &[2.0, 1.0, 1.0]));
    let backward: Vec<_> = faces.iter().map(|(kind, nodes)| (*kind, nodes.iter().rev().copied().collect())).collect();
    assert!(is_box(&read(vtk(&[&faces[..], &backward].concat())).unwrap(), &[2.0, 1.0, 1.0]));
    assert!(refusal(vtk(&[&faces[1..], &backward[1..]].concat())).contains("open"));
}

#[test]
fn an_outline_must_be_one_simple_loop() {
    let corners = quadrilateral([0.0, 2.0], [0.0, 1.0]).1;
    let polyline = |path: &[usize]| vtk(&[(4, path.iter().map(|&k| corners[k]).collect())]);
    assert!(is_box(&read(polyline(&[0, 3, 2, 1, 0])).unwrap(), &[2.0, 1.0]));
    for (path, cause) in [(&[0, 1, 2, 3][..], "open"), (&[0, 1, 3, 2, 0], "crosses"), (&[0, 1, 2, 3, 0, 2], "branches")]
    {
        assert!(refusal(polyline(path)).contains(cause), "{}", refusal(polyline(path)));
    }
}

#[test]
fn every_loop_and_group_is_kept() {
    let inspect = |name: &str| inspect(&fixture(name), &Default::default(), &Layout::default()).unwrap();
    for name in ["groups-2.2", "groups-4.1", "groups-partitioned"] {
        let reading = inspect(&format!("rectangle/{name}.msh"));
        let named = |name: &str| reading.groups.iter().find(|group| group.name.as_deref() == Some(name)).unwrap();
        let length = |name: &str| -> f64 {
            let ends = named(name).cells().map(|(_, nodes)| [0, 1].map(|k| reading.nodes[nodes[k] as usize]));
            ends.map(|[a, b]| (a[0] - b[0]).hypot(a[1] - b[1])).sum()
        };
        assert!((length("door") - 1.0).abs() < 1e-9 && (length("long walls") - 4.0).abs() < 1e-9, "{name}");
        assert_eq!(named("floor").cells().count(), reading.region.as_ref().unwrap().cells.len());
    }
    let holed = inspect("unfit/holed.msh");
    assert!(holed.loops.len() == 2 && holed.region.is_err());
    let is_on_pillar =
        |node: usize| ((holed.nodes[node][0] - 1.0).hypot(holed.nodes[node][1] - 0.5) - 0.2).abs() < 1e-9;
    assert!(holed.loops[1].iter().all(|edge| is_on_pillar(edge.ends[0])));
    assert!(holed.loops[1].windows(2).all(|pair| pair[0].ends[1] == pair[1].ends[0]));
    assert_eq!(holed.groups[0].cells().count(), holed.loops[1].len());
}
