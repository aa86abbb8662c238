//! `blowup verify`: each check where it should hold, and where it should fail.

use blowup_fem::theory::{Claim, verify, verify_rate};

use crate::{assert_close, inaccurate, reference, run, solve, try_solve};

fn holds(claims: &[Claim], name: &str) -> Option<bool> {
    claims.iter().find(|claim| claim.name == name).unwrap().holds
}

#[test]
fn the_boundary_law_holds_in_every_regime_and_dimension() {
    let cases = [
        ("interval-power", 1.5),
        ("disc-logarithmic", 0.0),
        ("disc-bounded", -0.25),
        ("disc-steep", 6.5),
        ("ellipse", 1.5),
        ("square-quadratic", 0.0),
        ("ball-power", 1.5),
    ];
    for (case, gamma) in cases {
        let found = verify(&solve(&reference(case), &[]));
        assert!((found.fitted_gamma - gamma).abs() < 0.02 && found.convex, "{case}: {found:?}");
        ["rate", "constant", "inward drift", "residual"]
            .iter()
            .for_each(|name| assert_eq!(holds(&found.claims, name), Some(true), "{case}: {found:?}"));
        assert_eq!(holds(&found.claims, "blow-up"), Some(gamma >= 0.0), "{case}");
    }
}

#[test]
fn the_papers_disc_has_its_constant_but_leaves_its_band() {
    let solution = solve(&reference("disc-power"), &[]);
    let found = verify(&solution);
    // u ≈ 4.8734 v^−1.5 with v ≈ 2d; at the centre the equation leaves Δu = u − 1.
    assert_close(found.fitted_constant[0], 4.8734 / 2_f64.powf(1.5), 2e-3);
    assert_close(found.min_hessian_eigenvalue, (35.51483228 - 1.0) / 2.0, 5e-3);
    assert_eq!([holds(&found.claims, "barriers"), holds(&found.claims, "2 % band")], [Some(true), Some(false)]);
    let unmet: Vec<&str> =
        found.hypotheses.iter().filter(|claim| claim.holds == Some(false)).map(|claim| claim.name).collect();
    assert_eq!(unmet, ["b > 0 and convex"]);
    let wrong = verify_rate(&solution, 1.45);
    assert_eq!([holds(&wrong.claims, "rate"), holds(&wrong.claims, "constant")], [Some(false); 2]);
}

#[test]
fn the_fit_follows_the_solution_and_not_the_basis() {
    // Only below d = 1e-6 does b settle to d^0.5. The mesh ends before that, where b is still like d and γ is 7/3.
    let found = verify(&inaccurate_or_not(&["equation.b=sqrt(v) * sqrt(v + 1e-6)", "solver.delta=1e-4"]));
    assert!((found.fitted_gamma - 7.0 / 3.0).abs() < 0.03 && found.gamma < 2.0, "{found:?}");
    assert_eq!(holds(&found.claims, "rate"), Some(false));
}

fn inaccurate_or_not(overrides: &[&str]) -> blowup_fem::Solution {
    try_solve(&reference("disc-power"), overrides).unwrap_or_else(|error| inaccurate(Err(error)))
}

#[test]
fn a_concave_source_meets_the_hypotheses_and_breaks_convexity() {
    let found = verify(&solve(&reference("disc-concave-source"), &[]));
    assert!(!found.convex && found.hypotheses.iter().all(|claim| claim.holds == Some(true)), "{found:?}");
    assert_close(found.min_hessian_eigenvalue, -14.68, 1e-3);
}

#[test]
fn a_crude_solution_fails_the_residual_and_a_strong_source_the_barriers_and_the_drift() {
    assert_eq!(
        holds(&verify(&inaccurate_or_not(&["solver.order=2", "solver.mesh_size=2"])).claims, "residual"),
        Some(false)
    );
    // A reward that grows toward the boundary holds the system there, until the last 0.3 %.
    let found = verify(&solve(&reference("interval-logarithmic"), &["equation.a=1e5", "equation.f=1e5 * ln(v)"]));
    assert_eq!([holds(&found.claims, "barriers"), holds(&found.claims, "inward drift")], [Some(false); 2], "{found:?}");
}

#[test]
fn the_report_is_self_contained_and_keeps_text_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let text = reference("disc-concave-source")
        .replace("[domain]", "# </pre><script>\n[domain]\naxes = ['<img src=a>', 'R&D']");
    std::fs::write(folder.path().join("p.toml"), text).unwrap();
    let (status, output, errors) = run(folder.path(), &["verify", "p.toml", "--json"]);
    assert_eq!(
        (status, &serde_json::from_str::<serde_json::Value>(&output).unwrap()["convex"]),
        (0, &false.into()),
        "{errors}"
    );
    let page = std::fs::read_to_string(folder.path().join("p.html")).unwrap();
    assert!(
        !page.contains("<script")
            && !page.contains("<img")
            && page.contains("&lt;script&gt;")
            && page.matches("<svg").count() >= 9
    );
}

#[test]
fn a_coarse_solution_on_a_box_is_still_found_convex() {
    // u is a sum of convex functions of one coordinate each.
    for (case, tolerance) in [("square-quadratic", 1e-2), ("square-quadratic", 1e-3), ("cube-quadratic", 1e-3)] {
        let solution = solve(&reference(case), &[&format!("solver.tolerance={tolerance}")]);
        assert!(verify(&solution).convex, "{case}");
    }
}

#[test]
fn a_finding_does_not_read_as_a_fault_of_the_solver() {
    let folder = tempfile::tempdir().unwrap();
    let (status, output, _) = run(folder.path(), &["verify", &format!("{}/examples/disc.toml", crate::ROOT)]);
    let page = std::fs::read_to_string(folder.path().join("disc.html")).unwrap();
    assert!(
        status == 0 && output.contains("not here  2 % band") && output.contains("not met   b > 0 and convex"),
        "{output}"
    );
    assert!([output, page].iter().all(|text| !text.contains("FAIL") && text.contains("finding")));
}
