//! Rounding and flatness, which are judged axis by axis.

use std::f64::consts::TAU;

use blowup_meshfile::Boundary;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{corners, hexahedron, is_box, quadrilateral, read, refusal, vtk, warnings};

fn list(points: impl IntoIterator<Item = [f64; 2]>) -> String {
    points.into_iter().map(|[x, y]| format!("{x},{y}\n")).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(13), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_units_of_the_axes_change_no_corner_and_hide_no_dent(x_power in -2..7, y_power in -3..5, steps in 1..30) {
        let scaled = |[x, y]: [f64; 2]| [format!("{x}e{x_power}").parse().unwrap(), format!("{y}e{y_power}").parse().unwrap()];
        let floor = (0..=steps).map(|k| [f64::from(k), 0.0]);
        let house = |ridge: f64| list(floor.clone().chain([[steps.into(), 5.0], [f64::from(steps) / 2.0, ridge], [0.0, 5.0]]).map(scaled));
        let found = corners(&read(house(5.1)).unwrap());
        prop_assert!(found.len() == 5 && found.contains(&scaled([f64::from(steps) / 2.0, 5.1])), "{found:?}");
        prop_assert!(refusal(house(4.9)).contains("not convex"));
    }

    #[test]
    fn a_thin_cell_keeps_its_dimension(powers in [-3..7, -3..7, -3..7]) {
        let [x, y, z] = powers.map(|power| 10_f64.powi(power));
        prop_assert!(is_box(&read(vtk(&[quadrilateral([0.0, x], [0.0, y])])).unwrap(), &[x, y]));
        let solid = hexahedron([0.0, x], [0.0, y], [0.0, z]);
        let points: String = solid.1.iter().map(|[x, y, z]| format!("{x},{y},{z}\n")).collect();
        prop_assert!(is_box(&read(vtk(&[solid])).unwrap(), &[x, y, z]));
        prop_assert!(is_box(&read(points).unwrap(), &[x, y, z]));
    }

    #[test]
    fn a_rounded_ellipse_is_convex(count in 100..2000, decimals in 2_usize..6, a in 2.0..50_f64, b in 2.0..50_f64) {
        let row = |k: i32| {
            let (sin, cos) = (TAU * f64::from(k) / f64::from(count)).sin_cos();
            format!("{:.decimals$} {:.decimals$}\n", a * cos, b * sin)
        };
        let found = corners(&read((0..count).map(row).collect::<String>()).unwrap());
        prop_assert!(found.len() > 25 && found.iter().all(|[x, y]| ((x / a).hypot(y / b) - 1.0).abs() < 4e-3));
    }
}

#[test]
fn a_notch_in_whole_numbers_is_no_rounding() {
    let outline = (0..400)
        .map(|k| [k.into(), f64::from(k == 200)])
        .chain((0..400).map(|k| [400.0, k.into()]))
        .chain([[0.0, 399.0]]);
    assert!(refusal(list(outline)).contains("(200, 1)"));
}

#[test]
fn noise_in_a_third_column_is_no_height() {
    let region = read("0,0,1e-17\n2,0,0\n2,1,-2e-16\n0,1,0\n").unwrap();
    assert!(is_box(&region, &[2.0, 1.0]) && region.notes.is_empty());
    let region = read("0,0,1e-8\n2,0,0\n2,1,-2e-8\n0,1,0\n").unwrap();
    assert!(is_box(&region, &[2.0, 1.0]) && warnings(&region).contains("`columns`"));
    assert!(matches!(read("0,5\n3,5\n").unwrap().boundary, Boundary::Interval([0.0, 3.0])));
}

#[test]
fn a_plane_mesh_may_lie_in_any_coordinate_plane() {
    for (axes, name) in [([0, 2, 1], "x–z"), ([2, 0, 1], "y–z")] {
        let nodes =
            quadrilateral([0.0, 2.0], [0.0, 1.0]).1.into_iter().map(|[x, y, _]| axes.map(|axis| [x, y, 4.5][axis]));
        let region = read(vtk(&[(9, nodes.collect())])).unwrap();
        assert!(is_box(&region, &[2.0, 1.0]) && region.notes[0].contains(name), "{region:?}");
    }
}
