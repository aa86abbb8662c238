//! Writing down a problem that was made in Rust.

use blowup_formula::{Formula, Scope};
use blowup_mesh::Description;
use blowup_meshfile::Boundary;
use blowup_model::internal::{Parts, Volatility};
use blowup_model::{Coefficient, Extent, Problem, Push, WallKind};

use super::{Closures, Recipe};

/// The text of a problem, and the parts of it that have none.
pub(super) fn write(problem: &Problem) -> (Recipe, Closures) {
    let (domain, mut closures) = (problem.domain(), Closures::default());
    let (scope, Parts { q, a, b, f, h, sigma, mu, terms, walls, g, hamiltonian }) =
        (Coefficient::scope(domain.dimension()), problem.equation().parts());
    let mut value = |name: String, coefficient: &Coefficient| {
        text_of(coefficient, &scope).unwrap_or_else(|| {
            closures.coefficients.insert(name.clone(), coefficient.clone());
            format!("\"@{name}\"")
        })
    };
    let mut lines = vec![format!("q = {q:?}")];
    lines.extend(
        [("a", a), ("b", b), ("f", f)].map(|(key, coefficient)| format!("{key} = {}", value(key.into(), coefficient))),
    );
    let mut list = |name: String, entries: &[Coefficient]| {
        let entries = entries.iter().enumerate().map(|(k, entry)| value(format!("{name}{}", k + 1), entry));
        format!("[{}]", entries.collect::<Vec<_>>().join(", "))
    };
    lines.extend((!mu.is_empty()).then(|| format!("mu = {}", list("mu".into(), mu))));
    match sigma {
        Volatility::Standard => {}
        Volatility::Scalar(sigma) => lines.push(format!("sigma = {}", value("sigma".into(), sigma))),
        Volatility::Matrix(rows) => {
            let rows = rows.iter().enumerate().map(|(k, row)| list(format!("sigma{}", k + 1), row));
            lines.push(format!("sigma = [{}]", rows.collect::<Vec<_>>().join(", ")));
        }
    }
    let mut entries = String::new();
    for (k, wall) in walls.iter().enumerate() {
        entries += &format!("\n[[wall]]\nkind = \"{}\"\n", wall.kind);
        if wall.kind != WallKind::Constraint {
            entries += &format!("cost = {}\n", value(format!("cost{}", k + 1), &wall.cost));
        }
        if wall.kind == WallKind::Reflecting && wall.push == Push::Conormal {
            entries += "direction = \"conormal\"\n";
        }
        entries += &match &wall.extent {
            Extent::At(point) => format!("at = {point:?}\n"),
            Extent::Where(positive) => match value(format!("where{}", k + 1), positive).trim_matches('"') {
                closure if closure.starts_with('@') => format!("where = \"{closure}\"\n"),
                formula => format!("where = \"{formula} > 0\"\n"),
            },
            Extent::Group(name, _) => format!("name = {}\n", toml::Value::from(&name[..])),
            _ => String::new(),
        };
    }
    closures.h = (!h.is_power()).then(|| h.clone());
    for (key, term) in [("g", g), ("hamiltonian", hamiltonian)].into_iter().filter_map(|(key, term)| Some((key, term?)))
    {
        let text = term.formula().and_then(|formula| formula.text(&["x", "y", "z", "v", "d", "u", "px", "py", "pz"]));
        closures.nonlinearities.extend(text.is_none().then(|| (key.into(), term.clone())));
        lines.push(format!("{key} = \"{}\"", text.unwrap_or_else(|| format!("@{key}"))));
    }
    let power = if h.is_power() { format!("h = \"{:?} * s^{q:?}\"", h.eval(1.0).0) } else { "h = \"@h\"".into() };
    lines.extend(hamiltonian.is_none().then_some(power));
    closures.terms = terms.to_vec();
    lines.extend((!terms.is_empty()).then(|| "# A further term is added in code.".into()));
    closures.domain = domain.description().is_none().then(|| domain.clone());
    let shapes = domain.description().map_or_else(Vec::new, shapes);
    let boundary =
        |shape: &&Description| if let Description::Boundary(boundary) = shape { Some(boundary.clone()) } else { None };
    let (boundary, holes) = (shapes.first().and_then(boundary), shapes.iter().skip(1).map(boundary).collect());
    let surface = if let [Description::Fitted(surface)] = shapes[..] { Some(surface.clone()) } else { None };
    // The recipe keeps a fitted surface only beside some boundary, which is then not read.
    let boundary = boundary.or(surface.as_ref().map(|_| Boundary::Polyhedron(Vec::new())));
    let keys: Vec<String> = shapes.into_iter().map(keys).collect();
    let shape =
        if keys.is_empty() { "# The shape is given in code.".into() } else { keys.join("\n\n[[domain.hole]]\n") };
    let text = format!("[domain]\n{shape}\n\n[equation]\n{}\n{entries}", lines.join("\n"));
    (Recipe { boundary, surface, holes, ..Recipe::new("problem", text, &[]) }, closures)
}

/// A number, or a formula that reads back.
fn text_of(coefficient: &Coefficient, scope: &Scope) -> Option<String> {
    if let Some(value) = coefficient.as_constant() {
        return Some(format!("{value:?}"));
    }
    let text = coefficient.formula()?.text(&["x", "y", "z", "v", "d"])?;
    Formula::parse(&text, scope).ok().map(|_| format!("\"{text}\""))
}

/// The outer shape, and then the holes.
fn shapes(description: &Description) -> Vec<&Description> {
    let Description::Without { outer, holes } = description else { return vec![description] };
    shapes(outer).into_iter().chain(holes.iter().map(|hole| &**hole)).collect()
}

/// Rust's notation for numbers and lists is TOML's too.
fn keys(shape: &Description) -> String {
    let optional = |key: &str, value: &Option<f64>| value.map_or(String::new(), |value| format!("\n{key} = {value:?}"));
    match shape {
        Description::Ellipsoid { semi_axes, center, angle } => {
            let shape = if semi_axes.len() == 2 { "ellipse" } else { "ellipsoid" };
            format!("shape = \"{shape}\"\nsemi_axes = {semi_axes:?}\ncenter = {center:?}{}", optional("angle", angle))
        }
        Description::Polygon { vertices, smoothing } => {
            format!("shape = \"polygon\"\nvertices = {vertices:?}{}", optional("smoothing", smoothing))
        }
        Description::Cuboid { lower, upper, smoothing } => {
            format!("shape = \"box\"\nlower = {lower:?}\nupper = {upper:?}{}", optional("smoothing", smoothing))
        }
        Description::Polytope { halfspaces, smoothing } => {
            format!("shape = \"polytope\"\nhalfspaces = {halfspaces:?}{}", optional("smoothing", smoothing))
        }
        _ => "shape = \"mesh\"".into(),
    }
}
