//! An operator-precedence parser. Its stacks are on the heap, so deep formulas cannot overflow the thread's.

use std::ops::Range;

use crate::error::{ParseError, excerpt};
use crate::graph::{Graph, Id, Node};
use crate::lexer::{Kind, Token, token_at};
use crate::op::Op;
use crate::scope::{Meaning, Scope};
use crate::{advice, builtin};

/// The greatest length of a formula, in bytes.
pub const MAX_LENGTH: usize = 1 << 20;

/// The greatest number of brackets that may be open at once.
pub const MAX_NESTING: usize = 10_000;

/// How tightly an operator holds its operands.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
}

/// A number or a condition.
#[derive(Clone)]
struct Value {
    id: Id,
    /// For a condition, the operator that made it one.
    condition: Option<Range<usize>>,
}

impl From<Id> for Value {
    fn from(id: Id) -> Self {
        Self { id, condition: None }
    }
}

impl Value {
    fn number(self) -> Result<Id, ParseError> {
        let Some(span) = self.condition else { return Ok(self.id) };
        Err(ParseError::new(span, "a condition is not a number")
            .with_help("use it as the first argument of `if`, as in `if(x > 0, 1, 0)`"))
    }

    /// `user` is the word that needs a condition.
    fn condition(self, user: &Range<usize>) -> Result<Id, ParseError> {
        self.condition.map(|_| self.id).ok_or_else(|| {
            ParseError::new(user.clone(), "this needs a condition, not a number")
                .with_help("compare with `<`, `<=`, `>` or `>=`, as in `if(x > 0 and y > 0, a, b)`")
        })
    }
}

/// An operator that has its left operand and waits for its right one.
struct Pending {
    left: Value,
    op: Op,
    binding: Binding,
    token: Token,
}

/// An open bracket.
struct Group {
    /// The bracket, together with the name before it if this is a call.
    span: Range<usize>,
    function: Option<Op>,
    /// The finished arguments, each with the position of the comma after it.
    arguments: Vec<(Value, usize)>,
    /// The number of pending operators outside the bracket.
    floor: usize,
}

struct Parser<'a> {
    text: &'a str,
    scope: &'a Scope,
    graph: Graph,
    pending: Vec<Pending>,
    groups: Vec<Group>,
    /// The token read last.
    token: Token,
}

/// The nodes of a formula, its value last.
pub(crate) fn parse(text: &str, scope: &Scope) -> Result<Vec<Node>, ParseError> {
    if text.len() > MAX_LENGTH {
        let message = format!("the formula has {} bytes, but at most {MAX_LENGTH} are allowed", text.len());
        return Err(ParseError::new(text.floor_char_boundary(MAX_LENGTH)..text.len(), message));
    }
    let token = Token { kind: Kind::End, span: 0..0 };
    Parser { text, scope, graph: Graph::default(), pending: Vec::new(), groups: Vec::new(), token }.run()
}

