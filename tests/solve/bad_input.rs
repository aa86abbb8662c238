//! Bad input exits with status 2, names its line, and says what to do.

use crate::run;

const DISC: &str = "shape = 'ellipse'\nsemi_axes = [1, 1]";

fn assert_refused(domain: &str, equation: &str, line: usize, words: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("p.toml"), format!("[domain]\n{domain}\n[equation]\n{equation}\n")).unwrap();
    std::fs::write(folder.path().join("p.vtu"), "kept").unwrap();
    let (status, output, errors) = run(folder.path(), &["solve", "p.toml"]);
    assert!(status == 2 && output.is_empty(), "status {status} for {domain} {equation}: {errors}");
    for word in words.iter().chain(&[&*format!("p.toml:{line}:"), "help:"]) {
        assert!(errors.contains(word), "no `{word}` in {errors}");
    }
    assert_eq!(std::fs::read_to_string(folder.path().join("p.vtu")).unwrap(), "kept");
}

#[test]
fn unfit_equations() {
    let cases = [
        ("a = 1\nq = 1", "greater than 1"),
        ("q = 2\nb = -1\na = 1", "b is negative"),
        ("q = 2\na = 'x'", "a is negative"),
        ("q = 2\na = 'v^-2'", "too singular"),
        ("q = 6\na = 'v^-1.5'", "too singular"),
        ("q = 2\nf = '-v^-2.5'\na = 1", "too singular"),
        ("q = 2\nb = 0\na = 1", "b is zero"),
        ("q = 2\nb = 'v^-0.5'\na = 1", "bounded"),
        ("q = 2\nh = 's^2 + 3 * sqrt(s)'\na = 1", "not convex"),
        ("q = 2\nh = 's^3'\na = 1", "grows like"),
        ("q = 2\nf = 'sqrt(x)'\na = 1", "NaN"),
        ("q = 2\nf = '1 + z'\na = 1", "`z`"),
        ("q = 2\nsigma = [[1, 1], [1, 1]]\na = 1", "singular"),
        ("q = 2\nsigma = [['x - 0.3', 0], [0, 1]]\na = 1", "singular at (0.3"),
        ("q = 2\nsigma = 'sqrt(d)'\na = 1", "singular"),
        ("q = 2\nmu = [1]\na = 1", "2 dimensions"),
        ("q = 2\nsigam = 1\na = 1", "did you mean `sigma`"),
        ("q = 2\ntolerance = 1\na = 1", "[solver]"),
        ("a = 1\nq = 1,6", "point"),
        ("q = 2\na = v^2", "quotes"),
    ];
    cases.into_iter().for_each(|(equation, word)| assert_refused(DISC, equation, 6, &[word]));
}

#[test]
fn unfit_domains() {
    let cases = [
        ("polygon'\nvertices = [[0, 0], [2, 0], [1, 0.5], [1, 2]]\nsmoothing = 0.1", "not convex at vertex 3"),
        ("polygon'\nvertices = [[0, 0], [1, 1], [1, 0], [0, 1]]", "crosses itself"),
        ("polygon'\nvertices = [[0, 10], [6, -8], [-9, 3], [9, 3], [-6, -8]]", "crosses itself"),
        ("polygon'\nvertices = [[0, 0], [1, 1], [2, 2]]", "no area"),
        ("polytope'\nhalfspaces = [[1, 0, 0], [-1, 0, -1], [0, 1, 1], [0, -1, 1]]", "empty"),
        ("polytope'\nhalfspaces = [[1, 0, 1], [-1, 0, 1], [0, 1, 1]]", "unbounded"),
        ("box'\nsmoothing = 0.8\nlower = [-1, -1]\nupper = [1, 1]", "rounds the whole domain away"),
        ("ellipse'\nsemi_axes = [1, -1]", "positive"),
        ("ellipse'\nsemi_axis = [1, 1]", "did you mean `semi_axes`"),
        ("interval'\nbounds = [1, 1]", "empty"),
        ("implicit'\nv = '1 - x^2 + 0.0001 * y'", "unbounded"),
        ("implicit'\nv = '1 - x^2 - y^2 * (1 + 30 * x^2)'", "not convex"),
        ("implicit'\nv = 'sqrt(1 - x^2 - y^2)'", "in proportion"),
        ("mesh'\nfile = 'missing.msh'", "missing.msh"),
    ];
    cases
        .into_iter()
        .for_each(|(domain, word)| assert_refused(&format!("shape = '{domain}"), "q = 2\na = 1", 3, &[word]));
}

#[test]
fn unfit_settings() {
    let cases = [
        ("order = 10", "1 to 9"),
        ("tolerance = 0", "positive"),
        ("method = 'newtno'", "`newton`"),
        ("boundary = 'dirichlet'", "γ > 0"),
        ("mesh_size = 1e-9", "limit"),
    ];
    cases
        .into_iter()
        .for_each(|(setting, word)| assert_refused(DISC, &format!("q = 2\na = 1\n[solver]\n{setting}"), 8, &[word]));
}

#[test]
fn unfit_arguments() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(run(folder.path(), &["init", "ellipse"]).0, 0);
    let cases: [(&[&str], &str); 6] = [
        (&["--at", "2.5,0"], "outside"),
        (&["--at", "2,0"], "on the boundary"),
        (&["--at", "0"], "coordinates"),
        (&["--set", "solver.tolerence=1e-3"], "did you mean `tolerance`"),
        (&["--out", "nowhere/a.vtu"], "no folder"),
        (&["--out", "ellipse.toml"], "overwrite"),
    ];
    for (arguments, word) in cases {
        let (status, _, errors) = run(folder.path(), &[&["solve", "ellipse.toml"], arguments].concat());
        assert!(status == 2 && errors.contains(word), "{arguments:?}: {errors}");
    }
}
