//! The command line, as scripts use it.

use std::f64::consts::PI;

use serde_json::Value;

use crate::{ROOT, assert_close, reference, run};

fn json(folder: &std::path::Path, arguments: &[&str], status: i32) -> Value {
    let (found, output, errors) = run(folder, &[arguments, &["--json"]].concat());
    assert_eq!(found, status, "{errors}");
    serde_json::from_str(&output).unwrap()
}

#[test]
fn solve_prints_the_promised_names_and_writes_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let answer =
        json(folder.path(), &["solve", &format!("{ROOT}/examples/disc.toml"), "--at", "-0.9,0", "--at", "0,0"], 0);
    assert_eq!(
        (&answer["converged"], &answer["regime"], &answer["gamma"]),
        (&true.into(), &"power".into(), &1.5.into())
    );
    assert!(
        answer["unknowns"].is_u64()
            && answer["iterations"].is_u64()
            && answer["error_estimate"].as_f64().unwrap() < 1e-6
    );
    let probe = &answer["probes"][0];
    assert_eq!(probe["at"][0], -0.9);
    assert_close(probe["u"].as_f64().unwrap(), 94.12093694, 1e-6);
    assert_close(probe["drift"][0].as_f64().unwrap(), 40.52479402, 1e-4);
    assert!(
        probe["gradient"][0].as_f64().unwrap() < 0.0 && answer["probes"][1]["drift"][0].as_f64().unwrap().abs() < 1e-4
    );
    assert!(folder.path().join("disc.vtu").is_file());
}

#[test]
fn a_missed_tolerance_gives_the_best_result_and_status_1() {
    let folder = tempfile::tempdir().unwrap();
    let limits = ["--set", "solver.tolerance=1e-12", "--set", "solver.max_unknowns=3000"];
    let answer = json(
        folder.path(),
        &[&["solve", &format!("{ROOT}/examples/disc.toml"), "--at", "0,0"], &limits[..]].concat(),
        1,
    );
    assert_eq!(answer["converged"], false);
    assert_close(
        answer["probes"][0]["u"].as_f64().unwrap(),
        35.51483228,
        2.0 * answer["error_estimate"].as_f64().unwrap() + 1e-9,
    );
    assert!(folder.path().join("disc.vtu").is_file());
}

#[test]
fn every_starter_file_solves_and_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(format!("{ROOT}/meshes/plot.msh"), folder.path().join("domain.msh")).unwrap();
    for shape in ["interval", "disc", "ball", "ellipse", "ellipsoid", "polygon", "box", "polytope", "implicit", "mesh"]
    {
        assert_eq!([0, 2], [0, 1].map(|_| run(folder.path(), &["init", shape]).0));
        let answer = json(
            folder.path(),
            &["solve", &format!("{shape}.toml"), "--no-output", "--set", "solver.tolerance=1e-2"],
            0,
        );
        assert_eq!(answer["gamma"], 1.5, "{shape}");
    }
}

#[test]
fn mesh_reports_the_area_of_the_scaled_domain() {
    let folder = tempfile::tempdir().unwrap();
    let answer =
        json(folder.path(), &["mesh", &format!("{ROOT}/examples/ellipse.toml"), "--set", "solver.delta=0.01"], 0);
    assert_close(answer["measure"].as_f64().unwrap(), 2.0 * PI * 0.99 * 0.99, 1e-5);
    assert!(answer["min_scaled_jacobian"].as_f64().unwrap() > 0.5 && folder.path().join("ellipse-mesh.vtu").is_file());
}

#[test]
fn problem_files_read_alike_however_they_were_saved() {
    let folder = tempfile::tempdir().unwrap();
    let text = reference("interval-power").replace('^', "**").replace('\n', "\r\n");
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [format!("\u{feff}{text}").into_bytes(), utf16, [b"# caf\xe9\r\n", text.as_bytes()].concat()] {
        std::fs::write(folder.path().join("p.toml"), bytes).unwrap();
        let answer = json(folder.path(), &["solve", "p.toml", "--at", "0", "--no-output"], 0);
        assert_close(answer["probes"][0]["u"].as_f64().unwrap(), 13.82609257, 1e-6);
    }
}

