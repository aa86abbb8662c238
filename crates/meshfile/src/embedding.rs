//! The space that a mesh lies in: a line, one of the three coordinate planes, or all of it.

use crate::error::{Error, Result};
use crate::precision::bounds;
use crate::raw::{Content, RawMesh};
use crate::{sides, sliver};

/// Coordinates stay below this, and sizes above its inverse, so that their products are finite.
const LARGEST: f64 = 1e60;
/// Double precision leaves this share of the largest coordinate as noise along any axis.
const NOISE: f64 = 1e-14;
/// Single precision and CAD kernels leave this share of the size.
const FAINT: f64 = 1e-6;
/// A faint spread of at least this is taken for a quantity in a small unit, such as a rate.
const LEAST_QUANTITY: f64 = 1e-4;
/// Plane cells may waver by this share of their narrower extent.
const WAVER: f64 = 1e-3;

const NAMES: [&str; 3] = ["x", "y", "z"];
pub(crate) const SAVE_ALL: &str =
    "with physical groups, Gmsh saves only what is in one: put the inside in a group too, or use -save_all";

/// The dimension of the domain. A plane one is turned into the x–y plane.
pub(crate) fn settle(mesh: &mut RawMesh) -> Result<usize> {
    if let Some(node) = mesh.nodes.iter().find(|node| node.iter().any(|x| x.is_nan() || x.abs() > LARGEST)) {
        return Err(Error::new(format!("a node has the coordinates {node:?}"))
            .with_help("coordinates must be finite and below 1e60"));
    }
    let [low, high] = bounds(&mesh.nodes);
    if (mesh.dimension == 0 && !mesh.is_list()) || mesh.nodes.is_empty() || (high - low).norm() < LARGEST.recip() {
        return Err(Error::new("the file has no cells that enclose anything").with_help(SAVE_ALL));
    }
    let axes = spanned_axes(mesh);
    match axes[..] {
        [0] if mesh.may_be_partial => {
            mesh.notes.warn(format!(
                "only lines were saved, and are read as an interval, but may be a part of the boundary of a surface; {SAVE_ALL}"
            ));
        }
        [0] | [0, 1] => {}
        [first, second] => {
            let plane = format!("{}–{}", NAMES[first], NAMES[second]);
            mesh.notes.repair(format!("the file lies in the {plane} plane, whose axes are read as x and y"));
            mesh.nodes.iter_mut().for_each(|x| *x = [x[first], x[second], x[3 - first - second]]);
        }
        [_, _, _] if matches!(mesh.content, Content::List { certain_axes: ..3 }) => {
            sliver::check_slant(&mesh.nodes, &mut mesh.notes)?;
        }
        [_, _, _] if mesh.dimension != 1 => {}
        _ if mesh.is_list() => {
            return Err(Error::new("the boundary encloses no area")
                .with_help("give at least three points that are not on one line"));
        }
        _ => {
            let [low, high]: [[f64; 3]; 2] = [low.into(), high.into()];
            return Err(Error::new(format!(
                "the cells form a curve, and no region: they reach from {low:?} to {high:?}"
            ))
            .with_help(format!("lay an interval along x, and an outline in a coordinate plane; {SAVE_ALL}")));
        }
    }
    if mesh.model_dimension > axes.len() {
        let part = if mesh.model_dimension == 3 { "volume" } else { "surface" };
        return Err(Error::new(format!("the model has a {part}, but only a part of its boundary was saved"))
            .with_help(SAVE_ALL));
    }
    Ok(axes.len())
}

/// The axes along which the nodes spread by more than noise.
fn spanned_axes(mesh: &mut RawMesh) -> Vec<usize> {
    let [low, high] = bounds(&mesh.nodes);
    let (extent, magnitude) = (high - low, low.abs().sup(&high.abs()));
    let is_faint = |axis: usize| extent[axis] <= FAINT * extent.norm();
    let is_noise = |axis: usize| is_faint(axis) && extent[axis] <= NOISE * magnitude.max();
    let is_small = |axis: usize| is_faint(axis) && extent[axis] < LEAST_QUANTITY.max(FAINT * magnitude[axis]);
    let thinnest = (0..3).rev().min_by(|&a, &b| extent[a].total_cmp(&extent[b])).unwrap_or(2);
    let next = extent[(thinnest + 1) % 3].min(extent[(thinnest + 2) % 3]);
    let certain = if let Content::List { certain_axes } = mesh.content { certain_axes } else { 0 };
    let is_flat = |axis: usize| match mesh.dimension {
        3 => false,
        2 if axis != thinnest => false,
        // A closed surface is that of a solid, however thin.
        2 => {
            is_noise(axis)
                || (is_faint(axis) && extent[axis] <= WAVER * next && !sides::unshared(&mesh.cells).is_empty())
        }
        _ => is_noise(axis) || (axis >= certain && is_small(axis)),
    };
    let axes: Vec<usize> = (0..3).filter(|&axis| !is_flat(axis)).collect();
    let is_doubtful = |axis: usize| {
        (axis >= certain && is_faint(axis) && !is_noise(axis))
            || (mesh.is_list() && certain < 3 && axes.len() == 3 && sliver::wavers(&mesh.nodes, axis))
    };
    for axis in (0..3).filter(|&axis| is_doubtful(axis)).collect::<Vec<_>>() {
        let spread = format!("{} varies by only {:.1e}", NAMES[axis], extent[axis]);
        match (mesh.is_list(), axes.contains(&axis)) {
            (true, true) => mesh
                .notes
                .warn(format!("{spread} and is read as a coordinate, but may be noise; choose with `columns`")),
            (true, false) => mesh
                .notes
                .warn(format!("{spread} and is read as constant, but may be a coordinate; choose with `columns`")),
            (false, false) => mesh.notes.repair(format!("{spread}, and is read as constant")),
            (false, true) => {}
        }
    }
    axes
}
