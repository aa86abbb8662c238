//! The problems in `tests/data/hard`: small noise, kinks, steps and bumps. Their table names the method behind each value.

use crate::reference::errors_in;
use crate::{ROOT, assert_close, inaccurate, on_interval, solve, try_solve};

fn text(case: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/tests/data/hard/{case}.toml")).unwrap()
}

#[test]
fn every_case_meets_its_tolerance_by_parts_and_whole() {
    let folder = std::fs::read_dir(format!("{ROOT}/tests/data/hard")).unwrap();
    let names =
        folder.filter_map(|entry| entry.unwrap().file_name().to_str().unwrap().strip_suffix(".toml").map(String::from));
    let cases: Vec<String> = names.collect();
    assert_eq!(cases.len(), 22);
    for case in cases {
        for symmetry in ["solver.symmetry=use", "solver.symmetry=ignore"] {
            let solution = solve(&text(&case), &[symmetry]);
            let (error, report) = (errors_in("hard", &case, &solution).0, solution.report());
            assert!(error <= report.tolerance, "{case} with {symmetry}: {error:e}");
            assert_eq!(report.order_violations.unwrap_or(0), 0, "{case}");
            assert!(report.bracket.as_ref().is_none_or(|bracket| bracket.ordered), "{case}");
            assert_eq!(report.separated, symmetry.ends_with("use") && case.contains("box"), "{case}");
        }
    }
}

#[test]
fn equal_wells_keep_their_levels_whatever_the_rounding() {
    for depth in [29_000, 29_500, 30_500, 31_000, 33_000, 36_000] {
        let text = on_interval(&format!("q = 2\na = 0\nf = '{depth} * (x^2 - 0.25)^2'"));
        let solution = solve(&text, &["solver.symmetry=ignore"]);
        assert_close(solution.value(&[0.8]).unwrap(), solution.value(&[-0.8]).unwrap(), 1e-6);
    }
}

#[test]
fn equal_wells_along_both_axes_of_a_box_are_tied_by_its_mirrors() {
    let domain = "[domain]\nshape = 'box'\nlower = [-2, -1.5]\nupper = [2, 1.5]\n";
    let equation = "[equation]\nq = 2\na = 0\nsigma = 'sqrt(0.08)'\nf = '(x^2 - 1)^2 + (y^2 - 1)^2'";
    let solution = solve(&format!("{domain}{equation}"), &[]);
    assert_close(solution.value(&[1.5, 0.5]).unwrap(), solution.value(&[-1.5, -0.5]).unwrap(), 1e-6);
}

#[test]
fn wells_that_no_mirror_ties_together_are_right_or_refused() {
    // The walls are too far to matter, so u is even about 0.125, though the interval is not.
    let wells = |depth: f64| {
        let domain = "[domain]\nshape = 'interval'\nbounds = [-2, 2]\n";
        try_solve(&format!("{domain}[equation]\nq = 2\na = 0\nf = '{depth} * ((x - 0.125)^2 - 0.25)^2'"), &[])
    };
    for depth in [5000.0, 14_000.0, 18_000.0] {
        let solution = wells(depth).unwrap();
        assert_close(solution.value(&[1.125]).unwrap(), solution.value(&[-0.875]).unwrap(), 1e-6);
    }
    assert!(wells(1e5).unwrap_err().to_string().contains("wells of nearly the same long-run cost"));
    // A tilt below rounding hides the mirror, and Newton's method finds nothing to correct.
    let loose = inaccurate(try_solve(&on_interval("q = 2\na = 0\nf = '6e4 * (x^2 - 0.25)^2 + 1e-30 * exp(x)'"), &[]));
    assert!(loose.report().shortfall.as_ref().unwrap().contains("rounding decides the level"));
}

#[test]
fn a_mesh_that_ignores_a_step_fails_the_same_check_and_admits_it() {
    let crude = inaccurate(try_solve(&text("b-step-default"), &["solver.order=2", "solver.mesh_size=0.5"]));
    assert!(errors_in("hard", "b-step-default", &crude).0 > 1e-5);
    assert!(crude.report().shortfall.as_ref().unwrap().contains("`order`"));
}

#[test]
fn the_faintest_noise_gives_the_linear_quadratic_regulator() {
    // Far from the walls u = p x² + 2 A p/a, with 4 b p² + a p = 1 and A = σ²/2.
    let p = (f64::sqrt(0.25 + 16.0) - 0.5) / 8.0;
    for sigma in [1e-2, 1e-3, 2e-4] {
        let solution = solve(&on_interval(&format!("q = 2\na = 0.5\nf = '1 + x^2'\nsigma = {sigma}")), &[]);
        assert_close(solution.value(&[0.6]).unwrap(), 2.0 + 0.36 * p + 2.0 * sigma * sigma * p, 1e-6);
    }
}

#[test]
fn a_calm_solid_is_solved_axis_by_axis() {
    let text = "[domain]\nshape = 'box'\nlower = [-4, -5, -6]\nupper = [5, 6, 4]\n\
                [equation]\nq = 2\na = 0\nf = 'x^2 + 4 * y^2 + 9 * z^2'\nsigma = 0.1";
    // The ground state of three oscillators, whose walls are hundreds of widths away.
    let solution = solve(text, &[]);
    assert_close(solution.ergodic_constant().unwrap(), 0.005 * (1.0 + 2.0 + 3.0), 1e-4);
    assert_close(solution.value(&[1.0, 1.0, -1.0]).unwrap(), 3.0, 1e-4);
    assert!(solution.report().separated);
}

#[test]
fn a_given_delta_that_leaves_a_corner_of_the_zone_beyond_the_rim_misses_the_tolerance() {
    let text = "[domain]\nshape = 'box'\nlower = [0, 0]\nupper = [2, 1]\n[equation]\nq = 2\na = '1 + x*y'\nf = '5*x*y'";
    // By collocation at Gauss points, for u less the logarithms of the walls.
    let (at, expected) = ([1.99495, 0.99495], 17.9730);
    let wide = inaccurate(try_solve(text, &["delta=0.01", "tolerance=1e-3"]));
    assert!((wide.value(&at).unwrap() / expected - 1.0).abs() <= wide.report().error_estimate);
    assert_close(solve(text, &["delta=0.002", "tolerance=1e-3"]).value(&at).unwrap(), expected, 1e-3);
}
