//! Finite elements: bases, quadrature and spaces.

pub(crate) mod basis;
pub(crate) mod batch;
pub(crate) mod constraints;
pub(crate) mod dofs;
mod matrix;
pub(crate) mod quadrature;
pub(crate) mod rim;
pub(crate) mod space;
pub(crate) mod table;
pub(crate) mod tearing;
