//! Domains and the layered meshes that blowup builds in them.
//!
//! A [`Domain`] is a convex set in one to three dimensions, or any connected one in the plane, with its defining function `v` and its distance `d`.
//! A [`Mesh`] fills it with a core and with layers that are scaled copies of the boundary, or in a box with the
//! product of one mesh for each axis. Every cell is the image of the unit interval, square or cube; a triangle, prism, pyramid or tetrahedron is a cube with merged corners.
//!
//! Points are [`Vec3`] in every dimension, with zeros in the unused components. They are *local*, which means
//! relative to [`Domain::centre`], so that a small distance to the boundary keeps its digits wherever the domain lies.
//! [`Centred`] says so in the type.

mod bisect;
mod cells;
mod domain;
mod error;
mod generate;
mod point;
mod symmetry;
mod topology;

pub use bisect::bisect;
pub use cells::Mesh;
pub use cells::cell::{Cell, Outward};
pub use cells::locate::Place;
pub use cells::patch::Mapped;
pub use cells::quality::Quality;
pub use cells::stored::MeshData;
pub use domain::Domain;
pub use domain::boundary::BoundaryPoint;
pub use domain::cut::Seam;
pub use domain::description::Description;
pub use domain::fitting::{FittedSurface, SurfaceFacet, smooth_faces};
pub use domain::part::BoundaryPart;
pub use domain::shape::Wall;
pub use domain::shapes::{LevelSet, Switch};
pub use domain::stored::DomainData;
pub use error::{InputError, show_point};
pub use point::{Centred, Mat3, Vec3, grid_index, pad};
pub use symmetry::sector::Turn;
pub use topology::{Entity, Side, Topology};
