//! Domains from mesh files.

use std::f64::consts::{PI, TAU};

use serde_json::{Value, json};

use crate::{ROOT, assert_close, run, solve};

fn ergodic_constant(path: &std::path::Path, overrides: &[&str]) -> f64 {
    let text = format!("[domain]\nshape = 'mesh'\nfile = '{}'\n[equation]\nq = 2\na = 0", path.display());
    solve(&text, overrides).ergodic_constant().unwrap()
}

#[test]
fn one_domain_in_every_format_gives_one_answer() {
    let files = std::fs::read_dir(format!("{ROOT}/meshes/formats")).unwrap().map(|entry| entry.unwrap().path());
    let meshes = files.filter(|path| !["geo", "py", "md"].iter().any(|ending| path.extension().unwrap() == *ending));
    let answers: Vec<f64> = meshes.map(|path| ergodic_constant(&path, &["solver.tolerance=1e-3"])).collect();
    assert!(answers.len() >= 10);
    answers.iter().for_each(|&answer| assert_close(answer, answers[0], 1e-5));
}

#[test]
fn a_list_of_points_is_a_polygon_or_samples_of_a_curve() {
    let folder = tempfile::tempdir().unwrap();
    let write = |n: u32, radius: f64| {
        let path = folder.path().join(format!("{n}.csv"));
        let rows = (0..n)
            .map(|k| TAU * f64::from(k) / f64::from(n))
            .map(|angle| format!("{},{}\n", radius * angle.cos(), radius * angle.sin()));
        std::fs::write(&path, rows.collect::<String>()).unwrap();
        path
    };
    // A square with sides √2 has the eigenvalue π², and the unit disc the square of the first zero of J₀.
    assert_close(ergodic_constant(&write(4, 1.0), &["solver.tolerance=1e-4"]), PI * PI, 1e-6);
    assert_close(
        ergodic_constant(&write(48, 1.0), &["domain.smooth=true", "solver.tolerance=1e-4"]),
        5.783185963,
        2e-5,
    );
}

#[test]
fn weights_in_the_distance_converge_across_the_medial_axis() {
    // Far from its ends, a long rectangle's solution is that of its cross-section.
    let equation = "[equation]\nq = 1.6\na = '4 * d^-0.2'\nb = 'd^0.5'\nf = 1";
    let strip = solve(
        &format!("[domain]\nshape = 'box'\nlower = [-12, -1]\nupper = [12, 1]\n{equation}"),
        &["solver.tolerance=1e-5"],
    );
    let line = solve(&format!("[domain]\nshape = 'interval'\nbounds = [-1, 1]\n{equation}"), &[]);
    [0.0, 0.5, 0.99]
        .into_iter()
        .for_each(|y| assert_close(strip.value(&[0.0, y]).unwrap(), line.value(&[y]).unwrap(), 1e-5));
}

fn fixture(name: &str) -> String {
    format!("{ROOT}/tests/data/files/{name}")
}

/// Solves for the first Dirichlet eigenvalue on a file's domain.
fn solve_on(name: &str, arguments: &[&str]) -> (i32, Value, String) {
    let folder = tempfile::tempdir().unwrap();
    let text = format!("[domain]\nshape = 'mesh'\nfile = '{}'\n[equation]\nq = 2\na = 0", fixture(name));
    std::fs::write(folder.path().join("p.toml"), text).unwrap();
    let start = ["solve", "p.toml", "--json", "--no-output", "--tolerance", "1e-3"];
    let (status, output, errors) = run(folder.path(), &[&start, arguments].concat());
    (status, serde_json::from_str(&output).unwrap_or_default(), errors)
}

#[test]
fn each_untidy_file_gives_its_constant_or_names_the_true_cause() {
    let table = std::fs::read_to_string(fixture("expected.tsv")).unwrap();
    assert_eq!(table.lines().count(), 27);
    for row in table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let (name, constant, causes) = (format!("cases/{}", row[0]), row[1].parse::<f64>(), row[2]);
        let (mut status, mut answer, errors) = solve_on(&name, &[]);
        let is_named =
            |text: &str| !causes.is_empty() && causes.split('|').any(|cause| text.replace(row[0], "").contains(cause));
        if status == 2 {
            assert!(is_named(&errors), "{name}: {errors}");
            continue;
        }
        if row[3].starts_with("ambiguous") {
            assert!(
                errors.starts_with("warning") && is_named(&answer["domain"]["warnings"].to_string()),
                "{name}: {errors}"
            );
            let key = if causes == "header" { "domain.header=true" } else { "domain.decimal=point" };
            (status, answer, _) = solve_on(&name, &["--set", key]);
        }
        assert_eq!((status, &answer["domain"]["warnings"]), (0, &json!([])), "{name}: {errors}");
        assert_close(answer["ergodic_constant"].as_f64().unwrap(), constant.unwrap(), 3e-3);
    }
}

