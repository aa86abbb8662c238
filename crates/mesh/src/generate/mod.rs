//! Making and refining meshes.

mod core;
mod grading;
mod layers;
mod product;
mod refine;
