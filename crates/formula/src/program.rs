//! Expressions compiled to a flat list of steps on a few registers.

use blowup_dense::{Lanes, vectorised};

use crate::graph::Node;
use crate::op::Op;

#[derive(Clone, Debug)]
struct Step {
    op: Op,
    sources: [usize; 3],
    target: usize,
}

/// The steps that evaluate an expression. The last one gives its value.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    steps: Vec<Step>,
    registers: usize,
}

impl Program {
    /// Gives each node a register, which is free again after the node's last use.
    pub fn compile(nodes: &[Node]) -> Self {
        let mut uses = vec![0_usize; nodes.len()];
        for &operand in nodes.iter().flat_map(Node::operands) {
            uses[operand] += 1;
        }
        let mut program = Self { steps: Vec::with_capacity(nodes.len()), registers: 0 };
        let mut register_of = Vec::with_capacity(nodes.len());
        let mut free = Vec::new();
        for node in nodes {
            for &operand in node.operands() {
                uses[operand] -= 1;
                if uses[operand] == 0 {
                    free.push(register_of[operand]);
                }
            }
            let target = free.pop().unwrap_or(program.registers);
            program.registers = program.registers.max(target + 1);
            program.steps.push(Step { op: node.op, sources: node.renamed_args(&register_of), target });
            register_of.push(target);
        }
        program
    }

    /// Registers must be zeroed on every call, so small programs get a small set.
    #[inline]
    pub fn eval(&self, slots: &[f64]) -> f64 {
        if self.registers <= 8 { self.run(&mut [0.0; 8], slots) } else { self.eval_large(slots) }
    }

    fn eval_large(&self, slots: &[f64]) -> f64 {
        match self.registers {
            ..=32 => self.run(&mut [0.0; 32], slots),
            33..=256 => self.run(&mut [0.0; 256], slots),
            count => self.run(&mut vec![0.0; count], slots),
        }
    }

    pub fn eval_lanes(&self, slots: &[Lanes]) -> Lanes {
        let (mut few, mut many) = ([Lanes::default(); 4], Vec::new());
        if self.registers > few.len() {
            many.resize(self.registers, Lanes::default());
        }
        let registers = if many.is_empty() { &mut few[..] } else { &mut many[..] };
        vectorised(
            #[inline(always)]
            || {
                for step in &self.steps {
                    registers[step.target] = step.op.apply_lanes(|i| registers[step.sources[i]], slots);
                }
            },
        );
        self.steps.last().map_or(Lanes::splat(f64::NAN), |last| registers[last.target])
    }

    fn run(&self, registers: &mut [f64], slots: &[f64]) -> f64 {
        let mut value = f64::NAN;
        for step in &self.steps {
            value = step.op.apply(|i| registers[step.sources[i]], slots);
            registers[step.target] = value;
        }
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Scope, derivative::differentiate, parser::parse};

    fn nodes(text: &str) -> Vec<Node> {
        parse(text, &Scope::new(&["x", "y"])).unwrap()
    }

    #[test]
    fn shares_subexpressions_and_folds_constants() {
        // x, y, their sum, its sine, the sum of the sines, and one scaling.
        assert_eq!(Program::compile(&nodes("(sin(x + y) + sin(y + x)) * (2*pi) * sqrt(2)")).steps.len(), 6);
    }

    #[test]
    fn a_long_sum_and_its_derivative_need_few_registers() {
        let terms: Vec<_> = (2..2000).map(|k| format!("sin({k}*x)*exp(y + {k})")).collect();
        let sum = nodes(&terms.join(" + "));
        assert!(Program::compile(&sum).registers <= 8);
        assert!(Program::compile(&differentiate(&sum, 0)).registers <= 8);
    }

    #[test]
    fn second_derivatives_grow_linearly() {
        let nested = nodes(&format!("{}x{}", "sin(y*x*".repeat(300), ")".repeat(300)));
        assert!(differentiate(&differentiate(&nested, 0), 1).len() < 12 * nested.len());
    }
}