#[test]
fn an_ambiguous_file_keeps_its_first_reading() {
    // The vertex (0, 1) adds a triangle to the rectangle, and 1,500 is 1.5.
    for (name, area) in [("numeric-header.csv", 2.5), ("thousands.csv", 1200.0)] {
        assert_eq!(solve_on(&format!("cases/{name}"), &[]).1["domain"]["measure"], area);
    }
    let (_, answer, _) = solve_on("cases/header-in-remark.txt", &["--set", "domain.columns=['y', 1]"]);
    assert_eq!(answer["domain"]["bounds"], json!([[0.0, 1.0], [0.0, 2.0]]));
}

#[test]
fn mesh_takes_a_mesh_file_and_says_what_it_read() {
    let folder = tempfile::tempdir().unwrap();
    let (status, output, errors) = run(folder.path(), &["mesh", &fixture("box/unfused-unlike.msh"), "--json"]);
    let domain = &serde_json::from_str::<Value>(&output).unwrap()["domain"];
    assert_eq!(
        (status, &domain["dimension"], &domain["faces"], &domain["measure"]),
        (0, &json!(3), &json!(6), &json!(2.0))
    );
    assert_eq!(domain["bounds"], json!([[0.0, 2.0], [0.0, 1.0], [0.0, 1.0]]));
    assert!(domain["repairs"].to_string().contains("seam") && errors.contains("slit"));
    assert!(folder.path().join("unfused-unlike-mesh.vtu").is_file());
    let (_, output, _) = run(folder.path(), &["mesh", &fixture("cases/outline.poly"), "--no-output"]);
    assert!(output.contains("2D in [0, 2] × [0, 1], 4 faces, area 2"), "{output}");
    for (command, name, cause) in [("mesh", "deck.inp", "Abaqus"), ("solve", "box.stl", "not a problem file")] {
        let (status, _, errors) = run(folder.path(), &[command, &fixture(&format!("cases/{name}"))]);
        assert!(status == 2 && errors.contains(cause) && !errors.contains("TOML"), "{errors}");
    }
}

#[test]
fn the_cells_of_a_clockwise_mesh_are_written_counter_clockwise() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("m.obj"), "v 0 0 0\nv 2 0 0\nv 2 1 0\nv 0 1 0\nf 1 3 2\nf 1 4 3\n").unwrap();
    std::fs::write(folder.path().join("p.toml"), "[domain]\nshape = 'mesh'\nfile = 'm.obj'\n[equation]\nq = 2\na = 0")
        .unwrap();
    assert_eq!(run(folder.path(), &["solve", "p.toml", "--tolerance", "1e-2", "--cells", "input", "-o", "u.vtk"]).0, 0);
    let bytes = std::fs::read(folder.path().join("u.vtk")).unwrap();
    let start = bytes.windows(10).position(|window| window == b"CELLS 2 8\n").unwrap() + 10;
    let entries: Vec<u8> = bytes[start..][..32].chunks(4).map(|number| number[3]).collect();
    assert_eq!(entries, [3, 0, 1, 2, 3, 0, 2, 3]);
}

#[test]
fn a_thin_domain_is_refused_with_its_bounds_and_a_way_to_rescale() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("thin.csv"), "0,0\n2000000,0\n2000000,0.01\n0,0.01\n").unwrap();
    let (status, _, errors) = run(folder.path(), &["mesh", "thin.csv", "--no-output"]);
    let errors = errors.split_whitespace().filter(|word| *word != "|").collect::<Vec<_>>().join(" ");
    assert!(status == 2 && errors.contains("[0.0, 2000000.0] × [0.0, 0.01]"), "{errors}");
    assert!(errors.contains("divide x by 1e6 and multiply y by 1e2"), "{errors}");
}

#[test]
fn a_report_is_not_written_under_the_name_of_a_table() {
    let folder = tempfile::tempdir().unwrap();
    let text = "[domain]\nshape = 'interval'\nbounds = [0, 1]\n[equation]\nq = 2\na = 1";
    std::fs::write(folder.path().join("p.toml"), text).unwrap();
    let (status, _, errors) = run(folder.path(), &["verify", "p.toml", "-o", "v.CSV"]);
    assert!(status == 2 && errors.contains(".html") && !folder.path().join("v.CSV").exists(), "{errors}");
}
