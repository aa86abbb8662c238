//! Recognises expressions that are even or odd in one variable.

use crate::graph::Node;
use crate::op::Op;

/// Whether the expression is odd in the slot rather than even. `None` if its operations do not prove either.
pub(crate) fn parity(nodes: &[Node], slot: usize) -> Option<bool> {
    let mut odd: Vec<bool> = Vec::with_capacity(nodes.len());
    for node in nodes {
        let [a, b, c] = std::array::from_fn(|i| node.operands().get(i).is_some_and(|&id| odd[id]));
        odd.push(match node.op {
            Op::Slot(used) => used == slot,
            _ if !(a || b || c) => false,
            Op::Abs | Op::Cos | Op::Cosh | Op::Hypot => false,
            Op::Scale(_) | Op::Cbrt | Op::Sin | Op::Tan | Op::Asin | Op::Atan => true,
            Op::Sinh | Op::Tanh | Op::Asinh | Op::Atanh => true,
            Op::Raise(exponent) if exponent.value().fract() == 0.0 => exponent.value() % 2.0 != 0.0,
            Op::Mul | Op::Div => a != b,
            Op::Add | Op::Sub if a == b => true,
            _ => return None,
        });
    }
    odd.pop()
}
