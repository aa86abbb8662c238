//! What formulas mean.

use std::f64::consts::{E, PI};

use blowup_dense::Lanes;
use blowup_formula::{Formula, MAX_LENGTH, MAX_NESTING, Scope, is_reserved};

fn parse(text: &str) -> Formula {
    Formula::parse(text, &Scope::new(&["x", "y"])).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn assert_values(table: &[(&str, f64)]) {
    for &(text, expected) in table {
        let value = parse(text).eval(&[3.0, 0.5]);
        assert!((value - expected).abs() <= 1e-14 * expected.abs(), "{text} is {value}, not {expected}");
        let lanes = parse(text).eval_lanes(&[3.0, 0.5].map(Lanes::splat));
        assert!(lanes.all(|value| (value - expected).abs() <= 1e-14 * expected.abs()), "{text} is {lanes:?} in lanes");
    }
}

#[test]
fn precedence_is_that_of_mathematics() {
    assert_values(&[
        ("1 + 2*x", 7.0),
        ("-x^2", -9.0),
        ("-2^2", -4.0),
        ("(-x)^2", 9.0),
        ("2^3^2", 512.0),
        ("2**x**2", 512.0),
        ("y^-2", 4.0),
        ("2^-x^2", 1.0 / 512.0),
        ("2^-x*4", 0.5),
        ("2*-x", -6.0),
        ("6/-x*2", -4.0),
        ("1 - x - y", -2.5),
        ("12/x/2", 2.0),
        ("1/2*x", 1.5),
        ("x - -+y", 3.5),
        ("-max(x, y)^2", -9.0),
        ("1.5e2 + .5 + 2. + 1E-1", 152.6),
    ]);
}

#[test]
fn pasted_typography_is_understood() {
    assert_values(&[
        ("−x² + 2×y³", -8.75),
        ("2·π", 2.0 * PI),
        ("x\u{a0}+\u{202f}1\n", 4.0),
        ("(x + 1)⁻¹", 0.25),
        ("2^x²", 512.0),
        ("x²^3", 729.0),
        ("1e−2", 0.01),
    ]);
}

#[test]
fn functions_have_their_usual_values() {
    assert_values(&[
        ("sqrt(12*x) + cbrt(-9*x)", 3.0),
        ("exp(2*y)", E),
        ("ln(e^x) + log(e^x) + log10(10^x) + log2(2^x)", 12.0),
        ("sin(pi/2/x) + cos(pi/x) + tan(pi*y/2)", 2.0),
        ("asin(y) + 3*acos(y) + atan(2*y)", 17.0 * PI / 12.0),
        ("atan2(x, -x)", 0.75 * PI),
        ("sinh(ln(x)) + 2*cosh(ln(x)) + tanh(ln(x))", 14.0 / 3.0 + 0.8),
        ("asinh(4/x) + acosh(5/x) + atanh(y)", 2.5 * 3.0_f64.ln()),
        ("abs(y - x)", 2.5),
        ("min(x, 1, y) + max(1, x, y, 2)", 3.5),
        ("pow(y, x) + hypot(x, 4)", 5.125),
    ]);
}

#[test]
fn cheap_powers_agree_with_the_general_one() {
    for halves in -40..=40 {
        let exponent = f64::from(halves) / 2.0;
        let power = parse(&format!("x^{exponent}"));
        for base in [-1.7, 0.0, 0.3, 41.0, f64::INFINITY] {
            let (value, expected) = (power.eval(&[base]), base.powf(exponent));
            let agree = value == expected || (value / expected - 1.0).abs() < 1e-14;
            assert!(agree || (value.is_nan() && expected.is_nan()), "{base}^{exponent} gave {value}");
        }
    }
}

#[test]
fn undefined_values_are_not_hidden() {
    for text in ["min(sqrt(x), 1)", "min(1, sqrt(x))", "max(ln(x), 1)", "max(1, 2, ln(x))", "sqrt(x)^2", "y"] {
        assert!(parse(text).eval(&[-1.0]).is_nan(), "{text}");
    }
    assert_eq!(parse("sqrt(x^2)").eval(&[-2.0]), 2.0);
}

#[test]
fn scopes_name_slots_and_numbers() {
    let scope = Scope::new(&["x", "", "v"]).alias("r", 0).constant("q", 1.0).constant("q", 2.0);
    let formula = Formula::parse("r*x + v^q", &scope).unwrap();
    assert_eq!(formula.eval(&[2.0, f64::NAN, 3.0]), 13.0);
    assert_eq!([0, 1, 2].map(|slot| formula.uses(slot)), [true, false, true]);
    assert_eq!(formula.as_constant(), None);
    assert_eq!(Formula::parse("q^3 + 0*v", &scope).unwrap().as_constant(), Some(8.0));
    assert_eq!(["pi", "e", "hypot", "x", "sign"].map(is_reserved), [true, true, true, false, false]);
}

#[test]
fn power_laws_are_recognised() {
    for (text, law) in [
        ("x", (1.0, 1.0)),
        ("x^1.6", (1.0, 1.6)),
        ("x^2/2", (0.5, 2.0)),
        ("x^3/3", (1.0 / 3.0, 3.0)),
        ("3*x*x", (3.0, 2.0)),
        ("x*sqrt(x)", (1.0, 1.5)),
        ("(2*abs(x))² + pow(x, 2)", (5.0, 2.0)),
        ("2/x", (2.0, -1.0)),
    ] {
        assert_eq!(parse(text).as_power(0), Some(law), "{text}");
    }
    for text in ["x^2 + x", "x^2 + 1", "y*x^2", "x^y", "exp(x)", "2", "(-x)^0.5"] {
        assert_eq!(parse(text).as_power(0), None, "{text}");
    }
}

#[test]
fn huge_formulas_work_on_a_small_stack() {
    let check = || {
        let sum = parse(&(1..=20_000).map(|k| format!("{k}*x^2")).collect::<Vec<_>>().join(" + "));
        assert_eq!(sum.derivative(0).derivative(0).as_constant(), Some(20_000.0 * 20_001.0));

        let horner = parse(&format!("{}1{}", "1 + x*(".repeat(MAX_NESTING), ")".repeat(MAX_NESTING)));
        assert!((horner.eval(&[0.5]) - 2.0).abs() < 1e-14);
        assert!((horner.derivative(0).derivative(0).eval(&[0.5]) - 16.0).abs() < 1e-12);

        assert_eq!(parse(&format!("{}x", "-".repeat(100_001))).eval(&[2.0]), -2.0);
        assert_eq!(parse(&format!("{}x", "x^".repeat(20_000))).derivative(0).eval(&[1.0]), 1.0);
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(check).unwrap().join().unwrap();
}

#[test]
fn a_parity_is_claimed_only_where_it_holds() {
    let unary = "sqrt cbrt abs exp ln sin cos tan asin acos atan sinh cosh tanh asinh atanh".split(' ');
    let others =
        ["x^3*y", "x^-2", "x^1.5", "x/(1 + x^2)", "x + 1", "x - y", "x - x^3", "hypot(x, y)", "min(x, y)", "y^x"];
    let (mut claims, at) = (0, |text: &str, x: f64| parse(text).eval(&[x, 0.2]));
    for text in unary.map(|name| format!("{name}(x)")).chain(others.map(String::from)) {
        let expected = [false, true]
            .into_iter()
            .find(|&odd| (at(&text, -0.3) / at(&text, 0.3) - [1.0, -1.0][usize::from(odd)]).abs() < 1e-14);
        assert_eq!(parse(&text).is_odd(0), expected, "{text}");
        claims += usize::from(expected.is_some());
    }
    assert_eq!(claims, 17);
}

#[test]
fn limits_are_enforced() {
    let message = |text: String| Formula::parse(&text, &Scope::default()).unwrap_err().message;
    assert!(message("(".repeat(MAX_NESTING + 1)).contains("brackets are open"));
    assert!(message("−".repeat(MAX_LENGTH / 3 + 1)).contains("at most"));
}

#[test]
fn a_formula_reads_back_from_its_text() {
    let scope = Scope::new(&["x", "y"]);
    for text in
        ["-x^2 + 1e-7/y", "if(0 < x < 1 or y >= 2, erf(x), -3)", "max(x, y)^-0.2 * atan2(y, x) - sign(x)", "y^x"]
    {
        let parsed = Formula::parse(text, &scope).unwrap();
        for formula in [parsed.derivative(0), parsed] {
            let again = Formula::parse(&formula.text(&["x", "y"]).unwrap(), &scope).unwrap();
            for at in [[0.3, 0.7], [-2.0, 0.5], [1.5, 2.0]] {
                assert!((again.eval(&at) - formula.eval(&at)).abs() <= 1e-14 * formula.eval(&at).abs(), "{text}");
            }
        }
    }
}
