//! The policy's table, the resting state and the stationary density, against closed forms.

use std::f64::consts::PI;
use std::path::Path;
use std::process::{Command, Output};

use blowup_fem::control::{Simulation, time_within};
use blowup_fem::{ProblemFile, solve_with};
use serde_json::Value;

/// With q = 2, b = 1 and a = f = 0, u is −ln φ and the density is φ², for the first Dirichlet eigenfunction φ.
fn eigenproblem(domain: &str) -> String {
    format!("[domain]\n{domain}\n[equation]\nq = 2\na = 0\nb = 1\nf = 0\n[solver]\ntolerance = 1e-4")
}

const BOX: &str = "shape = 'box'\nlower = [1, 0]\nupper = [3, 1]";

fn policy(folder: &Path, problem: &str, arguments: &str) -> Output {
    std::fs::write(folder.join("p.toml"), problem).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_blowup"));
    command.current_dir(folder).args(["policy", "p.toml"]).args(arguments.split_whitespace()).output().unwrap()
}

fn json(output: &Output) -> Value {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

fn table(path: &Path) -> (Vec<String>, Vec<Vec<f64>>) {
    let mut reader = csv::Reader::from_path(path).unwrap();
    let header = reader.headers().unwrap().iter().map(String::from).collect();
    (header, reader.records().map(|row| row.unwrap().iter().map(|x| x.parse().unwrap()).collect()).collect())
}

/// The mass of 2 sin²(πt) on (e, 1 − e).
fn inner_mass(e: f64) -> f64 {
    1.0 - 2.0 * e + (2.0 * PI * e).sin() / PI
}

#[test]
fn a_grid_on_a_box_matches_the_eigenfunction() {
    let folder = tempfile::tempdir().unwrap();
    let answer = json(&policy(
        folder.path(),
        &eigenproblem(BOX),
        "--grid 8,5 --density --within 0.1,9 --json --set solver.tolerance=1e-5",
    ));
    let (header, rows) = table(&folder.path().join("p-policy.csv"));
    assert_eq!(header.join(","), "x,y,u,gradient_x,gradient_y,drift_x,drift_y,running_cost,density");
    assert_eq!((rows.len(), &rows[1][..2]), (40, &[1.375, 0.1][..]));
    for row in rows {
        let (s, t) = (0.5 * PI * (row[0] - 1.0), PI * row[1]);
        let (phi, [gx, gy]) = (s.sin() * t.sin(), [-0.5 * PI / s.tan(), -PI / t.tan()]);
        let expected = [-phi.ln(), gx, gy, -2.0 * gx, -2.0 * gy, gx * gx + gy * gy, 2.0 * phi * phi];
        let close = |(found, expected): (&f64, f64)| (found - expected).abs() < 1e-3 * (1.0 + expected.abs());
        assert!(row[2..].iter().zip(expected).all(close), "{row:?} against {expected:?}");
    }
    let number = |pointer: &str| answer.pointer(pointer).unwrap().as_f64().unwrap();
    assert!((number("/resting_state/at/0") - 2.0).hypot(number("/resting_state/at/1") - 0.5) < 1e-3);
    assert!((number("/time_within/0/share") / (1.0 - inner_mass(0.05) * inner_mass(0.1)) - 1.0).abs() < 1e-3);
    assert_eq!(number("/time_within/1/share"), 1.0);
}

#[test]
fn the_time_near_the_boundary_in_one_and_three_dimensions() {
    // On the unit ball r²φ² is proportional to sin²(πr), so the shell holds half of what the two ends of (0, 1) do.
    for (domain, part) in
        [("shape = 'interval'\nbounds = [0, 1]", 1.0), ("shape = 'ellipsoid'\nsemi_axes = [1, 1, 1]", 0.5)]
    {
        let file = ProblemFile::parse(&eigenproblem(domain), &[]).unwrap();
        let solution = solve_with(file.problem(), file.settings()).unwrap();
        for distance in [0.02, 0.3] {
            let ratio = time_within(&solution, distance).unwrap() / (part * (1.0 - inner_mass(distance)));
            assert!((ratio - 1.0).abs() < 0.01, "{domain}, within {distance}: {ratio}");
        }
    }
}

#[test]
fn the_density_matches_a_simulated_histogram() {
    // The drift turns and the noise varies, so the density is no function of u.
    let text = "[domain]\nshape = 'ellipse'\nsemi_axes = [1.5, 1]\n[solver]\ntolerance = 1e-4\n[equation]\nq = 1.8\n\
                a = 1\nb = 'v^0.25'\nf = '6*x'\nmu = ['-4*y', '2*x']\nsigma = [['1.4 + 0.4*y', 0], [0.5, 1]]";
    let file = ProblemFile::parse(text, &[]).unwrap();
    let solution = solve_with(file.problem(), file.settings()).unwrap();
    let (domain, density) = (solution.domain(), solution.density().unwrap());
    let bin = |at: &[f64]| (at[0] / 0.75 + 2.0) as usize + 4 * usize::from(at[1] > 0.0);
    let mut expected = [0.0; 8];
    for at in (0..40_000).map(|k| [(f64::from(k % 200) - 99.5) * 0.015, (f64::from(k / 200) - 99.5) * 0.01]) {
        expected[bin(&at)] += domain.require_inside(&at).map_or(0.0, |x| density.at(&x) * 0.015 * 0.01);
    }

    let mut simulation = Simulation::new(&[0.0, 0.0]);
    simulation.duration = Some(52.0);
    let (mut found, mut near) = ([0.0; 8], 0.0);
    for path in simulation.sample_paths(&solution, 80).unwrap() {
        assert!(!path.left && path.moments.last().unwrap().time == 52.0);
        for pair in path.moments.windows(2).filter(|pair| pair[0].time > 2.0) {
            // The trapezoidal rule in time, since a step's length depends on where it starts.
            let share = 0.5 * (pair[1].time - pair[0].time) / (80.0 * 50.0);
            for moment in pair {
                found[bin(&moment.at)] += share;
                near += share * f64::from(domain.d(&domain.to_local(&moment.at)) < 0.3);
            }
        }
    }
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.012), "{found:?} against {expected:?}");
    assert!((near / time_within(&solution, 0.3).unwrap() - 1.0).abs() < 0.06, "{near}");
}

