//! Guesses at what a mistaken formula was meant to say.

use std::ops::Range;

use crate::builtin;
use crate::error::{ParseError, excerpt};
use crate::lexer::{Kind, Token};
use crate::scope::Scope;

/// A name that is neither in the scope nor a function. `called` says that a bracket follows it.
pub(crate) fn unknown_name(text: &str, span: Range<usize>, called: bool, scope: &Scope) -> ParseError {
    let name = &text[span.clone()];
    let (what, known) =
        if called { ("function", builtin::functions().map(|f| f.0).collect()) } else { ("name", scope.names()) };
    let list = format!("the known {what}s are {}", known.join(", "));
    let help = match as_product(name, called, scope).or_else(|| nearest(name, &known).map(str::to_owned)) {
        Some(guess) => format!("did you mean `{guess}`? Otherwise, {list}"),
        None => list,
    };
    ParseError::new(span, format!("unknown {what} `{}`", excerpt(name))).with_help(help)
}

/// Reads `xy` as `x*y`, and a called `xsin` as `x*sin`.
fn as_product(name: &str, called: bool, scope: &Scope) -> Option<String> {
    name.char_indices().skip(1).take(16).find_map(|(cut, _)| {
        let (left, right) = name.split_at(cut);
        let right_known = if called { builtin::function(right).is_some() } else { scope.lookup(right).is_some() };
        (right_known && scope.lookup(left).is_some()).then(|| format!("{left}*{right}"))
    })
}

fn nearest<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    let name = excerpt(name).to_lowercase().replacen("arc", "a", 1);
    // Any two single letters are one edit apart, so those may differ only in case.
    let allowed = (name.chars().count() + 1) / 3;
    let distances = known.iter().map(|&other| (strsim::osa_distance(&name, &other.to_lowercase()), other));
    distances.filter(|entry| entry.0 <= allowed).min_by_key(|entry| entry.0).map(|entry| entry.1)
}

/// Two values with nothing between them, as in `2x` or `2(x + 1)`.
pub(crate) fn missing_operator(text: &str, previous: &Token, next: &Token) -> ParseError {
    let [left, right] = [previous, next].map(|token| excerpt(&text[token.span.clone()]));
    let (before, after) =
        (if previous.kind == Kind::Close { "(…" } else { "" }, if next.kind == Kind::Open { "…)" } else { "" });
    ParseError::new(previous.span.start..next.span.end, format!("missing operator between `{left}` and `{right}`"))
        .with_help(format!("every product needs its `*`: write `{before}{left}*{right}{after}`"))
}

/// The advice for a comma at the byte `at`, if it stands between digits.
pub(crate) fn decimal_comma(text: &str, at: usize) -> Option<String> {
    let is_digit = |c: char| c.is_ascii_digit();
    let (before, after) = (&text[..at], &text[at + 1..]);
    let whole = &before[before.trim_end_matches(is_digit).len()..];
    let fraction = &after[..after.len() - after.trim_start_matches(is_digit).len()];
    (!whole.is_empty() && !fraction.is_empty())
        .then(|| format!("decimals take a point, not a comma: write `{}.{}`", excerpt(whole), excerpt(fraction)))
}
