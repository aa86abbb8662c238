//! Recognises expressions that are even or odd in one variable, about some value of it.

use crate::graph::Node;
use crate::op::Op;

/// Polynomials are expanded up to this degree, which shows the symmetry of products such as x²(10 − x)².
const MOST_DEGREE: usize = 8;
/// A coefficient below this share of the terms that were summed for it is rounding.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// The coefficients in the distance from the centre, each with the sum of the magnitudes of its terms.
type Polynomial = Vec<[f64; 2]>;

/// Whether the expression is odd in the slot about `centre`, rather than even. `None` if its operations prove neither.
pub(crate) fn parity(nodes: &[Node], slot: usize, centre: f64) -> Option<bool> {
    let mut odd: Vec<Option<bool>> = Vec::with_capacity(nodes.len());
    let mut polynomials: Vec<Option<Polynomial>> = Vec::with_capacity(nodes.len());
    for node in nodes {
        let polynomial = match node.op {
            Op::Slot(used) => (used == slot).then(|| vec![[centre, centre.abs()], [1.0; 2]]),
            op => expand(op, |i| polynomials[node.args[i]].as_ref()),
        };
        let vanishes = |first: usize| {
            let terms = polynomial.as_ref().map(|terms| terms.iter().skip(first).step_by(2));
            terms.is_some_and(|mut terms| terms.all(|[value, size]| value.abs() <= ROUNDING * size && size.is_finite()))
        };
        let operand = |i: usize| node.operands().get(i).map_or(Some(false), |&id| odd[id]);
        odd.push(match (vanishes(1), vanishes(0)) {
            (true, _) => Some(false),
            (_, true) => Some(true),
            _ if node.op == Op::Slot(slot) => None,
            _ => combine(node.op, [0, 1, 2].map(operand)),
        });
        polynomials.push(polynomial);
    }
    odd.pop()?
}

fn combine(op: Op, [a, b, c]: [Option<bool>; 3]) -> Option<bool> {
    let [a, b, c] = [a?, b?, c?];
    Some(match op {
        _ if !(a || b || c) => false,
        Op::Abs | Op::Cos | Op::Cosh | Op::Hypot => false,
        Op::Scale(_) | Op::Cbrt | Op::Sin | Op::Tan | Op::Asin | Op::Atan => true,
        Op::Sinh | Op::Tanh | Op::Asinh | Op::Atanh | Op::Erf | Op::Sign => true,
        Op::Raise(exponent) if exponent.value().fract() == 0.0 => exponent.value() % 2.0 != 0.0,
        Op::Mul | Op::Div => a != b,
        Op::Add | Op::Sub if a == b => true,
        Op::If if !a && b == c => true,
        _ => return None,
    })
}

fn expand<'a>(op: Op, operand: impl Fn(usize) -> Option<&'a Polynomial>) -> Option<Polynomial> {
    let constant = |value: f64| vec![[value, value.abs()]];
    match op {
        Op::Constant(value) => Some(constant(value.0)),
        Op::Shift(term) => Some(sum(operand(0)?, &constant(term.0))),
        Op::Scale(factor) => product(operand(0)?, &constant(factor.0)),
        Op::Add => Some(sum(operand(0)?, operand(1)?)),
        Op::Sub => Some(sum(operand(0)?, &product(operand(1)?, &constant(-1.0))?)),
        Op::Mul => product(operand(0)?, operand(1)?),
        Op::Div if operand(1)?.len() == 1 => product(operand(0)?, &constant(operand(1)?[0][0].recip())),
        Op::Raise(exponent) => {
            let degree = (2..=MOST_DEGREE).find(|&degree| degree as f64 == exponent.value())?;
            (0..degree).try_fold(constant(1.0), |power, _| product(&power, operand(0)?))
        }
        _ => None,
    }
}

fn sum(a: &Polynomial, b: &Polynomial) -> Polynomial {
    let term = |of: &Polynomial, k: usize| of.get(k).copied().unwrap_or_default();
    (0..a.len().max(b.len())).map(|k| [0, 1].map(|part| term(a, k)[part] + term(b, k)[part])).collect()
}

fn product(a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
    let mut terms = vec![[0.0; 2]; a.len() + b.len() - 1];
    for (i, a) in a.iter().enumerate() {
        for (term, b) in terms[i..].iter_mut().zip(b) {
            *term = [term[0] + a[0] * b[0], term[1] + a[1] * b[1]];
        }
    }
    (terms.len() <= MOST_DEGREE + 1).then_some(terms)
}
