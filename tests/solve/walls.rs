//! Exits and reflecting walls. The table in `tests/data/walls` names the method behind each value.

use std::f64::consts::PI;

use blowup_fem::control::{Simulation, load, save, save_solution};
use blowup_fem::{Domain, Equation, ProblemFile, Site, Solution, Wall, solve_with, summary, theory};

use crate::reference::errors_in;
use crate::{ROOT, assert_close, inaccurate, on_interval, solve, try_solve};

const SQUARE: &str = "[domain]\nshape = 'box'\nlower = [0, 0]\nupper = [1, 1]\n";

fn case(name: &str, overrides: &[&str]) -> (ProblemFile, Solution) {
    let overrides: Vec<String> = overrides.iter().map(|text| text.to_string()).collect();
    let file = ProblemFile::read(format!("{ROOT}/tests/data/walls/{name}.toml"), &overrides).unwrap();
    let solution = solve_with(file.problem(), file.settings()).unwrap();
    (file, solution)
}

#[test]
fn every_case_meets_its_tolerance_and_is_saved_whole() {
    let folder = tempfile::tempdir().unwrap();
    let names = [
        "door",
        "door-group",
        "exit-declined",
        "exit-disc",
        "exit-one-side",
        "reflect-bounded",
        "reflect-cube",
        "reflect-interval",
        "reflect-quarter-disc",
    ];
    for name in names {
        let (file, solution) = case(name, &[]);
        save(folder.path().join(name), &file, &solution).unwrap();
        let (loaded_file, loaded) = load(folder.path().join(name)).unwrap();
        for solution in [&solution, &loaded] {
            assert!(errors_in("walls", name, solution).0 <= solution.report().tolerance, "{name}");
        }
        let json = summary::json(&summary::Geometry::of(&loaded_file), &loaded);
        assert_eq!(json["walls"][0]["declined"] == 1.0, name == "exit-declined");
        assert_eq!(json["walls"], summary::json(&summary::Geometry::of(&file), &solution)["walls"]);
    }
}

#[test]
fn a_rim_too_far_from_an_open_wall_is_admitted() {
    for name in ["reflect-interval", "door"] {
        let text = std::fs::read_to_string(format!("{ROOT}/tests/data/walls/{name}.toml")).unwrap();
        let crude = inaccurate(try_solve(&text, &["solver.delta=1e-3", "solver.max_unknowns=20000"]));
        assert!((1e-6..3.0 * crude.report().error_estimate).contains(&errors_in("walls", name, &crude).0), "{name}");
    }
}

#[test]
fn the_monotone_iteration_brackets_the_solution() {
    for name in ["exit-disc", "exit-declined", "reflect-bounded"] {
        let solution = case(name, &["solver.method=monotone", "solver.start=both", "solver.tolerance=1e-4"]).1;
        assert!(errors_in("walls", name, &solution).0 <= 1e-4, "{name}");
        assert!(solution.report().bracket.as_ref().unwrap().ordered, "{name}");
    }
}

/// exp(−u) is linear, with the value exp(−cost) at the exit on the right.
#[test]
fn a_dear_exit_has_a_layer_of_any_thinness() {
    for cost in [1.0_f64, 8.0, 15.0, 22.0, 60.0] {
        let walls = format!("[[wall]]\nkind = 'exit'\nat = [1]\ncost = {cost}\n[[wall]]\nkind = 'exit'\ncost = 1\n");
        let solution = solve(&on_interval(&format!("q = 2\na = 0\n{walls}")), &[]);
        for x in [-1.0, 0.0, 0.99, 1.0 - 1e-6] {
            let exact = -(0.5 * (1.0 + x) * (-cost).exp() + 0.5 * (1.0 - x) * (-1_f64).exp()).ln();
            assert_close(solution.value(&[x]).unwrap(), exact, 1e-6);
        }
    }
}

#[test]
fn a_reward_that_outlasts_the_exits_is_said_to_be_infinite() {
    // exp(−u) = cos(kx)/cos k, for f = −k² and k below π/2.
    let with = |f: f64| try_solve(&on_interval(&format!("q = 2\na = 0\nf = {f}\n[[wall]]\nkind = 'exit'")), &[]);
    assert_close(with(-2.25).unwrap().value(&[0.0]).unwrap(), 1.5_f64.cos().ln(), 1e-6);
    assert!(with(-2.6).unwrap_err().to_string().contains("is −∞"));
}

