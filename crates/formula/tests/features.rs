//! Conditions, and what a formula knows of its own shape.

use blowup_formula::{Formula, Profile, Scope};
use proptest::prelude::*;
use proptest::sample::select;

fn parse(text: &str) -> Formula {
    Formula::parse(text, &Scope::new(&["x", "y"]).length("r", 2)).unwrap()
}

#[test]
fn conditions_choose_as_written() {
    for (text, expected) in [
        ("if(x < 3, 1, 2)", 2.0),
        ("if(x <= 3, 1, 2)", 1.0),
        ("if(x ≥ 3 and y > 4, 1, 2)", 2.0),
        ("if(x > 0 or x > 9 and y > 9, 1, 2)", 1.0),
        ("if((x > 0 or x > 9) and y > 9, 1, 2)", 2.0),
        ("if(0 < x + 1 <= y < 5, 1, 2)", 1.0),
        ("if(0 < y < x, 1, 2)", 2.0),
        ("if(x > 5, sqrt(x - 5), -if(1 > 2, 0, r))", -5.0),
        ("sign(x - 3) + 2 * sign(-y)", -2.0),
        ("3 * (x - 5) / abs(2 * (x - 5)) + abs(-4 * y) / (2 * y)", 0.5),
    ] {
        assert_eq!(parse(text).eval(&[3.0, 4.0]), expected, "{text}");
    }
    // Abramowitz and Stegun, table 7.1.
    assert!((parse("erf(x)").eval(&[0.5]) - 0.5204998778).abs() < 1e-10);
    assert!((parse("if(x > 0, erf(x), x)").derivative(0).eval(&[0.5]) - 0.8787825789).abs() < 1e-10);
}

#[test]
fn conditions_and_numbers_do_not_mix() {
    for (text, place, message) in [
        ("(x > 0) * 5", ">", "not a number"),
        ("x <= 1", "<=", "not a number"),
        ("if(x, 1, 2)", "if(", "needs a condition"),
        ("if(x and x > 0, 1, 2)", "and", "needs a condition"),
        ("if(x > 0, 1)", "if(x > 0, 1)", "a condition and 2 values"),
    ] {
        let error = Formula::parse(text, &Scope::new(&["x"])).unwrap_err();
        assert!(&text[error.span.clone()] == place && error.message.contains(message), "{text}: {error:?}");
    }
}

#[test]
fn own_names_win() {
    let scope = Scope::new(&["x"]).length("r", 1).constant("r", 7.0).constant("sign", 2.0).constant("and", 1.0);
    let formula = Formula::parse("r + sign * sign(x) + if(and > 0 and x < 0, and, 0)", &scope).unwrap();
    assert_eq!(formula.eval(&[-3.0]), 6.0);
    assert!(!["if", "sign", "erf", "r"].into_iter().any(blowup_formula::is_reserved));
}

#[test]
fn features_follow_those_of_their_arguments() {
    let formula = parse("if(abs(x - 1) < y, e^x, 1 / y) + x^2");
    let found: Vec<_> =
        formula.features().map(|feature| (feature.profile, feature.argument.eval(&[4.0, 2.0]))).collect();
    assert_eq!(found, [(Profile::Kink, 3.0), (Profile::Step, -1.0), (Profile::Exponential, 4.0), (Profile::Pole, 2.0)]);
}

#[test]
fn parity_is_proved_about_any_centre() {
    for (text, expected) in [
        ("y * (x * (10 - x))^0.5", Some(false)),
        ("x^2 * (10 - x)^2 + abs(x / 5 - 1)", Some(false)),
        ("sign(5 - x) * y", Some(true)),
        ("x * (10.000001 - x)", None),
        ("x^2", None),
    ] {
        assert_eq!(parse(text).is_odd_about(0, 5.0), expected, "{text}");
    }
}

