//! Steps and unknowns on a few problems, so that a slower method shows without a clock.
//!
//! They record what the solver does, and say nothing of whether it is right. Lower them when it improves.

use blowup_formula::Formula;
use blowup_mesh::Domain;
use blowup_model::{Coefficient, Equation, Problem};
use blowup_solver::{Method, Settings, Symmetry, solve};

fn formula(text: &str) -> Formula {
    Formula::parse(text, &Coefficient::scope(3)).unwrap()
}

fn paper() -> Equation {
    Equation::new(1.6).a(formula("v^-0.2")).b(formula("v^0.5")).f(1.0)
}

#[test]
fn the_work_is_as_it_was() {
    let (ellipse, square) =
        (Domain::ellipse([2.0, 1.0]).unwrap(), Domain::cuboid(&[-1.0; 2], &[1.0; 2], None).unwrap());
    let (ball, line) = (Domain::ellipsoid(&[1.0; 3], &[0.0; 3]).unwrap(), Domain::interval(0.0, 10.0).unwrap());
    let (usual, mut whole, mut monotone) = (Settings::default(), Settings::default(), Settings::with_tolerance(1e-4));
    (whole.symmetry, monotone.method) = (Symmetry::Ignore, Method::Monotone);
    let calm = Equation::new(2.0).f(formula("abs(x - 3)")).sigma(0.05).mu([-1.0]);
    let cases = [
        ("ellipse", &ellipse, paper(), &usual, [7, 1009]),
        ("whole square", &square, paper(), &whole, [6, 8097]),
        ("ball", &ball, paper(), &usual, [5, 1261]),
        ("monotone", &ellipse, paper(), &monotone, [460, 547]),
        ("small noise", &line, calm, &usual, [37, 397]),
    ];
    let mut changed = Vec::new();
    for (name, domain, equation, settings, pinned) in cases {
        let report = solve(&Problem::new(domain.clone(), equation).unwrap(), settings, &mut |_| {}).unwrap().report;
        assert!(report.converged, "{name}");
        // Rounding differs between processors, and may tip one decision.
        let found = [report.iterations, report.unknowns];
        if found.iter().zip(pinned).any(|(found, pinned): (_, usize)| found.abs_diff(pinned) > 1 + pinned / 10) {
            changed.push(format!("{name}: {found:?} steps and unknowns, and there were {pinned:?}"));
        }
    }
    assert!(changed.is_empty(), "{changed:#?}");
}
