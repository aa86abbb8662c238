//! Points, in every dimension.

pub(crate) type Point = nalgebra::Vector3<f64>;
