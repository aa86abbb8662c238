//! The monotone iteration.

use blowup_fem::{Method, ProblemFile, solve_watching};

use crate::reference::errors;
use crate::{assert_close, inaccurate, on_disc, on_interval, reference, solve, strings, try_solve};

const MONOTONE: [&str; 2] = ["solver.method=monotone", "solver.tolerance=1e-4"];

#[test]
fn it_rises_to_the_reference_values_in_order() {
    for case in [
        "disc-power",
        "disc-logarithmic",
        "disc-bounded",
        "ellipse",
        "triangle",
        "interval-power",
        "disc-truncated",
        "ball-power",
    ] {
        let solution = solve(&reference(case), &MONOTONE);
        let (error, report) = (errors(case, &solution).0, solution.report());
        assert!(error <= 1e-4 && error <= 2.0 * report.error_estimate, "{case}: {error:e}");
        assert_eq!(report.order_violations, Some(0), "{case}");
        assert!(report.iterations > 100, "{case}");
    }
}

#[test]
fn every_iterate_is_above_the_last_and_below_the_solution() {
    let file = ProblemFile::parse(&reference("disc-power"), &strings(&MONOTONE)).unwrap();
    let mut centre = Vec::new();
    let mut watch = |iterate: &blowup_fem::Iterate| {
        if iterate.method == Method::Monotone {
            centre.push(blowup_fem::Solution::new(iterate.function(), Default::default()).value(&[0.0, 0.0]).unwrap());
        }
    };
    solve_watching(file.problem(), file.settings(), &mut watch).unwrap();
    assert!(centre[0] < 33.0 && centre.is_sorted() && centre[centre.len() - 1] < 35.51483228 * (1.0 + 1e-4));
}

#[test]
fn both_sides_bracket_the_solution() {
    for (case, centre) in [("disc-power", 35.51483228), ("disc-bounded", 4.238225645), ("ellipse", 19.29774477)] {
        let solution = solve(&reference(case), &[MONOTONE[0], MONOTONE[1], "solver.start=both", "solver.order=8"]);
        let bracket = solution.report().bracket.clone().unwrap();
        assert!(
            bracket.ordered && bracket.lower < centre && centre < bracket.upper && bracket.width < 2e-4,
            "{case}: {bracket:?}"
        );
        assert_eq!(solution.report().order_violations, Some(0), "{case}");
    }
}

#[test]
fn damping_slows_it_without_changing_the_limit() {
    let [full, half] = ["solver.damping=1", "solver.damping=0.5"]
        .map(|damping| solve(&reference("interval-power"), &[MONOTONE[0], MONOTONE[1], damping]));
    assert!(errors("interval-power", &half).0 < 1e-4);
    assert!((1.7..2.3).contains(&(half.report().iterations as f64 / full.report().iterations as f64)));
}

#[test]
fn a_small_discount_is_reported_as_too_slow() {
    let stalled = inaccurate(try_solve(&reference("disc-small-discount"), &MONOTONE));
    assert!(stalled.report().shortfall.as_ref().unwrap().contains("too slow"));
    assert!(errors("disc-small-discount", &stalled).0 <= 2.0 * stalled.report().error_estimate);
}

#[test]
fn violations_are_counted_on_a_mesh_too_crude_for_order() {
    let crude = ["solver.method=monotone", "solver.order=2", "solver.mesh_size=1", "solver.max_iterations=5"];
    assert!(inaccurate(try_solve(&reference("triangle"), &crude)).report().order_violations.unwrap() > 0);
}

#[test]
fn both_sides_meet_in_order_in_every_regime() {
    for q in [1.2, 1.6, 2.0, 2.1, 3.2, 4.0, 6.0, 10.0] {
        let equation = format!("q = {q}\na = 2\nf = '1 + x + x^2'");
        for (text, centre) in [(on_interval(&equation), &[0.0][..]), (on_disc(&equation), &[0.0, 0.0])] {
            let solution = solve(&text, &[MONOTONE[0], MONOTONE[1], "solver.start=both"]);
            let report = solution.report();
            assert!(report.order_violations == Some(0) && report.bracket.as_ref().unwrap().ordered, "{text}");
            assert_close(solution.value(centre).unwrap(), solve(&text, &[]).value(centre).unwrap(), 1e-4);
        }
    }
}

#[test]
fn a_bracket_that_has_not_closed_is_no_success() {
    let short = [MONOTONE[0], MONOTONE[1], "solver.start=both", "solver.max_iterations=10"];
    assert!(!inaccurate(try_solve(&on_interval("q = 4\na = 2"), &short)).report().converged);
}

#[test]
fn steps_and_small_noise_keep_the_order_from_below() {
    for equation in ["q = 1.6\na = 2\nb = 'if(x > 0.3, 3, 1)'\nf = 1", "q = 2\na = 1\nf = 'x^2'\nsigma = 0.3"] {
        let text = format!("[domain]\nshape = 'ellipse'\nsemi_axes = [2, 1]\n[equation]\n{equation}");
        let solution = solve(&text, &["solver.method=monotone", "solver.start=below", "solver.tolerance=3e-3"]);
        assert_eq!(solution.report().order_violations, Some(0), "{equation}");
    }
}
