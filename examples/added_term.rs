//! A further term in the blow-up equation, with the adaptive solve and its estimate.
//!
//! −Δu + |∇u|² + u + u³ + √(1 + (∂u/∂x)²) = f on the disc, where f is chosen so that u = 1 − ln v.
//!
//!     cargo run --release --example added_term

use blowup_fem::{Domain, Equation, Site, Vec3, solve};

fn exact(v: f64) -> f64 {
    1.0 - v.ln()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let term = |_: &Site, u: f64, gradient: &Vec3| u.powi(3) + gradient.x.hypot(1.0);
    let f = move |p: &Site| {
        let (u, gradient) = (exact(p.v()), Vec3::new(p.x, p.y, 0.0) * 2.0 / p.v());
        -4.0 / p.v() + u + term(p, u, &gradient)
    };
    let solution = solve(Domain::ellipse([1.0, 1.0])?, Equation::new(2.0).f(f).plus(term))?;

    let estimate = solution.report().error_estimate;
    for [x, y] in [[0.0, 0.0], [0.5, -0.3], [-0.7, 0.7]] {
        let error = solution.value(&[x, y])? / exact(1.0 - x * x - y * y) - 1.0;
        println!("at ({x}, {y}) the error is {error:.1e}, and the estimate {estimate:.1e}");
        assert!(error.abs() < 1e-6);
    }
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
