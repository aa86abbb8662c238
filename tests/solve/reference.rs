//! The problems in `tests/data/reference`. Their table names the method behind each value.

use blowup_fem::{Regime, Solution};

use crate::{ROOT, assert_close, inaccurate, on_disc, reference, solve, try_solve};

/// The greatest relative errors of u and of the drift, less the table's own uncertainty.
pub fn errors(case: &str, solution: &Solution) -> (f64, f64) {
    errors_in("reference", case, solution)
}

/// The same for a case in another folder of `tests/data`.
pub fn errors_in(folder: &str, case: &str, solution: &Solution) -> (f64, f64) {
    let table = std::fs::read_to_string(format!("{ROOT}/tests/data/{folder}/expected.tsv")).unwrap();
    let rows: Vec<Vec<&str>> =
        table.lines().map(|line| line.split('\t').collect()).filter(|row: &Vec<&str>| row[0] == case).collect();
    assert!(!rows.is_empty(), "the table has no {case}");
    let mut worst = [0.0_f64; 2];
    for row in rows {
        let at: Vec<f64> = row[2].split(',').filter_map(|x| x.parse().ok()).collect();
        let found = match row[1] {
            "u" => solution.value(&at).unwrap(),
            "|drift|" => solution.probe(&at).unwrap().drift.iter().map(|x| x * x).sum::<f64>().sqrt(),
            _ => solution.ergodic_constant().unwrap(),
        };
        assert!(found.is_finite());
        let worst = &mut worst[usize::from(row[1] == "|drift|")];
        *worst = worst.max((found / row[3].parse::<f64>().unwrap() - 1.0).abs() - row[4].parse::<f64>().unwrap());
    }
    worst.into()
}

pub fn check(case: &str, tolerance: f64) {
    for symmetry in ["solver.symmetry=use", "solver.symmetry=ignore"] {
        let solution = solve(&reference(case), &[&format!("solver.tolerance={tolerance:e}"), symmetry]);
        let ((error, drift), estimate) = (errors(case, &solution), solution.report().error_estimate);
        assert!(
            error <= tolerance && error <= 2.0 * estimate,
            "{case} at {tolerance:e} with {symmetry}: error {error:e}, estimate {estimate:e}"
        );
        assert!(tolerance > 1e-6 || drift < 1e-3, "{case}: the drift is off by {drift:e}");
    }
}

#[test]
fn every_plane_case_meets_loose_and_default_tolerances() {
    let folder = std::fs::read_dir(format!("{ROOT}/tests/data/reference")).unwrap();
    let names =
        folder.filter_map(|entry| entry.unwrap().file_name().to_str().unwrap().strip_suffix(".toml").map(String::from));
    let cases: Vec<String> = names.filter(|name| !["ball-power", "cube-quadratic"].contains(&name.as_str())).collect();
    assert_eq!(cases.len(), 22);
    for case in cases {
        check(&case, 1e-3);
        check(&case, 1e-6);
    }
}

#[test]
fn eight_digits_are_within_reach() {
    for regime in ["power", "logarithmic", "bounded"] {
        check(&format!("interval-{regime}"), 1e-8);
        check(&format!("disc-{regime}"), 1e-8);
    }
    check("square-quadratic", 1e-8);
    check("ergodic-pentagon", 1e-8);
}

#[test]
fn a_bounded_solution_converges_in_sharp_corners() {
    // Its slopes in the last layers are too slight for a start that was found in single precision.
    let kite = "[domain]\nshape = 'polygon'\nvertices = [[1.131, -2.274], [0.089, 1.334], [-0.968, 2.069], [-0.864, -0.71]]\n\
                [equation]\nq = 5.755\na = 1.146\nb = 1\nf = 1\n[solver]\nmax_unknowns = 60000";
    let [fine, coarse] = ["solver.tolerance=5e-8", "solver.tolerance=1e-4"].map(|tolerance| solve(kite, &[tolerance]));
    assert_close(coarse.value(&[0.0, 0.0]).unwrap(), fine.value(&[0.0, 0.0]).unwrap(), 1e-4);
}

