//! The functions and constants that every formula knows.

use std::f64::consts::{E, PI};

use crate::op::{Exponent, Op};

pub(crate) const CONSTANTS: [(&str, f64); 2] = [("pi", PI), ("e", E)];

const RESERVED: [(&str, Op); 25] = [
    ("sqrt", Op::Raise(Exponent::Half)),
    ("cbrt", Op::Cbrt),
    ("exp", Op::Exp),
    ("ln", Op::Ln),
    ("log", Op::Ln),
    ("log10", Op::Log10),
    ("log2", Op::Log2),
    ("sin", Op::Sin),
    ("cos", Op::Cos),
    ("tan", Op::Tan),
    ("asin", Op::Asin),
    ("acos", Op::Acos),
    ("atan", Op::Atan),
    ("atan2", Op::Atan2),
    ("sinh", Op::Sinh),
    ("cosh", Op::Cosh),
    ("tanh", Op::Tanh),
    ("asinh", Op::Asinh),
    ("acosh", Op::Acosh),
    ("atanh", Op::Atanh),
    ("abs", Op::Abs),
    ("min", Op::Min),
    ("max", Op::Max),
    ("pow", Op::Pow),
    ("hypot", Op::Hypot),
];

/// Released problem files may use these names for their own values, so they are functions only before a bracket.
const UNRESERVED: [(&str, Op); 3] = [("erf", Op::Erf), ("sign", Op::Sign), ("if", Op::If)];

/// Whether a name is that of a built-in constant (`pi`, `π`, `e`), or of a function other than `erf`, `sign` and `if`.
pub fn is_reserved(name: &str) -> bool {
    RESERVED.iter().any(|entry| entry.0 == name) || constant(name).is_some()
}

pub(crate) fn function(name: &str) -> Option<Op> {
    functions().find(|entry| entry.0 == name).map(|entry| entry.1)
}

pub(crate) fn functions() -> impl Iterator<Item = (&'static str, Op)> {
    RESERVED.into_iter().chain(UNRESERVED)
}

pub(crate) fn constant(name: &str) -> Option<f64> {
    let name = if name == "π" { "pi" } else { name };
    CONSTANTS.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
}
