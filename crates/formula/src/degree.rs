//! Recognises expressions that are polynomials in some of their variables.

use std::ops::Range;

use crate::graph::Node;
use crate::op::Op;

/// The total degree in the `slots`, with any functions of the others for coefficients. `None` if it is no polynomial.
pub(crate) fn degree(nodes: &[Node], slots: Range<usize>) -> Option<u32> {
    let mut degrees: Vec<u32> = Vec::with_capacity(nodes.len());
    for node in nodes {
        let [a, b, c] = [0, 1, 2].map(|i| node.operands().get(i).map_or(0, |&id| degrees[id]));
        degrees.push(match node.op {
            Op::Slot(slot) => slots.contains(&slot).into(),
            _ if [a, b, c] == [0; 3] => 0,
            Op::Shift(_) | Op::Scale(_) | Op::Add | Op::Sub => a.max(b),
            Op::Mul => a.checked_add(b)?,
            Op::Div if b == 0 => a,
            Op::Raise(power) if power.value() > 0.0 && power.value().fract() == 0.0 => {
                a.checked_mul(power.value() as u32)?
            }
            _ => return None,
        });
    }
    degrees.pop()
}
