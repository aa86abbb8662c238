//! A feature of a formula, however narrow, is resolved or refused with its place.

use blowup_fem::{Domain, Equation, ProblemFile, Site};

use crate::{answer, assert_close, on_disc, on_interval, root, solve};

/// Spikes of weight 1 and half width `w` at x = 0.31.
const SPIKES: [&str; 6] = [
    "exp(-((x - 0.31) / w)^2) / (w * sqrt(pi))",
    "if(abs(x - 0.31) < w, 0.5 / w, 0)",
    "exp(-abs(x - 0.31) / w) / (2 * w)",
    "(1 - tanh((x - 0.31) / w)^2) / (2 * w)",
    "0.75 / w * max(0, 1 - ((x - 0.31) / w)^2)",
    "(sign(x - 0.31 + w) - sign(x - 0.31 - w)) / (4 * w)",
];

fn spiked(spike: &str, width: f64) -> String {
    format!("[parameters]\nw = {width:e}\n{}", on_interval(&format!("q = 2\na = 0\nf = '{spike}'")))
}

/// exp(−u) is the ground state of a well with a point barrier: two sines whose slopes differ by the barrier's weight.
fn level_with_a_point_barrier() -> f64 {
    root(|k| -k / (1.31 * k).tan() - k / (0.69 * k).tan() - 1.0, [1.0, 2.3]).powi(2)
}

#[test]
fn narrow_spikes_weigh_what_they_should() {
    for (spike, width) in SPIKES.into_iter().flat_map(|spike| [1e-6, 1e-8].map(|width| (spike, width))) {
        let constant = solve(&spiked(spike, width), &["solver.tolerance=1e-5"]).ergodic_constant().unwrap();
        assert!((constant / level_with_a_point_barrier() - 1.0).abs() < 1e-5, "{spike} at {width:e}: {constant}");
    }
}

#[test]
fn a_spike_beyond_the_smallest_cells_is_never_lost() {
    for (spike, digits) in SPIKES.into_iter().flat_map(|spike| (9..16).map(move |digits| (spike, digits))) {
        let (status, found, errors) =
            answer("solve", &spiked(spike, 0.1_f64.powi(digits)), &["--no-output", "--tolerance", "1e-4"]);
        match status {
            0 => assert!(
                (found["ergodic_constant"].as_f64().unwrap() / level_with_a_point_barrier() - 1.0).abs() < 1e-4,
                "{spike} at 1e-{digits}"
            ),
            _ => assert!(status == 1 && errors.contains("(0.31"), "{spike} at 1e-{digits}: {errors}"),
        }
    }
}

#[test]
fn in_the_plane_too_the_place_is_named() {
    let text = on_disc("q = 2\na = 1\nf = 'if((x - 0.3)^2 + (y - 0.2)^2 < 1e-18, 1e18, 0)'");
    let (status, _, errors) = answer("solve", &text, &["--no-output"]);
    assert!(status == 1 && errors.contains("f has a feature near (0.3, 0.2)"), "{errors}");
}

#[test]
fn a_discount_on_a_tiny_patch_is_no_ergodic_problem() {
    // exp(−u) is linear on each side of the patch, so the slope of u falls there by 1/1.5 + 1/0.5, which is ∫ a u.
    let solution = solve(&on_interval("q = 2\na = 'if(abs(x - 0.5) < 1e-6, 1, 0)'"), &[]);
    assert_eq!(solution.ergodic_constant(), None);
    assert_close(solution.value(&[0.5]).unwrap(), (1.0 / 1.5 + 1.0 / 0.5) / 2e-6, 1e-5);
}

#[test]
fn a_step_means_the_same_however_it_is_written() {
    let value =
        |step: &str| solve(&on_interval(&format!("q = 1.7\na = 1\nb = '1 + 4 * {step}'")), &[]).value(&[0.1]).unwrap();
    let by_closure = Equation::new(1.7).a(1.0).b(|p: &Site| if p.x > 0.37 { 5.0 } else { 1.0 });
    let expected = blowup_fem::solve(Domain::interval(-1.0, 1.0).unwrap(), by_closure).unwrap().value(&[0.1]).unwrap();
    for step in [
        "if(x > 0.37, 1, 0)",
        "(1 + sign(x - 0.37)) / 2",
        "(1 + tanh(1e9 * (x - 0.37))) / 2",
        "(1 + erf(1e9 * (x - 0.37))) / 2",
    ] {
        assert_close(value(step), expected, 2e-6);
    }
}

