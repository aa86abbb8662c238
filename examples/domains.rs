//! New domains: a smoothed polytope, and the inside of a mesh file.
//!
//!     cargo run --release --example domains

use std::f64::consts::{PI, TAU};

use blowup_fem::{Domain, Equation, mesh, solve};

/// With q = 2 and a = f = 0, the long-run cost is the domain's first Dirichlet eigenvalue.
fn eigenvalue(domain: Domain) -> Result<f64, Box<dyn std::error::Error>> {
    Ok(solve(domain, Equation::new(2.0).a(0.0))?.ergodic_constant().ok_or("a is not 0")?)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Each row [n…, c] means n·x ≤ c. This is the equilateral triangle around the unit disc.
    let halfspaces = [0.0, 1.0, 2.0].map(|k| [(TAU * k / 3.0).cos(), (TAU * k / 3.0).sin(), 1.0]);
    let smoothed = eigenvalue(Domain::polytope(&halfspaces, Some(0.05))?)?;
    let sharp = 4.0 * PI * PI / 9.0;
    println!("λ = {smoothed} with rounded corners, and Lamé's {sharp} with sharp ones");
    assert!(smoothed > sharp && smoothed < 1.001 * sharp);

    // Gmsh, VTK, STL and other files are read alike. The simplest is a list of corners.
    let path = std::env::temp_dir().join("rectangle.csv");
    std::fs::write(&path, "x,y\n0,0\n2,0\n2,1\n0,1\n")?;
    let (domain, region) = mesh::read(&path)?;
    region.notes.iter().for_each(|note| println!("{note}"));
    assert!((eigenvalue(domain)? / (1.25 * PI * PI) - 1.0).abs() < 1e-6);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
