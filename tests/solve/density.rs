//! The stationary density where it is peaked. For q = 2 and a = 0 it is the square of a ground state.

use std::f64::consts::PI;

use crate::{answer, assert_close, on_disc, on_interval};

#[test]
fn a_narrow_peak_has_the_height_and_the_tail_of_a_gaussian() {
    let text = on_interval("q = 2\na = 0\nf = '1e6 * (x - 0.5)^2'");
    let (status, found, errors) =
        answer("policy", &text, &["--density", "--at", "0.5", "--at", "0.53", "--at", "0", "--within", "0.48"]);
    assert_eq!(status, 0, "{errors}");
    let (peak, density) = ((1e3 / PI).sqrt(), |k: usize| found["probes"][k]["density"].as_f64().unwrap());
    assert_close(density(0), peak, 1e-4);
    assert_close(density(1), peak * f64::exp(-0.9), 3e-4);
    assert!((0.0..1e-4 * peak).contains(&density(2)));
    // The normal distribution beyond √0.8 standard deviations.
    assert_close(found["time_within"][0]["share"].as_f64().unwrap(), 0.185_546_7, 5e-4);
}

#[test]
fn in_the_plane_too() {
    let text = on_disc("q = 2\na = 0\nf = '1e5 * ((x - 0.2)^2 + 4 * (y + 0.1)^2)'");
    let (status, found, errors) = answer("policy", &text, &["--density", "--at", "0.2,-0.1"]);
    assert!(status == 0 && found["density_error_estimate"].as_f64().unwrap() <= 1e-4, "{errors}");
    assert_close(found["probes"][0]["density"].as_f64().unwrap(), 2e5_f64.sqrt() / PI, 1e-4);
}

#[test]
fn the_quick_density_in_a_picture_warns_when_it_is_poor() {
    let warns = |text: &str| answer("solve", text, &["--max-points", "2000"]).2.contains("density");
    assert!(!warns(&on_disc("q = 2\na = 1")));
    assert!(warns(&on_disc("q = 2\na = 1\nf = '1 + (x - 0.2)^2 + y^2'\nsigma = 0.02\n[solver]\ntolerance = 1e-2")));
}