impl Parser<'_> {
    fn run(mut self) -> Result<Vec<Node>, ParseError> {
        let mut value = Value::from(self.operand()?);
        loop {
            let previous = self.advance()?;
            let word = &self.text[self.token.span.clone()];
            value = match self.token.kind {
                Kind::Operator(op @ (Op::Add | Op::Sub)) => self.infix(value, op, Binding::Sum)?,
                Kind::Operator(op @ (Op::Mul | Op::Div)) => self.infix(value, op, Binding::Product)?,
                Kind::Operator(op) => self.infix(value, op, Binding::Power)?,
                Kind::Comparison(_, op) => self.comparison(value, op)?,
                // A condition counts its parts that hold, so these are a product and a sum.
                Kind::Name if word == "and" => self.infix(value, Op::Mul, Binding::And)?,
                Kind::Name if word == "or" => self.infix(value, Op::Add, Binding::Or)?,
                Kind::Comma => {
                    self.comma(value)?;
                    self.operand()?.into()
                }
                Kind::Superscript(exponent) => self.graph.raise(value.number()?, exponent).into(),
                Kind::Close => self.close(value)?,
                Kind::Number(_) | Kind::Name | Kind::Open => {
                    return Err(advice::missing_operator(self.text, &previous, &self.token));
                }
                Kind::End => break,
            };
        }
        if let Some(group) = self.groups.pop() {
            return Err(ParseError::new(group.span, "this bracket is never closed").with_help("add a `)`"));
        }
        let root = self.reduce(value, Binding::Or)?.number()?;
        Ok(self.graph.finish(root))
    }

    /// Reads the next token and returns the one before it.
    fn advance(&mut self) -> Result<Token, ParseError> {
        let next = token_at(self.text, self.token.span.end)?;
        Ok(std::mem::replace(&mut self.token, next))
    }

    /// Reads signs and opening brackets up to and including a number or a variable.
    fn operand(&mut self) -> Result<Id, ParseError> {
        loop {
            let previous = self.advance()?;
            match self.token.kind {
                Kind::Number(value) => return Ok(self.graph.constant(value)),
                Kind::Name => {
                    if let Some(value) = self.name()? {
                        return Ok(value);
                    }
                }
                Kind::Operator(Op::Add) => {}
                Kind::Operator(Op::Sub) => {
                    let (left, token) = (self.graph.constant(-1.0).into(), self.token.clone());
                    self.pending.push(Pending { left, op: Op::Mul, binding: Binding::Sign, token });
                }
                Kind::Open => self.open(self.token.span.clone(), None)?,
                _ => return Err(self.missing_value(previous)),
            }
        }
    }

    fn missing_value(&self, previous: Token) -> ParseError {
        let (token, side) = match (previous.kind, self.token.kind) {
            (Kind::End, Kind::End) => return ParseError::new(0..self.text.len(), "the formula is empty"),
            (_, Kind::End) => (&previous, "after"),
            _ => (&self.token, "before"),
        };
        let message = format!("a value is missing {side} `{}`", excerpt(&self.text[token.span.clone()]));
        ParseError::new(token.span.clone(), message).with_help("a value is a number, a name or a formula in brackets")
    }

    /// The value of the name just read, or `None` if it opens a call.
    fn name(&mut self) -> Result<Option<Id>, ParseError> {
        let span = self.token.span.clone();
        let name = &self.text[span.clone()];
        let called = token_at(self.text, span.end).is_ok_and(|next| next.kind == Kind::Open);
        match (builtin::function(name), self.scope.lookup(name)) {
            (Some(function), _) if called => {
                self.advance()?;
                self.open(span.start..self.token.span.end, Some(function)).map(|()| None)
            }
            (_, Some(Meaning::Slot(slot))) => Ok(Some(self.graph.slot(slot))),
            (_, Some(Meaning::Constant(value))) => Ok(Some(self.graph.constant(value))),
            (_, Some(Meaning::Length(slots))) => Ok(Some(self.length(slots))),
            (Some(_), None) => Err(ParseError::new(span, format!("the function `{name}` needs brackets"))
                .with_help(format!("write `{name}(…)`, and its square as `{name}(…)^2`"))),
            (None, None) => Err(advice::unknown_name(self.text, span, called, self.scope)),
        }
    }

    fn length(&mut self, slots: usize) -> Id {
        let mut sum = self.graph.constant(0.0);
        for slot in 0..slots {
            let component = self.graph.slot(slot);
            let square = self.graph.raise(component, 2.0);
            sum = self.graph.apply(Op::Add, &[sum, square]);
        }
        self.graph.raise(sum, 0.5)
    }

    /// Sets the operator that was just read waiting, and reads the start of its right operand.
    fn infix(&mut self, value: Value, op: Op, binding: Binding) -> Result<Value, ParseError> {
        // Powers group to the right, so an earlier one keeps waiting.
        let left = if binding == Binding::Power { value } else { self.reduce(value, binding)? };
        self.pending.push(Pending { left, op, binding, token: self.token.clone() });
        self.operand().map(Value::from)
    }

    /// Reads `a < x < b` as `a < x and x < b`.
    fn comparison(&mut self, value: Value, op: Op) -> Result<Value, ParseError> {
        let side = self.reduce(value, Binding::Sum)?;
        if self.inner_pending().last().is_some_and(|pending| pending.binding == Binding::Comparison) {
            let left = self.reduce(side.clone(), Binding::And)?;
            self.pending.push(Pending { left, op: Op::Mul, binding: Binding::And, token: self.token.clone() });
        }
        self.infix(side, op, Binding::Comparison)
    }

    /// The pending operators of the innermost bracket.
    fn inner_pending(&self) -> &[Pending] {
        &self.pending[self.groups.last().map_or(0, |group| group.floor)..]
    }

    /// Applies those of them that bind at least as tightly as `weakest`.
    fn reduce(&mut self, mut value: Value, weakest: Binding) -> Result<Value, ParseError> {
        while !self.inner_pending().is_empty()
            && let Some(Pending { left, op, binding, token }) =
                self.pending.pop_if(|pending| pending.binding >= weakest)
        {
            let id = match (binding, token.kind) {
                (Binding::And | Binding::Or, _) => {
                    self.graph.apply(op, &[left.condition(&token.span)?, value.condition(&token.span)?])
                }
                (_, Kind::Comparison(left_is_greater, _)) => {
                    let [left, right] = [left.number()?, value.number()?];
                    let excess =
                        self.graph.apply(Op::Sub, &if left_is_greater { [left, right] } else { [right, left] });
                    self.graph.apply(op, &[excess])
                }
                _ => self.graph.apply(op, &[left.number()?, value.number()?]),
            };
            value = Value { id, condition: (binding <= Binding::Comparison).then_some(token.span) };
        }
        Ok(value)
    }

    fn open(&mut self, span: Range<usize>, function: Option<Op>) -> Result<(), ParseError> {
        if self.groups.len() == MAX_NESTING {
            return Err(ParseError::new(span, format!("more than {MAX_NESTING} brackets are open")));
        }
        self.groups.push(Group { span, function, arguments: Vec::new(), floor: self.pending.len() });
        Ok(())
    }

    fn comma(&mut self, value: Value) -> Result<(), ParseError> {
        let (value, span) = (self.reduce(value, Binding::Or)?, self.token.span.clone());
        if let Some(group) = self.groups.last_mut().filter(|group| group.function.is_some()) {
            group.arguments.push((value, span.start));
            return Ok(());
        }
        let help = advice::decimal_comma(self.text, span.start);
        Err(ParseError::new(span, "unexpected comma")
            .with_help(help.unwrap_or_else(|| "commas only separate the arguments of a function".to_owned())))
    }

    fn close(&mut self, value: Value) -> Result<Value, ParseError> {
        let last = self.reduce(value, Binding::Or)?;
        let Some(group) = self.groups.pop() else {
            return Err(ParseError::new(self.token.span.clone(), "this bracket was never opened")
                .with_help("remove it, or add a `(` before it"));
        };
        let Some(function) = group.function else { return Ok(last) };
        let values = group.arguments.iter().map(|argument| argument.0.clone()).chain([last]).enumerate();
        let checked = |(k, value): (usize, Value)| {
            if function == Op::If && k == 0 { value.condition(&group.span) } else { value.number() }
        };
        let arguments = values.map(checked).collect::<Result<Vec<Id>, _>>()?;
        match (function, arguments.as_slice()) {
            (Op::Min | Op::Max, [first, rest @ ..]) if !rest.is_empty() => {
                Ok(rest.iter().fold(*first, |best, &next| self.graph.apply(function, &[best, next])).into())
            }
            _ if arguments.len() == function.arity() => Ok(self.graph.apply(function, &arguments).into()),
            _ => Err(self.wrong_count(&group, function)),
        }
    }

    fn wrong_count(&self, group: &Group, function: Op) -> ParseError {
        let name = self.text[group.span.clone()].trim_end_matches(|c: char| !c.is_ascii_alphanumeric());
        let expected = match function {
            Op::Min | Op::Max => "2 or more arguments",
            Op::If => "a condition and 2 values",
            _ if function.arity() == 2 => "2 arguments",
            _ => "1 argument",
        };
        let comma = group.arguments.iter().find_map(|argument| advice::decimal_comma(self.text, argument.1));
        let base = || (name == "log").then(|| "`log` is natural; for the base b write `log(x)/log(b)`".to_owned());
        ParseError {
            span: group.span.start..self.token.span.end,
            message: format!("`{name}` takes {expected}, not {}", group.arguments.len() + 1),
            help: comma.or_else(base),
        }
    }
}
