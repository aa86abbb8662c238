//! Solving in a sector, against solving in the whole domain.

use blowup_fem::{Domain, Equation, Site, Vec3};

use crate::{assert_close, reference, solve};

const SQUARE: &str =
    "[domain]\nshape = 'box'\nlower = [-1, -1]\nupper = [1, 1]\n[equation]\nq = 2\na = 1\nb = 1\nf = 1";

#[test]
fn only_mirrors_that_the_equation_shares_are_used() {
    for (terms, copies) in [
        ("f = 'v + d^2'", Some(8)),
        ("f = 'x^2 + 2*cos(y)'", Some(4)),
        ("f = 'x*sin(x) + y'", Some(2)),
        ("f = 'x*y'", None),
        ("f = '1 + exp(-30*((x - 0.4)^2 + (y - 0.1)^2))'", None),
        ("a = '2 + x'", Some(2)),
        ("b = '3 + x + y^3'", None),
        ("mu = ['-x', '-y^3']", Some(4)),
        ("mu = [1, 0]", Some(2)),
        ("mu = ['x^2', 'x']", None),
        ("sigma = '2 + y'", Some(2)),
        ("sigma = [[1, 0], [0, 2]]", Some(4)),
        ("sigma = [[2, 1], [1, 2]]", Some(4)),
        ("sigma = [[1, 0], [1, 2]]", None),
        ("sigma = [['1 + x^2', 0], [0, 2]]", Some(4)),
        ("sigma = [['1 + x^2', 0.5], [0, 2]]", None),
    ] {
        let term = format!("equation.{}", terms.replacen(" = ", "=", 1));
        let [sector, whole] = ["solver.symmetry=use", "solver.symmetry=ignore"]
            .map(|choice| solve(SQUARE, &[&term, choice, "solver.tolerance=1e-5"]));
        assert_eq!((sector.report().copies, whole.report().copies), (copies, None), "{terms}");
        for at in [[0.3, 0.8], [-0.9, 0.2], [-0.1, -0.6], [0.97, -0.95], [0.0, 0.5], [0.5, 0.5]] {
            assert_close(sector.value(&at).unwrap(), whole.value(&at).unwrap(), 2e-5);
            let [found, expected] = [&sector, &whole].map(|solution| solution.probe(&at).unwrap().gradient);
            let miss = (found[0] - expected[0]).hypot(found[1] - expected[1]);
            assert!(miss < 2e-3 * expected[0].hypot(expected[1]), "{terms} at {at:?}");
        }
        let [found, expected] =
            [&sector, &whole].map(|solution| solution.density().unwrap().at(&Vec3::new(-0.4, 0.3, 0.0)));
        assert_close(found, expected, 1e-3);
    }
}

#[test]
fn an_even_formula_has_no_mirror_off_the_origin() {
    let moved = ["domain.lower=[0, -1]", "domain.upper=[2, 1]", "equation.f=x^2 + y^2"];
    assert_eq!(solve(SQUARE, &moved).report().copies, Some(2));
}

#[test]
fn a_closure_and_a_fixed_mesh_are_solved_whole() {
    let equation = Equation::new(2.0).f(|p: &Site| p.x * p.x);
    assert_eq!(blowup_fem::solve(Domain::ellipse([2.0, 1.0]).unwrap(), equation).unwrap().report().copies, None);
    let fixed = solve(&reference("ellipse"), &["solver.mesh_size=0.5", "solver.tolerance=1e-3"]);
    assert_eq!(fixed.report().copies, None);
}
