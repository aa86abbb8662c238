//! Interval arithmetic: bounds on an expression over a box of its slots.
//!
//! Rounding is not directed, so the bounds hold to a few units in the last place. Arguments outside the domain of an
//! operation are left out.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::graph::Node;
use crate::op::{Bits, Exponent, Op};

type Range = [f64; 2];

const ALL: Range = [f64::NEG_INFINITY, f64::INFINITY];

pub(crate) fn bounds(nodes: &[Node], slots: &[Range]) -> Range {
    let mut ranges: Vec<Range> = Vec::with_capacity(nodes.len());
    for node in nodes {
        let range = match node.op {
            Op::Slot(slot) => slots.get(slot).copied().unwrap_or(ALL),
            Op::Mul if node.args[0] == node.args[1] => apply(Op::Raise(Exponent::Two), [ranges[node.args[0]]; 3]),
            op => apply(op, node.args.map(|id| ranges.get(id).copied().unwrap_or(ALL))),
        };
        ranges.push(if range[0] <= range[1] { range } else { ALL });
    }
    ranges.pop().unwrap_or(ALL)
}

fn apply(op: Op, [a, b, c]: [Range; 3]) -> Range {
    let monotone = |range: Range| hull(range.map(|end| op.apply(|_| end, &[])));
    let within = |low: f64, high: f64| a.map(|end| end.clamp(low, high));
    match op {
        Op::Constant(Bits(value)) => [value; 2],
        Op::Slot(_) => ALL,
        Op::Shift(_) | Op::Scale(_) | Op::Cbrt | Op::Exp | Op::Atan | Op::Sinh | Op::Tanh | Op::Asinh => monotone(a),
        Op::Erf | Op::Sign | Op::Positive | Op::NonNegative => monotone(a),
        Op::Abs | Op::Cosh => monotone(magnitude(a)),
        Op::Ln | Op::Log10 | Op::Log2 => monotone(within(0.0, f64::INFINITY)),
        Op::Asin | Op::Acos | Op::Atanh => monotone(within(-1.0, 1.0)),
        Op::Acosh => monotone(within(1.0, f64::INFINITY)),
        Op::Raise(exponent) => match exponent.value() % 2.0 {
            0.0 => monotone(magnitude(a)),
            -1.0 if a[0] <= 0.0 && a[1] >= 0.0 => ALL,
            1.0 | -1.0 => monotone(a),
            _ => monotone(within(0.0, f64::INFINITY)),
        },
        Op::Sin => cosine(a.map(|end| end - FRAC_PI_2)),
        Op::Cos => cosine(a),
        Op::Tan if meets(a, FRAC_PI_2, PI) => ALL,
        Op::Tan => monotone(a),
        Op::Add | Op::Min | Op::Max => [0, 1].map(|end| op.apply(|i| [a, b][i][end], &[])),
        Op::Sub => [a[0] - b[1], a[1] - b[0]],
        Op::Mul => product(a, b),
        Op::Div if a == [0.0; 2] => a,
        Op::Div => product(a, apply(Op::Raise(Exponent::new(-1.0)), [b; 3])),
        Op::Pow if a[0] < 0.0 => ALL,
        Op::Pow => product(a.map(f64::ln), b).map(f64::exp),
        Op::Atan2 => [-PI, PI],
        Op::Hypot => [0, 1].map(|end| magnitude(a)[end].hypot(magnitude(b)[end])),
        Op::Select | Op::If => {
            let [low, high] =
                a.map(|end| op.apply(|i| [end, 1.0, 0.0][i], &[])).map(|first| if first > 0.0 { b } else { c });
            hull([low[0], low[1], high[0], high[1]])
        }
    }
}

fn hull<const N: usize>(values: [f64; N]) -> Range {
    values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| [low.min(x), high.max(x)])
}

fn magnitude([low, high]: Range) -> Range {
    [low.max(-high).max(0.0), high.max(-low)]
}

/// An infinite end is never reached, so zero times it is zero.
fn product(a: Range, b: Range) -> Range {
    hull([a[0] * b[0], a[0] * b[1], a[1] * b[0], a[1] * b[1]].map(|x| if x.is_nan() { 0.0 } else { x }))
}

/// Whether a range holds `point`, give or take whole periods.
fn meets([low, high]: Range, point: f64, period: f64) -> bool {
    ((low - point) / period).ceil() <= ((high - point) / period).floor()
}

fn cosine(a: Range) -> Range {
    let [low, high] = hull(a.map(f64::cos));
    [if meets(a, PI, TAU) { -1.0 } else { low }, if meets(a, 0.0, TAU) { 1.0 } else { high }]
}
