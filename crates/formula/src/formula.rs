//! The public face of a parsed formula.

use blowup_dense::Lanes;

use crate::bounds::bounds;
use crate::degree::degree;
use crate::derivative::differentiate;
use crate::graph::Node;
use crate::op::Op;
use crate::parity::parity;
use crate::power_law::power_law;
use crate::program::Program;
use crate::{ParseError, Scope, parser, separation};

/// A real function of numbered slots, compiled for fast evaluation.
///
/// Formulas are simplified as they are read. Constant factors are gathered, which may change the last digit, and
/// `0*x` is 0 whatever `x` is.
#[derive(Clone, Debug)]
pub struct Formula {
    pub(crate) nodes: Vec<Node>,
    program: Program,
}

/// Formulas are equal if they are the same operations after simplification.
impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.nodes == other.nodes
    }
}

impl Formula {
    /// Reads a formula whose names are defined by `scope`.
    ///
    /// # Errors
    ///
    /// Reports the first mistake in the text. A value that is not finite, such as `1/0`, is not a mistake here.
    pub fn parse(text: &str, scope: &Scope) -> Result<Formula, ParseError> {
        parser::parse(text, scope).map(Self::compile)
    }

    /// The value at `slots`. A slot beyond the end of the slice reads as NaN.
    #[inline]
    pub fn eval(&self, slots: &[f64]) -> f64 {
        self.program.eval(slots)
    }

    /// The values at several points at once. They may differ from those of [`Formula::eval`] in the last digits.
    pub fn eval_lanes(&self, slots: &[Lanes]) -> Lanes {
        self.program.eval_lanes(slots)
    }

    /// The partial derivative with respect to a slot.
    ///
    /// At a kink, `abs` takes the branch of positive arguments, and `min` and `max` that of the earlier argument.
    #[must_use]
    pub fn derivative(&self, slot: usize) -> Formula {
        Self::compile(differentiate(&self.nodes, slot))
    }

    /// Whether the simplified formula reads a slot.
    pub fn uses(&self, slot: usize) -> bool {
        self.nodes.iter().any(|node| node.op == Op::Slot(slot))
    }

    /// Whether it has a function that can grow like a logarithm, and so like no power.
    pub fn has_logarithm(&self) -> bool {
        self.nodes
            .iter()
            .any(|node| matches!(node.op, Op::Ln | Op::Log10 | Op::Log2 | Op::Asinh | Op::Acosh | Op::Atanh))
    }

    /// The value of a formula that reads no slot.
    pub fn as_constant(&self) -> Option<f64> {
        match self.nodes.last()?.op {
            Op::Constant(value) => Some(value.0),
            _ => None,
        }
    }

    /// `(l, q)` if the formula is `l·s^q` for positive values `s` of the slot, as `s^1.6`, `s^2/2` and `3*s*s` are.
    ///
    /// A formula that does not use the slot, or that uses another, gives `None`.
    pub fn as_power(&self, slot: usize) -> Option<(f64, f64)> {
        power_law(&self.nodes, slot).filter(|_| self.uses(slot))
    }

    /// Its total degree in the first `slots`, if its form shows it to be a polynomial in those.
    pub fn degree_in(&self, slots: usize) -> Option<u32> {
        degree(&self.nodes, 0..slots)
    }

    /// `Some(true)` if the formula is odd in a slot, `Some(false)` if it is even, and `None` if its form shows neither.
    pub fn is_odd(&self, slot: usize) -> Option<bool> {
        self.is_odd_about(slot, 0.0)
    }

    /// The same for a reflection of the slot about `centre`.
    pub fn is_odd_about(&self, slot: usize, centre: f64) -> Option<bool> {
        parity(&self.nodes, slot, centre)
    }

    /// If the formula is a sum of terms that each read one of the first `slots`, the sum for each of those, in slot 0.
    ///
    /// The constant terms go with the first. There may be at most 64 slots.
    pub fn separated(&self, slots: usize) -> Option<Vec<Formula>> {
        (0..slots).map(|slot| separation::part(&self.nodes, slots.min(64), slot).map(Self::compile)).collect()
    }

    /// A least and a greatest value between which the formula stays while each slot stays in its range.
    ///
    /// They come from interval arithmetic, so they are not tight where a slot is read twice, but tighten with the ranges.
    pub fn bounds(&self, slots: &[[f64; 2]]) -> [f64; 2] {
        bounds(&self.nodes, slots)
    }

    pub(crate) fn compile(nodes: Vec<Node>) -> Self {
        Self { program: Program::compile(&nodes), nodes }
    }
}
