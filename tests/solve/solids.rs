//! Solids from mesh files and with edges, and the iterative solver. `tests/data/solids` names the method behind each value.

use std::f64::consts::PI;

use blowup_fem::control::{load, save};
use blowup_fem::{ProblemFile, Vec3, solve_with};

use crate::reference::errors_in;
use crate::{ROOT, answer, assert_close, solve, strings};

const ERGODIC: &str = "[equation]\nq = 2\na = 0\n";

fn case(name: &str, overrides: &[&str]) -> ProblemFile {
    ProblemFile::read(format!("{ROOT}/tests/data/solids/{name}.toml"), &strings(overrides)).unwrap()
}

fn from_mesh(path: &str, keys: &str) -> String {
    format!("[domain]\nshape = 'mesh'\nfile = '{ROOT}/{path}'\n{keys}\n{ERGODIC}")
}

#[test]
fn smooth_solids_meet_their_tolerance_and_reload() {
    let saved = tempfile::NamedTempFile::new().unwrap();
    for name in ["ball-smooth", "cylinder-smooth", "cylinder-implicit"] {
        let file = case(name, &[]);
        let solution = solve_with(file.problem(), file.settings()).unwrap();
        assert!(errors_in("solids", name, &solution).0 <= 1e-4, "{name}");
        save(saved.path(), &file, &solution).unwrap();
        let at = [0.5, -0.6, 0.55];
        assert_eq!(load(saved.path()).unwrap().1.value(&at).unwrap(), solution.value(&at).unwrap());
    }
}

#[test]
fn facets_of_a_ball_get_a_hint_and_the_fit_gives_its_deviation() {
    let domain =
        |keys: &str| answer("mesh", &from_mesh("meshes/ball.msh", keys), &["--out", "mesh.vtu"]).1["domain"].take();
    assert!(domain("")["hints"].to_string().contains("smooth = true"));
    let fitted = domain("smooth = true");
    assert!(fitted["deviation"].as_f64().unwrap() < 1e-6 && fitted["hints"] == serde_json::json!([]));
    assert_close(fitted["measure"].as_f64().unwrap(), 4.0 * PI / 3.0, 1e-5);
}

#[test]
fn a_solid_that_was_stored_while_smooth_was_ignored_stays_a_polyhedron() {
    let file = ProblemFile::parse(&from_mesh("tests/data/solids/ball.msh", "smooth = false"), &[]).unwrap();
    let mut recipe = file.recipe().clone();
    recipe.text = recipe.text.replace("smooth = false", "smooth = true");
    assert_eq!(ProblemFile::from_recipe(recipe).unwrap().problem().domain().facets(), file.problem().domain().facets());
}

#[test]
fn the_iterative_solver_finds_the_ground_state_of_a_prism() {
    let options = ["--set", "linear=iterative", "--set", "symmetry=ignore", "--set", "tolerance=3e-3"];
    let (status, found, errors) =
        answer("solve", &from_mesh("meshes/wedge.msh", ""), &[&options[..], &["--no-output"]].concat());
    assert_eq!(status, 0, "{errors}");
    assert_close(found["ergodic_constant"].as_f64().unwrap(), 2.25 * PI * PI, 1e-4);
}

#[test]
fn the_iterative_solver_agrees_with_the_direct_one_beside_an_exit() {
    let text = "[domain]\nshape = 'ellipsoid'\nsemi_axes = [3, 1, 1.5]\n[equation]\nq = 1.7\na = 1\nf = '3 + x + y*z'\nmu = [1, 0.5, 0]\n";
    for walls in ["", "[[wall]]\nkind = 'exit'\ncost = '2 + x'"] {
        let [direct, iterative] = ["linear=multifrontal", "linear=iterative"]
            .map(|linear| solve(&format!("{text}{walls}"), &[linear, "tolerance=2e-3"]));
        assert_close(iterative.value(&[1.0, 0.5, -0.3]).unwrap(), direct.value(&[1.0, 0.5, -0.3]).unwrap(), 1e-4);
    }
}

#[test]
fn the_iterative_solver_works_in_any_units() {
    // Its factors have the range of single precision.
    for (size, sigma) in [(1e-5, 1e-4), (1e6, 1e5)] {
        let domain = format!("[domain]\nshape = 'ellipsoid'\nsemi_axes = [{size:e}, {size:e}, {size:e}]\n");
        let solution = solve(&format!("{domain}{ERGODIC}sigma = {sigma:e}"), &["linear=iterative", "symmetry=ignore"]);
        let diffusion = 0.5 * sigma * sigma;
        assert_close(solution.ergodic_constant().unwrap(), (diffusion * PI / size).powi(2), 1e-4);
        let ground_state = (0.9 * PI).sin() / (0.9 * PI);
        assert_close(solution.value(&[0.0, 0.9 * size, 0.0]).unwrap(), -diffusion * ground_state.ln(), 1e-4);
    }
}

