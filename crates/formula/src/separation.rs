//! Splits a sum of terms in one variable each.

use crate::graph::{Graph, Id, Node};
use crate::op::Op;

/// The terms in `slot` as an expression in slot 0, with the constant terms if `slot` is 0.
///
/// `None` unless the expression is a sum of terms that each read one slot, below `slots`.
pub(crate) fn part(nodes: &[Node], slots: usize, slot: usize) -> Option<Vec<Node>> {
    let mut graph = Graph::default();
    let zero = graph.constant(0.0);
    // For each node: the slots that it reads as bits, its copy if that is one slot at most, and its part.
    let (mut reads, mut copies, mut parts) = (Vec::<u64>::new(), Vec::<Id>::new(), Vec::<Option<Id>>::new());
    for node in nodes {
        let (read, copy) = match node.op {
            Op::Slot(used) => ((used < slots).then(|| 1 << used)?, graph.slot(0)),
            Op::Constant(value) => (0, graph.constant(value.0)),
            op => {
                let operands = node.renamed_args(&copies);
                (node.operands().iter().fold(0, |read, &id| read | reads[id]), graph.apply(op, &operands[..op.arity()]))
            }
        };
        let [a, b, _] = node.args;
        parts.push(match node.op {
            _ if read.count_ones() <= 1 => Some(if read.max(1) == 1 << slot { copy } else { zero }),
            Op::Shift(_) if slot > 0 => parts[a],
            Op::Shift(_) | Op::Scale(_) => parts[a].map(|a| graph.apply(node.op, &[a])),
            Op::Add | Op::Sub => parts[a].zip(parts[b]).map(|(a, b)| graph.apply(node.op, &[a, b])),
            Op::Div if reads[b] == 0 => parts[a].map(|a| graph.apply(Op::Div, &[a, copies[b]])),
            _ => None,
        });
        reads.push(read);
        copies.push(copy);
    }
    parts.pop()?.map(|root| graph.finish(root))
}
