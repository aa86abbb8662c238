//! Making and refining meshes.

pub(crate) mod core;
mod grading;
mod layers;
mod product;
mod refine;
