//! Evaluation of blowup's solutions, and their output for ParaView.

mod atomic;
mod density;
mod solution;
mod vtk;

pub use atomic::write_atomically;
pub use density::Density;
pub use solution::{Probe, Sample, Solution};
pub use vtk::{Series, VtkCells, VtkOptions, write_fields, write_lines, write_mesh};