#[test]
fn a_constant_solution_is_found() {
    for (equation, wall, u) in [
        ("a = 2\nf = 3", "'reflecting'", 1.5),
        ("a = 0\nf = 3", "'reflecting'", 0.0),
        ("a = 0", "'exit'", 0.0),
        ("a = 0", "'exit'\ncost = 4", 4.0),
    ] {
        let solution = solve(&format!("{SQUARE}[equation]\nq = 1.5\n{equation}\n[[wall]]\nkind = {wall}"), &[]);
        assert!((solution.value(&[0.3, 0.8]).unwrap() - u).abs() < 1e-9, "{equation}");
    }
}

#[test]
fn symmetry_respects_the_walls() {
    let copies = |walls: &str| {
        solve(&format!("{SQUARE}[equation]\nq = 1.8\na = 1\n{walls}"), &["solver.tolerance=1e-3"]).report().copies
    };
    assert_eq!(copies("[[wall]]\nkind = 'exit'\nat = [0.5, 0]"), Some(2));
    assert_eq!(copies("[[wall]]\nkind = 'exit'\nat = [0.5, 0]\ncost = 'x'"), None);
}

#[test]
fn the_density_is_that_of_the_reflected_process() {
    let solution = solve(&on_interval("q = 2\na = 0\n[[wall]]\nkind = 'reflecting'\nat = [-1]"), &[]);
    for x in [-0.999_999_999_999, -0.4, 0.7] {
        let found = solution.density().unwrap().at(&solution.domain().centred(&[x]));
        assert_close(found, (0.25 * PI * (x + 1.0)).cos().powi(2), 1e-4);
    }
    assert!(case("exit-disc", &[]).1.density().is_err());
}

#[test]
fn simulated_paths_pay_at_exits_and_for_reflection() {
    let noise = "[equation]\nq = 2\nf = 'x'\nsigma = [[1, 0], [0.7, 0.6]]\nmu = [0.3, 0]\n";
    let walls = [
        "a = 1\n[[wall]]\nkind = 'reflecting'\ncost = '0.5 + y'",
        "a = 1\n[[wall]]\nkind = 'reflecting'\ncost = 1\ndirection = 'conormal'",
        "a = 0\n[[wall]]\nkind = 'exit'\nat = [1, 0.5]\ncost = 'y'\n[[wall]]\nkind = 'reflecting'\nat = [0.5, 0]\ncost = 0.3",
    ];
    for walls in walls {
        let solution = solve(&format!("{SQUARE}{noise}{walls}"), &["solver.tolerance=1e-3"]);
        let mut simulation = Simulation::new(&[0.5, 0.4]);
        simulation.paths = 1000;
        let estimate = simulation.run(&solution).unwrap();
        assert!(estimate.agrees() && estimate.borrowed_share == 0.0, "{walls}: {estimate:?}");
    }
}

#[test]
fn verify_says_what_of_the_theory_applies() {
    let verdicts = |name: &str| {
        let found = theory::verify(&case(name, &[]).1);
        assert_eq!(found.hypotheses.last().unwrap().holds, Some(false));
        ["rate", "residual"].map(|name| found.claims.iter().find(|claim| claim.name == name).unwrap().holds)
    };
    assert_eq!(verdicts("exit-disc"), [None, Some(true)]);
    assert_eq!(verdicts("reflect-quarter-disc"), [Some(true); 2]);
}

#[test]
fn closures_give_a_place_and_a_cost() {
    let door = Wall::exit(|_: &Site| 2.0).on(|p: &Site| p.y - 0.5);
    let solution = blowup_fem::solve(Domain::ellipse([1.0; 2]).unwrap(), Equation::new(2.0).a(0.0).wall(door)).unwrap();
    let folder = tempfile::tempdir().unwrap();
    save_solution(folder.path().join("u"), &solution).unwrap();
    let loaded = load(folder.path().join("u")).unwrap().1;
    assert_close(loaded.value(&[0.0, 0.0]).unwrap(), 2.0 + 3_f64.ln(), 1e-6);
    assert_close(loaded.value(&[0.0, 1.0]).unwrap(), 2.0, 1e-6);
}

