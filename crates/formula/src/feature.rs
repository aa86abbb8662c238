//! The places where an expression may change on a far shorter scale than its operands do.
//!
//! Sums and products of smooth functions are smooth. Only a few operations can make a kink, a step, a bump or a ripple,
//! and each does so at known values of its argument. So where those arguments are followed, nothing can hide.

use crate::Formula;
use crate::graph::{Graph, Id, Node};
use crate::op::{Exponent, Op};

/// A power from this exponent on falls off like an exponential.
const STEEP_POWER: f64 = 12.0;
/// The logarithm of a steep power is cut off here, well below where the power ceases to matter.
const LEAST_LOGARITHM: f64 = -60.0;

/// What happens to a formula as the argument of a [`Feature`] varies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Profile {
    /// The slope jumps at 0, as for `abs`, `min` and `max`.
    Kink,
    /// The value jumps at 0, as for `sign` and `if`.
    Step,
    /// The value passes from one limit to another within a few units of 0, as for `tanh`, `erf` and `atan`.
    Sigmoid,
    /// The value changes by a factor e with each unit, as for `exp` and high powers.
    Exponential,
    /// The value is infinite at 0, as for a denominator.
    Pole,
    /// The value repeats every 2π.
    Wave,
    /// The value is an exponential of the argument's square. Only a [ridge](Feature::as_ridge) has this profile.
    Bell,
}

/// One operation of a formula that can make it change abruptly.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Feature {
    /// How it depends on its argument.
    pub profile: Profile,
    /// That argument, in the formula's slots.
    pub argument: Formula,
}

impl Formula {
    /// The operations that can make kinks, steps, bumps or ripples, each after those that its argument has.
    pub fn features(&self) -> impl Iterator<Item = Feature> {
        let mut graph = Graph::from_nodes(&self.nodes);
        self.nodes.iter().filter_map(move |node| {
            let (profile, argument) = classify(&mut graph, &self.nodes, node)?;
            let varies = graph.value(argument).is_none();
            varies.then(|| Feature { profile, argument: Self::compile(graph.finish(argument)) })
        })
    }
}

fn classify(graph: &mut Graph, nodes: &[Node], node: &Node) -> Option<(Profile, Id)> {
    let [a, b, _] = node.args;
    Some(match node.op {
        Op::Abs | Op::Cbrt => (Profile::Kink, a),
        Op::Min | Op::Max => (Profile::Kink, graph.apply(Op::Sub, &[a, b])),
        Op::Sign | Op::Positive | Op::NonNegative | Op::Select => (Profile::Step, a),
        // The angle jumps across the negative x-axis.
        Op::Atan2 => (Profile::Step, a),
        Op::Tanh | Op::Erf | Op::Atan => (Profile::Sigmoid, a),
        Op::Exp | Op::Sinh | Op::Cosh => (Profile::Exponential, a),
        Op::Sin | Op::Cos | Op::Tan => (Profile::Wave, a),
        Op::Div => (Profile::Pole, b),
        Op::Pow => {
            let logarithm = floored_logarithm(graph, a, 1.0);
            (Profile::Exponential, graph.apply(Op::Mul, &[logarithm, b]))
        }
        Op::Raise(exponent) if exponent.value().abs() >= STEEP_POWER => {
            (Profile::Exponential, floored_logarithm(graph, a, exponent.value().abs()))
        }
        Op::Raise(exponent) if exponent.value() < 0.0 => (Profile::Pole, a),
        // A root of a square is a power of a magnitude.
        Op::Raise(exponent) if exponent.value().fract() != 0.0 && nodes[a].op == Op::Raise(Exponent::Two) => {
            (Profile::Kink, nodes[a].args[0])
        }
        _ => return None,
    })
}

/// ln |a|^power, where that is not far below 0.
fn floored_logarithm(graph: &mut Graph, a: Id, power: f64) -> Id {
    let magnitude = graph.apply(Op::Abs, &[a]);
    let logarithm = graph.apply(Op::Ln, &[magnitude]);
    let operands = [graph.scale(logarithm, power), graph.constant(LEAST_LOGARITHM)];
    graph.apply(Op::Max, &operands)
}