#[test]
fn the_parts_of_an_implicit_solid_need_not_have_like_slopes() {
    // The first zero of the spherical Bessel function j₁.
    const K: f64 = 4.493_409_457_909_064;
    for radius in [0.01, 10.0] {
        let v = format!("min({radius}^2 - x^2 - y^2 - z^2, z)");
        let domain = format!("[domain]\nshape = 'implicit'\nv = '{v}'\ncenter = [0, 0, {}]\n", 0.4 * radius);
        assert_close(solve(&format!("{domain}{ERGODIC}"), &[]).ergodic_constant().unwrap(), (K / radius).powi(2), 1e-4);
    }
}

#[test]
fn the_density_of_a_large_solid_is_the_square_of_its_ground_state() {
    // The tilt leaves no mirror, so that the system is large enough to be iterated on, and changes u too little to matter.
    let text = format!(
        "[domain]\nshape = 'implicit'\nv = 'min(1 - x^2 - y^2, 1 - z^2)'\n{ERGODIC}f = '1e-6 * (x + 2*y + 3*z)'"
    );
    let solution = solve(&text, &[]);
    // J₁ at the first zero of J₀.
    let peak = 1.0 / (PI * 0.519_147_497_f64.powi(2));
    let density = solution.quick_density().unwrap();
    assert_close(density.at(&solution.domain().to_local(&[0.0, 0.0, 0.5])), 0.5 * peak, 1e-3);
}

fn polytope(rows: &[Vec<f64>]) -> String {
    format!("[domain]\nshape = 'polytope'\nhalfspaces = {rows:?}\n{ERGODIC}")
}

#[test]
fn a_prism_of_many_faces_is_the_sum_of_its_polygon_and_its_interval() {
    let side = |k: i32| (f64::from(k) * PI / 20.0).sin_cos();
    let polygon = solve(&polytope(&(0..40).map(side).map(|(y, x)| vec![x, y, 1.0]).collect::<Vec<_>>()), &[]);
    let mut rows: Vec<_> = (0..40).map(side).map(|(y, x)| vec![x, y, 0.0, 1.0]).collect();
    rows.extend([1.0, -1.0].map(|z| vec![0.0, 0.0, z, 1.0]));
    let prism = solve(&polytope(&rows), &["linear=iterative"]);
    // On the edge of the zone, from the middle of a face to an edge.
    for (k, z) in (0..=8).flat_map(|k| [0.0, 0.9, 0.99].map(|z| (k, z))) {
        let y = 0.99 * (PI / 40.0).tan() * f64::from(k) / 8.0;
        let expected = polygon.value(&[0.99, y]).unwrap() - (0.5 * PI * z).cos().ln();
        assert_close(prism.value(&[0.99, y, z]).unwrap(), expected, 1e-4);
    }
}

#[test]
fn the_estimate_holds_under_the_vertices_of_a_faceted_ball() {
    let golden = 0.5 + 1.25_f64.sqrt();
    let turns = |[a, b]: [f64; 2]| [[0.0, a, b], [a, b, 0.0], [b, 0.0, a]].map(|x| Vec3::from(x).normalize());
    let vertices = [[1.0, golden], [1.0, -golden], [-1.0, golden], [-1.0, -golden]].map(turns).concat();
    let triples = (0..12).flat_map(|i| (0..i).flat_map(move |j| (0..j).map(move |k| [i, j, k])));
    let is_face = |[a, b, c]: &[Vec3; 3]| a.dot(b).min(b.dot(c)).min(c.dot(a)) > 0.0;
    let mut faces: Vec<[Vec3; 3]> = triples.map(|triple| triple.map(|i| vertices[i])).filter(is_face).collect();
    for _ in 0..2 {
        let quarters = |[a, b, c]: [Vec3; 3]| {
            let [ab, bc, ca] = [a + b, b + c, c + a].map(|x| x.normalize());
            [[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]]
        };
        faces = faces.into_iter().flat_map(quarters).collect();
    }
    let row = |[a, b, c]: &[Vec3; 3]| {
        let normal = (b - a).cross(&(c - a));
        (normal / normal.dot(a)).push(1.0).as_slice().to_vec()
    };
    let text = polytope(&faces.iter().map(row).collect::<Vec<_>>());
    let [rough, fine] = ["tolerance=3e-4", "tolerance=3e-5"].map(|tolerance| solve(&text, &[tolerance]));
    let error = |x: &Vec3| {
        let [rough, fine] = [&rough, &fine].map(|solution| solution.value((x * 0.99).as_slice()).unwrap());
        (rough / fine - 1.0).abs()
    };
    let worst = faces.as_flattened().iter().map(error).fold(0.0, f64::max);
    assert!(worst <= rough.report().error_estimate, "{worst:e}");
}

