//! Saving a solution that was made in Rust.

use blowup_fem::control::{load, load_on, save_solution};
use blowup_fem::{Coefficient, Domain, Equation, Hamiltonian, LevelSet, Problem, Settings, Site, Solution, Vec3};
use blowup_fem::{solve, solve_with};
use blowup_formula::Formula;

use crate::{assert_close, run};

fn assert_same(saved: &Solution, solution: &Solution, tolerance: f64) {
    let domain = solution.domain();
    for ((_, at), scale) in domain.boundary_samples(2).iter().zip([0.2, 0.7, 0.98, 1.0 - 1e-7].into_iter().cycle()) {
        let [found, expected] = [saved, solution].map(|each| each.probe(&domain.to_user(&(at.point * scale))).unwrap());
        let tolerance = if expected.covered { tolerance } else { 1e-2 };
        assert_close(found.u, expected.u, if expected.covered { 1e-13 } else { tolerance });
        assert_close(found.running_cost, expected.running_cost, tolerance);
        let [found, expected] = [found, expected].map(|probe| blowup_mesh::pad(&probe.drift));
        assert!((found - expected).norm() <= tolerance * expected.norm());
    }
}

#[test]
fn every_kind_of_closure_comes_back_on_every_shape() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("u.blowup");
    let domains = [
        Domain::interval(1.0, 3.0),
        Domain::rotated_ellipse([1.5, 1.0], [1.0, 2.0], 30.0),
        Domain::polygon(&[[0.0, 0.0], [2.0, 0.0], [0.5, 2.0]], Some(0.1)),
        Domain::polytope(&[[-1.0, 0.0, 1.0], [0.0, -1.0, 1.0], [1.0, 1.0, 1.0]], None),
        Ok(blowup_fem::mesh::read(format!("{}/meshes/plot.msh", crate::ROOT)).unwrap().0),
    ];
    for domain in domains.map(Result::unwrap) {
        let (n, size) = (domain.dimension(), domain.inradius());
        let equation = Equation::new(1.7)
            .a(move |p: &Site| (1.0 + (p.x / size).sin().powi(2)) / (size * size))
            .b(move |p: &Site| 1.0 + 0.2 * (p.x / size).cos())
            .f(move |p: &Site| (p.x / size).sin() / (size * size))
            .h(Hamiltonian::new(|s| s.powf(1.7) + s.hypot(1.0), |s| 1.7 * s.powf(0.7) + s / s.hypot(1.0)))
            .sigma(move |p: &Site| 1.5 + 0.1 * (p.x / size).sin())
            .mu(vec![0.1 / size; n])
            .plus(move |_: &Site, u: f64, gradient: &Vec3| (u.asinh() / size + 0.1 * gradient.x) / size);
        let solution = solve_with(&Problem::new(domain, equation).unwrap(), &Settings::with_tolerance(1e-4)).unwrap();
        save_solution(&path, &solution).unwrap();
        assert_same(&load(&path).unwrap().1, &solution, 1e-4);
    }
    for command in [&["policy", "u.blowup", "--density"][..], &["verify", "u.blowup"]] {
        assert_eq!(run(folder.path(), command).0, 0, "{command:?}");
    }
}

#[test]
fn formulas_are_saved_as_text_and_still_separate() {
    let folder = tempfile::tempdir().unwrap();
    let f = Formula::parse("abs(x - 0.3) + if(y > 0.2, 2, 1)", &Coefficient::scope(2)).unwrap();
    let solution = solve(Domain::cuboid(&[0.0; 2], &[1.0; 2], None).unwrap(), Equation::new(2.0).f(f)).unwrap();
    assert!(solution.report().separated);
    save_solution(folder.path().join("u.blowup"), &solution).unwrap();
    assert_same(&load(folder.path().join("u.blowup")).unwrap().1, &solution, 1e-12);
}

struct Ball(f64);

impl LevelSet for Ball {
    fn dimension(&self) -> usize {
        2
    }

    fn v_and_gradient(&self, x: &Vec3) -> (f64, Vec3) {
        (self.0 - x.norm_squared(), -2.0 * x)
    }
}

#[test]
fn a_domain_that_is_code_is_asked_for_again() {
    let folder = tempfile::tempdir().unwrap();
    let (path, domain) = (folder.path().join("u.blowup"), |square| Domain::implicit(Ball(square), None).unwrap());
    let solution = solve(domain(1.0), Equation::new(1.6).b(|p: &Site| p.v().sqrt())).unwrap();
    save_solution(&path, &solution).unwrap();
    assert!(load(&path).err().unwrap().advice().contains("load_on"));
    assert!(load_on(&path, &domain(1.1)).is_err());
    assert_same(&load_on(&path, &domain(1.0)).unwrap().1, &solution, 1e-6);
}

#[test]
fn a_saved_closure_or_term_is_not_solved_again() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("u.blowup");
    for equation in
        [Equation::new(2.0).f(|p: &Site| p.x.abs()), Equation::new(2.0).plus(|_: &Site, u: f64, _: &Vec3| u.powi(3))]
    {
        save_solution(&path, &solve(Domain::interval(-1.0, 1.0).unwrap(), equation).unwrap()).unwrap();
        let file = load(&path).unwrap().0.with(&["equation.a=2".into()]).unwrap();
        let refusal = solve_with(file.problem(), file.settings()).unwrap_err();
        assert!(refusal.to_string().contains("keeps only the values"), "{refusal}");
    }
}
