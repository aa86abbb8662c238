//! Solids as they are drawn: exported with few digits and with nodes only on their rims, or rounded by a formula.
//!
//! Volumes are closed forms. The ergodic constants of solids of revolution are first Dirichlet eigenvalues from a separate
//! axisymmetric finite-element code, extrapolated from two meshes, which gives those of the cylinder and the ball to 1e-7.

use std::f64::consts::{PI, TAU};
use std::fmt::Write;

use blowup_fem::control::{load, save};
use blowup_fem::{ProblemFile, Vec3, solve_with};
use nalgebra::Rotation3;
use serde_json::Value;

use crate::{answer, assert_close, solve};

const ERGODIC: &str = "[equation]\nq = 2\na = 0\n";
const CAPSULE: f64 = 6.581_240_3;
const FILLETED_CYLINDER: f64 = 8.254_534_3;

type Ring = Vec<[f64; 3]>;

fn placed(x: Vec3) -> Vec3 {
    Rotation3::from_euler_angles(0.4, 0.7, 1.2) * x + Vec3::new(3.7, -2.1, 5.3)
}

/// An OBJ file of the solid between some rings, placed and rounded. A ring may be one point.
fn export(rings: &[Ring], decimals: usize) -> tempfile::NamedTempFile {
    let (mut text, mut numbers) = (String::new(), Vec::new());
    for point in rings.concat() {
        let [x, y, z] = placed(point.into()).into();
        writeln!(text, "v {x:.decimals$} {y:.decimals$} {z:.decimals$}").unwrap();
    }
    let count = rings.iter().map(Vec::len).max().unwrap();
    rings.iter().fold(1, |first, ring| {
        numbers.push((0..=count).map(|k| first + k % ring.len()).collect::<Vec<_>>());
        first + ring.len()
    });
    let (bottom, top) = (&numbers[0], &numbers[rings.len() - 1]);
    let ends = (1..count - 1).flat_map(|k| [[bottom[0], bottom[k + 1], bottom[k]], [top[0], top[k], top[k + 1]]]);
    let band = |pair: &[Vec<usize>], k: usize| {
        [[pair[0][k], pair[0][k + 1], pair[1][k + 1]], [pair[0][k], pair[1][k + 1], pair[1][k]]]
    };
    let sides = numbers.windows(2).flat_map(|pair| (0..count).flat_map(move |k| band(pair, k)));
    for [a, b, c] in sides.chain(ends).filter(|[a, b, c]| a != b && b != c && c != a) {
        writeln!(text, "f {a} {b} {c}").unwrap();
    }
    let file = tempfile::Builder::new().suffix(".obj").tempfile().unwrap();
    std::fs::write(file.path(), text).unwrap();
    file
}

fn circle(count: u8, point: impl Fn(f64, f64) -> [f64; 3]) -> Ring {
    (0..count).map(|k| (TAU * f64::from(k) / f64::from(count)).sin_cos()).map(|(y, x)| point(x, y)).collect()
}

fn revolved(profile: &[[f64; 2]]) -> Vec<Ring> {
    profile.iter().map(|&[r, z]| circle(if r < 1e-9 { 1 } else { 36 }, |x, y| [r * x, r * y, z])).collect()
}

fn extruded(profile: &[[f64; 2]]) -> Vec<Ring> {
    [-0.8, 0.8].map(|z| profile.iter().map(|&[x, y]| [x, y, z]).collect()).into()
}

/// From a number of right angles, through one more.
fn quarter([x, y]: [f64; 2], radius: f64, from: i32) -> Vec<[f64; 2]> {
    let angles = (0..=6).map(|k| (f64::from(from) + f64::from(k) / 6.0) * PI / 2.0);
    angles.map(|angle| [x + radius * angle.cos(), y + radius * angle.sin()]).collect()
}

fn capsule() -> Vec<Ring> {
    revolved(&[quarter([0.0, -1.0], 1.0, -1), quarter([0.0, 1.0], 1.0, 0)].concat())
}

/// A cylinder with two heads of four chords each, whose meridian is given by the angle from the rim.
fn tank(head: impl Fn(f64) -> [f64; 2]) -> Vec<Ring> {
    let top: Vec<[f64; 2]> = (0..=4).map(|k| head(f64::from(k) * PI / 8.0)).map(|[r, z]| [r, 1.0 + z]).collect();
    revolved(&top.iter().rev().map(|&[r, z]| [r, -z]).chain(top.iter().copied()).collect::<Vec<_>>())
}