#[test]
fn a_ball_of_more_faces_than_can_be_quartered_meets_its_tolerance() {
    // Bands of triangles between staggered rings, closed by two flat caps.
    let vertex = |ring: i32, k: i32| {
        let (polar, around) = (f64::from(ring) * PI / 20.0, f64::from(2 * k + ring) * PI / 48.0);
        Vec3::new(polar.sin() * around.cos(), polar.sin() * around.sin(), polar.cos())
    };
    let places = || (2..18).flat_map(|ring| (0..48).map(move |k| (ring, k)));
    let rows = |(ring, k): (i32, i32)| {
        let (a, b) = (vertex(ring, k + 1), vertex(ring + 1, k));
        [vertex(ring, k), vertex(ring + 1, k + 1)].map(|c| {
            let normal = (b - a).cross(&(c - a));
            (normal / normal.dot(&a)).push(1.0).as_slice().to_vec()
        })
    };
    let caps = [1.0, -1.0].map(|z| vec![0.0, 0.0, z, vertex(2, 0).z]);
    let text = polytope(&places().flat_map(rows).chain(caps).collect::<Vec<_>>());
    let [usual, fine] = ["tolerance=1e-4", "tolerance=2e-5"].map(|tolerance| solve(&text, &[tolerance]));
    assert!(usual.domain().has_whole_faces());
    let volume = answer("mesh", &text, &["--out", "mesh.vtu"]).1["domain"]["measure"].as_f64().unwrap();
    // Faber and Krahn's bound, which so round a solid comes close to.
    let of_ball = PI * PI * (4.0 * PI / 3.0 / volume).powf(2.0 / 3.0);
    assert!((1.0..1.003).contains(&(usual.ergodic_constant().unwrap() / of_ball)));
    for (ring, k) in places().step_by(48) {
        let corners = [vertex(ring, k), vertex(ring, k + 1), vertex(ring + 1, k)];
        for shares in [[1.0, 0.0, 0.0], [0.5, 0.5, 0.0], [0.5, 0.0, 0.5], [0.8, 0.1, 0.1], [0.3, 0.3, 0.4]] {
            let x: Vec3 = corners.iter().zip(shares).map(|(corner, share)| corner * (0.99 * share)).sum();
            assert_close(usual.value(x.as_slice()).unwrap(), fine.value(x.as_slice()).unwrap(), 1e-4);
        }
    }
}

#[test]
fn rounding_does_not_hide_the_mirrors_of_a_fine_prism() {
    let side = |k: i32| (f64::from(k) * PI / 250.0).sin_cos();
    let mut rows: Vec<_> = (0..500).map(side).map(|(y, x)| vec![x, y, 0.0, 1.0]).collect();
    rows.extend([1.0, -1.0].map(|z| vec![0.0, 0.0, z, 1.0]));
    let (status, found, errors) = answer("solve", &polytope(&rows), &["--no-output", "--set", "max_unknowns=50000"]);
    assert_eq!(status, 0, "{errors}");
    // The square of the first zero of J₀, and the interval's part.
    assert_close(found["ergodic_constant"].as_f64().unwrap(), 5.783_185_963 + 0.25 * PI * PI, 1e-4);
}

#[test]
fn a_flat_hull_with_some_slivers_is_right_under_a_sharp_vertex() {
    let file =
        ProblemFile::parse(&from_mesh("tests/data/solids/flat-hull.obj", ""), &strings(&["tolerance=1e-2"])).unwrap();
    let solution = solve_with(file.problem(), file.settings()).unwrap();
    // Two meshes that are cut in different ways give 8.872 and 8.874, with estimates of 9e-4 and 3e-3.
    assert_close(solution.value(&[-0.563_919_47, 0.815_326_94, 0.028_456_83]).unwrap(), 8.872, 1e-2);
}

