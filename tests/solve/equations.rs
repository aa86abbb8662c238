//! General Hamiltonians, absorption and singular sources. The table in `tests/data/equations` names each value's method.

use blowup_fem::control::{Simulation, load, save, save_solution};
use blowup_fem::{Balancing, Domain, Equation, Nonlinearity, ProblemFile, Solution, solve_with, theory};

use crate::reference::errors_in;
use crate::{ROOT, answer, assert_close, on_disc, on_interval, solve, strings};

const CASES: [&str; 13] = [
    "both-balance",
    "bounded-control",
    "critical-source",
    "flows-on-edges",
    "fractional-power",
    "gradient-dominant",
    "keller-osserman",
    "liouville-disc",
    "liouville-square",
    "loewner-nirenberg",
    "no-returns",
    "supercritical-source",
    "unequal-costs",
];

fn case(name: &str, overrides: &[&str]) -> (ProblemFile, Solution) {
    let file = ProblemFile::read(format!("{ROOT}/tests/data/equations/{name}.toml"), &strings(overrides)).unwrap();
    let solution = solve_with(file.problem(), file.settings()).unwrap_or_else(|error| panic!("{name}: {error}"));
    (file, solution)
}

#[test]
fn every_case_meets_its_tolerance_and_is_saved_whole() {
    let folder = tempfile::tempdir().unwrap();
    for name in CASES {
        let (file, solution) = case(name, &[]);
        save(folder.path().join(name), &file, &solution).unwrap();
        for solution in [&solution, &load(folder.path().join(name)).unwrap().1] {
            assert!(errors_in("equations", name, solution).0 <= solution.report().tolerance, "{name}");
        }
    }
}

#[test]
fn the_law_names_its_terms_and_its_rate() {
    use Balancing::{Absorption, Diffusion, Gradient, Source};
    // Keller and Osserman's √2/d, Bieberbach's ln(1/d), and for the last two the solutions' own leading terms.
    let laws: [(&str, &[Balancing], f64, f64); 6] = [
        ("keller-osserman", &[Diffusion, Absorption], 1.0, 2_f64.sqrt()),
        ("liouville-disc", &[Diffusion, Absorption], 0.0, 1.0),
        ("gradient-dominant", &[Diffusion, Gradient], 0.0, 1.0),
        ("both-balance", &[Diffusion, Gradient, Absorption], 0.0, 1.0),
        ("critical-source", &[Diffusion, Gradient, Source], 0.0, 2.0),
        ("supercritical-source", &[Gradient, Source], 1.0, 0.5),
    ];
    for (name, terms, gamma, constant) in laws {
        let solution = case(name, &[]).1;
        let law = solution.problem().law().steepest();
        assert_eq!((&law.terms[..], law.gamma), (terms, gamma), "{name}");
        assert_close(law.constant[0], constant, 1e-4);
    }
}

#[test]
fn verify_finds_the_rate_and_a_small_residual() {
    for name in ["keller-osserman", "liouville-disc", "critical-source", "supercritical-source", "unequal-costs"] {
        let found = theory::verify(&case(name, &[]).1);
        for claim in found.claims.iter().filter(|claim| ["rate", "residual"].contains(&claim.name)) {
            assert_eq!(claim.holds, Some(true), "{name}: {claim:?}");
        }
    }
}

#[test]
fn the_monotone_iteration_covers_an_absorption() {
    for name in ["keller-osserman", "liouville-disc", "gradient-dominant"] {
        let solution = case(name, &["solver.method=monotone", "solver.start=both", "solver.tolerance=1e-4"]).1;
        assert!(errors_in("equations", name, &solution).0 <= 1e-4, "{name}");
        assert!(solution.report().bracket.as_ref().unwrap().ordered, "{name}");
    }
}

