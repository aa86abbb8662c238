//! Added terms, linear solvers, cancelling and solving again, against closed forms.

use std::f64::consts::PI;
use std::sync::Arc;

use blowup_assembly::{BoundaryCondition, Function, Operator, Space, WeakForm};
use blowup_mesh::{Domain, Mesh, Vec3};
use blowup_model::{Equation, Problem, Site};
use blowup_solver::{Backend, Cancel, Method, Outcome, Settings, SolveError, Start, newton, solve, solve_from};
use blowup_sparse::{Factors, LinearError, LinearSolver, SparseLu};
use nalgebra_sparse::CsrMatrix;

fn line(equation: Equation) -> Problem {
    Problem::new(Domain::interval(-1.0, 1.0).unwrap(), equation).unwrap()
}

fn run(problem: &Problem, settings: &Settings) -> Result<Outcome, SolveError> {
    solve(problem, settings, &mut |_| {})
}

fn value(function: &Function, x: f64) -> f64 {
    function.constant() + function.at(&function.mesh().locate(&(Vec3::x() * x)).unwrap()).0
}

/// −u″ + u′² + u³ = f, where u = 1 − ln v.
fn cubic() -> Problem {
    let f = |p: &Site| -2.0 / p.v() + (1.0 - p.v().ln()).powi(3);
    line(Equation::new(2.0).a(0.0).f(f).plus(|_: &Site, u: f64, _: &Vec3| u.powi(3)))
}

#[test]
fn a_term_in_u_takes_the_place_of_the_discount_in_both_iterations() {
    let mut monotone = Settings::with_tolerance(1e-4);
    (monotone.method, monotone.start) = (Method::Monotone, Start::Both);
    for settings in [Settings::with_tolerance(1e-8), monotone] {
        let Outcome { function, report } = run(&cubic(), &settings).unwrap();
        assert!(report.converged && report.order_violations.unwrap_or(0) == 0, "{report:?}");
        for x in [0.0_f64, 0.6, -0.98] {
            assert!((value(&function, x) / (1.0 - (1.0 - x * x).ln()) - 1.0).abs() < report.tolerance);
        }
    }
}

#[test]
fn a_term_in_the_gradient_alone_leaves_the_problem_ergodic() {
    // Hopf and Cole's transformation makes it −φ″ + 3φ′ = λφ.
    let problem = line(Equation::new(2.0).a(0.0).plus(|_: &Site, _: f64, gradient: &Vec3| 3.0 * gradient.x));
    let constant = run(&problem, &Settings::default()).unwrap().function.constant();
    assert!((constant / (PI * PI / 4.0 + 2.25) - 1.0).abs() < 1e-6);
}

#[test]
fn a_term_that_changes_the_law_or_the_uniqueness_is_refused() {
    let refusal = |term: fn(&Site, f64, &Vec3) -> f64| {
        Problem::new(Domain::interval(-1.0, 1.0).unwrap(), Equation::new(2.0).plus(term)).err().unwrap().message
    };
    assert!(refusal(|_, _, gradient| 0.01 * gradient.norm_squared()).contains("does not fade"));
    assert!(refusal(|_, u, _| -2.0 * u).contains("but is -1.000e0"));
    assert!(refusal(|p, _, _| p.x.sqrt()).contains("not finite"));
}

/// Solves with a matrix whose first entry is off by this factor.
#[derive(Debug)]
struct Careless(f64);

impl LinearSolver for Careless {
    fn factor(&self, matrix: &CsrMatrix<f64>) -> Result<Box<dyn Factors>, LinearError> {
        let mut matrix = matrix.clone();
        matrix.values_mut()[0] *= self.0;
        if self.0.is_nan() { Err(LinearError::Failed("out of memory".into())) } else { SparseLu.factor(&matrix) }
    }
}

#[test]
fn another_linear_solver_is_used_and_checked() {
    let problem = Problem::new(Domain::ellipse([1.0, 1.0]).unwrap(), Equation::new(2.0).a(0.0)).unwrap();
    let with = |factor: Option<f64>| {
        let mut settings = Settings::default();
        settings.linear = Backend::SparseLu;
        settings.linear_solver = factor.map(|factor| Arc::new(Careless(factor)) as _);
        run(&problem, &settings).map(|outcome| outcome.function.constant()).map_err(|error| error.to_string())
    };
    for factor in [None, Some(1.0)] {
        assert!((with(factor).unwrap() / 2.404_825_557_695_773_f64.powi(2) - 1.0).abs() < 1e-6);
    }
    assert!(with(Some(2.0)).unwrap_err().contains("failed its check"));
    assert_eq!(with(Some(f64::NAN)).unwrap_err(), "out of memory");
}

