//! The paper's algorithm, written from the parts: (−Δ + Λ)(u_next − u) = −residual(u), from a subsolution.
//!
//!     cargo run --release --example monotone_by_hand

use blowup_fem::fem::{BlowupForm, CsrMatrix, DVector, Form, Inverse, Mesh, SparseLu, barrier};
use blowup_fem::{Domain, Equation, Method, Problem, Settings, Site, Solution, Start, solve_with};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let equation = Equation::new(1.6).a(|p: &Site| p.v().powf(-0.2)).b(|p: &Site| p.v().sqrt()).f(1.0);
    let problem = Problem::new(Domain::ellipse([1.0, 1.0])?, equation)?;

    // A core, three layers that end 1e-4 from the boundary, and elements of order 6.
    let mesh = Mesh::layered(problem.domain(), &[0.5, 0.1, 1e-2, 1e-4])?;
    let form = BlowupForm::new(&problem, mesh, 6)?;

    // The best control is about 4/d = 8/v, and Λ must outweigh its square.
    let matrix: CsrMatrix<f64> = form.lambda_matrix(|p: &Site| p.v().powf(-0.2) + 100.0 / p.v().powi(2))?;
    let inverse = Inverse::new(&SparseLu, matrix)?;

    let mut u: DVector<f64> = barrier(&form, Start::Below)?;
    let mut at_centre = f64::NEG_INFINITY;
    loop {
        u -= inverse.solve(&form.residual(&u)?)?;
        let next = Solution::from(form.function(&u)?).value(&[0.0, 0.0])?;
        assert!(next > at_centre, "the iterates rise");
        if next - std::mem::replace(&mut at_centre, next) < 1e-7 {
            break;
        }
    }
    Solution::from(form.function(&u)?).write_vtk(std::env::temp_dir().join("monotone.vtu"))?;

    let mut settings = Settings::with_tolerance(1e-5);
    settings.method = Method::Monotone;
    let built_in = solve_with(&problem, &settings)?.value(&[0.0, 0.0])?;
    println!("u(0, 0) = {at_centre} by hand, and {built_in} by method = \"monotone\"");
    assert!((at_centre / built_in - 1.0).abs() < 2e-5);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