#[test]
fn simulated_paths_pay_the_legendre_transform() {
    let equations = [
        "a = 1\nf = 'x'\nhamiltonian = 'px^2 + 3*(px - py)^2'",
        "a = 1\nq = 2\nf = 5\ng = 'exp(u)'",
        "a = 0\nf = 1\nhamiltonian = 'sqrt(1 + 9*px^2 + 9*py^2) - 1'\n[[wall]]\nkind = 'exit'",
    ];
    for equation in equations {
        let mut simulation = Simulation::new(&[0.3, 0.1]);
        simulation.paths = 1000;
        let estimate = simulation.run(&solve(&on_disc(equation), &["solver.tolerance=1e-4"])).unwrap();
        assert!(estimate.agrees(), "{equation}: {estimate:?}");
    }
}

#[test]
fn closures_solve_and_are_saved() {
    // Bieberbach's u = ln(2/v), and λ = π² (1 + 1/4) from the ground state along each axis.
    let liouville = Equation::new(2.0).a(0.0).b(0.0).g(Nonlinearity::of_u(|_, u| (2.0 * u).exp()));
    let unequal = Equation::new(2.0).a(0.0).hamiltonian(Nonlinearity::of_gradient(|_, p| p.x * p.x + 4.0 * p.y * p.y));
    let [disc, square] = [Domain::ellipse([1.0; 2]).unwrap(), Domain::cuboid(&[0.0; 2], &[1.0; 2], None).unwrap()];
    let folder = tempfile::tempdir().unwrap();
    let reopened = |domain, equation| {
        let solution = blowup_fem::solve(domain, equation).unwrap();
        save_solution(folder.path().join("s.blowup"), &solution).unwrap();
        [solution, load(folder.path().join("s.blowup")).unwrap().1]
    };
    for solution in reopened(disc, liouville) {
        assert_close(solution.value(&[0.5, 0.0]).unwrap(), (2.0_f64 / 0.75).ln(), 1e-6);
    }
    for solution in reopened(square, unequal) {
        assert_close(solution.ergodic_constant().unwrap(), 1.25 * std::f64::consts::PI.powi(2), 1e-6);
        let slope = -std::f64::consts::PI / 4.0 / (0.3 * std::f64::consts::PI).tan();
        assert_close(solution.probe(&[0.5, 0.3]).unwrap().drift[1], -8.0 * slope, 1e-4);
    }
}

#[test]
fn what_has_no_solution_or_no_known_law_is_refused() {
    let cases = [
        ("a = 1\nhamiltonian = 'px^4 - px^2'", "not convex"),
        ("a = 1\nhamiltonian = '(1 - 1.5*exp(-((x - 0.5)/0.001)^2)) * px^2'", "not convex"),
        ("a = 1\nq = 2\ng = '-u^3'", "falls"),
        ("a = 1\nq = 2\ng = 'if(abs(x - 0.3) < 0.001, -300, 1) * u'", "falls"),
        ("a = 0\nb = 0\nf = -300\ng = 'u^2'", "falls"),
        ("a = 1\nh = 's^2'\nhamiltonian = 'px^2'", "both are given"),
        ("a = 1\nhamiltonian = 'sqrt(1 + px^2)'", "an exit or a reflecting one"),
        ("a = 1\nhamiltonian = 'min(px, 0)^2'", "wall at (1)"),
        ("a = 0\nb = 0\ng = 'u'", "an exit or a reflecting one"),
        ("a = 0\nb = 0\ng = 'u * ln(2 + u^2)^3'", "cannot be found"),
        ("a = 1\nhamiltonian = 'cosh(px)'", "cannot be found"),
    ];
    for (equation, cause) in cases {
        let (status, _, errors) = answer("solve", &on_interval(equation), &["--no-output"]);
        assert!(status == 2 && errors.contains(cause), "{equation}: {status}, {errors}");
    }
}