#[test]
fn a_cancelled_solve_ends_at_its_next_step() {
    for method in [Method::Newton, Method::Monotone] {
        let (mut settings, cancel, mut steps) = (Settings::default(), Cancel::default(), 0);
        (settings.method, settings.cancel) = (method, Some(cancel.clone()));
        let outcome = solve(&line(Equation::new(1.6)), &settings, &mut |iterate| {
            steps += usize::from(iterate.method == method);
            (steps == 3).then(|| cancel.cancel());
        });
        assert!(matches!(outcome, Err(SolveError::Cancelled)) && steps == 3);
    }
}

#[test]
fn solving_again_keeps_the_mesh_and_is_smooth_in_a_parameter() {
    // λ = A²·π²/4 + μ²/4.
    let problem = |sigma: f64| line(Equation::new(2.0).a(0.0).sigma(sigma).mu([0.5]));
    let settings = Settings::default();
    let first = run(&problem(1.0), &settings).unwrap();
    let again = |sigma: f64| solve_from(&problem(sigma), &settings, &first.function, &mut |_| {}).unwrap();
    let [below, above] = [1.1 - 1e-5, 1.1 + 1e-5].map(again);
    assert!(below.report.converged && below.report.unknowns == first.report.unknowns);
    let slope = (above.function.constant() - below.function.constant()) / 2e-5;
    assert!((slope / (1.1_f64.powi(3) * PI * PI / 4.0) - 1.0).abs() < 1e-6);

    let wavy = line(Equation::new(2.0).a(0.0).f(|p: &Site| 20.0 * (12.0 * p.x).sin()));
    assert!(solve_from(&wavy, &settings, &first.function, &mut |_| {}).is_ok_and(|found| !found.report.converged));
    let elsewhere = Problem::new(Domain::interval(0.0, 2.0).unwrap(), Equation::new(2.0)).unwrap();
    assert!(matches!(solve_from(&elsewhere, &settings, &first.function, &mut |_| {}), Err(SolveError::Input(_))));
}

struct MinimalSurface;

impl Operator for MinimalSurface {
    fn flux(&self, _: &Site, _: f64, gradient: &Vec3) -> Vec3 {
        gradient / (1.0 + gradient.norm_squared()).sqrt()
    }

    fn source(&self, _: &Site, _: f64, _: &Vec3) -> f64 {
        0.0
    }
}

#[test]
fn newtons_method_finds_scherks_surface() {
    let scherk = |p: &Site| (p.y.cos() / p.x.cos()).ln();
    let mut mesh = Mesh::plain(&Domain::cuboid(&[-1.0; 2], &[1.0; 2], None).unwrap());
    mesh.refine_uniformly();
    let space = Space::new(mesh, 7).unwrap();
    let form = WeakForm::new(&space, MinimalSurface, BoundaryCondition::value(scherk)).unwrap();
    let u = newton(&form, space.interpolate(|_| 0.0), &SparseLu, 1e-10).unwrap();
    assert!((u - space.interpolate(scherk)).amax() < 1e-5);
}

#[test]
fn a_problem_without_a_solution_is_an_error() {
    // No surface over a disc has this much flux through its edge.
    let space = Space::new(Mesh::plain(&Domain::ellipse([1.0, 1.0]).unwrap()), 3).unwrap();
    let form = WeakForm::new(&space, MinimalSurface, BoundaryCondition::flux(1.0)).unwrap();
    assert!(newton(&form, space.interpolate(|_| 0.0), &SparseLu, 1e-10).is_err());
}

#[test]
fn a_term_that_reads_u_only_far_from_1_is_a_discount_too() {
    let terms: [fn(&Site, f64, &Vec3) -> f64; 3] =
        [|_, u, _| (u - 12.0).max(0.0), |_, u, _| u.min(0.0), |_, u, _| (u - 1e12).max(0.0)];
    let on = |equation| Problem::new(Domain::interval(-1.0, 1.0).unwrap(), equation).unwrap();
    for term in terms {
        assert!(!on(Equation::new(2.0).a(0.0).plus(term)).law().ergodic);
    }
}

#[test]
fn rounding_and_a_late_threshold_do_not_count_against_a_term() {
    let terms: [fn(&Site, f64, &Vec3) -> f64; 3] =
        [|p, _, gradient| p.y * gradient.x - p.x * gradient.y, |_, u, _| (u - 20.0).max(0.0), |_, u, _| -u];
    let on_disc = |term| Problem::new(Domain::ellipse([1.0, 1.0]).unwrap(), Equation::new(2.0).plus(term));
    for term in terms {
        on_disc(term).unwrap();
    }
    let refusal = on_disc(|_, u, _| -10.0 * ((u - 30.0) / 2.0).tanh()).err().unwrap();
    assert!(refusal.to_string().contains("must not be negative"), "{refusal}");
}