fn problem(file: &tempfile::NamedTempFile, smooth: bool) -> String {
    format!("[domain]\nshape = 'mesh'\nfile = '{}'\nsmooth = {smooth}\n{ERGODIC}", file.path().display())
}

fn implicit(v: &str) -> String {
    format!("[domain]\nshape = 'implicit'\nv = '{v}'\n{ERGODIC}")
}

fn domain(text: &str) -> Value {
    let (status, mut found, errors) = answer("mesh", text, &["--no-output"]);
    assert_eq!(status, 0, "{errors}");
    found["domain"].take()
}

#[test]
fn a_fit_gives_the_solid_that_was_drawn() {
    let frustum = |a: f64, b: f64, height: f64| PI * height * (a * a + a * b + b * b) / 3.0;
    let corners = [[1.1, 0.6], [-1.1, 0.6], [-1.1, -0.6], [1.1, -0.6]];
    let rounded: Vec<_> = corners.into_iter().zip(0..).flat_map(|(centre, k)| quarter(centre, 0.4, k)).collect();
    let bullnose =
        [vec![[-1.0, 1.0], [-1.0, -1.0]], quarter([0.3, 0.0], 1.0, -1), quarter([0.3, 0.0], 1.0, 0)[1..].into()];
    let staggered = |x: f64, y: f64| (Rotation3::from_euler_angles(0.0, 0.0, -PI / 36.0) * Vec3::new(x, y, 1.0)).into();
    let squashed = capsule().iter().map(|ring| ring.iter().map(|&[x, y, z]| [x, 0.7 * y, z]).collect()).collect();
    let uneven =
        [0.0, 5.0, 15.0, 30.0, 50.0, 70.0, 90.0_f64].map(|angle| angle.to_radians().sin_cos()).map(|(z, r)| [r, z]);
    let cask = (-4..=4).map(|k| f64::from(k) / 4.0).map(|z| [1.0 - 0.2 * z * z, z]).collect::<Vec<_>>();
    let trefoil = circle(48, |x, y| (Vec3::new(x, y, 0.0) * (1.0 + 0.08 * (3.0 * y.atan2(x)).cos())).into());
    let cases = [
        ("tank", tank(|angle| [angle.cos(), 0.5 * angle.sin()]), 8.0 * PI / 3.0, 3),
        ("squashed capsule", squashed, 7.0 * PI / 3.0, 3),
        ("uneven dome", revolved(&uneven), 2.0 * PI / 3.0, 2),
        ("parabolic cask", revolved(&cask), 2.0 * PI * (1.0 - 0.4 / 3.0 + 0.04 / 5.0), 3),
        ("cam", extruded(&trefoil.iter().map(|&[x, y, _]| [x, y]).collect::<Vec<_>>()), 1.6 * PI * 1.0032, 3),
        ("cylinder", revolved(&[[1.0, -1.5], [1.0, 1.5]]), 3.0 * PI, 3),
        ("staggered", vec![circle(36, |x, y| [x, y, -1.0]), circle(36, staggered)], 2.0 * PI, 3),
        (
            "slanted",
            vec![circle(36, |x, y| [1.6 * x, y, -1.0]), circle(36, |x, y| [1.6 * x, y, 1.0 + 0.5 * x])],
            3.2 * PI,
            3,
        ),
        ("cone", revolved(&[[1.0, 0.0], [0.0, 2.0]]), frustum(1.0, 0.0, 2.0), 2),
        ("frustum", revolved(&[[1.2, 0.0], [0.6, 1.6]]), frustum(1.2, 0.6, 1.6), 3),
        ("silo", revolved(&[[1.0, 0.0], [1.0, 1.5], [0.0, 1.8]]), 1.6 * PI, 3),
        ("pin", revolved(&[[1.0, 0.0], [1.0, 1.9], [0.95, 2.0]]), 1.9 * PI + frustum(1.0, 0.95, 0.1), 4),
        (
            "barrel",
            revolved(&[-1.0, -0.6, -0.2, 0.2, 0.6, 1.0_f64].map(|z| [(1.0 - 0.25 * z * z).sqrt(), z])),
            11.0 * PI / 6.0,
            3,
        ),
        ("pencil", revolved(&[[1.0, 0.0], [1.0, 4.0], [0.0, 7.0]]), 5.0 * PI, 3),
        ("hopper", revolved(&[[0.2, 0.0], [1.0, 1.5], [1.0, 4.0]]), 2.5 * PI + frustum(0.2, 1.0, 1.5), 4),
        ("house", extruded(&[[0.0, 0.0], [4.0, 0.0], [4.0, 1.0], [2.0, 1.4], [0.0, 1.0]]), 1.6 * 4.8, 7),
        ("capsule", capsule(), 10.0 * PI / 3.0, 3),
        ("rounded bar", extruded(&rounded), 1.6 * (6.0 - 0.16 * (4.0 - PI)), 26),
        ("bullnose", extruded(&bullnose.concat()), 1.6 * (2.6 + 0.5 * PI), 8),
    ];
    for (name, rings, volume, faces) in cases {
        for (decimals, tolerance) in [(5, 5e-5), (4, 2e-4), (3, 2e-3)] {
            let found = domain(&problem(&export(&rings, decimals), true));
            let error = found["measure"].as_f64().unwrap() / volume - 1.0;
            // So few digits kink the joints of an extrusion, and the summary must then say that its volume is rough.
            let is_excused = decimals == 3 && faces > 4 && found["hints"].to_string().contains("rough");
            assert!(is_excused || error.abs() < tolerance, "{name}, {decimals}: {found}");
            assert!(decimals < 5 || found["faces"] == faces, "{name}: {found}");
        }
    }
}