/// The Schwarz–Christoffel map of the hexagon has the slope Γ(5/6) / (Γ(7/6) Γ(2/3)) at its centre.
#[test]
fn liouvilles_equation_gives_the_conformal_radius() {
    let solution = solve(&std::fs::read_to_string(format!("{ROOT}/examples/liouville.toml")).unwrap(), &[]);
    assert_close(2.0 * (-solution.value(&[0.0, 0.0]).unwrap()).exp(), 0.898_543_095_871_6, 1e-6);
}

#[test]
fn a_policy_that_h_does_not_allow_is_refused() {
    let text = on_interval("a = 0\nf = 1\nhamiltonian = 'sqrt(1 + px^2) - 1'\n[[wall]]\nkind = 'exit'");
    let run =
        |policy| answer("simulate", &text, &["--from", "0", "--paths", "2000", "--no-output", "--policy", policy]);
    let (status, _, errors) = run("1.5");
    assert!(status == 2 && errors.contains("no finite cost"), "{errors}");
    // At the speed 0.6 the cost rate is 1 + 0.2, and the mean time to the exit is tanh(0.3)/0.6.
    let found = run("0.6").1;
    let error = found["cost"].as_f64().unwrap() - 1.2 * 0.3_f64.tanh() / 0.6;
    assert!(error.abs() < 4.0 * found["standard_error"].as_f64().unwrap(), "{found}");
}

/// The values are from finite differences on exp(−u). Without the penalty each would be 2.282261.
#[test]
fn a_narrow_penalty_is_not_missed() {
    let penalties = [
        ("1000*max(u - 2 - 10000*(x - 0.3)^2, 0)", 2.024_703_3),
        ("10*max(u - 2 - 3000*(x - 0.3)^2, 0)", 2.243_768_8),
        ("100*max(u - 2 - 300*abs(x - 0.3), 0)", 2.250_060_9),
    ];
    for (penalty, expected) in penalties {
        let solution = solve(&on_interval(&format!("q = 2\na = 0\ng = 'u + {penalty}'")), &[]);
        assert_close(solution.value(&[0.0]).unwrap(), expected, 1e-6);
    }
}

/// u = ln(π/2) − ln cos(πx/2) solves u″ = exp(2u).
#[test]
fn an_exponential_may_be_shifted() {
    for shift in [-100.0, 2000.0] {
        let solution = solve(&on_interval(&format!("a = 0\nb = 0\ng = 'exp(2*(u - ({shift})))'")), &[]);
        assert_close(solution.value(&[0.0]).unwrap(), shift + std::f64::consts::FRAC_PI_2.ln(), 1e-6);
    }
}

/// u = 16 (|x| − ½)⁴ outside the core.
#[test]
fn paths_take_the_exits_around_a_dead_core() {
    let solution =
        solve(&on_interval("a = 0\nb = 0\ng = '48*sqrt(max(u, 0))'\n[[wall]]\nkind = 'exit'\ncost = 1"), &[]);
    assert_close(solution.value(&[0.8]).unwrap(), 0.1296, 1e-6);
    let mut simulation = Simulation::new(&[0.8]);
    simulation.paths = 1000;
    assert!(simulation.run(&solution).unwrap().agrees());
}

#[test]
fn dead_cores_end_where_they_should() {
    // u″ = c u^p has the solution (x/L)^m, with m = 2/(1 − p) and L² = m (m − 1)/c.
    for (c, p) in [(30.0, 0.5), (47.0, 0.5), (100.0, 0.5), (30.0, 0.3), (100.0, 0.3), (200.0, 0.7)] {
        let text = on_interval(&format!("a = 0\nb = 0\ng = '{c} * max(u, 0)^{p}'\n[[wall]]\nkind = 'exit'\ncost = 1"));
        let (solution, m) = (solve(&text, &[]), 2.0 / (1.0 - p));
        assert_close(solution.value(&[0.9]).unwrap(), (1.0 - 0.1 / f64::sqrt(m * (m - 1.0) / c)).powf(m), 1e-6);
        assert!(solution.value(&[0.1]).unwrap().abs() < 1e-8);
    }
}
