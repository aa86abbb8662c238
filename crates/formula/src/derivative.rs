//! Symbolic differentiation. Each node adds a bounded number of nodes, so derivatives stay small.

use std::f64::consts::{FRAC_2_SQRT_PI, LOG2_E, LOG10_E};

use crate::graph::{Graph, Id, Node};
use crate::op::Op;

/// The derivative of a finished expression with respect to a slot.
pub(crate) fn differentiate(nodes: &[Node], slot: usize) -> Vec<Node> {
    let mut graph = Graph::from_nodes(nodes);
    let (zero, one) = (graph.constant(0.0), graph.constant(1.0));
    let mut slopes = Vec::with_capacity(nodes.len());
    for (id, node) in nodes.iter().enumerate() {
        let slope = if node.op == Op::Slot(slot) {
            one
        } else if node.operands().iter().all(|&operand| slopes[operand] == zero) {
            zero
        } else {
            let slope = chain_rule(&mut graph, id, node, node.renamed_args(&slopes));
            // A folded −0 is another node than 0.
            if graph.value(slope) == Some(0.0) { zero } else { slope }
        };
        slopes.push(slope);
    }
    graph.finish(slopes.last().copied().unwrap_or(zero))
}

/// The derivative of `node`, whose value is `f`, from the derivatives of its operands.
fn chain_rule(g: &mut Graph, f: Id, node: &Node, [da, db, dc]: [Id; 3]) -> Id {
    let [a, b, _] = node.args;
    let outer = match node.op {
        Op::Constant(_) | Op::Slot(_) | Op::Sign | Op::Positive | Op::NonNegative => return g.constant(0.0),
        Op::Shift(_) => return da,
        Op::Scale(factor) => return g.scale(da, factor.0),
        Op::Add | Op::Sub => return g.apply(node.op, &[da, db]),
        Op::Mul => return combine(g, [b, da], Op::Add, [a, db]),
        Op::Div => {
            let correction = product(g, f, db);
            let numerator = g.apply(Op::Sub, &[da, correction]);
            return g.apply(Op::Div, &[numerator, b]);
        }
        Op::Pow => {
            // Not f·b/a, which is 0/0 at a = 0.
            let lowered = g.shift(b, -1.0);
            let power = g.apply(Op::Pow, &[a, lowered]);
            let by_base = product(g, b, power);
            let logarithm = g.apply(Op::Ln, &[a]);
            let by_exponent = product(g, f, logarithm);
            return combine(g, [by_base, da], Op::Add, [by_exponent, db]);
        }
        Op::Atan2 => {
            let numerator = combine(g, [b, da], Op::Sub, [a, db]);
            let denominator = combine(g, [a, a], Op::Add, [b, b]);
            return g.apply(Op::Div, &[numerator, denominator]);
        }
        Op::Hypot => {
            let numerator = combine(g, [a, da], Op::Add, [b, db]);
            return g.apply(Op::Div, &[numerator, f]);
        }
        Op::Min | Op::Max => {
            let lead = g.apply(Op::Sub, &if node.op == Op::Max { [a, b] } else { [b, a] });
            return g.apply(Op::Select, &[lead, da, db]);
        }
        Op::Abs => {
            let opposite = g.scale(da, -1.0);
            return g.apply(Op::Select, &[a, da, opposite]);
        }
        Op::Select | Op::If => return g.apply(node.op, &[a, db, dc]),
        Op::Erf => {
            let exponent = scaled_power(g, -1.0, a, 2.0);
            let bell = g.apply(Op::Exp, &[exponent]);
            g.scale(bell, FRAC_2_SQRT_PI)
        }
        Op::Raise(exponent) => scaled_power(g, exponent.value(), a, exponent.value() - 1.0),
        Op::Cbrt => scaled_power(g, 1.0 / 3.0, f, -2.0),
        Op::Exp => f,
        Op::Ln => g.raise(a, -1.0),
        Op::Log10 => scaled_power(g, LOG10_E, a, -1.0),
        Op::Log2 => scaled_power(g, LOG2_E, a, -1.0),
        Op::Sin => g.apply(Op::Cos, &[a]),
        Op::Cos => {
            let sine = g.apply(Op::Sin, &[a]);
            g.scale(sine, -1.0)
        }
        Op::Tan => quadratic_power(g, 1.0, f, 1.0, 1.0),
        Op::Asin => quadratic_power(g, -1.0, a, 1.0, -0.5),
        Op::Acos => {
            let of_arcsine = quadratic_power(g, -1.0, a, 1.0, -0.5);
            g.scale(of_arcsine, -1.0)
        }
        Op::Atan => quadratic_power(g, 1.0, a, 1.0, -1.0),
        Op::Sinh => g.apply(Op::Cosh, &[a]),
        Op::Cosh => g.apply(Op::Sinh, &[a]),
        Op::Tanh => quadratic_power(g, -1.0, f, 1.0, 1.0),
        Op::Asinh => quadratic_power(g, 1.0, a, 1.0, -0.5),
        Op::Acosh => quadratic_power(g, 1.0, a, -1.0, -0.5),
        Op::Atanh => quadratic_power(g, -1.0, a, 1.0, -1.0),
    };
    product(g, outer, da)
}

/// `a·b`, where a constant zero wins even over a constant that is not finite, such as the ln 0 of `0^x`.
fn product(g: &mut Graph, a: Id, b: Id) -> Id {
    if g.value(a) == Some(0.0) || g.value(b) == Some(0.0) { g.constant(0.0) } else { g.apply(Op::Mul, &[a, b]) }
}

/// The sum or difference of two products.
fn combine(g: &mut Graph, left: [Id; 2], op: Op, right: [Id; 2]) -> Id {
    let terms = [left, right].map(|[a, b]| product(g, a, b));
    g.apply(op, &terms)
}

/// `factor·x^exponent`.
fn scaled_power(g: &mut Graph, factor: f64, x: Id, exponent: f64) -> Id {
    let power = g.raise(x, exponent);
    g.scale(power, factor)
}

/// `(factor·x² + term)^exponent`.
fn quadratic_power(g: &mut Graph, factor: f64, x: Id, term: f64, exponent: f64) -> Id {
    let square = scaled_power(g, factor, x, 2.0);
    let sum = g.shift(square, term);
    g.raise(sum, exponent)
}