#[test]
fn sums_are_separated_and_nothing_else_is() {
    let parts = parse("(3 * (x^2 - max(y, 1)) + 2) / 7 + sin(y)").separated(2).unwrap();
    assert_eq!([parts[0].eval(&[2.0]), parts[1].eval(&[0.0])], [2.0, -3.0 / 7.0]);
    assert!(["x * y", "r", "(x + y)^2", "1 / (x + y)"].into_iter().all(|text| parse(text).separated(2).is_none()));
    assert!(parse("x + y").separated(1).is_none());
}

#[test]
fn bounds_can_prove_a_formula_zero() {
    let formula = parse("max(0, 1 - r^2 / 0.01) / y");
    assert_eq!(formula.bounds(&[[0.2, 1.0], [-1.0, 1.0]]), [0.0; 2]);
    assert!(formula.bounds(&[[0.0, 1.0], [0.01, 1.0]])[1] > 0.0);
}

fn expression() -> impl Strategy<Value = String> {
    select(&["x", "y", "0.5", "2"][..]).prop_map(String::from).prop_recursive(4, 16, 2, |inner| {
        let forms = "sin(A) cos(A) tan(A) exp(A) ln(A) abs(A) sign(A) erf(A) cosh(A) acos(A) (A)^2 (A)^3 (A)^-1 (A)^-2 \
                     (A)^1.5 (A+B) (A-B) (A*B) (A/B) (A)^(B) min(A,B) max(A,B) hypot(A,B) atan2(A,B) if(A<B,B,A)";
        let fill = |(form, a, b): (&str, String, String)| form.replace('A', &a).replace('B', &b);
        (select(forms.split_whitespace().collect::<Vec<_>>()), inner.clone(), inner).prop_map(fill)
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(11), cases: 2000, ..Default::default() })]

    #[test]
    fn bounds_hold_every_value(text in expression(), at in [-3.0..3.0, -3.0..3.0_f64], reach in [0.0..1.0, 0.0..1.0_f64]) {
        let formula = parse(&text);
        let (value, [low, high]) = (formula.eval(&at), formula.bounds(&at.map(|x| [x - reach[0], x + reach[1]])));
        let slack = 1e-9 * (1.0 + value.abs());
        prop_assert!(!value.is_finite() || (low - slack..=high + slack).contains(&value), "{} {} {}", low, value, high);
    }
}

#[test]
fn ridges_are_seen_from_their_flanks() {
    let flanks = |text: &str| {
        let ridge = parse(text).features().last().unwrap().as_ridge()?;
        Some(ridge.flanks.iter().map(|flank| (flank.profile, flank.argument.eval(&[3.0, 0.0]))).collect::<Vec<_>>())
    };
    assert_eq!(flanks("exp(-(x - 1)^2 / 4)").unwrap(), [(Profile::Bell, 1.0)]);
    assert_eq!(flanks("max(0, 1 - ((x - 1) / 2)^2)").unwrap(), [(Profile::Kink, 2.0), (Profile::Kink, 0.0)]);
    assert_eq!(flanks("tanh(8 * (0.5 - abs(x)))").unwrap(), [(Profile::Sigmoid, 28.0), (Profile::Sigmoid, 20.0)]);
    for text in ["exp(-x^2 - y^2)", "sign(1 + x^2)", "tanh(1 - x^2)", "exp(3 - x^2)"] {
        assert!(flanks(text).is_none(), "{text}");
    }
}

#[test]
fn a_polynomial_shows_its_degree() {
    let degree = |text: &str| Formula::parse(text, &Scope::new(&["x", "y", "v"])).unwrap().degree_in(2);
    assert_eq!(["v^-0.2", "1 + 3*(x - y)/v", "(x*y - 1)^2 * exp(v)"].map(degree), [Some(0), Some(1), Some(4)]);
    assert_eq!(["v/x", "abs(x)", "(x^2 + y^2)^0.5", "sin(x)", "x^-2", "if(x > 0, v, 0)"].map(degree), [None; 6]);
}
