//! The public forms: their residuals against closed forms, and their matrices against differences.

use blowup_assembly::{BlowupForm, BoundaryCondition, Form, Operator, Space, WeakForm};
use blowup_mesh::{Domain, Mesh, Vec3};
use blowup_model::{Equation, Problem, Site};
use nalgebra::DVector;

fn domains() -> [Domain; 4] {
    let simplex = [[-1.0, 0.0, 0.0, 0.0], [0.0, -1.0, 0.0, 0.0], [0.0, 0.0, -1.0, 0.0], [1.0, 1.0, 1.0, 1.0]];
    [
        Domain::interval(-1.0, 2.0),
        Domain::polygon(&[[0.0, 0.0], [2.0, 0.1], [2.2, 0.3], [2.0, 0.6], [0.3, 1.5]], None),
        Domain::cuboid(&[1.0, 2.0, 3.0], &[2.0, 4.0, 4.5], None),
        Domain::polytope(&simplex, None),
    ]
    .map(Result::unwrap)
}

/// With hanging nodes.
fn uneven(mut mesh: Mesh) -> Mesh {
    for round in 0..2 {
        mesh.refine(
            &(round..mesh.cells().len()).step_by(3).map(|cell| (cell, [true, cell % 2 == 0, true])).collect::<Vec<_>>(),
        );
    }
    mesh
}

fn assert_jacobian_is_derivative(form: &impl Form) {
    let wavy = |frequency: f64| DVector::from_fn(form.unknowns(), |i, _| 1.0 + 0.3 * (frequency * i as f64).sin());
    let (u, direction) = (wavy(1.3), wavy(0.7));
    let product = form.jacobian(&u).unwrap() * &direction;
    let [ahead, behind] = [1e-6, -1e-6].map(|step| form.residual(&(&u + &direction * step)).unwrap());
    assert!(((ahead - behind) / 2e-6 - &product).amax() < 1e-6 * product.amax());
}

/// Every derivative is there, and none is symmetric.
struct Skew;

impl Operator for Skew {
    fn flux(&self, p: &Site, u: f64, gradient: &Vec3) -> Vec3 {
        gradient * (1.0 + u * u) + Vec3::x() * (gradient.y + p.x * u)
    }

    fn source(&self, p: &Site, u: f64, gradient: &Vec3) -> f64 {
        u.exp() + gradient.x * gradient.z + p.y * gradient.y
    }
}

#[test]
fn matrices_are_the_derivatives_of_residuals() {
    for domain in domains() {
        let centre = domain.centre().x;
        let mixed = |p: &Site| if p.x < centre { BoundaryCondition::value(2.0) } else { BoundaryCondition::flux(1.0) };
        let space = Space::new(uneven(Mesh::plain(&domain)), 2).unwrap();
        assert_jacobian_is_derivative(&WeakForm::with_conditions(&space, Skew, mixed).unwrap());
        let plus = Equation::new(1.7).plus(|p: &Site, u: f64, gradient: &Vec3| u.asinh() + p.x * gradient.x);
        for equation in [plus, Equation::new(2.0).a(0.0)] {
            let problem = Problem::new(domain.clone(), equation).unwrap();
            assert_jacobian_is_derivative(
                &BlowupForm::new(&problem, uneven(Mesh::new(&domain, &[0.5, 0.1])), 2).unwrap(),
            );
        }
    }
}

#[test]
fn a_solution_that_is_in_the_space_has_no_residual() {
    // The paper's equation as an operator, with u = x², a σ that varies, and a flux through the upper wall in x.
    let domain = Domain::cuboid(&[0.0, 0.0], &[1.0, 2.0], None).unwrap();
    let f = |p: &Site| -(1.0 + p.x).powi(2) - 0.6 * p.x + 5.0 * p.x * p.x;
    let equation = Equation::new(2.0).f(f).sigma(|p: &Site| 1.0 + p.x).mu([0.3, 1.0]);
    let problem = Problem::new(domain.clone(), equation).unwrap();
    let space = Space::new(uneven(Mesh::plain(&domain)), 3).unwrap();
    let residual = |flux: f64| {
        let square = BoundaryCondition::value(|p: &Site| p.x * p.x);
        let condition = |p: &Site| if p.x > 0.99 { BoundaryCondition::flux(flux) } else { square.clone() };
        let form = WeakForm::with_conditions(&space, problem.clone(), condition).unwrap();
        form.residual(&space.interpolate(|p| p.x * p.x)).unwrap().amax()
    };
    assert!(residual(4.0) < 1e-9 && residual(4.1) > 1e-3);
}

