//! Expressions as graphs in which equal subexpressions are one node, simplified while they are built.

use std::collections::HashMap;

use crate::op::{Bits, Exponent, Op};

/// The position of a node in its list.
pub(crate) type Id = usize;

/// An operation and its operands, which always come earlier in the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub op: Op,
    /// Entries beyond the operation's arity are zero.
    pub args: [Id; 3],
}

impl Node {
    pub fn operands(&self) -> &[Id] {
        &self.args[..self.op.arity()]
    }

    /// The operands, each replaced by its entry in `table`.
    pub fn renamed_args(&self, table: &[Id]) -> [Id; 3] {
        std::array::from_fn(|i| self.operands().get(i).map_or(0, |&id| table[id]))
    }
}

/// An expression under construction.
#[derive(Default)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    ids: HashMap<Node, Id>,
}

impl Graph {
    /// Continues a finished expression, whose nodes keep their positions.
    pub fn from_nodes(nodes: &[Node]) -> Self {
        Self { nodes: nodes.to_vec(), ids: nodes.iter().copied().zip(0..).collect() }
    }

    /// The nodes that `root` depends on, ending with `root`.
    ///
    /// Each is placed just before its first use, so that few values are alive at once.
    pub fn finish(&self, root: Id) -> Vec<Node> {
        const UNPLACED: Id = Id::MAX;
        let mut position = vec![UNPLACED; self.nodes.len()];
        let mut placed = Vec::new();
        let mut path = vec![root];
        while let Some(&id) = path.last() {
            let node = &self.nodes[id];
            if let Some(&operand) = node.operands().iter().find(|&&operand| position[operand] == UNPLACED) {
                path.push(operand);
            } else {
                position[id] = placed.len();
                placed.push(Node { op: node.op, args: node.renamed_args(&position) });
                path.pop();
            }
        }
        placed
    }

    pub fn constant(&mut self, value: f64) -> Id {
        self.intern(Op::Constant(Bits(value)), &[])
    }

    pub fn slot(&mut self, slot: usize) -> Id {
        self.intern(Op::Slot(slot), &[])
    }

    /// The value of a node that is a constant.
    pub fn value(&self, id: Id) -> Option<f64> {
        match self.nodes[id].op {
            Op::Constant(value) => Some(value.0),
            _ => None,
        }
    }

    /// Applies an operation with at least one operand, and simplifies the result.
    pub fn apply(&mut self, op: Op, operands: &[Id]) -> Id {
        let values: [Option<f64>; 3] = std::array::from_fn(|i| operands.get(i).and_then(|&id| self.value(id)));
        if values[..operands.len()].iter().all(Option::is_some) {
            return self.constant(op.apply(|i| values[i].unwrap_or(f64::NAN), &[]));
        }
        match (op, operands, values) {
            (Op::Shift(Bits(0.0)) | Op::Scale(Bits(1.0)), &[a], _) => a,
            (Op::Scale(Bits(0.0)), ..) | (Op::Div, _, [Some(0.0), ..]) => self.constant(0.0),
            (Op::Scale(Bits(outer)), &[a], _) => match self.nodes[a] {
                Node { op: Op::Scale(Bits(inner)), args } if (outer * inner).is_normal() => {
                    self.scale(args[0], outer * inner)
                }
                _ => self.intern(op, operands),
            },
            (Op::Raise(exponent), &[a], _) => self.simplify_power(a, exponent.value()),
            (Op::Add, &[a, _], [_, Some(c), _]) | (Op::Add, &[_, a], [Some(c), ..]) => self.shift(a, c),
            (Op::Sub, &[a, _], [_, Some(c), _]) => self.shift(a, -c),
            (Op::Sub, &[_, b], [Some(0.0), ..]) => self.scale(b, -1.0),
            (Op::Mul, &[a, _], [_, Some(c), _]) | (Op::Mul, &[_, a], [Some(c), ..]) => self.scale(a, c),
            (Op::Div, &[a, _], [_, Some(c), _]) if has_exact_reciprocal(c) => self.scale(a, 1.0 / c),
            (Op::Pow, &[a, _], [_, Some(c), _]) => self.raise(a, c),
            (Op::Add, &[a, b], _) => self.intern(op, &[a.min(b), a.max(b)]),
            (Op::Mul, &[a, b], _) => self.simplify_product(a, b),
            (Op::Select | Op::If, &[_, b, c], _) if b == c => b,
            (Op::If, &[_, b, c], [Some(count), ..]) if !count.is_nan() => [c, b][usize::from(count > 0.0)],
            (Op::Div, &[a, b], _) if self.is_magnitude_of(b, a) || self.is_magnitude_of(a, b) => {
                self.simplify_sign(a, b)
            }
            _ => self.intern(op, operands),
        }
    }

