//! Three dimensions.

use std::f64::consts::PI;

use blowup_fem::{Domain, Error, SolveError};

use crate::manufactured::Model;
use crate::reference::check;
use crate::{assert_close, reference, solve, try_solve};

#[path = "../range/shooting.rs"]
mod shooting;

#[test]
fn the_ball_and_the_cube_meet_their_tolerances() {
    check("ball-power", 1e-4);
    check("ball-power", 1e-6);
    check("cube-quadratic", 1e-4);
}

#[test]
fn ergodic_constants_are_first_eigenvalues() {
    let domains = [
        ("shape = 'ellipsoid'\nsemi_axes = [1, 1, 1]", 1.0),
        ("shape = 'box'\nlower = [0, 0, 0]\nupper = [1, 1, 1]", 3.0),
        ("shape = 'polytope'\nhalfspaces = [[-1, 0, 0, 0], [1, -1, 0, 0], [0, 1, -1, 0], [0, 0, 1, 1]]", 14.0),
    ];
    for (domain, multiple) in domains {
        let solution = solve(&format!("[domain]\n{domain}\n[equation]\nq = 2\na = 0"), &[]);
        assert_close(solution.ergodic_constant().unwrap(), multiple * PI * PI, 1e-4);
    }
}

#[test]
fn the_other_two_regimes_match_shooting_on_the_ball() {
    let (radii, v) = ([0.0, 0.5, 0.9, 0.99], |d: f64| d * (2.0 - d));
    for q in [2.5, 3.0] {
        let (a, b) = (Box::new(move |d| f64::powf(v(d), -0.2)), Box::new(move |d| f64::sqrt(v(d))));
        let profile =
            shooting::Radial { dimension: 3, q, beta: 0.5, a: Some(a), b, f: Box::new(|_| 1.0) }.solve(&radii);
        let solution = solve(&reference("ball-power"), &[&format!("equation.q={q}")]);
        assert_close(solution.value(&[0.0; 3]).unwrap(), profile.constant, 1e-4);
        radii
            .iter()
            .zip(profile.values)
            .for_each(|(r, u)| assert_close(solution.value(&[0.6 * r, 0.0, -0.8 * r]).unwrap(), u, 1e-4));
    }
}

#[test]
fn a_manufactured_solution_on_an_ellipsoid_with_three_axes() {
    let sigma: &[&[&str]] = &[&["sqrt(2)", "0", "0"], &["0", "sqrt(2)", "0"], &["0", "0", "sqrt(2)"]];
    let model = Model {
        u: "5 + x*y - z + 2 / (1 - x^2/4 - y^2/2.25 - z^2)",
        q: 2.0,
        a: "1",
        b: "1 - x^2/4 - y^2/2.25 - z^2",
        sigma,
        mu: &[],
    };
    model.check(Domain::ellipsoid(&[2.0, 1.5, 1.0], &[0.0; 3]).unwrap(), 1e-4);
}

#[test]
fn a_factorisation_beyond_the_memory_budget_is_refused_with_advice() {
    let Err(Error::Failed(SolveError::TooLarge(message))) =
        try_solve(&reference("cube-quadratic"), &["solver.order=6", "solver.max_memory=0.5", "solver.symmetry=ignore"])
    else {
        panic!("the solve was not refused");
    };
    assert!(message.contains("GB") && message.contains("max_memory"), "{message}");
}
