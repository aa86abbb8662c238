//! What the command does, from Rust: watch and cancel, save, verify and sweep.
//!
//!     cargo run --release --example library

use blowup_fem::control::{load, save_solution};
use blowup_fem::sweep::{Sweep, Variation};
use blowup_fem::theory::{verify, write_report};
use blowup_fem::{Cancel, Domain, Equation, Error, Problem, ProblemFile, Settings, Site, SolveError, solve_watching};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let equation = Equation::new(1.6).a(|p: &Site| p.v().powf(-0.2)).b(|p: &Site| p.v().sqrt()).f(1.0);
    let (problem, folder) = (Problem::new(Domain::ellipse([1.0, 1.0])?, equation)?, std::env::temp_dir());

    let (mut settings, cancel) = (Settings::default(), Cancel::default());
    settings.cancel = Some(cancel.clone());
    let solution = solve_watching(&problem, &settings, &mut |iterate| println!("{:?}", iterate.step))?;
    let cancelled = solve_watching(&problem, &settings, &mut |_| cancel.cancel());
    assert!(matches!(cancelled, Err(Error::Failed(SolveError::Cancelled))));

    // The closures are saved as tables, so the command can open this file too.
    save_solution(folder.join("disc.blowup"), &solution)?;
    let (_, saved) = load(folder.join("disc.blowup"))?;
    assert_eq!(saved.value(&[0.5, 0.0])?, solution.value(&[0.5, 0.0])?);

    let (file, verification) = (ProblemFile::of(&problem)?, verify(&solution));
    write_report(folder.join("disc.html"), &file, &solution, &verification)?;
    assert!((verification.fitted_gamma - 1.5).abs() < 0.01);

    let record = Sweep::new(vec![Variation::new("equation.f", [0.0, 1.0, 2.0])])?.run(&file);
    record.write_table(folder.join("disc.csv"))?;
    println!("{}", record.text());
    assert!((record.rows[1].least_u.ok_or("it failed")? / 35.51483228 - 1.0).abs() < 1e-6);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
