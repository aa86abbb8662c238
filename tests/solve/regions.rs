//! Plane domains that are not convex. The table in `tests/data/regions` names the method behind each value.

use std::f64::consts::PI;

use blowup_fem::control::{load, save_solution};
use blowup_fem::fem::{Mesh, Space};
use blowup_fem::{Domain, Equation, ProblemFile, solve_with};

use crate::reference::errors_in;
use crate::{ROOT, answer, assert_close, inaccurate, run, solve, try_solve};

/// The first eigenvalue of the L of three unit squares, after Trefethen and Betcke.
const OF_L: f64 = 9.639723844;
const ERGODIC: &str = "[equation]\nq = 2\na = 0\n";

fn text(case: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/tests/data/regions/{case}.toml")).unwrap()
}

fn polygon(vertices: &str) -> String {
    format!("[domain]\nshape = 'polygon'\nvertices = {vertices}\n")
}

fn disc(radius: f64, center: [f64; 2]) -> String {
    format!("shape = 'ellipse'\nsemi_axes = [{radius}, {radius}]\ncenter = {center:?}\n")
}

/// Two rooms, of the widths 1 and `width`, at the ends of a passage that is ten times as long as wide.
fn rooms(width: f64) -> String {
    let (end, passage) = (2.0 + width, "[1, 0.45], [2, 0.45], [2, 0]");
    polygon(&format!(
        "[[0, 0], [1, 0], {passage}, [{end}, 0], [{end}, 1], [2, 1], [2, 0.55], [1, 0.55], [1, 1], [0, 1]]"
    )) + ERGODIC
}

#[test]
fn every_case_meets_its_tolerance_and_a_crude_mesh_does_not() {
    for case in ["l-shape", "annulus", "annulus-power", "comb"] {
        let error = errors_in("regions", case, &solve(&text(case), &[])).0;
        assert!(error <= 1e-6, "{case}: {error:e}");
    }
    let crude = inaccurate(try_solve(&text("l-shape"), &["order=1", "mesh_size=0.5"]));
    assert!(errors_in("regions", "l-shape", &crude).0 > 1e-5);
}

#[test]
fn a_needle_gives_the_eigenvalue_of_the_slit_square() {
    // Blum and Rannacher (1990). The needle's own width adds about 1.2 times that.
    let needle = polygon("[[-1, -1], [1, -1], [1, -1e-4], [0, 0], [1, 1e-4], [1, 1], [-1, 1]]");
    assert_close(solve(&(needle + ERGODIC), &[]).ergodic_constant().unwrap(), 8.3713297112, 2e-5);
}

#[test]
fn a_long_passage_is_crossed_at_the_rate_of_its_first_mode() {
    // There exp(−u) falls like exp(−√(π²/w² − λ) x).
    let solution = solve(&rooms(1.1), &["tolerance=1e-5"]);
    let rate = (100.0 * PI * PI - solution.ergodic_constant().unwrap()).sqrt();
    assert_close(solution.value(&[1.4, 0.5]).unwrap() - solution.value(&[1.6, 0.5]).unwrap(), 0.2 * rate, 1e-4);
}

#[test]
fn a_dear_room_does_not_loosen_the_tolerance_in_the_other() {
    // Behind the passage u is above 30. On a unit square, it rises by ln 2 over the inner half.
    let floor = solve(&rooms(0.8), &["solver.tolerance=1e-3"]).report().error_floor.unwrap();
    assert!((0.3..1.5).contains(&floor), "{floor}");
}

#[test]
fn equal_rooms_behind_a_long_passage_are_refused() {
    let (status, _, errors) = answer("solve", &rooms(1.0), &["--no-output", "--set", "tolerance=1e-4"]);
    assert!(status == 1 && errors.contains("narrow passage"), "{errors}");
}

#[test]
fn the_monotone_iteration_brackets_the_solution_around_a_hole() {
    let solution = solve(&text("annulus-power"), &["method=monotone", "start=both", "tolerance=1e-3"]);
    assert!(errors_in("regions", "annulus-power", &solution).0 <= 1e-3);
    assert_eq!(solution.report().order_violations, Some(0));
}

#[test]
fn a_door_in_a_hole_gives_the_harmonic_measure() {
    // With the whole of the inner circle as an exit, exp(−u) = ln(2/r)/ln 2. Its two halves are cut apart here.
    let walls = "[[wall]]\nkind = 'exit'\nwhere = 'r < 1.5 and x + y >= 0.3'\n[[wall]]\nkind = 'exit'\nwhere = 'r < 1.5 and x + y < 0.3'\n";
    let solution = solve(&(text("annulus") + walls), &[]);
    assert_close(solution.value(&[0.9, 1.2]).unwrap(), -(f64::ln(2.0 / 1.5) / 2_f64.ln()).ln(), 1e-6);
}