#[test]
fn exported_solids_have_their_ground_states_and_reload() {
    let cases = [
        // The square of the first zero of J₀, and the interval's part.
        (revolved(&[[1.0, -1.5], [1.0, 1.5]]), 5.783_185_963 + PI * PI / 9.0),
        (revolved(&[[1.0, -1.0], [1.0, 0.7], [1.0 - 0.3 / 3_f64.sqrt(), 1.0]]), 8.270_497_6),
        (capsule(), CAPSULE),
        (revolved(&[quarter([0.8, -0.8], 0.2, -1), quarter([0.8, 0.8], 0.2, 0)].concat()), FILLETED_CYLINDER),
    ];
    for (rings, expected) in cases {
        let (mesh, saved) = (export(&rings, 5), tempfile::NamedTempFile::new().unwrap());
        let file = ProblemFile::parse(&problem(&mesh, true), &[]).unwrap();
        let solution = solve_with(file.problem(), file.settings()).unwrap();
        assert_close(solution.ergodic_constant().unwrap(), expected, 2e-5);
        save(saved.path(), &file, &solution).unwrap();
        let at = [3.9, -2.5, 5.9];
        assert_eq!(load(saved.path()).unwrap().1.value(&at).unwrap(), solution.value(&at).unwrap());
    }
}

#[test]
fn a_fit_that_strays_between_the_nodes_is_refused_and_not_suggested() {
    // No conic follows these heads, and a polynomial through all the rings would make a barrel of the wall.
    let file = export(&tank(|angle| [angle.cos(), 0.6 * angle.sin() - 0.1 * angle.sin().powi(3)]), 5);
    let (status, _, errors) = answer("mesh", &problem(&file, true), &["--no-output"]);
    assert!(status == 2 && errors.contains("strays"), "{errors}");
    assert_eq!(domain(&problem(&file, false))["hints"], serde_json::json!([]));
}

#[test]
fn a_fit_across_sharp_edges_is_refused() {
    let heptagon = [[0.0, 0.0], [3.0, 0.0], [4.0, 0.6], [4.2, 1.5], [3.0, 2.6], [1.0, 2.2], [-0.3, 0.9]];
    let file = export(&extruded(&heptagon), 5);
    let text = problem(&file, true).replace("smooth = true", "smooth = true\ncorner_angle = 170");
    let (status, _, errors) = answer("mesh", &text, &["--no-output"]);
    assert!(status == 2 && errors.contains("corner_angle"), "{errors}");
}

#[test]
fn the_mesh_follows_the_seams_of_an_implicit_solid() {
    let fillets = "0.2 - sqrt(max(sqrt(x^2 + y^2) - 0.8, 0)^2 + max(abs(z) - 0.8, 0)^2)";
    for (v, expected) in [("1 - sqrt(x^2 + y^2 + max(abs(z) - 1, 0)^2)", CAPSULE), (fillets, FILLETED_CYLINDER)] {
        let solution = solve(&implicit(v), &["max_unknowns=300000"]);
        assert_close(solution.ergodic_constant().unwrap(), expected, 1e-5);
    }
}