#[test]
fn a_bad_wall_is_refused_at_its_line() {
    let cases = [
        (
            "at = [0.5, 0]\n[[wall]]\nkind = 'reflecting'\nat = [0.4, 0.1]",
            "at = [0.4, 0.1]",
            "walls 1 and 2 are both for",
        ),
        ("where = 'x > 2'", "where = 'x > 2'", "holds nowhere"),
        ("where = 'x'", "where = 'x'", "no condition"),
        ("at = [1, 1]", "at = [1, 1]", "equally near two faces"),
        ("at = [1]", "at = [1]", "2 coordinates"),
        ("name = 'door'", "name = 'door'", "only a mesh file"),
        ("cost = 'ln(x - 0.5)'", "cost = 'ln(x - 0.5)'", "is NaN at"),
        ("direction = 'normal'", "direction = 'normal'", "has no `direction`"),
        ("[[wall]]\nkind = 'exit'", "[[wall]]", "both for all"),
    ];
    for (keys, line, cause) in cases {
        let error =
            ProblemFile::parse(&format!("{SQUARE}[equation]\nq = 2\na = 1\n[[wall]]\nkind = 'exit'\n{keys}"), &[])
                .err()
                .unwrap();
        assert!(error.cause().contains(cause) && error.line() == Some(line), "{keys}: {error}");
    }
    let unknown = ProblemFile::read(format!("{ROOT}/tests/data/walls/door-group.toml"), &["wall.1.name=gate".into()]);
    assert!(unknown.err().unwrap().cause().ends_with("there are: door"));
    let partial = "[domain]\nshape = 'ellipsoid'\nsemi_axes = [1, 1, 1]\n[equation]\nq = 2\na = 1\n[[wall]]\nkind = 'exit'\nwhere = 'z > 0'";
    assert!(ProblemFile::parse(partial, &[]).err().unwrap().cause().contains("only a part of the face"));
}

/// No other method gives these, so two tolerances are held against each other.
#[test]
fn a_door_is_solved_in_every_regime() {
    for (q, wall) in [(3.0, "'exit'"), (3.0, "'exit'\ncost = 3.5"), (1.6, "'exit'"), (1.6, "'reflecting'\ncost = 1")] {
        let text = format!(
            "[domain]\nshape = 'ellipse'\nsemi_axes = [2, 1]\n[equation]\nq = {q}\na = 1\nf = 1\n[[wall]]\nwhere = 'x > 0.5'\nkind = {wall}"
        );
        let [rough, fine] =
            ["solver.tolerance=1e-3", "solver.tolerance=1e-5"].map(|tolerance| solve(&text, &[tolerance]));
        for at in [[0.0, 0.0], [0.49, 0.955], [1.9, 0.1]] {
            assert_close(rough.value(&at).unwrap(), fine.value(&at).unwrap(), 1e-3);
        }
    }
}

/// The harmonic measure of the lower half of a square, from its middle, is ½.
#[test]
fn conditions_and_costs_are_read_on_the_boundary_itself() {
    let linear = "[equation]\nq = 2\na = 0\nb = 0\n[[wall]]\nkind = 'exit'\n";
    let lower = "y >= 0 and y <= 0.5";
    for walls in
        [format!("cost = 'if({lower}, 1, 0)'"), format!("[[wall]]\nkind = 'exit'\ncost = 1\nwhere = '{lower}'")]
    {
        let solution = solve(&format!("{SQUARE}{linear}{walls}"), &["solver.tolerance=1e-4"]);
        assert_close(solution.value(&[0.5, 0.5]).unwrap(), 0.5, 1e-4);
    }
    let on_line = |cost: &str| format!("[domain]\nshape = 'interval'\nbounds = [0, 1]\n{linear}cost = '{cost}'");
    let root = solve(&on_line("x^0.25"), &[]);
    assert_close(root.value(&[0.1]).unwrap(), 0.1, 1e-6);
    assert!(root.value(&root.resting_state()).unwrap().abs() < 1e-9);
    assert!(ProblemFile::parse(&on_line("1 / x"), &[]).err().unwrap().cause().contains("is inf at (0)"));
    let point = format!("[domain]\nshape = 'ellipse'\nsemi_axes = [1, 1]\n{linear}where = 'x >= 1'");
    assert!(ProblemFile::parse(&point, &[]).err().unwrap().cause().contains("holds nowhere"));
}