    pub fn shift(&mut self, a: Id, term: f64) -> Id {
        self.apply(Op::Shift(Bits(term)), &[a])
    }

    pub fn scale(&mut self, a: Id, factor: f64) -> Id {
        self.apply(Op::Scale(Bits(factor)), &[a])
    }

    pub fn raise(&mut self, a: Id, exponent: f64) -> Id {
        self.apply(Op::Raise(Exponent::new(exponent)), &[a])
    }

    /// Joins `sqrt(s)^3` into `s^1.5`, whose derivative at 0 is not 0·∞.
    ///
    /// Both exponents must be fractional, so that both forms are undefined for a negative base.
    fn simplify_power(&mut self, a: Id, exponent: f64) -> Id {
        if exponent == 0.0 {
            return self.constant(1.0);
        }
        if exponent == 1.0 {
            return a;
        }
        // An even power of a magnitude has no kink.
        let Node { op, args } = self.nodes[a];
        if op == Op::Abs && exponent % 2.0 == 0.0 {
            return self.raise(args[0], exponent);
        }
        let (base, inner) = self.split_power(a);
        let joins = is_fractional(inner) && is_fractional(inner * exponent);
        let (base, exponent) = if joins { (base, inner * exponent) } else { (a, exponent) };
        self.intern(Op::Raise(Exponent::new(exponent)), &[base])
    }

    /// Joins `3*s*sqrt(s)` into `3*s^1.5`, for the same reason as [`Self::simplify_power`].
    fn simplify_product(&mut self, a: Id, b: Id) -> Id {
        let [(l, (base, p)), (m, (other, q))] =
            [a, b].map(|id| self.split_factor(id)).map(|(factor, id)| (factor, self.split_power(id)));
        if base == other && is_fractional(p + q) && (l * m).is_normal() {
            let power = self.raise(base, p + q);
            return self.scale(power, l * m);
        }
        self.intern(Op::Mul, &[a.min(b), a.max(b)])
    }

    /// Whether `magnitude` is `abs(x)` and `of` is `x`, apart from constant factors.
    fn is_magnitude_of(&self, magnitude: Id, of: Id) -> bool {
        let Node { op, args } = self.nodes[self.split_factor(magnitude).1];
        op == Op::Abs && self.split_factor(args[0]).1 == self.split_factor(of).1
    }

    /// Reads `x/abs(x)` and `abs(x)/x` as the steps that they are, which have a value at 0 and no pole there.
    fn simplify_sign(&mut self, a: Id, b: Id) -> Id {
        let [(l, numerator), (m, denominator)] = [a, b].map(|id| self.split_factor(id));
        let below = self.is_magnitude_of(b, a);
        let (inner, x) = self.split_factor(self.nodes[if below { denominator } else { numerator }].args[0]);
        let sign = self.apply(Op::Sign, &[x]);
        self.scale(sign, l / m * if below { inner.abs().recip() } else { inner.abs() })
    }

    fn split_factor(&self, id: Id) -> (f64, Id) {
        match self.nodes[id] {
            Node { op: Op::Scale(factor), args } => (factor.0, args[0]),
            _ => (1.0, id),
        }
    }

    fn split_power(&self, id: Id) -> (Id, f64) {
        match self.nodes[id] {
            Node { op: Op::Raise(exponent), args } => (args[0], exponent.value()),
            _ => (id, 1.0),
        }
    }

    fn intern(&mut self, op: Op, operands: &[Id]) -> Id {
        let node = Node { op, args: std::array::from_fn(|i| operands.get(i).copied().unwrap_or(0)) };
        *self.ids.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }
}

fn is_fractional(value: f64) -> bool {
    value.is_finite() && value.fract() != 0.0
}

/// Holds for powers of two. Other divisions stay, so that `1 - (x/49)^2` is exactly zero at 49.
fn has_exact_reciprocal(value: f64) -> bool {
    value.is_normal() && value.to_bits().trailing_zeros() >= f64::MANTISSA_DIGITS - 1
}
