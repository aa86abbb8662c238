//! Saved solutions: they reload to the same values, and a bad one is refused.

use std::path::Path;
use std::process::{Command, Output};

use blowup_fem::control::{load, save};
use blowup_fem::{ProblemFile, solve_with};
use serde_json::Value;

/// Written by version 0.1.0. Never write it again: it stands for the files that users hold.
const FIXTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/saved/version-1.blowup");

fn blowup(folder: &Path, arguments: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_blowup")).current_dir(folder).args(arguments.split_whitespace()).output().unwrap()
}

#[test]
fn every_kind_of_domain_reloads_to_the_same_bits() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved");
    for (domain, a) in [
        ("shape = 'interval'\nbounds = [-1, 2]", 1),
        ("shape = 'ellipse'\nsemi_axes = [2, 1]\nangle = 30", 0),
        ("shape = 'polygon'\nvertices = [[-1, -1], [2, -1], [0, 2]]", 1),
        ("shape = 'box'\nlower = [-1, -1]\nupper = [2, 1]\nsmoothing = 0.2", 1),
        ("shape = 'implicit'\nv = '1 - x^2 - y^2 - x^4'", 1),
        ("shape = 'ellipsoid'\nsemi_axes = [1, 1.2, 1]", 1),
    ] {
        let text = format!("[parameters]\nk = 1\n[domain]\n{domain}\n[equation]\nq = 1.8\na = {a}\nb = 'k * v^0.2'");
        let file = ProblemFile::parse(&text, &["parameters.k=3".into(), "solver.tolerance=1e-2".into()]).unwrap();
        let solution = solve_with(file.problem(), file.settings()).unwrap();
        save(&path, &file, &solution).unwrap();
        let (_, loaded) = load(&path).unwrap();
        assert_eq!(format!("{:?}", loaded.report()), format!("{:?}", solution.report()));
        for (_, at) in solution.domain().boundary_samples(2) {
            for point in [0.1, 0.7, 0.999, 1.0 - 1e-9].map(|gauge| solution.domain().to_user(&(at.point * gauge))) {
                let [old, new] = [&solution, &loaded].map(|solution| format!("{:?}", solution.probe(&point).unwrap()));
                assert_eq!(old, new, "{domain}");
            }
        }
    }
}

#[test]
fn a_saved_solution_does_not_need_its_mesh_file() {
    let folder = tempfile::tempdir().unwrap();
    let [mesh, problem, saved] = ["corners.csv", "p.toml", "p.blowup"].map(|name| folder.path().join(name));
    std::fs::write(&mesh, "0,0\n2,0\n2,1\n0,1\n").unwrap();
    std::fs::write(&problem, "[domain]\nshape = 'mesh'\nfile = 'corners.csv'\n[equation]\nq = 2\na = 0\nf = 0")
        .unwrap();
    let file = ProblemFile::read(&problem, &["solver.tolerance=1e-4".into()]).unwrap();
    save(&saved, &file, &solve_with(file.problem(), file.settings()).unwrap()).unwrap();
    [mesh, problem].iter().for_each(|path| std::fs::remove_file(path).unwrap());
    // u = −ln(sin(πx/2) sin(πy)).
    assert!((load(&saved).unwrap().1.value(&[0.5, 0.25]).unwrap() - 2_f64.ln()).abs() < 1e-3);
}

#[test]
fn a_file_of_version_1_opens() {
    let (file, solution) = load(FIXTURE).unwrap();
    assert_eq!(file.axes(), ["east", "north"]);
    // The paper's problem on the disc, whose values come from shooting on the radial equation.
    assert!((solution.value(&[0.0, 0.0]).unwrap() / 35.51483228 - 1.0).abs() < 1e-3);
    assert!((solution.value(&[0.0, -0.9]).unwrap() / 94.12093694 - 1.0).abs() < 1e-3);
}

#[test]
fn files_of_release_109c39c_give_their_values_and_can_be_saved_anew() {
    let (folder, copy) = (Path::new(FIXTURE).parent().unwrap(), tempfile::NamedTempFile::new().unwrap());
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert_eq!(rows.len(), 12);
    for row in rows {
        let (file, solution) = load(folder.join(row[0]).with_extension("blowup")).unwrap();
        save(copy.path(), &file, &solution).unwrap();
        let at: Vec<f64> = row[2].split(',').map(|x| x.parse().unwrap()).collect();
        for solution in [solution, load(copy.path()).unwrap().1] {
            assert!((solution.value(&at).unwrap() / row[3].parse::<f64>().unwrap() - 1.0).abs() < 1e-9, "{row:?}");
        }
    }
}

