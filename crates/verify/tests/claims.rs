//! Each verdict on a solution that is known in closed form, and on one where it must fail.

use blowup_mesh::Domain;
use blowup_model::{Equation, Problem, Site};
use blowup_post::Solution;
use blowup_solver::{Settings, solve};
use blowup_verify::{Verification, html_report, panels, verify, verify_rate};

fn solved(equation: Equation, settings: &Settings) -> Solution {
    let problem = Problem::new(Domain::interval(-1.0, 1.0).unwrap(), equation).unwrap();
    let outcome = solve(&problem, settings, &mut |_| {}).unwrap();
    Solution::new(outcome.function, outcome.report)
}

fn holds(verification: &Verification, name: &str) -> Option<bool> {
    verification.claims.iter().chain(&verification.hypotheses).find(|claim| claim.name == name).unwrap().holds
}

#[test]
fn the_rate_and_the_constant_are_found() {
    // For q = 3/2, γ = 1 and ξ₀ = (γ + 1)² = 4.
    let solution = solved(Equation::new(1.5), &Settings::default());
    let found = verify(&solution);
    assert!((found.fitted_gamma - 1.0).abs() < 1e-3 && (found.fitted_constant[0] - 4.0).abs() < 1e-2);
    for name in ["blow-up", "rate", "constant", "barriers", "convexity", "residual", "inward drift"] {
        assert_eq!(holds(&found, name), Some(true), "{name}");
    }
    let wrong = verify_rate(&solution, 1.2);
    assert_eq!([holds(&wrong, "rate"), holds(&wrong, "constant")], [Some(false); 2]);
}

#[test]
fn a_dent_is_measured() {
    // u = −ln v − 2x² has u″(0) = −2.
    let f = |p: &Site| {
        let (x, v) = (p.x, p.v());
        4.0 - 2.0 / v - 16.0 * x * x / v + 14.0 * x * x - v.ln()
    };
    let found = verify(&solved(Equation::new(2.0).f(f), &Settings::with_tolerance(1e-8)));
    assert!(!found.convex && (found.min_hessian_eigenvalue + 2.0).abs() < 1e-3);
    assert_eq!(holds(&found, "f ≥ 0 and concave"), Some(false));
}

#[test]
fn a_poor_solution_fails_the_residual() {
    let mut settings = Settings::default();
    (settings.order, settings.mesh_size) = (Some(2), Some(1.0));
    assert_eq!(holds(&verify(&solved(Equation::new(1.5), &settings)), "residual"), Some(false));
}

#[test]
fn the_users_text_stays_text() {
    let (solution, markup) = (solved(Equation::new(1.5), &Settings::default()), "<script>&");
    let page = html_report(markup, markup, markup, &verify(&solution), &panels(&solution, &[markup.into()]));
    assert!(!page.contains("<script") && page.matches("&lt;script&gt;&amp;").count() > 4);
}