#[test]
fn a_budget_that_the_first_mesh_breaks_is_not_blamed_on_the_tolerance() {
    let options = ["--no-output", "--set", "max_memory=0.005"];
    let (status, _, errors) = answer("solve", &from_mesh("tests/data/solids/flat-hull.obj", ""), &options);
    assert!(status == 1 && errors.contains("the first mesh") && !errors.contains("loosen"), "{errors}");
}

#[test]
fn a_box_with_a_quadratic_cost_is_the_sum_of_its_intervals_on_a_product_mesh() {
    let equation = "[equation]\nq = 2\na = 0.5\n";
    let side = |upper: f64, f: &str| {
        solve(&format!("[domain]\nshape = 'box'\nlower = [0]\nupper = [{upper}]\n{equation}f = '{f}'"), &[])
    };
    let sides = [side(2.0, "x^2"), side(1.0, "sin(3*x)"), side(1.5, "-x")];
    let text =
        format!("[domain]\nshape = 'box'\nlower = [0, 0, 0]\nupper = [2, 1, 1.5]\n{equation}f = 'x^2 + sin(3*y) - z'");
    let whole = solve(&text, &["symmetry=ignore"]);
    assert!(whole.mesh().is_product() && whole.mesh().dimension() == 3);
    for at in [[1.0, 0.5, 0.7], [0.005, 0.005, 0.005], [1.995, 0.3, 1.495], [0.02, 0.99, 0.4]] {
        let sum: f64 = sides.iter().zip(at).map(|(side, x)| side.value(&[x]).unwrap()).sum();
        assert_close(whole.value(&at).unwrap(), sum, whole.report().error_estimate);
    }
}

#[test]
fn a_long_box_is_refined_where_its_error_comes_from() {
    // The small cells in its corners show the errors of the large ones that they hang on.
    let text =
        "[domain]\nshape = 'box'\nlower = [0, 0, 0]\nupper = [6, 1, 2]\n[equation]\nq = 1.7\na = 1\nf = 'x/3 + y*z'";
    let report = solve(text, &[]).report().clone();
    assert!(report.converged && report.unknowns < 220_000, "{report:?}");
}

#[test]
fn a_quarter_of_a_ball_has_its_ground_state_up_to_its_edges() {
    // The first zero of the spherical Bessel function j₂. The ground state is j₂(kr) xz/r².
    const K: f64 = 5.763_459_196_894_55;
    let j = |t: f64| (3.0 / t.powi(3) - 1.0 / t) * t.sin() - 3.0 * t.cos() / (t * t);
    let exact = |x: Vec3| -(j(K * x.norm()) * x.x * x.z / x.norm_squared()).ln();
    let text = format!(
        "[domain]\nshape = 'implicit'\nv = 'min(1 - x^2 - y^2 - z^2, x, z)'\ncenter = [0.3, 0, 0.3]\n{ERGODIC}f = 0"
    );
    let (solution, middle) = (solve(&text, &[]), Vec3::new(0.41, 0.0, 0.41));
    assert_close(solution.ergodic_constant().unwrap(), K * K, 1e-5);
    let level = solution.value(middle.as_slice()).unwrap() - exact(middle);
    // Each is just over 1 % of the inradius from a face, an edge or a vertex.
    let (d, near) = (0.0042, 0.9957);
    for x in [[d, 0.2, 0.5], [d, 0.3, d], [d, 0.6 * near, 0.8 * near], [d, -near, d], [0.6 * near, 0.0, 0.8 * near]] {
        assert_close(solution.value(&x).unwrap(), exact(x.into()) + level, 1e-4);
    }
}

fn implicit(v: &str) -> String {
    format!("[domain]\nshape = 'implicit'\nv = '{v}'\n{ERGODIC}f = 0\n")
}

#[test]
fn a_flat_that_barely_cuts_a_disc_or_a_ball_raises_u_beneath_it() {
    const DEPTH: f64 = 1e-5;
    const GAP: f64 = 0.0108;
    // To first order the ground state falls by its slope times the cut depth DEPTH − ρ²/2, spread by Poisson's kernel.
    let (reach, steps) = ((2.0 * DEPTH).sqrt(), 200);
    let rise = |kernel: &dyn Fn(f64) -> f64| {
        let radii = (0..steps).map(|k| reach * (f64::from(k) + 0.5) / f64::from(steps));
        radii.map(|r| (DEPTH - 0.5 * r * r) * kernel(r)).sum::<f64>() * reach / f64::from(steps) / GAP
    };
    let in_plane = rise(&|r| 2.0 / PI * GAP / (GAP * GAP + r * r));
    let in_space = rise(&|r| GAP * r / GAP.hypot(r).powi(3));
    for (round, at, rise, tolerance) in [
        ("1 - x^2 - y^2", vec![0.6, 0.8], in_plane, "1e-7"),
        ("1 - x^2 - y^2 - z^2", vec![0.6, 0.8, 0.0], in_space, "1e-4"),
    ] {
        let (at, tolerance) =
            (at.iter().map(|x| x * (1.0 - GAP)).collect::<Vec<_>>(), format!("tolerance={tolerance}"));
        let cut = format!("min({round}, 1 - {DEPTH} - 0.6*x - 0.8*y)");
        let [whole, cut] = [round, &cut].map(|v| solve(&implicit(v), &[&tolerance]));
        let [before, after] = [&whole, &cut].map(|solution| solution.value(&at).unwrap());
        let allowed = 0.03 * rise + cut.report().tolerance * before;
        assert!((after - before - rise).abs() < allowed, "{} for {rise}", after - before);
    }
}

