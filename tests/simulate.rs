//! The simulated cost of a policy, against independent values.

use std::path::Path;
use std::process::{Command, Output};

use blowup_fem::control::{Estimate, Simulation};
use blowup_fem::{ProblemFile, Solution, solve_with};
use serde_json::Value;

const DISC: &str = "shape = 'ellipse'\nsemi_axes = [1, 1]";
const INTERVAL: &str = "shape = 'interval'\nbounds = [-1, 1]";
const PAPER: &str = "q = 1.6\na = 'v^-0.2'\nb = 'v^0.5'\nf = 1";

fn text(domain: &str, equation: &str) -> String {
    format!("[domain]\n{domain}\n[equation]\n{equation}\n[solver]\ntolerance = 1e-3")
}

fn solved(domain: &str, equation: &str) -> (ProblemFile, Solution) {
    let file = ProblemFile::parse(&text(domain, equation), &[]).unwrap();
    let solution = solve_with(file.problem(), file.settings()).unwrap();
    (file, solution)
}

fn run((file, solution): &(ProblemFile, Solution), from: &[f64], paths: usize, policy: &[&str]) -> Estimate {
    let mut simulation = Simulation::new(from);
    simulation.paths = paths;
    let formulas = policy.iter().map(|text| file.formula("policy", text).unwrap());
    simulation.policy = (!policy.is_empty()).then(|| formulas.collect());
    simulation.run(solution).unwrap()
}

#[track_caller]
fn assert_costs(estimate: &Estimate, expected: f64) {
    assert_eq!(estimate.exits, 0, "{estimate:?}");
    assert!(estimate.standard_error < 0.03 * expected, "{estimate:?}");
    assert!((estimate.cost - expected).abs() < 4.0 * estimate.standard_error + 0.01 * expected, "{estimate:?}");
    assert!(estimate.borrowed_share < 0.05, "{estimate:?}");
}

// The expected values of u in the next three tests come from shooting on the radial and the 1D equation.

#[test]
fn the_papers_disc_costs_its_value_and_a_harsher_policy_costs_more() {
    let disc = solved(DISC, PAPER);
    assert_costs(&run(&disc, &[0.0, 0.0], 4000, &[]), 35.51483228);
    assert_costs(&run(&disc, &[0.0, 0.9], 4000, &[]), 94.12093694);
    let harsh = run(&disc, &[0.0, 0.0], 1000, &["-24*x/v", "-24*y/v"]);
    assert_eq!((harsh.exits, harsh.stopped, harsh.borrowed_share), (0, 0, 0.0));
    assert!(harsh.cost > 35.51483228 + 6.0 * harsh.standard_error && !harsh.agrees(), "{harsh:?}");
}

#[test]
fn unequal_volatilities() {
    let equation = "q = 2\na = 0.5\nf = 1\nsigma = [[1, 0], [0, 0.5]]";
    let rectangle = solved("shape = 'box'\nlower = [-2, -1]\nupper = [2, 1]", equation);
    assert_costs(&run(&rectangle, &[0.0, 0.0], 4000, &[]), 2.283302653);
    let harsh = run(&rectangle, &[0.0, 0.0], 1000, &["-8*x/(4 - x^2)", "-2*y/(1 - y^2)"]);
    assert!(harsh.exits == 0 && harsh.cost > 2.283302653 + 4.0 * harsh.standard_error, "{harsh:?}");
}

#[test]
fn three_dimensions() {
    let ball = solved("shape = 'ellipsoid'\nsemi_axes = [1, 1, 1]", PAPER);
    assert_costs(&run(&ball, &[0.0; 3], 1500, &[]), 66.7869961);
}

#[test]
fn the_mean_cost_of_an_ergodic_problem_is_the_first_eigenvalue() {
    let interval = solved(INTERVAL, "q = 2\na = 0\nf = 0");
    assert_costs(&run(&interval, &[0.9], 2000, &[]), std::f64::consts::PI.powi(2) / 4.0);
}

#[test]
fn a_given_policy_has_its_own_closed_form_cost() {
    // Under ξ = −2kx/v the density is proportional to v^k, and the mean of ξ²/4 is k(2k + 1)/(4(k − 1)).
    let interval = solved(INTERVAL, "q = 2\na = 0\nf = 0");
    assert_costs(&run(&interval, &[0.0], 2000, &["-12*x/v"]), 6.0 * 13.0 / 20.0);
}

#[test]
fn noise_that_varies_and_a_background_drift() {
    // With b = A, u = 3 − ln cos(πx/2) has A u″ − b u′² = A π²/4, and f makes up the rest of the equation.
    let equation = "q = 2\na = 1\nb = '1 + 0.8*x'\nsigma = 'sqrt(2 + 1.6*x)'\nmu = ['2*cos(pi*x/2)']\n\
                    f = '3 - ln(cos(pi*x/2)) - pi*sin(pi*x/2) - (1 + 0.8*x)*pi^2/4'";
    assert_costs(&run(&solved(INTERVAL, equation), &[0.0], 4000, &[]), 3.0);
}

#[test]
fn the_weakest_repulsion_grazes_the_boundary_without_leaving() {
    // q = 6 gives a drift of only 1.2/d, where 1/d is the least that holds.
    let estimate = run(&solved(INTERVAL, "q = 6\na = 1\nf = 1"), &[0.0], 1000, &[]);
    assert!(estimate.stopped > 0 && estimate.borrowed_share > 0.0, "{estimate:?}");
    assert_costs(&estimate, estimate.value);
}

