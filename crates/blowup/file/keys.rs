//! The keys of each section.

/// Each shape with its keys.
pub(super) const SHAPES: [(&str, &[&str]); 8] = [
    ("interval", &["bounds"]),
    ("ellipse", &["semi_axes", "center", "angle"]),
    ("ellipsoid", &["semi_axes", "center"]),
    ("polygon", &["vertices", "smoothing"]),
    ("box", &["lower", "upper", "smoothing"]),
    ("polytope", &["halfspaces", "smoothing"]),
    ("implicit", &["v", "center"]),
    ("mesh", &MESH),
];
pub(super) const MESH: [&str; 6] = ["file", "smooth", "corner_angle", "header", "columns", "decimal"];

pub(super) const EQUATION: [&str; 9] = ["q", "a", "b", "f", "h", "hamiltonian", "g", "sigma", "mu"];

pub(super) const WALL: [&str; 6] = ["kind", "direction", "cost", "at", "where", "name"];
pub(super) const PLACES: [&str; 3] = ["at", "where", "name"];

pub(super) const SOLVER: [&str; 13] = [
    "tolerance",
    "method",
    "start",
    "damping",
    "order",
    "mesh_size",
    "delta",
    "boundary",
    "linear",
    "symmetry",
    "max_unknowns",
    "max_iterations",
    "max_memory",
];

/// The section that a key belongs in.
pub(crate) fn home_of(key: &str) -> Option<&'static str> {
    let in_domain = ["shape", "axes", "hole"].contains(&key) || SHAPES.iter().any(|shape| shape.1.contains(&key));
    let homes = [("domain", in_domain), ("equation", EQUATION.contains(&key)), ("solver", SOLVER.contains(&key))];
    homes.into_iter().find(|home| home.1).map(|home| home.0)
}
