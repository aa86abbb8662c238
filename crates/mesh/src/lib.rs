//! Convex domains and the layered meshes that blowup builds in them.
//!
//! A [`Domain`] is a convex set in one to three dimensions with its defining function `v` and its distance `d`.
//! A [`Mesh`] fills it with a core and with layers that are scaled copies of the boundary, or in a box with the
//! product of one mesh for each axis. Every cell is the image of the unit interval, square or cube; a triangle, prism, pyramid or tetrahedron is a cube with merged corners.
//!
//! Points are [`Vec3`] in every dimension, with zeros in the unused components. They are *local*, which means
//! relative to [`Domain::centre`], so that a small distance to the boundary keeps its digits wherever the domain lies.

mod core;
mod domain;
mod error;
mod folding;
mod grading;
mod interval;
mod locate;
mod mapping;
mod mesh;
mod patch;
mod product;
mod quality;
mod sector;
mod shapes;
mod shell;
mod stored;
mod topology;
mod warp;

pub use domain::{Domain, Wall};
pub use error::{InputError, show_point};
pub use locate::Place;
pub use mapping::Outward;
pub use mesh::{Cell, Mesh};
pub use patch::Mapped;
pub use quality::Quality;
pub use sector::Turn;
pub use shapes::LevelSet;
pub use shell::BoundaryPoint;
pub use stored::{DomainData, MeshData};
pub use topology::{Entity, Side, Topology};

/// A point or a vector. Components beyond the domain's dimension are zero.
pub type Vec3 = nalgebra::Vector3<f64>;
/// A matrix that acts on [`Vec3`].
pub type Mat3 = nalgebra::Matrix3<f64>;

/// Pads up to three coordinates with zeros.
#[inline]
pub fn pad(coordinates: &[f64]) -> Vec3 {
    Vec3::from_fn(|i, _| coordinates.get(i).copied().unwrap_or(0.0))
}

/// Splits an index into a tensor grid with `n` points on each axis, the first axis running fastest.
#[inline]
pub fn grid_index(index: usize, n: usize) -> [usize; 3] {
    [index % n, index / n % n, index / (n * n)]
}