#[test]
fn a_policy_that_is_too_weak_has_exits() {
    let interval = solved(INTERVAL, "q = 2\na = 0\nf = 0");
    for policy in ["0", "-0.5*x/v"] {
        let estimate = run(&interval, &[0.0], 100, &[policy]);
        assert!(estimate.exits > 80 && !estimate.agrees(), "{estimate:?}");
    }
}

#[test]
fn a_wrong_solution_is_caught() {
    let (right, wrong) = (solved(INTERVAL, PAPER), solved(INTERVAL, &PAPER.replace("f = 1", "f = 4")));
    let function = blowup_assembly::Function::restore(right.0.problem(), wrong.1.function().store()).unwrap();
    let mixed = (right.0, Solution::new(function, wrong.1.report().clone()));
    assert!(!run(&mixed, &[0.0], 3000, &[]).agrees());
}

#[test]
fn only_the_best_policy_borrows_from_u_when_steps_run_out() {
    let (file, solution) = solved(INTERVAL, PAPER);
    let mut simulation = Simulation::new(&[0.0]);
    (simulation.paths, simulation.max_steps) = (500, 20);
    let best = simulation.run(&solution).unwrap();
    assert!(best.stopped == 500 && best.borrowed_share > 0.5, "{best:?}");
    simulation.policy = Some(vec![file.formula("policy", "-8*x/v").unwrap()]);
    let own = simulation.run(&solution).unwrap();
    assert!(own.stopped == 500 && own.borrowed_share == 0.0 && own.cost < 0.5 * own.value, "{own:?}");
}

#[test]
fn the_case_studies_cost_their_values_and_cruder_policies_cost_more() {
    let studies: [(&str, &[f64], usize, &[&str]); 6] = [
        ("inventory-1", &[50.0], 1000, &["5 + 300/stock - 300/(100 - stock)"]),
        ("inventory-2", &[50.0, 30.0], 600, &["5 + 300/bolts - 300/(100 - bolts)", "2 + 90/nuts - 90/(60 - nuts)"]),
        ("inventory-3", &[50.0, 30.0, 40.0], 400, &[]),
        ("portfolio", &[0.6, 0.3], 600, &["0.04/x - 0.04/(1 - x - y)", "0.04/y - 0.04/(1 - x - y)"]),
        ("portfolio-3", &[0.5, 0.25, 0.15], 400, &[]),
        ("supply-chain", &[30.0, 30.0], 100, &["(40 - factory)*8/v", "(35 - depot)*8/v"]),
    ];
    for (name, from, paths, crude) in studies {
        let loose = Vec::from_iter((from.len() == 3).then(|| "tolerance=1e-2".to_string()));
        let file = ProblemFile::read(format!("{}/examples/{name}.toml", env!("CARGO_MANIFEST_DIR")), &loose).unwrap();
        let solution = solve_with(file.problem(), file.settings()).unwrap();
        let study = (file, solution);
        let best = run(&study, from, paths, &[]);
        assert_costs(&best, best.value);
        if !crude.is_empty() {
            let worse = run(&study, from, paths, crude);
            assert!(worse.exits == 0 && worse.cost > worse.value + 4.0 * worse.standard_error, "{name}: {worse:?}");
        }
    }
}

/// Runs the command on the paper's disc.
fn simulate(folder: &Path, threads: &str, arguments: &str) -> Output {
    std::fs::write(folder.join("disc.toml"), text(DISC, PAPER)).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_blowup"));
    command.current_dir(folder).env("RAYON_NUM_THREADS", threads).args(["simulate", "disc.toml"]);
    command.args(arguments.split_whitespace()).output().unwrap()
}

#[test]
fn a_seed_gives_the_same_run_on_any_number_of_threads() {
    let folder = tempfile::tempdir().unwrap();
    let run = |threads, seed| {
        let arguments = format!("--from -0.5,0 --paths 100 --seed {seed} --json --out p.csv");
        let json: Value = serde_json::from_slice(&simulate(folder.path(), threads, &arguments).stdout).unwrap();
        let numbers = ["value", "cost", "standard_error", "exits"].map(|name| json[name].as_f64().unwrap());
        (numbers, std::fs::read_to_string(folder.path().join("p.csv")).unwrap())
    };
    let first = run("1", 7);
    assert_eq!(first, run("3", 7));
    assert_ne!(first.0, run("1", 8).0);
    assert!(first.1.starts_with("path,time,x,y,u,drift_x,drift_y,running_cost,cost\n1,0,-0.5,0,38.7"));
}

#[test]
fn sample_paths_go_to_paraview_by_default() {
    let folder = tempfile::tempdir().unwrap();
    assert!(simulate(folder.path(), "2", "--from 0,0 --paths 10 --policy -max(9,1)*x/v,-9*y/v").status.success());
    let written = std::fs::read(folder.path().join("disc-paths.vtu")).unwrap();
    assert!(String::from_utf8_lossy(&written).contains("running_cost"));
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, cause) in [
        ("--from 2,0", "outside"),
        ("--from 0", "coordinates"),
        ("--from 0,0 --paths 1", "2 paths"),
        ("--from 0,0 --step 2", "step"),
        ("--from 0,0 --duration -1", "duration"),
        ("--from 0,0 --policy -x", "one formula for each"),
        ("--from 0,0 --policy -x,wye", "wye"),
        ("--from 0,0 --policy sqrt(x),0", "not a finite number"),
        ("--from 0,0 --out paths.png", ".png"),
        ("--from 0,0 --set solver.boundary=dirichlet", "truncated"),
    ] {
        let output = simulate(folder.path(), "2", arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains(cause), "{arguments}: {message}");
    }
}
