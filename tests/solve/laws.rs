//! The boundary law where the weights, or h, are no powers.

use crate::{ROOT, answer, assert_close, on_disc, on_interval, root, solve};

/// The paper's constant for q = 1.6 and β = 0.5, from a bound of b/d^β.
fn constant(weight: f64) -> f64 {
    (2.5 / weight).powf(1.0 / 0.6) / 1.5
}

#[test]
fn the_range_of_the_constant_reaches_the_ends_of_the_axes() {
    let ellipse = solve(&std::fs::read_to_string(format!("{ROOT}/examples/ellipse.toml")).unwrap(), &[]);
    // |∇v| is 2 at the ends of the short axis, and 1 at those of the long one.
    let [low, high] = ellipse.problem().law().leading().constant;
    assert_close(low, constant(2_f64.sqrt()), 1e-5);
    assert_close(high, constant(1.0), 1e-5);
}

#[test]
fn a_rippling_weight_has_bounds_and_no_limit() {
    let (status, found, _) = answer("verify", &on_disc("q = 1.6\na = 1\nf = 1\nb = 'v^0.5 * (2 + sin(ln(v)))'"), &[]);
    assert!(status == 0 && found["boundary_limit"] == false && found["beta"] == 0.5, "{found}");
    for (end, ripple) in [3.0, 1.0].into_iter().enumerate() {
        assert_close(found["constant_bounds"][end].as_f64().unwrap(), constant(ripple * 2_f64.sqrt()), 2e-3);
    }
}

#[test]
fn a_logarithm_is_not_taken_for_a_power() {
    for b in ["v^0.5 * ln(3 / v)", "v^0.5 / ln(3 / v)", "sqrt(1 - x^2) * ln(3 / (1 - x^2))"] {
        let law = solve(&on_interval(&format!("q = 1.6\na = 1\nb = '{b}'")), &[]).problem().law().leading();
        assert!(!law.has_limit && law.beta == 0.5, "{b}: {law:?}");
    }
}

#[test]
fn a_wall_very_near_the_zero_of_a_coefficient_is_no_singularity() {
    for digits in 2..12 {
        let text = format!(
            "[domain]\nshape = 'interval'\nbounds = [1e-{digits}, 1]\n[equation]\nq = 2\na = 'x'\nf = 'x'\nmu = ['-x']"
        );
        let law = solve(&text, &[]).problem().law().leading();
        assert!(law.has_limit && law.gamma == 0.0, "{digits}: {law:?}");
    }
}

#[test]
fn h_may_stay_between_two_multiples_of_a_power() {
    // With a = f = 0 the slope obeys s′ = h(s) + λ, so that ∫ ds/(h + λ) is the half length.
    let h = |s: f64| s.powf(1.6) * (2.0 + 0.3 * s.ln().sin());
    let length = |lambda: f64| {
        (-800..1600).map(|k| (0.05 * f64::from(k)).exp()).map(|s| 0.05 * s / (h(s) + lambda)).sum::<f64>()
    };
    let solution = solve(&on_interval("q = 1.6\na = 0\nh = 's^1.6 * (2 + 0.3 * sin(ln(s)))'"), &[]);
    assert_close(solution.ergodic_constant().unwrap(), root(|lambda| 1.0 - length(lambda), [0.1, 20.0]), 1e-6);
    let law = solution.problem().law();
    assert!(!law.leading().has_limit && (law.growth[0] - 1.7).abs() < 0.01 && (law.growth[1] - 2.3).abs() < 0.01);
}