#[test]
fn paths_go_round_the_obstacles_and_are_turned_back_by_a_thin_one() {
    let yard = std::fs::read_to_string(format!("{ROOT}/examples/yard.toml")).unwrap();
    let thin = "[domain]\nshape = 'box'\nlower = [-1, -1]\nupper = [1, 1]\n[[domain.hole]]\nshape = 'box'\nlower = [-0.9, 0]\n\
                upper = [0.9, 0.001]\n[[wall]]\nkind = 'reflecting'\n[equation]\nq = 2\na = 4\nb = 0.01\nf = 'if(y > 0, 8, 0)'\n";
    for (text, from, most) in [(&yard[..], "0.5,2", 0.05), (thin, "0,-0.1", 0.25)] {
        let (status, json, errors) =
            answer("simulate", text, &["--no-output", "--paths", "300", "--from", from, "--set", "tolerance=1e-3"]);
        let [value, cost, error] = ["value", "cost", "standard_error"].map(|key| json[key].as_f64().unwrap());
        assert!(status == 0 && json["exits"] == 0, "{errors}");
        assert!((cost - value).abs() < 4.0 * error && error < most * value, "{cost} ± {error} against {value}");
    }
}

#[test]
fn a_solution_made_in_rust_is_saved_with_its_holes() {
    let holes = [
        Domain::cuboid(&[0.5, -0.3], &[1.2, 0.2], Some(0.02)).unwrap(),
        Domain::ellipsoid(&[0.3, 0.2], &[-1.0, 0.0]).unwrap(),
    ];
    let domain = Domain::ellipse([2.0, 1.0]).unwrap().without(&holes).unwrap();
    let problem = blowup_fem::Problem::new(domain, Equation::new(2.0).a(1.0).f(1.0)).unwrap();
    let solution =
        solve_with(&problem, ProblemFile::parse(&text("annulus"), &["tolerance=1e-3".into()]).unwrap().settings())
            .unwrap();
    let folder = tempfile::tempdir().unwrap();
    save_solution(folder.path().join("u.blowup"), &solution).unwrap();
    let (_, loaded) = load(folder.path().join("u.blowup")).unwrap();
    for at in [[0.0, 0.0], [1.21, 0.0], [-1.0, 0.2000001], [1.9, 0.1]] {
        assert_close(loaded.value(&at).unwrap(), solution.value(&at).unwrap(), 1e-9);
    }
    assert!(loaded.value(&[-1.0, 0.0]).unwrap_err().message.contains("outside"));
}

#[test]
fn a_plain_mesh_fills_a_region() {
    let domain =
        Domain::ellipse([2.0, 1.0]).unwrap().without(&[Domain::ellipsoid(&[0.3, 0.3], &[0.5, 0.5]).unwrap()]).unwrap();
    let space = Space::new(Mesh::plain(&domain), 2).unwrap();
    assert_close(space.mesh().quality().measure, PI * (2.0 - 0.09), 1e-6);
}

#[test]
fn files_give_regions_and_their_groups_give_walls() {
    let folder = tempfile::tempdir().unwrap();
    let nodes = "1 -1 -1 0\n2 0 -1 0\n3 1 -1 0\n4 -1 0 0\n5 0 0 0\n6 1 0 0\n7 -1 1 0\n8 0 1 0";
    let cells = "1 3 2 1 1 1 2 5 4\n2 3 2 1 1 2 3 6 5\n3 3 2 1 1 4 5 8 7\n4 1 2 7 2 1 2";
    let files = [
        (
            "l.msh",
            format!(
                "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n{nodes}\n$EndNodes\n$Elements\n4\n{cells}\n$EndElements\n"
            ),
        ),
        ("l.csv", "x,y\n-1,-1\n1,-1\n1,0\n0,0\n0,1\n-1,1\n".into()),
    ];
    for (name, contents) in &files {
        std::fs::write(folder.path().join(name), contents).unwrap();
        let text = format!("[domain]\nshape = 'mesh'\nfile = '{}'\n{ERGODIC}", folder.path().join(name).display());
        assert_close(solve(&text, &["tolerance=1e-4"]).ergodic_constant().unwrap(), OF_L, 1e-6);
    }
    std::fs::write(
        folder.path().join("p.toml"),
        format!("[domain]\nshape = 'mesh'\nfile = 'l.msh'\n{ERGODIC}[[wall]]\nkind = 'exit'\nname = 7\n"),
    )
    .unwrap();
    let (_, output, errors) = run(folder.path(), &["mesh", "p.toml", "--no-output"]);
    assert!(output.contains("exit from (-1, -1) through (-0.5, -1) to (0, -1)"), "{output}{errors}");

    // Of two squares inside a third, only that which holds a listed point is a hole.
    let square = |k: usize, x: f64, side: f64| {
        let corners = [[0.0, 0.0], [side, 0.0], [side, side], [0.0, side]].into_iter().zip(4 * k..);
        corners.map(move |([dx, dy], n)| {
            (format!("{n} {} {}\n", x + dx, x + dy), format!("{n} {n} {}\n", 4 * k + (n + 1) % 4))
        })
    };
    let (nodes, segments): (String, String) =
        square(0, 0.0, 6.0).chain(square(1, 1.0, 1.0)).chain(square(2, 3.0, 2.0)).unzip();
    std::fs::write(folder.path().join("s.poly"), format!("12 2 0 0\n{nodes}12 0\n{segments}1\n0 1.5 1.5\n")).unwrap();
    let (_, output, errors) = run(folder.path(), &["mesh", "s.poly", "--no-output"]);
    assert!(output.contains("1 hole, area 35"), "{output}{errors}");
}