#[test]
fn parameters_and_axis_names_reach_every_formula() {
    let text = "[parameters]\nhalf = 0.5\nwidth = '2 * half'\n[domain]\nshape = 'interval'\nbounds = ['-width', 1]\naxes = ['stock']\n\
                [equation]\nq = 1.6\na = 'v^-0.2'\nb = '(1 - stock^2)^half'\nf = 1\nh = 's^q'";
    assert_close(crate::solve(text, &[]).value(&[0.0]).unwrap(), 13.82609257, 1e-6);
}

/// A folder with `p.toml`, a rectangle whose ergodic constant is Σ (σπ/L)²/2.
fn rectangle() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let text = "[parameters]\nvolatility = 1\n[domain]\nshape = 'box'\nlower = [0, 0]\nupper = [2, 1]\n\
                [equation]\nq = 2\na = 0\nb = '1/2'\nsigma = 'volatility'\n[solver]\ntolerance = 1e-3";
    std::fs::write(folder.path().join("p.toml"), text).unwrap();
    folder
}

#[test]
fn short_forms_set_a_parameter_a_key_and_the_tolerance() {
    let folder = rectangle();
    let answer =
        json(folder.path(), &["solve", "p.toml", "--set", "volatility=4", "--set", "b=8", "--tolerance", "1e-5"], 0);
    assert_close(answer["ergodic_constant"].as_f64().unwrap(), 8.0 * 1.25 * PI * PI, 1e-5);
    assert_eq!(answer["tolerance"], 1e-5);
    for (arguments, cause) in [
        (["--set", "volatilty=4"], "`volatility`"),
        (["--tolerance", "-1"], "tolerance"),
        (["--set", "sigma=[1,2,3]"], "2 axes"),
    ] {
        let (status, _, errors) = run(folder.path(), &[&["solve", "p.toml"], &arguments[..]].concat());
        assert!(status == 2 && errors.contains(cause), "{errors}");
    }
}

#[test]
fn a_list_for_sigma_is_its_diagonal() {
    // Along each axis λ is (σ²/2)² (π/L)² / b, for the problem splits.
    let answer = json(rectangle().path(), &["solve", "p.toml", "--set", "sigma=[2, 'volatility']"], 0);
    assert_close(answer["ergodic_constant"].as_f64().unwrap(), 2.0 * (1.0 + 0.25) * PI * PI, 1e-3);
}

