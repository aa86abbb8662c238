//! Evaluation and output, on the interval where u = −ln cos x, λ = 1, and the density is (2/π) cos² x.

use std::f64::consts::{FRAC_PI_2, PI};

use blowup_assembly::Space;
use blowup_mesh::{Domain, Mesh};
use blowup_model::{Equation, Problem};
use blowup_post::{Series, Solution, write_atomically, write_fields};
use blowup_solver::{Settings, solve};
use vtkio::model::{Attribute, DataSet, Vtk};

fn solution() -> Solution {
    let problem = Problem::new(Domain::interval(-FRAC_PI_2, FRAC_PI_2).unwrap(), Equation::new(2.0).a(0.0)).unwrap();
    let outcome = solve(&problem, &Settings::with_tolerance(1e-9), &mut |_| {}).unwrap();
    Solution::new(outcome.function, outcome.report)
}

#[test]
fn probes_hold_up_to_the_wall() {
    let solution = solution();
    assert!((solution.ergodic_constant().unwrap() - 1.0).abs() < 1e-9 && solution.resting_state()[0].abs() < 1e-5);
    for (x, covered) in [(0.3_f64, true), (-1.5, true), (FRAC_PI_2 - 1e-9, false)] {
        let probe = solution.probe(&[x]).unwrap();
        let found = [probe.u, probe.gradient[0], probe.drift[0], probe.running_cost];
        let exact = [-x.cos().ln(), x.tan(), -2.0 * x.tan(), x.tan().powi(2)];
        assert!(found.iter().zip(exact).all(|(found, exact)| (found / exact - 1.0).abs() < 1e-5), "{probe:?}");
        assert_eq!(probe.covered, covered);
    }
    assert!(solution.probe(&[1.6]).is_err() && solution.probe(&[0.0, 0.0]).is_err());
}

#[test]
fn the_density_and_its_shares_are_those_of_the_ground_state() {
    let solution = solution();
    let density = solution.density().unwrap();
    assert!((density.at(&solution.domain().centred(&[0.7])) - 2.0 / PI * 0.7_f64.cos().powi(2)).abs() < 1e-5);
    assert!((density.share_within(0.5) - (1.0 - 1_f64.sin()) / PI).abs() < 1e-5);
}

/// The first coordinates and one array of a legacy file, by vtkio's reader.
fn read(path: &std::path::Path, name: &str) -> Vec<(f64, f64)> {
    let DataSet::UnstructuredGrid { pieces, .. } = Vtk::import(path).unwrap().data else { panic!("no grid") };
    let piece = pieces[0].load_piece_data(None).unwrap();
    let array = piece.data.point.into_iter().find_map(|attribute| match attribute {
        Attribute::DataArray(array) => (array.name == name).then_some(array.data),
        Attribute::Field { data_array, .. } => {
            data_array.into_iter().find(|array| array.name == name).map(|array| array.data)
        }
    });
    piece.points.cast_into::<f64>().unwrap().into_iter().step_by(3).zip(array.unwrap().cast_into().unwrap()).collect()
}

#[test]
fn files_hold_the_values_at_their_points() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("u.vtk");
    solution().write_vtk(&path).unwrap();
    let points = read(&path, "u");
    assert!(points.len() > 20 && points.iter().all(|(x, u)| (u + x.cos().ln()).abs() < 1e-6));

    let space = Space::new(Mesh::plain(&Domain::cuboid(&[1.0, 1.0], &[2.0, 3.0], None).unwrap()), 2).unwrap();
    write_fields(&path, &space, &[("square", &space.interpolate(|p| p.x * p.x))]).unwrap();
    let points = read(&path, "square");
    assert!(points.len() > 20 && points.iter().all(|(x, u)| (u - x * x).abs() < 1e-12));
}

#[test]
fn a_failure_leaves_the_old_files_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("steps.pvd");
    std::fs::write(&path, "old").unwrap();
    assert!(write_atomically(&path, |out| out.write_all(b"new").and(Err(std::io::Error::other("full")))).is_err());
    let mut unfinished = Series::new(&path);
    unfinished.add(0.0, &solution()).unwrap();
    drop(unfinished);
    assert_eq!((std::fs::read_to_string(&path).unwrap(), folder.path().read_dir().unwrap().count()), ("old".into(), 1));
}
