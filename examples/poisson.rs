//! An operator of your own: Poisson's equation with given boundary values, and its rate of convergence.
//!
//!     cargo run --release --example poisson

use blowup_fem::fem::{BoundaryCondition, Mesh, Operator, Space, SparseLu, WeakForm, newton, write_fields};
use blowup_fem::{Domain, Site, Vec3};

fn exact(p: &Site) -> f64 {
    p.x.exp() * (2.0 * p.y).cos()
}

/// −div ∇u − f = 0.
struct Poisson;

impl Operator for Poisson {
    fn flux(&self, _: &Site, _: f64, gradient: &Vec3) -> Vec3 {
        *gradient
    }

    fn source(&self, p: &Site, _: f64, _: &Vec3) -> f64 {
        -3.0 * exact(p)
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut mesh, mut errors) = (Mesh::plain(&Domain::ellipse([1.0, 0.7])?), Vec::new());
    for _ in 0..4 {
        mesh.refine_uniformly();
        let space = Space::new(mesh.clone(), 2)?;
        let form = WeakForm::new(&space, Poisson, BoundaryCondition::value(exact))?;
        let u = newton(&form, space.interpolate(|_| 0.0), &SparseLu, 1e-9)?;
        errors.push(space.integrate(&u, |p, u, _| (u - exact(p)).powi(2))?.sqrt());
        write_fields(std::env::temp_dir().join("poisson.vtu"), &space, &[("u", &u)])?;
    }
    let rate = (errors[2] / errors[3]).log2();
    println!("the errors in L² are {errors:?}, and fall like h^{rate:.2}");
    assert!((rate - 3.0).abs() < 0.1, "quadratic elements converge like h³");
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