#[test]
fn a_crude_solve_fails_the_same_check_and_admits_it() {
    let crude = inaccurate(try_solve(&reference("ellipse"), &["solver.order=2", "solver.mesh_size=1"]));
    let error = errors("ellipse", &crude).0;
    assert!(error > 1e-5 && error <= 2.0 * crude.report().error_estimate);
}

#[test]
fn a_large_delta_shows_in_the_estimate() {
    let short = inaccurate(try_solve(&reference("disc-power"), &["solver.delta=0.005"]));
    let (error, parts) = (errors("disc-power", &short).0, short.report().error_parts);
    assert!(error > 1e-5 && error <= 2.0 * parts.truncation, "{error:e} against {parts:?}");
}

#[test]
fn the_law_is_measured_from_the_formulas() {
    for (case, regime, gamma) in [
        ("disc-power", Regime::Power, 1.5),
        ("disc-logarithmic", Regime::Logarithmic, 0.0),
        ("disc-bounded", Regime::Bounded, -0.25),
    ] {
        let file = blowup_fem::ProblemFile::parse(&reference(case), &[]).unwrap();
        let face = file.problem().law().steepest();
        assert_eq!((face.regime, face.gamma, face.beta, face.alpha), (regime, gamma, 0.5, Some(-0.2)));
    }
}

#[test]
fn values_continue_beyond_the_last_layer() {
    // The paper's disc has u ≈ 4.8734 v^−1.5 and a drift of k/d with k = 4, with relative errors of the order of d.
    let solution = solve(&reference("disc-power"), &[]);
    for d in [1e-5, 1e-8, 1e-11] {
        assert!(d < solution.mesh().delta());
        let probe = solution.probe(&[0.0, 1.0 - d]).unwrap();
        assert_close(probe.u, 4.8734 * (2.0 * d).powf(-1.5), 1e-3);
        assert_close(probe.drift[1], -4.0 / d, 1e-3);
    }
}

#[test]
fn an_implicit_ellipse_and_an_implicit_square_match_the_built_in_ones() {
    let equation = |case: &str| reference(case).split_once("[equation]").unwrap().1.to_string();
    for (case, v) in [("ellipse", "1 - x^2/4 - y^2"), ("square-quadratic", "1 - max(abs(x), abs(y))")] {
        let solution = solve(
            &format!("[domain]\nshape = 'implicit'\nv = '{v}'\ncenter = [0.3, -0.2]\n[equation]{}", equation(case)),
            &[],
        );
        assert!(errors(case, &solution).0 < 1e-6, "{case}");
    }
}

#[cfg(feature = "umfpack")]
#[test]
fn the_two_back_ends_agree() {
    for case in ["ellipse", "ergodic-disc", "disc-truncated"] {
        let [ours, theirs] =
            ["faer", "umfpack"].map(|name| solve(&reference(case), &[&format!("solver.linear={name}")]));
        assert_close(theirs.value(&[0.5, 0.2]).unwrap(), ours.value(&[0.5, 0.2]).unwrap(), 1e-10);
    }
}

#[test]
fn a_large_mesh_of_the_users_is_judged_by_a_higher_order_on_a_coarser_one() {
    // This f makes u = 1 − ln v.
    let settings = ["solver.order=2", "solver.delta=1e-5", "solver.mesh_size=0.023", "solver.tolerance=1e-4"];
    let solution = solve(&on_disc("q = 2\na = 1\nf = '1 - ln(v) - 4 / v'"), &settings);
    let error_at = |r: f64| (solution.value(&[0.6 * r, 0.8 * r]).unwrap() / (1.0 - (1.0 - r * r).ln()) - 1.0).abs();
    let (report, error) = (solution.report(), (0..990).map(|k| error_at(f64::from(k) / 1e3)).fold(0.0, f64::max));
    assert!(report.history.iter().all(|step| step.unknowns <= report.unknowns));
    assert!(error <= report.error_estimate && report.error_estimate < 5.0 * error, "{error:e} beside {solution:?}");
}