/// A box of these half-widths before it grows by a radius. Its bottom may stay sharp.
fn rounded_box([a, b, c]: [f64; 3], radius: f64, is_cut: bool) -> Vec<Ring> {
    let ring = |[r, z]: [f64; 2]| {
        let corners = [[a, b], [-a, b], [-a, -b], [a, -b]].into_iter().zip(0..);
        corners.flat_map(|(centre, k)| quarter(centre, r, k)).map(|[x, y]| [x, y, z]).collect()
    };
    let bottom = if is_cut { vec![[radius, -c]] } else { quarter([0.0, -c], radius, -1) };
    bottom.into_iter().chain(quarter([0.0, c], radius, 0)).map(ring).collect()
}

/// Its volume, by Steiner's formula.
fn steiner([a, b, c]: [f64; 3], r: f64) -> f64 {
    8.0 * (a * b * c + r * (a * b + b * c + a * c)) + TAU * r * r * (a + b + c) + 4.0 / 3.0 * PI * r.powi(3)
}

#[test]
fn a_rounded_box_is_followed_from_a_file_and_from_its_formula() {
    for (core @ [a, b, c], radius) in
        [([1.3, 0.8, 0.55], 0.2), ([0.3; 3], 0.7), ([2.0, 0.5, 0.5], 0.05), ([1.9, 1.4, 0.1], 0.1)]
    {
        let v = format!("{radius} - sqrt(max(abs(x) - {a}, 0)^2 + max(abs(y) - {b}, 0)^2 + max(abs(z) - {c}, 0)^2)");
        let [whole, cut] = [false, true].map(|is_cut| export(&rounded_box(core, radius, is_cut), 6));
        let volume = steiner(core, radius);
        let cases = [
            (implicit(&v), volume),
            (problem(&whole, true), volume),
            (problem(&cut, true), volume - 0.5 * steiner([a, b, 0.0], radius)),
        ];
        for (text, volume) in cases {
            let found = domain(&text);
            assert_close(found["measure"].as_f64().unwrap(), volume, 1e-5);
            assert!(found["faces"] == 26 && found["hints"] == serde_json::json!([]), "{text}: {found}");
        }
    }
}

#[test]
fn a_box_may_be_rounded_to_a_pill_but_not_scaled_afterward() {
    let found = domain(&problem(&export(&rounded_box([0.4, 0.2, 0.0], 0.6, false), 6), true));
    assert_close(found["measure"].as_f64().unwrap(), steiner([0.4, 0.2, 0.0], 0.6), 1e-5);
    let mut scaled = rounded_box([0.95, 0.75, 0.55], 0.05, false);
    scaled.iter_mut().flatten().for_each(|point| point[0] *= 1.5);
    let (status, _, errors) = answer("mesh", &problem(&export(&scaled, 6), true), &["--no-output"]);
    assert!(status == 2 && errors.contains("no smooth surface"), "{errors}");
}

#[test]
fn a_loose_fit_says_what_the_estimate_leaves_out() {
    let cylinder = revolved(&[[2.0, -2.0], [2.0, 2.0]]);
    for (decimals, is_loose) in [(2, true), (4, false)] {
        let hints = domain(&problem(&export(&cylinder, decimals), true))["hints"].to_string();
        assert_eq!(hints.contains("may be off"), is_loose, "{hints}");
    }
}

#[test]
fn a_wedge_of_a_ball_has_its_ground_state() {
    /// The first zero of the spherical Bessel function j₃.
    const ZERO: f64 = 6.987_932_000_5;
    let solution = solve(&implicit("min(1 - x^2 - y^2 - z^2, y, sqrt(3) * x - y)"), &["max_unknowns=200000"]);
    assert_close(solution.ergodic_constant().unwrap(), ZERO * ZERO, 1e-5);
    // On a sphere about the origin, exp(−u) is in proportion to ρ³ sin 3θ, with ρ the distance from the axis.
    let at = |rho: f64, angle: f64| {
        let u = solution.value(&[rho * angle.cos(), rho * angle.sin(), (0.98 - rho * rho).sqrt()]).unwrap();
        (u, -(rho.powi(3) * (3.0 * angle).sin()).ln())
    };
    let (middle, pole) = (at(0.9, 0.5), at(0.01, 0.5));
    assert_close(pole.0, middle.0 + pole.1 - middle.1, 1e-4);
}