#[test]
fn the_running_cost_is_the_legendre_transform_for_any_h() {
    let folder = tempfile::tempdir().unwrap();
    let problem = "[domain]\nshape = 'interval'\nbounds = [0, 1]\n[equation]\nq = 2\na = 1\nb = 3\nf = 5\nh = 's^2+s'";
    let answer = json(&policy(folder.path(), problem, "--at 0.9 --json"));
    let (drift, cost) = (answer["probes"][0]["drift"][0].as_f64().unwrap(), &answer["probes"][0]["running_cost"]);
    // h*(y) = (y − 1)²/4 for y > 1.
    assert!((cost.as_f64().unwrap() / (0.75 * (-drift / 3.0 - 1.0).powi(2) + 5.0) - 1.0).abs() < 1e-9);
    assert!(!folder.path().join("p-policy.csv").exists());
}

#[test]
fn columns_are_found_by_name() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.csv"), "week,nuts,bolts\r\n1,0.25,2\r\n2,0.5,1.5\r\n").unwrap();
    let problem = eigenproblem(&format!("{BOX}\naxes = ['bolts', 'nuts']"));
    json(&policy(folder.path(), &problem, "--points in.csv --out out.csv --json"));
    let (header, rows) = table(&folder.path().join("out.csv"));
    assert_eq!((&*header[5], &rows[0][..2], &rows[1][..2]), ("drift_bolts", &[2.0, 0.25][..], &[1.5, 0.5][..]));
    assert!(rows.iter().all(|row| (row[2] - 0.5 * 2_f64.ln()).abs() < 1e-3));
}

#[test]
fn names_stay_text() {
    let folder = tempfile::tempdir().unwrap();
    let problem = eigenproblem(&format!("{BOX}\naxes = ['=1+1', 'a,\"b\";@c']"));
    json(&policy(folder.path(), &problem, "--grid 2 --json"));
    let (header, rows) = table(&folder.path().join("p-policy.csv"));
    assert_eq!((&*header[0], &*header[1], header.len(), rows.len()), ("'=1+1", "a,\"b\";@c", 8, 4));
}

#[test]
fn bad_input_is_refused_and_leaves_the_output_alone() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("far.csv", "x,y\n2,0.5\n7,0.5\n"), ("wide.csv", "2,0.5,1\n"), ("p-policy.csv", "2,0.5\n")] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    for (arguments, cause) in [
        ("--points far.csv", "line 3"),
        ("--points wide.csv", "3 columns"),
        ("--points none.csv", "none.csv"),
        ("--points p-policy.csv", "overwrite"),
        ("--grid 0", "--grid"),
        ("--grid 99999999999", "--grid"),
        ("--grid 2,2,2", "2 axes"),
        ("--within -1", "above 0"),
        ("--at 0,0", "outside"),
    ] {
        let output = policy(folder.path(), &eigenproblem(BOX), arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains(cause), "{arguments}: {message}");
    }
    assert_eq!(std::fs::read_to_string(folder.path().join("p-policy.csv")).unwrap(), "2,0.5\n");
}

#[test]
fn a_grid_ends_at_the_rim_of_a_truncated_problem() {
    let folder = tempfile::tempdir().unwrap();
    let problem = "[domain]\nshape = 'interval'\nbounds = [-1, 1]\n[equation]\nq = 1.6\na = 1\n\
                   [solver]\nboundary = 'dirichlet'\ndelta = 0.2";
    assert_eq!(json(&policy(folder.path(), problem, "--grid 10 --json"))["rows"], 8);
}

#[test]
fn points_may_come_with_an_index_labels_or_a_header_of_numbers() {
    let folder = tempfile::tempdir().unwrap();
    for (text, arguments, warns) in [
        (",a,b\n4,2,0.25\n9,1.5,0.5\n", "", false),
        ("north,2,0.25\nsouth,1.5,0.5\n", "", false),
        ("site,a,b\nnorth,2,0.25\nsouth,1.5,0.5\n", "", false),
        ("# y x weight\n0.25 2 7\n0.5 1.5 8\n", "", false),
        ("0,1\n2,0.25\n1.5,0.5\n", "--header", false),
        ("a,b,c\n0.25,7,2\n0.5,7,1.5\n", "--columns c,1", false),
        ("2;0,250\n1,500;0,500\n", "", false),
        ("Run 7\n2 0.25\n1.5 0.5\n", "", true),
    ] {
        std::fs::write(folder.path().join("in.csv"), text).unwrap();
        let output = policy(folder.path(), &eigenproblem(BOX), &format!("--points in.csv --json {arguments}"));
        assert_eq!((&json(&output)["rows"], output.stderr.starts_with(b"warning")), (&2.into(), warns), "{text}");
        let (_, rows) = table(&folder.path().join("p-policy.csv"));
        assert_eq!((&rows[0][..2], &rows[1][..2]), (&[2.0, 0.25][..], &[1.5, 0.5][..]), "{text}");
    }
    // An index beside one coordinate must not pass for the other.
    std::fs::write(folder.path().join("in.csv"), ",a\n2,0.25\n").unwrap();
    assert_eq!(policy(folder.path(), &eigenproblem(BOX), "--points in.csv").status.code(), Some(2));
}