#[test]
fn a_plain_mesh_fills_its_domain() {
    for (domain, volume) in domains().into_iter().zip([3.0, 1.96, 3.0, 1.0 / 6.0]) {
        let space = Space::new(uneven(Mesh::plain(&domain)), 2).unwrap();
        let u = space.interpolate(|p| 2.0 * p.x - p.y);
        assert!((space.integrate(&u, |_, _, gradient| 0.5 * gradient.x).unwrap() - volume).abs() < 1e-12);
        for (_, at) in domain.boundary_samples(2) {
            for scale in [0.0, 0.4, 0.9999] {
                let x = at.point * scale + domain.centre();
                let (value, gradient) = space.evaluate(&u, &x.as_slice()[..domain.dimension()]).unwrap();
                assert!((value - 2.0 * x.x + x.y).abs() < 1e-10 && (gradient.x - 2.0).abs() < 1e-6);
            }
        }
    }
}

#[test]
fn bad_input_is_an_error_with_its_place() {
    let domain = Domain::interval(0.0, 1.0).unwrap();
    assert!(Space::new(Mesh::plain(&domain), 0).is_err() && Space::new(Mesh::plain(&domain), 10).is_err());
    let space = Space::new(Mesh::plain(&domain), 2).unwrap();
    let pole = WeakForm::new(&space, Skew, BoundaryCondition::value(|p: &Site| 1.0 / p.x));
    assert!(pole.err().unwrap().message.contains("inf at (0)"));
    let form = WeakForm::new(&space, Skew, BoundaryCondition::flux(0.0)).unwrap();
    assert!(form.residual(&DVector::zeros(3)).unwrap_err().message.contains("3 entries"));
    assert!(form.jacobian(&space.interpolate(|_| 1e3)).unwrap_err().message.contains("not finite at"));
    let problem = Problem::new(domain.clone(), Equation::new(2.0)).unwrap();
    assert!(BlowupForm::new(&problem, Mesh::plain(&domain), 2).is_err());
    assert!(BlowupForm::new(&problem, Mesh::new(&Domain::ellipse([1.0, 1.0]).unwrap(), &[0.5, 0.1]), 2).is_err());
}

#[test]
fn what_is_copied_from_a_coarser_mesh_is_what_would_be_evaluated() {
    use std::sync::Arc;

    use blowup_assembly::{Discrete, RimCondition, State, WeightedMesh};
    for domain in domains() {
        let equation = Equation::new(1.6)
            .a(|p: &Site| 1.0 + p.d())
            .f(|p: &Site| (p.d() - 0.1).abs())
            .sigma(|p: &Site| 1.0 + p.d());
        let problem = Problem::new(domain, equation).unwrap();
        let weigh = |mesh: &Mesh| WeightedMesh::new(&problem, mesh.clone()).unwrap();
        let mut mesh = uneven(Mesh::new(problem.domain(), &[0.5, 0.2, 0.1, 0.03, 0.01]));
        let coarse = Arc::new(weigh(&mesh).scanned(1e-6, 0.01));
        mesh.refine(&[(2, [true; 3])]);
        mesh.extend(0.001);
        let earlier = Discrete::new(&coarse, 2, RimCondition::Asymptotic).unwrap();
        let residual = |earlier: Option<&Discrete>| {
            let backward = (0..mesh.cells().len()).rev().collect();
            let fine = weigh(&mesh).scanned_after(earlier.map(|_| &*coarse), 1e-6, 0.01).queued(backward);
            let discrete = Discrete::after(earlier, &Arc::new(fine), 2, RimCondition::Asymptotic).unwrap();
            let w = (0..discrete.space().unknowns()).map(|i| 1.0 + 0.3 * (i as f64).sin()).collect();
            DVector::from(discrete.residual(&State { w, c: 1.0 }).0)
        };
        assert!((residual(Some(&earlier)) - residual(None)).amax() < 1e-13 * residual(None).amax());
    }
}