#[test]
fn probes_say_where_the_tolerance_ends() {
    let text = on_interval("q = 2\na = 1\nf = '1 / sqrt(abs(x))'");
    let (status, found, errors) = answer("solve", &text, &["--no-output", "--at", "0", "--at", "0.999"]);
    assert!(status == 0 && errors.contains("(0.999) is nearer the boundary") && !errors.contains("(0)"), "{errors}");
    assert!(
        found["probes"][0]["u"].is_number()
            && found["probes"][0]["covered"] == true
            && found["probes"][1]["covered"] == false
    );
}

#[test]
fn an_exponentially_small_solution_states_its_floor() {
    // u is about exp(−100 d), so 1e-43 at the centre.
    let solution = solve(&on_interval("q = 2\na = 1e4"), &[]);
    let floor = solution.report().error_floor.unwrap();
    assert!(floor < 1e-4 && solution.value(&[0.0]).unwrap().abs() < 1e-6 * floor);
    assert_eq!(solve(&on_interval("q = 2\na = 1"), &[]).report().error_floor, None);
}

#[test]
fn a_reward_that_is_never_discounted_is_named() {
    // Staying left of 0.4 costs at least (σ²/2)² (π/1.4)² a unit of time, which is less than the reward.
    for sigma in [0.5, 0.002] {
        let text = on_interval(&format!("q = 2\na = 'if(x > 0.4, 1, 0)'\nf = -1\nsigma = {sigma}"));
        let (status, _, errors) = answer("solve", &text, &["--no-output"]);
        assert!(status == 1 && errors.contains("f is negative where a is 0"), "{errors}");
    }
}

#[test]
fn a_thin_ring_weighs_what_it_should() {
    // Inside and outside a ring of weight 1 and radius ½, exp(−u) is made of Bessel functions. The level is where their
    // logarithmic slopes differ by that weight, as found with SciPy's J₀ and Y₀.
    const LEVEL: f64 = 7.347973455;
    for spike in SPIKES.into_iter().filter(|spike| !spike.contains("exp(-abs") && !spike.contains("tanh")) {
        let ring = spike.replace("x - 0.31", "hypot(x, y) - 0.5");
        let text = format!("[parameters]\nw = 2e-5\n{}", on_disc(&format!("q = 2\na = 0\nf = '{ring}'")));
        assert_close(solve(&text, &["solver.tolerance=1e-4"]).ergodic_constant().unwrap(), LEVEL, 1e-4);
    }
}

#[test]
fn an_exponentially_small_constant_has_a_floor() {
    // The drift holds the state where f is 0, and the chance of leaving there is about exp(−200).
    let solution = solve(&on_interval("q = 2\na = 0\nf = 'max(0, abs(x) - 0.5)'\nsigma = 0.05\nmu = ['-2 * x']"), &[]);
    let floor = solution.report().constant_floor.unwrap();
    assert!(floor < 1e-10 && solution.ergodic_constant().unwrap().abs() < 1e-6 * floor);
    assert_eq!(solve(&on_interval("q = 2\na = 0"), &[]).report().constant_floor, None);
}

#[test]
fn a_discount_on_a_thin_slanted_ridge_is_no_ergodic_problem() {
    for ridge in ["max(0, 1 - ((x + 0.1 * y - 0.97) / 1e-4)^2)", "exp(-((x + 0.1 * y - 0.97) / 1e-4)^2)"] {
        let file = ProblemFile::parse(&on_disc(&format!("q = 2\na = '{ridge}'")), &[]).unwrap();
        assert!(!file.problem().law().ergodic, "{ridge}");
    }
}

#[test]
fn a_spot_where_two_ridges_cross_weighs_as_one_that_is_written_whole() {
    let level = |spot: &str| {
        let text = on_disc(&format!("q = 2\na = 0\nf = '{spot} / 1e-6'"));
        solve(&text, &["solver.tolerance=1e-4"]).ergodic_constant().unwrap()
    };
    let whole = level("exp(-((x - 0.3)^2 + (y - 0.2)^2) / 1e-6)");
    // Without the spot, the level is the square of the first zero of J₀.
    assert!(whole > 5.7832 + 0.1);
    assert_close(level("exp(-((x - 0.3) / 1e-3)^2) * exp(-((y - 0.2) / 1e-3)^2)"), whole, 2e-4);
}