#[test]
fn verify_expects_no_convexity_and_the_picture_covers_the_region() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("p.toml"), text("annulus-power")).unwrap();
    let (status, output, _) = run(folder.path(), &["verify", "p.toml"]);
    assert!(
        status == 0 && output.contains("convexity: it is not expected") && output.contains("holds     rate"),
        "{output}"
    );
    assert_eq!(run(folder.path(), &["solve", "p.toml", "--out", "u.vtu", "--set", "tolerance=1e-3"]).0, 0);
    let (_, output, errors) = run(folder.path(), &["mesh", "u.vtu", "--no-output", "--json"]);
    let json: serde_json::Value = serde_json::from_str(&output).expect(&errors);
    assert_close(json["domain"]["measure"].as_f64().unwrap(), 3.0 * PI, 3e-3);
}

#[test]
fn bad_outlines_and_holes_are_refused_with_their_place() {
    let holes = |holes: &[String]| {
        format!("[domain]\n{}[[domain.hole]]\n{}", disc(2.0, [0.0; 2]), holes.join("[[domain.hole]]\n"))
    };
    let cases = [
        (polygon("[[0, 0], [2, 2], [2, 0], [0, 2]]"), "crosses itself, or touches itself, at (1, 1)"),
        (polygon("[[0, 0], [4, 0], [4, 2], [2, 0], [0, 2]]"), "at (2, 0)"),
        (polygon("[[0, 0], [2, 0], [1, 0.5], [2, 1], [0, 1]]") + "smoothing = 0.1\n", "cannot be smoothed"),
        (holes(&[disc(1.0, [0.6, 0.8])]), "hole 1 touches or crosses the boundary of the domain at (1."),
        (holes(&[disc(1.0, [2.0, 0.0])]), "at (1.75, "),
        (holes(&[disc(1.0, [5.0, 0.0])]), "hole 1 is outside the domain, at (6, 0)"),
        (holes(&[disc(3.0, [0.0; 2])]), "hole 1 holds the whole domain"),
        (holes(&[disc(1.0, [0.0; 2]), disc(0.5, [0.0; 2])]), "hole 2 is inside hole 1, at (0.5, 0)"),
        (holes(&[disc(0.5, [0.5, 0.0]), disc(0.5, [-0.5, 0.0])]), "hole 2 touches or crosses hole 1"),
        (holes(&["shape = 'interval'\nbounds = [0, 1]\n".into()]), "hole 1 is 1D"),
        (holes(&["shape = 'ellipse'\nsemi_axis = [1, 1]\n".into()]), "did you mean `semi_axes`?"),
        (
            format!("[domain]\nshape = 'ellipsoid'\nsemi_axes = [2, 2, 2]\n[[domain.hole]]\n{}", disc(1.0, [0.0; 2])),
            "a solid must be convex",
        ),
    ];
    for (domain, expected) in cases {
        let (status, _, errors) = answer("solve", &(domain + ERGODIC), &["--no-output"]);
        assert!(
            status == 2 && errors.split_whitespace().collect::<Vec<_>>().join(" ").contains(expected),
            "{expected}: {errors}"
        );
    }
}

#[test]
fn an_implicit_shape_in_two_pieces_is_refused_unless_one_is_chosen() {
    let text = format!(
        "[domain]\n{}[[domain.hole]]\nshape = 'implicit'\nv = 'max(1 - (x-2)^2 - y^2, 1 - (x+2)^2 - (y-3)^2)'\n",
        disc(9.0, [0.0; 2])
    );
    let (status, _, errors) = answer("mesh", &format!("{text}{ERGODIC}"), &[]);
    assert!(status == 2 && errors.contains("another around (-2, 3)"), "{errors}");
    assert_eq!(answer("mesh", &format!("{text}center = [2, 0]\n{ERGODIC}"), &[]).0, 0);
}

#[test]
fn the_file_of_a_hole_is_an_input_like_any_other() {
    let folder = tempfile::tempdir().unwrap();
    // Its corners are out of order, which the reader mends.
    let (hole, corners) = (folder.path().join("hole.csv"), "0,0\n0.3,0.3\n0.3,0\n0,0.3\n");
    std::fs::write(&hole, corners).unwrap();
    let text = crate::on_disc("q = 2\na = 0\n[[domain.hole]]\nshape = 'mesh'\nfile = 'hole.csv'");
    std::fs::write(folder.path().join("p.toml"), text).unwrap();
    let (status, _, errors) = run(folder.path(), &["policy", "p.toml", "--out", "hole.csv"]);
    assert!(status == 2 && errors.contains("would overwrite the input") && errors.contains("(in hole 1)"), "{errors}");
    assert_eq!(std::fs::read_to_string(hole).unwrap(), corners);
}
