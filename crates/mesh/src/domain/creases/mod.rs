//! Solids that are smooth but for some curved edges, called *creases*, and that are known only by their rays.
//!
//! The creases are traced, and the faces between them are cut into a few facets whose sides follow them.

mod faces;
pub(crate) mod layout;
mod paving;
mod pieces;
mod quarters;
pub(crate) mod trace;