#[test]
fn every_kind_of_mesh_reloads_to_the_same_bits() {
    let saved = tempfile::NamedTempFile::new().unwrap();
    for case in ["sigma-step", "small-noise-disc", "box-calm-kinks", "sigma-kink-box", "chamfer", "discount-ring"] {
        for symmetry in ["use", "ignore"] {
            let path = format!("{}/tests/data/hard/{case}.toml", env!("CARGO_MANIFEST_DIR"));
            let file =
                ProblemFile::read(path, &[format!("solver.symmetry={symmetry}"), "solver.tolerance=1e-3".into()])
                    .unwrap();
            let solution = solve_with(file.problem(), file.settings()).unwrap();
            save(saved.path(), &file, &solution).unwrap();
            let loaded = load(saved.path()).unwrap().1;
            for (_, at) in solution.domain().boundary_samples(2) {
                for point in [0.3, 0.999].map(|gauge| solution.domain().to_user(&(at.point * gauge))) {
                    let [old, new] =
                        [&solution, &loaded].map(|solution| format!("{:?}", solution.probe(&point).unwrap()));
                    assert_eq!(old, new, "{case}");
                }
            }
        }
    }
}

#[test]
fn commands_know_a_saved_solution_by_its_content() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(FIXTURE, folder.path().join("odd.toml")).unwrap();
    let expected = load(FIXTURE).unwrap().1.value(&[0.5, 0.0]).unwrap();
    for (arguments, pointer) in
        [("policy odd.toml --at 0.5,0", "/probes/0/u"), ("simulate odd.toml --from 0.5,0 --paths 10", "/value")]
    {
        let output = blowup(folder.path(), &format!("{arguments} --json"));
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(answer.pointer(pointer).unwrap().as_f64(), Some(expected));
    }
    assert_eq!(blowup(folder.path(), "policy odd.toml --set equation.f=2").status.code(), Some(2));
}

#[test]
fn a_damaged_or_newer_file_gets_a_clear_error() {
    let (folder, text) = (tempfile::tempdir().unwrap(), std::fs::read_to_string(FIXTURE).unwrap());
    let body = text.split_once('\n').unwrap().1;
    let sealed =
        |body: &str| format!("blowup-solution 1 {} {:08x}\n{body}", body.len(), crc32fast::hash(body.as_bytes()));
    for (contents, cause) in [
        (text.replacen("solution 1", "solution 3", 1), "format version 3"),
        (text[..text.len() / 2].into(), "should hold"),
        (text[..20].into(), "first line"),
        (text.replacen("1.6", "1.7", 1), "checksum"),
        (text[3..].into(), "not a saved solution"),
        (String::new(), "not a saved solution"),
        (sealed("{}"), "damaged"),
        (sealed(&body.replacen("[1, 1]", "[1, 1.1]", 1)), "cannot be used"),
    ] {
        std::fs::write(folder.path().join("bad.blowup"), contents).unwrap();
        let output = blowup(folder.path(), "policy bad.blowup");
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains(cause), "{cause}: {message}");
    }
}

#[test]
fn a_wall_that_names_a_group_does_not_need_its_mesh_file() {
    let (path, saved) =
        (Path::new(FIXTURE).with_file_name("../walls/door-group.toml"), tempfile::NamedTempFile::new().unwrap());
    for kind in ["exit", "constraint"] {
        let file = ProblemFile::read(&path, &[format!("wall.1.kind={kind}"), "tolerance=1e-3".into()]).unwrap();
        let solution = solve_with(file.problem(), file.settings()).unwrap();
        save(saved.path(), &file, &solution).unwrap();
        let again = load(saved.path()).unwrap().0.with(&["b=1".into()]).unwrap();
        let at = solution.domain().to_user(&Default::default());
        let [old, new] =
            [solution, solve_with(again.problem(), again.settings()).unwrap()].map(|found| found.value(&at).unwrap());
        assert!((new - old).abs() < 1e-9, "{kind}: {new} against {old}");
    }
}

#[test]
fn a_loaded_problem_can_be_given_another_mesh_file() {
    let folder = tempfile::tempdir().unwrap();
    let [small, large, hole, saved] =
        ["small.csv", "large.csv", "hole.csv", "p.blowup"].map(|name| folder.path().join(name));
    for (path, [low, high]) in [(&small, [0, 4]), (&large, [0, 6]), (&hole, [1, 2])] {
        std::fs::write(path, format!("{low},{low}\n{high},{low}\n{high},{high}\n{low},{high}\n")).unwrap();
    }
    let shape = |path: &Path| format!("shape = 'mesh'\nfile = '{}'", path.display());
    let text = format!("[domain]\n{}\n[[domain.hole]]\n{}\n[equation]\nq = 2\na = 0", shape(&small), shape(&hole));
    let file = ProblemFile::parse(&text, &["tolerance=1e-2".into()]).unwrap();
    save(&saved, &file, &solve_with(file.problem(), file.settings()).unwrap()).unwrap();
    std::fs::write(&hole, "2,2\n3,2\n3,3\n2,3\n").unwrap();
    let holds = |setting: String, at: [f64; 2]| {
        load(&saved).unwrap().0.with(&[setting]).unwrap().problem().require_reachable(&at).is_ok()
    };
    assert!(holds(format!("domain.file='{}'", large.display()), [5.0, 5.0]));
    assert!(holds(format!("hole.1.file='{}'", hole.display()), [1.5, 1.5]));
    assert!(!holds("domain.axes=['east', 'north']".into(), [1.5, 1.5]));
}
