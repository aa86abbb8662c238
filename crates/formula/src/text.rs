//! Writing a formula down.

use crate::op::Op;
use crate::{Formula, MAX_LENGTH, builtin};

impl Formula {
    /// A text that reads as this formula where slot `i` is called `names[i]`. `None` if it would be too long to read.
    pub fn text(&self, names: &[&str]) -> Option<String> {
        let mut texts: Vec<String> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let operands: Vec<&str> = node.operands().iter().map(|&id| &texts[id][..]).collect();
            texts.push(write(node.op, &operands, names).filter(|text| text.len() <= MAX_LENGTH)?);
        }
        texts.pop()
    }
}

fn write(op: Op, operands: &[&str], names: &[&str]) -> Option<String> {
    let number = |x: f64| x.is_finite().then(|| if x < 0.0 { format!("({x:?})") } else { format!("{x:?}") });
    let [a, b, c] = [0, 1, 2].map(|k| operands.get(k).copied().unwrap_or_default());
    Some(match op {
        Op::Constant(value) => number(value.0)?,
        Op::Slot(slot) => (*names.get(slot)?).into(),
        Op::Shift(term) => format!("({a} + {})", number(term.0)?),
        Op::Scale(factor) => format!("({} * {a})", number(factor.0)?),
        Op::Raise(exponent) => format!("({a}^{})", number(exponent.value())?),
        Op::Add => format!("({a} + {b})"),
        Op::Sub => format!("({a} - {b})"),
        Op::Mul => format!("({a} * {b})"),
        Op::Div => format!("({a} / {b})"),
        Op::Positive => format!("if({a} > 0, 1, 0)"),
        Op::NonNegative => format!("if({a} >= 0, 1, 0)"),
        Op::Select => format!("if({a} >= 0, {b}, {c})"),
        Op::If => format!("if({a} > 0, {b}, {c})"),
        _ => format!("{}({})", builtin::functions().find(|entry| entry.1 == op)?.0, operands.join(", ")),
    })
}
