//! Parses, differentiates and evaluates the formulas of a problem file.
//!
//! ```
//! use blowup_formula::{Formula, Scope};
//!
//! let scope = Scope::new(&["x", "y"]).constant("r", 2.0);
//! let v = Formula::parse("1 - (x/r)^2 - y^2", &scope)?;
//! assert_eq!(v.eval(&[1.0, 0.5]), 0.5);
//! assert_eq!(v.derivative(0).eval(&[1.0, 0.5]), -0.5);
//! # Ok::<(), blowup_formula::ParseError>(())
//! ```
//!
//! # Syntax
//!
//! Formulas read as in mathematics: `-x^2` is −(x²), `2^3^2` is 512, and a sign may follow any operator, as in
//! `v^-0.2`. Every product needs its `*`. So that formulas can be pasted, `**`, `−`, `×`, `·`, `÷`, `π`, superscript
//! exponents and every kind of space are understood too.
//!
//! | Kind | Names |
//! | --- | --- |
//! | Constants | `pi`, `e` |
//! | One argument | `sqrt`, `cbrt`, `abs`, `exp`, `ln`, `log` (natural), `log10`, `log2`, `sign`, `erf` |
//! | | `sin`, `cos`, `tan`, `asin`, `acos`, `atan`, `sinh`, `cosh`, `tanh`, `asinh`, `acosh`, `atanh` |
//! | Two arguments | `pow`, `hypot`, `atan2` |
//! | Two or more | `min`, `max` |
//!
//! `if(c, a, b)` is `a` where the condition `c` holds, and `b` elsewhere. A condition compares with `<`, `<=`, `>` or
//! `>=`, also in a chain such as `0 < x < 1`, and is joined to others by `and`, which binds more tightly, and `or`.
//!
//! No pass recurses, so the size of a formula is bounded by [`MAX_LENGTH`] and [`MAX_NESTING`], never by the stack.

mod advice;
mod bounds;
mod builtin;
mod degree;
mod derivative;
mod error;
mod feature;
mod formula;
mod graph;
mod lexer;
mod op;
mod parity;
mod parser;
mod power_law;
mod program;
mod ridge;
mod scope;
mod separation;
mod text;

pub use builtin::is_reserved;
pub use error::ParseError;
pub use feature::{Feature, Profile};
pub use formula::Formula;
pub use parser::{MAX_LENGTH, MAX_NESTING};
pub use ridge::Ridge;
pub use scope::Scope;