#[test]
fn a_dash_is_standard_output() {
    let folder = rectangle();
    for (arguments, start) in [
        (&["solve"][..], "<VTKFile"),
        (&["mesh"], "<VTKFile"),
        (&["verify"], "<!DOCTYPE html>"),
        (&["policy"], "x,y,u,"),
        (&["simulate", "--from", "1,0.5", "--paths", "4"], "<VTKFile"),
        (&["sweep", "--vary", "volatility=1,2"], "volatility,"),
    ] {
        let (status, output, errors) = run(folder.path(), &[arguments, &["p.toml", "-o", "-"]].concat());
        assert!(
            status == 0 && output[..80].contains(start) && !output.contains("wrote") && !errors.is_empty(),
            "{errors}"
        );
    }
    for other in [&["-o", "-", "--json"][..], &["--save", "-"]] {
        assert_eq!(run(folder.path(), &[&["solve", "p.toml"], other].concat()).0, 2);
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_saved_solution_gives_a_table_a_report_and_a_vtk_file() {
    let folder = rectangle();
    let solved = json(folder.path(), &["solve", "p.toml", "--save", "s.blowup", "-o", "first.csv"], 0);
    for (command, out) in [("solve", "again.csv"), ("policy", "policy.csv"), ("solve", "u.vtu"), ("verify", "s.html")] {
        let answer = json(folder.path(), &[command, "s.blowup", "-o", out], 0);
        assert_eq!((&answer["ergodic_constant"], &answer["domain"]), (&solved["ergodic_constant"], &solved["domain"]));
    }
    let text = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(text("first.csv").lines().count() == 1 + 21 * 21 && text("first.csv") == text("again.csv"));
    assert!(
        text("policy.csv") == text("first.csv")
            && text("u.vtu").contains("<VTKFile")
            && text("s.html").contains("<svg")
    );
    for other in [["--tolerance", "1e-8"], ["--iterates", "i.pvd"], ["--cells", "input"], ["-o", "s.blowup"]] {
        assert_eq!(run(folder.path(), &[&["solve", "s.blowup"], &other[..]].concat()).0, 2, "{other:?}");
    }
}

#[test]
fn the_summary_measures_curved_domains() {
    let folder = rectangle();
    // An ellipse turned by 30° reaches to √(a² cos² + b² sin²).
    for (shape, keys, measure, reach) in [
        ("ellipse", "semi_axes = [2, 1]\nangle = 30\ncenter = [5, 0]", 2.0 * PI, 5.0 + 3.25_f64.sqrt()),
        ("ellipsoid", "semi_axes = [1.5, 1.2, 1]", 2.4 * PI, 1.5),
        ("interval", "bounds = [-1, 3]", 4.0, 3.0),
    ] {
        std::fs::write(
            folder.path().join("p.toml"),
            format!("[domain]\nshape = '{shape}'\n{keys}\n[equation]\nq = 2\na = 1"),
        )
        .unwrap();
        let domain = &json(folder.path(), &["mesh", "p.toml", "--no-output"], 0)["domain"];
        assert_close(domain["measure"].as_f64().unwrap(), measure, 1e-6);
        assert_close(domain["bounds"][0][1].as_f64().unwrap(), reach, 1e-8);
    }
}

#[test]
fn the_hints_in_a_starter_file_work() {
    let folder = tempfile::tempdir().unwrap();
    for shape in ["interval", "disc", "ball"] {
        let text = run(folder.path(), &["init", shape, "-o", "-"]).1;
        assert!(["# sigma =", "# mu =", "[parameters]"].iter().all(|hint| text.contains(hint)));
        std::fs::write(folder.path().join("p.toml"), text.replace("# sigma", "sigma").replace("# mu", "mu")).unwrap();
        let answer =
            json(folder.path(), &["solve", "p.toml", "--set", "cost=2", "--tolerance", "1e-2", "--no-output"], 0);
        assert_eq!(answer["gamma"], 1.5);
    }
}

#[test]
fn a_simulation_with_exits_leads_with_them() {
    let arguments = ["simulate", "p.toml", "--from", "1,0.5", "--paths", "50", "--policy", "0,0", "--no-output"];
    let (status, output, _) = run(rectangle().path(), &arguments);
    assert!(
        status == 0 && output.starts_with("exits") && output.contains("infinite") && !output.contains("\ncost"),
        "{output}"
    );
}

#[test]
fn a_density_beside_an_exit_is_refused_as_bad_input() {
    let text = crate::on_interval("q = 2\na = 1\n[[wall]]\nkind = 'exit'\nat = 1");
    for option in ["--density", "--within=0.1"] {
        let (status, _, errors) = crate::answer("policy", &text, &[option]);
        assert!(status == 2 && errors.contains("no stationary density"), "{errors}");
    }
}

#[test]
fn a_sweep_tells_a_parameter_from_a_key_of_the_same_name() {
    use blowup_fem::sweep::{Sweep, Variation};
    let is_taken = |names: [&str; 2]| Sweep::new(names.map(|name| Variation::new(name, [1.0])).into()).is_ok();
    assert!(
        [["parameters.cost", "wall.1.cost"], ["cost", "wall.1.cost"], ["parameters.q", "equation.q"]]
            .into_iter()
            .all(is_taken)
    );
    assert!(
        ![["q", "equation.q"], ["parameters.k", "k"], ["hole.1.angle", "domain.hole.1.angle"]]
            .into_iter()
            .any(is_taken)
    );
}
