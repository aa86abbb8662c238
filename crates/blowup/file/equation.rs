//! The `[equation]` section.

use blowup_formula::Scope;
use blowup_model::{Coefficient, Equation, Hamiltonian};

use super::names::Names;
use super::tree::{Kind, Section, Value};
use super::walls::Reader;
use super::{Closures, FileError, keys};
use crate::mesh::Group;

/// The name in a value such as "@cost".
fn closure_in(value: &Value) -> Option<&str> {
    value.text().ok()?.strip_prefix('@')
}

fn refers_to(value: &Value, name: &str) -> bool {
    match &value.kind {
        Kind::List(items) => items.iter().any(|item| refers_to(item, name)),
        _ => closure_in(value) == Some(name),
    }
}

/// Also makes `q` a name for formulas, and gives back those of the closures that are used.
pub(super) fn read(
    section: &Section,
    (walls, groups): (&[Section], Option<&[Group]>),
    names: &mut Names,
    dimension: usize,
    mut closures: Closures,
) -> Result<(Equation, Closures), FileError> {
    section.allow(&keys::EQUATION, "[equation]")?;
    let written = section.require("q", "2")?;
    let q = written.number(&names.constants())?;
    match names.parameters.iter().find(|(name, _)| name == "q") {
        Some((_, other)) if *other != q => {
            return Err(written.span.error(
                format!("q is {q} here, and {other} under [parameters]"),
                "rename the parameter, or write q = \"q\"",
            ));
        }
        None if !names.axes.iter().any(|name| name == "q") => names.parameters.push(("q".into(), q)),
        _ => {}
    }
    let entries = || walls.iter().chain([section]).flat_map(|section| &section.entries);
    closures.coefficients.retain(|name, _| entries().any(|entry| refers_to(&entry.value, name)));
    closures.h.take_if(|_| section.get("h").and_then(closure_in) != Some("h"));
    let scope = names.with_axes(Coefficient::scope(dimension), dimension);
    let coefficient = |value: &Value| match closure_in(value).and_then(|name| closures.coefficients.get(name)) {
        Some(closure) => Ok(closure.clone()),
        None => value.formula(&scope).map(Coefficient::from),
    };
    let hamiltonian = |value: &Value| match closures.h.clone().filter(|_| closure_in(value) == Some("h")) {
        Some(closure) => Ok(closure),
        None => value.formula(&names.with_axes(Scope::new(&["s"]), 0)).map(Hamiltonian::formula),
    };
    let mut equation = Equation::new(q).a(coefficient(section.require("a", "1 (or 0, for the ergodic problem)")?)?);
    if let Some(b) = section.read("b", coefficient)? {
        equation = equation.b(b);
    }
    if let Some(f) = section.read("f", coefficient)? {
        equation = equation.f(f);
    }
    if let Some(h) = section.read("h", hamiltonian)? {
        equation = equation.h(h);
    }
    equation = closures.terms.iter().cloned().fold(equation, Equation::plus_shared);
    equation = match section.get("sigma") {
        Some(list @ Value { kind: Kind::List(items), .. })
            if !items.iter().any(|item| matches!(item.kind, Kind::List(_))) =>
        {
            if items.len() != dimension {
                return Err(list.span.error(
                    format!("`sigma` has {} entries, but the domain has {dimension} axes", items.len()),
                    "give one number, one for each axis, or the rows of a matrix",
                ));
            }
            let zero = Value { span: list.span.clone(), kind: Kind::Number(0.0) };
            let row = |i: usize| (0..dimension).map(|j| coefficient(if i == j { &items[i] } else { &zero })).collect();
            equation.sigma_matrix((0..dimension).map(row).collect::<Result<Vec<Vec<_>>, _>>()?)
        }
        Some(matrix @ Value { kind: Kind::List(_), .. }) => {
            equation.sigma_matrix(matrix.list(|row| row.list(coefficient))?)
        }
        Some(number) => equation.sigma(coefficient(number)?),
        None => equation,
    };
    let equation = match section.get("mu") {
        Some(Value { kind: Kind::Number(0.0), .. }) | None => equation,
        Some(number @ Value { kind: Kind::Number(_) | Kind::Text(_), .. }) if dimension == 1 => {
            equation.mu([coefficient(number)?])
        }
        Some(vector) => equation.mu(vector.list(coefficient)?),
    };
    let reader = Reader { constants: names.constants(), scope: &scope, coefficient: &coefficient, groups };
    let equation =
        walls.iter().try_fold(equation, |equation, entry| reader.wall(entry).map(|wall| equation.wall(wall)))?;
    let has_table = closures.tables.iter().any(|name| closures.coefficients.contains_key(name));
    Ok((equation.tabulated(has_table || closures.has_tangent), closures))
}