#[test]
fn a_small_dent_is_refused_and_edges_that_touch_get_a_hint() {
    let mesh = |v: &str| answer("mesh", &implicit(v), &["--out", "mesh.vtu"]);
    let (status, _, errors) = mesh("min(1 - x^2 - y^2 - z^2, (x - 1)^2 + y^2 + z^2 - 0.01)");
    assert!(status == 2 && errors.contains("not convex"), "{errors}");
    assert!(mesh("min(1 - x^2 - y^2, z, x + 1 - 2*z)").2.contains("could not follow the edges"));
    // Viviani's solid, whose edge crosses itself, and a cone with its tip at the origin.
    for (v, volume) in
        [("x - x^2 - y^2", 2.0 * (3.0 * PI - 4.0) / 9.0), ("z - sqrt(x^2 + y^2)", PI * (2.0 - 2_f64.sqrt()) / 3.0)]
    {
        let (_, found, errors) = mesh(&format!("min(1 - x^2 - y^2 - z^2, {v})"));
        assert_close(found["domain"]["measure"].as_f64().expect(&errors), volume, 1e-4);
    }
}

#[test]
fn a_group_of_flat_cells_covers_a_face_with_a_curved_edge() {
    use blowup_fem::{Equation, Problem, Wall};
    let domain = ProblemFile::parse(&implicit("min(1 - x^2 - y^2, 1 - z^2)"), &[]).unwrap().problem().domain().clone();
    let corner = |k: u8| (f64::from(k) * PI / 6.0).sin_cos();
    let sector = |k: u8| {
        vec![[0.0, 0.0, 1.0], [corner(k).1, corner(k).0, 1.0], [corner((k + 1) % 12).1, corner((k + 1) % 12).0, 1.0]]
    };
    let lid = |count: u8| {
        let wall = Wall::reflecting(0.0).covering("lid", (0..count).map(sector).collect::<Vec<_>>());
        Problem::new(domain.clone(), Equation::new(2.0).wall(wall))
    };
    let problem = lid(12).unwrap();
    assert!(
        problem.require_reachable(&[0.999, 0.0, 1.0]).is_ok() && problem.require_reachable(&[0.0, 0.0, -1.0]).is_err()
    );
    assert!(lid(11).err().unwrap().message.contains("only a part"));
    // A strip of the side is no chord's sag, however narrow it is.
    let below = |cell: Vec<[f64; 3]>| {
        [cell.clone(), vec![cell[1], cell[2], [cell[2][0], cell[2][1], 0.98], [cell[1][0], cell[1][1], 0.98]]]
    };
    let wall = Wall::reflecting(0.0).covering("cap", (0..12).map(sector).flat_map(below).collect::<Vec<_>>());
    assert!(Problem::new(domain, Equation::new(2.0).wall(wall)).is_err());
}

#[test]
fn the_tolerance_holds_under_the_tip_of_a_faceted_cone() {
    let side = |k: i32| ((f64::from(k) + 0.5) * PI / 16.0).sin_cos();
    let slope = 0.5 * (PI / 32.0).cos();
    let mut rows: Vec<_> = (0..32).map(side).map(|(y, x)| vec![x, y, slope, 1.4 * slope]).collect();
    rows.push(vec![0.0, 0.0, -1.0, 0.6]);
    // The reference is a solve on another mesh.
    let [usual, fine] = ["tolerance=1e-4", "tolerance=1e-5"].map(|tolerance| solve(&polytope(&rows), &[tolerance]));
    for z in [1.3861, 1.38, 1.3] {
        assert_close(usual.value(&[0.0, 0.0, z]).unwrap(), fine.value(&[0.0, 0.0, z]).unwrap(), 1e-4);
    }
}
