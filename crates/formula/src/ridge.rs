//! Ridges: features whose argument turns on a whole curve or surface, as those of `exp(-z^2)` and `abs(z) < 1` do.
//!
//! Samples cannot follow such an argument across a cell that is wider than the ridge. They can follow z.

use crate::graph::{Graph, Id, Node};
use crate::op::{Exponent, Op};
use crate::{Feature, Formula, Profile};

/// A feature in terms of a coordinate across it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ridge {
    /// The coordinate, which is 0 on the crest, and ±1 on the flanks.
    pub across: Formula,
    /// Features that stand for the whole ridge, and whose arguments do not turn on it.
    pub flanks: Vec<Feature>,
}

/// offset + factor·|z|^power.
struct Even {
    offset: f64,
    factor: f64,
    z: Id,
    power: f64,
}

impl Even {
    fn of(nodes: &[Node]) -> Option<Self> {
        let constant = |id: Id| if let Op::Constant(value) = nodes[id].op { Some(value.0) } else { None };
        let (mut offset, mut factor, mut node) = (0.0, 1.0, *nodes.last()?);
        loop {
            let [a, b, _] = node.args;
            let (term, times, inner) = match node.op {
                Op::Abs => return Some(Self { offset, factor, z: a, power: 1.0 }),
                Op::Raise(Exponent::Two) => return Some(Self { offset, factor, z: a, power: 2.0 }),
                Op::Shift(term) => (term.0, 1.0, a),
                Op::Scale(times) => (0.0, times.0, a),
                Op::Div => (0.0, constant(b)?.recip(), a),
                Op::Sub => (constant(a)?, -1.0, b),
                _ => return None,
            };
            (offset, factor, node) = (offset + factor * term, factor * times, nodes[inner]);
        }
    }
}

impl Feature {
    /// The feature as a ridge, if its argument has that form.
    pub fn as_ridge(&self) -> Option<Ridge> {
        let Even { offset, factor, z, power } = Even::of(&self.argument.nodes)?;
        let is_bell = self.profile == Profile::Exponential && power == 2.0 && offset == 0.0;
        let has_two_sides =
            matches!((self.profile, power), (Profile::Kink | Profile::Step, _) | (Profile::Sigmoid, 1.0));
        let width = if is_bell { factor.abs().recip() } else { -offset / factor };
        ((is_bell || has_two_sides) && width.is_normal() && width > 0.0).then_some(())?;
        let mut graph = Graph::from_nodes(&self.argument.nodes);
        let across = graph.scale(z, width.powf(-power.recip()));
        let mut flank = |side: f64| {
            let beyond = graph.shift(across, -side);
            let argument = graph.scale(beyond, offset.abs());
            Self { profile: self.profile, argument: Formula::compile(graph.finish(argument)) }
        };
        let sides = (!is_bell).then(|| vec![flank(-1.0), flank(1.0)]);
        let across = Formula::compile(graph.finish(across));
        let flanks = sides.unwrap_or_else(|| vec![Self { profile: Profile::Bell, argument: across.clone() }]);
        Some(Ridge { across, flanks })
    }
}