#[test]
fn a_fillet_may_end_at_a_sharp_edge() {
    let found = domain(&implicit("min(0.4 - sqrt(max(x - 0.6, 0)^2 + max(y - 0.6, 0)^2), 1 + x, 1 + y, 1 - abs(z))"));
    assert_close(found["measure"].as_f64().unwrap(), 8.0 - 0.08 * (4.0 - PI), 1e-7);
    assert_eq!(found["hints"], serde_json::json!([]));
}

#[test]
fn a_sector_of_a_cylinder_has_its_ground_state_up_to_its_vertices() {
    /// The first zero of J₄.
    const ZERO: f64 = 7.588_342_434_5;
    let bessel = |x: f64| {
        let ratios = (1..40).map(f64::from).map(|k| -0.25 * x * x / (k * (k + 4.0)));
        x.powi(4) * ratios.rev().fold(1.0, |sum, ratio| 1.0 + ratio * sum)
    };
    let text = implicit("min(1 - sqrt(x^2 + y^2), y, x - y, 0.5 - abs(z))");
    let solution = solve(&text.replace("v = ", "center = [0.6, 0.2, 0]\nv = "), &[]);
    assert_eq!(solution.domain().facets(), 12);
    assert_close(solution.ergodic_constant().unwrap(), ZERO * ZERO + PI * PI, 1e-5);
    let exact = |[r, angle, z]: [f64; 3]| -(bessel(ZERO * r) * (4.0 * angle).sin() * (PI * z).cos()).ln();
    // J₄ is greatest at 5.31755.
    let least = exact([5.317_553_126 / ZERO, PI / 8.0, 0.0]);
    for at @ [r, angle, z] in [[0.01, 0.39_f64, 0.496], [0.01, 0.39, 0.0], [0.996, 0.004, -0.496], [0.3, 0.7, 0.2]] {
        assert_close(solution.value(&[r * angle.cos(), r * angle.sin(), z]).unwrap(), exact(at) - least, 1e-4);
    }
}

#[test]
fn rounding_adds_no_edges_to_a_polyhedron() {
    let octagon = |r: f64, z: f64| circle(8, |x, y| [r * x, r * y, z]);
    let file = export(&[octagon(0.7, -1.0), octagon(1.0, -0.5), octagon(1.0, 0.5), octagon(0.7, 1.0)], 5);
    let problem = ProblemFile::parse(&problem(&file, false), &[]).unwrap();
    // One facet at each corner of each face.
    assert_eq!(problem.problem().domain().facets(), 24 * 4 + 2 * 8);
}

/// The first eigenvalue of a regular polygon in the unit circle, by the series of Grinfeld and Strang (2012).
fn of_polygon(sides: f64) -> f64 {
    const DISC: f64 = 5.783_185_963;
    let series = 1.0 + 4.0 * 1.202_056_903 / sides.powi(3) + (12.0 - 2.0 * DISC) * 1.036_927_755 / sides.powi(5);
    DISC * series * TAU / (sides * (TAU / sides).sin())
}

#[test]
fn a_prism_with_long_thin_faces_is_solved_whole() {
    let file = export(&[-1.5, 1.5].map(|z| circle(24, |x, y| [x, y, z])), 6);
    let solution = solve(&problem(&file, false), &["symmetry=ignore", "tolerance=1e-3"]);
    assert_eq!(solution.domain().facets(), 5 * 24);
    assert_close(solution.ergodic_constant().unwrap(), of_polygon(24.0) + PI * PI / 9.0, 2e-5);
    // u is the sum of the polygon's solution and the interval's.
    let at = |x: Vec3| solution.value(placed(x).as_slice()).unwrap();
    for (across, z) in [([0.0, 0.0], 1.49), ([0.98, 0.0], 1.49), ([0.97, 0.13], -1.48), ([0.98, 0.0], 0.9)] {
        let [x, y] = across;
        assert_close(at(Vec3::new(x, y, z)), at(Vec3::new(x, y, 0.0)) - (PI * z / 3.0).cos().ln(), 1e-3);
    }
}
