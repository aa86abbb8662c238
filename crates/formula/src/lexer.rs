//! Splits a formula into numbers, names and signs.

use std::ops::Range;

use crate::error::{ParseError, excerpt};
use crate::op::Op;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Number(f64),
    Name,
    Operator(Op),
    /// Whether the left side is to be the greater, and the test of the difference.
    Comparison(bool, Op),
    /// An exponent in raised digits.
    Superscript(f64),
    Open,
    Close,
    Comma,
    End,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
}

/// The first token at or after the byte `from`.
pub(crate) fn token_at(text: &str, from: usize) -> Result<Token, ParseError> {
    // Zero-width spaces and byte order marks come along with pasted text, and cannot be seen to be removed.
    let rest = text[from..].trim_start_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
    let start = text.len() - rest.len();
    let Some(first) = rest.chars().next() else {
        return Ok(Token { kind: Kind::End, span: start..start });
    };
    let width = first.len_utf8();
    let (kind, length) = match first {
        '0'..='9' | '.' => return number(rest, start),
        '*' if rest.starts_with("**") => (Kind::Operator(Op::Pow), 2),
        '^' => (Kind::Operator(Op::Pow), width),
        '+' => (Kind::Operator(Op::Add), width),
        '-' | '−' | '–' => (Kind::Operator(Op::Sub), width),
        '*' | '×' | '·' | '⋅' | '∗' => (Kind::Operator(Op::Mul), width),
        '/' | '÷' | '∕' => (Kind::Operator(Op::Div), width),
        '<' | '>' if rest[1..].starts_with('=') => (Kind::Comparison(first == '>', Op::NonNegative), 2),
        '≤' | '≥' => (Kind::Comparison(first == '≥', Op::NonNegative), width),
        '<' | '>' => (Kind::Comparison(first == '>', Op::Positive), width),
        '(' => (Kind::Open, width),
        ')' => (Kind::Close, width),
        ',' => (Kind::Comma, width),
        _ if lowered(first).is_some() => return superscript(rest, start),
        _ if starts_name(first) => (Kind::Name, run(rest, |c| starts_name(c) || c.is_ascii_digit())),
        _ => return Err(stray(first, start)),
    };
    Ok(Token { kind, span: start..start + length })
}

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

/// The length in bytes of the longest prefix whose characters all pass the test.
fn run(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|c| !test(c)).unwrap_or(text.len())
}

fn number(rest: &str, start: usize) -> Result<Token, ParseError> {
    let mut length = run(rest, |c| c.is_ascii_digit() || c == '.');
    if let Some(exponent) = rest[length..].strip_prefix(['e', 'E']) {
        let unsigned = exponent.strip_prefix(['+', '-', '−', '–']).unwrap_or(exponent);
        let digits = run(unsigned, |c| c.is_ascii_digit());
        if digits > 0 {
            length = rest.len() - unsigned.len() + digits;
        }
    }
    let (written, span) = (&rest[..length], start..start + length);
    match written.replace(['−', '–'], "-").parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(Token { kind: Kind::Number(value), span }),
        Ok(_) => Err(ParseError::new(span, format!("`{}` is too large", excerpt(written)))
            .with_help("numbers go up to about 1e308")),
        Err(_) => Err(ParseError::new(span, format!("`{}` is not a number", excerpt(written)))
            .with_help("numbers look like `2`, `0.5` or `1e-3`")),
    }
}

/// The ordinary form of a raised digit or sign.
fn lowered(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().zip("0123456789-".chars()).find(|pair| pair.0 == c).map(|pair| pair.1)
}

fn superscript(rest: &str, start: usize) -> Result<Token, ParseError> {
    let span = start..start + run(rest, |c| lowered(c).is_some());
    match rest.chars().map_while(lowered).collect::<String>().parse::<i32>() {
        Ok(exponent) => Ok(Token { kind: Kind::Superscript(exponent.into()), span }),
        Err(_) => Err(ParseError::new(span, "cannot read this exponent").with_help("write it with `^`, as in `x^-2`")),
    }
}

fn stray(c: char, start: usize) -> ParseError {
    let error = ParseError::new(start..start + c.len_utf8(), format!("unexpected character `{}`", c.escape_debug()));
    error.with_help(match c {
        '[' | ']' | '{' | '}' => "only round brackets group, as in `v^(1/3)`",
        '|' => "write an absolute value as `abs(x)`, and a length as `hypot(x, y)`",
        '√' => "write a square root as `sqrt(x)`",
        '=' => "write only the right-hand side; a condition compares with `<`, `<=`, `>` or `>=`",
        '?' | '&' | '!' => "write a choice as `if(x > 0 and y < 1, a, b)`",
        ';' => "separate arguments with `,`",
        '\\' => "write names without a backslash, as in `sin(pi*x)`",
        _ => "a formula consists of numbers, names, round brackets and `+ - * / ^`",
    })
}
