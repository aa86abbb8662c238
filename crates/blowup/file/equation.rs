//! The `[equation]` section.

use blowup_formula::Scope;
use blowup_model::{Coefficient, Equation, Hamiltonian, Nonlinearity};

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

/// It stands in where the equation has no power of |∇u|.
const ANY_Q: f64 = 2.0;

/// Also makes `q` a name for formulas.
fn read_q(written: &Value, names: &mut Names) -> Result<f64, FileError> {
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
    Ok(q)
}

/// g or H, whose formula has these `variables`.
fn nonlinearity(
    value: &Value,
    names: &Names,
    scope: Scope,
    variables: &[&str],
    closures: &Closures,
) -> Result<Nonlinearity, FileError> {
    if let Some(closure) = closure_in(value).and_then(|name| closures.nonlinearities.get(name)) {
        return Ok(closure.clone());
    }
    let own = names.parameters.iter().map(|(name, _)| name).chain(&names.axes);
    if let Some(name) = own.into_iter().find(|name| variables.contains(&&name[..])) {
        return Err(value.span.error(
            format!("`{name}` is a variable of this formula, and also a name of the file's own"),
            "rename the parameter or the axis",
        ));
    }
    value.formula(&scope).map(Nonlinearity::from)
}

/// Also gives back those of the closures that are used.
pub(super) fn read(
    section: &Section,
    (walls, groups): (&[Section], Option<&[Group]>),
    names: &mut Names,
    dimension: usize,
    mut closures: Closures,
) -> Result<(Equation, Closures), FileError> {
    section.allow(&keys::EQUATION, "[equation]")?;
    let is_zero =
        |key: &str| section.get(key).is_some_and(|value| value.number(&names.constants()).is_ok_and(|x| x == 0.0));
    if let (Some(_), Some(h)) = (section.get("hamiltonian"), section.get("h")) {
        return Err(h.span.error("`hamiltonian` takes the place of `h`, and both are given", "remove one of them"));
    }
    let needs_q = section.get("hamiltonian").is_none() && !is_zero("b");
    let q = if needs_q || section.get("q").is_some() { read_q(section.require("q", "2")?, names)? } else { ANY_Q };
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
    closures.nonlinearities.retain(|name, _| section.get(name).and_then(closure_in) == Some(name));
    let [of_g, of_h] = [Nonlinearity::scope_of_g, Nonlinearity::scope_of_hamiltonian]
        .map(|scope| names.with_axes(scope(dimension), dimension));
    if let Some(value) = section.get("g") {
        let g = nonlinearity(value, names, of_g, &["u"], &closures)?;
        if !g.reads_u() {
            return Err(value.span.error("g does not depend on u", "move it to f, with the other sign"));
        }
        equation = equation.g(g);
    }
    if let Some(value) = section.get("hamiltonian") {
        equation = equation.hamiltonian(nonlinearity(value, names, of_h, &["px", "py", "pz"][..dimension], &closures)?);
    }
    equation = closures.terms.iter().cloned().fold(equation, Equation::plus_shared);
    if let Some(sigma) = section.get("sigma") {
        equation = with_sigma(equation, sigma, dimension, &coefficient)?;
    }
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
    let has_table = closures
        .tables
        .iter()
        .any(|name| closures.coefficients.contains_key(name) || closures.nonlinearities.contains_key(name));
    Ok((equation.tabulated(has_table || closures.has_tangent), closures))
}

/// σ is one number, one for each axis, or the rows of a matrix.
fn with_sigma(
    equation: Equation,
    sigma: &Value,
    dimension: usize,
    coefficient: &dyn Fn(&Value) -> Result<Coefficient, FileError>,
) -> Result<Equation, FileError> {
    let Kind::List(items) = &sigma.kind else { return Ok(equation.sigma(coefficient(sigma)?)) };
    if items.iter().any(|item| matches!(item.kind, Kind::List(_))) {
        return Ok(equation.sigma_matrix(sigma.list(|row| row.list(coefficient))?));
    }
    if items.len() != dimension {
        return Err(sigma.span.error(
            format!("`sigma` has {} entries, but the domain has {dimension} axes", items.len()),
            "give one number, one for each axis, or the rows of a matrix",
        ));
    }
    let zero = Value { span: sigma.span.clone(), kind: Kind::Number(0.0) };
    let row = |i: usize| (0..dimension).map(|j| coefficient(if i == j { &items[i] } else { &zero })).collect();
    Ok(equation.sigma_matrix((0..dimension).map(row).collect::<Result<Vec<Vec<_>>, _>>()?))
}
