//! The loops over the points of a batch of cells, by sum factorisation (Orszag, 1980).

pub(crate) mod element;
pub(crate) mod tensor;
pub(crate) mod vectors;
